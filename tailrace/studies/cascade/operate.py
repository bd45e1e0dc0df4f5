"""Operating a system in each way, in each stage, with any projects left out."""

from dataclasses import dataclass

import numpy as np

from tailrace.studies.cascade.optimum import optimize, valued_kw
from tailrace.studies.cascade.routing import (
    Flags,
    Guide,
    River,
    Routing,
    follow,
    follow_repeating,
    route,
)
from tailrace.studies.cascade.rule import upstream_first_guide
from tailrace.studies.cascade.schedule import schedule_guide, tolerance_af
from tailrace.studies.cascade.spec import Operation
from tailrace.studies.cascade.system import System
from tailrace.units import MWH_PER_KW_YEAR, Floats

_SETTLED_AF = 1e-3


@dataclass(frozen=True, eq=False)
class Outcome:
    """One way of operating one set of projects. Averages are by project."""

    present: Flags
    river: River
    routing: Routing
    average_kw: Floats
    valued_kw: Floats

    @property
    def annual_mwh(self) -> Floats:
        return self.river.mean(self.routing.power_kw) * MWH_PER_KW_YEAR


class Operator:
    """Works out each course of storage once, however many tables ask for it."""

    def __init__(self, system: System) -> None:
        self.system = system
        self._schedule = schedule_guide(system) if system.study.has_schedule else None
        self._courses: dict[tuple[Operation, bytes, bytes], Floats] = {}

    def outcome(self, operation: Operation, stage: int, left_out: tuple[str, ...] = ()) -> Outcome:
        """Operate the projects of `stage`, counted from 0, other than those `left_out`."""
        system = self.system
        absent = system.absent(stage) | system.marked(left_out)
        river = system.river_in(stage, absent)
        storage_af = self._course(operation, river, absent)
        routing = route(river, storage_af)
        valued = valued_kw(river, storage_af, system.relative_value)
        return Outcome(~absent, river, routing, system.average_weights @ routing.power_kw, valued)

    def _course(self, operation: Operation, river: River, absent: Flags) -> Floats:
        # A given schedule does not heed the size of the turbines.
        turbines = river.turbine_limit_cfs.tobytes() if operation != "schedule" else b""
        key = (operation, absent.tobytes(), turbines)
        if key not in self._courses:
            self._courses[key] = self._work_out(operation, river, absent)
        return self._courses[key]

    def _work_out(self, operation: Operation, river: River, absent: Flags) -> Floats:
        system = self.system
        if operation == "optimized":
            reference_af = self._course("schedule" if self._schedule else "rule", river, absent)
            end_af = reference_af[-1] if system.years else reference_af[0]
            return optimize(river, system.relative_value, reference_af, end_af)
        if operation == "schedule" and self._schedule:
            target_af = np.where(absent, 0.0, self._schedule.target_af)
            guide, slack_af = Guide(target_af, self._schedule.may_refill), tolerance_af(system)
        else:
            guide = upstream_first_guide(river, system.period, system.draft_share, system.refilling)
            slack_af = np.full(len(absent), _SETTLED_AF)
        start_af = np.where(absent, 0.0, system.start_af)
        if system.years:
            return follow(river, guide, start_af)
        return follow_repeating(river, guide, start_af, slack_af)
