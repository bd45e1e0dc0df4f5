"""Spill by its cause, and what added capacity or a repair would make of it.

`done` is here the plant as `operate` leaves it: its reach counts all the water that is spilled.
"""

import numpy as np
from numpy.typing import NDArray

from tailrace.hydraulics.powerhouse import (
    Operation,
    Powerhouse,
    leave_spare,
    sum_by_step,
    units_out,
)
from tailrace.records.days import Days
from tailrace.units import Floats

CAUSES = ("beyond_capacity", "required_release", "units_out", "unexplained")


def spill_by_cause_cfs(
    house: Powerhouse, days: Days, done: Operation, leakage_cfs: float
) -> Floats:
    """Return each of `CAUSES` by day. With the turbines' flow and others', they make the release.

    Parameters
    ----------
    leakage_cfs
        The part of the bypass that calibration found all year round, and cannot name.
    """
    reserved_cfs = np.maximum(days.release_cfs - days.available_cfs - days.claimed_cfs, 0.0)
    leaked_cfs = np.minimum(reserved_cfs, leakage_cfs)
    spill_cfs = np.maximum(days.available_cfs - done.turbine_flow_cfs, 0.0)
    over_cfs = done.hydraulic_capacity_cfs * np.maximum(done.flow_reach - 1, 0.0)
    out_cfs = np.minimum(over_cfs, done.hydraulic_capacity_cfs * units_out(house.availability))
    beyond_cfs = np.maximum(over_cfs - out_cfs - days.later_cfs, 0.0)
    # The rest is too little to run a unit on, or comes when the plant may not run.
    rest_cfs = np.maximum(spill_cfs - np.maximum(over_cfs, days.later_cfs), 0.0)
    required_cfs = reserved_cfs - leaked_cfs + rest_cfs * ~days.can_run
    return np.array([beyond_cfs, required_cfs, out_cfs, leaked_cfs + rest_cfs * days.can_run])


def added_scale(house: Powerhouse) -> Floats | float:
    """Return what a kW of added nameplate can do, over what one of the existing can.

    It is well kept, whatever state the other units are in, and is not counted on for an overload.
    """
    return (1 + units_out(house.availability)) / house.overload if house.by_cause else 1.0


def gained_kw(
    house: Powerhouse,
    done: Operation,
    later_cfs: Floats,
    sizes_pct: Floats,
    group: NDArray[np.int64],
    groups: int,
) -> Floats:
    """Total the power of each step between `sizes_pct`, by `group`.

    Added capacity takes the spare water first. It takes that of the plants served later only if it
    has the greater head, and gains the difference.
    """
    edges = 1 + np.append(0.0, sizes_pct) / 100
    if not house.by_cause:
        return sum_by_step(done.capability_kw, done.power_reach, edges, group, groups)

    scale = added_scale(house)

    def total(taken_cfs: Floats | float) -> Floats:
        past = (leave_spare(done, house.availability, taken_cfs).power_reach - 1) / scale
        full_kw = done.capability_kw * scale
        return sum_by_step(full_kw.ravel(), 1 + past.ravel(), edges, group.ravel(), groups)

    spare = total(later_cfs)
    return spare + house.net_share * (total(0.0) - spare) if house.net_share else spare


def repaired_kw(house: Powerhouse, done: Operation) -> Floats:
    """Return the power that each day would gain with the availability of a well-kept plant."""
    caught = np.clip(done.power_reach - 1, 0.0, units_out(house.availability))
    return np.asarray(done.capability_kw * caught)
