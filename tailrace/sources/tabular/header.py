"""Finding a table in a grid by its header."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, takewhile
from pathlib import Path

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.tabular.body import check_widths, is_value, is_written_date, not_data
from tailrace.sources.tabular.context import only_rows, sole_column
from tailrace.sources.tabular.grid import HEADER_SEARCH_ROWS, Grid, read_grids, rows_of
from tailrace.sources.tabular.measures import find_unit, name_key, without_bookkeeping
from tailrace.sources.tabular.numbers import MISSING_WORDS
from tailrace.sources.tabular.table import TextTable

#: Column names alone, or each with its other headings. A pattern must match a whole `name_key`.
Columns = Mapping[str, Iterable[str | re.Pattern[str]]] | Sequence[str]

_MOST_HEADER_ROWS = 3
_FIELD_WIDTHS = re.compile(r"\d+[sdn] \d+[sdn]\b")
_OVER_A_DATE = re.compile(r"^\W*$|^[(\[]|^\d+[a-z]$|yy|\b(dat|day|month|time|unit|utc|iso)", re.I)


def read_table(
    path: Path, columns: Columns, *, optional: Columns = (), options: ReadingOptions | None = None
) -> TextTable:
    """Read the one table of a file that has all of `columns`, and any of `optional`."""
    grids = read_grids(path, options)
    if (table := table_in(grids, columns, optional)) is None:
        raise InputError(_absent(grids, columns), file=path)
    return table


def table_in(grids: Sequence[Grid], columns: Columns, optional: Columns = ()) -> TextTable | None:
    """Return the one table that has `columns`, if any. It has at least one row."""
    found = [t for grid in grids if (t := find_table(grid, columns, optional=optional)) is not None]
    return only_table(found) if found else None


def only_table(tables: Sequence[TextTable]) -> TextTable:
    """Return the one table that has rows. None, or one on each of several sheets, is an error."""
    filled = [table for table in tables if len(table)]
    if not filled:
        raise tables[0].error("has a header and no rows of data")
    check_one_sheet([table.grid for table in filled])
    return filled[0]


def check_one_sheet(grids: Sequence[Grid]) -> None:
    """Refuse a workbook in which several sheets could be the one meant."""
    if len(grids) > 1:
        sheets, path = ", ".join(repr(grid.sheet) for grid in grids), grids[0].file
        hint = setting_hint(path, "sheet")
        raise InputError(f"has data on the sheets {sheets}; {hint}", file=path)


def _absent(grids: list[Grid], columns: Columns) -> str:
    matches = (
        _match(row, columns, grid.options)
        for grid in grids
        for _, row in grid.rows(HEADER_SEARCH_ROWS)
    )
    nearest = max(matches, key=len, default={})
    lacking = ", ".join(repr(name) for name in columns if name not in nearest)
    return f"has no column {lacking}; it needs a header with {', '.join(columns)}"


def _match(row: list[str], columns: Columns, options: ReadingOptions) -> dict[str, list[int]]:
    """Find the positions of each column, under the first of its headings that the row has."""
    keys, found = [name_key(cell) for cell in row], {}
    for name in columns:
        others = columns[name] if isinstance(columns, Mapping) else ()
        chosen = [options.columns[name]] if name in options.columns else []
        for heading in (*chosen, name, *others):
            fits = name_key(heading).__eq__ if isinstance(heading, str) else heading.fullmatch
            if positions := [at for at, key in enumerate(keys) if key and fits(key)]:
                found[name] = positions
                break
    return found


def _may_have(grid: Grid, columns: Columns) -> bool:
    """One look at all the words on top spares most files a search row by row."""
    return len(_match([*grid.keys, *grid.options.columns.values()], columns, grid.options)) == len(
        columns
    )


def find_table(grid: Grid, columns: Columns, *, optional: Columns = ()) -> TextTable | None:
    """Return the table under the first row that names all of `columns`, if there is such a row."""
    if not _may_have(grid, columns):
        return None
    for line, row in grid.rows(HEADER_SEARCH_ROWS):
        found = _match(row, columns, grid.options)
        if len(found) < len(columns):
            continue
        found = _match(row, optional, grid.options) | found
        table = table_at(grid, line, {name: positions[0] for name, positions in found.items()})
        for name, fitting in found.items():
            sole_column(table, name, fitting)
        return table
    return None


def table_at(grid: Grid, line: int, positions: Mapping[str, int] | None = None) -> TextTable:
    """Return the table whose header is at `line`; its columns are named by `name_key`."""
    at = grid.cells.index.get_loc(line)
    rows = [row for _, row in grid.rows(at + 1 + _MOST_HEADER_ROWS)]
    above, header, further = rows[:at], rows[at], _further_header(rows[at + 1 :])
    if positions is None:
        positions = {name_key(cell): i for i, cell in reversed(list(enumerate(header))) if cell}
    body, headings = grid.cells.iloc[at + 1 + len(further) :], stacked([header, *further])
    passed = not_data(body, header)
    titles = tuple(without_bookkeeping(" ".join(filter(None, row))) for row in above)
    footnotes: tuple[str, ...] = ()
    if passed:
        footnotes = tuple(" ".join(filter(None, row)) for _, row in rows_of(body.loc[passed[-20:]]))
        body = body.drop(index=passed)
    table = TextTable(grid, body, headings, positions, line, titles, footnotes)
    table.note(f"The header is on line {line}" + (f" of {grid.sheet!r}." if grid.sheet else "."))
    if passed:
        listed = ", ".join(map(str, passed[:8])) + (", ..." if len(passed) > 8 else "")
        table.note(f"Passed over as notes, totals or repeated headers: lines {listed}.")
    check_widths(table, line)
    return only_rows(table)


def _further_header(rows: list[list[str]]) -> list[list[str]]:
    """Return those of the rows under a header that go on with it, such as a row of units."""
    count = next((at for at, row in enumerate(rows) if any(map(is_value, row))), 0)
    return list(takewhile(lambda row: _continues_header(row, rows[count]), rows[:count]))


def stacked(rows: list[list[str]]) -> tuple[str, ...]:
    """Join the rows of a header. A merged cell's name goes to each column that it spans."""
    # USGS's RDB files give each field's width and type under its name.
    rows = [list(row) for row in rows if not _FIELD_WIDTHS.match(" ".join(row))] or rows
    for row, below in reversed(list(pairwise(rows))):
        for at in range(1, len(row)):
            if not row[at] and below[at] and below[at - 1]:
                row[at] = row[at - 1]
    return tuple(" ".join(c for c in column if c.strip("-")) for column in zip(*rows, strict=True))


def _continues_header(row: list[str], below: list[str]) -> bool:
    """Tell a further row of header, which has words above the numbers, from a row of bad data."""
    over_values = [cell for cell, under in zip(row, below, strict=True) if is_value(under)]
    over_dates = [cell for cell, under in zip(row, below, strict=True) if is_written_date(under)]
    return (
        not row[0].startswith("#")
        and (all(map(_OVER_A_DATE.search, over_dates)) or any(map(find_unit, row)))
        and not any(map(is_value, row))
        and any(
            cell.strip("-:").lower() not in MISSING_WORDS or cell == "m" for cell in over_values
        )
    )
