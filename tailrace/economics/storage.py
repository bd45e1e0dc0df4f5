"""What more turbine, pump or reservoir brings to a pumped-storage plant."""

import numpy as np
import pandas as pd

from tailrace.economics.flexibility import storage_gain_mwh
from tailrace.economics.ledger import Line
from tailrace.economics.uprates import beside_capacity_usd
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.units import KW_PER_MW, Floats

#: An assumption: capacity is firm if the reservoir can run it through a day's peak hours.
_FIRM_HOURS = 8


def storage_benefits(
    calendar: Market,
    plant: Plant,
    hourly_prices: pd.DataFrame,
    added_kw: float,
    added_pump_kw: float,
    added_storage_mwh: float,
) -> tuple[dict[Line, Floats], float]:
    """Return the lines of a year of service, and the capacity that is credited."""
    gain_mwh = storage_gain_mwh(
        plant,
        hourly_prices,
        added_kw=added_kw,
        added_pump_kw=added_pump_kw,
        added_storage_mwh=added_storage_mwh,
    )
    assert plant.pumping is not None
    assert gain_mwh is not None
    turbine_mw = (plant.capacity_kw + np.array([0, added_kw])) / KW_PER_MW
    storage_mwh = plant.pumping.storage_mwh + np.array([0, added_storage_mwh])
    before_mw, after_mw = np.minimum(turbine_mw, storage_mwh / _FIRM_HOURS)
    credited_mw = min(after_mw - before_mw, calendar.scenario.most_credited_mw)
    capacity_usd = credited_mw * KW_PER_MW * calendar.capacity_usd_per_kw_year(0.0)
    shifted_usd = calendar.all_hours_usd_per_mwh(plant) @ gain_mwh
    lines = {
        Line.ADDED_CAPACITY: capacity_usd,
        Line.FLEXIBILITY: beside_capacity_usd(calendar.scenario, shifted_usd, capacity_usd),
    }
    return lines, credited_mw
