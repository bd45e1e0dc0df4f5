"""Time value of money. Rates are fractions per year."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats

_IRR_GRID = np.geomspace(0.5, 11.0, 200) - 1
_IRR_BISECTIONS = 14


def growth_factor(rate: ArrayLike, years: ArrayLike) -> Floats:
    """Return ``(1 + rate) ** years``. The arguments broadcast."""
    return np.asarray((1.0 + np.asarray(rate, dtype=float)) ** np.asarray(years, dtype=float))


def discount_factor(rate: ArrayLike, years: ArrayLike) -> Floats:
    """Return the present value of one dollar paid `years` from now. The arguments broadcast."""
    return 1.0 / growth_factor(rate, years)


def mid_year_discount_factor(rate: ArrayLike, year: ArrayLike, base_year: int) -> Floats:
    """Return the value, at the start of `base_year`, of one dollar paid in the middle of `year`."""
    return discount_factor(rate, np.asarray(year) - base_year + 0.5)


def annuity_factor(rate: float, years: float) -> float:
    """Return the present value of one dollar at the end of each of `years` years."""
    return float(years) if rate == 0 else float((1.0 - discount_factor(rate, years)) / rate)


def capital_recovery_factor(rate: float, years: float) -> float:
    """Return the level end-of-year payment that repays one dollar in `years` years."""
    return 1.0 / annuity_factor(rate, years)


def levelize(values: ArrayLike, discount_factors: ArrayLike) -> Floats:
    """Return the constant that has the same present value as `values`, along the last axis."""
    weights = np.asarray(discount_factors, dtype=float)
    return np.asarray((np.asarray(values) * weights).sum(axis=-1) / weights.sum(axis=-1))


def internal_rate_of_return(net_cash_flows: ArrayLike) -> Floats:
    """Return the rate at which yearly cash flows, along the last axis, have no present value.

    Flows that turn negative late in life, as when O&M outgrows a level benefit, have two such
    rates. The higher is returned: above it the investment loses. The result is NaN where the
    present value does not fall through zero between -50% and 1,000%.
    """
    flows = np.asarray(net_cash_flows, dtype=float)
    years = np.arange(flows.shape[-1])
    gains = flows @ _grid_factors(len(years)) > 0
    last_gain = len(_IRR_GRID) - 1 - np.argmax(gains[..., ::-1], axis=-1)
    bracketed = gains.any(axis=-1) & ~gains[..., -1]
    low, high = _IRR_GRID[last_gain], _IRR_GRID[np.minimum(last_gain + 1, len(_IRR_GRID) - 1)]

    def present(rate: Floats) -> Floats:
        return np.asarray((flows * np.exp(np.log1p(rate)[..., None] * -years)).sum(axis=-1))

    for _ in range(_IRR_BISECTIONS):
        middle = np.asarray((low + high) / 2)
        above = present(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    # Over what is left of the bracket, the present value is a straight line.
    at_low, at_high = present(low), present(high)
    fall = np.where(at_low > at_high, at_low - at_high, np.inf)
    return np.where(bracketed, low + (high - low) * at_low / fall, np.nan)


@lru_cache(maxsize=8)
def _grid_factors(years: int) -> Floats:
    return discount_factor(_IRR_GRID, np.arange(years)[:, None])
