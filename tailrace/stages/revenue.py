"""The revenue requirement of the capital plan."""

from collections.abc import Iterator

from tailrace.decision.revenue import revenue_tables
from tailrace.tables.decision import OPTION_UNCERTAINTY
from tailrace.tables.owner import OWNER_TERMS
from tailrace.tables.plan import CAPITAL_PLAN
from tailrace.tables.revenue import REVENUE_REQUIREMENTS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (CAPITAL_PLAN, OPTION_UNCERTAINTY, OWNER_TERMS)


def _plan(run: Run) -> Iterator[Task]:
    yield Task("plans", revenue_tables, run.scenarios, *map(run.rows, _READS))


REVENUE = Stage(
    "revenue",
    group="decision",
    description="Works out the yearly revenue that pays for the plan's spending.",
    reads=_READS,
    writes=(REVENUE_REQUIREMENTS,),
    plan=_plan,
)
