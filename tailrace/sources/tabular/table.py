"""Named columns of text, read as numbers or dates on request."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tailrace.errors import InputError
from tailrace.settings.reading import setting_hint
from tailrace.sources.tabular.dates import Moments, parse_dates
from tailrace.sources.tabular.grid import Grid
from tailrace.sources.tabular.numbers import (
    AGENCY_CODES,
    DSS_MISSING,
    SHEET_NUMBER,
    BadCell,
    marks_shown,
    parse_numbers,
)

#: A column's name, or its position from 0.
Column = str | int


@dataclass(frozen=True, eq=False)
class TextTable:
    """The rows of data under a header. Each column comes as a Series indexed by line number."""

    grid: Grid
    cells: pd.DataFrame
    #: As written, by position, with the words of any further rows of the header.
    headings: tuple[str, ...]
    positions: Mapping[str, int]
    header_line: int | None = None
    #: The rows above the header, each as one string.
    titles: tuple[str, ...] = ()
    #: The rows among or below the data that were passed over, each as one string.
    footnotes: tuple[str, ...] = ()
    #: How the table was read, in words. Reading a column can add to them.
    notes: list[str] = field(default_factory=list)
    #: Each column of dates is parsed once. A table made by `replace` starts afresh.
    _moments: dict[int, Moments] = field(default_factory=dict, init=False, repr=False)

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def __len__(self) -> int:
        return len(self.cells)

    def position(self, column: Column) -> int:
        if isinstance(column, str) and column not in self.positions:
            raise self.grid.error(f"has no column {column!r}", line=self.header_line)
        return self.positions[column] if isinstance(column, str) else column

    def heading(self, column: Column) -> str:
        return self.headings[self.position(column)]

    def where(self, keep: pd.Series) -> "TextTable":
        """Return the table of the rows at which `keep` is true."""
        every = len(keep) == len(self) and keep.all()
        return replace(self, cells=self.cells if every else self.cells[keep])

    def with_text(self, column: Column, text: pd.Series) -> "TextTable":
        """Return the table with other text in one column."""
        cells = self.cells.copy(deep=False)
        cells[self.position(column)] = text
        return replace(self, cells=cells)

    def note(self, *notes: str) -> None:
        self.notes.extend(note for note in notes if note not in self.notes)

    def error(
        self, problem: str, *, line: int | None = None, column: Column | None = None
    ) -> InputError:
        """Return an error that names the file and, as far as given, the line, column and value."""
        if column is None:
            return self.grid.error(problem, line=line)
        value = self.text(column).get(line) or None
        heading = self.heading(column) or f"{self.position(column) + 1}"
        return self.grid.error(problem, line=line, column=heading, value=value)

    def refuse(self, bad: pd.Series, column: Column, problem: str) -> None:
        """Raise an error about the first row at which `bad` is true, if there is one."""
        if bad.any():
            raise self.error(problem, line=int(bad.idxmax()), column=column)

    @contextmanager
    def reading(self, column: Column) -> Iterator[pd.Series]:
        """Yield a column's text, and give a bad cell in it its place in the file."""
        try:
            yield self.text(column)
        except BadCell as bad:
            hint = f"; {setting_hint(self.grid.file, bad.setting)}" if bad.setting else ""
            raise self.error(bad.problem + hint, line=bad.line, column=column) from None

    def text(self, column: Column) -> pd.Series:
        return self.cells[self.position(column)]

    def is_blank(self, column: Column) -> bool:
        return not pc.max(pc.binary_length(pa.array(self.text(column)))).as_py()

    def numbers(
        self, column: Column, *, required: bool = False, codes: Sequence[float] = ()
    ) -> pd.Series:
        """Return finite floats, with NaN for a blank, a word for no value or one of `codes`."""
        own = self.grid.options.missing_values
        words = [word for word in own if isinstance(word, str)]
        with self.reading(column) as text:
            values = parse_numbers(text, self._decimal_mark, words, self.grid.sheet is not None)
        coded = np.isin(values.to_numpy(), [*codes, *(c for c in own if not isinstance(c, str))])
        if codes:
            coded |= np.abs(np.abs(values.to_numpy()) / DSS_MISSING - 1) < 0.002
        if words:
            coded |= text.isin(words).to_numpy()
        if coded.any():
            self.note(f"{self.heading(column)!r} has {coded.sum():,} codes for no value.")
            values = values.mask(coded)
        if required:
            self.refuse(values.isna(), column, "needs a number")
        return values

    def signed_numbers(self, column: Column) -> pd.Series:
        """Read what can truly be negative. Beside other negative values, -999 is one too."""
        values = self.numbers(column, codes=[code for code in AGENCY_CODES if abs(code) > 1000])
        negative = (plain := values.to_numpy())[plain < 0]
        if len(negative) and np.isin(negative, AGENCY_CODES).all():
            return self.numbers(column, codes=AGENCY_CODES)
        return values

    def integers(self, column: Column, *, low: int = -(10**15), high: int = 10**15) -> pd.Series:
        """Return whole numbers from `low` to `high`. Every row must have one."""
        values = self.numbers(column, required=True)
        self.refuse(values % 1 != 0, column, "is not a whole number")
        self.refuse(~values.between(low, high), column, f"is not from {low} to {high}")
        return values.astype("int64")

    def moments(self, column: Column, *, required: bool = True) -> Moments:
        """Return the days, clock times and zones of a column apart."""
        if (at := self.position(column)) not in self._moments:
            with self.reading(column) as text:
                self._moments[at] = parse_dates(text, self.grid.options)
        moments = self._moments[at]
        self.note(*moments.notes)
        if required:
            self.refuse(moments.days.isna(), column, "needs a date")
        return moments

    def dates(self, column: Column, *, required: bool = True) -> pd.Series:
        """Return the days as written, without times. A month alone is dated its first day."""
        return self.moments(column, required=required).days

    def times(self, column: Column, *, required: bool = True, utc: bool = False) -> pd.Series:
        """Return times without a zone: as written or, with `utc`, less any offset written."""
        moments = self.moments(column, required=required)
        seconds = moments.seconds - (np.nan_to_num(moments.zone_seconds) if utc else 0)
        return (moments.days + pd.to_timedelta(seconds, unit="s")).dt.as_unit("s")

    def _decimal_mark(self, text: pd.Series) -> str | None:
        """Decide the mark of a column like 1,234 from the setting, other columns or separator."""
        grid = self.grid
        if grid.options.decimal_mark:
            return grid.options.decimal_mark
        cells = pd.concat([self.cells[at].iloc[:1000] for at in self.cells], ignore_index=True)
        if grid.sheet is not None:
            cells = cells[~cells.str.fullmatch(SHEET_NUMBER)]
        if len(shown := marks_shown(cells).unique()) == 1:
            return str(shown[0])
        if grid.sheet is not None or grid.separator == ";":
            return None
        if grid.separator is None:
            return "."
        # Thousands points go with dotted dates, and leave only numbers below 1,000 without one.
        if grid.separator != "," and (
            text.str.contains(r",|^[1-9]\d\d$").any()
            or cells.str.match(r"\d\d?\.\d\d?\.\d\d").any()
        ):
            return None
        self.note("In numbers like 1.234 and 1,234 the point is taken as the decimal mark.")
        return "."
