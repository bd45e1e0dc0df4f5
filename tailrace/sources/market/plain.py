"""A user's own table of prices: by year, quarter, month, day or hour; one price or two."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tailrace.config import suggest
from tailrace.regions import NATION, PRICE_REGIONS
from tailrace.sources.market import plain_hours
from tailrace.sources.market.clock import by_hour
from tailrace.sources.market.file import (
    MarketFile,
    assuming,
    chosen_series,
    prices_in,
    remark_on,
    span,
)
from tailrace.sources.market.hourly import hourly_file
from tailrace.sources.market.price_columns import ALL_HOURS, PRICES, price_columns
from tailrace.sources.market.price_units import to_usd_per_mwh
from tailrace.sources.tabular import (
    DatedTable,
    Grid,
    TextTable,
    dated_tables,
    name_key,
    only_dated,
    without_repeats,
)
from tailrace.sources.tabular.context import with_columns
from tailrace.sources.tabular.dates import FIRST_YEAR, LAST_YEAR

_LAYOUT = "plain price table"
_OTHERS = {
    "price_region": "region",
    "series": "hub|node",
    "dollar_year": "price_year|dollars_of|base_year",
    "scenario": "only_scenario",
}
#: Headings of a place, which name the series where nothing else tells rows of one time apart.
_PLACE = re.compile(r"(\w+_)?(p?node|hub|zone|location|settlement_?point|bus)(_?(name|id))?|series")
_DOLLAR_YEAR = re.compile(
    r"real\D{0,3}(\d{4})|(\d{4}) ?(?:\$|usd|dollars)|(?:\$|usd) ?(\d{4})", re.I
)


def read(grids: Sequence[Grid]) -> MarketFile | None:
    tables = map(plain_hours.with_hours_down, dated_tables(grids))
    named = [_named(plain_hours.with_local_stamp(dated)) for dated in tables]
    if not (found := [dated for dated in named if price_columns(dated)]):
        return None
    dated = only_dated(found)
    # Prices are often forecasts, which reach further ahead than any record.
    dated = replace(dated, table=assuming(dated.table, latest_year=2089))
    if "series" in dated.table:
        dated = dated.where(chosen_series(dated.table, dated.table.text("series")))
    table, columns = dated.table, price_columns(dated)
    date, period = dated.periods()
    rows = _labels(table, [at for positions in columns.values() for at in positions]).loc[
        date.index
    ]
    for name, positions in columns.items():
        prices = [prices_in(table, at) * to_usd_per_mwh(table, at) for at in positions]
        rows[name] = np.concatenate(prices)

    if period == "day" and plain_hours.is_hourly(dated):
        if ALL_HOURS not in rows:
            raise table.error("has hours, and needs one column of prices, headed price")
        times = plain_hours.times(dated, rows["price_region"])
        rows = rows.drop(columns=list(PRICES)[:2], errors="ignore").join(times)
        rows = _by_place(dated, rows, ["date", "seconds", "again"])
        rows = by_hour(table, rows.rename(columns={ALL_HOURS: "usd_per_mwh"}))
        return hourly_file(table, rows, _LAYOUT, "own")
    if "clock" in dated.parts:
        raise table.error("has hours, and needs a full date for each", line=table.header_line)
    rows.insert(rows.shape[1] - len(columns), "date", date.array)
    rows = without_repeats(
        table, _by_place(dated, rows, ["date"]), ["series", "date"], list(columns)
    )
    table.note(f"There is one row for each {period}.")
    remark_on(table, rows, next(iter(columns)), observed=False)
    if period == "quarter":
        months = (rows.assign(date=rows["date"] + pd.DateOffset(months=n)) for n in range(3))
        rows, period = pd.concat(months).sort_values(["series", "date"], ignore_index=True), "month"
    rows = rows.assign(period=period, market="own")
    return MarketFile("prices", _LAYOUT, (span(rows), *table.notes), rows)


def _named(dated: DatedTable) -> DatedTable:
    return replace(dated, table=with_columns(dated.table, _OTHERS, dated.others))


def _by_place(dated: DatedTable, rows: pd.DataFrame, time: list[str]) -> pd.DataFrame:
    """Make a series of each place, where a column of places tells the rows of one time apart."""
    table, key = dated.table, ["series", *time]
    # A few rows of one time are corrections, or the hour that comes twice.
    if (shared := rows.duplicated(key).sum()) < len(rows) / 3 or dated.across:
        return rows
    for at in dated.others:
        if _PLACE.fullmatch(name_key(table.heading(at))):
            place = table.text(at)
            named = rows.assign(series="own " + place + rows["series"].str.removeprefix("own"))
            if named.duplicated(key).sum() <= shared / 10:
                table.note(f"Each {table.heading(at)!r} is a series of its own.")
                return named[chosen_series(table, place)]
    return rows


def _labels(table: TextTable, columns: list[int]) -> pd.DataFrame:
    """Return each row's series, region, scenario and dollar year."""

    def text(name: str) -> pd.Series:
        return table.text(name) if name in table else pd.Series("", table.cells.index, dtype="str")

    region = text("price_region").map(name_key).replace(["", "all", "us"], NATION)
    if (unknown := ~region.isin(PRICE_REGIONS)).any():
        hint = suggest(region[unknown].iloc[0], PRICE_REGIONS)
        table.refuse(unknown, "price_region", f"is not a price region; {hint}")
    scenario = text("scenario").str.lower()
    series = "own " + text("series") + " " + region.replace(NATION, "") + " " + scenario
    return pd.DataFrame(
        {
            "series": series.str.replace(" +", " ", regex=True).str.strip(),
            "price_region": region,
            "only_scenario": scenario.where(scenario != ""),
            "dollar_year": _dollar_years(table, columns),
        }
    )


def _dollar_years(table: TextTable, columns: list[int]) -> pd.Series | float:
    if "dollar_year" in table:
        given = table.where(~table.text("dollar_year").str.lower().isin(["", "nominal"]))
        table.note("Prices are in dollars of their dollar year, or nominal where it is blank.")
        return given.integers("dollar_year", low=FIRST_YEAR, high=LAST_YEAR).astype(float)
    headings = [table.heading(column).replace("_", " ") for column in columns]
    for texts in (headings, table.titles):
        found = {int("".join(year)) for text in texts for year in _DOLLAR_YEAR.findall(text)}
        if len(found) == 1 and FIRST_YEAR <= min(found) <= LAST_YEAR:
            table.note(f"Prices are in dollars of {min(found)}.")
            return float(min(found))
        if found or any(re.search(r"\breal\b(?!.time)", text, re.I) for text in texts):
            problem = "has real prices without one clear year; add a column dollar_year"
            raise table.error(problem, line=table.header_line)
    table.note("Prices are taken as nominal; a column dollar_year makes them real.")
    return np.nan
