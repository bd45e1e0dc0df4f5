"""Remarks on values that can be read, but are unlikely to be what they claim."""

import datetime

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.units import Floats

_LEAST_CONSTANT_VALUES = 12


class Remark(str):
    """A note that doubts a flow file, and does not just say how it was read."""


def remarks(label: str, dates: NDArray[np.datetime64], values: Floats) -> list[Remark]:
    """Remark on a record that is dated in the future, or that never changes."""
    known = ~np.isnan(values)
    said: list[str] = []
    if not known.any():
        return []
    if (last := pd.Timestamp(dates[known].max()).year) > datetime.date.today().year + 1:
        said.append(
            f"Check the dates: they run to {last}, in the future. This may be a model's run, or "
            "years of two digits may need the setting latest_year."
        )
    if known.sum() >= _LEAST_CONSTANT_VALUES and not np.ptp(values[known]):
        said.append(f"Check {label}: it is constant, which a measurement seldom is.")
    return [Remark(text) for text in said]
