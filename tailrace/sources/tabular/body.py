"""Which of the rows under a header are data, and whether their values are in the right columns."""

import re

import pandas as pd

from tailrace.sources.tabular.dates import looks_like_date
from tailrace.sources.tabular.grid import rows_of
from tailrace.sources.tabular.numbers import MISSING_WORDS, looks_like_number
from tailrace.sources.tabular.table import TextTable

_MOST_FOOTNOTES = 200
_SUMMARY = re.compile(
    r"((grand|annual|monthly|yearly|\d{4}) )?"
    r"((sub)?totals?|sum|mean|average|ave|avg|median|min(imum)?|max(imum)?|count|std ?dev)"
    r"[.:]?( \d{4})?",
    re.I,
)
_NOTE_START = re.compile(r"#(?![A-Z]+[/!?])|```|[*^\u2020]|[A-Za-z][A-Za-z ]*:( |$)")
_SPAN_OF_YEARS = re.compile(r"\b(19|20)\d\d ?(-|\u2013|/|to) ?((19|20)\d\d|1[3-9]|[2-9]\d)$")
#: Serial numbers too, as where a spreadsheet's cell has lost its format.
_MISTYPED_DATE = re.compile(r"\w+[-/.]\w+[-/.]\d|\d{5}")
_SPLIT_NUMBER = re.compile(r"(^|,)-?\d{1,3},\d{3}(\.\d+)?(,|$)")


def is_value(cell: str) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def is_written_date(cell: str) -> bool:
    return looks_like_date(cell) and not cell.isdecimal()


def _is_note(row: list[str], dated: list[int]) -> bool:
    """Say whether a row is a comment, a total or a footnote. Data has dates at `dated`."""
    first, *rest = filter(None, row)
    if not first.startswith("#") and any(looks_like_date(row[at]) for at in dated):
        return False
    if _SUMMARY.fullmatch(first) or _NOTE_START.match(first):
        return True
    if re.fullmatch(r"\d\d?", first):
        # A numbered footnote.
        return bool(rest) and rest[0].count(" ") > 1 and not any(map(is_value, rest))
    if is_value(first) or re.fullmatch(r"[\d/.:-]*\d[\w/.:-]*", first):
        return False
    return first.count(" ") > 2 > len(rest) or not any(map(looks_like_number, rest))


def _is_aside(row: list[str], dated: list[int]) -> bool:
    """Among rows of data a note must be marked as one or stand alone; else it is a bad row."""
    first, *rest = filter(None, row)
    marked = _SUMMARY.fullmatch(first) or _NOTE_START.match(first) or first.count(" ") > 2
    empty = all(cell.lower().strip(":") in MISSING_WORDS for cell in rest)
    return bool(marked or empty) and _is_note(row, dated)


def _summary_block(tail: list[tuple[int, list[str]]], dated: list[int]) -> set[int]:
    """Return the undated lines that end a dated table, if a blank row or a span sets them apart."""

    def is_dated(row: list[str]) -> bool:
        cells = (row[at] for at in dated if not _SPAN_OF_YEARS.fullmatch(row[at]))
        return any(is_written_date(cell) or _MISTYPED_DATE.match(cell) for cell in cells)

    last = next((at for at in reversed(range(len(tail))) if is_dated(tail[at][1])), 0)
    if not 0 < last < len(tail) - 1:
        return set()
    (above, _), (end, _), (below, _) = tail[last - 1 : last + 2]
    labels = (row[at] for _, row in tail[last + 1 :] for at in dated)
    apart = below - end > end - above or any(map(_SPAN_OF_YEARS.search, labels))
    return {line for line, _ in tail[last + 1 :]} if apart else set()


def not_data(body: pd.DataFrame, header: list[str]) -> list[int]:
    """List the lines of comments, repeated headers, totals and footnotes."""
    if body.empty:
        return []
    lead = next((at for at, cell in enumerate(header) if cell), 0)
    column = body[lead]
    numeric = column.str.match(r"\d")
    last = column.iloc[-1]
    if numeric.all() and is_written_date(last) and not _SPAN_OF_YEARS.fullmatch(last):
        return []
    middle = body.iloc[(len(body) - 1) // 2].tolist()
    dated = [at for at, cell in enumerate(middle) if is_written_date(cell)]
    if numeric.mean() > 0.5:
        odd = body[~numeric].iloc[:10_000]
        passed = {line for line, row in rows_of(odd) if row == header or _is_aside(row, dated)}
    else:
        odd = body[column.isin([header[lead], ""]) | column.str.startswith("#")].iloc[:10_000]
        passed = {
            line
            for line, row in rows_of(odd)
            if row == header or row[lead].startswith("#") or not "".join(row).strip("-")
        }
    footnotes: list[int] = []
    tail = list(rows_of(body.iloc[-_MOST_FOOTNOTES:]))
    passed |= _summary_block(tail, dated)
    for line, row in reversed(tail):
        if line in passed:
            continue
        full = all(cell or not heading for cell, heading in zip(row, header, strict=True))
        # A full row of words among rows that start with words is data, perhaps with a bad value.
        wordy = full and not numeric.any() and not _SUMMARY.fullmatch(row[lead])
        if not _is_note(row, dated) or (wordy and row[lead].count(" ") < 3):
            return sorted(passed.union(footnotes))
        footnotes.append(line)
    return sorted(passed)


def check_widths(table: TextTable, header_line: int) -> None:
    """Refuse rows whose values may have slipped into other columns, and a file cut in mid-row."""
    grid = table.grid
    if grid.widths is None or not len(table):
        return
    expected, widths = grid.widths[header_line], grid.widths.reindex(table.cells.index)
    named = max((at + 1 for at, heading in enumerate(table.headings) if heading), default=0)
    if grid.ends_whole and named == expected and (widths == expected).all():
        return
    usual = widths.median()
    extra = pd.Series(False, index=widths.index)
    for at in table.cells.columns[named:]:
        longer = widths > (expected if at >= expected else usual)
        extra |= longer & table.cells[at].str.match(r"[-+]?\d")
    # Where the last columns are blank, a number split in two leaves only a longer row.
    for line, row in rows_of(table.cells[widths > max(expected, usual)].iloc[:1000]):
        extra[line] |= grid.separator == "," and bool(_SPLIT_NUMBER.search(",".join(row)))
    if extra.any():
        raise grid.error(
            f"has more values than the header has columns; put a value that holds "
            f"{grid.separator!r} in quotes",
            line=(line := int(extra.idxmax())),
            value=str(grid.separator).join(table.cells.loc[line].iloc[: widths[line]]),
        )
    if grid.separator == " " and (short := (widths > 1) & (widths < named)).any():
        problem = "has too few values to tell their columns; mark a missing value with NA"
        raise grid.error(problem, line=int(short.idxmax()))
    last = int(widths.index[-1])
    cut = not grid.ends_whole and last == grid.cells.index[-1]
    if cut and widths[last] < min([named, *widths.iloc[-20:-1]]):
        raise grid.error("ends in the middle of a row: the file is cut short", line=last)
    if cut:
        table.note("The last line has no line end. If the file was cut short, so may be its value.")
