"""Water through a row of logical units (Reclamation 2010, chapter 3).

Units come on in order, and all share one curve. So a day is described by two numbers, whatever the
number of units: what the plant could do at that head, and how far along the row the water reaches.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tailrace.hydraulics.loading import exact_part_load, part_load
from tailrace.hydraulics.turbines import (
    TurbineType,
    best_load,
    flow_for_power_cfs,
    full_gate_flow_cfs,
    full_load_efficiency,
    off_head_efficiency,
    power_kw,
)
from tailrace.units import Floats

#: Older generators were built to run at 115% of nameplate, and a rewind adds to that unrecorded.
MOST_OVERLOAD = 1.4
#: A river's stage goes with about this power of its flow, once the pool's own fall is counted.
_STAGE_EXPONENT = 0.8
#: Added to a divisor that is zero only where the plant is stopped. It changes no other.
_TINY = 1e-100
#: Up to this many, comparing every edge with every day is quicker than a search.
_FEW_EDGES = 40
#: Estimated: the share of its capacity that a well-kept plant has in service when water is high.
WELL_KEPT = 0.95


@dataclass(frozen=True)
class Powerhouse:
    """The units of a plant. The attributes are those of `tailrace.Plant`, all settled.

    What calibration fits may also be a column of values, to run that many plants at once.
    """

    unit_kw: Floats
    turbine_type: TurbineType
    rated_head_ft: float
    rated_flow_cfs: float
    head_loss_ft: float = 0.0
    shared_conduit: bool = False
    peaking: bool = False
    minimum_flow_cfs: float = 0.0
    head_offset_ft: float = 0.0
    efficiency_scale: float = 1.0
    availability: float = 1.0
    off_head_loss: float = 0.0
    tailwater_rise_ft: float = 0.0
    overload: float = 1.0
    #: Added capacity gets only the water that all the units, and the plants served later, would
    #: leave. Otherwise it gets whatever is spilled, as in the 2010 study.
    by_cause: bool = False
    #: The share of added output that is left after those plants' loss, where it takes their water.
    net_share: float = 0.0

    @property
    def nameplate_cfs(self) -> float:
        """The flow that yields the nameplate at the rated head."""
        efficiency = full_load_efficiency(self.turbine_type)
        return float(flow_for_power_cfs(self.unit_kw.sum(), self.rated_head_ft, efficiency))

    @cached_property
    def edges(self) -> Floats:
        """Where each unit starts and ends along the row, as shares of capacity from 0 to 1."""
        cumulative = np.cumsum(self.unit_kw)
        return np.concatenate(([0.0], cumulative / cumulative[-1]))


@dataclass(frozen=True)
class Operation:
    """What a powerhouse does on each day.

    Attributes
    ----------
    capability_kw, hydraulic_capacity_cfs
        Power and flow of the existing units at full load, at the day's head.
    power_reach, flow_reach
        Power and flow as shares of those. They pass 1 where added capacity would find water.
    """

    net_head_ft: Floats
    capability_kw: Floats
    hydraulic_capacity_cfs: Floats
    power_reach: Floats
    flow_reach: Floats

    @property
    def power_kw(self) -> Floats:
        return self.capability_kw * np.minimum(self.power_reach, 1.0)

    @property
    def turbine_flow_cfs(self) -> Floats:
        return self.hydraulic_capacity_cfs * np.minimum(self.flow_reach, 1.0)


def operate(
    house: Powerhouse,
    available_cfs: Floats,
    gross_head_ft: Floats,
    *,
    release_cfs: Floats | None = None,
    generator_share: Floats | float = 1.0,
    runner_share: Floats | float = 1.0,
) -> Operation:
    """Run the units on each day's water.

    The units share it as `part_load` says, unless one fewer at full load gives more power. Added
    capacity has its own waterway and no part-load loss, since how it is built is not known.

    Parameters
    ----------
    house
        The units.
    available_cfs
        Flow that the units may take, with shape (day,), or (version, day) for many plants at once.
    gross_head_ft
        Pool less tailwater on each day.
    release_cfs
        The whole release, which sets the tailwater's rise and the friction in a shared conduit.
    generator_share
        The generators' rating on each day, as a share of `house.unit_kw`; 0 stops the plant.
    runner_share
        The runners' efficiency on each day, as a share of today's.

    Returns
    -------
    Operation
        Arrays shaped as `available_cfs`.

    Notes
    -----
    After Reclamation (2010), chapter 3, with net head ``H`` and full-load efficiency ``e``::

        capability = availability min(w e H Q_rated sqrt(H / H_rated), overload nameplate)

    where ``w`` is `tailrace.units.KW_PER_CFS_FT`.
    """
    river_cfs = available_cfs if release_cfs is None else release_cfs
    # Arrays are reused where they can be: making them is much of the cost.
    head_ft = gross_head_ft + house.head_offset_ft
    if house.head_loss_ft:
        head_ft = head_ft - _friction_ft(house, available_cfs, river_cfs)
    if np.count_nonzero(house.tailwater_rise_ft):
        # Counted from about half load, at which a plant's usual head is stated.
        stage = (river_cfs / house.nameplate_cfs) ** _STAGE_EXPONENT - 0.5
        head_ft = head_ft - house.tailwater_rise_ft * stage
    np.maximum(head_ft, 0.0, out=head_ft)
    efficiency = full_load_efficiency(house.turbine_type) * house.efficiency_scale * runner_share
    kw_per_cfs = power_kw(1.0, 1.0, efficiency) * head_ft
    if np.count_nonzero(house.off_head_loss):
        kw_per_cfs *= off_head_efficiency(head_ft / house.rated_head_ft, house.off_head_loss)
    capability_kw = full_gate_flow_cfs(house.rated_flow_cfs, head_ft, house.rated_head_ft)
    capability_kw *= kw_per_cfs
    generator_kw = house.unit_kw.sum() * house.overload * generator_share
    np.minimum(capability_kw, generator_kw, out=capability_kw)
    capability_kw *= house.availability

    kw_per_cfs += _TINY
    capacity_cfs = np.divide(capability_kw, kw_per_cfs, out=kw_per_cfs)
    reach = capacity_cfs + _TINY
    np.divide(available_cfs, reach, out=reach)
    reach[(capability_kw <= 0) | (available_cfs < house.minimum_flow_cfs)] = 0.0
    shared, one_fewer = part_load(house.edges, house.turbine_type, house.peaking, reach)
    shared *= reach
    fewer = np.flatnonzero(shared <= one_fewer)
    for values in (shared, reach):
        values.put(fewer, one_fewer.take(fewer))
    return Operation(
        net_head_ft=head_ft,
        capability_kw=capability_kw,
        hydraulic_capacity_cfs=capacity_cfs,
        power_reach=shared,
        flow_reach=reach,
    )


def is_flow_limited(house: Powerhouse, done: Operation) -> NDArray[np.bool_]:
    """Say on which days the turbines at full gate cannot drive the generators to their limit.

    That is so at low head. A better efficiency then raises the plant's capability in proportion.

    Parameters
    ----------
    house, done
        A powerhouse with today's generators, and what `operate` makes of it.

    Returns
    -------
    numpy.ndarray
        Flags with shape (day,).
    """
    limit_kw = house.unit_kw.sum() * house.overload * house.availability
    return np.asarray(done.capability_kw < limit_kw)


def is_below_limit(house: Powerhouse, done: Operation) -> NDArray[np.bool_]:
    """Say on which days a small rise in efficiency raises the output in proportion.

    With the same flow through each turbine, ``P' = min(P (1 + gain), generator limit)``. So every
    day gains but those on which the generators are at their limit. The arguments and the result
    are those of `is_flow_limited`.
    """
    return (done.power_reach < 1) | is_flow_limited(house, done)


def part_load_loss_kw(house: Powerhouse, done: Operation, running: int) -> Floats:
    """Return the power lost to a worse efficiency when only the first units are in service.

    The units that remain are pushed past their best load to take the others' water. This loss is
    in addition to the output above their capability, which is spilled.

    Parameters
    ----------
    house, done
        A powerhouse, and what `operate` makes of it with every unit.
    running
        How many units remain, at least one.

    Returns
    -------
    numpy.ndarray
        Mean power in kW, with shape (day,).
    """
    edges, left = house.edges[: running + 1], house.edges[running]
    # At lower flows the units that are out would have stood idle, and at higher the rest are full.
    least = best_load(house.turbine_type) * left if house.peaking else edges[-2]
    days = np.flatnonzero((done.flow_reach > least) & (done.flow_reach < left))
    reach = done.flow_reach[days] / left
    efficiency, filled = exact_part_load(edges / left, house.turbine_type, house.peaking, reach)
    made = left * np.maximum(efficiency * reach, filled)
    lost_kw = np.zeros_like(done.capability_kw)
    lost_kw[days] = done.capability_kw[days] * (np.minimum(done.power_reach[days], left) - made)
    return np.maximum(lost_kw, 0.0)


def units_out(availability: float) -> Floats:
    """Return the capacity that a repair would restore, as a share of that in service.

    Parameters
    ----------
    availability
        The share of capacity in service, above 0 and up to 1.

    Returns
    -------
    numpy.ndarray
        ``max(WELL_KEPT / availability - 1, 0)``, shaped as `availability`.
    """
    return np.asarray(np.maximum(WELL_KEPT / availability - 1, 0.0))


def leave_spare(done: Operation, availability: float, later_cfs: Floats | float) -> Operation:
    """Keep from added capacity the water that a repair would recover, or later plants use.

    No plant has every unit in service, so only the shortfall from `WELL_KEPT` counts as units out.

    Parameters
    ----------
    done
        The plant's days, with all of its spill in reach.
    availability
        The share of its capacity that is in service.
    later_cfs
        Flow that the plants served later would take, with shape (day,).

    Returns
    -------
    Operation
        `done`, with less reach above 1. The existing units' power and flow are unchanged.
    """
    taken = units_out(availability) + later_cfs / (done.hydraulic_capacity_cfs + _TINY)

    def spare(reach: Floats) -> Floats:
        return np.maximum(reach - taken, np.minimum(reach, 1.0))

    return replace(done, power_reach=spare(done.power_reach), flow_reach=spare(done.flow_reach))


def _friction_ft(house: Powerhouse, available_cfs: Floats, release_cfs: Floats) -> Floats:
    """Head loss goes with the square of the flow while the units run."""
    if house.shared_conduit:
        share = release_cfs / house.rated_flow_cfs
    else:
        least = best_load(house.turbine_type) / len(house.unit_kw) if house.peaking else 0.0
        share = np.clip(available_cfs / house.rated_flow_cfs, least, 1.0)
    return house.head_loss_ft * share * share


def sum_by_step(
    full: Floats, reach: Floats, edges: Floats, group: NDArray[np.int64], groups: int
) -> Floats:
    """Total ``full x clip(reach - edges[j], 0, edges[j + 1] - edges[j])`` by group and step j.

    This gives each logical unit's power or flow by month or year, in one pass over the days: a day
    counts in part to the step that it reaches, and in full to those before.

    Parameters
    ----------
    full
        Power in kW or flow in cfs at full load, with shape (day,).
    reach
        Each day's power or flow as a share of `full`.
    edges
        Where each step starts and ends, as rising shares of `full`.
    group, groups
        Each day's group, counted from 0, and the number of groups.

    Returns
    -------
    numpy.ndarray
        Of shape ``(groups, len(edges) - 1)``.
    """
    slots = len(edges) + 1
    # Slot 0 holds the days short of the first edge, and the last slot those past the last.
    if slots <= _FEW_EDGES:
        passed = (reach > edges[:, None]).view(np.uint8)
        slot = np.add.reduce(passed, axis=0, dtype=np.uint8).astype(np.intp)
    else:
        slot = np.searchsorted(edges, reach)
    cell = group * slots
    cell += slot
    starts = np.concatenate(([0.0], edges))

    def totals(values: Floats) -> Floats:
        return (
            np.bincount(cell, values, groups * slots)
            .reshape(groups, slots)
            .astype(float, copy=False)
        )

    past = starts.take(slot, mode="clip")
    np.subtract(reach, past, out=past)
    past *= full
    partial = totals(past)[:, 1:-1]
    passing = np.cumsum(totals(full)[:, :1:-1], axis=1)[:, ::-1]
    return np.asarray(partial + passing * np.diff(edges))
