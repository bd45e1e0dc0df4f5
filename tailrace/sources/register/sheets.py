"""The sheets of a register, and their rows. Each error names its file, sheet and cell."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tailrace.config import M, parse
from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.register.headings import NEEDED, SheetKind, dollars_in, recognise
from tailrace.sources.tabular import Grid, TextTable, read_grids
from tailrace.sources.tabular.body import is_value
from tailrace.sources.tabular.dates import looks_like_date
from tailrace.sources.tabular.grid import rows_of
from tailrace.sources.tabular.header import stacked
from tailrace.sources.tabular.numbers import MISSING_WORDS
from tailrace.units import KW_PER_MW

_HEADER_ROWS = 30
_NO_VALUE = {*(w for w in MISSING_WORDS if w[-1:] not in ("!", "?")), "?", "tbd", "unknown"}
#: The columns that say what a row is about.
_LABELS = ("plant", "unit", "units", "id", "name")
_TOTAL = re.compile(
    r"((grand|sub|plant|fleet)[ -]?)?totals?\b.*|.* (sub)?total:?|sum|average", re.I
)
_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)")
_YEAR_ALONE = re.compile(r"((fy|cy|q[1-4]|ca?\.?|~) ?)?\d{4}([.,]0+| q[1-4]|\*)?", re.I)
#: What may follow a number in its cell.
_SUFFIX = r"(?i)(?<=\d) ?(k|mm?|million|thousand|[mk]w|%)$"


@dataclass(frozen=True)
class Findings:
    """What to tell the owner, by the file, row or plant that it is about."""

    errors: dict[str, InputError] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)

    def note(self, subject: str, text: str) -> None:
        self.notes[subject] = f"{self.notes.get(subject, f'{subject}:')} {text}"

    @contextmanager
    def failing_alone(self, subject: str) -> Iterator[None]:
        """Record an `InputError` that is raised inside, and go on."""
        try:
            yield
        except InputError as error:
            self.errors[subject] = error


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of units, projects or outages, whose columns go by the names in `headings`."""

    kind: SheetKind
    file: str
    table: TextTable
    #: The values of each column that has been read, by line. A bad cell has its problem.
    _columns: dict[str, dict[int, Any]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return _place(self.file, self.table.grid)

    @cached_property
    def rows(self) -> list["Row"]:
        return [Row(self, line, cells) for line, cells in rows_of(self.table.cells)]

    def column(self, name: str, read: Callable[[TextTable, str], pd.Series]) -> dict[int, Any]:
        """Read a column as a whole, which settles its decimal mark or its order of dates."""
        if name not in self._columns:
            text = self.table.text(name)
            text = text[~text.str.lower().isin(_NO_VALUE)].str.replace(_SUFFIX, "", regex=True)
            values: dict[int, Any] = {}
            while len(text):
                table = replace(self._figures, cells=self._figures.cells.loc[text.index])
                try:
                    values |= read(table.with_text(name, text), name).to_dict()
                    break
                except InputError as error:
                    bad = text == text[error.line] if error.line in text.index else text != ""
                    values |= dict.fromkeys(text.index[bad], error)
                    text = text[~bad]
            self._columns[name] = values
        return self._columns[name]

    @cached_property
    def _figures(self) -> TextTable:
        """The table without its labels, since units "1,2" would pass for a decimal comma."""
        table = self.table
        for name in _LABELS:
            if name in table:
                table = table.with_text(name, table.text(name).str.slice(0, 0))
        return table


@dataclass(frozen=True, eq=False)
class Row:
    """One row. A column that the sheet lacks reads as a blank cell, and a blank cell as None."""

    sheet: Sheet
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"{self.sheet.place}, row {self.line}"

    def heading(self, name: str) -> str:
        return self.sheet.table.heading(name) if name in self.sheet.table else ""

    def error(self, name: str, problem: str) -> InputError:
        """Return an error about a cell, or about the row if the sheet has no such column."""
        if name not in self.sheet.table:
            return InputError(problem, file=self.place)
        at = self.sheet.table.position(name)
        cell = f"{self.sheet.place}, cell {_letters(at)}{self.line}"
        return InputError(
            problem, file=cell, column=self.heading(name), value=self.cells[at] or None
        )

    def blame(self, error: InputError) -> InputError:
        """Move a model's error, which starts with the name of a field, to that field's cell."""
        name, _, problem = str(error).partition(": ")
        return self.error(name, problem if name in self.sheet.table else str(error))

    def build(self, model: type[M], fields: Mapping[str, Any]) -> M:
        """Check the fields that have a value against `model`."""
        try:
            return parse(model, {name: v for name, v in fields.items() if v is not None})
        except InputError as error:
            raise self.blame(error) from None

    def text(self, name: str) -> str:
        table = self.sheet.table
        text = self.cells[table.position(name)] if name in table else ""
        return "" if text.lower() in _NO_VALUE else " ".join(text.split())

    def number(self, name: str) -> float | None:
        if self._suffix(name) not in ("", "%" if name.endswith("_pct") else ""):
            raise self.error(name, "is not a number")
        return self._number(name)

    def kilowatts(self, name: str) -> float | None:
        """Return a power in kW, from a column in MW or kW."""
        unit = self._suffix(name) or ("kw" if "kw" in self.heading(name).lower() else "mw")
        if unit not in ("kw", "mw"):
            raise self.error(name, "is not in MW or kW")
        return self._number(name, KW_PER_MW if unit == "mw" else 1)

    def dollars(self, name: str) -> float | None:
        """Return an amount in dollars, at the scale of its cell, its heading or a title."""
        if not self.text(name):
            return None
        if (suffix := self._suffix(name)) and not dollars_in(suffix):
            raise self.error(name, "is not an amount of money")
        titles = " ".join(self.sheet.table.titles)
        titled = re.search(r"(?i)\$ ?(in )?(k|mm?|000s?)\b|\b(thousands|millions)\b", titles)
        scales = map(dollars_in, (suffix, self.heading(name), titled[0] if titled else ""))
        return self._number(name, next(filter(None, scales), 1))

    def year(self, name: str) -> int | None:
        """Return a year, which may be written as FY2028 or as a date."""
        if not (text := self.text(name)):
            return None
        year = _YEAR.search(text)
        if not year or not (_YEAR_ALONE.fullmatch(text) or looks_like_date(text)):
            raise self.error(name, "is not a year, such as 1998")
        return int(year[0])

    def time(self, name: str) -> datetime | None:
        moment = self._value(name, TextTable.times, "is not a date")
        return None if moment is None else moment.to_pydatetime()

    def _suffix(self, name: str) -> str:
        suffix = re.search(_SUFFIX, self.text(name))
        return suffix[1].lower() if suffix else ""

    def _number(self, name: str, scale: float = 1) -> float | None:
        value = self._value(name, TextTable.numbers, "is not a number")
        # Rounding makes 16.1 MW the 16,100 kW that would have been typed.
        return None if value is None else float(f"{value * scale:.12g}")

    def _value(self, name: str, read: Callable[[TextTable, str], pd.Series], problem: str) -> Any:
        if not self.text(name):
            return None
        value = self.sheet.column(name, read).get(self.line, math.nan)
        if isinstance(value, InputError):
            raise self.error(name, value.problem)
        if pd.isna(value):
            raise self.error(name, problem)
        return value


def sheets_in(path: Path, name: str, options: ReadingOptions, findings: Findings) -> list[Sheet]:
    """Return a file's sheets of units, projects and outages. `name` is the file's in messages."""
    sheets = []
    with findings.failing_alone(name):
        grids = read_grids(path, options)
        found = {grid: _sheet(grid, name, findings) for grid in grids}
        sheets = [sheet for sheet in found.values() if sheet]
        if not sheets:
            raise InputError(f"has no headings of a register: {NEEDED}", file=name)
        for grid in grids:
            if not found[grid] and not grid.cells.empty:
                findings.note(_place(name, grid), f"Not read, since {NEEDED}.")
    return sheets


def _sheet(grid: Grid, file: str, findings: Findings) -> Sheet | None:
    if not (table_found := _table(grid)):
        return None
    kind, table = table_found
    place = _place(file, grid)
    if kind == "plan":
        findings.note(place, "A plan of projects and years, which `tailrace compare` can take.")
        return Sheet(kind, file, table)
    keep, asides = [], []
    for row in Sheet(kind, file, table).rows:
        if _is_aside(row):
            asides.append(str(row.line))
        elif _overflows(row):
            problem = "has more values than there are headings; put one like 1,2 in quotes"
            findings.errors[row.place] = InputError(problem, file=row.place)
        else:
            keep.append(row.line)
    table = replace(table, cells=table.cells.loc[keep])
    unused = [
        repr(heading) if heading else _letters(at)
        for at, heading in enumerate(table.headings)
        if at not in table.positions.values() and (table.text(at) != "").any()
    ]
    if unused:
        findings.note(place, f"Columns not used: {', '.join(unused)}.")
    if asides:
        findings.note(place, f"Rows passed over as totals or notes: {', '.join(asides)}.")
    return Sheet(kind, file, table)


def _table(grid: Grid) -> tuple[SheetKind, TextTable] | None:
    """Find the row, or the two rows, near the top in which most headings are known."""
    rows = list(grid.rows(_HEADER_ROWS))
    best: tuple[SheetKind, TextTable] | None = None
    for at, (_, cells) in enumerate(rows):
        headers = [(rows[at][0], tuple(cells))]
        for line, below in rows[at + 1 : at + 2]:
            if sum(map(bool, cells)) > 1 and not any(map(is_value, below)):
                # A row of units, such as "$M", adds no column, but belongs to the header.
                headers.insert(0, (line, stacked([cells, below])))
        for line, headings in headers:
            found = recognise(headings)
            if found and (not best or len(found[1]) > len(best[1].positions)):
                titles = tuple(" ".join(filter(None, title)) for _, title in rows[:at])
                body = grid.cells[grid.cells.index > line]
                best = found[0], TextTable(grid, body, headings, found[1], line, titles)
    return best


def _is_aside(row: Row) -> bool:
    """Say whether a row is a note, a total or the header again."""
    labels = {name: text for name in _LABELS if (text := row.text(name))}
    if "plant" in labels:
        # "Total rebuild" at a plant is a project.
        labels.pop("name", None)
    filled = list(filter(None, row.cells))
    return (
        len(filled) == 1
        or (not labels and all(map(is_value, filled)))
        or row.text("plant") == row.heading("plant")
        or any(map(_TOTAL.fullmatch, labels.values() or filled[:1]))
    )


def _overflows(row: Row) -> bool:
    """Say whether a separator inside a value has pushed a row's cells into other columns."""
    table = row.sheet.table
    if (widths := table.grid.widths) is None:
        return False
    width = widths[table.header_line]
    return bool(widths[row.line] > width and (any(row.cells[width:]) or widths.median() <= width))


def _place(file: str, grid: Grid) -> str:
    return file if grid.sheet is None else f"{file}, sheet {grid.sheet!r}"


def _letters(position: int) -> str:
    """Name a column as a spreadsheet does: 0 is A, and 26 is AA."""
    before, last = divmod(position, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
