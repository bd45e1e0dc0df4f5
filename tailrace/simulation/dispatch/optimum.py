"""Which units to run, and how hard, at one head.

Power is not concave in flow: units start and stop, and rough zones cut their ranges. So equal
incremental rates do not find the optimum, and the flow is shared out by dynamic programming::

    F_i(Q) = max over allowed q of  F_{i-1}(Q - q) + P_i(q),    F_0(Q) = 0

where F_i is the most power that the first i units make of a flow Q, any rest being spilled. Over a
straight piece of P_i the maximum is that of a sliding window, so the cost grows with the number of
flow steps and not with its square.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tailrace.hydraulics.unit_curves import FLOW_TOLERANCE, UnitCurve
from tailrace.simulation.dispatch.baseline import baseline_flows
from tailrace.units import Floats

#: Flow steps for one answer. A unit wastes under one step, so four units lose under 0.013%.
_FINE_STEPS = 2**15
_COARSE_STEPS = 2**11


@dataclass(frozen=True)
class Loading:
    """Each unit's flow and power. A stopped unit has zeros."""

    flow_cfs: Floats
    power_kw: Floats

    @property
    def total_flow_cfs(self) -> float:
        return float(self.flow_cfs.sum())

    @property
    def total_power_kw(self) -> float:
        return float(self.power_kw.sum())


class PowerTable:
    """The most power for each of `steps` equal steps of flow, and the loadings that give it.

    Every entry can be achieved. The table runs one step further for each unit, which is enough to
    make up for what the units lose to rounding.
    """

    def __init__(self, units: Sequence[UnitCurve], max_flow_cfs: float, steps: int) -> None:
        self._units = units
        self._step_cfs = max_flow_cfs / steps
        self.flow_cfs: Floats = np.arange(steps + len(units) + 1.0) * self._step_cfs
        self._best_kw = [np.zeros(len(self.flow_cfs))]
        reach = 1
        for unit in units:
            # Past the flow that fills the units so far, their power is constant.
            reach += math.ceil(unit.max_flow_cfs / self._step_cfs)
            best_kw = self._with_unit(self._best_kw[-1][:reach], unit)
            rest_kw = np.full(len(self.flow_cfs) - len(best_kw), best_kw[-1])
            self._best_kw.append(np.concatenate((best_kw, rest_kw)))
        self.power_kw: Floats = np.maximum.accumulate(self._best_kw[-1])

    def _with_unit(self, before_kw: Floats, unit: UnitCurve) -> Floats:
        best_kw, size = before_kw.copy(), len(before_kw)
        # The top of a band falls between steps, so it is offered whole at the step above.
        pieces = unit.segments_cfs + [(high, high) for _, high in unit.bands_cfs]
        ends_kw = unit.power_at(pieces).tolist()
        for (low, high), (low_kw, high_kw) in zip(pieces, ends_kw, strict=True):
            first = math.ceil(low / self._step_cfs * (1 - FLOW_TOLERANCE / 2))
            last = math.floor(high / self._step_cfs) if high > low else first
            if first > last or first >= size:
                continue
            width = min(last + 1, size) - first
            slope = (high_kw - low_kw) / (high - low) if high > low else 0.0
            line_kw = slope * self.flow_cfs[: size - first]
            window_kw = _trailing_maximum(before_kw[: size - first] - line_kw, width)
            first_kw = low_kw + slope * (self.flow_cfs[first] - low)
            np.maximum(best_kw[first:], window_kw + line_kw + first_kw, out=best_kw[first:])
        return best_kw

    def unit_flows(self, step: int) -> Floats:
        """Trace the flow of each unit behind one entry of the table."""
        flow_cfs = np.zeros(len(self._units))
        for index, unit in reversed(list(enumerate(self._units))):
            reach = min(step, math.ceil(unit.max_flow_cfs / self._step_cfs))
            taken_cfs = unit.allowed_flow(self.flow_cfs[: reach + 1])
            others_kw = self._best_kw[index][step - reach : step + 1][::-1]
            share = int(np.argmax(others_kw + unit.power_at(taken_cfs)))
            flow_cfs[index] = taken_cfs[share]
            step -= share
        return flow_cfs


def _trailing_maximum(values: Floats, width: int) -> Floats:
    """Return the greatest of each value and the ``width - 1`` before it, by doubling the window."""
    greatest = np.concatenate((np.full(width - 1, -np.inf), values))
    covered = 1
    while (shift := min(covered, width - covered)) > 0:
        greatest = np.maximum(greatest[shift:], greatest[:-shift])
        covered += shift
    return greatest


def most_power(units: Sequence[UnitCurve], flow_cfs: float) -> Loading:
    """Commit and load the units for the most power from a flow. What they leave is spilled.

    Parameters
    ----------
    units
        The units' curves at one head, in starting order.
    flow_cfs
        The flow offered to the plant.

    Returns
    -------
    Loading
        Each unit's flow in cfs and power in kW, with shape (unit,).
    """
    if not flow_cfs >= 0:
        raise ValueError(f"the flow must be zero or more, not {flow_cfs}")
    full = _full_load(units)
    if flow_cfs >= full.total_flow_cfs:
        return full
    if flow_cfs == 0:
        return _loading(units, np.zeros(len(units)))
    table = PowerTable(units, flow_cfs, _FINE_STEPS)
    # The entries past the flow hold the commitments that fit it with no step to spare.
    candidates = [
        _settled(units, table.unit_flows(step), flow_cfs)
        for step in range(_FINE_STEPS, len(table.flow_cfs))
    ]
    # Where the baseline is itself the optimum, the table may fall short of it by its rounding.
    candidates.append(baseline_flows(units, flow_cfs))
    loadings = [_loading(units, flows) for flows in candidates]
    limit_cfs = flow_cfs * (1 + 2 * FLOW_TOLERANCE)
    feasible = (each for each in loadings if each.total_flow_cfs <= limit_cfs)
    return max(feasible, key=lambda each: each.total_power_kw)


def least_water(units: Sequence[UnitCurve], power_kw: float) -> Loading:
    """Commit and load the units to make at least `power_kw` from the least flow.

    They make more only where limits or rough zones force it, or where that takes less water.

    Parameters
    ----------
    units
        The units' curves at one head, in starting order.
    power_kw
        The output wanted of the plant.

    Returns
    -------
    Loading
        Each unit's flow in cfs and power in kW, with shape (unit,).
    """
    full = _full_load(units)
    if not 0 <= power_kw <= full.total_power_kw * (1 + FLOW_TOLERANCE):
        raise ValueError(f"the units make 0 to {full.total_power_kw:,.0f} kW, not {power_kw:,.0f}")
    if power_kw == 0:
        return _loading(units, np.zeros(len(units)))
    enough_cfs = full.total_flow_cfs
    for steps in (_COARSE_STEPS, _FINE_STEPS):
        table = PowerTable(units, enough_cfs, steps)
        step = int(np.searchsorted(table.power_kw, power_kw * (1 - 2 * FLOW_TOLERANCE)))
        enough_cfs = table.flow_cfs[step]
    flow_cfs = table.unit_flows(step)
    for index, unit in enumerate(units):
        now = _loading(units, flow_cfs)
        wanted_kw = now.power_kw[index] - (now.total_power_kw - power_kw)
        wanted_cfs = np.interp(wanted_kw, unit.power_kw, unit.flow_cfs)
        flow_cfs[index] = np.clip(wanted_cfs, *unit.band_at(flow_cfs[index]))
    return _loading(units, flow_cfs)


def _loading(units: Sequence[UnitCurve], flow_cfs: Floats) -> Loading:
    power_kw = [unit.power_at(flow) for unit, flow in zip(units, flow_cfs, strict=True)]
    return Loading(flow_cfs, np.array(power_kw))


def _full_load(units: Sequence[UnitCurve]) -> Loading:
    return _loading(units, np.array([unit.max_flow_cfs for unit in units]))


def _settled(units: Sequence[UnitCurve], flow_cfs: Floats, total_cfs: float) -> Floats:
    """Move the running units within their bands until they take `total_cfs`, if they can."""
    settled = flow_cfs.copy()
    for index in np.flatnonzero(flow_cfs).tolist():
        band_cfs = units[index].band_at(flow_cfs[index])
        settled[index] = np.clip(settled[index] + total_cfs - settled.sum(), *band_cfs)
    return settled
