"""Water and power in a tree of reservoirs (Mann 1973, chapter II).

Arrays have a row for each time step and a column for each project. A project comes before the one
that it releases into. Storage has one more row than flow: the start, then the end of each step.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tailrace.units import AF_PER_CFS_DAY, Floats

Flags = NDArray[np.bool_]
#: Points of (usable storage in acre-feet, head as a share of the head at full pool).
HeadCurve = tuple[Floats, Floats]
_MOST_SETTLING_YEARS = 200


@dataclass(frozen=True, eq=False)
class River:
    """The projects of a cascade and the water that reaches them.

    Attributes
    ----------
    downstream
        Index of the project that each releases into; None at an outlet.
    local_inflow_cfs
        What enters between a project and those above it. Never negative.
    storage_af, kw_per_cfs, turbine_limit_cfs
        Storage that can be drafted, output at full pool, and the flow above which water spills.
    head_curves
        None for a project whose head is held at full pool.
    """

    downstream: tuple[int | None, ...]
    days: Floats
    local_inflow_cfs: Floats
    minimum_release_cfs: Floats
    storage_af: Floats
    kw_per_cfs: Floats
    turbine_limit_cfs: Floats
    head_curves: tuple[HeadCurve | None, ...]
    af_per_cfs_day: float = AF_PER_CFS_DAY

    @cached_property
    def reaches(self) -> Flags:
        """``reaches[i, j]`` is whether water released by i passes j, as it does if j is i."""
        reaches = np.eye(len(self.downstream), dtype=bool)
        for project, below in reversed(list(enumerate(self.downstream))):
            if below is not None:
                reaches[project] |= reaches[below]
        return reaches

    @property
    def natural_flow_cfs(self) -> Floats:
        return self.local_inflow_cfs @ self.reaches

    @property
    def system_kw_per_cfs(self) -> Floats:
        """Output of one cfs at a project and at every project below it, at full pool."""
        return self.reaches @ self.kw_per_cfs

    @property
    def af_per_cfs(self) -> Floats:
        """Volume of one cfs in each step, as a column."""
        return self.days[:, None] * self.af_per_cfs_day

    def without(self, absent: Flags) -> "River":
        """Return the river with open water in place of some projects."""
        return replace(
            self,
            minimum_release_cfs=np.where(absent, 0.0, self.minimum_release_cfs),
            storage_af=np.where(absent, 0.0, self.storage_af),
            kw_per_cfs=np.where(absent, 0.0, self.kw_per_cfs),
            turbine_limit_cfs=np.where(absent, np.inf, self.turbine_limit_cfs),
        )

    def mean(self, values: Floats) -> Floats:
        """Average over time, each step by its length."""
        return np.asarray(self.days @ values / self.days.sum())


@dataclass(frozen=True, eq=False)
class Routing:
    """What a course of storage does at each project. A negative draft is refill."""

    storage_af: Floats
    draft_cfs: Floats
    release_cfs: Floats
    turbine_cfs: Floats
    shortfall_cfs: Floats
    head_ratio: Floats
    power_kw: Floats

    @property
    def spill_cfs(self) -> Floats:
        return self.release_cfs - self.turbine_cfs


@dataclass(frozen=True, eq=False)
class Guide:
    """The storage to aim for at the end of each step, and the steps in which it may be gained."""

    target_af: Floats
    may_refill: Flags


def head_ratio(river: River, storage_af: Floats) -> Floats:
    """Return head over full-pool head at each of these contents."""
    ratio = np.ones_like(storage_af)
    for project, curve in enumerate(river.head_curves):
        if curve is not None:
            ratio[:, project] = np.interp(storage_af[:, project], *curve)
    return ratio


def route(river: River, storage_af: Floats) -> Routing:
    """Find releases and output from a course of storage, by continuity.

    A project releases its natural flow plus every draft at or above it. Output is
    ``kW per cfs x turbine flow x head ratio``, with the head of the step's mean storage.
    """
    draft_cfs = -np.diff(storage_af, axis=0) / river.af_per_cfs
    release_cfs = (river.local_inflow_cfs + draft_cfs) @ river.reaches
    turbine_cfs = np.clip(release_cfs, 0.0, river.turbine_limit_cfs)
    ratio = head_ratio(river, (storage_af[:-1] + storage_af[1:]) / 2)
    return Routing(
        storage_af,
        draft_cfs,
        release_cfs,
        turbine_cfs,
        shortfall_cfs=np.maximum(river.minimum_release_cfs - release_cfs, 0.0),
        head_ratio=ratio,
        power_kw=river.kw_per_cfs * ratio * turbine_cfs,
    )


def follow(river: River, guide: Guide, start_af: Floats) -> Floats:
    """Return the course of storage that keeps as near to `guide` as minimum releases allow.

    Where a release would fall short, refill is cut and then storage is drafted, each first at the
    project itself and then at those above it, nearest first.
    """
    storage_af = np.vstack([start_af, guide.target_af])
    sources = [np.flatnonzero(column)[::-1] for column in river.reaches.T]
    spare_af = (river.natural_flow_cfs - river.minimum_release_cfs) * river.af_per_cfs
    for step, held_af in enumerate(storage_af[:-1]):
        draft_af = held_af - guide.target_af[step]
        draft_af[(draft_af < 0) & ~guide.may_refill[step]] = 0.0
        for project in np.flatnonzero(spare_af[step] + draft_af @ river.reaches < 0):
            short_af = -spare_af[step, project] - draft_af[sources[project]].sum()
            for most_af in (np.zeros_like(held_af), held_af):
                for source in sources[project]:
                    more_af = max(min(short_af, most_af[source] - draft_af[source]), 0.0)
                    draft_af[source] += more_af
                    short_af -= more_af
        storage_af[step + 1] = held_af - draft_af
    return storage_af


def follow_repeating(river: River, guide: Guide, start_af: Floats, tolerance_af: Floats) -> Floats:
    """Follow `guide` through the same year again and again, until the year ends as it began."""
    for _ in range(_MOST_SETTLING_YEARS):
        storage_af = follow(river, guide, start_af)
        if (np.abs(storage_af[-1] - start_af) <= tolerance_af).all():
            break
        start_af = storage_af[-1]
    return storage_af
