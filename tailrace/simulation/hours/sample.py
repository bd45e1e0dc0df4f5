"""A mean year in few hours: weeks of prices, each with a week of water from the same season."""

import math
from dataclasses import replace

import numpy as np

from tailrace.simulation.hours.timeline import (
    Dates,
    Hours,
    Indices,
    day_of_year,
    month_of,
    week_and_weekday,
)
from tailrace.units import DAYS_PER_WEEK, Floats

_SEASONS = 52
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def one_year(hours: Hours) -> Hours:
    """Keep each calendar month once, taking the years that have it in turn."""
    month = hours.day_dates.astype("datetime64[M]")
    seen = np.unique(month)
    choices = (seen[month_of(seen) == each] for each in range(12))
    kept = [years[each % len(years)] for each, years in enumerate(choices) if len(years)]
    return replace(hours[hours.days.spread(np.isin(month, kept))], weeks_apart=True)


def sampled_days(hours: Hours, date: Dates, flow_cfs: Floats) -> Indices | None:
    """Give each day of `hours` a day of the record, on the same weekday. None without whole weeks.

    Each week of the year takes the record's week at some rank of volume among those of its season.
    The ranks are spread evenly, and far apart in neighbouring weeks, so no month is wet or dry.

    Parameters
    ----------
    hours
        The year to be scheduled.
    date, flow_cfs
        The record's days in order, and their turbine flow.

    Returns
    -------
    numpy.ndarray or None
        A position in the record for each day of `hours`.
    """
    mondays = np.flatnonzero(week_and_weekday(date[:-6])[1] == 0)
    mondays = mondays[date[mondays + 6] - date[mondays] == np.timedelta64(6, "D")]
    if not len(mondays):
        return None
    volume = flow_cfs[mondays[:, None] + np.arange(DAYS_PER_WEEK)].sum(axis=1)
    season = _season(date[mondays])
    mondays = mondays[np.lexsort((volume, season))]
    seasons, count = np.unique(season, return_counts=True)

    weekday = week_and_weekday(hours.day_dates)[1]
    starts, week = np.unique(
        hours.day_dates - weekday.astype("timedelta64[D]"), return_inverse=True
    )
    apart = np.abs(_season(starts)[:, None] - seasons)
    nearest = np.minimum(apart, _SEASONS - apart).argmin(axis=1)
    rank = (0.5 + _season(starts) * _GOLDEN_RATIO) % 1
    chosen = (np.cumsum(count) - count)[nearest] + (rank * count[nearest]).astype(np.intp)
    return np.asarray(mondays[chosen][week] + weekday)


def _season(date: Dates) -> Indices:
    return np.minimum(day_of_year(date) // DAYS_PER_WEEK, _SEASONS - 1)
