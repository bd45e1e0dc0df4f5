"""From simulated or published energy to costs and benefits under each scenario."""

from collections.abc import Iterator

from tailrace.economics.outage_calendar import outage_tables
from tailrace.economics.scenario_energy import energy_tables
from tailrace.economics.uprates import economics_tables
from tailrace.stages.valuation import (
    FLEET_TABLES,
    MARKET_TABLES,
    fleet_task,
    scenario_failures,
    scenario_tasks,
)
from tailrace.tables.economics import (
    UPRATE_CASH_FLOWS,
    UPRATE_COST_MODELS,
    UPRATE_DISCOUNT_RATES,
    UPRATE_ECONOMICS,
)
from tailrace.tables.energy import (
    OUTAGE_LOSSES,
    PLANT_ENERGY,
    PLANT_MONTHLY_ENERGY,
    UPRATE_MONTHLY_ENERGY,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task


def _plan_energy(run: Run) -> Iterator[Task]:
    for scenario in run.scenarios:
        yield fleet_task(run, scenario.name, energy_tables, scenario.before_valuing())


def _plan_economics(run: Run) -> Iterator[Task | Failure]:
    yield from scenario_failures(run)
    yield from scenario_tasks(run, economics_tables)


def _plan_outages(run: Run) -> Iterator[Task]:
    return scenario_tasks(run, outage_tables)


ENERGY = Stage(
    "energy",
    group="economics",
    description="Takes each plant's energy from its simulation, or else from the 2010 study.",
    reads=FLEET_TABLES,
    writes=(PLANT_ENERGY, PLANT_MONTHLY_ENERGY, UPRATE_MONTHLY_ENERGY),
    plan=_plan_energy,
)

ECONOMICS = Stage(
    "economics",
    group="economics",
    description="Values each capacity addition under each scenario.",
    reads=(*FLEET_TABLES, *MARKET_TABLES),
    writes=(UPRATE_ECONOMICS, UPRATE_CASH_FLOWS, UPRATE_DISCOUNT_RATES, UPRATE_COST_MODELS),
    plan=_plan_economics,
)

OUTAGES = Stage(
    "outages",
    group="economics",
    description="Finds what outages lose, and the cheapest month to start each.",
    reads=(*FLEET_TABLES, *MARKET_TABLES),
    writes=(OUTAGE_LOSSES,),
    plan=_plan_outages,
)
