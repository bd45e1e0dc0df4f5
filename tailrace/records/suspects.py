"""Finding the values in a flow or level record that cannot be right.

Size alone does not tell an error from a flood, so every test but the physical limits also looks at
shape: an error appears in one step and vanishes in one, and a flood recedes.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from tailrace.records.gaps import Mask, runs
from tailrace.units import Floats

#: Above the largest flood of any dammed river.
_MAX_FLOW_CFS = 5e6
#: Lowest and highest possible value. Inflow is computed net of evaporation, so it may be negative.
PHYSICAL_LIMITS: dict[str, tuple[float, float]] = {
    "total_outflow_cfs": (0, _MAX_FLOW_CFS),
    "turbine_flow_cfs": (0, _MAX_FLOW_CFS),
    "inflow_cfs": (-_MAX_FLOW_CFS, _MAX_FLOW_CFS),
    "pool_elevation_ft": (-1_500, 18_000),
    "tailwater_ft": (-1_500, 18_000),
    "gross_head_ft": (0, 7_000),
    "storage_af": (0, 3e9),
    "spill_cfs": (0, _MAX_FLOW_CFS),
}

_LONGEST_FLOW_SPIKE = 3
#: A day's flow is a spike at this multiple of both neighbours and of the record's high flow.
_LONE_SPIKE_RATIOS = (2.0, 1.5)
#: Two or three such days could be a gated release, and a peak that recedes could be a flash flood.
_RUN_SPIKE_RATIO = 10.0
_RECEDING_SPIKE_RATIO = 50.0
#: A flow recedes if the day after a peak carries this much more than the third day after.
_RECESSION_RATIO = 1.25

_MEDIAN_WINDOW = 15
#: A level must leave its running median by this share of its usual range to be a spike, and by
#: this multiple of its 95th-percentile daily change.
_SPIKE_SHARE_OF_RANGE = 0.1
_SPIKE_DAILY_CHANGES = 6.0
#: A level is out of range at this multiple of its usual range from the median.
_OUT_OF_RANGE_RANGES = 4.0
#: A departure is abrupt if one step covers this share of it.
_ABRUPT_SHARE = 0.4
#: That step must also be this many times the one beside it, as a flood builds and fades, unless it
#: is this many times the limit on departures.
_JUMP_OVER_CALM = 4.0
_GROSS_JUMP = 4.0


def flow_spikes(flow_cfs: Floats, *, monthly: bool = False) -> Mask:
    """Mark runs of up to three values far above their neighbours and the rest of the record.

    The record's high flow is the greatest that it holds for four values running, or its 99th
    percentile if that is more. A wrong value below it cannot be told from a real release.

    Parameters
    ----------
    flow_cfs
        Successive observations, with no NaN.
    monthly
        Whether they are monthly means, in which a whole flood is one value with no recession.
    """
    spikes = np.zeros(len(flow_cfs), dtype=bool)
    if len(flow_cfs) <= 2 * _LONGEST_FLOW_SPIKE:
        return spikes
    held_cfs = sliding_window_view(flow_cfs, len(flow_cfs) - _LONGEST_FLOW_SPIKE).min(axis=0).max()
    high_cfs = max(held_cfs, np.quantile(flow_cfs, 0.99, method="lower"))
    if high_cfs <= 0:
        return spikes
    over_neighbours, over_high = _LONE_SPIKE_RATIOS
    for start, stop in zip(*runs(flow_cfs > over_high * high_cfs), strict=True):
        neighbour_cfs = np.r_[flow_cfs[max(start - 1, 0) : start], flow_cfs[stop : stop + 1]].max()
        run_cfs = flow_cfs[start:stop]
        crest_end = start + np.flatnonzero(run_cfs * _RECESSION_RATIO > run_cfs.max())[-1] + 1
        after = flow_cfs[crest_end : crest_end + 3]
        may_recede = len(after) < 3 or after[0] > _RECESSION_RATIO * after[-1]
        if monthly or may_recede:
            limit_cfs = _RECEDING_SPIKE_RATIO * high_cfs
        elif stop - start > 1:
            limit_cfs = _RUN_SPIKE_RATIO * high_cfs
        else:
            limit_cfs = over_neighbours * neighbour_cfs
        spikes[start:stop] = run_cfs > limit_cfs
    return spikes


def levels_out_of_range(level: Floats, least_departure: float) -> Mask:
    """Mark runs of any length that jump far outside a level's usual range, and jump back.

    These are changes of datum or unit, and zeros that stand for no reading.

    Parameters
    ----------
    level
        Successive observations of an elevation, head or storage, with no NaN.
    least_departure
        Departures smaller than this, in the unit of `level`, are never marked.
    """
    if len(level) < 3:
        return np.zeros(len(level), dtype=bool)
    departure = level - np.median(level)
    limit = max(_OUT_OF_RANGE_RANGES * _usual_range(level), least_departure)
    return _abrupt_runs(level, departure, limit, np.zeros(len(level) - 1))


def level_spikes(level: Floats, day: NDArray[np.int64], least_departure: float) -> Mask:
    """Mark runs of up to seven values that jump away from a level's running median, and back.

    This is a Hampel filter with the scale taken from the whole record, as a reservoir's level is
    too smooth for a local one.

    Parameters
    ----------
    level, least_departure
        As for `levels_out_of_range`.
    day
        The day number of each observation. A level may move further across a gap.
    """
    if len(level) < _MEDIAN_WINDOW:
        return np.zeros(len(level), dtype=bool)
    half = _MEDIAN_WINDOW // 2
    windows = sliding_window_view(np.pad(level, half, mode="reflect"), _MEDIAN_WINDOW)
    days_apart = np.diff(day)
    daily_change = np.quantile(np.abs(np.diff(level)) / days_apart, 0.95)
    limit = max(
        _SPIKE_SHARE_OF_RANGE * _usual_range(level),
        _SPIKE_DAILY_CHANGES * daily_change,
        least_departure,
    )
    # A value is no further from its window's median than all the steps within the window take it.
    steps = np.pad(np.abs(np.diff(level)), half, mode="symmetric")
    near = np.convolve(steps, np.ones(2 * half), mode="valid") > limit
    departure = np.zeros(len(level))
    departure[near] = level[near] - np.sort(windows[near], axis=1)[:, half]
    return _abrupt_runs(level, departure, limit, np.maximum(limit, daily_change * days_apart))


def _usual_range(level: Floats) -> float:
    low, high = np.quantile(level, [0.1, 0.9])
    return float(high - low)


def _abrupt_runs(level: Floats, departure: Floats, limit: float, least_step: Floats) -> Mask:
    """Mark each run of departures beyond `limit` that both begins and ends with a jump."""
    marked = np.zeros(len(level), dtype=bool)
    if not (np.abs(departure) > limit).any():
        return marked
    # Step i leads into value i. A record's two ends count as jumps from calm.
    step = np.r_[np.inf, np.abs(np.diff(level)), np.inf]
    least_step = np.r_[0.0, least_step, 0.0]
    movement = np.r_[0.0, step[1:-1], 0.0, 0.0]

    def is_jump(edge: int, outward: int, size: float) -> bool:
        from_calm = step[edge] > min(_JUMP_OVER_CALM * movement[outward], _GROSS_JUMP * limit)
        return bool(from_calm and step[edge] > max(_ABRUPT_SHARE * size, least_step[edge]))

    for signed in (departure, -departure):
        for start, stop in zip(*runs(signed > limit), strict=True):
            size = float(np.median(signed[start:stop]))
            marked[start:stop] = is_jump(start, start - 1, size) and is_jump(stop, stop + 1, size)
    return marked
