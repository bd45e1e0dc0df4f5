"""What a new plant costs to build (Central Utah Power Appendix 2004)."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats

#: Table A-12's regression on bids for Pelton units, in 2004 dollars.
WATER_TO_WIRE_USD = 716_665.0
WATER_TO_WIRE_EXPONENT = 0.5537
WATER_TO_WIRE_DOLLAR_YEAR = 2004


def water_to_wire_usd(
    unit_kva: ArrayLike, speed_rpm: ArrayLike, coefficient_usd: float, exponent: float
) -> Floats:
    """Return the installed cost of one unit, inlet valve to substation: ``c (kVA / rpm)^e``."""
    return np.asarray(coefficient_usd * (np.asarray(unit_kva) / np.asarray(speed_rpm)) ** exponent)


def field_cost_usd(before_shares_usd: float, shares_of_field_cost: float) -> float:
    """Return a contract's price where insurance and profit are shares of that price (Table 3-5)."""
    return before_shares_usd / (1 - shares_of_field_cost)
