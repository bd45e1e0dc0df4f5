"""Tables as plain columns, which are far cheaper to build and join than frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

Columns = dict[str, Any]


def crossed(outer: Columns, inner: Columns) -> Columns:
    """Pair every row of `outer` with every row of `inner`."""
    outer_rows, inner_rows = (len(next(iter(columns.values()))) for columns in (outer, inner))
    return {name: np.repeat(values, inner_rows) for name, values in outer.items()} | {
        name: np.tile(values, outer_rows) for name, values in inner.items()
    }


def labelled(columns: Columns, **labels: str) -> Columns:
    """Add columns that are the same on every row, and repeat any of `columns` that is one value."""
    rows = max(len(values) for values in columns.values() if hasattr(values, "__len__"))
    return {name: [label] * rows for name, label in labels.items()} | {
        name: values if hasattr(values, "__len__") else np.full(rows, values)
        for name, values in columns.items()
    }


def stacked(parts: Sequence[Columns]) -> Columns:
    """Join tables end to end. Lists stay lists, since NumPy is slow with text."""
    return {
        name: np.concatenate([part[name] for part in parts])
        if isinstance(first, np.ndarray)
        else [value for part in parts for value in part[name]]
        for name, first in parts[0].items()
    }
