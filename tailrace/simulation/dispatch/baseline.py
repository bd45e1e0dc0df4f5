"""How an operator without an optimiser loads a plant: the practice that dispatch is compared with.

Units start in a fixed order, and those running all take the same share of their greatest flow.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tailrace.hydraulics.unit_curves import FLOW_TOLERANCE, UnitCurve
from tailrace.units import Floats


def equal_share_flows(
    units: Sequence[UnitCurve], flow_cfs: ArrayLike, running: ArrayLike
) -> Floats:
    """Share each flow among the first `running` units; return units by flows.

    A unit whose share is in a rough zone, or under its minimum, backs down to the nearest flow it
    may hold. What that frees is offered to every unit in turn, so the practice spills only water
    that no single unit could add to its own.

    Parameters
    ----------
    units
        The units' curves at one head, in starting order.
    flow_cfs
        Flows offered to the plant, with shape (case,).
    running
        How many units run in each case.

    Returns
    -------
    numpy.ndarray
        Each unit's flow in cfs, with shape (unit, case).
    """
    offered_cfs = np.asarray(flow_cfs, dtype=float)
    capacity_cfs = np.cumsum([0.0, *(unit.max_flow_cfs for unit in units)])[np.asarray(running)]
    share = np.divide(
        offered_cfs, capacity_cfs, out=np.zeros_like(offered_cfs), where=capacity_cfs > 0
    )
    taken_cfs = np.array(
        [
            unit.allowed_flow(share * unit.max_flow_cfs * (place < np.asarray(running)))
            for place, unit in enumerate(units)
        ]
    )
    spare_cfs = offered_cfs - taken_cfs.sum(axis=0)
    for place, unit in enumerate(units):
        with_spare_cfs = taken_cfs[place] + np.maximum(spare_cfs, 0)
        added_cfs = unit.allowed_flow(with_spare_cfs)
        spare_cfs = with_spare_cfs - added_cfs
        taken_cfs[place] = added_cfs
    return taken_cfs


def total_power_kw(units: Sequence[UnitCurve], flow_cfs: Floats) -> Floats:
    """Add up the power of flows that are given as units by cases."""
    return np.asarray(sum(unit.power_at(q) for unit, q in zip(units, flow_cfs, strict=True)))


def baseline_flows(units: Sequence[UnitCurve], flow_cfs: ArrayLike) -> Floats:
    """Run the fewest units that pass the flow, or one fewer where spilling the rest gives more.

    Parameters
    ----------
    units
        The units' curves at one head, in starting order.
    flow_cfs
        Flows offered to the plant, with shape (case,).

    Returns
    -------
    numpy.ndarray
        Each unit's flow in cfs, with shape (unit, case).
    """
    return _with_just_enough(units, flow_cfs, [unit.max_flow_cfs for unit in units])


def best_point_flows(units: Sequence[UnitCurve], flow_cfs: ArrayLike) -> Floats:
    """Run as many units as keeps them nearest their best efficiency, as a practised hand would.

    Parameters
    ----------
    units
        The units' curves at one head, in starting order.
    flow_cfs
        Flows offered to the plant, with shape (case,).

    Returns
    -------
    numpy.ndarray
        Each unit's flow in cfs, with shape (unit, case).
    """
    return _with_just_enough(units, flow_cfs, [unit.best_flow_cfs for unit in units])


def _with_just_enough(
    units: Sequence[UnitCurve], flow_cfs: ArrayLike, each_cfs: Sequence[float]
) -> Floats:
    """Take the better of the two counts of units whose `each_cfs` add up to just over and under."""
    reached_cfs = np.cumsum(each_cfs) * (1 + FLOW_TOLERANCE)
    enough = np.minimum(np.searchsorted(reached_cfs, np.asarray(flow_cfs)) + 1, len(units))
    over, under = (equal_share_flows(units, flow_cfs, enough - less) for less in (0, 1))
    return np.where(total_power_kw(units, over) >= total_power_kw(units, under), over, under)
