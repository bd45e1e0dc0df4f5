"""Each uncertain input as equally likely levels, which give both its mean and its draws."""

from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from tailrace.settings.uncertainty import Spread
from tailrace.units import Floats

#: An odd multiple of five, so that the P10, the median and the P90 are each one of the levels.
LEVELS = 405
P10, P90 = LEVELS // 10, LEVELS - 1 - LEVELS // 10
#: Each level of a part's hazard needs cash flows of its own, so it has only this many.
HAZARD_LEVELS = 5
#: The standard normal score of the 90th percentile.
P90_SCORE = NormalDist().inv_cdf(0.9)


@cache
def even_scores(count: int = LEVELS) -> Floats:
    """Return standard normal scores in rising order, one from each of `count` equal chances."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


def change(spread: Spread, score: ArrayLike) -> Floats:
    """Turn standard normal scores into changes that have the distribution of `spread`."""
    score, low, high = np.asarray(score), spread.low, spread.high
    end, tenths_away = np.where(score < 0, low, high), np.abs(score) / P90_SCORE
    if spread.distribution == "normal" or low == high:
        return np.asarray(np.maximum(end * tenths_away, -1.0))
    if spread.distribution == "lognormal":
        return np.asarray(np.expm1(np.log1p(end) * tenths_away))
    below, width = np.vectorize(NormalDist().cdf)(score), high - low
    if spread.distribution == "uniform":
        return np.asarray(low + width * below)
    rising = low + np.sqrt(below * width * -low)
    falling = high - np.sqrt((1 - below) * width * high)
    return np.asarray(np.where(below < -low / width, rising, falling))


@cache
def factors(spread: Spread, count: int = LEVELS) -> Floats:
    """Return equally likely multiples of an input's central value, in rising order."""
    return 1 + change(spread, even_scores(count))
