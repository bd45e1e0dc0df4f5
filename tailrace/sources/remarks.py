"""Remarks on values that can be read, but are unlikely to be what they claim."""

import datetime

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_LEAST_CONSTANT_VALUES = 12


def remarks(label: str, years: NDArray[np.integer], values: pd.Series) -> list[str]:
    """Remark on a record that is dated in the future, or that never changes."""
    known = values.notna().to_numpy()
    said: list[str] = []
    if not known.any():
        return said
    if (last := int(years[known].max())) > datetime.date.today().year + 1:
        said.append(
            f"Check the dates: they run to {last}, in the future. This may be a model's run, or "
            "years of two digits may need the setting latest_year."
        )
    if known.sum() >= _LEAST_CONSTANT_VALUES and values.min() == values.max():
        said.append(f"Check {label}: it is constant, which a measurement seldom is.")
    return said
