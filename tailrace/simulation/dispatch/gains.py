"""What optimal dispatch gains on each day of a record.

No day is solved for itself. Dispatch is tabulated over flow at a few heads, with flow and power as
shares of full load, and each day is read from the tables either side of its head.
"""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple, Self, TypeVar

import numpy as np

from tailrace.simulation.dispatch.baseline import baseline_flows, best_point_flows, total_power_kw
from tailrace.simulation.dispatch.machines import Machine
from tailrace.simulation.dispatch.optimum import PowerTable
from tailrace.units import Floats

_STEPS_PER_UNIT = 500
_MOST_STEPS = 2**14
_HEADS = 13
_T = TypeVar("_T")


class Gains(NamedTuple):
    """The baseline's power, and three measures of how far the optimum beats it.

    Attributes
    ----------
    gain_kw
        More power from the same flow.
    gain_over_best_point_kw
        What is left of that against an operator who starts units to stay near their best point.
    saved_cfs
        Less turbine flow for the same power.
    """

    baseline_kw: Floats
    gain_kw: Floats
    gain_over_best_point_kw: Floats
    saved_cfs: Floats


class DispatchTables:
    """A plant's gains, tabulated to cover the given heads, which must be above zero.

    Parameters
    ----------
    earlier
        Those of the same plant in another hydrology. They serve again if one head covers all.
    """

    def __init__(
        self, machines: Sequence[Machine], net_head_ft: Floats, earlier: Self | None = None
    ) -> None:
        self._machines = machines
        self._steps = min(_STEPS_PER_UNIT * len(machines), _MOST_STEPS)
        quantiles = _head_quantiles(machines)
        self._heads_ft = np.unique(np.quantile(net_head_ft, quantiles))
        self._shares: Floats = (
            earlier._shares
            if earlier and len(quantiles) == 1
            else np.array([self._tabulate(head_ft) for head_ft in self._heads_ft])
        )

    def gains(self, flow_cfs: Floats, net_head_ft: Floats) -> Gains:
        """Look up steady flows, each at its head."""
        full_cfs, full_kw = self._full_load(net_head_ft)
        step = np.rint(np.minimum(flow_cfs / full_cfs, 1) * self._steps).astype(np.intp)
        if len(self._heads_ft) == 1:
            shares = self._shares[0].take(step, axis=1)
        else:
            place = np.interp(net_head_ft, self._heads_ft, np.arange(len(self._heads_ft)))
            lower, upper = np.floor(place).astype(np.intp), np.ceil(place).astype(np.intp)
            below, above = self._shares[lower, :, step].T, self._shares[upper, :, step].T
            shares = below + (place - lower) * (above - below)
        baseline_kw, gain_kw, over_best_point_kw = shares[:-1] * full_kw
        return Gains(baseline_kw, gain_kw, over_best_point_kw, shares[-1] * full_cfs)

    def _full_load(self, net_head_ft: Floats) -> tuple[Floats, Floats]:
        flows_cfs, powers_kw = zip(*self._each(lambda m: m.full_load(net_head_ft)), strict=True)
        return np.asarray(sum(flows_cfs)), np.asarray(sum(powers_kw))

    def _each(self, of: Callable[[Machine], _T]) -> list[_T]:
        """Work something out for each machine, and only once for a run of equal ones."""
        return [one for like, run in groupby(self._machines) for one in [of(like)] * len([*run])]

    def _tabulate(self, net_head_ft: float) -> Floats:
        units = self._each(lambda machine: machine.curve(net_head_ft))
        full_cfs, full_kw = self._full_load(np.asarray(net_head_ft))
        table = PowerTable(units, float(full_cfs), self._steps)
        flow_cfs = table.flow_cfs[: self._steps + 1]
        baseline_cfs = baseline_flows(units, flow_cfs)
        baseline_kw = total_power_kw(units, baseline_cfs)
        practised_kw = np.maximum(
            baseline_kw, total_power_kw(units, best_point_flows(units, flow_cfs))
        )
        # Either practice is open to the optimiser, and near full load escapes the table's rounding.
        best_kw = np.maximum.accumulate(np.maximum(table.power_kw[: len(flow_cfs)], practised_kw))
        levels_kw, first = np.unique(best_kw, return_index=True)
        least_cfs = np.interp(baseline_kw, levels_kw, flow_cfs[first])
        saved_cfs = np.maximum(baseline_cfs.sum(axis=0) - least_cfs, 0.0)
        shares = np.array(
            [
                baseline_kw / full_kw,
                (best_kw - baseline_kw) / full_kw,
                (best_kw - practised_kw) / full_kw,
                saved_cfs / full_cfs,
            ]
        )
        # So that a plant with nothing to gain shows zero, and not the noise of the arithmetic.
        return np.asarray(shares.round(12))


def _head_quantiles(machines: Sequence[Machine]) -> Floats:
    """Choose the heads to tabulate. A generic curve has the same shape at all of them."""
    if any(machine.has_settings for machine in machines):
        return np.linspace(0, 1, _HEADS)
    one_type = len({machine.turbine_type for machine in machines}) == 1
    return np.array([0.5] if one_type else [0.1, 0.9])
