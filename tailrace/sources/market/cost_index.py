"""An index of general or construction prices: from FRED, from BLS, or the user's own."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import setting_hint
from tailrace.sources.market.file import (
    Implausible,
    MarketFile,
    assuming,
    chosen_series,
    in_prices_folder,
)
from tailrace.sources.tabular import (
    DatedTable,
    Grid,
    TextTable,
    dated_tables,
    name_key,
    only_dated,
    table_in,
    without_repeats,
)
from tailrace.sources.tabular.context import with_columns

_GENERAL = r"gdpdef|deflator|cpi|general_index|inflation_index"
#: FRED's and BLS's ids of the GDP and consumption price indexes, and of the CPI for all items.
_GENERAL_IDS = r"gdpctpi|pcepi|a191rd3[aq]086[ns]bea|usagdpdef[aq]ismei|c[uw][us][rs]0000sa0"
_INDEXES = {
    "general_index": rf"(\w+_)?({_GENERAL}|{_GENERAL_IDS})\w*",
    "construction_index": r"(\w+_)?((construction|cost)_index|cwccis|cct)(_\w+)?",
    "index": r"index_value|price_index|index_\d{4}_\d+",
}
#: BLS's ids of consumer, producer and employment cost indexes. Which goods they cover is not said.
_BLS_ID = re.compile(
    r"\b(?:C[UW][US][RS]|WP[US]|PCU|NDU|CI[US]|PPI)(?=\w*\d|ACO|IDC)[A-Z\d-]{3,}\b"
)
_FRED_ID = re.compile(r"(?=.*[A-Z])[A-Z\d_]{4,}")
#: How FRED's headings, and BLS's titles, mark a rate of change.
_CHANGES = re.compile(r"_(pc1|pch|pca|chg|ch1|cch|cca|log)$|^\d+.month (percent|net) change", re.I)
_BLS_ROWS = {"series_id": ["seriesid"], "year": [], "period": [], "value": ["observation_value"]}
_MONTHS = {"year": 12, "quarter": 3, "month": 1}
#: An index that moves more than this between two readings holds rates, or has been rebased.
_LARGEST_YEARLY_RATIO = 1.5
#: An index that falls in this share of its years is the inverse of one. With fewer than this many
#: changes from year to year, that is not certain.
_FALLING_SHARE, _FEWEST_CHANGES = 0.8, 4


def read(grids: Sequence[Grid]) -> MarketFile | None:
    if table := table_in(grids, _BLS_ROWS):
        return _bls_rows(table)
    tables = dated_tables(grids) or _by_any_year(grids)
    named = [replace(d, table=with_columns(d.table, _INDEXES, d.others)) for d in tables]
    if not (found := [dated for dated in named if _kinds(dated)]):
        return None
    dated = only_dated(found)
    table, kinds = dated.table, _kinds(dated)
    # A period starts on a first, which tells 4/1 from 1/4. The deflator starts in 1947.
    day_first = "date" in dated.parts and table.text(dated.parts["date"]).str.match(r"0?1\D").all()
    table = assuming(
        table, date_order="day_first" if day_first else "month_first", latest_year=2046
    )
    date, period = replace(dated, table=table).periods()
    if period == "day":
        raise table.error("needs an index by year, quarter or month, not by day")
    return _file(table, kinds, date, period)


def _by_any_year(grids: Sequence[Grid]) -> list[DatedTable]:
    """Find an index whose years have a heading like ``Dollar year``, which dates no other table."""
    for grid in grids if len(grids) == 1 else ():
        for line, row in grid.worded_rows[:10]:
            keys = [name_key(cell) for cell in row if cell]
            is_index = [any(re.fullmatch(p, key) for p in _INDEXES.values()) for key in keys]
            if len(keys) < 2 or not any(is_index):
                continue
            years = [key for key in keys if re.search(r"year|(^|_)yr", key)]
            if len(years) == 1:
                columns = {"year": years[0]} | grid.options.columns
                options = grid.options.model_copy(update={"columns": columns})
                if found := dated_tables([replace(grid, options=options)]):
                    return found
            hint = setting_hint(grid.file, "columns.year")
            problem = f"has an index, but no column of years or dates; head one year, or {hint}"
            raise grid.error(problem, line=line)
    return []


def _file(
    table: TextTable, kinds: dict[str, list[int]], date: pd.Series, period: str
) -> MarketFile:
    readings = []
    for kind, columns in kinds.items():
        heading = table.heading(columns[0])
        if any(map(_CHANGES.search, (heading, *table.titles))):
            raise table.error("holds an index's changes; give its level", line=table.header_line)
        for at in columns:
            # BLS marks a value as preliminary, revised or corrected.
            table = table.with_text(at, table.text(at).str.replace(r" ?\([PRC]\)$", "", regex=True))
        values = [table.numbers(at) for at in columns]
        for at, value in zip(columns, values, strict=True):
            table.refuse(value <= 0, at, "is not positive, so it is not the level of an index")
        rows = pd.DataFrame({"index_kind": kind, "date": date, "months": _MONTHS[period]})
        rows = rows.assign(value=pd.concat(values).to_numpy(), line=date.index)
        rows = without_repeats(table, rows, ["date"], ["value"])
        readings.append(_rising(table, kind, _checked(table, columns, rows)))
        first, last = rows["date"].iloc[[0, -1]]
        table.note(
            f"{'The table' if columns[1:] else repr(heading)} is taken as an index of {kind} "
            f"prices, by {period}, from {first:%Y-%m} to {last:%Y-%m}."
        )
    layout = "GDP deflator or general price index" if "general" in kinds else "cost index"
    return MarketFile(
        "cost_index", layout, tuple(table.notes), pd.concat(readings, ignore_index=True)
    )


def _kinds(dated: DatedTable) -> dict[str, list[int]]:
    """Say what each index measures, and in which columns it is."""
    table, title = dated.table, " ".join(dated.table.titles)
    if dated.across:
        kind = _titled(table, title)
        return {kind: list(dated.across.values())} if kind else {}
    named = [name for name in ("general_index", "construction_index") if name in table]
    if named:
        return {name.removesuffix("_index"): [table.positions[name]] for name in named}
    # Beside other data, a column called index is only a row number.
    if "index" in table and len(dated.others) == 1:
        general = re.search(_GENERAL, title, re.I)
        return {"general" if general else "construction": [table.positions["index"]]}
    stamp = table.heading(dated.parts["date"]) if "date" in dated.parts else ""
    from_fred = stamp == "observation_date" or (
        stamp == "DATE" and in_prices_folder(table.grid.file)
    )
    for heading in map(table.heading, dated.others):
        if _BLS_ID.fullmatch(heading) or (from_fred and _FRED_ID.fullmatch(heading)):
            raise _which_kind(table, heading, "rename its column cost_index or general_index, or ")
    return {}


def _titled(table: TextTable, title: str) -> str | None:
    """Return the kind of index that a title, or the id of a series in it, stands for."""
    for kind in ("general", "construction"):
        if chosen := table.grid.options.columns.get(f"{kind}_index"):
            return kind if chosen.lower() in title.lower() else None
    series = _BLS_ID.search(title)
    if re.search(rf"\b({_GENERAL_IDS})\b" if series else rf"\b({_GENERAL})\b", title, re.I):
        return "general"
    if (series or re.search("index|trends", title, re.I)) and re.search(
        "construction", title, re.I
    ):
        return "construction"
    if series:
        raise _which_kind(table, series[0])
    return None


def _which_kind(table: TextTable, series: str, or_else: str = "") -> InputError:
    setting = f'columns.construction_index = "{series}" (or columns.general_index)'
    return table.error(
        f"has the series {series}, and does not say whether that is a construction cost index or a "
        f"general price index; {or_else}{setting_hint(table.grid.file, setting)}"
    )


def _bls_rows(table: TextTable) -> MarketFile | None:
    """Read BLS's column layout, whose periods are M01 to M12, Q01 to Q04, or A01."""
    ids = table.text("series_id")
    if not any(map(_BLS_ID.search, ids.unique())):
        return None
    table = table.where(chosen_series(table, ids))
    if len(series := table.text("series_id").unique()) > 1:
        hint = setting_hint(table.grid.file, f'station = "{series[0]}" (or another)')
        raise table.error(f"has several series ({', '.join(series[:6])}); {hint}")
    kind = _titled(table, " ".join([series[0], *table.titles]))
    # The means of a year and of its halves come among its months, as M13 and S01 to S03.
    for period, codes in (
        ("month", "M(?:0[1-9]|1[0-2])"),
        ("quarter", "Q0[1-4]"),
        ("year", "A01|M13"),
    ):
        if kind and len(kept := table.where(table.text("period").str.fullmatch(codes))):
            number = 1 if period == "year" else kept.text("period").str[1:].astype(int)
            year = kept.integers("year", low=1900, high=2200)
            parts = {"year": year, "month": (number - 1) * _MONTHS[period] + 1, "day": 1}
            date = pd.to_datetime(pd.DataFrame(parts)).dt.as_unit("s")
            return _file(kept, {kind: [kept.positions["value"]]}, date, period)
    return None


def _rising(table: TextTable, kind: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Invert a deflator that is given as the factor from each year's dollars to a base year's."""
    changes = rows.groupby(rows["date"].dt.year)["value"].mean().diff().dropna()
    certain = len(changes) >= _FEWEST_CHANGES
    if (changes < 0).mean() < _FALLING_SHARE or len(changes) < 2:
        return rows
    if kind == "general" and certain:
        table.note("The deflator falls from year to year, so it is inverted to make an index.")
        return rows.assign(value=1 / rows["value"])
    if kind == "general" or certain:
        raise table.error(
            "falls from year to year, as the inverse of an index does; give the level of prices, "
            "which is 1 over a factor that converts to a base year's dollars",
            line=table.header_line,
        )
    return rows


def _checked(table: TextTable, columns: list[int], rows: pd.DataFrame) -> pd.DataFrame:
    if rows["date"].dt.year.nunique() < 2:
        raise table.error("needs an index for at least two years")
    years = rows["date"].dt.year.diff().clip(lower=1)
    ratio = (rows["value"] / rows["value"].shift()) ** (1 / years)
    jumps = (ratio > _LARGEST_YEARLY_RATIO) | (ratio < 1 / _LARGEST_YEARLY_RATIO)
    problem = "jumps from the reading before; give the index's level on one base, not its change"
    if jumps.any():
        column = None if columns[1:] else columns[0]
        raise table.error(problem, line=int(rows["line"][jumps].iloc[0]), column=column)
    if rows["value"].nunique() == 1:
        table.note(Implausible.of("the index never changes", "Check that the column is the index."))
    return rows.drop(columns="line")
