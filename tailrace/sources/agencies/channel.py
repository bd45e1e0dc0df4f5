"""What every agency's layout is parsed into, and what their clients share."""

import re
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from pathlib import Path

import pandas as pd

from tailrace.plants.series import FlowVariable, Series
from tailrace.settings.fetch import FetchSettings
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flow_headings import meaning_of
from tailrace.sources.http import FetchError
from tailrace.sources.steps import TimeStep
from tailrace.sources.tabular import DatedTable, Grid, TextTable, decode, name_key
from tailrace.sources.tabular.grid import text_grid
from tailrace.sources.tabular.table import Column

#: Stands for the file in messages about a fetched reply.
REPLY = Path("the reply")

_MOST_SERIES = 500


class Stamp(Enum):
    """Which day a time stands for."""

    #: The day as written.
    START = auto()
    #: The same, but a midnight that is written out ends the day before.
    END = auto()
    #: The end of a day's or month's mean, on a clock that may be some hours off the local one.
    DAY_END = auto()
    #: A reading, which a clock without summer time shows at 23:00 for part of the year.
    MIDNIGHT = auto()


@dataclass(frozen=True)
class About:
    """What an agency's file says of one series.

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
    open_role: bool = False
    step: TimeStep | None = None
    stamp: Stamp = Stamp.START

    def at(self, table: TextTable, time: Column | dict[str, int], value: Column) -> "Channel":
        """Give the series its rows. `time` is a column, or the parts of a `DatedTable`."""
        return Channel(**vars(self), table=table, time=time, value_column=value)


@dataclass(frozen=True, kw_only=True)
class Channel(About):
    """One series in an agency's file. Its values are parsed only if it is used."""

    table: TextTable
    time: Column | dict[str, int]
    value_column: Column

    def times(self) -> pd.Series:
        """Return a time within the period that each value is of."""
        table, time = self.table, self.time
        parts = time if isinstance(time, dict) else {"date": table.position(time)}
        times = DatedTable(table, parts).local_times()[0]
        if self.stamp is Stamp.DAY_END:
            table.note(
                "Daily means are stamped at their end, so each is dated the day that it ends."
            )
            return times - pd.Timedelta(hours=12)
        if self.stamp is Stamp.END:
            timed = (
                "clock" in parts
                or table.text(parts["date"]).str.contains(r"\d:\d|\d{4},? \d{4}$").all()
            )
        elif self.stamp is Stamp.MIDNIGHT:
            timed = set(times[table.text(self.value_column) != ""].dt.hour) == {0, 23}
        else:
            return times
        return times - pd.Timedelta(seconds=1) if timed else times


def about_parameter(location: str, parameter: str, label: str, unit: str | None) -> About:
    """Describe a series named as HEC's programs name them: ``FLOW-OUT`` at ``LAKE-POOL``."""
    station, _, part = location.partition("-")
    meaning = meaning_of(f"{part} {parameter}".replace(".", " ").strip())
    if meaning is None or not meaning.plain or name_key(parameter) == "stage":
        # The hyphen may be the place's own, and then a plain flow may be any outlet's.
        station, meaning = location, meaning_of(parameter)
        if meaning and (not meaning.plain or (part and not meaning.certain)):
            return About(station, "", label, unit, None, open_role=meaning.plain)
    if meaning is None:
        return About(station, "", label, unit, None)
    return About(station, "", label, unit, meaning.variable, open_role=not meaning.certain)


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
    alike = [
        keys[c].map({text: name_key(text.removesuffix(".0")) for text in keys[c].unique()})
        for c in columns
    ]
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
