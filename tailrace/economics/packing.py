"""Arrays kept in one cell of a table, where a row for each number would be too many."""

import base64

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats


def packed(values: ArrayLike, dtype: str = "<f8") -> str:
    return base64.b64encode(np.asarray(values, dtype=dtype).tobytes()).decode()


def unpacked(text: str, dtype: str = "<f8") -> Floats:
    """Return the numbers of `packed`, in one dimension."""
    return np.frombuffer(base64.b64decode(text), dtype=dtype).astype(float)
