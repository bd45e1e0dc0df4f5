"""The owner's own projects. The stage ``options`` values them."""

from collections.abc import Iterator

from tailrace.decision.projects import project_tables
from tailrace.tables.decision import INVESTMENT_OPTIONS
from tailrace.tables.projects import PROJECTS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task


def _plan(run: Run) -> Iterator[Task | Failure]:
    projects, errors = run.projects
    for project in projects.values():
        plant = run.catalog[0][project.plant]
        options = run.rows(INVESTMENT_OPTIONS, plant_id=plant.id)
        yield Task(project.id, project_tables, project, plant, run.scenarios, options)
    for project_id, error in errors.items():
        yield Failure(project_id, str(error))


PROJECT_FILES = Stage(
    "projects",
    group="decision",
    description="Lists the owner's projects, and fails any that could not be valued.",
    reads=(INVESTMENT_OPTIONS,),
    writes=(PROJECTS,),
    plan=_plan,
)
