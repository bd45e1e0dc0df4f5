"""What the stages that run studies share."""

from collections.abc import Callable, Iterator

from tailrace.errors import InputError
from tailrace.plants.plant import Plant
from tailrace.studies.fields import FieldError, check_name, fields_of
from tailrace.studies.files import StudyFile
from tailrace.wiring.run import Run
from tailrace.wiring.task import Failure, Task


def study_tasks(
    run: Run, kind: str, task_of: Callable[[Run, StudyFile], Task]
) -> Iterator[Task | Failure]:
    """Plan each study of a kind. One whose file is wrong fails alone."""
    for file in run.studies(kind):
        try:
            with fields_of(file.path):
                yield task_of(run, file.read_with(run.settings.reading))
        except InputError as error:
            yield Failure(file.id, str(error))


def named_plant(run: Run, plant_id: str, field: str) -> Plant:
    """Return the plant of the fleet that a study's `field` names."""
    plants, errors = run.catalog
    if problem := errors.get(plant_id) or run.failed_plants.get(plant_id):
        raise FieldError(f"{field}: {plant_id} failed: {problem}")
    check_name(field, plant_id, "plant", plants)
    return plants[plant_id]
