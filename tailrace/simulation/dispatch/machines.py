"""A plant's physical units, at any head."""

from dataclasses import dataclass, field

import numpy as np

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.hydraulics.turbines import (
    TurbineType,
    full_gate_flow_cfs,
    full_load_efficiency,
    minimum_load,
    power_kw,
    turbine_efficiency,
)
from tailrace.hydraulics.unit_curves import UnitCurve, unit_curve
from tailrace.plants.plant import Plant
from tailrace.settings.dispatch import PlantDispatch, UnitDispatch
from tailrace.units import Floats

#: Spacing of the points of a generic curve, as a share of full load.
_LOAD_STEP = 0.05
_NO_SETTINGS = UnitDispatch()


@dataclass(frozen=True)
class Machine:
    """One turbine and its generator. Machines that differ only in name are equal.

    A curve of its own moves with head by the affinity laws: flow with ``H^0.5`` and power with
    ``H^1.5``. A generic one is laid over the full load at that head, as in the daily simulation.
    """

    name: str = field(compare=False)
    turbine_type: TurbineType
    capacity_kw: float
    rated_head_ft: float
    rated_flow_cfs: float
    efficiency_scale: float
    given: UnitDispatch

    def full_load(self, net_head_ft: Floats) -> tuple[Floats, Floats]:
        """Return the flow and power at full gate or at the generator's limit, for heads above 0."""
        if self.given.power_curve:
            curve_cfs, curve_kw = np.transpose(self.given.power_curve)
            speed = np.sqrt(net_head_ft / self.rated_head_ft)
            full_kw = np.minimum(curve_kw[-1] * speed**3, self._max_kw)
            return speed * np.interp(full_kw / speed**3, curve_kw, curve_cfs), full_kw
        efficiency = full_load_efficiency(self.turbine_type) * self.efficiency_scale
        kw_per_cfs = power_kw(1.0, net_head_ft, efficiency)
        gate_cfs = full_gate_flow_cfs(self.rated_flow_cfs, net_head_ft, self.rated_head_ft)
        full_kw = np.minimum(gate_cfs * kw_per_cfs, max(self.capacity_kw, self._max_kw))
        return full_kw / kw_per_cfs, full_kw

    def curve(self, net_head_ft: float) -> UnitCurve:
        if self.given.power_curve:
            speed = np.sqrt(net_head_ft / self.rated_head_ft)
            flow_cfs, output_kw = np.transpose(self.given.power_curve) * [[speed], [speed**3]]
        else:
            least = minimum_load(self.turbine_type)
            load = np.linspace(least, 1, round((1 - least) / _LOAD_STEP) + 1)
            efficiency = turbine_efficiency(self.turbine_type, load)
            full_cfs, full_kw = self.full_load(np.asarray(net_head_ft))
            flow_cfs, output_kw = full_cfs * load, full_kw * load * efficiency / efficiency[-1]
        return unit_curve(
            flow_cfs,
            output_kw,
            min_kw=self.given.min_kw or 0.0,
            max_kw=self._max_kw,
            rough_zones_kw=self.given.rough_zones_kw or (),
        )

    @property
    def has_settings(self) -> bool:
        return self.given != _NO_SETTINGS

    @property
    def _max_kw(self) -> float:
        return self.given.max_kw or self.capacity_kw


def machines_of(
    plant: Plant, names: list[str], house: Powerhouse, settings: PlantDispatch
) -> list[Machine]:
    """Join the plant's units, called `names`, to their settings; return them in starting order."""
    for setting, named in (("unit", settings.unit), ("start_order", settings.start_order)):
        for name in named:
            if name not in names:
                problem = f"no unit is called {name!r}; {suggest(name, names)}"
                raise _bad_setting(plant, setting, problem)
    machines = []
    for name, unit in zip(names, plant.logical_units, strict=True):
        own = settings.unit.get(name, _NO_SETTINGS).model_dump(exclude_none=True)
        machine = Machine(
            name,
            unit.turbine_type,
            unit.capacity_kw,
            house.rated_head_ft,
            house.rated_flow_cfs * unit.capacity_kw / plant.capacity_kw,
            house.efficiency_scale,
            settings.all_units.model_copy(update=own),
        )
        if machine.has_settings:
            _check(plant, machine)
        machines.append(machine)
    places = {name: place for place, name in enumerate(settings.start_order)}
    return sorted(machines, key=lambda machine: places.get(machine.name, len(places)))


def _check(plant: Plant, machine: Machine) -> None:
    setting = f"unit.{machine.name}"
    for flow_cfs, output_kw in machine.given.power_curve or ():
        if output_kw > power_kw(flow_cfs, machine.rated_head_ft, 1.0):
            problem = (
                f"{output_kw:g} kW from {flow_cfs:g} cfs at the rated head of "
                f"{machine.rated_head_ft:g} ft is over 100% efficient"
            )
            raise _bad_setting(plant, f"{setting}.power_curve", problem)
    if not machine.curve(machine.rated_head_ft).bands_cfs:
        problem = "its limits and rough zones leave it no output to run at"
        raise _bad_setting(plant, setting, problem)


def _bad_setting(plant: Plant, setting: str, problem: str) -> InputError:
    return InputError(f"dispatch.plants.{plant.id}.{setting}: {problem}", file="tailrace.toml")
