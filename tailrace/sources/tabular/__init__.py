"""The one place where users' files are decoded and parsed. Every failure is an `InputError`.

Most readers need one call. Headings match in any letter case, spacing and punctuation; title rows,
blank rows, comments, totals and footnotes are passed over::

    table = read_table(
        path, {"date": ["day"], "price": ["usd_per_mwh"]}, optional={"hub": []}, options=options
    )
    table.dates("date"), table.numbers("price"), table.integers(...), table.times(...)
    if "hub" in table:
        table.text("hub")
    raise table.error("is negative", line=line, column="price")

Each of those is a Series indexed by line number. `table.where(mask)` keeps some rows,
`table.heading(name)` is a column's heading as written (`find_unit` reads a unit from it),
`table.titles` is the text above the header and `table.notes` says in words what was passed over.

To recognise a layout, or to read one that is not a plain table:

- `content_kind(path)` is "text", "json", "workbook" or "dss", whatever the file's name.
- `read_text(path, options)` and `read_json(path, options)`; `decode` and `parse_json` for bytes.
- `read_grids(path, options)` gives a `Grid` for a text file or for each sheet (none for JSON or
  DSS). `grid.cells` is a DataFrame of trimmed text indexed by line; `grid.rows(limit)` yields
  ``(line, cells)``. A workbook's numbers are written plainly and its dates as ISO.
- `find_table(grid, columns, optional=...)` is `read_table` for one grid, or None where the header
  is absent. `table_at(grid, line)` takes the header's line; its columns go by `name_key(heading)`
  or by position. `table_of(path, records)` makes a table of JSON records, to parse their values.
- `find_dated_table(grid)` finds a table by its dates, however they are laid out. Its `times()` or
  `periods()` date the values, and `without_repeats` settles a period that is given twice.

A zip or gzip of one file reads as that file, and a zip of one table cut by day or month as that
table. A web page is refused as one, and so is anything past the limits in `limits`. The last file
read is kept, so asking twice costs little.
"""

from tailrace.sources.tabular.content import (
    content_kind,
    decode,
    parse_json,
    read_bytes,
    read_json,
    read_text,
)
from tailrace.sources.tabular.dated import DatedTable
from tailrace.sources.tabular.documents import dig, items, table_of, word
from tailrace.sources.tabular.grid import Grid, read_grids
from tailrace.sources.tabular.header import find_table, read_table, table_at, table_in
from tailrace.sources.tabular.measures import Unit, find_unit, name_key
from tailrace.sources.tabular.numbers import AGENCY_CODES
from tailrace.sources.tabular.periods import dated_tables, find_dated_table, only_dated
from tailrace.sources.tabular.repeats import without_repeats
from tailrace.sources.tabular.table import TextTable

__all__ = [
    "AGENCY_CODES",
    "DatedTable",
    "Grid",
    "TextTable",
    "Unit",
    "content_kind",
    "dated_tables",
    "decode",
    "dig",
    "find_dated_table",
    "find_table",
    "find_unit",
    "items",
    "name_key",
    "only_dated",
    "parse_json",
    "read_bytes",
    "read_grids",
    "read_json",
    "read_table",
    "read_text",
    "table_at",
    "table_in",
    "table_of",
    "without_repeats",
    "word",
]
