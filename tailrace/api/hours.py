"""A plant against hourly prices."""

from pathlib import Path

import pandas as pd

from tailrace.api.given import Folder, Source, plant_of, settings_of
from tailrace.api.simulation import Simulation, recorded
from tailrace.plants.plant import Plant
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.hours.call import Schedule, schedule_plant


def schedule(
    plant: Simulation | Plant | str | int,
    prices: Source,
    flows: Source | None = None,
    *,
    home: Folder = None,
) -> Schedule:
    """Schedule a plant by the hour: flat, as such plants are really run, and with foresight.

    Parameters
    ----------
    plant
        A plant, or its id or EIA code; or a simulation, which brings its flows and calibration.
    prices
        A file of hourly prices, or a frame with ``timestamp`` and ``price`` in $/MWh.
    flows
        Its daily record, as for `simulate`. A pumped-storage plant needs none.
    """
    settings, daily_flows = settings_of(home), None
    if isinstance(plant, Simulation):
        daily_flows = plant.tables["daily_flows"]
        plant = calibrated_plant(plant.plant, plant.tables["calibration_parameters"])
    plant = plant_of(plant, home)
    if flows is not None:
        daily_flows = recorded(plant, flows, None, settings)["daily_flows"]
    named = Path("prices" if isinstance(prices, pd.DataFrame) else prices).absolute()
    return schedule_plant(plant, prices, daily_flows, settings.reading.for_file(named))
