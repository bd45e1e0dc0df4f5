"""The best use of one reservoir, found exactly in one pass over the hours."""

from bisect import insort
from collections.abc import Sequence

import numpy as np

from tailrace.units import Floats


def best_draws(
    start: float,
    inflow: Floats,
    least: Floats,
    most: Floats,
    offers: Sequence[tuple[Floats, Floats]],
) -> Floats:
    """Choose how much of each offer to take, so as to earn most and keep the level in bounds.

    Offers wait in order of value. When the reservoir would overflow, the best of those waiting
    are taken. When taking all that wait would drain it, the worst are dropped. This is dynamic
    programming on a concave value of storage, of which the waiting offers are the linear pieces.

    Parameters
    ----------
    start
        The level before the first hour. The last is free within its bounds.
    inflow, least, most
        What each hour adds, and the bounds on the level at its end.
    offers
        Ways to draw water, each as the value of a unit and the most that may be drawn, by hour.

    Returns
    -------
    numpy.ndarray
        What is drawn, as offers by hours.
    """
    kinds = len(offers)
    values, amounts = (np.column_stack(each).ravel().tolist() for each in zip(*offers, strict=True))
    taken = [0.0] * len(values)
    value_of = values.__getitem__
    waiting: list[int] = []
    # The level if no waiting offer is taken, and if all are.
    full = drained = start
    offer = 0
    for added, floor, ceiling in zip(inflow.tolist(), least.tolist(), most.tolist(), strict=True):
        full += added
        drained += added
        for _ in range(kinds):
            if amount := amounts[offer]:
                drained -= amount
                insort(waiting, offer, key=value_of)
            offer += 1
        while drained < floor and waiting:
            worst = waiting[0]
            if amounts[worst] > floor - drained:
                amounts[worst] -= floor - drained
                drained = floor
            else:
                drained += amounts[waiting.pop(0)]
        while full > ceiling and waiting:
            best = waiting[-1]
            if amounts[best] > full - ceiling:
                amounts[best] -= full - ceiling
                taken[best] += full - ceiling
                full = ceiling
            else:
                taken[best] += amounts[best]
                full -= amounts[waiting.pop()]
    for offer in waiting:
        if values[offer] > 0:
            taken[offer] += amounts[offer]
    return np.array(taken).reshape(-1, kinds).T
