"""Tables as plain columns, which are far cheaper to build and join than frames."""

from typing import Any

import numpy as np

Columns = dict[str, Any]


def crossed(outer: Columns, inner: Columns) -> Columns:
    """Pair every row of `outer` with every row of `inner`."""
    outer_rows, inner_rows = (len(next(iter(columns.values()))) for columns in (outer, inner))
    return {name: np.repeat(values, inner_rows) for name, values in outer.items()} | {
        name: np.tile(values, outer_rows) for name, values in inner.items()
    }
