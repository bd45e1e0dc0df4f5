"""From simulated or published energy to costs and benefits under each scenario."""

from collections.abc import Iterator

from tailrace.economics.job_dates import date_tables
from tailrace.economics.outage_calendar import outage_tables
from tailrace.economics.scenario_energy import energy_tables
from tailrace.stages.valuation import (
    CASE_TABLES,
    FLEET_TABLES,
    MARKET_TABLES,
    fleet_task,
    plant_cases,
    scenario_failures,
    scenario_tasks,
)
from tailrace.tables.decision import OPTION_DATES, OPTION_TIMING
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
    yield from run.unknown_plants("refurbishment.plants", run.settings.refurbishment.plants)
    for plant_id, case in plant_cases(run):
        yield Task(plant_id, date_tables, case, plant_id=plant_id)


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
    description="Values each job at each plant, for every year in which it could be done.",
    reads=CASE_TABLES,
    writes=(OPTION_TIMING, OPTION_DATES),
    plan=_plan_economics,
    essential=True,
    distributed=True,
)

OUTAGES = Stage(
    "outages",
    group="economics",
    description="Finds what outages lose, and the cheapest month to start each.",
    reads=(*FLEET_TABLES, *MARKET_TABLES),
    writes=(OUTAGE_LOSSES,),
    plan=_plan_outages,
)
