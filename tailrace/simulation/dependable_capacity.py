"""Dependable capacity by the average availability method (USACE EM 1110-2-1701, section 6-7g).

A megawatt counts only if there is water to run it for as many hours a week as the load needs in
the peak season. Those hours are fixed once, from the baseline, and apply to every alternative::

    seasons = peak_seasons(dates, energy_mwh, capability_mw, months)  # cases x days
    hours = required_weekly_hours(seasons.weekly_mwh[0, critical], marketable_mw)
    dependable_capacity_mw(seasons.weekly_mwh, seasons.capability_mw, hours)  # one for each case
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailrace.units import DAYS_PER_WEEK, Floats

#: The share of a season's days that must be known for its means to stand for the season.
MIN_SEASON_COVERAGE = 0.9
#: Shares of a plant that are out of service, for any unit's to be interpolated between.
OUT_PCT = np.array([0, 2, 5, 10, 15, 20, 25, 100 / 3, 40, 50, 75, 100])


class PeakSeasons(NamedTuple):
    """Means over each year's peak season. The last axis runs over `years`."""

    years: NDArray[np.int64]
    weekly_mwh: Floats
    capability_mw: Floats


def peak_seasons(
    dates: ArrayLike, energy_mwh: ArrayLike, capability_mw: ArrayLike, months: Collection[int]
) -> PeakSeasons:
    """Average daily energy and capability over the peak season of each year.

    Parameters
    ----------
    dates
        Distinct days, in any order.
    energy_mwh, capability_mw
        Days run along the last axis; other axes hold cases, such as a plant with and without an
        uprate. A day that is NaN in any case is left out of all, so the cases stay comparable.
    months
        Calendar months of the season. One that spans New Year belongs to the year it ends in.

    Returns
    -------
    PeakSeasons
        The seasons of which at least `MIN_SEASON_COVERAGE` is known; there may be none.
    """
    days = np.asarray(dates, dtype="datetime64[D]")
    both = np.stack(np.broadcast_arrays(energy_mwh, capability_mw)).astype(float)
    known = np.isfinite(both).all(axis=tuple(range(both.ndim - 1)))
    in_season, season = _season_of(days.astype("datetime64[M]"), months)
    used = np.flatnonzero(known & in_season)
    used = used[np.argsort(season[used], kind="stable")]
    years, starts, counts = np.unique(season[used], return_index=True, return_counts=True)
    means = np.add.reduceat(both[..., used], starts, axis=-1) / counts
    whole = counts >= MIN_SEASON_COVERAGE * _season_days(years, months)
    return PeakSeasons(years[whole], DAYS_PER_WEEK * means[0][..., whole], means[1][..., whole])


def _season_of(
    periods: NDArray[np.datetime64], months: Collection[int]
) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
    """Return whether each month is in the season, and the year that its season ends in."""
    since_1970 = periods.astype(np.int64)
    lead = 0
    if 1 in months and len(set(months)) < 12:
        while 12 - lead in months:
            lead += 1
    return np.isin(since_1970 % 12 + 1, list(months)), (since_1970 + lead) // 12 + 1970


def _season_days(years: NDArray[np.int64], months: Collection[int]) -> NDArray[np.int64]:
    periods = ((years[:, None] - 1970) * 12 + np.array(sorted(set(months))) - 1).astype("M8[M]")
    return np.asarray(((periods + 1).astype("M8[D]") - periods.astype("M8[D]")).astype(int).sum(1))


def required_weekly_hours(critical_weekly_mwh: float, marketable_mw: float) -> float:
    """Return the weekly hours for which the critical year supports the marketable capacity."""
    return critical_weekly_mwh / marketable_mw


def supportable_capacity_mw(
    weekly_mwh: ArrayLike, capability_mw: ArrayLike, weekly_hours: float
) -> Floats:
    """Return the lesser of what the water can run for `weekly_hours` and what the machines can.

    Parameters
    ----------
    weekly_mwh
        Energy of a mean week of the peak season.
    capability_mw
        Output at full load, at that season's head.
    weekly_hours
        Hours a week for which a megawatt must run to count; above zero.

    Returns
    -------
    numpy.ndarray
        ``min(weekly_mwh / weekly_hours, capability_mw)`` in MW, in the broadcast shape.
    """
    return np.asarray(np.minimum(np.asarray(weekly_mwh) / weekly_hours, capability_mw))


def dependable_capacity_mw(
    weekly_mwh: ArrayLike, capability_mw: ArrayLike, weekly_hours: float
) -> Floats:
    """Return the mean supportable capacity over the years (USACE EM 1110-2-1701, section 6-7g).

    Parameters
    ----------
    weekly_mwh, capability_mw
        As `peak_seasons` gives them, with shape (..., year).
    weekly_hours
        As in `supportable_capacity_mw`.

    Returns
    -------
    numpy.ndarray
        MW with shape (...).
    """
    return np.asarray(supportable_capacity_mw(weekly_mwh, capability_mw, weekly_hours).mean(-1))
