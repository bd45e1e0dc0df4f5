"""The list of studies. Each kind of study has a stage of its own that runs them."""

from collections.abc import Iterator

from tailrace.studies.listing import list_study
from tailrace.tables.studies import STUDIES
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task


def _plan(run: Run) -> Iterator[Task | Failure]:
    studies, errors = run.study_files
    for study in studies:
        yield Task(study.id, list_study, study, run.file_name(study.path))
    for study_id, error in errors.items():
        yield Failure(study_id, str(error))


LIST_STUDIES = Stage(
    "studies",
    group="studies",
    description="Finds the bundled studies and those in inputs/studies.",
    reads=(),
    writes=(STUDIES,),
    plan=_plan,
)
