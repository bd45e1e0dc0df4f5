"""What the stages that put a value on energy all take: prices, and the fleet's energy."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from tailrace.economics.job_dates import PlantCase, release_groups
from tailrace.economics.jobs import project_job
from tailrace.economics.scenario_energy import Fleet
from tailrace.errors import InputError
from tailrace.markets.market import Market, reference_capacity_value
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.tables.checks import PLANT_CHECKS
from tailrace.tables.declare import Table
from tailrace.tables.dependable import DEPENDABLE_INCREMENTS, DEPENDABLE_OUTAGES
from tailrace.tables.energy import SCHEDULED_OUTAGES
from tailrace.tables.flexibility import SCHEDULED_MONTHS
from tailrace.tables.flows import RECORDED_GENERATION
from tailrace.tables.levelized_cost import REFERENCE_CAPACITY_VALUES
from tailrace.tables.prices import COST_LEVELS, ENERGY_PRICES, OFFSET_RATES, SCENARIO_HOURLY_PRICES
from tailrace.tables.simulation import SIMULATED_STEPS, SIMULATED_UNIT_MONTHS
from tailrace.wiring.run import Run
from tailrace.wiring.task import Failure, Frames, Task

MARKET_TABLES = (ENERGY_PRICES, COST_LEVELS, OFFSET_RATES, REFERENCE_CAPACITY_VALUES)
FLEET_TABLES = (
    SIMULATED_UNIT_MONTHS,
    SIMULATED_STEPS,
    DEPENDABLE_INCREMENTS,
    DEPENDABLE_OUTAGES,
    RECORDED_GENERATION,
    SCHEDULED_MONTHS,
    SCHEDULED_OUTAGES,
)
CASE_TABLES = (*MARKET_TABLES, *FLEET_TABLES, PLANT_CHECKS, SCENARIO_HOURLY_PRICES)


def scenario_failures(run: Run) -> list[Failure]:
    """Fail each scenario that cannot value capacity, so that it fails no plant's others."""
    return [Failure(s.name, problem) for s in run.scenarios if (problem := _problem(run, s))]


def _problem(run: Run, scenario: Scenario) -> str | None:
    if scenario.capacity_reference_plant:
        try:
            reference_capacity_value(scenario, run.rows(REFERENCE_CAPACITY_VALUES).load())
        except InputError as error:
            return str(error)
    return None


def markets(run: Run) -> list[Market]:
    """Return a task argument for each scenario that has prices. The stage reads MARKET_TABLES."""
    return [
        Market(
            scenario,
            run.rows(ENERGY_PRICES, scenario=scenario.name),
            run.rows(COST_LEVELS, scenario=scenario.name),
            run.rows(OFFSET_RATES, scenario=scenario.name),
            run.rows(REFERENCE_CAPACITY_VALUES) if scenario.capacity_reference_plant else None,
        )
        for scenario in run.scenarios
        if run.has_rows(ENERGY_PRICES, scenario=scenario.name) and not _problem(run, scenario)
    ]


def fleet(run: Run, plant: Plant | None = None) -> Fleet:
    """Return a task argument for every plant, or for one. The stage reads FLEET_TABLES."""
    return Fleet(
        [plant] if plant else run.plants,
        run.settings.increments_pct,
        run.settings.dependable,
        *(run.rows(table, plant_id=plant.id if plant else None) for table in FLEET_TABLES),
    )


def plant_cases(run: Run) -> Iterator[tuple[str, PlantCase]]:
    """Yield each plant's id, and a task argument to value it on. The stage reads CASE_TABLES."""
    settings, priced, releases = run.settings, markets(run), release_groups(run.plants)
    for plant in run.plants:
        projects = [project_job(project, plant) for project in run.projects_at(plant.id)]
        case = PlantCase(
            priced,
            fleet(run, plant),
            settings.refurbishment.at(plant.id),
            settings.uncertainty,
            projects,
            releases[plant.id],
            run.rows(PLANT_CHECKS, plant_id=plant.id),
            run.rows(SCENARIO_HOURLY_PRICES) if plant.pumping and projects else None,
            settings.portfolio.generic_options,
        )
        yield plant.id, case


def fleet_task(run: Run, scenario: str, function: Callable[..., Frames], first: object) -> Task:
    """Call `function` with `first` and then the `fleet`."""
    return Task(scenario, function, first, fleet(run), scenario=scenario)


def scenario_tasks(
    run: Run, function: Callable[..., Frames], *, discounted: bool = True
) -> Iterator[Task]:
    """Call `function` for each scenario, with its market and the `fleet`."""
    for market in markets(run):
        given = market if discounted else replace(market, scenario=market.scenario.before_valuing())
        yield fleet_task(run, market.scenario.name, function, given)


def rows_task(
    run: Run,
    function: Callable[..., Frames],
    market: Market,
    tables: Sequence[Table],
    scenario: str | None = None,
) -> Task:
    """Call `function` with a market, the plants, and their rows of `tables`."""
    name, rows = market.scenario.name, (run.rows(table, scenario=scenario) for table in tables)
    return Task(name, function, market, run.plants, *rows, scenario=name)
