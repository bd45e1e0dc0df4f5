"""Readings of power within a day, turned into energy."""

import numpy as np
import pandas as pd

from tailrace.sources.generation.totals import AGAIN, spacing_hours
from tailrace.sources.tabular import TextTable
from tailrace.sources.tabular.intervals import weighted_means

_HOUR, _DAY = 3600, 86_400
#: In an even record, no more than this share of the gaps are longer than its step.
_MOST_LONG_GAPS = 0.05
_LEAST_DAY_COVERAGE = 0.75


def as_energy(rows: pd.DataFrame, table: TextTable, *, ends: bool) -> pd.DataFrame:
    """Turn ``mwh`` from MW into MWh. Uneven readings are first averaged by hour, or by day.

    Parameters
    ----------
    rows
        One for each part of a plant and time, in order of time.
    ends
        Whether a time marks the end of its interval.
    """
    hours = spacing_hours(rows["time"])
    series = rows.groupby(["plant", "eia_code", "part", "entry"], dropna=False, sort=False)
    steps = (series["time"].diff().dropna() / pd.Timedelta(hours=hours)).round(3)
    if hours == 24 or ((steps % 1 == 0).all() and (steps > 1).mean() <= _MOST_LONG_GAPS):
        return rows.assign(mwh=rows["mwh"] * hours)
    table.note("The readings are unevenly spaced, so each is weighted by its length of time.")
    period = _HOUR if hours <= 1 or (steps % 1 != 0).mean() > 0.5 else _DAY
    return pd.concat([_evened(one, period, ends) for _, one in series], ignore_index=True)


def _evened(rows: pd.DataFrame, period_seconds: int, ends: bool) -> pd.DataFrame:
    """Return the energy of one part of a plant in each hour or day."""
    readings = rows.set_index("time")["mwh"]
    if len(rows) < 2 or rows["part"].iloc[0].endswith(AGAIN):
        mwh = readings.groupby(readings.index.floor("h")).mean()
    else:
        means = weighted_means(readings, period_seconds, ends=ends)
        least = 1 if period_seconds == _HOUR else _LEAST_DAY_COVERAGE * period_seconds
        mwh = means["mean"][means["seconds"] >= least] * period_seconds / _HOUR
    first = rows.iloc[np.zeros(len(mwh), int)]
    return first.assign(time=mwh.index.to_numpy(), mwh=mwh.to_numpy(), split=rows["split"].min())
