"""Excel sheets as cells of text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import compress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tailrace.errors import InputError
from tailrace.sources.tabular import limits
from tailrace.sources.tabular.apart import run_apart
from tailrace.sources.tabular.content import ZIP_MARK, check_unpacked, read_member, unpacking
from tailrace.sources.tabular.delimited import cells_of

# A tag that closes itself is a cell or row that has a format and no value.
_CELL_COLUMN = re.compile(rb""" r=["']([A-Za-z]+)\d+["'][^<>/]*>""")
_CELL_ROW = re.compile(rb""" r=["'][A-Za-z]+(\d{1,12})["'][^<>/]*>""")
_SHEET_PART = re.compile(r"xl/worksheets/sheet\d+\.xml")
_STRING_END = re.compile(rb"</(?:\w+:)?si>")
_STRING_USE = re.compile(rb""" t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,12})""")
# An .xls file has no checksum, and a damaged size in one can make the reader abort its process.
_TRY_OLD_EXCEL = "import python_calamine as c; c.CalamineWorkbook.from_path('book.xls')"
_UNREADABLE = (
    "cannot be read as an Excel workbook: it is damaged, locked with a password or another kind "
    "of document"
)


class Workbook:
    """An .xlsx or .xls file whose sheets are read when asked for."""

    def __init__(self, raw: bytes, path: Path) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._path = path
        self._parts = _Parts(raw, path) if raw.startswith(ZIP_MARK) else None
        if not self._parts and run_apart(["-c", _TRY_OLD_EXCEL], {"book.xls": raw}) is None:
            raise InputError(_UNREADABLE, file=path)
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.hidden = {s.name for s in sheets if s.visible != SheetVisibleEnum.Visible}

    def cells(self, name: str) -> pd.DataFrame:
        """Return a sheet's cells, with column A at 0 and Excel's row numbers as lines."""
        if self._parts:
            self._parts.check_sheet(name)
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            _check_cells(last_row + 1, last_column + 1, self._path)
            rows = sheet.to_python(skip_empty_area=False)
        fields = _texts([cell for row in rows for cell in row])
        widths = np.array([len(row) for row in rows], np.int64)
        return cells_of(fields, widths, np.arange(1, len(rows) + 1))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in the Rust reader is not an Exception.
            raise InputError(_UNREADABLE, file=self._path) from error


def _check_cells(rows: int, columns: int, path: Path) -> None:
    limits.check_limit(columns, limits.MAX_COLUMNS, "columns (is there a stray cell?)", path)
    limits.check_limit(
        rows * columns, limits.MAX_SHEET_CELLS, "cells in a sheet (is there a stray cell?)", path
    )


class _Parts:
    """The parts of an .xlsx file, each measured before the reader sets aside memory for it.

    A sheet counts towards the limits only once it is asked for.
    """

    def __init__(self, raw: bytes, path: Path) -> None:
        self._path = path
        self._counted: list[zipfile.ZipInfo] = []
        with unpacking(path):
            self._archive = zipfile.ZipFile(io.BytesIO(raw))
        members = self._archive.infolist()
        if "xl/workbook.xml" not in self._archive.namelist():
            raise InputError("is not an .xlsx or .xls workbook; save it as one, or CSV", file=path)
        self._sheets = [m for m in members if _SHEET_PART.fullmatch(m.filename)]
        shared = self._unpack([m for m in members if m not in self._sheets])
        strings = b"".join(xml for name, xml in shared if "sharedstrings" in name.lower())
        self._lengths = np.diff([0, *(end.end() for end in _STRING_END.finditer(strings))])
        self._part_of = _sheet_parts(dict(shared))
        self._measure(shared if self._part_of else [*shared, *self._unpack(self._sheets)])

    def check_sheet(self, name: str) -> None:
        """Measure a sheet, or every sheet if the workbook does not say which part holds it."""
        own = [m for m in self._sheets if m.filename == self._part_of.get(name)]
        self._measure(self._unpack(own or self._sheets))

    def _unpack(self, members: list[zipfile.ZipInfo]) -> list[tuple[str, bytes]]:
        counted = list(dict.fromkeys([*self._counted, *members]))
        check_unpacked(counted, self._path)
        self._counted = counted
        # Unpacking each part also checks it against its declared size and checksum.
        with unpacking(self._path):
            return [(member.filename, read_member(self._archive, member)) for member in members]

    def _measure(self, parts: list[tuple[str, bytes]]) -> None:
        for _, xml in parts:
            if b"sheetData" not in xml:
                continue
            rows = max(map(int, set(_CELL_ROW.findall(xml))), default=0)
            columns = max(map(_column_number, set(_CELL_COLUMN.findall(xml))), default=0)
            _check_cells(rows, columns, self._path)
            if rows * columns * self._lengths.max(initial=0) > limits.MAX_UNPACKED_BYTES:
                # A text is stored once, and copied into every cell that has it.
                used = np.array([int(index) for index in _STRING_USE.findall(xml)], np.int64)
                size = self._lengths.take(used, mode="clip").sum()
                limits.check_limit(size, limits.MAX_UNPACKED_BYTES, "bytes unpacked", self._path)


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, str]:
    """Return the part that holds each sheet, by the sheet's name; nothing if that is unclear."""
    try:
        book, links = (
            ElementTree.fromstring(parts[name])
            for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        )
    except (LookupError, ValueError, ElementTree.ParseError):
        return {}
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    found = [
        (sheet.get("name", ""), f"xl/{targets.get(link)}")
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    ]
    return dict(found) if len(dict(found)) == len(found) else {}


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**at for at, code in enumerate(letters.upper()[:-9:-1]))


def _texts(cells: list[Any]) -> pa.Array:
    """Write cells as text. Arrow writes numbers of an ordinary size as Python does, and faster."""
    numbers = np.array([cell if type(cell) is float else 0.0 for cell in cells])
    ordinary = (np.abs(numbers) >= 1e-3) & (np.abs(numbers) < 1e9)
    written = pc.cast(pa.array(numbers[ordinary]), pa.large_string())
    # A fourth decimal keeps the point of a true number from passing for a thousands mark.
    written = pc.replace_substring_regex(written, r"^-?\d{1,3}\.\d{3}$", r"\00")
    rest = pa.array(map(_text, compress(cells, (~ordinary).tolist())), pa.large_string())
    place = np.where(ordinary, ordinary.cumsum(), len(written) + (~ordinary).cumsum()) - 1
    return pa.concat_arrays([written, rest]).take(place)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        # Times are stored as fractions of a day, so midnight can come back as 23:59:59.999.
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(cell)
