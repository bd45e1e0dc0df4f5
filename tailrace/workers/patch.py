"""Bringing a fleet's rows up to date by computing a few of its plants."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailrace.wiring.task import Frames


def patched(
    function: Callable[..., Frames],
    changed: Mapping[str, tuple[Any, ...]],
    stored: Mapping[str, pd.DataFrame],
    plant_ids: Sequence[str],
) -> Frames:
    """Return the rows of `plant_ids`: new for those whose arguments are given, else as `stored`."""
    kept = [plant_id for plant_id in plant_ids if plant_id not in changed]
    pieces = {name: [rows[rows["plant_id"].isin(kept)]] for name, rows in stored.items()}
    for arguments in changed.values():
        for name, rows in function(*arguments).items():
            pieces.setdefault(name, []).append(pd.DataFrame(rows))

    def in_order(rows: pd.DataFrame) -> pd.DataFrame:
        places = pd.Index(plant_ids).get_indexer(rows["plant_id"])
        return rows.take(np.argsort(places, kind="stable"))

    return {
        name: in_order(pd.concat(filled))
        for name, frames in pieces.items()
        if (filled := [rows for rows in frames if len(rows)])
    }
