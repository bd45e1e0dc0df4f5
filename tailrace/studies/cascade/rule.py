"""Refillable storage, and drafting it upstream first (Mann 1973, Tables III to VI)."""

import numpy as np
from numpy.typing import NDArray

from tailrace.studies.cascade.routing import Flags, Guide, River
from tailrace.units import Floats


def refill_capability_af(river: River, refilling: Flags, years: int = 1) -> Floats:
    """Return the natural flow above the minimum release in an average refill season.

    It is all that a project and those above it can store between them. `refilling` marks the
    steps of the refill seasons of all `years`.
    """
    spare_af = (river.natural_flow_cfs - river.minimum_release_cfs) * river.af_per_cfs
    return np.asarray(np.maximum(spare_af[refilling].sum(axis=0) / years, 0.0))


def refillable_storage_af(river: River, capability_af: Floats) -> Floats:
    """Share out refill capability, upstream first, leaving every project its minimum release."""
    left_af, refillable_af = capability_af.copy(), np.zeros_like(capability_af)
    for project, path in enumerate(river.reaches):
        refillable_af[project] = min(river.storage_af[project], left_af[path].min())
        left_af[path] -= refillable_af[project]
    return refillable_af


def upstream_first_guide(
    river: River, period: NDArray[np.intp], draft_share: Floats, refilling: Flags
) -> Guide:
    """Spread the energy in refillable storage over the year, drafting upstream projects first.

    Their water then passes the projects below while those are still full. A draft that would
    spill in an average year is left to the projects below, unless they cannot make up the period's
    share. In the refill season every project aims to be full.

    Parameters
    ----------
    period
        The period of the year that each step is.
    draft_share, refilling
        For each period, its part of the year's generation from storage, in any unit, and whether
        it is in the refill season. The year may begin anywhere in the cycle.
    """
    capability_af = refill_capability_af(river, refilling[period], len(period) // len(refilling))
    refillable_af = refillable_storage_af(river, capability_af)
    system_kw_per_cfs = river.system_kw_per_cfs
    wanted = draft_share / draft_share.sum() * (refillable_af @ system_kw_per_cfs)
    limit_cfs = np.where(river.turbine_limit_cfs > 0, river.turbine_limit_cfs, np.inf)
    idle_af = (limit_cfs - river.natural_flow_cfs) * river.af_per_cfs

    drafted_af = np.zeros((len(refilling), len(refillable_af)))
    for now in np.roll(np.arange(len(refilling)), -int(refilling.argmax())):
        if refilling[now]:
            continue
        drafted_af[now] = drafted_af[now - 1]
        for room_af in (idle_af[period == now].mean(axis=0), np.full_like(limit_cfs, np.inf)):
            for project in np.flatnonzero(system_kw_per_cfs):
                path = river.reaches[project]
                draft_af = min(
                    wanted[now] / system_kw_per_cfs[project],
                    refillable_af[project] - drafted_af[now, project],
                    max(room_af[path].min(), 0.0),
                )
                drafted_af[now, project] += draft_af
                room_af[path] -= draft_af
                wanted[now] -= draft_af * system_kw_per_cfs[project]
    target_af = np.clip(river.storage_af - drafted_af, 0.0, river.storage_af)[period]
    return Guide(target_af, np.broadcast_to(refilling[period, None], target_af.shape))
