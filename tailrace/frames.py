"""Between arrays and the long tables that are published."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

_LISTS = frozenset({list, tuple, np.ndarray})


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


def positions(rows: pd.DataFrame, *keys: str) -> dict[tuple[str, ...], NDArray[np.intp]]:
    """Return the places of each key's rows, at far less cost than ``groupby`` on a few of them."""
    if not len(rows):
        return {}
    codes, labels = zip(*(rows[name].array.factorize() for name in keys), strict=True)
    names, places = (
        [each.tolist() for each in labels],
        np.ravel_multi_index(codes, [*map(len, labels)]),
    )
    order = np.argsort(places, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(places[order])) + 1)
    return {tuple(n[c[at[0]]] for n, c in zip(names, codes, strict=True)): at for at in groups}


def columns_by(
    rows: pd.DataFrame, keys: Sequence[str], *columns: str
) -> dict[tuple[str, ...], NDArray[np.float64]]:
    """Return some columns of numbers, as columns by rows, for each value of `keys`."""
    if not len(rows):
        return {}
    values = np.array([rows[name].to_numpy(float) for name in columns])
    return {key: values[:, at] for key, at in positions(rows, *keys).items()}


def joined(parts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Join sets of columns end to end.

    In each set, a single value stands for all of its rows, and a column that it lacks is null.
    """
    lengths = [
        max((len(v) for v in part.values() if type(v) in _LISTS), default=1) for part in parts
    ]

    def column(name: str) -> Any:
        values: list[Any] = [part.get(name) for part in parts]
        if all(type(each) is np.ndarray for each in values):
            return np.concatenate(values)
        pieces = zip(values, lengths, strict=True)
        return list(chain.from_iterable(v if type(v) in _LISTS else [v] * n for v, n in pieces))

    return {name: column(name) for name in dict.fromkeys(chain.from_iterable(parts))}


def stacked(pieces: Iterable[tuple[str, Mapping[str, Any]]]) -> dict[str, dict[str, Any]]:
    """Gather pieces of several tables, each given with its table's name, and join each table's."""
    by_table: dict[str, list[Mapping[str, Any]]] = {}
    for table, columns in pieces:
        by_table.setdefault(table, []).append(columns)
    return {table: joined(parts) for table, parts in by_table.items()}
