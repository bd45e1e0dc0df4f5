"""Yearly price levels, 2002 being 1: the dollar year of the cost equations (Reclamation 2010)."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.time_value import growth_factor
from tailrace.units import Floats

FIRST_YEAR = 2002
#: Construction costs of 2015 over those of 2002. The report names its indexes and does not print
#: them, so this is fitted to its Appendix A.
FITTED_CONSTRUCTION_LEVEL = 1.4548
FITTED_CONSTRUCTION_YEAR = 2015


def fitted_construction_levels(years: ArrayLike, general: Floats) -> Floats:
    """Return construction costs that rise evenly to the fitted level, then follow `general`."""
    years = np.asarray(years)
    progress = (years - FIRST_YEAR) / (FITTED_CONSTRUCTION_YEAR - FIRST_YEAR)
    since = general / np.interp(FITTED_CONSTRUCTION_YEAR, years, general)
    return np.where(
        progress < 1, FITTED_CONSTRUCTION_LEVEL**progress, FITTED_CONSTRUCTION_LEVEL * since
    )


def mid_year_level(mean_level: ArrayLike, mean_time: ArrayLike, inflation_rate: float) -> Floats:
    """Return a year's level from readings that may cover only part of it.

    `mean_time` is where in the year the readings centre, from 0 to 1.
    """
    to_middle = growth_factor(inflation_rate, 0.5 - np.asarray(mean_time))
    return np.asarray(np.asarray(mean_level) * to_middle)


def spliced_levels(
    years: ArrayLike, assumed: Floats, index_years: ArrayLike, index: ArrayLike
) -> Floats:
    """Return levels that move with `index` where it has values, and with `assumed` outside it.

    The result is 1 in the first of `years`. Years that the index skips are filled geometrically.
    """
    years, index_years = np.asarray(years), np.asarray(index_years)
    steps = np.diff(np.interp(years, index_years, np.log(np.asarray(index, dtype=float))))
    covered = (years[:-1] >= index_years[0]) & (years[1:] <= index_years[-1])
    steps = np.where(covered, steps, np.diff(np.log(assumed)))
    return np.asarray(np.exp(np.concatenate([[0.0], np.cumsum(steps)])))
