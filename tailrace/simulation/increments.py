"""Spill by its cause, and what added capacity or a repair would make of it."""

import numpy as np

from tailrace.hydraulics.powerhouse import Operation, Powerhouse
from tailrace.units import Floats

#: Estimated: the share of its capacity that a well-kept plant has in service when water is high.
WELL_KEPT = 0.95


def repaired_kw(house: Powerhouse, done: Operation) -> Floats:
    """Return the power that each day would gain from `WELL_KEPT` availability."""
    restored = np.maximum(WELL_KEPT / house.availability - 1, 0.0)
    return np.asarray(done.capability_kw * np.clip(done.power_reach - 1, 0.0, restored))
