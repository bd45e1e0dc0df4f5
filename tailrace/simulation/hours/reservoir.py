"""The best use of one reservoir, found exactly in one pass over the hours."""

from bisect import insort
from collections.abc import Sequence

import numpy as np

from tailrace.units import Floats


def best_draws(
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
    inflow, least, most
        What each hour adds, and the bounds on the level at its end. The level starts at 0.
    offers
        Ways to draw water, each as the value of a unit and the most that may be drawn, by hour.

    Returns
    -------
    numpy.ndarray
        What is drawn, as offers by hours.
    """
    values, amounts = (np.concatenate(each) for each in zip(*offers, strict=True))
    # An offer goes by its rank in value, since whole numbers are the quickest to keep in order.
    order = np.argsort(values)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    left, taken = amounts[order].tolist(), [0.0] * len(order)
    offered = amounts.reshape(len(offers), -1).sum(axis=0)
    by_hour = zip(
        zip(*rank.reshape(len(offers), -1).tolist(), strict=True),
        (inflow - np.diff(most, prepend=0.0)).tolist(),
        (offered - inflow + np.diff(least, prepend=0.0)).tolist(),
        strict=True,
    )
    waiting: list[int] = []
    # How far the level is above its bound if no waiting offer is taken, and below if all are.
    over = short = 0.0
    for arrivals, more_over, more_short in by_hour:
        over += more_over
        short += more_short
        for offer in arrivals:
            insort(waiting, offer)
        while short > 0 and waiting:
            amount = left[waiting[0]]
            if amount > short:
                left[waiting[0]], short = amount - short, 0.0
            else:
                short -= amount
                del waiting[0]
        while over > 0 and waiting:
            best = waiting[-1]
            amount = left[best]
            if amount > over:
                taken[best] += over
                left[best], over = amount - over, 0.0
            else:
                taken[best] += amount
                over -= amount
                del waiting[-1]
    for offer in waiting:
        if values[order[offer]] > 0:
            taken[offer] += left[offer]
    return np.array(taken)[rank].reshape(len(offers), -1)
