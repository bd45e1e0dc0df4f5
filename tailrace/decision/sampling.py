"""Seeded random draws that do not depend on what else is drawn."""

import hashlib
import math
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailrace.settings.uncertainty import Spread
from tailrace.units import Floats

PERCENTILES = (10, 50, 90)
#: The standard normal score of the 90th percentile.
P90_SCORE = NormalDist().inv_cdf(0.9)


def stream(seed: int, name: str) -> np.random.Generator:
    """Return the generator that belongs to `name`, the same in every process."""
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])])


@lru_cache(maxsize=8)
def even_scores(count: int) -> Floats:
    """Return standard normal scores in rising order, one from each of `count` equal chances."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


def ranks(seed: int, name: str, inputs: int, draws: int) -> NDArray[np.intp]:
    """Return a Latin hypercube: for each input, the draws' ranks in an order of its own."""
    return stream(seed, name).permuted(np.tile(np.arange(draws), (inputs, 1)), axis=1)


def change(spread: Spread, score: ArrayLike) -> Floats:
    """Turn standard normal scores into changes that have the distribution of `spread`."""
    score, low, high = np.asarray(score), spread.low, spread.high
    end, tenths_away = np.where(score < 0, low, high), np.abs(score) / P90_SCORE
    if spread.distribution == "normal" or low == high:
        return np.asarray(np.maximum(end * tenths_away, -1.0))
    if spread.distribution == "lognormal":
        return np.asarray(np.expm1(np.log1p(end) * tenths_away))
    below, width = np.vectorize(math.erfc)(-score / math.sqrt(2)) / 2, high - low
    if spread.distribution == "uniform":
        return np.asarray(low + width * below)
    rising = low + np.sqrt(below * width * -low)
    falling = high - np.sqrt((1 - below) * width * high)
    return np.asarray(np.where(below < -low / width, rising, falling))


@lru_cache(maxsize=128)
def _block_weights(seed: int, block: int, draws: int) -> Floats:
    return stream(seed, f"water years {block}").standard_exponential(draws)


def resampled_means(
    yearly: Floats, years: ArrayLike, block_years: int, seed: int, draws: int
) -> Floats:
    """Bootstrap the mean of each row of `yearly`, whose columns are `years`; rows by draws.

    This is Rubin's Bayesian bootstrap on blocks of consecutive years. A block's weight in a draw
    depends on the calendar alone, so plants with different records see the same wet and dry spells
    emphasized, and no plant's result depends on which others there are.
    """
    blocks, block = np.unique(np.asarray(years) // block_years, return_inverse=True)
    weights = np.array([_block_weights(seed, int(each), draws) for each in blocks])
    member = np.equal.outer(block, np.arange(len(blocks))).astype(float)
    return np.asarray((yearly @ member @ weights) / (member.sum(axis=0) @ weights))


def sorted_rows(draws: Floats) -> Floats:
    """Sort each row. Most recur between a plant's options and scenarios, and are sorted once."""
    return np.array([_sorted(row.tobytes()) for row in np.asarray(draws, float)])


@lru_cache(maxsize=64)
def _sorted(row: bytes) -> Floats:
    return np.sort(np.frombuffer(row))


def percentiles(draws: Floats) -> Floats:
    """Return the 10th, 50th and 90th percentiles along the last axis."""
    places = np.rint(np.array(PERCENTILES) / 100 * (draws.shape[-1] - 1)).astype(int)
    return np.sort(draws, axis=-1)[..., places]
