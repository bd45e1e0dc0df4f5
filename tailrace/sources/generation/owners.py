"""Whose each row of generation is: its plant, and which part of that plant."""

import re

import numpy as np
import pandas as pd

from tailrace.sources.generation.headings import EIA_CODE, PLANT, PLANT_NAME
from tailrace.sources.generation.layouts import Readings
from tailrace.sources.tabular import TextTable, find_unit, name_key
from tailrace.sources.tabular.context import column_like

#: EIA lists a plant by each of these, and again as totals named ``ALL``.
_FACETS = {
    "fuel": r"fuel2002|energy_source(_code)?|reported_fuel_type(_code)?|fuel",
    "prime_mover": r"(reported_)?prime_?mover(_code)?",
    "fuel_type": r"([am]er_)?fuel_?type(_code)?(_(aer|agg|pudl))?",
}
_HYDROPOWER = r"WAT|HY|PS|HYC|HPS|WATER|(.*\W)?HYDRO(ELECTRIC.*|POWER|\W.*)?|PUMPED.*"
#: A prime mover that is none of these, nor one of EIA's codes, is a type of water turbine.
_OTHER_MOVERS = (
    r"[A-Z]{2,3}|.*(STEAM|GAS|COMBUST|COMBINED|ENGINE|DIESEL|COAL|OIL|NUCLEAR|THERMAL|BINARY|SOLAR"
    r"|PHOTOVOLT|WIND|BATTER|FLYWHEEL|FUEL|COMPRESSED|STORAGE|BIO|OTHER).*"
)
_GENERATOR = r"(generator|gen|unit|turbine)_?(id|no|number|name)|generator|turbine|unit|powerhouse"
#: EIA-923 also starts a new row where one of these changes within a year.
_EIA_PARTS = r"operator_id|eia_sector_number|naics_code|combined_heat_(and_)?power_plant"
#: EIA's estimate for the plants of a state that did not report.
_REMAINDER_CODE = 99999
#: EIA's browser names a plant and its code in one cell, or in the key of the series.
_NAME_AND_CODE = r"^(?:[^:]*: *)?(?P<name>[^:(]+?) *\((?P<code>\d{1,5})\)"
#: Above a table, the code is in the browser's address, in the key of a series, or labelled.
_CODE_IN_TITLE = re.compile(
    r"(?:browser/#/plant/|\bELEC\.PLANT\.\w+\.|\b(?:eia|oris)(?: plant)? (?:id|code)\W{1,3})"
    r"(\d{1,5})\b",
    re.I,
)


def code_in_titles(table: TextTable) -> int | None:
    """Return the EIA code that the text above a table gives, if it gives just one."""
    codes = {int(code) for title in table.titles for code in _CODE_IN_TITLE.findall(title)}
    return codes.pop() if len(codes) == 1 else None


def owners_of(table: TextTable, time_columns: list[int], values: list[int]) -> pd.DataFrame:
    """Return each row's plant as written, its EIA code, its part, and which entry of that part.

    A plant that is given as a number is a code.
    """
    plant_at = column_like(table, "plant", PLANT)
    code_at = column_like(table, "eia_code", EIA_CODE)
    if plant_at is not None and table.text(plant_at).str.fullmatch(r"\d+(\.0)?").all():
        row_numbers = table.heading(plant_at).lower() == "id"
        plant_at, code_at = None, plant_at if code_at is None and not row_numbers else code_at
    if plant_at is None:
        plant_at = column_like(table, "plant", PLANT_NAME)
    if code_at is not None and table.text(code_at).str.match(r"[A-Za-z]").all():
        # These are an owner's own codes for its plants, and not EIA's.
        plant_at, code_at = code_at if plant_at is None else plant_at, None
    owners = pd.DataFrame({"plant": "", "eia_code": np.nan}, index=table.cells.index)
    if plant_at is None and code_at is None and not time_columns and min(values) > 0:
        owners = _row_labels(table)
    if plant_at is not None:
        owners["plant"] = table.text(plant_at)
    if code_at is not None:
        owners["eia_code"] = codes = table.numbers(code_at)
        whole = codes.between(1, 1e9) & (codes % 1 == 0)
        table.refuse(codes.notna() & ~whole, code_at, "is not an EIA plant code")
    unnamed = (owners["plant"] == "") & owners["eia_code"].isna()
    if (at := code_at if plant_at is None else plant_at) is not None and not unnamed.all():
        table.refuse(unnamed, at, "needs a plant")
    more = [at for at, h in enumerate(table.headings) if re.fullmatch(_EIA_PARTS, name_key(h))]
    parts = pd.concat([_facets(table), _generators(table)], axis=1)
    return owners.assign(part=_joined(parts), entry=_joined(table.cells[more]))


def _joined(columns: pd.DataFrame) -> pd.Series | str:
    joined: pd.Series | str = ""
    for _, column in columns.items():
        joined = joined + " " + column
    return joined


def _row_labels(table: TextTable) -> pd.DataFrame:
    """Read the plants down the side of a table whose periods run across."""
    labels = table.text(0)
    coded = labels.str.extract(_NAME_AND_CODE)
    by_state = labels.str.fullmatch(r"(US-)?[A-Z]{2}|.* : .*|United States") & coded["code"].isna()
    if by_state.mean() > 0.5:
        raise table.error(
            "is generation by state or region, with its periods across, and names no plant; "
            "download the plant's own, or EIA-923",
            line=table.header_line,
        )
    codes = coded["code"].fillna(labels.where(labels.str.fullmatch(r"\d+"))).astype(float)
    return pd.DataFrame({"plant": coded["name"].fillna(labels), "eia_code": codes})


def _facets(table: TextTable) -> pd.DataFrame:
    """Return those of EIA's facets that the table has, which may be none."""
    found = {name: column_like(table, name, pattern) for name, pattern in _FACETS.items()}
    texts = {name: table.text(at) for name, at in found.items() if at is not None}
    facets = {name: text.str.upper().replace(["", "TOTAL"], "ALL") for name, text in texts.items()}
    return pd.DataFrame(facets, index=table.cells.index)


def _generators(table: TextTable) -> pd.DataFrame:
    """Return the columns that name a row's generating unit, which a unit of measure is not."""
    return pd.DataFrame(
        {
            f"generator {at}": table.text(at).str.upper()
            for at, heading in enumerate(table.headings)
            if re.fullmatch(_GENERATOR, name_key(heading))
            and not any(map(find_unit, table.text(at).unique()[:20]))
        },
        index=table.cells.index,
    )


def hydropower_rows(found: Readings, owners: pd.DataFrame) -> pd.Series:
    """Mark rows that add up to the hydropower of each plant and period, counting none twice."""
    table, keep = found.table, owners["eia_code"] != _REMAINDER_CODE
    facets, generators = _facets(table), _generators(table)
    periods = [owners["plant"], owners["eia_code"].fillna(0), *map(table.text, found.time_columns)]
    if len(facets.columns):
        keep &= _once(facets, periods)
    for _, names in generators.items():
        is_total = names.str.fullmatch(r"|ALL( UNITS)?|(PLANT |GRAND )?TOTAL|PLANT|SUM")
        keep &= is_total | ~(is_total & keep).groupby(periods).transform("any")
    if len(table) and not keep.any():
        raise table.error("has no generation of a hydropower plant")
    if not keep.all():
        table.note(f"{(~keep).sum():,} rows are other fuels', or are counted in other rows.")
    if owners["part"][keep].nunique() > 1:
        table.note("A plant's rows by prime mover, fuel or unit are its parts, and are added up.")
    return keep


def _once(facets: pd.DataFrame, periods: list[pd.Series]) -> pd.Series:
    detail = facets != "ALL"
    hydro = facets.apply(lambda facet: facet.str.fullmatch(_HYDROPOWER)).any(axis=1)
    if "prime_mover" in facets:
        turbine = ~facets["prime_mover"].str.fullmatch(_OTHER_MOVERS)
        hydro |= turbine & (detail.sum(axis=1) == 1)
    # A plant's total stands for its hydropower unless the file shows that it burns fuel too.
    burns = (detail.any(axis=1) & ~hydro).groupby(periods).transform("any")
    usable = hydro | (~detail.any(axis=1) & ~burns)
    # The coarsest level that is hydropower alone comes first, and the plant's total last.
    weights = 2 ** np.arange(detail.shape[1])
    level = (detail * weights).sum(axis=1).where(hydro, np.inf).where(usable)
    return level == level.groupby(periods).transform("min")
