"""Text split into cells: the separator is found from the content."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tailrace.errors import InputError
from tailrace.sources.tabular import limits
from tailrace.sources.tabular.dates import looks_like_date
from tailrace.sources.tabular.measures import find_unit
from tailrace.sources.tabular.numbers import looks_like_number

_SEPARATORS = ("\t", ";", ",", "|")
_SAMPLE_LINES = 30
Counts = NDArray[np.int64]


def split_text(text: str, path: Path) -> tuple[pd.DataFrame, pd.Series, str]:
    """Return the cells and the number of fields of each line that is not blank, and the separator.

    A space as the separator stands for any run of spaces.
    """
    limits.check_limit(text.count("\n"), limits.MAX_ROWS, "rows", path)
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    longest = pc.max(pc.binary_length(lines)).as_py()
    limits.check_limit(longest, limits.MAX_LINE_CHARACTERS, "characters in a line", path)
    separator = _separator(lines)
    if separator == " ":
        # A comment may close a row of data.
        lines = pc.replace_substring_regex(lines, r"^(\s*\d[^#]*?)\s+#.*", r"\1")
        lines = _single_spaced(pc.utf8_trim_whitespace(lines))
    _check_size(len(lines), pc.max(pc.count_substring(lines, separator)).as_py() + 1, path)
    if '"' in text:
        fields, widths, numbers = _split_quoted(lines, separator, path)
        _check_size(len(widths), int(widths.max(initial=0)), path)
        if widths.max(initial=0) == 1 and len(fields) > 1 and _all_quoted(lines):
            # A spreadsheet that expects another separator saves each line as one quoted cell.
            return split_text("\n".join(fields.to_pylist()), path)
    else:
        split = pc.split_pattern(lines, separator)
        fields, widths = split.flatten(), np.diff(split.offsets.to_numpy()).astype(np.int64)
        numbers = np.arange(1, len(lines) + 1)
    cells = cells_of(fields, widths, numbers)
    kept = pd.Series(widths[np.isin(numbers, cells.index, kind="table")], index=cells.index)
    return *_over_row_names(cells, kept), separator


def _over_row_names(cells: pd.DataFrame, widths: pd.Series) -> tuple[pd.DataFrame, pd.Series]:
    """Move a header to the right where R's ``write.table`` has left its row numbers unnamed."""
    if len(cells) < 3 or (widths.to_numpy()[1:] != widths.iloc[0] + 1).any():
        return cells, widths
    if cells[0].iloc[1:].tolist() != [str(number) for number in range(1, len(cells))]:
        return cells, widths
    if (cells.iloc[1:, -1] == "").all():
        return cells, widths
    cells.iloc[0] = ["", *cells.iloc[0, :-1]]
    return cells, widths.clip(lower=widths.iloc[1])


def _single_spaced(lines: pa.Array) -> pa.Array:
    """Leave one space between cells. A heading that wider gaps set apart keeps its words."""
    top = lines[:_SAMPLE_LINES].to_pylist()
    usual = Counter(len(line.split()) for line in top if line[:1].isdigit()).most_common(1)
    for at, line in enumerate(top):
        cells = re.split(r"\s{2,}", line)
        if usual and len(cells) == usual[0][0] - 1 and all(map(find_unit, cells)):
            # A row of units has none under the date.
            cells.insert(0, "-")
        if usual and len(cells) == usual[0][0] and not line[:1].isdigit():
            top[at] = " ".join(cell.replace(" ", "\N{NO-BREAK SPACE}") for cell in cells)
    lines = pa.concat_arrays([pa.array(top, lines.type), lines[_SAMPLE_LINES:]])
    return pc.replace_substring_regex(lines, r"\s+", " ")


def _all_quoted(lines: pa.Array) -> bool:
    return bool(pc.all(pc.match_substring_regex(lines, r'^(".*[,;\t].*")?$')).as_py())


def _check_size(rows: int, columns: int, path: Path) -> None:
    limits.check_limit(columns, limits.MAX_COLUMNS, "columns", path)
    limits.check_limit(rows * columns, limits.MAX_CELLS, "cells", path)


def cells_of(fields: pa.Array, widths: Counts, lines: Counts) -> pd.DataFrame:
    """Lay out fields, given row after row, as trimmed columns of text without the blank rows."""
    fields = pa.concat_arrays([pc.utf8_trim_whitespace(fields), pa.array([""], fields.type)])
    blank, starts = len(fields) - 1, np.cumsum(widths) - widths
    filled = pc.greater(pc.binary_length(fields), 0).to_numpy(zero_copy_only=False)
    keep = np.logical_or.reduceat(filled, starts) & (widths > 0)
    starts, widths = starts[keep], widths[keep]
    columns = {
        at: pd.array(fields.take(np.where(at < widths, starts + at, blank)), dtype="str")
        for at in range(widths.max(initial=0))
    }
    return pd.DataFrame(columns, index=pd.Index(lines[keep], name="line"), copy=False)


def _separator(lines: pa.Array) -> str:
    """Choose the separator that leaves the most cells that are whole numbers or dates."""
    if declared := re.fullmatch(r'"?sep=([^\w"])"?', lines[0].as_py(), re.I):
        return declared[1]
    # Thinning first spares a long file the search for comments in every line.
    lines = lines.take(np.arange(0, len(lines), 1 + len(lines) // 1000))
    lines = lines.filter(pc.invert(pc.match_substring_regex(lines, r"^\s*(#|$)")))
    spread = np.linspace(0, len(lines) - 1, min(len(lines), _SAMPLE_LINES)).astype(np.int64)
    sample = [line[:2000] for line in lines.take(spread).to_pylist()]

    def score(separator: str) -> tuple[int, int]:
        rows = [
            next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
            for line in sample
            if separator in line
        ]
        cells = [cell.strip() for row in rows if len(row) > 1 for cell in row]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        values = sum(looks_like_number(cell) or looks_like_date(cell) for cell in cells)
        return values, max(widths.values(), default=0)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    values, even_lines = scores[best]
    if (2 * even_lines < len(sample) or not values) and score(" ") > (2 * values, len(sample) // 2):
        return " "
    return best if even_lines else ","


def _split_quoted(lines: pa.Array, separator: str, path: Path) -> tuple[pa.Array, Counts, Counts]:
    # A quote in a comment opens no field.
    text = "\n".join(
        line.replace('"', "'") if line.startswith("#") else line for line in lines.to_pylist()
    )
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    chunks, fields, widths, numbers = [], [], [], [1]
    try:
        for row in reader:
            if reader.line_num > numbers[-1] and _swallows_rows(row, separator):
                raise csv.Error
            fields += row
            widths.append(len(row))
            numbers.append(reader.line_num + 1)
            if len(fields) > 100_000:
                chunks.append(pa.array(fields, pa.large_string()))
                fields = []
    except csv.Error as error:
        raise InputError("a quotation mark is not closed", file=path, line=numbers[-1]) from error
    chunks.append(pa.array(fields, pa.large_string()))
    return pa.concat_arrays(chunks), np.array(widths, np.int64), np.array(numbers[:-1], np.int64)


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Tell a stray quotation mark, which takes in lines of data, from a cell of several lines."""
    return any(
        separator in line and any(map(looks_like_number, line.split(separator)))
        for cell in row
        for line in cell.split("\n")[1:]
    )
