"""What each option pays its owner, at plants whose finances are given."""

from collections.abc import Iterator

from tailrace.decision.owner_returns import owner_tables
from tailrace.economics.owner_terms import has_finances
from tailrace.tables.decision import INVESTMENT_OPTIONS, OPTION_CASH_FLOWS, OPTION_UNCERTAINTY
from tailrace.tables.owner import OWNER_CASH_FLOWS, OWNER_RETURNS, OWNER_TERMS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (INVESTMENT_OPTIONS, OPTION_CASH_FLOWS, OPTION_UNCERTAINTY)


def _plan(run: Run) -> Iterator[Task]:
    for plant in run.plants:
        scenarios = [scenario for scenario in run.scenarios if has_finances(scenario, plant)]
        if scenarios and run.has_rows(INVESTMENT_OPTIONS, plant.id):
            rows = (run.rows(table, plant_id=plant.id) for table in _READS)
            yield Task(plant.id, owner_tables, plant, scenarios, *rows, plant_id=plant.id)


OWNER = Stage(
    "owner",
    group="decision",
    description="Applies the owner's contract, tax, credits, debt and licence to each option.",
    reads=_READS,
    writes=(OWNER_TERMS, OWNER_RETURNS, OWNER_CASH_FLOWS),
    plan=_plan,
    distributed=True,
)
