"""Readings within a day that cannot be true, found before they are averaged into the day."""

import numpy as np
import pandas as pd

from tailrace.sources.steps import DatedSeries
from tailrace.sources.tabular import Unit, find_unit

#: Each reading is compared with the median of this many around it, which two bad ones cannot move.
_NEIGHBOURS = 5
#: A flow is bad above this multiple of the highest that lasts, or below minus this share of it.
#: The share lets through the small negative readings of a meter at rest.
_HIGHEST_MULTIPLE, _NOISE_SHARE = 3.0, 0.01
#: How far a level may stand from its neighbours in feet, and a storage as a share of theirs.
_LEVEL_JUMP_FT, _STORAGE_JUMP_SHARE = 30.0, 0.5


def bad_readings(series: DatedSeries) -> np.ndarray:
    """Mark the impossible values of a series that has several readings a day.

    Daily values are left for screening. So are inflows: they are worked out from changes of
    storage, and their wild hours cancel each other.
    """
    bad = np.zeros(len(series.values), dtype=bool)
    times = series.times.to_numpy()
    order = np.argsort(times, kind="stable")
    order = order[series.values.notna().to_numpy()[order]]
    if len(order) < _NEIGHBOURS or series.variable == "inflow_cfs":
        return bad
    if np.median(np.diff(times[order])) > np.timedelta64(12, "h"):
        return bad
    unit = find_unit(series.unit) if isinstance(series.unit, str) else series.unit
    factor = unit.factor if isinstance(unit, Unit) else 1.0
    values = pd.Series(series.values.to_numpy()[order] * factor)
    around = values.rolling(_NEIGHBOURS, center=True).median().bfill().ffill()
    if series.variable.endswith("_cfs"):
        highest = max(around.max(), 0.0)
        spikes = (values > _HIGHEST_MULTIPLE * highest) & (highest > 0)
        bad[order] = spikes | (values < -_NOISE_SHARE * highest)
    elif series.variable.endswith("_ft"):
        bad[order] = (values - around).abs() > _LEVEL_JUMP_FT
    else:
        bad[order] = (values - around).abs() > _STORAGE_JUMP_SHARE * around.abs()
    return bad
