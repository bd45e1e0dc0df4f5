"""What each hydrology makes of a plant and its record."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, as_calibrated, days_of
from tailrace.records.usability import LEAST_DAYS_PER_MONTH
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.energy import powerhouse_of
from tailrace.units import DAYS_IN_MONTH, Floats

#: A fixed window with fewer years of flow than this gives way to the whole record.
LEAST_YEARS_IN_WINDOW = 5


def hydrology_cases(
    plant: Plant,
    fitted: Plant,
    flows: pd.DataFrame,
    hydrologies: Sequence[Hydrology],
    records: dict[tuple[float, int], Days] | None = None,
) -> Iterator[tuple[Hydrology, Plant, Powerhouse, Days]]:
    """Yield each hydrology with the plant that it models, that plant's powerhouse, and its days.

    The powerhouse is settled on the whole record, so that it does not change with the window.

    Parameters
    ----------
    records
        `plant`'s days on `flows` by scale and shift, for the caller to share between calls.
    """
    records = {} if records is None else records
    for hydrology in hydrologies:
        scale, shift = change = hydrology.flow_scale, hydrology.flow_shift_days
        if change not in records:
            records[change] = days_of(plant, flows, flow_scale=scale, shift_days=shift)
        modelled = fitted if hydrology.calibrated else plant
        record = records[change]
        if modelled is not plant:
            record = as_calibrated(record, plant, fitted)
        house = powerhouse_of(modelled, record, by_cause=hydrology.calibrated)
        yield hydrology, modelled, house, days_in(record, hydrology)


def mean_months(totals: Floats, days: Days) -> Floats:
    """Turn totals by calendar month into those of a mean year, so that gaps bias none.

    Parameters
    ----------
    totals
        Sums over `days` by calendar month, with shape (month, series).
    days
        The days that were summed.

    Returns
    -------
    numpy.ndarray
        Each month's daily mean times its length, with shape (month, series).
    """
    seen = np.flatnonzero(days.per_month)
    daily = totals[seen] / days.per_month[seen, None]
    if len(seen) < 12:
        # Shifting a short, broken record can empty a month. Its neighbours then stand in.
        daily = np.transpose([np.interp(range(12), seen, one, period=12) for one in daily.T])
    return np.asarray(daily * DAYS_IN_MONTH[:, None])


def monthly(daily: Floats, days: Days) -> Floats:
    """Total daily values by the months of a mean year.

    Parameters
    ----------
    daily
        A value for each of `days`, with shape (day,).

    Returns
    -------
    numpy.ndarray
        Totals in that unit times days, with shape (month,).
    """
    return mean_months(np.bincount(days.month, daily, 12).astype(float)[:, None], days)[:, 0]


def days_in(days: Days, hydrology: Hydrology) -> Days:
    """Choose the hydrology's days; all of them, if its own are too few or miss a month."""
    if hydrology.years:
        inside = (days.year >= hydrology.years[0]) & (days.year <= hydrology.years[1])
        # A window that is itself short can only be asked to be mostly there.
        asked = 0.9 * (hydrology.years[1] - hydrology.years[0] + 1)
        if inside.sum() < 365 * min(LEAST_YEARS_IN_WINDOW, asked):
            return days
    else:
        start = pd.Timestamp(days.date[-1]) - pd.DateOffset(years=hydrology.latest_years)
        inside = days.date > np.datetime64(start.date())
    window = days[inside]
    return window if window.per_month.min() >= LEAST_DAYS_PER_MONTH else days
