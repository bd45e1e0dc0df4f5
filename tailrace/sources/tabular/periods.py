"""Finding a table by the columns that give its periods, whatever the others are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.tabular.body import is_value
from tailrace.sources.tabular.dated import DatedTable, time_key
from tailrace.sources.tabular.dates import looks_like_date, month_number
from tailrace.sources.tabular.grid import HEADER_SEARCH_ROWS, Grid, rows_of
from tailrace.sources.tabular.header import only_table, table_at
from tailrace.sources.tabular.measures import name_key, split_unit
from tailrace.sources.tabular.numbers import is_missing
from tailrace.sources.tabular.table import TextTable

_PARTS = {
    "date": r"((obs|observation|reading|sample|start|local|report|delivery|market)_?)?"
    r"(date(_?(and_)?time)?|time_?stamp|datum|fecha|period|year_?month)(_.*)?|interval_start",
    "year": r"((calendar|water|fiscal|report)_?)?(year|yr)|[wcf]y|yyyy|jahr|année|año",
    "quarter": r"quarter|qtr",
    "month": r"month|mon|mo|mm|monat|mois|mes",
    "day": r"day|day_of_month|dd|dy|tag|jour|día",
    "day_of_year": r"doy|day_of_(the_)?year|julian_?day",
    "clock": r"((local|start|end)_)?time(_(of_day|local|[ecmp][sdp]?t))?|he|hh_?mm"
    r"|((delivery|operating|opr|trade|market|local)_?)?(hour|hr)"
    r"(_?(end(ing)?|begin(ning)?|start(ing)?|of_day|number|no))?(_(local|[ecmp][sdp]?t))?",
}
_BOOKKEEPING = 4
_DOUBTS = {
    _BOOKKEEPING: r"modif|creat|updat|revis|publish|download|retriev|approv|issued|entered|load",
    3: r"(^|_)(utc|gmt)(?!_?\d)",
    2: r"(^|_)(end|ending|to|until)(_|$)",
    # Anything but the plainest names.
    1: r"^(?!(local_)?(date_?(and_)?(time)?|time_?stamp)(_local)?$)",
}
_ABOUT_TIME = re.compile(r"dat[eu]|fecha|time|period|year|yr|[wcf]y|month|day")
_SUMMARY = r"(?i)\b(?:(?:sub)?totals?|sum|annual|mean|average|avg|median|min|max)\b"
_YEAR = r"(18|19|20)[0-9]{2}"
_LOOK_AHEAD_ROWS = 5

Rows = Sequence[list[str]]


def dated_tables(grids: Sequence[Grid]) -> list[DatedTable]:
    """Return the table of dated values of each grid that has one."""
    return [dated for grid in grids if (dated := find_dated_table(grid))]


def only_dated(found: Sequence[DatedTable]) -> DatedTable:
    """Like `only_table`, for dated tables."""
    table = only_table([dated.table for dated in found])
    return next(dated for dated in found if dated.table is table)


def find_dated_table(grid: Grid) -> DatedTable | None:
    """Return the table of dated values in a grid, if it has one."""
    lines, rows = zip(*grid.rows(HEADER_SEARCH_ROWS), strict=True) if len(grid.cells) else ((), ())
    found: tuple[int, dict[str, int], dict[int, int]] | None = None
    for index, row in enumerate(rows):
        below = rows[index + 1 : index + 1 + _LOOK_AHEAD_ROWS]
        if crossed := _crossed(row, below, grid.options):
            found = index, *crossed
        elif any(map(is_value, row)) and not _is_coded_header(row):
            if found and (is_value(lead := row[_leading(found[1])]) or month_number(lead)):
                break
        elif any(row[1:]) or (not found and name_key(row[0]) == "date"):
            parts = _time_columns(row, below, grid.options)
            if parts and (not found or _is_new_header(row, parts, rows[found[0] : index])):
                found = index, parts, {}
    if found is None:
        return None
    return _dated(grid, lines[found[0]], *found[1:])


def dated_at(grid: Grid, line: int) -> DatedTable | None:
    """Return the table whose header is at `line`, if it has columns that give the time."""
    at = grid.cells.index.get_loc(line)
    row, *below = (row for _, row in rows_of(grid.cells.iloc[at : at + 1 + _LOOK_AHEAD_ROWS]))
    parts = _time_columns(row, below, grid.options)
    return _dated(grid, line, parts, {}) if parts else None


def _dated(grid: Grid, line: int, parts: dict[str, int], across: dict[int, int]) -> DatedTable:
    table = _dated_rows(table_at(grid, line), parts)
    if "date" in parts and "date" not in grid.options.columns:
        _check_rival_dates(table, parts)
    if "date" in parts and len(table) and table.text(parts["date"]).str.fullmatch(r"\d{4}").all():
        parts = {"year" if part == "date" else part: at for part, at in parts.items()}
    return DatedTable(table, parts, across)


def find_periods_across(grid: Grid) -> DatedTable | None:
    """Return the table whose headings, after those of its labels, are years, months or days."""
    for line, row in grid.rows(HEADER_SEARCH_ROWS):
        dated = [at for at, c in enumerate(row) if re.fullmatch(_YEAR, c) or looks_like_date(c)]
        if len(dated) > 1 and sum(map(is_value, row)) == len(dated):
            return DatedTable(table_at(grid, line), {}, dict(enumerate(dated)))
        if any(map(is_value, row[1:])):
            break
    return None


def _doubt(key: str) -> int:
    """Rank a heading of dates: the local start of each period is best, and a record's own worst."""
    return next((rank for rank, pattern in _DOUBTS.items() if re.search(pattern, key)), 0)


def _check_rival_dates(table: TextTable, parts: dict[str, int]) -> None:
    """Refuse columns that have as good a claim to date the rows, and that date them otherwise."""
    keys = [time_key(heading) for heading in table.headings]
    chosen, own = parts["date"], _doubt(keys[parts["date"]])
    rivals = {
        at: {"date": at}
        for at, key in enumerate(keys)
        if at != chosen
        and (re.fullmatch(_PARTS["date"], key) or at == parts.get("month"))
        and _doubt(key) <= max(own, 1)
    }
    if "year" in parts and "month" in parts:
        rivals[parts["year"]] = {part: parts[part] for part in ("year", "month")}
    top = replace(table, cells=table.cells.iloc[:100], notes=[])
    for at, other in rivals.items():
        try:
            days, others = top.dates(chosen), DatedTable(top, other).days()[0]
        except InputError:
            continue
        # A month starts up to 31 days before its dates, and a water year is named for the next.
        slack = 400 if "year" in other else 0 if _doubt(keys[at]) == own == 0 else 31
        apart = (days - others).abs() > pd.Timedelta(days=slack)
        if apart.mean() > 0.5 and others.nunique() >= days.nunique() / 2:
            hint = setting_hint(
                table.grid.file, "columns.date" + " or columns.year" * ("year" in other)
            )
            names = f"{table.heading(chosen)!r} and {table.heading(at)!r}"
            raise table.error(f"{names} could each date the rows; {hint}", line=table.header_line)


def _is_new_header(row: list[str], parts: dict[str, int], above: Rows) -> bool:
    """Tell a header from a further row of the one with which `above` starts."""
    at = _leading(parts)
    own, earlier = (_ABOUT_TIME.search(name_key(cells[at])) for cells in (row, above[0]))
    return bool(own or len(above) > 2 or (not earlier and row[at][:1].isalpha()))


def _is_coded_header(row: list[str]) -> bool:
    """Find a header like ``date,6172,840``, whose columns are named by number."""
    named = time_key(row[0]) in ("date", "datetime", "year", "month")
    return (
        named
        and all(re.fullmatch(r"\d{1,15}", c) for c in row if is_value(c))
        and not any(re.fullmatch(_YEAR, cell) or looks_like_date(cell) for cell in row[1:2])
    )


def _leading(parts: dict[str, int]) -> int:
    return next(parts[part] for part in ("date", "year", "month") if part in parts)


def _time_columns(row: list[str], below: Rows, options: ReadingOptions) -> dict[str, int]:
    """Return the columns that would give the time if `row` were the header of those below."""
    keys = [time_key(cell) for cell in row]

    def has_values(at: int) -> bool:
        return not below or any(is_value(cells[at].lower().lstrip("wcfy ")) for cells in below)

    parts: dict[str, int] = {}
    for part, pattern in _PARTS.items():
        chosen = time_key(options.columns.get(part, ""))
        found = [at for at, key in enumerate(keys) if chosen and key == chosen]
        found = found or [at for at, key in enumerate(keys) if re.fullmatch(pattern, key)]
        if part in ("date", "year"):
            # Under a plain "date", cells that are no dates deserve an error of their own.
            found = [*filter(has_values, found), *(at for at in found if keys[at] == "date")]
        if found:
            parts[part] = min(found, key=lambda at: (not has_values(at), _doubt(keys[at])))
    if "year" in parts and "year" in options.columns and "date" not in options.columns:
        return {part: at for part, at in parts.items() if part != "date"}
    if "date" in parts and (
        "date" in options.columns or _doubt(keys[parts["date"]]) < _BOOKKEEPING
    ):
        return parts
    if "date" in parts and "year" in parts:
        del parts["date"]
    # A column of dates may go by any heading, or none. Bare digits need a heading about time.
    for at, key in sorted(enumerate(keys), key=lambda pair: _doubt(pair[1])):
        about_time = at in parts.values() and at != parts.get("year")
        dates = sum(
            about_time and len(cell) > 4 if cell.isdecimal() else looks_like_date(cell)
            for cell in (cells[at] for cells in below)
        )
        if _doubt(key) == _BOOKKEEPING and "year" in parts:
            continue
        if 2 * dates > len(below) and (about_time or not key or "month" not in parts):
            return {part: other for part, other in parts.items() if other != at} | {"date": at}
    # Months without years deserve an error of their own.
    return parts if "year" in parts or ("month" in keys and has_values(keys.index("month"))) else {}


def _crossed(
    row: list[str], below: Rows, options: ReadingOptions
) -> tuple[dict[str, int], dict[int, int]] | None:
    """If `row` heads a table of years against months, return its `parts` and `across`."""
    if months := _month_headings(row):
        # The years may stand in the first column under any heading.
        at = _time_columns(row, below, options).get("year", 0)
        return None if at in months.values() else ({"year": at}, months)
    years = {int(c): at for at, c in enumerate(row) if re.fullmatch(_YEAR, c)}
    at = min(years.values(), default=0) - 1
    if at < 0 or len(below) < _LOOK_AHEAD_ROWS or month_number(row[at]) or is_value(row[at]):
        return None
    return ({"month": at}, years) if all(month_number(cells[at]) for cells in below) else None


def _month_headings(row: list[str]) -> dict[int, int]:
    named = {month: at for at, cell in enumerate(row) if (month := _month_heading(cell))}
    if len(named) >= 6:
        return named
    if not any(re.fullmatch(_PARTS["year"], time_key(cell)) for cell in row if cell[:1].isalpha()):
        return {}
    numbered = {int(cell): at for at, cell in enumerate(row) if re.fullmatch(r"[01]?[0-9]", cell)}
    return numbered if sorted(numbered) == list(range(1, 13)) else {}


def _month_heading(cell: str) -> int | None:
    return month_number(split_unit(cell[:200])[0]) if cell[:1].isalpha() else None


def _dated_rows(table: TextTable, parts: dict[str, int]) -> TextTable:
    """Leave out totals among years and months, and the blanks of formulas filled down too far."""
    lead = table.text(_leading(parts))
    out = pd.Series(False, lead.index)
    if "date" not in parts:
        for part in {"year", "month"} & set(parts):
            out |= table.text(parts[part]).str.contains(_SUMMARY)
        if "year" in parts and lead.str.contains(r"\d").any():
            # Whatever is named below the last year is a statistic of the years.
            out |= (lead != "") & ~lead.str.contains(r"\d")[::-1].cummax()[::-1]
        if out.any():
            table.note(f"Passed over as totals: lines {', '.join(map(str, out.index[out][:8]))}.")
    if (undated := lead == "").any():
        out[undated] |= table.cells[undated].apply(is_missing).all(axis=1)
    return table.where(~out) if out.any() else table
