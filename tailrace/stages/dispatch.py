"""What unit dispatch gains over each plant's record."""

from collections.abc import Iterator

from tailrace.settings.dispatch import PlantDispatch
from tailrace.simulation.dispatch.tables import dispatch_months
from tailrace.tables.calibration import CALIBRATION_PARAMETERS
from tailrace.tables.dispatch import DISPATCH_MONTHS
from tailrace.tables.flows import DAILY_FLOWS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task

_READS = (DAILY_FLOWS, CALIBRATION_PARAMETERS)


def _plan(run: Run) -> Iterator[Task | Failure]:
    settings = run.settings.dispatch.plants
    yield from run.unknown_plants("dispatch.plants", settings)
    hydrologies = run.settings.hydrologies
    for plant in run.plants:
        if run.has_rows(DAILY_FLOWS, plant.id):
            yield Task(
                plant.id,
                dispatch_months,
                plant.physical(),
                *(run.rows(table, plant_id=plant.id) for table in _READS),
                hydrologies,
                settings.get(plant.id, PlantDispatch()),
                plant_id=plant.id,
            )


DISPATCH = Stage(
    "dispatch",
    group="simulate",
    description="Compares the best loading of each plant's units with a baseline practice.",
    reads=_READS,
    writes=(DISPATCH_MONTHS,),
    plan=_plan,
    distributed=True,
)
