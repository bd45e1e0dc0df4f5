"""Readings through the day: their local times, and their means weighted by length of time."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

#: The clock that each value of the setting ``time_zone`` stands for.
ZONES = {
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
    "alaska": "America/Anchorage",
    "arizona": "America/Phoenix",
    "hawaii": "Pacific/Honolulu",
    "utc": "UTC",
}
#: No reading stands for more than a day, which has 25 hours when the clocks go back.
_LONGEST_SECONDS = 25 * 3600

Seconds = NDArray[np.int64]


def on_local_clock(instants: pd.Series, zone: str) -> pd.Series:
    """Return moments of UTC as the clock of `zone` shows them."""
    return instants.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)


def weighted_means(
    readings: pd.Series, period_seconds: int, *, ends: bool = False, amounts: bool = False
) -> pd.DataFrame:
    """Average readings by hour or day, each weighted by the time for which it stands.

    A reading stands until the next. In a record with a regular step, a lone longer gap is missing
    data, and a reading belongs wholly to the period of its stamp. In a log of changes, a reading
    carries on into the next period.

    Parameters
    ----------
    readings
        Indexed by distinct, rising times, of which there are at least two. NaN is no value.
    ends
        Each is stamped in the last second of its interval, and so stands since the one before.
    amounts
        Each is a total over its interval, such as a volume. The mean is then an amount a second.

    Returns
    -------
    Indexed by the start of each period: its ``mean``, and the ``seconds`` that have a value.
    """
    starts, values = readings.index.to_numpy("M8[s]").astype(np.int64), readings.to_numpy(float)
    if ends:
        # With time run backwards, each stamp is the start of its interval.
        starts, values = -1 - starts[::-1], values[::-1]
    lengths, regular = _lengths(starts)
    values = values / lengths if amounts else values
    if not regular:
        stops = starts + lengths
        edges = np.arange(starts[0] // period_seconds + 1, starts[-1] // period_seconds + 1)
        cuts = np.union1d(starts, edges * period_seconds)
        source = np.searchsorted(starts, cuts, side="right") - 1
        following = np.append(cuts[1:], (cuts[-1] // period_seconds + 1) * period_seconds)
        lengths = np.minimum(following, stops[source]) - cuts
        starts, values, lengths = (each[lengths > 0] for each in (cuts, values[source], lengths))
    periods = -1 - starts // period_seconds if ends else starts // period_seconds
    periods, at = np.unique(periods, return_inverse=True)
    weights = np.where(np.isnan(values), 0, lengths)
    seconds = np.bincount(at, weights)
    means = np.bincount(at, np.nan_to_num(values) * weights) / np.where(seconds, seconds, np.nan)
    index = pd.DatetimeIndex((periods * period_seconds).astype("M8[s]"))
    return pd.DataFrame({"mean": means, "seconds": seconds}, index=index)


def _lengths(starts: Seconds) -> tuple[Seconds, bool]:
    """Return the seconds for which each reading stands, and whether the steps are regular."""
    gaps = np.diff(starts)
    # A logger's clock may wander by some seconds.
    alike = np.abs(np.diff(gaps)) <= 0.05 * gaps[1:]
    repeated = np.append(alike, False) | np.append(False, alike)
    regular = len(gaps) == 1 or bool(repeated.mean() >= 0.5)
    possible = gaps <= _LONGEST_SECONDS
    steps = np.sort(gaps[possible & repeated] if regular else gaps[possible])
    # The step that fills most of the time, however many short ones a flood has added.
    usual = steps[np.searchsorted(steps.cumsum(), steps.sum() / 2)] if len(steps) else gaps.min()
    whole = possible & (repeated | (not regular))
    lengths = np.where(whole, gaps, np.minimum(gaps, usual))
    return np.append(lengths, lengths[-1] if regular else _LONGEST_SECONDS), regular
