"""A text file or a sheet as a grid of cells that know where they came from."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path

import pandas as pd

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.tabular.content import decode, kind_of, read_bytes
from tailrace.sources.tabular.delimited import split_text
from tailrace.sources.tabular.limits import MAX_ROWS, check_limit
from tailrace.sources.tabular.measures import name_key
from tailrace.sources.tabular.workbook import Workbook

HEADER_SEARCH_ROWS = 300
_LETTER = re.compile(r"[^\W\d]")


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of a text file or of one sheet."""

    file: Path
    options: ReadingOptions
    load: Callable[[], pd.DataFrame]
    sheet: str | None = None
    #: Of a text file: what parts its fields, how many each line has, and whether the last ends.
    separator: str | None = None
    widths: pd.Series | None = None
    ends_whole: bool = True

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Trimmed text, "" where empty, by line number and position from 0. No row is blank."""
        return self.load()

    @property
    def place(self) -> str:
        """The file, and the sheet if there is one, as messages name them."""
        return str(self.file) if self.sheet is None else f"{self.file}, sheet {self.sheet!r}"

    def rows(self, limit: int | None = None) -> Iterator[tuple[int, list[str]]]:
        """Yield the line number and the cells of the first `limit` rows."""
        if limit is not None and limit <= HEADER_SEARCH_ROWS:
            return iter(self._top[:limit])
        return rows_of(self.cells.iloc[:limit])

    @cached_property
    def _top(self) -> list[tuple[int, list[str]]]:
        """Every reader that tries a file looks for its header in these rows."""
        return list(rows_of(self.cells.iloc[:HEADER_SEARCH_ROWS]))

    @cached_property
    def worded_rows(self) -> list[tuple[int, list[str]]]:
        """Those of the rows where a header may be that have a letter, as any header has."""
        return [(line, row) for line, row in self._top if _LETTER.search("".join(row))]

    @cached_property
    def keys(self) -> set[str]:
        """The `name_key` of each cell with a letter in the rows where a header may be."""
        cells = {cell for _, row in self.worded_rows for cell in row}
        return {name_key(cell) for cell in cells if _LETTER.search(cell)}

    def error(
        self,
        problem: str,
        *,
        line: int | None = None,
        column: str | None = None,
        value: object = None,
    ) -> InputError:
        return InputError(problem, file=self.place, line=line, column=column, value=value)


def rows_of(cells: pd.DataFrame) -> Iterator[tuple[int, list[str]]]:
    return zip(cells.index.tolist(), cells.to_numpy(dtype=object).tolist(), strict=True)


def text_grid(text: str, path: Path, options: ReadingOptions) -> Grid:
    cells, widths, separator = split_text(text, path)
    return Grid(path, options, lambda: cells, None, separator, widths, text.endswith("\n"))


def read_grids(path: Path, options: ReadingOptions | None = None) -> list[Grid]:
    """Return a text file's grid, or those of a workbook's visible sheets, or of the sheet chosen.

    A sheet is read when its cells are first used. JSON and HEC-DSS files have no grids.
    """
    return list(_grids(path, read_bytes(path), (options or ReadingOptions()).model_dump_json()))


@lru_cache(maxsize=1)
def _grids(path: Path, raw: bytes, options_json: str) -> list[Grid]:
    """Keyed by content, so that readers that try a file in turn split it once."""
    options, kind = ReadingOptions.model_validate_json(options_json), kind_of(raw, path)
    if kind == "text":
        check_limit(raw.count(b"\n"), MAX_ROWS, "rows", path)
        grid = text_grid(decode(raw, path, options), path, options)
        if grid.cells.empty:
            raise InputError("is empty", file=path)
        return [grid]
    if kind != "workbook":
        return []
    book = Workbook(raw, path)
    names = [name for name in book.sheets if name not in book.hidden]
    if options.sheet is not None:
        names = [name for name in book.sheets if name.strip().lower() == options.sheet.lower()]
        if not names:
            hint = suggest(options.sheet, book.sheets)
            raise InputError(f"has no sheet {options.sheet!r}; {hint}", file=path)
    return [Grid(path, options, partial(book.cells, name), name) for name in names]
