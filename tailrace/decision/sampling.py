"""Seeded random draws that do not depend on what else is drawn."""

import hashlib
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats, Indices

PERCENTILES = (10, 50, 90)


def stream(seed: int, name: str) -> np.random.Generator:
    """Return the generator that belongs to `name`, the same in every process."""
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])])


def ranks(seed: int, name: str, inputs: int, draws: int) -> Indices:
    """Return a Latin hypercube: the draws' ranks in an order of each input's own; (input, draw)."""
    return stream(seed, name).permuted(np.tile(np.arange(draws), (inputs, 1)), axis=1)


@lru_cache(maxsize=128)
def _block_weights(seed: int, block: int, draws: int) -> Floats:
    return stream(seed, f"water years {block}").standard_exponential(draws)


def resampled_means(
    yearly: Floats, years: ArrayLike, block_years: int, seed: int, draws: int
) -> Floats:
    """Bootstrap the mean of each row of `yearly`, which has shape (row, year), into (row, draw).

    This is Rubin's Bayesian bootstrap on blocks of consecutive years. A block's weight in a draw
    depends on the calendar alone, so plants with different records see the same wet and dry spells
    emphasized, and no plant's result depends on which others there are.
    """
    blocks, block = np.unique(np.asarray(years) // block_years, return_inverse=True)
    weights = np.array([_block_weights(seed, int(each), draws) for each in blocks])
    member = np.equal.outer(block, np.arange(len(blocks))).astype(float)
    return np.asarray((yearly @ member @ weights) / (member.sum(axis=0) @ weights))


def percentiles(draws: Floats) -> Floats:
    """Return the 10th, 50th and 90th percentiles along the last axis."""
    places = np.rint(np.array(PERCENTILES) / 100 * (draws.shape[-1] - 1)).astype(int)
    return np.sort(draws, axis=-1)[..., places]
