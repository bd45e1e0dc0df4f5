"""The worth of unit dispatch. It is apart from the gains so that price code never re-runs them."""

from collections.abc import Iterator

from tailrace.economics.dispatch_value import value_dispatch
from tailrace.stages.valuation import MARKET_TABLES, markets, rows_task
from tailrace.tables.dispatch import DISPATCH_GAINS, DISPATCH_MONTHS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    for market in markets(run):
        yield rows_task(run, value_dispatch, market, [DISPATCH_MONTHS])


DISPATCH_VALUE = Stage(
    "dispatch_value",
    group="economics",
    description="Values the gain from unit dispatch in dollars and CO2e under each scenario.",
    reads=(DISPATCH_MONTHS, *MARKET_TABLES),
    writes=(DISPATCH_GAINS,),
    plan=_plan,
)
