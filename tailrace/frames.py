"""Between arrays and the long tables that are published."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def expand(
    keys: pd.DataFrame, axes: Mapping[str, ArrayLike], values: Mapping[str, ArrayLike]
) -> pd.DataFrame:
    """Repeat each row of `keys` for every combination of `axes`, and add `values`.

    Each value broadcasts to the shape (rows of `keys`, first axis, second axis, ...).
    """
    labels = np.meshgrid(*map(np.asarray, axes.values()), indexing="ij")
    shape = (len(keys), *labels[0].shape)
    columns = dict(zip(axes, labels, strict=True)) | dict(values)
    repeated = keys.take(np.repeat(np.arange(len(keys)), labels[0].size)).reset_index(drop=True)
    return repeated.assign(
        **{name: np.broadcast_to(array, shape).flatten() for name, array in columns.items()}
    )
