"""Levelized-cost studies."""

from collections.abc import Iterator

from tailrace.studies.levelized_cost.tables import run_study
from tailrace.tables.levelized_cost import (
    LEVELIZED_CASH_FLOWS,
    LEVELIZED_COMPONENTS,
    LEVELIZED_CONSTRUCTION,
    LEVELIZED_COSTS,
    REFERENCE_CAPACITY_VALUES,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    for study in run.studies("levelized_cost"):
        yield Task(study.id, run_study, study)


LEVELIZED_COST = Stage(
    "levelized_cost",
    group="reference_plants",
    description="Levelizes the cost of each reference plant by the revenue-requirements method.",
    reads=(),
    writes=(
        LEVELIZED_COSTS,
        LEVELIZED_COMPONENTS,
        LEVELIZED_CASH_FLOWS,
        LEVELIZED_CONSTRUCTION,
        REFERENCE_CAPACITY_VALUES,
    ),
    plan=_plan,
)
