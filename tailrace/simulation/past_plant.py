"""A plant as it stood in earlier years: its capacity and its runners, as shares of today's."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tailrace.hydraulics.runners import replacement_gain
from tailrace.plants.plant import Plant
from tailrace.plants.units import Unit
from tailrace.units import Floats

#: Estimated: how long a unit is out for a new runner, and a plant's units take to come on line.
_RUNNER_WORK_YEARS = 0.75
_YEARS_TO_BUILD = 5


def capacity_share(plant: Plant, year: NDArray[np.int64]) -> Floats:
    """Return the capacity as it stood in each year, as a share of today's.

    Parameters
    ----------
    year
        The calendar year of each day, with shape (day,).

    Returns
    -------
    numpy.ndarray
        A fraction, with shape (day,).
    """
    share = np.ones(len(year))
    for uprate in plant.uprates:
        share[year < uprate.year] -= uprate.added_kw / plant.capacity_kw
    return share


def generator_share(plant: Plant, year: NDArray[np.int64]) -> Floats:
    """Return `capacity_share`, less the units that were out for new runners in each year.

    The months of the work are not known, so it is spread over the year in which it ended, one unit
    at a time. That would misstate a plant of one unit, which is left alone.

    Parameters
    ----------
    year
        The calendar year of each day, with shape (day,).

    Returns
    -------
    numpy.ndarray
        A fraction, with shape (day,).
    """
    share, units = capacity_share(plant, year), plant.logical_units
    if len(units) == 1:
        return share
    out_kw: defaultdict[int, float] = defaultdict(float)
    for unit in units:
        for ended in _runner_years(plant, unit)[1:]:
            out_kw[ended] += _RUNNER_WORK_YEARS * unit.capacity_kw
    largest_kw = max(unit.capacity_kw for unit in units)
    for ended, kw in out_kw.items():
        share[year == ended] *= 1 - min(kw, largest_kw) / plant.capacity_kw
    return share


def runner_share(plant: Plant, year: NDArray[np.int64]) -> Floats:
    """Return the runners' efficiency in each year, as a share of that of today's runners.

    A runner that has since been replaced falls short by what a new one would have gained at its
    age. It counts to the end of the year of the work.

    Parameters
    ----------
    year
        The calendar year of each day, with shape (day,).

    Returns
    -------
    numpy.ndarray
        A fraction, with shape (day,).
    """
    years, at = np.unique(year, return_inverse=True)
    share = np.ones(len(years))
    for unit in plant.units:
        for fitted, replaced in pairwise(_runner_years(plant, unit)):
            ran = (years > fitted) & (years <= replaced)
            gain = replacement_gain(fitted, years[ran])
            share[ran] -= gain / (1 + gain) * unit.capacity_kw * unit.count / plant.capacity_kw
    return share[at]


def _runner_years(plant: Plant, unit: Unit) -> list[int]:
    """List when each of a unit's runners went in. An unknown first year is 0: as worn as can be."""
    built, runner = plant.in_service_year, unit.runner_year
    known = [runner or built or 0]
    # The runner that a plant was built with replaced none.
    if built and runner and runner > built + _YEARS_TO_BUILD:
        known = [built, runner]
    return known + ([unit.runner_replaced_year] if unit.runner_replaced_year else [])
