"""Greenhouse-gas offsets of each scenario."""

from collections.abc import Iterator

from tailrace.economics.offsets import offset_tables
from tailrace.stages.valuation import MARKET_TABLES, markets, rows_task
from tailrace.tables.economics import UPRATE_ECONOMICS
from tailrace.tables.energy import PLANT_ENERGY
from tailrace.tables.ghg import GHG_OFFSETS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (PLANT_ENERGY, UPRATE_ECONOMICS)


def _plan(run: Run) -> Iterator[Task]:
    for market in markets(run):
        yield rows_task(run, offset_tables, market, _READS, scenario=market.scenario.name)


GHG = Stage(
    "ghg",
    group="ghg",
    description="Turns energy gained or kept into emissions avoided.",
    reads=(*_READS, *MARKET_TABLES),
    writes=(GHG_OFFSETS,),
    plan=_plan,
)
