"""Greenhouse-gas offsets of each scenario."""

from collections.abc import Iterator

from tailrace.economics.offsets import offset_tables
from tailrace.stages.valuation import MARKET_TABLES, markets
from tailrace.tables.economics import UPRATE_ECONOMICS
from tailrace.tables.energy import PLANT_ENERGY
from tailrace.tables.ghg import GHG_OFFSETS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    for market in markets(run):
        name = market.scenario.name
        energy = run.rows(PLANT_ENERGY, scenario=name)
        economics = run.rows(UPRATE_ECONOMICS, scenario=name)
        yield Task(name, offset_tables, market, run.plants, energy, economics, scenario=name)


GHG = Stage(
    "ghg",
    group="economics",
    description="Turns energy gained or kept into emissions avoided.",
    reads=(PLANT_ENERGY, UPRATE_ECONOMICS, *MARKET_TABLES),
    writes=(GHG_OFFSETS,),
    plan=_plan,
)
