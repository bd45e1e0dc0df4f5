"""Agencies' tables described as data, and the one engine that reads them.

A layout claims a file only on positive evidence: all of its own headings, or names that are spelled
as only that agency spells them.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from tailrace.sources.agencies.channel import About, Channel, Contents, split_by
from tailrace.sources.flow_headings import meaning_of
from tailrace.sources.tabular import DatedTable, Grid, TextTable, find_table, find_unit, name_key
from tailrace.sources.tabular.context import chosen_column, column_like, sole_column
from tailrace.sources.tabular.periods import dated_at, find_dated_table

_ROWS_SEARCHED = 40


@dataclass(frozen=True)
class RowLayout:
    """A row for each value, beside columns that say which series it is of."""

    name: str
    #: The evidence: the headings that each column goes by. ``time`` and ``value`` are among them.
    needed: Mapping[str, Sequence[str]]
    #: Given a series' rows and its text under each of `keys`, says what it is.
    describe: Callable[..., About]
    keys: tuple[str, ...]
    #: Further columns, each with its other headings.
    optional: Mapping[str, Sequence[str]] = field(default_factory=dict)
    #: Optional columns that the agency writes twice, in other words.
    repeated: tuple[str, ...] = ()
    services: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def read(self, grid: Grid) -> Contents | None:
        needed = {own[0]: own[1:] for own in self.needed.values()}
        if (table := find_table(grid, needed, optional=self.optional)) is None:
            return None
        _check_headed(table)
        named = {name: table.position(own[0]) for name, own in self.needed.items()}
        keys = [name_key(heading) for heading in table.headings]
        named |= {name: keys.index(name) for name in self.repeated if name in keys}
        return self.contents(replace(table, positions={**table.positions, **named}))

    def contents(self, table: TextTable) -> Contents:
        channels = [
            self.describe(rows, *key).at(rows, "time", "value")
            for key, rows in split_by(table, *self.keys)
        ]
        return Contents(self.name, self.services, channels, self.notes)


@dataclass(frozen=True)
class NamedLayout:
    """Series known by their coded names, which head the columns or stand beside each value."""

    name: str
    #: Finds a name in a cell. It is the evidence.
    pattern: re.Pattern[str]
    describe: Callable[[re.Match[str]], About | None]
    services: tuple[str, ...] = ()
    #: The `name_key` of a column that gives each row's station.
    station: str | None = None

    def about(self, name: str) -> About | None:
        found = self.pattern.fullmatch(name[:300])
        return self.describe(found) if found else None

    def read(self, grid: Grid) -> Contents | None:
        top = ((line, row) for line, row in grid.worded_rows if row[0][:1] != "#")
        for line, row in islice(top, _ROWS_SEARCHED):
            if not (named := [at for at, cell in enumerate(row) if self.about(cell)]):
                continue
            dated = find_dated_table(grid)
            if dated and line in dated.table.cells.index:
                return self._contents(self._in_rows(dated, named[0]))
            if dated := dated_at(grid, line) or dated:
                return self._contents(self.in_columns(dated))
        return None

    def _contents(self, channels: list[Channel]) -> Contents | None:
        return Contents(self.name, self.services, channels) if channels else None

    def in_columns(self, dated: DatedTable) -> list[Channel]:
        """Return a channel for each named column, and for those that the file's holder added."""
        table = dated.table
        named = {at: about for at in dated.others if (about := self.about(table.heading(at)))}
        added = {at: own for at in dated.others if at not in named and (own := _added(table, at))}
        if not named or (added and not any(a.variable or a.open_role for a in named.values())):
            return []
        # A release beside a gauge is its rival, not its better: either may be the one meant.
        gauged = {about.variable for about in named.values() if about.open_role}
        added = {
            at: replace(own, open_role=own.variable is not None and own.variable in gauged)
            for at, own in added.items()
            if not own.open_role
        }
        at = column_like(table, "station", self.station) if self.station else None
        sites = replace(table, positions={} if at is None else {"station": at})
        first = next(iter(named.values())).station
        return [
            replace(about, station=self._site(site) or about.station or first).at(
                rows, dated.parts, at
            )
            for (site,), rows in split_by(sites, "station")
            for at, about in (named | added).items()
        ]

    @staticmethod
    def _site(text: str) -> str:
        # A spreadsheet drops the zeros with which gauge numbers begin.
        return text and text.upper().removeprefix("USGS-").zfill(8)

    def _in_rows(self, dated: DatedTable, name_at: int) -> list[Channel]:
        table = dated.table
        keys = {at: name_key(table.heading(at)) for at in dated.others}
        if not (values := [at for at, key in keys.items() if key in ("value", "result")]):
            return []
        value = sole_column(table, "value", values)
        positions = {"name": name_at}
        if units := [at for at, key in keys.items() if key in ("unit", "units")]:
            positions["unit"] = sole_column(table, "unit", units)
        series = split_by(replace(table, positions=positions), "name", "unit")
        return [
            replace(about, unit=unit or about.unit).at(rows, dated.parts, value)
            for (name, unit), rows in series
            if (about := self.about(name))
        ]


def _added(table: TextTable, at: int) -> About | None:
    """Describe a column in plain words, or one that the settings choose."""
    heading, unit = table.heading(at), find_unit(table.heading(at))
    if any(chosen_column(table, name) == at for name in table.grid.options.columns):
        return About("", "", heading, unit.name if unit else None, None)
    if (meaning := meaning_of(heading)) is None or unit is None:
        return None
    if meaning.part and meaning.variable == "turbine_flow_cfs":
        return None
    return About("", "", heading, unit.name, meaning.variable, open_role=not meaning.certain)


def _check_headed(table: TextTable) -> None:
    """Refuse a field that has no heading, since every later one may then have the wrong one."""
    named = max(at for at, heading in enumerate(table.headings) if heading) + 1
    for at in table.cells.columns[named:]:
        if (table.cells[at] != "").mean() > 0.5:
            raise table.error(
                f"has more values than headings ({at + 1} against {named}), so they may be in the "
                "wrong columns; add the heading that is missing",
                line=int(table.cells.index[0]),
            )
