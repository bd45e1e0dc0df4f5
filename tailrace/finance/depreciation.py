"""Depreciation schedules, as shares of the first cost written off in each year of service."""

import numpy as np

from tailrace.units import Floats

#: Declining-balance multiple of each MACRS recovery period, in years (26 USC 168(b)).
MACRS_MULTIPLES = {3: 2.0, 5: 2.0, 7: 2.0, 10: 2.0, 15: 1.5, 20: 1.5}


def straight_line(recovery_years: int, life_years: int) -> Floats:
    """Return equal shares over `recovery_years`, then none, for each of `life_years`."""
    years = min(recovery_years, life_years)
    return np.where(np.arange(life_years) < years, 1.0 / years, 0.0)


def macrs(recovery_years: int, life_years: int) -> Floats:
    """Return the MACRS tax depreciation of each of `life_years`.

    Declining balance, changing to straight line when that is larger, with half a year's allowance
    in the first year (26 USC 168(b) and (d)). What is left when the plant retires is written off in
    its last year.
    """
    rate = MACRS_MULTIPLES[recovery_years] / recovery_years
    shares = np.zeros(life_years)
    shares[0] = rate / 2
    for year in range(1, min(life_years, recovery_years)):
        years_left = recovery_years - year + 0.5
        shares[year] = (1 - shares.sum()) * max(rate, 1 / years_left)
    shares[min(life_years - 1, recovery_years)] += 1 - shares.sum()
    return shares


def opening_balance(shares: Floats) -> Floats:
    """Return the share of the first cost not yet written off at the start of each year."""
    return np.asarray(np.cumsum(shares[::-1])[::-1])
