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


class Spare:
    """The days on which added capacity would find water, and how far along it the water reaches.

    It takes the spare water first. It takes that of the plants served later only if it has the
    greater head, and gains the difference.
    """

    def __init__(self, house: Powerhouse, done: Operation, later_cfs: Floats) -> None:
        self._days = np.flatnonzero(done.power_reach > 1)
        scale = added_scale(house)

        def reach(taken_cfs: Floats | float) -> Floats:
            if not house.by_cause:
                return done.power_reach.take(self._days)
            past = (leave_spare(done, house.availability, taken_cfs).power_reach - 1) / scale
            return 1 + past.take(self._days)

        self._full_kw = (done.capability_kw * scale).take(self._days)
        self._net_share = house.net_share * house.by_cause
        self._reach = reach(later_cfs)
        self._reach_of_all = reach(0.0) if self._net_share else self._reach

    def gained_kw(self, sizes_pct: Floats, group: NDArray[np.int64], groups: int) -> Floats:
        """Total the power of each step between `sizes_pct`, by the `group` of each day."""
        edges, group = 1 + np.append(0.0, sizes_pct) / 100, group.take(self._days)
        spare = sum_by_step(self._full_kw, self._reach, edges, group, groups)
        if not self._net_share:
            return spare
        of_all = sum_by_step(self._full_kw, self._reach_of_all, edges, group, groups)
        return spare + self._net_share * (of_all - spare)


def repaired_kw(house: Powerhouse, done: Operation) -> Floats:
    """Return the power that each day would gain with the availability of a well-kept plant.

    Parameters
    ----------
    house, done
        The plant as calibrated, and its days with all of its spill in reach.

    Returns
    -------
    numpy.ndarray
        Mean power in kW, with shape (day,): the spill that `units_out` would have caught.
    """
    caught = np.clip(done.power_reach - 1, 0.0, units_out(house.availability))
    return np.asarray(done.capability_kw * caught)
