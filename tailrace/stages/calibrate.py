"""Calibration of each plant that has flows, and recorded generation or turbine flow."""

from collections.abc import Iterator

from tailrace.simulation.calibration.tables import calibrate_plant
from tailrace.tables.calibration import (
    CALIBRATION_DRAWS,
    CALIBRATION_FITS,
    CALIBRATION_PARAMETERS,
    CALIBRATION_YEARS,
    HOLDOUT_ERRORS,
)
from tailrace.tables.flows import DAILY_FLOWS, RECORDED_GENERATION
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (DAILY_FLOWS, RECORDED_GENERATION)


def _plan(run: Run) -> Iterator[Task]:
    settings = run.settings.calibration
    for plant in run.plants if settings.enabled else []:
        if run.has_rows(DAILY_FLOWS, plant.id):
            rows = (run.rows(table, plant_id=plant.id) for table in _READS)
            yield Task(
                plant.id, calibrate_plant, plant.physical(), *rows, settings, plant_id=plant.id
            )


CALIBRATE = Stage(
    "calibrate",
    group="calibrate",
    description="Fits each plant to its records, and tests the fit on unseen years.",
    reads=_READS,
    writes=(
        CALIBRATION_PARAMETERS,
        CALIBRATION_DRAWS,
        CALIBRATION_FITS,
        CALIBRATION_YEARS,
        HOLDOUT_ERRORS,
    ),
    plan=_plan,
    essential=True,
    distributed=True,
)
