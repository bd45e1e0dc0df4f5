"""A study's small tables: block summaries, peak seasons, price ratios and forecasts."""

import re

import numpy as np
import pandas as pd

from tailrace.config import suggest
from tailrace.markets.blocks import BLOCKS
from tailrace.simulation.dependable_capacity import PeakSeasons
from tailrace.sources.tabular import TextTable, find_unit, name_key, read_table
from tailrace.sources.tabular.dates import FIRST_YEAR, LAST_YEAR, month_number
from tailrace.sources.tabular.header import Columns
from tailrace.studies.files import DataFile
from tailrace.units import Floats

_UNIT = r"(_[kmg]wh?)?"
_BLOCK_HEADINGS = {
    "contract": "contract",
    "peak": "(on_)?peak",
    "off_peak": "off_?peak",
    "weekend": "weekends?",
}
#: Far above any plant or price, and far enough below overflow for the arithmetic that follows.
LARGEST_VALUE = 1e12
_LARGEST_RATIO = 20


def read_columns(file: DataFile, columns: Columns, optional: Columns = ()) -> TextTable:
    return read_table(file.path, columns, optional=optional, options=file.options)


def read_blocks(file: DataFile, alternative: str) -> Floats:
    """Return an alternative's mean MWh by month and block."""
    columns = {f"{b}_mwh": [re.compile(_BLOCK_HEADINGS[b] + _UNIT)] for b in BLOCKS}
    table = rows_of(read_columns(file, {"month": [], **columns}, ["alternative"]), alternative)
    energy = [_amounts(table, column, "energy") for column in columns]
    return np.column_stack(energy)[_month_order(table)]


def read_seasons(file: DataFile, alternative: str) -> PeakSeasons:
    """Return an alternative's mean weekly energy and capability in each year's peak season."""
    columns = {
        "year": [],
        "weekly_mwh": [re.compile(f"((avg|average|mean)_)?weekly(_energy)?{_UNIT}")],
        "capability_mw": [re.compile(f"(machine_)?capability{_UNIT}")],
    }
    table = rows_of(read_columns(file, columns, ["alternative"]), alternative)
    years = _years(table).to_numpy()
    order = years.argsort()
    return PeakSeasons(
        years[order],
        _amounts(table, "weekly_mwh", "energy")[order],
        _amounts(table, "capability_mw", "power")[order],
    )


def read_ratios(file: DataFile) -> Floats:
    """Return each month's and block's price over the annual price."""
    columns = {block: [re.compile(_BLOCK_HEADINGS[block])] for block in BLOCKS}
    table = read_columns(file, {"month": [], **columns})
    ratios = [table.numbers(block, required=True) for block in BLOCKS]
    for block, ratio in zip(BLOCKS, ratios, strict=True):
        problem = "is too large for a price over the annual price; write 120% as 1.2"
        table.refuse(ratio.abs() > _LARGEST_RATIO, block, problem)
    return np.column_stack(ratios)[_month_order(table)]


def read_forecast(file: DataFile) -> dict[str, dict[int, float]]:
    """Return $/MWh by case and year: each column of numbers is a case, and may skip years."""
    table = read_columns(file, ["year"])
    years, cases = _years(table), {}
    for at, heading in enumerate(table.headings):
        text = "".join(table.text(at))
        is_remarks = text and not any(map(str.isdigit, text))
        if at == table.positions["year"] or not heading or is_remarks:
            continue
        if "kwh" in heading.lower():
            raise table.error("must be in $/MWh", column=at)
        prices = table.numbers(at)
        table.refuse((prices < 0) | (prices > LARGEST_VALUE), at, "is not a possible price")
        if heading in cases or prices.isna().all():
            problem = "is there twice" if heading in cases else "has no prices"
            raise table.error(problem, column=at)
        cases[heading] = dict(zip(years[prices.notna()], prices.dropna(), strict=True))
    if not cases:
        raise table.error("needs a column of $/MWh for each case, beside year")
    return cases


def rows_of(table: TextTable, alternative: str) -> TextTable:
    """Keep one alternative's rows of a table that holds several."""
    if "alternative" not in table:
        return table
    names = table.text("alternative")
    table.refuse(names == "", "alternative", "needs a name on every row")
    own = [name for name in names.unique() if name_key(name) == name_key(alternative)]
    if not own:
        hint = suggest(alternative, names.unique())
        raise table.error(f"has no rows of {alternative!r}; {hint}", column="alternative")
    return table.where(names.isin(own))


def _amounts(table: TextTable, column: str, quantity: str) -> Floats:
    """Return a column in MWh or MW, which it is in unless its heading says otherwise."""
    unit = find_unit(table.heading(column))
    if unit and unit.quantity != quantity:
        raise table.error(f"{unit.name} is not a unit of {quantity}", column=column)
    values = table.numbers(column, required=True)
    table.refuse(values < 0, column, "is negative")
    table.refuse(values > LARGEST_VALUE, column, "is too large")
    return np.asarray(values * (unit.factor if unit else 1.0))


def _years(table: TextTable) -> pd.Series:
    years = table.integers("year", low=FIRST_YEAR, high=LAST_YEAR)
    table.refuse(years.duplicated(), "year", "is there twice")
    return years


def _month_order(table: TextTable) -> list[int]:
    """Return the positions of the rows of January to December."""
    months = table.text("month").map(month_number)
    if months.isna().all():
        months = table.integers("month", low=1, high=12)
    table.refuse(months.isna(), "month", "is not the name of a month")
    table.refuse(months.duplicated(), "month", "is there twice")
    if absent := sorted(set(range(1, 13)) - set(months)):
        raise table.error(f"has no row for month {absent[0]}")
    return list(months.to_numpy().argsort())
