"""The best set of candidates under any limits: found exactly, unless there are very many."""

from collections.abc import Mapping, Sequence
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


class Limit(NamedTuple):
    """The chosen among `members` may use no more than `most` between them."""

    members: Indices
    uses: Floats
    most: float

    @classmethod
    def one_of(cls, members: Sequence[int] | Indices) -> "Limit":
        return cls(np.asarray(members, dtype=np.intp), np.ones(len(members)), 1)

    def allows(self, chosen: Flags) -> bool:
        return bool(self.uses @ chosen[self.members] <= self.most * (1 + _SLACK))


def best_programme(value: Floats, limits: Sequence[Limit]) -> tuple[Flags, float]:
    """Maximize the sum of `value` with HiGHS.

    Returns
    -------
    chosen
        Of each candidate.
    gap
        The most by which a better choice could exceed it: zero, unless the search was cut short.
    """
    possible = value > 0
    for limit in limits:
        possible[limit.members[limit.uses > limit.most * (1 + _SLACK)]] = False
    if all(limit.allows(possible) for limit in limits):
        return possible, 0.0
    # Scaled so that the solver's absolute tolerances are far below a dollar in a million.
    value = value * (scale := 1e4 / value[possible].max())
    if (size := int(possible.sum())) > MANY_CANDIDATES:
        core, bound = _core(value, limits, possible)
        start = _chosen(_solved(value, limits, core, _IN_CORE), core)
        solver = _solved(value, limits, possible, _ONE_PASS, start)
    else:
        bound, exact = value[possible].sum(), {"mip_rel_gap": 0.0}
        solver = _solved(value, limits, possible, exact | {"mip_max_nodes": _MOST_WORK // size})
    chosen = _chosen(solver, possible)
    total = value[chosen].sum()
    gap = min(bound, -solver.getInfo().mip_dual_bound) - total
    return chosen, gap / scale if gap > _ROUNDING * total else 0.0


def _core(value: Floats, limits: Sequence[Limit], possible: Flags) -> tuple[Flags, float]:
    """Allow parts of candidates: return those taken or nearly so, and the total that none beats."""
    solver = _solved(value, limits, possible, {"solve_relaxation": True})
    solution, core = solver.getSolution(), np.zeros_like(possible)
    taken = np.asarray(solution.col_value) > _ROUNDING
    shortfall = np.where(taken, -np.inf, np.asarray(solution.col_dual) / value[possible])
    nearest = np.argsort(shortfall, kind="stable")[: taken.sum() + _SPARE_IN_CORE]
    core[np.flatnonzero(possible)[nearest]] = True
    return core, -solver.getInfo().objective_function_value


def _chosen(solver: Any, among: Flags) -> Flags:
    chosen = among.copy()
    chosen[among] = np.asarray(solver.getSolution().col_value) > 0.5
    return chosen


def _solved(
    value: Floats,
    limits: Sequence[Limit],
    among: Flags,
    options: Mapping[str, Any],
    start: Flags | None = None,
) -> Any:
    solver = new_solver()
    for name, setting in {**options, "time_limit": _MOST_SECONDS}.items():
        solver.setOptionValue(name, setting)
    solver.addBinaries(int(among.sum()), obj=(-value[among]).tolist())
    column = among.cumsum() - 1
    for members, uses, most in limits:
        kept = among[members] & (uses > 0)
        if uses[kept].sum() > most:
            weight = 1e4 / uses[kept].max()
            columns = column[members[kept]].astype(np.int32)
            solver.addRow(
                0, weight * most * (1 + _SLACK), len(columns), columns, weight * uses[kept]
            )
    if start is not None:
        columns = np.arange(among.sum(), dtype=np.int32)
        solver.setSolution(len(columns), columns, start[among].astype(float))
    solver.run()
    return solver
