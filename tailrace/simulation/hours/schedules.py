"""A plant's three schedules, side by side: flat, practice and the optimum."""

from dataclasses import dataclass

import numpy as np

from tailrace.plants.flexibility import Limits, Pumping
from tailrace.plants.plant import Plant
from tailrace.simulation.hours.linear import Restart, ramped_flow_cfs
from tailrace.simulation.hours.optimum import optimum_flow_cfs
from tailrace.simulation.hours.practice import leeway_cfs, practice_flow_cfs
from tailrace.simulation.hours.pumped import optimum_cycle, practice_cycle
from tailrace.simulation.hours.room import Room, room_of
from tailrace.simulation.hours.timeline import Flags, Hours
from tailrace.simulation.hours.water import Water
from tailrace.units import Floats


@dataclass(frozen=True)
class Schedules:
    """Output in each hour, net of pumping."""

    flat_mw: Floats
    practice_mw: Floats
    optimum_mw: Floats
    #: The hourly flows or storage behind them, by name.
    water: dict[str, Floats]
    #: The days whose recorded volume could not keep every limit.
    eased: Flags


def shapes_its_release(plant: Plant) -> bool:
    """Whether the plant can hold water back. If not, it is run-of-river and stays flat."""
    return plant.peaking or bool(plant.limits.pondage_af)


def run_of_river(hours: Hours, water: Water) -> Schedules:
    """Pass the water as it comes."""
    mw = hours.days.spread(water.turbine_cfs * water.mw_per_cfs)
    release_cfs = hours.days.spread(water.turbine_cfs + water.other_cfs)
    flows = {f"{name}_release_cfs": release_cfs for name in ("flat", "practice", "optimum")}
    flows["optimum_spill_cfs"] = np.zeros(len(hours))
    return Schedules(mw, mw, mw, flows, np.zeros(len(hours.days), dtype=bool))


def peaking(
    limits: Limits, hours: Hours, water: Water, swing: Floats, restart: Restart | None = None
) -> Schedules:
    """Place each day's water in its hours.

    Parameters
    ----------
    swing
        Practice's effort times its shape, by hour.
    """
    days = hours.days
    room, flat_cfs, practice_cfs, eased = _flat_and_practice(limits, hours, water, swing)
    mw_per_cfs, other_cfs = days.spread(water.mw_per_cfs), days.spread(water.other_cfs)
    optimum_cfs = optimum_flow_cfs(room, mw_per_cfs, restart)
    spill_cfs = optimum_cfs * (hours.price < 0)
    return Schedules(
        flat_cfs * mw_per_cfs,
        practice_cfs * mw_per_cfs,
        (optimum_cfs - spill_cfs) * mw_per_cfs,
        {
            "flat_release_cfs": flat_cfs + other_cfs,
            "practice_release_cfs": practice_cfs + other_cfs,
            "optimum_release_cfs": optimum_cfs + other_cfs,
            "optimum_spill_cfs": spill_cfs,
        },
        eased,
    )


def _flat_and_practice(
    limits: Limits, hours: Hours, water: Water, swing: Floats
) -> tuple[Room, Floats, Floats, Flags]:
    """Return the bounds on flow, the flat and the practice flows in cfs, and the days eased."""
    days = hours.days
    room, level_cfs, eased = room_of(limits, hours, water)
    flat_cfs = ramped_flow_cfs(room, level_cfs)
    if room.step_cfs is not None:
        steep = hours.steps[room.too_steep(flat_cfs)]
        eased[np.searchsorted(days.last, steep)] = True
        room = room.with_ramps_for(flat_cfs)
    leeway = leeway_cfs(water.turbine_cfs, room.high_cfs[days.first])
    wanted_cfs = room.recorded_cfs + days.spread(leeway) * swing
    return room, flat_cfs, practice_flow_cfs(room, flat_cfs, wanted_cfs), eased


def pumped_storage(pumping: Pumping, hours: Hours, water: Water) -> Schedules:
    """Cycle the upper reservoir, into which the day's turbine water flows."""
    days = hours.days
    turbine_mw, inflow_mw = _turbine_and_inflow_mw(hours, water)
    practice = practice_cycle(pumping, hours, turbine_mw, inflow_mw)
    optimum = optimum_cycle(pumping, hours.price, turbine_mw, inflow_mw)
    storage = {
        f"{name}_{column}": getattr(cycle, column)
        for name, cycle in (("practice", practice), ("optimum", optimum))
        for column in ("pump_mw", "spill_mw", "stored_mwh")
    }
    eased = np.zeros(len(days), dtype=bool)
    return Schedules(inflow_mw, practice.net_mw, optimum.net_mw, storage, eased)


def _turbine_and_inflow_mw(hours: Hours, water: Water) -> tuple[Floats, Floats]:
    spread = hours.days.spread
    return spread(water.capacity_cfs * water.mw_per_cfs), spread(
        water.turbine_cfs * water.mw_per_cfs
    )


def moved_mw(plant: Plant, hours: Hours, water: Water, swing: Floats) -> Floats:
    """Return practice's output less the flat schedule's, without solving for the optimum.

    The arguments are those of `schedules_of`. The result is in MW, with shape (hour,).
    """
    if plant.pumping:
        turbine_mw, inflow_mw = _turbine_and_inflow_mw(hours, water)
        return practice_cycle(plant.pumping, hours, turbine_mw, inflow_mw).net_mw - inflow_mw
    if shapes_its_release(plant):
        _, flat_cfs, practice_cfs, _ = _flat_and_practice(plant.limits, hours, water, swing)
        return np.asarray((practice_cfs - flat_cfs) * hours.days.spread(water.mw_per_cfs))
    return np.zeros(len(hours))


def schedules_of(
    plant: Plant, hours: Hours, water: Water, swing: Floats, restart: Restart | None = None
) -> Schedules:
    """Schedule a plant of any kind: flat, in practice and with foresight.

    Parameters
    ----------
    hours, water
        The hours with their prices, and the water of each of their days.
    swing
        Practice's effort times its shape, with shape (hour,).
    restart
        Keeps the solver's last solution, to start a like problem from it.

    Returns
    -------
    Schedules
        Output in MW, with shape (hour,).
    """
    if plant.pumping:
        return pumped_storage(plant.pumping, hours, water)
    if shapes_its_release(plant):
        return peaking(plant.limits, hours, water, swing, restart)
    return run_of_river(hours, water)
