"""The plant catalog."""

from collections.abc import Iterator

from tailrace.plants.catalog import is_own
from tailrace.plants.facts import describe_plant
from tailrace.tables.catalog import PLANT_FACTS, PLANT_UNITS, PLANTS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task


def _plan(run: Run) -> Iterator[Task | Failure]:
    plants, errors = run.catalog
    for plant in plants.values():
        yield Task(plant.id, describe_plant, plant, is_own(plant), plant_id=plant.id)
    for plant_id, error in errors.items():
        yield Failure(plant_id, str(error), plant_id=plant_id)
    for place, error in run.register.findings.errors.items():
        yield Failure(place, str(error))


CATALOG = Stage(
    "catalog",
    group="catalog",
    description="Lists the bundled plants, with inputs/plants and inputs/register laid over them.",
    reads=(),
    writes=(PLANTS, PLANT_UNITS, PLANT_FACTS),
    plan=_plan,
    essential=True,
)
