"""The linear programs, solved by HiGHS, for limits that tie one hour's flow to another's."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailrace.errors import TailraceError
from tailrace.highs import new_solver
from tailrace.simulation.hours.room import Room
from tailrace.simulation.hours.timeline import Flags, Indices, Spans
from tailrace.units import Floats

#: A cfs past a ramp limit costs as much as moving this many away from a level release.
_RAMP_PENALTY = 1000.0
#: The pricing rule that needs no set-up when it starts from an earlier solution.
_DEVEX = 1


@dataclass
class Restart:
    """Where the last optimum ended. A like problem is solved many times quicker from there."""

    shape: tuple[int, int] = (0, 0)
    basis: Any = None


class _Program:
    """A minimisation, built from blocks of like columns and like rows."""

    def __init__(self) -> None:
        self._highs = new_solver()
        # The rows are too sparse and too alike for presolve to repay its time.
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)

    def columns(
        self, count: int, low: ArrayLike, high: ArrayLike, cost: ArrayLike = 0.0
    ) -> Indices:
        first = self._highs.getNumCol()
        cost, low, high = (np.full(count, each, dtype=float) for each in (cost, low, high))
        self._highs.addCols(count, cost, low, high, 0, [], [], [])
        return np.arange(first, first + count)

    def rows(self, low: ArrayLike, high: ArrayLike, *terms: tuple[float, Indices]) -> None:
        """Add the rows ``low <= sum(weight * x[columns] for weight, columns in terms) <= high``."""
        weights, columns = zip(*terms, strict=True)
        count = len(columns[0])
        first = np.arange(count) * len(terms)
        self._add(low, high, first, np.column_stack(columns).ravel(), np.tile(weights, count))

    def totals(self, spans: Spans, columns: Indices, total: Floats) -> None:
        self._add(total, total, spans.first, columns, np.ones(len(columns)))

    def _add(
        self,
        low: ArrayLike,
        high: ArrayLike,
        first: Indices,
        columns: Indices,
        weights: NDArray[Any],
    ) -> None:
        low, high = (np.full(len(first), each, dtype=float) for each in (low, high))
        self._highs.addRows(len(first), low, high, len(columns), first, columns, weights)

    def solve(self, restart: Restart | None = None) -> Floats:
        shape = self._highs.getNumRow(), self._highs.getNumCol()
        if restart and restart.shape == shape:
            self._highs.setBasis(restart.basis)
        self._highs.run()
        if restart:
            restart.shape, restart.basis = shape, self._highs.getBasis()
        status = self._highs.modelStatusToString(self._highs.getModelStatus())
        if status != "Optimal":
            raise TailraceError(f"HiGHS could not schedule the hours within the limits: {status}")
        return np.array(self._highs.getSolution().col_value)


def best_flow_cfs(room: Room, usd_per_cfs: Floats, restart: Restart | None = None) -> Floats:
    """Return the turbine flow that earns most within every limit.

    Parameters
    ----------
    room
        The bounds on turbine flow.
    usd_per_cfs
        What a cfs earns, on any scale, with shape (hour,).
    restart
        Keeps the solver's last solution, to start a like problem from it.

    Returns
    -------
    numpy.ndarray
        Turbine flow in cfs, with shape (hour,).
    """
    program = _Program()
    cost = -usd_per_cfs / (np.abs(usd_per_cfs).mean() or 1.0)
    flow = program.columns(len(cost), room.low_cfs, room.high_cfs, cost)
    program.totals(room.periods, flow, room.periods.total(room.recorded_cfs))
    if room.step_cfs is not None:
        steps = room.hours.steps
        program.rows(*room.step_cfs, (1.0, flow[steps]), (-1.0, flow[steps - 1]))
    _hold_range_and_pond(program, room, flow)
    return np.asarray(np.clip(program.solve(restart)[flow], room.low_cfs, room.high_cfs))


def ramped_flow_cfs(room: Room, level_cfs: Floats) -> Floats:
    """Return the flow nearest to `level_cfs` that keeps the ramp limits, or breaks them least.

    Each day keeps its volume. Only the days that break a limit, and their neighbours, may change.

    Parameters
    ----------
    room
        The bounds on turbine flow.
    level_cfs
        Each day's flow spread as evenly as its minimums allow, with shape (hour,).

    Returns
    -------
    numpy.ndarray
        Turbine flow in cfs, with shape (hour,).
    """
    days, steps = room.hours.days, room.hours.steps
    steep = steps[room.too_steep(level_cfs)]
    if not len(steep):
        return level_cfs
    broken = np.zeros(len(days), dtype=bool)
    broken[np.searchsorted(days.last, np.concatenate([steep - 1, steep]))] = True
    free = _with_neighbours(broken)
    seen = _with_neighbours(free)
    flow_cfs, hourly = level_cfs.copy(), days.spread(seen)
    flow_cfs[hourly] = _nearest(room.on_days(seen), level_cfs[hourly], days.spread(free)[hourly])
    return flow_cfs


def _with_neighbours(days: Flags) -> Flags:
    return np.asarray(days | np.append(days[1:], False) | np.append(False, days[:-1]))


def _nearest(room: Room, level_cfs: Floats, free: Flags) -> Floats:
    assert room.step_cfs is not None
    program, days, steps = _Program(), room.hours.days, room.hours.steps
    bounds = (np.where(free, bound, level_cfs) for bound in (room.low_cfs, room.high_cfs))
    flow = program.columns(len(free), *bounds)
    program.totals(days, flow, days.total(level_cfs))
    above, below = (program.columns(len(free), 0.0, np.inf, 1.0) for _ in range(2))
    program.rows(level_cfs, level_cfs, (1.0, flow), (-1.0, above), (1.0, below))
    over, under = (program.columns(len(steps), 0.0, np.inf, _RAMP_PENALTY) for _ in range(2))
    change = (1.0, flow[steps]), (-1.0, flow[steps - 1])
    program.rows(*room.step_cfs, *change, (-1.0, over), (1.0, under))
    _hold_range_and_pond(program, room, flow)
    return np.asarray(np.clip(program.solve()[flow], room.low_cfs, room.high_cfs))


def _hold_range_and_pond(program: _Program, room: Room, flow: Indices) -> None:
    days = room.hours.days
    if room.range_cfs is not None:
        floor = days.spread(program.columns(len(days), 0.0, np.inf))
        program.rows(0.0, days.spread(room.range_cfs), (1.0, flow), (-1.0, floor))
    if room.pond_cfs_hours is not None:
        pond = np.append(0.0, room.pond_cfs_hours)
        drawn = program.columns(len(pond), -pond, pond)
        recorded = room.recorded_cfs
        program.rows(recorded, recorded, (1.0, flow), (-1.0, drawn[1:]), (1.0, drawn[:-1]))
