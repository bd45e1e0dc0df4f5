"""Checks of each plant's file, records, fit and quotes."""

from collections.abc import Iterator

from tailrace.decision.project_checks import project_checks
from tailrace.economics.jobs import project_job
from tailrace.economics.offers import quoted_jobs
from tailrace.simulation.checks.tables import check_plant
from tailrace.tables.calibration import CALIBRATION_PARAMETERS, CALIBRATION_YEARS
from tailrace.tables.checks import PLANT_CHECKS
from tailrace.tables.flows import DAILY_FLOWS, RECORDED_GENERATION
from tailrace.tables.generation import INCOMPLETE_GENERATION, RAW_GENERATION
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (
    RECORDED_GENERATION,
    DAILY_FLOWS,
    CALIBRATION_PARAMETERS,
    CALIBRATION_YEARS,
    RAW_GENERATION,
    INCOMPLETE_GENERATION,
)


def _plan(run: Run) -> Iterator[Task]:
    for plant in run.plants:
        projects = (project_job(project, plant) for project in run.projects_at(plant.id))
        others = project_checks(plant, [*projects, *quoted_jobs(plant, run.settings.refurbishment)])
        rows = (
            run.rows(table, plant_id=plant.id) if run.has_rows(table, plant.id) else None
            for table in _READS
        )
        checked = plant.physical("study_2010", "out_of_service")
        yield Task(plant.id, check_plant, checked, others, *rows, plant_id=plant.id)


CHECKS = Stage(
    "checks",
    group="simulate",
    description="Looks for slips in each plant's file, records and quotes, and for failed fits.",
    reads=_READS,
    writes=(PLANT_CHECKS,),
    plan=_plan,
    distributed=True,
)
