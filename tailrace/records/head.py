"""Each day's gross head, from the best that the record and the catalog offer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.errors import TailraceError
from tailrace.hydraulics.reservoirs import pool_from_storage
from tailrace.plants.plant import Plant
from tailrace.units import AF_PER_CFS_DAY, Floats

#: Where a day's head comes from, best first.
HEAD_SOURCES = (
    "recorded_head",
    "recorded_pool",
    "given_curve",
    "learned_curve",
    "estimated_curve",
    "month_mean",
    "constant",
    "rated_head",
)
TAILWATER_SOURCES = ("recorded", "rating_curve", "constant", "inferred", "none")

#: Friction at the rated flow, as a share of the rated head, for a plant that does not give it.
DEFAULT_HEAD_LOSS = 0.02
#: A usual head outside these multiples of the rated head means that pool and tailwater are on
#: different datums.
_PLAUSIBLE_HEADS = (0.3, 2.5)
#: A pond that holds less than this is a thin layer on a fixed head, whatever its storage does.
_LEAST_DAYS_STORED = 10


@dataclass(frozen=True)
class Head:
    """Gross head on each day, and how it was found.

    Attributes
    ----------
    pool_ft
        NaN where the pool is not known.
    swing_ft
        Where the head is a constant and storage is recorded: what the day's storage would add to
        it, were the head all the reservoir's depth. Otherwise 0.
    source
        Each day's index into `HEAD_SOURCES`.
    """

    gross_ft: Floats
    pool_ft: Floats
    swing_ft: Floats
    source: NDArray[np.int8]
    tailwater_source: str


def daily_head(
    plant: Plant, flows: pd.DataFrame, release_cfs: Floats, month: NDArray[np.int64]
) -> Head:
    """Find the gross head on every row of `flows`.

    A day takes the first of: its recorded head; its pool, recorded or from storage, less its
    tailwater; the mean of its calendar month on the days that have one of those; the plant's
    constant gross head; its rated head.

    Parameters
    ----------
    release_cfs, month
        Each row's release, which sets the tailwater, and calendar month, counted from 0.
    """
    pool_ft, source = _pool(plant, flows)
    tailwater_ft, tailwater_source = _tailwater(plant, flows, pool_ft, release_cfs)
    recorded_ft = series(flows, "gross_head_ft")
    direct = ~np.isnan(recorded_ft)
    gross_ft = np.where(direct, recorded_ft, pool_ft - tailwater_ft)
    source[direct] = HEAD_SOURCES.index("recorded_head")

    missing, swing_ft = np.isnan(gross_ft), np.zeros(len(flows))
    if missing.all():
        constant_ft = plant.gross_head_ft or plant.rated_head_ft
        if constant_ft is None:
            raise TailraceError(f"{plant.id}: the record gives no head; set rated_head_ft")
        gross_ft[:] = constant_ft
        swing_ft = constant_ft * _depth_change(series(flows, "storage_af"), release_cfs)
        source[:] = HEAD_SOURCES.index("constant" if plant.gross_head_ft else "rated_head")
        tailwater_source = "none"
    elif missing.any():
        days = np.bincount(month[~missing], minlength=12)
        totals = np.bincount(month[~missing], gross_ft[~missing], minlength=12)
        means = np.where(days > 0, totals / np.maximum(days, 1), totals.sum() / days.sum())
        gross_ft[missing] = means[month[missing]]
        source[missing] = HEAD_SOURCES.index("month_mean")
    return Head(np.maximum(gross_ft, 0.0), pool_ft, swing_ft, source, tailwater_source)


def series(flows: pd.DataFrame, name: str) -> Floats:
    """Return a column as floats; one that the frame lacks is all NaN."""
    if name not in flows:
        return np.full(len(flows), np.nan)
    column = flows[name]
    if column.dtype == np.float64:
        return np.asarray(column.to_numpy())
    return np.asarray(column.to_numpy(float, na_value=np.nan))


def _depth_change(storage_af: Floats, release_cfs: Floats) -> Floats:
    """Return each day's depth over the usual, less 1, where volume goes with the cube of depth."""
    known = ~np.isnan(storage_af + release_cfs)
    usual_af = np.median(storage_af[known]) if known.any() else 0.0
    if not usual_af or usual_af < _LEAST_DAYS_STORED * AF_PER_CFS_DAY * release_cfs[known].mean():
        return np.zeros(len(storage_af))
    return np.where(known, np.cbrt(np.maximum(storage_af, 0.0) / usual_af) - 1, 0.0)


def _pool(plant: Plant, flows: pd.DataFrame) -> tuple[Floats, NDArray[np.int8]]:
    pool_ft, storage_af = series(flows, "pool_elevation_ft"), series(flows, "storage_af")
    source = np.full(len(flows), HEAD_SOURCES.index("recorded_pool"), dtype=np.int8)
    wanted = np.isnan(pool_ft) & ~np.isnan(storage_af)
    if wanted.any() and (found := pool_from_storage(storage_af, pool_ft, plant.reservoir)):
        pool_ft = np.where(wanted, found[0], pool_ft)
        source[wanted] = HEAD_SOURCES.index(found[1])
    return pool_ft, source


def _tailwater(
    plant: Plant, flows: pd.DataFrame, pool_ft: Floats, release_cfs: Floats
) -> tuple[Floats | float, str]:
    has_pool = ~np.isnan(pool_ft)
    if not has_pool.any():
        return np.nan, "none"
    recorded_ft = series(flows, "tailwater_ft")
    if not np.isnan(recorded_ft).all():
        return np.where(np.isnan(recorded_ft), np.nanmedian(recorded_ft), recorded_ft), "recorded"

    usual_pool_ft = float(np.median(pool_ft[has_pool]))

    def plausible(tailwater_ft: float) -> bool:
        if plant.rated_head_ft is None:
            return True
        low, high = _PLAUSIBLE_HEADS
        return low <= (usual_pool_ft - tailwater_ft) / plant.rated_head_ft <= high

    if plant.tailwater_curve and plausible(plant.tailwater_curve[0][1]):
        curve_cfs, curve_ft = np.array(plant.tailwater_curve).T
        return np.interp(np.fmax(release_cfs, 0.0), curve_cfs, curve_ft), "rating_curve"
    if plant.tailwater_ft is not None and plausible(plant.tailwater_ft):
        return plant.tailwater_ft, "constant"
    # The pool still tells how the head varies, so it is laid about the usual head.
    if plant.gross_head_ft:
        return usual_pool_ft - plant.gross_head_ft, "inferred"
    if plant.rated_head_ft:
        return usual_pool_ft - plant.rated_head_ft * (1 + DEFAULT_HEAD_LOSS), "inferred"
    return np.nan, "none"
