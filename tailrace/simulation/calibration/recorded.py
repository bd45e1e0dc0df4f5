"""Recorded generation and simulated days, each laid on a grid of years by months."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.records.days import Days
from tailrace.records.head import series
from tailrace.units import Floats

#: A month is compared with its record if this share of its days have a flow; its simulated energy
#: is then scaled to the whole month. A year is compared if all its months are.
LEAST_SHARE_OF_MONTH = 0.5
#: Turbine flow alone is fitted if it is recorded on this many days.
LEAST_GAUGED_DAYS = 330


@dataclass(frozen=True)
class Calendar:
    """Where each day falls in the grid, whose rows are the consecutive `years`."""

    years: NDArray[np.int64]
    cell: NDArray[np.int64]
    days: Floats
    length_days: Floats

    @classmethod
    def of(cls, days: Days) -> "Calendar":
        years = np.arange(days.year.min(), days.year.max() + 1)
        cell = (days.year - years[0]) * 12 + days.month
        starts = np.datetime64(f"{years[0]:04d}-01") + np.arange(len(years) * 12 + 1)
        length_days = np.diff(starts.astype("datetime64[D]")).astype(float).reshape(-1, 12)
        counts = np.bincount(cell, minlength=length_days.size).astype(float).reshape(-1, 12)
        return cls(years, cell, counts, length_days)

    def totals(self, daily: Floats) -> Floats:
        """Sum daily values by year and month."""
        return np.bincount(self.cell, daily, self.days.size).reshape(-1, 12).astype(float)

    @cached_property
    def to_whole_months(self) -> Floats:
        """What scales a month's total to all its days: NaN where too few of them have a flow."""
        enough = self.days >= LEAST_SHARE_OF_MONTH * self.length_days
        return np.where(enough, self.length_days / np.maximum(self.days, 1), np.nan)


@dataclass(frozen=True)
class Recorded:
    """Net generation in MWh, NaN where it is not known.

    Attributes
    ----------
    year_mwh
        The total of each whole year.
    month_mwh
        By year and month, whether `reported` or a share of the year's total.
    peak_mw
        Each month's greatest hour or day.
    """

    year_mwh: Floats
    month_mwh: Floats
    reported: NDArray[np.bool_]
    peak_mw: Floats


def recorded_on(years: NDArray[np.int64], generation: pd.DataFrame) -> Recorded:
    """Lay a plant's rows of ``recorded_generation`` on consecutive `years`.

    A year's total is the sum of its twelve months, or else its annual row. Failing both, months
    without a row count as idle, as EIA-based records leave them out, unless they lie beyond the
    ends of the record in a calendar month that it otherwise always has.
    """
    if not len(generation):
        blank = np.full((len(years), 12), np.nan)
        return Recorded(blank[:, 0], blank, np.zeros(blank.shape, dtype=bool), blank)
    year = generation["year"].to_numpy(int)
    month = generation["month"].to_numpy(float, na_value=np.nan)
    mwh = generation["recorded_mwh"].to_numpy(float)
    first = min(year.min(), years[0])
    span = max(year.max(), years[-1]) - first + 1

    monthly = ~np.isnan(month)
    at = year[monthly] - first, month[monthly].astype(int) - 1
    month_mwh, reported = np.full((span, 12), np.nan), np.zeros((span, 12), dtype=bool)
    month_mwh[at] = mwh[monthly]
    reported[at] = (generation["monthly_split"] == "reported").to_numpy()[monthly]
    peak_mw = np.full((span, 12), np.nan)
    peak_mw[at] = series(generation, "peak_mw")[monthly]
    annual_mwh = np.full(span, np.nan)
    annual_mwh[year[~monthly] - first] = mwh[~monthly]

    present = ~np.isnan(month_mwh)
    started = np.logical_or.accumulate(present.ravel())
    unfinished = np.logical_or.accumulate(present.ravel()[::-1])[::-1]
    has_rows = np.asarray(present.any(axis=1))
    idle = (started & unfinished).reshape(span, 12) & ~present & has_rows[:, None]
    whole = (present | idle.any(axis=0)).all(axis=1) & has_rows
    summed_mwh = np.where(whole, np.nansum(month_mwh, axis=1), np.nan)
    year_mwh = np.where(present.all(axis=1) | np.isnan(annual_mwh), summed_mwh, annual_mwh)

    wanted = years - first
    return Recorded(year_mwh[wanted], month_mwh[wanted], reported[wanted], peak_mw[wanted])


def error_pct(modelled_mwh: Floats, recorded_mwh: Floats) -> float:
    """Return the mean absolute error over the mean of the record; NaN without a record."""
    total_mwh = float(recorded_mwh.sum())
    missed_mwh = float(np.abs(modelled_mwh - recorded_mwh).sum())
    return 100 * missed_mwh / total_mwh if total_mwh > 0 else np.nan
