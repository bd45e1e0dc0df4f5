"""Cascade studies."""

from collections.abc import Iterator

from tailrace.studies.cascade.tables import run_study
from tailrace.tables.cascade import (
    CASCADE_BENEFITS,
    CASCADE_ENERGY,
    CASCADE_FUEL,
    CASCADE_MARGINAL_ENERGY,
    CASCADE_MARGINAL_WORTH,
    CASCADE_OPERATIONS,
    CASCADE_PERIODS,
    CASCADE_PRESENT_WORTH,
    CASCADE_PROJECTS,
    CASCADE_STAGES,
    CASCADE_UNIT_COSTS,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    for study in run.studies("cascade"):
        yield Task(study.id, run_study, study.read_with(run.settings.reading))


CASCADE = Stage(
    "cascade",
    group="studies",
    description="Operates each tree of reservoirs, and values it whole and project by project.",
    reads=(),
    writes=(
        CASCADE_ENERGY,
        CASCADE_PROJECTS,
        CASCADE_PERIODS,
        CASCADE_OPERATIONS,
        CASCADE_UNIT_COSTS,
        CASCADE_BENEFITS,
        CASCADE_STAGES,
        CASCADE_PRESENT_WORTH,
        CASCADE_FUEL,
        CASCADE_MARGINAL_ENERGY,
        CASCADE_MARGINAL_WORTH,
    ),
    plan=_plan,
)
