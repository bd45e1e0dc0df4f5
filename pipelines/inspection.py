"""What ``tailrace inspect`` prints."""

import sys
from pathlib import Path

import pandas as pd

from pipelines.console import say, show_table
from tailrace.export import write_csv
from tailrace.home import Home
from tailrace.settings import load_settings
from tailrace.sources.inspection import inspect_file

_ROWS_AT_EACH_END = 5


def print_inspection(file: Path, home: Home, *, csv: bool, kind: str | None = None) -> None:
    """Show a file as a run would read it under the home folder's settings."""
    found = inspect_file(
        file, load_settings(home.settings_file).reading, kind, home.inputs / "plants"
    )
    rows, columns = found.rows, list(found.rows.columns)
    if csv:
        write_csv(sys.stdout, columns, _plain(rows))
        return
    say(f"{file}: {found.kind.replace('_', ' ')}, {found.layout}, {len(rows):,} rows", "bold")
    for note in found.notes:
        say(f"- {note}")
    if len(rows) > 2 * _ROWS_AT_EACH_END:
        rows = pd.concat([rows.head(_ROWS_AT_EACH_END), rows.tail(_ROWS_AT_EACH_END)])
    rows = rows.dropna(axis="columns", how="all")
    show_table(list(rows.columns), _plain(rows))


def _plain(rows: pd.DataFrame) -> list[tuple[object, ...]]:
    """Give dates without a time of day, whole numbers without a point, and None for no value."""
    columns = []
    for _, column in rows.items():
        if pd.api.types.is_datetime64_any_dtype(column):
            whole_days = (column.dropna() == column.dropna().dt.normalize()).all()
            column = column.dt.strftime("%Y-%m-%d" if whole_days else "%Y-%m-%dT%H:%M%z")
        values = column.astype(object).where(column.notna(), None)
        columns.append([_tidy(value) if isinstance(value, float) else value for value in values])
    return list(zip(*columns, strict=True))


def _tidy(value: float) -> float:
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() else rounded
