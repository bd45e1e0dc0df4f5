"""Pool elevation from storage: by a curve that is given, learned or estimated."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import model_validator

from tailrace.config import Curve, Model, Positive
from tailrace.units import Floats

#: Days with both storage and elevation that it takes to learn a curve.
LEAST_DAYS_TO_LEARN = 180
_LEARNED_POINTS = 40


class Reservoir(Model):
    """What turns a record of storage into one of pool elevation."""

    #: Points of (storage in acre-ft, elevation in ft). Without them the curve is learned from the
    #: record, or else estimated from the levels below.
    curve: Curve | None = None
    full_pool_ft: float | None = None
    #: The record's storage at `full_pool_ft`.
    full_storage_af: Positive | None = None
    streambed_ft: float | None = None
    #: The level at which the record's storage is zero, where it counts active storage only.
    empty_pool_ft: float | None = None

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        given = (self.streambed_ft, self.empty_pool_ft, self.full_pool_ft)
        if any(a >= b for a, b in pairwise(level for level in given if level is not None)):
            raise ValueError("streambed_ft, empty_pool_ft and full_pool_ft must rise in that order")
        return self


def pool_from_curve(storage_af: Floats, curve_af: Floats, curve_ft: Floats) -> Floats:
    """Read a storage-elevation curve; beyond its ends, level goes with the cube root of storage.

    Parameters
    ----------
    storage_af
        Storage, with shape (day,).
    curve_af, curve_ft
        Points of storage and elevation, rising, with shape (point,).

    Returns
    -------
    numpy.ndarray
        Pool elevation in ft, with shape (day,).
    """
    pool_ft = np.interp(storage_af, curve_af, curve_ft)
    roots = np.cbrt(curve_af)
    slope = (curve_ft[-1] - curve_ft[0]) / (roots[-1] - roots[0])
    beyond = (storage_af < curve_af[0]) | (storage_af > curve_af[-1])
    outside = np.cbrt(storage_af[beyond])
    pool_ft[beyond] += slope * (outside - np.clip(outside, roots[0], roots[-1]))
    return np.asarray(pool_ft)


def learn_curve(storage_af: Floats, pool_ft: Floats) -> tuple[Floats, Floats] | None:
    """Return points of (storage, elevation) from the days that have both, if there are enough.

    Each point is the median of a band of storage, so a few bad readings do not bend the curve.

    Parameters
    ----------
    storage_af, pool_ft
        The record, with shape (day,); NaN where it is missing.

    Returns
    -------
    tuple or None
        Storage in acre-ft and elevation in ft, each with shape (point,).
    """
    both = ~np.isnan(storage_af + pool_ft)
    if both.sum() < LEAST_DAYS_TO_LEARN:
        return None
    order = np.argsort(storage_af[both], kind="stable")
    # The remainder is dropped from the middle, where it costs nothing.
    spare, middle = len(order) % _LEARNED_POINTS, len(order) // 2
    bands = np.delete(order, slice(middle, middle + spare)).reshape(_LEARNED_POINTS, -1)
    curve_af, first = np.unique(np.median(storage_af[both][bands], axis=1), return_index=True)
    curve_ft = np.maximum.accumulate(np.median(pool_ft[both][bands], axis=1)[first])
    return (curve_af, curve_ft) if len(curve_af) > 1 else None


def pool_from_levels(storage_af: Floats, reservoir: Reservoir) -> Floats | None:
    """Estimate the pool of a V-shaped valley, whose volume grows with the cube of depth.

    ``z = z_bed + D (d + (1 - d) S / S_full)^(1/3)``, where D is the depth at full pool and d the
    share of its volume that lies below the zero of the record. None if a level is not known.

    Parameters
    ----------
    storage_af
        Storage, with shape (day,).
    reservoir
        Its streambed, full pool and full storage.

    Returns
    -------
    numpy.ndarray or None
        Pool elevation in ft, with shape (day,).
    """
    bed_ft, full_ft = reservoir.streambed_ft, reservoir.full_pool_ft
    if bed_ft is None or full_ft is None or reservoir.full_storage_af is None:
        return None
    empty_ft = bed_ft if reservoir.empty_pool_ft is None else reservoir.empty_pool_ft
    uncounted = ((empty_ft - bed_ft) / (full_ft - bed_ft)) ** 3
    volume = uncounted + (1 - uncounted) * storage_af / reservoir.full_storage_af
    return np.asarray(bed_ft + (full_ft - bed_ft) * np.cbrt(np.maximum(volume, 0.0)))


def pool_from_storage(
    storage_af: Floats, recorded_pool_ft: Floats, reservoir: Reservoir
) -> tuple[Floats, str] | None:
    """Return the pool by the best means at hand, and the name of the means; None without any.

    Parameters
    ----------
    storage_af, recorded_pool_ft
        The record, with shape (day,); NaN where it is missing.
    reservoir
        What the plant's file says of it.

    Returns
    -------
    tuple or None
        Pool elevation in ft, with shape (day,). Then ``given_curve``, ``learned_curve`` or
        ``estimated_curve``.
    """
    if reservoir.curve:
        return pool_from_curve(storage_af, *np.array(reservoir.curve).T), "given_curve"
    if learned := learn_curve(storage_af, recorded_pool_ft):
        return pool_from_curve(storage_af, *learned), "learned_curve"
    estimated = pool_from_levels(storage_af, reservoir)
    return None if estimated is None else (estimated, "estimated_curve")
