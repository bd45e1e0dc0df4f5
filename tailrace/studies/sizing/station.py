"""A power station's own use and its line (Central Utah Power Appendix 2004, Tables A-6 to A-8)."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import KW_PER_MW, Floats

_LARGE_STATION_KW = 20_000.0


def parasitic_load_kw(capacity_kw: ArrayLike, generating: ArrayLike) -> Floats:
    """Return the load of excitation, cooling, lighting and other station service.

    Up to 20 MW it is 0.7% of capacity and at least 30 kW, or 10 kW when the plant stands idle.
    Above, it is 0.5% and at least 90 kW, or 20 kW.
    """
    capacity = np.asarray(capacity_kw, dtype=float)
    large = capacity > _LARGE_STATION_KW
    running_kw = np.where(large, np.maximum(0.005 * capacity, 90), np.maximum(0.007 * capacity, 30))
    return np.where(generating, running_kw, np.where(large, 20.0, 10.0))


def outage_days_per_year(units: int) -> float:
    """Return the days of generation lost to maintenance and trips. A second unit halves them."""
    return 8.0 if units == 1 else 4.0


def line_loss_kw(
    power_kw: ArrayLike, voltage_kv: float, resistance_ohms: float, power_factor: float
) -> Floats:
    """Return ``3 I^2 R`` for a three-phase line, given the resistance of one conductor."""
    apparent_kva = np.asarray(power_kw, dtype=float) / power_factor
    return np.asarray((apparent_kva / voltage_kv) ** 2 * resistance_ohms / KW_PER_MW)
