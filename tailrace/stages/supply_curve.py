"""The supply curve of each scenario."""

from collections.abc import Iterator

from tailrace.decision.supply_curve import supply_curve_tables
from tailrace.stages.valuation import MARKET_TABLES, markets
from tailrace.tables.decision import INVESTMENT_OPTIONS, OPTION_ARRAYS
from tailrace.tables.levelized_cost import LEVELIZED_COSTS
from tailrace.tables.sizing import SIZING_CHOICES
from tailrace.tables.supply_curve import SUPPLY_CURVE
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    tables = map(run.rows, (INVESTMENT_OPTIONS, OPTION_ARRAYS, SIZING_CHOICES, LEVELIZED_COSTS))
    if studies := run.studies("levelized_cost"):
        yield Task("all", supply_curve_tables, markets(run), studies, *tables)


SUPPLY = Stage(
    "supply_curve",
    group="supply_curve",
    description="Levelizes every hydropower option on the same terms as the reference plants.",
    reads=(INVESTMENT_OPTIONS, OPTION_ARRAYS, SIZING_CHOICES, LEVELIZED_COSTS, *MARKET_TABLES),
    writes=(SUPPLY_CURVE,),
    plan=_plan,
)
