"""Screening curves: which kind of plant serves a capacity factor at the least cost.

A kilowatt costs its fixed charge, plus its energy cost for each hour that it runs, so each kind is
a straight line over capacity factor (USACE, Millers Ferry Appendix F, 4.2.2). In every function
`fixed_usd_per_kw_yr` and `energy_usd_per_mwh` hold one value for each kind.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailrace.units import MWH_PER_KW_YEAR, Floats


def annual_cost_usd_per_kw(
    fixed_usd_per_kw_yr: ArrayLike, energy_usd_per_mwh: ArrayLike, capacity_factor: ArrayLike
) -> Floats:
    """Return the yearly cost of a kilowatt at each capacity factor, with a last axis of kinds."""
    mwh_per_kw = np.asarray(capacity_factor, dtype=float)[..., None] * MWH_PER_KW_YEAR
    return np.asarray(np.asarray(fixed_usd_per_kw_yr) + mwh_per_kw * np.asarray(energy_usd_per_mwh))


def cheapest(
    fixed_usd_per_kw_yr: ArrayLike, energy_usd_per_mwh: ArrayLike, capacity_factor: ArrayLike
) -> NDArray[np.intp]:
    """Return the index of the cheapest kind at each capacity factor; the first, in a tie."""
    costs = annual_cost_usd_per_kw(fixed_usd_per_kw_yr, energy_usd_per_mwh, capacity_factor)
    return np.asarray(costs.argmin(axis=-1))


def cheapest_ranges(
    fixed_usd_per_kw_yr: ArrayLike, energy_usd_per_mwh: ArrayLike
) -> tuple[Floats, Floats]:
    """Return the capacity factors between which each kind is the cheapest; NaN if it never is."""
    fixed = np.asarray(fixed_usd_per_kw_yr, dtype=float)
    slope = np.asarray(energy_usd_per_mwh, dtype=float) * MWH_PER_KW_YEAR
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = (fixed[:, None] - fixed) / (slope - slope[:, None])
    edges = np.unique([0.0, 1.0, *crossings[(crossings > 0) & (crossings < 1)]])
    winners = cheapest(fixed, energy_usd_per_mwh, (edges[:-1] + edges[1:]) / 2)
    low, high = np.full((2, len(fixed)), np.nan)
    np.fmin.at(low, winners, edges[:-1])
    np.fmax.at(high, winners, edges[1:])
    return low, high
