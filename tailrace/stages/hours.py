"""Each plant's hourly schedules. They follow the shape of prices, so a new level reruns none."""

from collections.abc import Iterator

from tailrace.simulation.hours.tables import PriceHours, scheduled_tables
from tailrace.tables.calibration import CALIBRATION_PARAMETERS
from tailrace.tables.energy import SCHEDULED_OUTAGES
from tailrace.tables.flexibility import SCHEDULED_MONTHS, TYPICAL_WEEKS
from tailrace.tables.flows import DAILY_FLOWS
from tailrace.tables.prices import SCENARIO_HOURLY_PRICES
from tailrace.tables.simulation import SIMULATED_PLANTS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    scenarios = [
        (
            each.name,
            each.hydrology,
            PriceHours(run.rows(SCENARIO_HOURLY_PRICES, scenario=each.name)),
        )
        for each in run.scenarios
        if run.has_rows(SCENARIO_HOURLY_PRICES, scenario=each.name)
    ]
    for plant in run.plants if scenarios else ():
        simulated = run.has_rows(SIMULATED_PLANTS, plant.id)
        if simulated or plant.pumping:
            yield Task(
                plant.id,
                scheduled_tables,
                plant.physical("limits", "pumping", "price_region"),
                run.rows(DAILY_FLOWS, plant_id=plant.id) if simulated else None,
                run.rows(CALIBRATION_PARAMETERS, plant_id=plant.id),
                scenarios,
                run.settings.increments_pct,
                plant_id=plant.id,
            )


HOURS = Stage(
    "hours",
    group="economics",
    description="Schedules each plant's water by the hour: flat, in practice and with foresight.",
    reads=(DAILY_FLOWS, CALIBRATION_PARAMETERS, SIMULATED_PLANTS, SCENARIO_HOURLY_PRICES),
    writes=(SCHEDULED_MONTHS, SCHEDULED_OUTAGES, TYPICAL_WEEKS),
    plan=_plan,
    distributed=True,
)
