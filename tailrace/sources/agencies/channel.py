"""What every agency's layout is parsed into, and what their clients share."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd

from tailrace.plants.series import FlowVariable, Series
from tailrace.settings.fetch import FetchSettings
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.http import FetchError
from tailrace.sources.record import TimeStep
from tailrace.sources.tabular import Grid, TextTable, decode, name_key
from tailrace.sources.tabular.grid import text_grid

#: Stands for the file in messages about a fetched reply.
REPLY = Path("the reply")

_MOST_SERIES = 500


@dataclass(frozen=True)
class Channel:
    """One series in an agency's file. Its values are parsed only if it is used.

    Attributes
    ----------
    station, code
        As a plant's `Series` would name them.
    variable
        What the file says it is; None for anything that is no part of a plant's record.
    open_role
        The file leaves open what the series is to the plant, as it does for a river gauge.
        `variable` is then only the usual answer, if there is one.
    """

    station: str
    code: str
    label: str
    unit: str | None
    variable: FlowVariable | None
    table: TextTable
    time_column: str | int
    value_column: str | int
    open_role: bool = False
    step: TimeStep | None = None


@dataclass(frozen=True)
class Contents:
    """An agency's file. `services` are those under which the catalog may know its series."""

    layout: str
    services: tuple[str, ...]
    channels: list[Channel]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Wanted:
    """A series, and the days of it to fetch, both ends included."""

    series: Series
    start: date
    end: date
    settings: FetchSettings


def split_by(table: TextTable, *columns: str) -> list[tuple[tuple[str, ...], TextTable]]:
    """Part a table by the words in some columns. One that it lacks counts as empty."""
    keys = pd.DataFrame(
        {c: table.text(c) if c in table else "" for c in columns}, table.cells.index
    )
    alike = [keys[c].map({text: name_key(text) for text in keys[c].unique()}) for c in columns]
    group = keys.groupby(alike, sort=False).ngroup()
    if len(table) and group.max() >= _MOST_SERIES:
        raise table.error(f"holds more than {_MOST_SERIES} series; keep one plant's")
    return [
        (tuple(keys.loc[line]), table.where(group == number))
        for line, number in group.drop_duplicates().items()
    ]


def month_first(options: ReadingOptions | None) -> ReadingOptions:
    return (options or ReadingOptions()).model_copy(update={"date_order": "month_first"})


def reply_grid(body: bytes) -> Grid:
    if re.fullmatch(rb"\w+,.*", body.strip()):
        raise FetchError("the reply holds a header and no values")
    return text_grid(decode(body, REPLY), REPLY, month_first(None))
