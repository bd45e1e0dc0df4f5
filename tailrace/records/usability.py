"""Whether a plant's record is enough to simulate it."""

import calendar

import numpy as np
import pandas as pd

from tailrace.hydraulics.reservoirs import pool_from_storage
from tailrace.plants.plant import Plant
from tailrace.records.days import dates_of, month_number
from tailrace.records.gaps import Mask
from tailrace.records.head import series

#: A usable record has this many days of flow in every calendar month, over all its years.
LEAST_DAYS_PER_MONTH = 20
NO_HEAD = "the record gives no head, and the plant has no rated_head_ft or gross_head_ft"


def known(flows: pd.DataFrame, *variables: str) -> Mask:
    """Mark the days on which any of `variables` has a value."""
    return np.asarray(~np.all([np.isnan(series(flows, name)) for name in variables], axis=0))


def days_with_flow(flows: pd.DataFrame) -> Mask:
    return known(flows, "total_outflow_cfs", "turbine_flow_cfs")


def _gives_head(plant: Plant, flows: pd.DataFrame) -> bool:
    """Whether some day's head follows from the record: directly, or from pool and tailwater."""
    if known(flows, "gross_head_ft").any():
        return True
    pool_ft, storage_af = series(flows, "pool_elevation_ft"), series(flows, "storage_af")
    from_storage = pool_from_storage(storage_af, pool_ft, plant.reservoir) is not None
    pool = known(flows, "pool_elevation_ft", *(["storage_af"] if from_storage else []))
    given_tailwater = plant.tailwater_curve is not None or plant.tailwater_ft is not None
    return bool(pool.any() and (given_tailwater or known(flows, "tailwater_ft").any()))


def why_unusable(plant: Plant, flows: pd.DataFrame) -> str | None:
    """Say why a plant cannot be simulated from its rows of ``daily_flows``, or None if it can."""
    if not len(flows):
        return "no flow record"
    has_flow = days_with_flow(flows)
    if not has_flow.any():
        return "the record has no outflow or turbine flow"
    month = month_number(dates_of(flows)[has_flow]) % 12
    lacking = np.flatnonzero(np.bincount(month, minlength=12) < LEAST_DAYS_PER_MONTH)
    if len(lacking):
        names = ", ".join(calendar.month_abbr[index + 1] for index in lacking.tolist())
        return f"the record has under {LEAST_DAYS_PER_MONTH} days of flow in {names}"
    if not (plant.rated_head_ft or plant.gross_head_ft or _gives_head(plant, flows)):
        return NO_HEAD
    return None


def is_usable(plant: Plant, flows: pd.DataFrame) -> bool:
    """Whether the plant is simulated. If not, it is rated 4 and its published energy stands in."""
    return why_unusable(plant, flows) is None
