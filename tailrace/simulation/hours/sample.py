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

#: Fewer days of prices than this are repeated, so that each season meets dry, usual and wet weeks.
_LEAST_DAYS = 900
#: After 28 years the dates fall on the same weekdays again.
_CALENDAR_CYCLE = np.timedelta64(28 * 365 + 7, "D")
_SEASONS = 52
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def repeated(hours: Hours) -> Hours:
    """Repeat a short run of prices until it is about three years long."""
    times = math.ceil(_LEAST_DAYS / len(hours.days))
    return Hours(
        np.concatenate([hours.date - again * _CALENDAR_CYCLE for again in reversed(range(times))]),
        np.tile(hours.clock_hour, times),
        np.tile(hours.price, times),
    )


def one_year(hours: Hours) -> Hours:
    """Keep each calendar month once, taking the years that have it in turn."""
    month = hours.day_dates.astype("datetime64[M]")
    seen = np.unique(month)
    choices = (seen[month_of(seen) == each] for each in range(12))
    kept = [years[each % len(years)] for each, years in enumerate(choices) if len(years)]
    return hours[hours.days.spread(np.isin(month, kept))]


def with_weeks_of_water(
    hours: Hours, date: Dates, flow_cfs: Floats
) -> tuple[Hours, Indices] | None:
    """Give each day of `hours` a day of the record, on the same weekday. None without whole weeks.

    A season's weeks are taken at evenly spaced ranks of their volume, and the ranks move on from
    one season to the next, so that the sample is neither wet nor dry.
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
    alike = nearest[:, None] == nearest
    # Which year's prices meet the wettest week changes from season to season too.
    turn = (np.tril(alike, -1).sum(axis=1) + nearest) % alike.sum(axis=1)
    rank = (turn + (0.5 + nearest * _GOLDEN_RATIO) % 1) / alike.sum(axis=1)
    chosen = (np.cumsum(count) - count)[nearest] + (rank * count[nearest]).astype(np.intp)
    return replace(hours, weeks_apart=True), mondays[chosen][week] + weekday


def _season(date: Dates) -> Indices:
    return np.minimum(day_of_year(date) // DAYS_PER_WEEK, _SEASONS - 1)
