"""Generation blocks: the hours of a week by their value (USACE, Millers Ferry Appendix F, 4.1).

Arrays have a last axis of `BLOCKS`. A weekday's hours are contract, peak and off-peak, in falling
order of value; all the hours of a weekend day are one block.
"""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailrace.units import DAYS_IN_MONTH, HOURS_PER_DAY, Floats

BLOCKS = ("contract", "peak", "off_peak", "weekend")
ON_PEAK = np.array([True, True, False, False])
_WEEKDAY_OF_1970_01_01 = 3


def month_index(dates: ArrayLike) -> NDArray[np.int64]:
    """Return each date's calendar month, January being 0."""
    return np.asarray(dates, dtype="datetime64[M]").astype(np.int64) % 12


def block_hours(
    dates: ArrayLike,
    contract_hours: ArrayLike,
    peak_hours: ArrayLike,
    weekend_days: Collection[int],
) -> Floats:
    """Return the hours that each day has in each block.

    Parameters
    ----------
    contract_hours, peak_hours
        Hours of a weekday, for each of the twelve months. The rest of it is off-peak.
    weekend_days
        Days of the week, Monday being 0.
    """
    days = np.asarray(dates, dtype="datetime64[D]")
    month = month_index(days)
    contract, peak = np.asarray(contract_hours)[month], np.asarray(peak_hours)[month]
    weekday = np.stack([contract, peak, HOURS_PER_DAY - contract - peak, 0 * peak], axis=-1)
    is_weekend = np.isin((days.astype(np.int64) + _WEEKDAY_OF_1970_01_01) % 7, list(weekend_days))
    return np.where(is_weekend[:, None], [0, 0, 0, HOURS_PER_DAY], weekday)


def allocate_to_blocks(energy_mwh: ArrayLike, capability_mw: ArrayLike, hours: Floats) -> Floats:
    """Place each day's energy in its most valuable hours, running at full capability.

    Energy is conserved: a day's last block with any hours takes whatever the others cannot hold.
    """
    hours_by_end = hours.cumsum(axis=-1)
    room_mwh = np.where(
        np.isclose(hours_by_end, hours_by_end[..., -1:]),
        np.inf,
        hours_by_end * np.asarray(capability_mw)[..., None],
    )
    placed_mwh = np.minimum(np.asarray(energy_mwh)[..., None], room_mwh)
    return np.asarray(np.diff(placed_mwh, axis=-1, prepend=0.0))


def mean_month_totals(dates: ArrayLike, daily: Floats) -> Floats:
    """Return twelve rows: each month's mean day times its length. NaN for a month with no day."""
    month = month_index(dates)
    days = np.bincount(month, minlength=12)[:, None]
    with np.errstate(invalid="ignore"):
        return np.asarray(_month_sums(month, daily) / days * DAYS_IN_MONTH[:, None])


def block_means(dates: ArrayLike, hourly: Floats, hours: Floats) -> Floats:
    """Return the mean of hourly prices, or price ratios, in each month and block.

    Each day's prices are sorted from high to low and fill its blocks in order, since a plant
    chooses its best hours, wherever in the day they fall.

    Parameters
    ----------
    hourly
        A row of 24 for each of `dates`.
    hours
        From `block_hours`. A block may take part of an hour.

    Returns
    -------
    Floats
        Twelve rows; NaN where a month has no hour in a block.
    """
    falling = -np.sort(-hourly, axis=-1)
    taken_by_end = np.clip(hours.cumsum(axis=-1)[..., None] - np.arange(HOURS_PER_DAY), 0, 1)
    totals = np.diff(np.einsum("dbh,dh->db", taken_by_end, falling), axis=-1, prepend=0.0)
    month = month_index(dates)
    month_hours = _month_sums(month, hours)
    return np.asarray(_month_sums(month, totals) / np.where(month_hours > 0, month_hours, np.nan))


def _month_sums(month: NDArray[np.int64], daily: Floats) -> Floats:
    return np.stack([np.bincount(month, column, minlength=12) for column in daily.T], axis=-1)
