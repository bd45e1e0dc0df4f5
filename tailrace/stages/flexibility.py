"""The worth of the hourly schedules at each scenario's prices."""

from collections.abc import Iterator

from tailrace.economics.flexibility_value import flexibility_tables
from tailrace.stages.valuation import FLEET_TABLES, MARKET_TABLES, scenario_tasks
from tailrace.tables.flexibility import FLEXIBILITY_VALUE
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    return scenario_tasks(run, flexibility_tables, discounted=False)


FLEXIBILITY = Stage(
    "flexibility",
    group="economics",
    description="Values each plant's hourly schedules in dollars under each scenario.",
    reads=(*FLEET_TABLES, *MARKET_TABLES),
    writes=(FLEXIBILITY_VALUE,),
    plan=_plan,
)
