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
        yield hydrology, modelled, house, _window(record, hydrology)


def _window(days: Days, hydrology: Hydrology) -> Days:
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
    whole = np.bincount(days.month[inside], minlength=12).min() >= LEAST_DAYS_PER_MONTH
    return days[inside] if whole else days
