"""The subregion sheet of a full eGRID workbook, in US or metric units."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from tailrace.sources.market.file import MarketFile
from tailrace.sources.tabular import Grid, TextTable, find_table, without_repeats
from tailrace.units import LB_PER_TONNE

_CODES = {
    "total_co2_lb_per_mwh": "SRCO2RTA",
    "total_ch4_lb_per_mwh": "SRCH4RTA",
    "total_n2o_lb_per_mwh": "SRN2ORTA",
    "nonbaseload_co2_lb_per_mwh": "SRNBCO2",
    "nonbaseload_ch4_lb_per_mwh": "SRNBCH4",
    "nonbaseload_n2o_lb_per_mwh": "SRNBN2O",
}
RATES = list(_CODES)
RATE_UNIT = re.compile(r"\b(lb|kg|g|tonne|metric ton)s?\b[^/]{0,8}?(?:/|per) ?([kmg]wh)", re.I)
_LB = {"lb": 1, "g": LB_PER_TONNE / 1e6, "kg": LB_PER_TONNE / 1e3}
_MWH = {"kwh": 1e-3, "mwh": 1, "gwh": 1e3}
#: Several times the dirtiest grid's rates, in lb/MWh. A rate above them is in another unit.
_HIGHEST = {"co2": 10_000, "ch4": 5, "n2o": 1}
_SHEET = re.compile(r"SRL(\d\d)$", re.I)
#: eGRID's other sheets, by the code of their row numbers or of their net generation.
_OTHER_SHEETS = {
    "plant": r"seqplt\d*|plngenan|plco2\w+",
    "unit": r"sequnt\d*",
    "generator": r"seqgen\d*|genntan",
    "state": r"stngenan|stco2rta",
    "balancing authority": r"bangenan|baco2rta",
    "NERC region": r"nrngenan|nrco2rta",
    "national": r"usngenan|usco2rta",
}


def refuse_other_sheet(grids: Sequence[Grid]) -> None:
    """Raise an error if the file is one of eGRID's sheets other than that of the subregions."""
    for grid in grids if len(grids) == 1 else ():
        for name, codes in _OTHER_SHEETS.items():
            if any(re.fullmatch(codes, key) for key in grid.keys):
                raise grid.error(
                    f"is eGRID's {name} sheet, which is not read; the rates are on the subregion "
                    "sheet (SRL). Put the whole workbook in inputs/emissions/ in its place, and "
                    "take generation from EIA-923"
                )


def read(grids: Sequence[Grid]) -> MarketFile | None:
    sheets = {_year_of(name[1]): g for g in grids if (name := _SHEET.search(g.sheet or ""))}
    if not sheets and len(grids) != 1:
        return None
    year, grid = max(sheets.items()) if sheets else (None, grids[0])
    codes = [code.lower() for code in _CODES.values()]
    table = find_table(grid, ["subrgn", codes[0]], optional=[*codes, "year"])
    if table is None:
        if sheets:
            raise grid.error("holds no rates: no row has the codes SUBRGN and SRCO2RTA as headings")
        refuse_other_sheet(grids)
        return None
    if lacking := [code.upper() for code in codes if code not in table]:
        raise table.error(f"has no column {', '.join(lacking)}", line=table.header_line)
    if "year" in table and len(table):
        year = int(table.integers("year", low=1990, high=2200).max())
    if year is None:
        raise table.error("has no column YEAR, and no sheet name like SRL23 to give its year")

    above = grid.cells.loc[: table.header_line]
    positions = {rate: table.positions[code] for rate, code in zip(RATES, codes, strict=True)}
    columns = {rate: (at, " ".join(above[at])) for rate, at in positions.items()}
    contents = [grid for grid in grids if (grid.sheet or "").lower() == "contents"]
    about = " ".join(" ".join(row) for grid in contents for _, row in grid.rows(100))
    return rates_file(
        table, table.text("subrgn").str.upper(), columns, year, about, "eGRID workbook"
    )


def _year_of(two_digits: str) -> int:
    return int(two_digits) + (1900 if int(two_digits) >= 90 else 2000)


def rates_file(
    table: TextTable,
    subregions: pd.Series,
    columns: Mapping[str, tuple[int, str]],
    data_year: int,
    about: str,
    layout: str,
) -> MarketFile:
    """Read the six rates of each row of `table` in lb/MWh.

    Parameters
    ----------
    columns
        For each of `RATES`, its position and the text that states its unit.
    about
        Text of the file that may name its revision and release.
    """
    rows = subregions.to_frame("egrid_subregion")
    units = []
    for rate, (at, heading) in columns.items():
        unit = RATE_UNIT.search(heading)
        if unit is None:
            problem = "states no unit of mass per energy, such as lb/MWh, lb/GWh or kg/MWh"
            raise table.error(problem, line=table.header_line, column=at)
        mass, energy = unit[1].lower(), unit[2].lower()
        rows[rate] = table.numbers(at) * _LB.get(mass, LB_PER_TONNE) / _MWH[energy]
        units.append(f"{mass}/{energy[0].replace('m', 'M').replace('g', 'G')}Wh")
        impossible = (rows[rate] < 0) | (rows[rate] > _HIGHEST[rate.split("_")[1]])
        table.refuse(impossible, at, f"is not a possible emission rate in {units[-1]}")
    partial = rows[RATES].isna().any(axis=1)
    if partial.all():
        raise table.error("has no subregion with all six total and non-baseload rates")
    if partial.any():
        table.note(f"Left out for lacking a rate: {', '.join(subregions[partial])}.")
    rows = without_repeats(table, rows[~partial], ["egrid_subregion"], RATES)

    revision, released = _revision(about, table.grid.file.stem), _released(about)
    rows = rows.assign(data_year=data_year, revision=revision, released=released)
    summary = (
        f"Rates of {data_year} for {len(rows)} areas, given in {', '.join(sorted(set(units)))}."
    )
    return MarketFile("emission_rates", layout, (summary, *table.notes), rows)


def _revision(about: str, file_name: str) -> int:
    """EPA marks a revision in the file's name, and not always inside it."""
    found = re.findall(r"(?i)\brev(?:ision)?\.? ?(\d)\b", about)
    found += re.findall(r"(?i)[_ -](?:rev|v)(\d)\b", file_name)
    return max(map(int, found), default=0)


def _released(about: str) -> pd.Timestamp:
    found = re.search(r"Created:\s*(\d{4}-\d\d-\d\d)|eGRID ?\d{4}, ([A-Z][a-z]+ \d{4})", about)
    return pd.to_datetime((found[1] or found[2]) if found else "", errors="coerce")
