"""The Annual Energy Outlook's workbook of electric power projections by region."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from tailrace.regions import AEO_22_REGIONS, AEO_25_REGIONS
from tailrace.sources.market.file import MarketFile
from tailrace.sources.tabular import Grid, TextTable, name_key

_QUANTITIES = {
    "sa_naturalgas": "gas_usd_per_mmbtu",
    "ra_naturalgas": "gas_quads",
    "la_naturalgas": "gas_twh",
    "sa_coal": "coal_usd_per_mmbtu",
    "ra_coal": "coal_quads",
    "la_coal": "coal_twh",
    "qa_generation": "generation_cents_per_kwh",
}
#: The quantities that are money, and so have a dollar year.
PRICED = ("gas_usd_per_mmbtu", "coal_usd_per_mmbtu", "generation_cents_per_kwh")
DOLLAR_YEAR = r"(?i)\b((?:19|20)\d\d) ?(?:dollars|cents|\$)"
_FIRST_OF_22, _FIRST_OF_25 = 2011, 2020
_TOP_ROWS = 20


def read(grids: Sequence[Grid]) -> MarketFile | None:
    grid = next((grid for grid in grids if _has_keys(grid)), None)
    if grid is None:
        return None
    edition, case = _edition_and_case(grid)
    if edition < _FIRST_OF_22:
        raise grid.error(f"is AEO{edition}, whose regions are older than those that are known")
    keys = grid.cells[0].str.lower().str.extract(r"^epd(?P<region>\d{3})(?::(?P<row>\w+))?$")
    number, quantity = keys["region"].astype(float), keys["row"].map(_QUANTITIES)
    regions = _scheme(grid, number[number.notna() & keys["row"].isna()], edition)
    lines = keys.index[quantity.notna() & (number < len(regions))]
    if not quantity[lines].isin(["gas_usd_per_mmbtu"]).any():
        raise grid.error("has no row of gas prices (a key such as EPD023:sa_NaturalGas)")

    rows = _values(grid, lines)
    rows.insert(0, "quantity", quantity)
    rows.insert(0, "price_region", number[lines].map(lambda at: regions[int(at)]))
    rows["dollar_year"] = _dollar_years(grid, lines[quantity[lines].isin(PRICED)])
    if (again := rows.duplicated(["price_region", "quantity", "year"])).any():
        raise grid.error("repeats the key of an earlier row", line=int(again.idxmax()))
    empty = int(rows["value"].isna().sum())
    rows = rows.dropna(subset="value", ignore_index=True).assign(aeo_edition=edition, aeo_case=case)
    notes = [describe(rows), f"Regions are numbered as in the {len(regions) - 1}-region scheme."]
    if empty:
        notes.append(f"Left out for having no value: {empty:,}.")
    return MarketFile("outlook", "AEO regional workbook", tuple(notes), rows)


def describe(rows: pd.DataFrame) -> str:
    """Say which editions, cases, regions and years the rows of an outlook cover."""
    cases = ", ".join(f"AEO{e} ({c})" for e, c in rows.groupby(["aeo_edition", "aeo_case"]).groups)
    years = ", ".join(f"{year:.0f}" for year in rows["dollar_year"].dropna().unique())
    return (
        f"{cases}: {rows['year'].min()} to {rows['year'].max()}, regions (the nation included): "
        f"{rows['price_region'].nunique()}" + (f", in dollars of {years}." if years else ".")
    )


def _has_keys(grid: Grid) -> bool:
    return grid.cells.shape[1] > 2 and bool(grid.cells[0].str.match(r"(?i)EPD\d{3}:").any())


def _edition_and_case(grid: Grid) -> tuple[int, str]:
    top = "\n".join(" ".join(filter(None, row)) for _, row in grid.rows(_TOP_ROWS))
    case = re.search(r"(?im)^scenario:? +(\S+)", top) or re.search(r"(?im)^(\w+)\.d\d{6}", top)
    edition = re.search(r"(?i)(?:annual energy outlook|aeo) ?(\d{4})", top)
    edition = edition or re.search(r"(?i)\b(?:ref|cb)(\d{4})", top)
    if edition is None:
        raise grid.error("does not name its edition, such as 'Annual Energy Outlook 2023', on top")
    return int(edition[1]), case[1] if case else "unnamed"


def _scheme(grid: Grid, titles: Mapping[int, float], edition: int) -> tuple[str, ...]:
    """Choose the numbering that agrees with more of the regions' names, else the edition's."""
    names = {}
    for line, number in titles.items():
        at = grid.cells.index.get_loc(line)
        names[int(number)] = name_key(" ".join(grid.cells[1].iloc[at : at + 3]))

    def agreement(regions: tuple[str, ...]) -> int:
        return sum(region in names.get(number, "") for number, region in enumerate(regions))

    usual = (AEO_25_REGIONS, AEO_22_REGIONS)
    return max(usual if edition >= _FIRST_OF_25 else usual[::-1], key=agreement)


def _values(grid: Grid, lines: pd.Index) -> pd.DataFrame:
    """Return the years and values of each line, under the nearest row of years above it."""
    body = grid.cells.iloc[:, 2:]
    first = pd.to_numeric(body[2].where(body[2].str.fullmatch(r"20\d\d")))
    is_header = first.notna() & ~grid.cells[0].str.contains(":")
    header = grid.cells.index.to_series().where(is_header).ffill()[lines]
    if header.isna().any():
        raise grid.error("has no row of years above it", line=int(lines[0]))
    written = body.loc[header.astype(int)].set_axis(lines)
    years = written.where(written.map(str.isdecimal)).astype(float)
    # The last year is headed twice: its second column is a growth rate.
    is_year = years > years.cummax(axis=1).shift(axis=1).fillna(0)
    table = TextTable(
        grid, grid.cells.loc[lines].replace("- -", ""), ("", "", *written.iloc[0]), {}
    )
    columns = [
        pd.DataFrame({"year": years[at], "value": _numbers(table.where(is_year[at]), at)})
        for at in body.columns[is_year.any()]
    ]
    return pd.concat(columns).astype({"year": int}).sort_index(kind="stable")


def _numbers(table: TextTable, at: int) -> pd.Series:
    values = table.numbers(at)
    table.refuse(values < 0, at, "is negative")
    return values


def _dollar_years(grid: Grid, lines: pd.Index) -> pd.Series:
    """Read the year in the nearest label above each line that speaks of money."""
    labels = grid.cells[1]
    money = labels.where(labels.str.contains(r"(?i)dollars|cents|\$")).ffill()[lines]
    years = money.str.extract(DOLLAR_YEAR)[0].astype(float)
    if years.isna().any():
        problem = "has no label above it like '(2022 dollars per million Btu)'"
        raise grid.error(problem, line=int(years.isna().idxmax()))
    return years
