"""Parsed JSON of unknown shape: reaching into it, and reading its records as a table."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.tabular.grid import Grid
from tailrace.sources.tabular.measures import name_key
from tailrace.sources.tabular.table import TextTable


def dig(document: Any, *keys: str | int) -> Any:
    """Follow keys and positions into JSON; None where they lead nowhere."""
    for key in keys:
        if isinstance(document, dict):
            document = document.get(key)
        elif isinstance(document, list) and isinstance(key, int) and key < len(document):
            document = document[key]
        else:
            return None
    return document


def items(document: Any, *keys: str | int) -> list[Any]:
    """Like `dig`, for a list: an empty one where there is none."""
    found = dig(document, *keys)
    return found if isinstance(found, list) else []


def word(document: Any, *keys: str | int) -> str:
    """Like `dig`, for text: empty where there is none."""
    found = dig(document, *keys)
    return "" if found is None else str(found).strip()


def table_of(
    path: Path, records: Iterable[object], options: ReadingOptions | None = None
) -> TextTable:
    """Make a table of JSON objects. Its columns go by `name_key`; its lines count the records."""
    rows: list[Mapping[str, object]] = []
    for record in records:
        if not isinstance(record, Mapping):
            raise InputError(
                f"record {len(rows) + 1} is not a JSON object", file=path, value=record
            )
        rows.append(record)
    headings = dict.fromkeys(key for row in rows for key in row)
    return table_of_columns(
        path, {key: [row.get(key) for row in rows] for key in headings}, options
    )


def table_of_columns(
    path: Path, columns: Mapping[str, Iterable[object]], options: ReadingOptions | None = None
) -> TextTable:
    """Like `table_of`, for values that come column by column."""
    texts = {at: list(map(_json_text, values)) for at, values in enumerate(columns.values())}
    lines = pd.RangeIndex(1, len(texts.get(0, ())) + 1, name="line")
    cells = pd.DataFrame(texts, index=lines, dtype="str")
    grid = Grid(path, options or ReadingOptions(), lambda: cells)
    positions = {name_key(key): at for at, key in enumerate(columns)}
    return TextTable(grid, cells, tuple(columns), positions)


def _json_text(value: object) -> str:
    # JSON can spell half of a surrogate pair, which is not text.
    return "" if value is None else str(value).strip().encode(errors="replace").decode()
