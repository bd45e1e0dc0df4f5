"""Replies of EIA's API, version 2: the outlook's table 62, and monthly prices of fuel."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from tailrace.regions import AEO_22_REGIONS, AEO_25_REGIONS, NATION
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.eia_reply import saved_reply
from tailrace.sources.market.aeo import DOLLAR_YEAR, PRICED, describe
from tailrace.sources.market.file import MarketFile, span
from tailrace.sources.market.henry_hub import SERIES as HENRY_HUB
from tailrace.sources.tabular import TextTable, without_repeats

#: Electric Power Projections by Electricity Market Module Region, whatever its printed number.
REGIONAL_TABLE = "62"
#: ``y13`` marks a real price, whatever its dollar year.
_AEO_SERIES = {
    "gas_usd_per_mmbtu": r"prce_na_elep_na_ng_na_[a-z0-9]+_y13dlrpmmbtu",
    "gas_quads": r"cnsm_na_elep_na_foss_ng_[a-z0-9]+_qbtu",
    "gas_twh": r"gen_na_elep_na_ng_na_[a-z0-9]+_blnkwh",
    "coal_usd_per_mmbtu": r"prce_na_elep_na_cl_na_[a-z0-9]+_y13dlrpmmbtu",
    "coal_quads": r"cnsm_na_elep_na_foss_cl_[a-z0-9]+_qbtu",
    "coal_twh": r"gen_na_elep_na_cl_na_[a-z0-9]+_blnkwh",
    "generation_cents_per_kwh": r"prce_na_elep_gen_elc_na_[a-z0-9]+_y13cntpkwh",
}
_AEO_REGIONS = {
    f"{scheme}-{number}": region
    for scheme, regions in ((1, (NATION,)), (3, AEO_22_REGIONS), (5, AEO_25_REGIONS))
    for number, region in enumerate(regions)
}
#: States that lie mostly in one region. Any other region takes the national price.
_STATES = {
    NATION: "US",
    "northwest": "WA OR MT",
    "basin": "ID NV UT WY",
    "rockies": "CO",
    "southwest": "AZ NM",
    "california": "CA",
    "texas": "TX",
    "florida": "FL",
    "new_england": "CT MA ME NH RI VT",
}
_STATE_REGIONS = {state: region for region, states in _STATES.items() for state in states.split()}
_FUELS = {"NG": "gas", "COW": "coal", "COL": "coal"}
#: The electric power sector, all sectors, and electric utilities, best first.
_SECTORS = ("98", "99", "1")
#: A round heat content of gas delivered in the US.
_MMBTU_PER_MCF = 1.037


def read(document: Any, path: Path, options: ReadingOptions | None) -> MarketFile | None:
    reply = saved_reply(document, path)
    if reply is None or reply.is_generation:
        return None
    table = reply.table(path, options)
    if "tableid" in table:
        return _outlook(table, f"{reply.route} {reply.description}")
    if "fueltypeid" in table:
        return _fuel_costs(table)
    return _gas_prices(table) if "series" in table and "units" in table else None


def _outlook(table: TextTable, title: str) -> MarketFile:
    tables = table.text("tableid")
    if not (tables == REGIONAL_TABLE).any():
        raise table.error(
            f"holds table {tables.iloc[0]} of the Annual Energy Outlook; prices are built from "
            f"tableId {REGIONAL_TABLE}, the electric power projections by region"
        )
    edition = re.search(r"(?:aeo/|outlook )(\d{4})", title, re.I)
    edition = edition or re.search(r"(20\d\d)$", table.text("scenario").iloc[0])
    if edition is None:
        raise table.error("does not say which edition of the outlook it is from")
    series = table.text("seriesid").str.lower()
    matches = [(series.str.fullmatch(pattern), name) for name, pattern in _AEO_SERIES.items()]
    quantity = pd.Series(None, series.index, dtype="str").case_when(matches)
    region = table.text("regionid").map(_AEO_REGIONS)
    table = table.where((tables == REGIONAL_TABLE) & quantity.notna() & region.notna())
    if not len(table):
        raise table.error("has no real price, use or generation of gas or coal for a known region")

    rows = table.integers("period", low=1900, high=2200).to_frame("year")
    rows = rows.assign(aeo_edition=int(edition[1]), aeo_case=table.text("scenario"))
    rows = rows.assign(price_region=region, quantity=quantity, value=table.numbers("value"))
    priced = rows["quantity"].isin(PRICED)
    years = table.text("unit").str.extract(DOLLAR_YEAR)[0].astype(float)
    if priced.any() and years.nunique() != 1:
        raise table.error("needs one dollar year in its units, such as '2025 $/MMBtu'")
    # A row's unit can be null.
    rows["dollar_year"] = pd.Series(years.max(), rows.index).where(priced)
    rows = without_repeats(table, rows, ["aeo_case", "price_region", "quantity", "year"], ["value"])
    return MarketFile("outlook", "EIA API: AEO table 62", (describe(rows), *table.notes), rows)


def _fuel_costs(table: TextTable) -> MarketFile:
    fuels = table.text("fueltypeid")
    table = table.where(fuels.isin(_FUELS))
    if not len(table):
        raise table.error(
            f"holds only the fuel type {', '.join(sorted(set(fuels))[:5])}; "
            "prices need the cost of gas (fueltypeid NG) or coal (COW)"
        )
    place, fuel, cost = table.text("location"), fuels.map(_FUELS), table.numbers("cost_per_btu")
    # A cost that is withheld is given as 0 or as null.
    rows = pd.DataFrame({"place": place, "usd_per_mmbtu": cost.where(cost != 0)})
    rows = rows.assign(fuel=fuel, delivered=True, series=place + " " + fuels)
    if "sectorid" in table:
        rank = table.text("sectorid").map({s: at for at, s in enumerate(_SECTORS)}).fillna(99)
        rank = rank.where(rows["usd_per_mmbtu"].notna())
        rows = rows[~(rank > rank.groupby([rows["series"], table.text("period")]).transform("min"))]
    return _monthly(table, rows, "EIA API: monthly fuel costs")


def _gas_prices(table: TextTable) -> MarketFile:
    series = table.text("series").str.upper()
    place = series.str.extract(r"^N3045(\w\w)3$")[0]
    wanted = place.notna() | (series == HENRY_HUB)
    if not wanted.any():
        raise table.error(
            f"holds the series {series.iloc[0]}, which is neither the price of gas to electric "
            f"power plants (N3045<state>3) nor Henry Hub's ({HENRY_HUB})"
        )
    if not wanted.all():
        table.note(f"Left out for being of other series: {(~wanted).sum():,}.")
    table = table.where(wanted)
    per_unit = table.text("units").str.upper().map({"$/MMBTU": 1.0, "$/MCF": 1 / _MMBTU_PER_MCF})
    table.refuse(per_unit.isna(), "units", "is neither $/MCF nor $/MMBTU")
    if (per_unit != 1).any():
        table.note(f"A thousand cubic feet is taken as {_MMBTU_PER_MCF} MMBtu.")
    rows = (table.numbers("value") * per_unit).to_frame("usd_per_mmbtu")
    rows = rows.assign(fuel="gas", delivered=place.notna(), series=series, place=place.fillna("US"))
    return _monthly(table, rows, "EIA API: natural gas prices")


def _monthly(table: TextTable, rows: pd.DataFrame, layout: str) -> MarketFile:
    is_dated = table.text("period").str.fullmatch(r"(19|20)\d\d-\d\d(-\d\d)?")
    table.refuse(~is_dated, "period", "is not a month; ask for frequency=monthly")
    rows = rows.assign(date=table.dates("period"))
    rows["price_region"] = rows.pop("place").map(_STATE_REGIONS).astype("str")
    rows = without_repeats(table, rows, ["series", "date"], ["usd_per_mmbtu"])
    rows["date"] = rows["date"].dt.to_period("M").dt.start_time
    key = ["series", "date", "fuel", "price_region", "delivered"]
    rows = rows.groupby(key, dropna=False, as_index=False).mean()
    return MarketFile("fuel_prices", layout, (span(rows), *table.notes), rows)
