"""The best choice of options within a budget, at most one from each group, found exactly."""

import numpy as np
from numpy.typing import NDArray

from tailrace.errors import TailraceError
from tailrace.units import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
_BISECTIONS = 60


def best_choice(value: Floats, cost: Floats, group: Indices, budget: float) -> Flags:
    """Solve the multiple-choice knapsack problem with HiGHS.

    Pricing the budget first bounds the optimum from above and gives a feasible choice below it.
    An option whose reduced value falls short of its group's best by more than that gap cannot be in
    the optimum, so the solver is left a small core however large the fleet.

    Parameters
    ----------
    cost
        Above zero. `budget` may be infinite.
    group
        Numbers from 0. Options of one group exclude each other.
    """
    usable = np.flatnonzero((value > 0) & (cost <= budget))
    chosen = np.zeros(len(value), dtype=bool)
    if len(usable):
        groups = np.unique(group[usable], return_inverse=True)[1]
        chosen[usable] = _solve(value[usable], cost[usable], groups, budget)
    return chosen


def _solve(value: Floats, cost: Floats, group: Indices, budget: float) -> Flags:
    if cost[choice := _best_in_groups(value, group)].sum() <= budget:
        return choice
    too_cheap, price = 0.0, float((value / cost).max()) * 2
    for _ in range(_BISECTIONS):
        middle = (too_cheap + price) / 2
        fits = cost[_best_in_groups(value - middle * cost, group)].sum() <= budget
        too_cheap, price = (too_cheap, middle) if fits else (middle, price)
    reduced = value - price * cost
    group_best = _group_max(reduced, group)
    feasible = _filled(_best_in_groups(reduced, group), value, cost, group, budget)
    bound = price * budget + group_best.sum()
    gap = bound - value[feasible].sum() + 1e-9 * bound
    possible = group_best[group] - reduced <= gap
    needed = group_best > gap
    settled = possible & (needed & (np.bincount(group, possible) == 1))[group]
    core = np.flatnonzero(possible & ~settled)
    if len(core):
        left = budget - cost[settled].sum()
        settled[core] = _highs(value[core], cost[core], group[core], needed, left)
    better = cost[settled].sum() <= budget and value[settled].sum() >= value[feasible].sum()
    return settled if better else feasible


def _group_max(values: Floats, group: Indices) -> Floats:
    """Return each group's highest value, or zero, the value of choosing nothing."""
    highest = np.zeros(group.max() + 1)
    np.maximum.at(highest, group, values)
    return highest


def _best_in_groups(values: Floats, group: Indices) -> Flags:
    tied = np.flatnonzero((values > 0) & (values == _group_max(values, group)[group]))
    chosen = np.zeros(len(values), dtype=bool)
    chosen[tied[np.unique(group[tied], return_index=True)[1]]] = True
    return chosen


def _filled(chosen: Flags, value: Floats, cost: Floats, group: Indices, budget: float) -> Flags:
    """Spend what is left of the budget on the swaps that gain most for each dollar."""
    while True:
        gain = value - np.bincount(group, value * chosen)[group]
        extra = cost - np.bincount(group, cost * chosen)[group]
        fits = (gain > 0) & (extra <= budget - cost[chosen].sum())
        if not fits.any():
            return chosen
        best = np.argmax(np.where(fits, gain / np.maximum(extra, 1e-9), 0))
        chosen = chosen & (group != group[best])
        chosen[best] = True


def _highs(value: Floats, cost: Floats, group: Indices, needed: Flags, budget: float) -> Flags:
    # HiGHS's own binding: the copy inside SciPy prints debugging lines while it solves these.
    import highspy

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    size, every = len(value), np.arange(len(value), dtype=np.int32)
    # Scaled so that the solver's absolute tolerances are far below a dollar in a million.
    value_scale, cost_scale = 1e4 / value.max(), 1e4 / cost.max()
    solver.addBinaries(size, obj=(-value * value_scale).tolist())
    solver.addRow(0, budget * cost_scale, size, every, cost * cost_scale)
    for each in np.unique(group):
        members = every[group == each]
        solver.addRow(float(needed[each]), 1, len(members), members, np.ones(len(members)))
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise TailraceError(f"no portfolio was found: {solver.modelStatusToString(status)}")
    return np.asarray(solver.getSolution().col_value) > 0.5
