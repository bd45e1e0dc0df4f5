"""The best choice of options within a budget, at most one from each group, found exactly."""

import numpy as np

from tailrace.units import Flags, Floats, Indices

_BISECTIONS = 30
#: The search keeps no more partial choices than this. Only look-alike options in their hundreds
#: come near it.
MOST_STATES = 5000


def best_choice(value: Floats, cost: Floats, group: Indices, budget: float) -> tuple[Flags, float]:
    """Solve the multiple-choice knapsack problem by an expanding core (Pisinger 1995).

    Parameters
    ----------
    cost
        Above zero. `budget` may be infinite.
    group
        Numbers from 0. Options of one group exclude each other.

    Returns
    -------
    chosen
        Of each option.
    gap
        The most by which a better choice could exceed it: zero, unless `MOST_STATES` ran out.
    """
    usable = np.flatnonzero((value > 0) & (cost <= budget))
    chosen, gap = np.zeros(len(value), dtype=bool), 0.0
    if len(usable):
        groups = np.unique(group[usable], return_inverse=True)[1]
        # A row for each group, which starts with the choice of nothing.
        order = np.argsort(groups, kind="stable")
        place = np.arange(len(order)) - np.searchsorted(groups[order], groups[order]) + 1
        option = np.full((groups.max() + 1, place.max() + 1), -1)
        option[groups[order], place] = usable[order]
        values, costs = np.append(value, -np.inf)[option], np.append(cost, 0)[option]
        values[:, 0] = 0
        picks, gap = _solve(values, costs, budget)
        picked = option[np.arange(len(option)), picks]
        chosen[picked[picked >= 0]] = True
    return chosen, gap


def _solve(value: Floats, cost: Floats, budget: float) -> tuple[Indices, float]:
    """Pick a column in each row.

    At the price of money that just keeps each row's best pick within the budget, any choice is
    worth a bound less its unspent money and its picks' shortfalls from those. So rows are changed
    in order of least shortfall, until the next one's exceeds what the best choice yet falls short.
    """
    rows = np.arange(len(value))
    if cost[rows, picks := value.argmax(axis=1)].sum() <= budget:
        return picks, 0.0
    too_cheap, price = 0.0, 2 * float((value[cost > 0] / cost[cost > 0]).max())
    for _ in range(_BISECTIONS):
        middle = (too_cheap + price) / 2
        fits = cost[rows, (value - middle * cost).argmax(axis=1)].sum() <= budget
        too_cheap, price = (too_cheap, middle) if fits else (middle, price)
    picks = (value - price * cost).argmax(axis=1)
    gains, extras = (each - each[rows, picks][:, None] for each in (value, cost))
    shortfalls, room = price * extras - gains, budget - cost[rows, picks].sum()
    nearest = np.partition(shortfalls, 1, axis=1)[:, 1]

    gain, extra, steps = np.zeros(1), np.zeros(1), list[tuple[int, Indices, Indices]]()
    slack = 1e-12 * price * budget
    best, best_at, dropped = 0.0, (0, 0), np.inf
    for row in np.argsort(nearest, kind="stable"):
        if nearest[row] >= price * room - best:
            break
        # Each pick gives a run that is already in order, which a stable sort has only to merge.
        tried = np.flatnonzero(shortfalls[row] <= price * room - best + slack)
        states = len(gain)
        gain = np.add.outer(gains[row, tried], gain).ravel()
        extra = np.add.outer(extras[row, tried], extra).ravel()
        shortfall = price * extra - gain
        kept = np.flatnonzero(shortfall <= price * room - best + slack)
        kept = kept[np.argsort(extra[kept], kind="stable")]
        kept = kept[gain[kept] > np.maximum.accumulate(np.append(-np.inf, gain[kept]))[:-1]]
        if len(kept) > MOST_STATES:
            by_shortfall = np.argpartition(shortfall[kept], MOST_STATES)
            dropped = min(dropped, shortfall[kept[by_shortfall[MOST_STATES]]])
            kept = kept[np.sort(by_shortfall[:MOST_STATES])]
        gain, extra = gain[kept], extra[kept]
        steps.append((row, tried[kept // states], kept % states))
        last_fitting = int(np.searchsorted(extra, room, side="right")) - 1
        if last_fitting >= 0 and gain[last_fitting] > best:
            best, best_at = gain[last_fitting], (len(steps), last_fitting)
    state = best_at[1]
    for row, picked, before in reversed(steps[: best_at[0]]):
        state, picks[row] = before[state], picked[state]
    return picks, max(price * room - best - dropped, 0.0)
