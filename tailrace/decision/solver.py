"""The best set of candidates under any limits: found exactly, unless there are very many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tailrace.highs import new_solver
from tailrace.units import Flags, Floats, Indices

#: The search gives its best, with the gap that is left, after this many nodes times candidates.
#: That is the same on every machine; the limit on time is a last resort.
_MOST_WORK, _MOST_SECONDS = 400_000, 60.0
#: Of more candidates than this, only a core is searched in depth: those that the relaxed problem
#: takes, and this many of the next best. One pass over them all then betters it and bounds it.
MANY_CANDIDATES, _SPARE_IN_CORE = 1000, 150
_IN_CORE = {"mip_rel_gap": 0.005, "mip_max_nodes": 50}
_ONE_PASS = _IN_CORE | {
    "mip_max_nodes": 1,
    "presolve": "off",
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}
#: Relative tolerances, of a limit and of the gap.
_SLACK, _ROUNDING = 1e-9, 1e-6
#: Values and rows are scaled to this size, so that the solver's tolerances are far below a dollar
#: in a million.
_SCALE = 1e4


class Limit(NamedTuple):
    """The chosen among `members` may use no more than `most` between them.

    Members are places among the candidates, and after those among the `Excess` terms.
    """

    members: Indices
    uses: Floats
    most: float

    @classmethod
    def one_of(cls, members: Sequence[int] | Indices) -> "Limit":
        return cls(np.asarray(members, dtype=np.intp), np.ones(len(members)), 1)

    def used(self, amounts: Flags | Floats) -> float:
        return float(self.uses @ amounts[self.members])

    def allows(self, amounts: Flags | Floats) -> bool:
        return self.used(amounts) <= self.most * (1 + _SLACK)


class Excess(NamedTuple):
    """The most by which any of some limits is exceeded, at a `cost` for each unit of it.

    With limits of zero it is the largest of several sums, such as the longest of a unit's outages.
    """

    over: Sequence[Limit]
    cost: float


def amounts_of(chosen: Flags, excesses: Sequence[Excess]) -> Floats:
    """Return 1 or 0 for each candidate, and then the size of each excess."""
    amounts: Floats = np.concatenate([chosen, np.zeros(len(excesses))], dtype=float)
    for place, excess in enumerate(excesses, len(chosen)):
        amounts[place] = max(0, *(each.used(amounts) - each.most for each in excess.over))
    return amounts


def best_programme(
    value: Floats,
    limits: Sequence[Limit],
    excesses: Sequence[Excess] = (),
    required: Sequence[Indices] = (),
) -> tuple[Flags, float]:
    """Maximize the sum of `value`, less the cost of `excesses`, with HiGHS.

    Parameters
    ----------
    required
        Groups of candidates, of each of which exactly one is chosen. They come first: where they
        cannot fit, the limits are raised by the least that lets them.

    Returns
    -------
    chosen
        Of each candidate.
    gap
        The most by which a better choice could exceed it: zero, unless the search was cut short.
    """
    needed, start = np.zeros(len(value), bool), None
    if required:
        needed[np.concatenate(required)] = True
        start = _least_overrun(limits, excesses, required, needed)
        amounts = amounts_of(start, excesses)
        limits = [each._replace(most=max(each.most, each.used(amounts))) for each in limits]
    possible = np.append((value > 0) | needed, np.ones(len(excesses), bool))
    for limit in limits:
        possible[limit.members[limit.uses > limit.most * (1 + _SLACK)]] = False
    possible = possible[: len(value)]
    if not possible.any() or not (excesses or required or _exceeds(limits, possible)):
        return possible, 0.0
    scale = _SCALE / max(np.abs(value[possible]).max(), 1.0)
    scaled = [each._replace(cost=each.cost * scale) for each in excesses]
    problem = _Problem(value * scale, limits, scaled, required)
    if (size := int(possible.sum())) > MANY_CANDIDATES:
        core, bound = _core(problem, possible)
        core |= needed & possible
        start = _chosen(problem.solved(core, _IN_CORE, start), core)
        solver = problem.solved(possible, _ONE_PASS, start)
    else:
        bound = np.maximum(problem.value[possible], 0).sum()
        exact = {"mip_rel_gap": 0.0, "mip_max_nodes": _MOST_WORK // size}
        solver = problem.solved(possible, exact, start)
    chosen = _chosen(solver, possible)
    total = float(problem.worth @ amounts_of(chosen, excesses))
    gap = min(bound, -solver.getInfo().mip_dual_bound) - total
    return chosen, gap / scale if gap > _ROUNDING * max(abs(total), _SCALE) else 0.0


def _exceeds(limits: Sequence[Limit], chosen: Flags) -> bool:
    return not all(limit.allows(chosen) for limit in limits)


def _least_overrun(
    limits: Sequence[Limit], excesses: Sequence[Excess], required: Sequence[Indices], needed: Flags
) -> Flags:
    """Choose the required work alone, so as to overrun the limits by the least share of them."""
    overruns = [Excess([each], _SCALE / max(each.most, 1.0)) for each in limits]
    free = [each._replace(cost=0.0) for each in excesses]
    problem = _Problem(np.zeros(len(needed)), (), free + overruns, required)
    return _chosen(problem.solved(needed, {"mip_rel_gap": 0.0}), needed)


@dataclass(frozen=True)
class _Problem:
    value: Floats
    limits: Sequence[Limit]
    excesses: Sequence[Excess]
    required: Sequence[Indices]

    @property
    def worth(self) -> Floats:
        """Of each candidate, and then of a unit of each excess."""
        return np.append(self.value, [-each.cost for each in self.excesses])

    def solved(self, among: Flags, options: Mapping[str, Any], start: Flags | None = None) -> Any:
        """Return a solver that has run. Its first columns are the candidates `among`."""
        solver = new_solver()
        for name, setting in {**options, "time_limit": _MOST_SECONDS}.items():
            solver.setOptionValue(name, setting)
        # The most that each column can be. It is also the unit in which the solver counts it.
        size = amounts_of(among, self.excesses)
        used, count = size > 0, int(among.sum())
        column, columns = (
            (used.cumsum() - 1).astype(np.int32),
            np.arange(used.sum(), dtype=np.int32),
        )
        solver.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
        solver.changeColsCost(len(columns), columns, -(self.worth * size)[used])
        solver.changeColsIntegrality(count, columns[:count], np.ones(count, np.uint8))

        def add_row(members: Indices, uses: Floats, least: float, most: float) -> None:
            kept = used[members] & (uses != 0)
            terms = (uses * size[members])[kept]
            if least > -np.inf or terms[terms > 0].sum() > most:
                weight = _SCALE / np.abs(terms).max()
                bounds = weight * least, weight * most * (1 + _SLACK)
                solver.addRow(*bounds, len(terms), column[members[kept]], weight * terms)

        for members, uses, most in self.limits:
            add_row(members, uses, -np.inf, most)
        for place, excess in enumerate(self.excesses, len(among)):
            for members, uses, most in excess.over:
                add_row(np.append(members, place), np.append(uses, -1.0), -np.inf, most)
        for members in self.required:
            add_row(members, np.ones(len(members)), 1, 1)
        if start is not None:
            solver.setSolution(
                len(columns), columns, amounts_of(start, self.excesses)[used] / size[used]
            )
        solver.run()
        return solver


def _core(problem: _Problem, possible: Flags) -> tuple[Flags, float]:
    """Allow parts of candidates: return those taken or nearly so, and the total that none beats."""
    solver, count = problem.solved(possible, {"solve_relaxation": True}), int(possible.sum())
    solution, core = solver.getSolution(), np.zeros_like(possible)
    taken = np.asarray(solution.col_value)[:count] > _ROUNDING
    sizes = np.maximum(np.abs(problem.value[possible]), _ROUNDING)
    shortfall = np.where(taken, -np.inf, np.asarray(solution.col_dual)[:count] / sizes)
    nearest = np.argsort(shortfall, kind="stable")[: taken.sum() + _SPARE_IN_CORE]
    core[np.flatnonzero(possible)[nearest]] = True
    return core, -solver.getInfo().objective_function_value


def _chosen(solver: Any, among: Flags) -> Flags:
    chosen = among.copy()
    chosen[among] = np.asarray(solver.getSolution().col_value)[: among.sum()] > 0.5
    return chosen
