"""Gaps in a daily series: finding them, bridging short ones and recovering outflow."""

import numpy as np
from numpy.typing import NDArray

from tailrace.units import AF_PER_CFS_DAY, Floats

Mask = NDArray[np.bool_]

#: With this many days of recorded outflow to compare, a water balance must prove itself on them.
_LEAST_DAYS_COMPARED = 30
#: Its mean absolute error may then be this share of the mean outflow.
_BALANCE_TOLERANCE = 0.15


def runs(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return where each run of True starts, and one past where it ends."""
    edges = np.flatnonzero(np.diff(np.concatenate(([False], mask, [False]))))
    return edges[::2], edges[1::2]


def interior_gaps(series: Floats) -> Mask:
    """Mark the NaNs that lie between a series' first value and its last."""
    gaps = np.isnan(series)
    if gaps.all():
        return ~gaps
    gaps[: gaps.argmin()] = gaps[len(gaps) - gaps[::-1].argmin() :] = False
    return gaps


def bridge_short_gaps(series: Floats, max_days: int) -> Floats:
    """Draw a straight line across each gap of up to `max_days`. A longer gap is left whole."""
    gaps = interior_gaps(series)
    starts, stops = runs(gaps)
    lengths = stops - starts
    days = np.flatnonzero(gaps)[np.repeat(lengths <= max_days, lengths)]
    bridged = series.copy()
    if len(days):
        known = np.flatnonzero(~np.isnan(series))
        bridged[days] = np.interp(days, known, series[known])
    return bridged


def outflow_by_mass_balance(inflow_cfs: Floats, storage_af: Floats, recorded_cfs: Floats) -> Floats:
    """Estimate each day's outflow as its inflow less its gain in storage.

    Storage is taken as read at the end of the day, unless the recorded outflow agrees better with
    a reading at its start.

    Parameters
    ----------
    inflow_cfs, storage_af, recorded_cfs
        Daily series, NaN where unknown. `recorded_cfs` is the outflow.

    Returns
    -------
    numpy.ndarray
        NaN where an input is missing or the balance is negative. All NaN if the balance does not
        reproduce the recorded outflow, as where water also leaves by a canal.
    """
    gain_cfs = np.diff(storage_af) / AF_PER_CFS_DAY
    candidates = [inflow_cfs - np.r_[np.nan, gain_cfs], inflow_cfs - np.r_[gain_cfs, np.nan]]
    balance_cfs = candidates[0]
    compared = ~np.isnan(recorded_cfs + candidates[0] + candidates[1])
    if compared.sum() >= _LEAST_DAYS_COMPARED:
        errors_cfs = [np.abs(each - recorded_cfs)[compared].mean() for each in candidates]
        if min(errors_cfs) > _BALANCE_TOLERANCE * recorded_cfs[compared].mean():
            return np.full(len(inflow_cfs), np.nan)
        balance_cfs = candidates[int(np.argmin(errors_cfs))]
    return np.where(balance_cfs >= 0, balance_cfs, np.nan)
