"""A physical unit at one head: the flows it may run at, and the power that each gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats

#: Flows that differ by less than this share are the same flow, but for rounding.
FLOW_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class UnitCurve:
    """Power against flow, straight between points. Build one with `unit_curve`.

    Attributes
    ----------
    bands_cfs
        The ranges of flow in which the unit may run, in rising order. It may also be off.
    """

    flow_cfs: Floats
    power_kw: Floats
    bands_cfs: tuple[tuple[float, float], ...]

    @cached_property
    def max_flow_cfs(self) -> float:
        return self.bands_cfs[-1][1] if self.bands_cfs else 0.0

    @cached_property
    def best_flow_cfs(self) -> float:
        """The allowed flow that gives the most power for its water."""
        corners_cfs = np.array([q for segment in self.segments_cfs for q in segment if q > 0])
        if not len(corners_cfs):
            return 0.0
        return float(corners_cfs[np.argmax(self.power_at(corners_cfs) / corners_cfs)])

    def power_at(self, flow_cfs: ArrayLike) -> Floats:
        """Return the power at allowed flows."""
        power_kw = np.interp(np.asarray(flow_cfs, dtype=float), self.flow_cfs, self.power_kw)
        return np.where(np.asarray(flow_cfs) > 0, power_kw, 0.0)

    def allowed_flow(self, offered_cfs: ArrayLike) -> Floats:
        """Return the most that the unit can take of each flow it is offered."""
        offered = np.asarray(offered_cfs, dtype=float)
        taken = np.zeros_like(offered)
        for low, high in self.bands_cfs:
            reaches = offered >= low * (1 - FLOW_TOLERANCE)
            np.minimum(np.maximum(offered, low), high, out=taken, where=reaches)
        return taken

    def band_at(self, flow_cfs: float) -> tuple[float, float]:
        """Return the band that holds an allowed flow; that of a stopped unit is (0, 0)."""
        return next(((lo, hi) for lo, hi in self.bands_cfs if lo <= flow_cfs <= hi), (0.0, 0.0))

    @cached_property
    def segments_cfs(self) -> list[tuple[float, float]]:
        """The bands, cut into the ranges over which power is a straight line."""
        return [
            segment
            for low, high in self.bands_cfs
            for segment in pairwise(
                [low, *(q for q in self.flow_cfs.tolist() if low < q < high), high]
            )
        ]


def unit_curve(
    flow_cfs: ArrayLike,
    power_kw: ArrayLike,
    *,
    min_kw: float = 0.0,
    max_kw: float = np.inf,
    rough_zones_kw: Iterable[tuple[float, float]] = (),
) -> UnitCurve:
    """Describe a unit by points of its curve, its limits and the outputs it must not hold.

    Parameters
    ----------
    flow_cfs, power_kw
        Points from the least flow it can run at to the most, in rising order of flow. Points past
        the greatest power are ignored, as that water is better spilled.
    rough_zones_kw
        Ranges of output in which it vibrates. It may run at their edges.
    """
    flow, power = np.asarray(flow_cfs, dtype=float), np.asarray(power_kw, dtype=float)
    if flow.ndim != 1 or flow.shape != power.shape or not len(flow):
        raise ValueError("a unit's curve needs one power for each of one or more flows")
    end = int(np.argmax(power)) + 1
    flow, power = flow[:end], power[:end]
    rises = (np.diff(flow) > 0).all() and (np.diff(power) > 0).all()
    if not (rises and flow[0] >= 0 and power[0] >= 0 and np.isfinite(flow + power).all()):
        raise ValueError("a unit's flows and powers must be finite, not negative, and rising")

    bands_kw = [(max(min_kw, power[0]), min(max_kw, power[-1]))]
    for start, stop in rough_zones_kw:
        if not start < stop:
            raise ValueError(f"a rough zone runs from low to high, not from {start} to {stop}")
        bands_kw = [
            part
            for low, high in bands_kw
            for part in ((low, min(high, start)), (max(low, stop), high))
            if part[0] <= part[1]
        ]
    bands_cfs = tuple(
        (float(np.interp(low, power, flow)), float(np.interp(high, power, flow)))
        for low, high in bands_kw
        if low <= high
    )
    return UnitCurve(flow, power, bands_cfs)
