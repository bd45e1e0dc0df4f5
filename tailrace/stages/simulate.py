"""Daily simulation of each plant that has a flow record."""

from collections.abc import Iterator

from tailrace.simulation.tables import simulate_plant
from tailrace.tables.calibration import CALIBRATION_DRAWS, CALIBRATION_FITS, CALIBRATION_PARAMETERS
from tailrace.tables.flows import DAILY_FLOWS, RECORDED_GENERATION
from tailrace.tables.increments import (
    INCREMENT_RANGES,
    SIMULATED_DRAWS,
    SIMULATED_REPAIRS,
    SPILL_CAUSES,
)
from tailrace.tables.simulation import (
    ANNUAL_ENERGY,
    FLOW_DURATION,
    MONTHLY_ENERGY,
    SIMULATED_PLANTS,
    SIMULATED_SIZES,
    SIMULATED_STEPS,
    SIMULATED_UNIT_MONTHS,
    SIMULATED_UNIT_YEARS,
    SIMULATED_WATER_YEARS,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (DAILY_FLOWS, RECORDED_GENERATION, CALIBRATION_PARAMETERS)
_UNCERTAINTY = (CALIBRATION_FITS, CALIBRATION_DRAWS)


def _plan(run: Run) -> Iterator[Task]:
    hydrologies = run.settings.hydrologies
    for plant in run.plants:
        if run.has_rows(DAILY_FLOWS, plant.id):
            yield Task(
                plant.id,
                simulate_plant,
                plant.physical(),
                *(run.rows(table, plant_id=plant.id) for table in _READS),
                hydrologies,
                run.settings.increments_pct,
                *(run.rows(table, plant_id=plant.id) for table in _UNCERTAINTY),
                plant_id=plant.id,
            )


SIMULATE = Stage(
    "simulate",
    group="simulate",
    description="Runs each plant's record through its units and increments, day by day.",
    reads=_READS + _UNCERTAINTY,
    writes=(
        SIMULATED_PLANTS,
        SIMULATED_UNIT_MONTHS,
        SIMULATED_UNIT_YEARS,
        SIMULATED_WATER_YEARS,
        SIMULATED_SIZES,
        SIMULATED_STEPS,
        FLOW_DURATION,
        ANNUAL_ENERGY,
        MONTHLY_ENERGY,
        SPILL_CAUSES,
        SIMULATED_DRAWS,
        SIMULATED_REPAIRS,
        INCREMENT_RANGES,
    ),
    plan=_plan,
    essential=True,
    distributed=True,
)
