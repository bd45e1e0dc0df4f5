"""The options at each plant and how sure each is, the best size, and the plan."""

from collections.abc import Iterator

from tailrace.decision.appraisal import appraise_plant, release_groups
from tailrace.decision.evidence import Findings
from tailrace.decision.portfolio import portfolio_tables
from tailrace.decision.projects import project_work
from tailrace.decision.uncertainty import Sampler
from tailrace.stages.valuation import FLEET_TABLES, MARKET_TABLES, fleet, markets
from tailrace.tables import decision, plan
from tailrace.tables.calibration import CALIBRATION_FITS
from tailrace.tables.checks import PLANT_CHECKS
from tailrace.tables.increments import INCREMENT_RANGES, SIMULATED_DRAWS, SIMULATED_REPAIRS
from tailrace.tables.prices import SCENARIO_HOURLY_PRICES
from tailrace.tables.simulation import SIMULATED_SIZES, SIMULATED_WATER_YEARS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task

_SAMPLED = (SIMULATED_WATER_YEARS, CALIBRATION_FITS, SIMULATED_DRAWS)
_FOUND = (PLANT_CHECKS, SIMULATED_REPAIRS, INCREMENT_RANGES)
_CHOSEN_FROM = (decision.INVESTMENT_OPTIONS, decision.OPTION_UNCERTAINTY, decision.OPTION_ARRAYS)


def _plan_options(run: Run) -> Iterator[Task | Failure]:
    settings, plants, priced = run.settings, run.plants, markets(run)
    yield from run.unknown_plants("refurbishment.plants", settings.refurbishment.plants)
    releases = release_groups(plants)
    for plant in plants:
        projects = [project_work(project, plant) for project in run.projects_at(plant.id)]
        yield Task(
            plant.id,
            appraise_plant,
            priced,
            fleet(run, plant),
            settings.refurbishment.at(plant.id),
            Sampler(settings.uncertainty, *(run.rows(t, plant_id=plant.id) for t in _SAMPLED)),
            Findings(*(run.rows(table, plant_id=plant.id) for table in _FOUND)),
            projects,
            releases[plant.id],
            run.rows(SCENARIO_HOURLY_PRICES) if plant.pumping and projects else None,
            run.rows(SIMULATED_SIZES, plant_id=plant.id),
            plant_id=plant.id,
        )


def _plan_portfolio(run: Run) -> Iterator[Task]:
    fleets = {plant.id: plant.fleet for plant in run.plants}
    arguments = run.scenarios, fleets, run.settings.portfolio, *map(run.rows, _CHOSEN_FROM)
    yield Task("plans", portfolio_tables, *arguments)


OPTIONS = Stage(
    "options",
    group="decision",
    description="Values, dates, draws and judges each plant's options, and finds its best size.",
    reads=(
        *FLEET_TABLES,
        *MARKET_TABLES,
        *_SAMPLED,
        *_FOUND,
        SIMULATED_SIZES,
        SCENARIO_HOURLY_PRICES,
    ),
    writes=(
        *_CHOSEN_FROM,
        decision.OPTION_SENSITIVITY,
        decision.OPTION_CASH_FLOWS,
        decision.OPTION_TIMING,
        decision.REFURBISHMENT_JOBS,
        decision.BEST_SIZES,
        decision.SIZE_ECONOMICS,
    ),
    plan=_plan_options,
    distributed=True,
)

PORTFOLIO = Stage(
    "portfolio",
    group="decision",
    description="Chooses what to fund and when within each budget, and what to study first.",
    reads=_CHOSEN_FROM,
    writes=(
        plan.PORTFOLIO_FRONTIER,
        plan.PORTFOLIO_CHOICES,
        plan.PLAN_SUMMARY,
        plan.PLAN_RATES,
        plan.PLAN_YEARS,
        plan.PLAN_STUDIES,
    ),
    plan=_plan_portfolio,
)
