"""A file of the inventory, recognised by its headings and read into rows."""

import calendar
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from tailrace.errors import InputError
from tailrace.plants.inventory.rows import Edition, Kind, Row
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.tabular import Grid, TextTable, find_table, limits, read_grids
from tailrace.sources.tabular.content import ZIP_MARK, open_zip, read_member, unpacking
from tailrace.sources.tabular.numbers import is_missing, looks_like_number

_Headings = Mapping[str, tuple[str, ...]]

_PLACE = {
    "name": ("Plant Name", "PtName", "pt_name"),
    "operator": ("Utility Name", "Entity Name", "Pt_Own"),
    "owner_class": ("OwType", "Sector Name", "Sector"),
    "state": ("Plant State",),
    "latitude": ("Lat",),
    "longitude": ("Lon", "Long"),
    "river": ("Name of Water Source", "Water"),
    "balancing_authority": ("Balancing Authority Code", "BACode"),
}
_EIA_CODE = {"eia_code": ("Plant Code", "Plant ID")}
_EHA_ID, _EHA_CODE = {"eha_id": ("EHA_PtID",)}, {"eia_code": ("EIA_PtID",)}
#: The headings that mark each table, and those that it may have. The first that fits is taken.
_LAYOUTS: dict[Kind, tuple[_Headings, _Headings]] = {
    "eia_generators": (
        _EIA_CODE
        | {
            "unit": ("Generator ID",),
            "prime_mover": ("Prime Mover Code",),
            "capacity_mw": ("Nameplate Capacity (MW)",),
        },
        _PLACE
        | {
            "status": (),
            "first_year": ("Operating Year", "Operating Date"),
            "retired": ("Retirement Year",),
        },
    ),
    "eia_plants": (_EIA_CODE | {"river": _PLACE["river"]}, _PLACE),
    "hilarri": (
        _EHA_ID | {"gauge": ("usgs_gage",)},
        _EHA_CODE | {"gauge_flag": ("gage_flag",), "project_type": ("prjct_type",), "state": ()},
    ),
    "eha_plants": (
        _EHA_ID | {"capacity_mw": ("HY_MW", "CH_MW")},
        _PLACE
        | _EHA_CODE
        | {
            "pumped_mw": ("PSH_MW", "PS_MW"),
            "first_year": ("HY_OpYear", "CH_OpYear"),
            "mode": (),
            "licence_expires": ("FcExpire",),
        },
    ),
    "eha_units": (
        _EHA_ID | {"capacity_mw": ("MW", "HY_MW", "CH_MW"), "turbine_type": ("TbType",)},
        _PLACE
        | _EHA_CODE
        | {
            "unit": ("EIA_GnID",),
            "prime_mover": ("Type",),
            "first_year": ("OpYear", "HY_OpYear"),
            "rehabilitation_year": ("RhYear",),
            "head_ft": (),
        },
    ),
}
#: A number outside its range is a code for no value, or a slip.
_RANGES = {
    "eia_code": (1, 99_998),
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "capacity_mw": (1e-6, 1e4),
    "pumped_mw": (1e-6, 1e4),
    "head_ft": (1, 7000),
}
_NO_VALUE = ("unknown", "-9999")
#: Sheets that hold no plant that has run.
_UNBUILT = re.compile(r"^(planned|proposed|cancel)", re.I)
#: Members of EIA-860's archive that are large, and about something else.
_OTHER_SCHEDULES = re.compile(r"(1_|3_[2-9]|[4-9]_|layout|eia-860 )", re.I)
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_name) if name}


def read_inventory_file(path: Path, options: ReadingOptions | None = None) -> list[Edition]:
    """Return the tables of the inventory that a file or zip holds; none if it is something else."""
    members = _members(path)
    if members is None:
        return _editions(path, options)
    editions = []
    with tempfile.TemporaryDirectory() as folder:
        for name, content in members.items():
            (unpacked := Path(folder, name)).write_bytes(content)
            try:
                editions += _editions(unpacked, options)
            except InputError as error:
                raise InputError(str(error).replace(str(unpacked), name), file=path) from None
    return editions


def _members(path: Path) -> dict[str, bytes] | None:
    """Return the tables in a zip by their names; None if the file is no such archive."""
    with unpacking(path):
        limits.check_limit(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes", path)
        if not (raw := path.read_bytes()).startswith(ZIP_MARK):
            return None
        with open_zip(raw, path) as archive:
            if "[Content_Types].xml" in archive.namelist():
                return None
            named = {PurePosixPath(m.filename.replace("\\", "/")).name: m for m in archive.filelist}
            return {
                name: read_member(archive, member)
                for name, member in named.items()
                if re.fullmatch(r"\w[^:]*\.(xlsx?|csv)", name, re.I)
                and not _OTHER_SCHEDULES.match(name)
            }


def _editions(path: Path, options: ReadingOptions | None) -> list[Edition]:
    """Read every sheet. Puerto Rico has sheets of its own, which join the others."""
    editions: dict[Kind, Edition] = {}
    for grid in read_grids(path, options):
        for found in _tables(grid) if not _UNBUILT.match(grid.sheet or "") else ():
            first = editions.setdefault(found.kind, replace(found, rows=[], notes=[]))
            first.rows.extend(found.rows)
            first.notes.extend(found.notes)
    return [edition for edition in editions.values() if edition.rows]


def _tables(grid: Grid) -> Iterator[Edition]:
    for kind, (marks, others) in _LAYOUTS.items():
        # The units' table of 2026 may have the capacity heading of the plants'.
        if kind == "eha_plants" and "tbtype" in {key.replace("_", "") for key in grid.keys}:
            continue
        if (table := find_table(grid, marks, optional=others)) is None:
            continue
        if kind == "eia_generators":
            table = table.where(table.text("prime_mover").str.upper().isin(("HY", "PS")))
            if "retired" in table:
                kind, table = "eia_retired", table.where(table.text("retired") != "")
        notes: list[str] = []
        columns = {n: _column(table, n, notes) for n in table.positions if n in Row.__slots__}
        rows = [
            Row(**dict(zip(columns, values, strict=True)))
            for values in zip(*columns.values(), strict=True)
        ]
        yield Edition(kind, *_dated(kind, table), rows, notes)
        return


def _column(table: TextTable, name: str, notes: list[str]) -> list[Any]:
    text = table.text(name)
    text = text.mask(is_missing(text, _NO_VALUE), "")
    if name in _RANGES:
        return _numbers(table.with_text(name, text), name, notes)
    if name.endswith("_year"):
        whole = text.str.replace(r"^([12])\W(\d{3})$", r"\1\2", regex=True)
        years = whole.str.extract(r"\b(1[89]\d\d|20\d\d)\b")[0]
        return [None if pd.isna(year) else int(year) for year in years]
    text = text.str.replace(r"[\s\x00-\x1f\x7f-\x9f]+", " ", regex=True).str.strip()
    if name in ("status", "prime_mover"):
        # As in "(OP) Operating", and in "PSH" for PS.
        text = text.str.lstrip("(").str[:2]
    elif name == "unit":
        text = text.str.removesuffix(".0")
    elif name == "gauge":
        # A spreadsheet drops the leading zero of a bare gauge number.
        text = text.str.extract(r"(\d{7,15})")[0].str.zfill(8).fillna("")
    upper = name in ("status", "state", "prime_mover", "balancing_authority")
    return list((text.str.upper() if upper else text).tolist())


def _numbers(table: TextTable, name: str, notes: list[str]) -> list[float | None]:
    """Read a column in which a bad cell is unknown, so that it does not cost the whole country."""
    text = table.text(name)
    try:
        values = table.numbers(name)
    except InputError:
        plain = text.map(looks_like_number).astype(bool)
        values = table.with_text(name, text.where(plain, "")).numbers(name)
    kind = int if name == "eia_code" else float
    known = values.between(*_RANGES[name]) & ((values % 1 == 0) | (kind is float))
    if (bad := (text != "") & ~known & (values != 0)).any():
        problem = f"cannot be used, and is taken as unknown ({bad.sum()} such in the column)"
        notes.append(str(table.error(problem, line=int(bad.idxmax()), column=name)))
    return [kind(value) if ok else None for value, ok in zip(values, known, strict=True)]


def _dated(kind: Kind, table: TextTable) -> tuple[str, float]:
    """Cite a table and number its edition, from its title or else from the file's name."""
    words = " ".join([*table.titles, table.grid.file.name]).lower()
    if kind == "hilarri":
        version = re.search(r"v(\d+)", words)
        return (f"ORNL's HILARRI {version[0]}", int(version[1])) if version else ("HILARRI", 0)
    found = re.search(r"(?<![1-9])20\d\d(?!\d)", words.replace("860", " "))
    year, dated = (int(found[0]), f" ({found[0]})") if found else (0, "")
    if kind.startswith("eha"):
        return f"ORNL's Existing Hydropower Assets{dated}", year
    month = re.search(rf"({'|'.join(_MONTHS)})[ _](generator)?{year}", words)
    if month:
        return f"EIA-860M ({month[1].title()} {year})", year + (_MONTHS[month[1]] - 0.5) / 12
    return f"EIA-860{dated}", year and year + 1
