"""USGS: the OGC API, version 1, and the RDB and JSON files of the legacy service."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import REPLY, About, Channel, Contents, Wanted, split_by
from tailrace.sources.agencies.layout import NamedLayout
from tailrace.sources.http import Client, FetchError
from tailrace.sources.tabular import (
    Grid,
    TextTable,
    dig,
    find_table,
    items,
    table_of,
    word,
)
from tailrace.sources.tabular.periods import dated_at

DISCHARGE = "00060"
#: A parameter's code fixes its unit.
_PARAMETERS: dict[str, tuple[str, str | None, FlowVariable | None]] = {
    DISCHARGE: ("discharge", "cfs", "total_outflow_cfs"),
    "30208": ("discharge", "m3/s", "total_outflow_cfs"),
    "00054": ("reservoir storage", "af", "storage_af"),
    "72036": ("reservoir storage", "kaf", "storage_af"),
    "00062": ("reservoir elevation", "ft", "pool_elevation_ft"),
    "62614": ("reservoir elevation", "ft", "pool_elevation_ft"),
    "62615": ("reservoir elevation", "ft", "pool_elevation_ft"),
    "62616": ("reservoir elevation", "m", "pool_elevation_ft"),
    "62617": ("reservoir elevation", "m", "pool_elevation_ft"),
    "00065": ("gauge height", "ft", None),
    "00010": ("water temperature", None, None),
}
_MEAN = "00003"
_EXTREMES = {"00001": "daily maximum ", "00002": "daily minimum "}
#: A column's heading as USGS, its R and Python packages and spreadsheets write it: perhaps a site
#: or a series, then the parameter, then perhaps the statistic. Its flags' column has more.
_CODED = re.compile(
    r"(?:USGS\W(?P<site>\d{8,15})\W|X?(?P<series>\d+)[_.-]|X(?:_.*?)?_?)??"
    # A series' number can have five digits too.
    rf"(?!\d{{5}}[_.-](?:\d{{5}}[_.-]\d{{5}}|{'|'.join(_PARAMETERS)}))(?P<parameter>\d{{5}})"
    r"(?:[_.:-](?:.*?[_.-])??(?P<statistic>\d{5}|mean|median|sum|m(?:ax|in)(?:imum)?|"
    r"observation at [\w: ]+?(?<!_cd)))?",
    re.I,
)
_STATISTICS = {"max": "00001", "min": "00002"}
_PAGE_ROWS = 50_000


def _about(site: str, parameter: str, statistic: str, series_id: str, unit: str = "") -> About:
    name, usual_unit, variable = _PARAMETERS.get(parameter, ("parameter", None, None))
    label = f"{_EXTREMES.get(statistic, '')}{name} {parameter}".strip()
    # A spreadsheet drops the zeros with which gauge numbers begin.
    station = site.upper().removeprefix("USGS-").zfill(8) if site else ""
    usable = statistic not in _EXTREMES
    return About(
        station,
        parameter,
        f"{label}, series {series_id}" if series_id else label,
        unit or usual_unit,
        variable if usable else None,
        open_role=usable and (variable == "total_outflow_cfs" or not parameter),
    )


def _coded(name: re.Match[str]) -> About | None:
    parameter, statistic = name["parameter"], (name["statistic"] or "").lower()
    if re.fullmatch(r"\d+\.\d+", name[0]):
        return None
    # Five digits alone may be any number, unless they start as only a code does.
    if not statistic and not (parameter in _PARAMETERS and name[0] != parameter.lstrip("0")):
        return None
    statistic = _STATISTICS.get(statistic[:3], statistic)
    about = _about(name["site"] or "", parameter, statistic, name["series"] or "")
    return about if name["series"] else replace(about, label=f"{name[0]} ({about.label})")


COLUMNS = NamedLayout("USGS table", _CODED, _coded, ("usgs",), "site_no|site_number")
#: ``renameNWISColumns`` in R leaves the agency's own columns as the only evidence.
_RENAMED = replace(
    COLUMNS,
    pattern=re.compile(r"(?:.+_)?Flow(?:_Inst)?"),
    describe=lambda name: replace(_about("", DISCHARGE, "", ""), label=name[0]),
)


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    if isinstance(dig(document, "value", "timeSeries"), list):
        return _legacy_json(document, path, options)
    if not isinstance(dig(document, "features"), list):
        parts = document.values() if isinstance(document, dict) else document
        if count := sum(dig(part, "numberReturned") is not None for part in parts):
            raise InputError(f"wraps {count} replies of USGS's; save each on its own", file=path)
        return None
    links = {word(link, "rel"): word(link, "href") for link in items(document, "links")}
    # A reply that was limited to some properties names the others only in its own address.
    address = urlsplit(links.get("self") or links.get("next", ""))
    asked = {name: value for name, value in parse_qsl(address.query) if "," not in value}
    table = table_of(path, (dig(f, "properties") for f in document["features"]), options)
    if len(table) and not ("time" in table and "value" in table):
        return None
    if len(table) and "statistic_id" not in table and not re.search("daily|continu", address.path):
        problem = "holds peaks or spot measurements, or does not say what; download daily values"
        raise InputError(problem, file=path)
    notes = ("This is one page of a longer reply.",) if "next" in links else ()
    return _ogc(table, asked, notes)


def _ogc(table: TextTable, asked: dict[str, str], notes: tuple[str, ...] = ()) -> Contents:
    names = ("monitoring_location_id", "parameter_code", "statistic_id")
    channels = []
    for (*own, series_id, unit), rows in split_by(
        table, *names, "time_series_id", "unit_of_measure"
    ):
        site, *codes = (text or asked.get(name, "") for text, name in zip(own, names, strict=True))
        parameter, statistic = (code and code.zfill(5) for code in codes)
        about = _about(site, parameter, statistic, series_id, unit)
        channels.append(about.at(rows, "time", "value"))
    return Contents("USGS OGC API", ("usgs",), channels, notes)


def _legacy_json(document: Any, path: Path, options: ReadingOptions) -> Contents:
    channels = [
        _about(
            word(series, "sourceInfo", "siteCode", 0, "value"),
            word(series, "variable", "variableCode", 0, "value"),
            word(series, "variable", "options", "option", 0, "optionCode"),
            word(block, "method", 0, "methodID"),
        ).at(table_of(path, items(block, "value"), options), "datetime", "value")
        for series in items(document, "value", "timeSeries")
        for block in items(series, "values")
    ]
    return Contents("USGS legacy JSON", ("usgs",), channels)


def from_grid(grid: Grid) -> Contents | None:
    needed = ("monitoring_location_id", "parameter_code", "time", "value")
    optional = ("statistic_id", "time_series_id", "unit_of_measure")
    if (
        "statistic_id" in grid.keys
        and (table := find_table(grid, needed, optional=optional)) is not None
    ):
        return _ogc(table, {})
    if not {"agency_cd", "site_no"} <= grid.keys:
        return COLUMNS.read(grid)
    return (
        _monthly_means(grid)
        or _blocks(grid)
        or (None if grid.options.flow_unit else _RENAMED.read(grid))
    )


def _monthly_means(grid: Grid) -> Contents | None:
    needed = ("site_no", "parameter_cd", "year_nu", "month_nu", "mean_va")
    if (table := find_table(grid, needed, optional=("ts_id",))) is None:
        return None
    time = {part: table.position(f"{part}_nu") for part in ("year", "month")}
    series = split_by(table, "site_no", "parameter_cd", "ts_id")
    channels = [
        replace(_about(site, code.zfill(5), _MEAN, number), step="month").at(rows, time, "mean_va")
        for (site, code, number), rows in series
    ]
    return Contents("USGS monthly statistics", ("usgs",), channels)


def _blocks(grid: Grid) -> Contents | None:
    """In an RDB file each site has a header of its own, followed by a row of field widths."""
    cells = grid.cells
    lead = next(at for at in cells if (cells[at].iloc[:1000] != "").any())
    # pandas keeps the row of widths, behind a row number.
    widths = (
        cells.iloc[:, lead : lead + 2].apply(lambda c: c.str.match(r"\d+[sdnSDN]$")).any(axis=1)
    )
    cells = cells[~(widths | cells[lead].str.match(r"#($|[^A-Z]|[A-Z]+($|[^A-Z/!?]))"))]
    headers = cells.index[cells.apply(lambda c: c.str.lower() == "site_no").any(axis=1)].tolist()
    channels = []
    for first, stop in pairwise([*headers, grid.cells.index[-1] + 1]):
        if dated := dated_at(replace(grid, load=cells.loc[first : stop - 1].copy), first):
            channels += COLUMNS.in_columns(dated)
    if not channels and not (widths.any() and "datetime" in grid.keys):
        return None
    return Contents("USGS RDB" if widths.any() else COLUMNS.name, ("usgs",), channels)


def download(client: Client, wanted: Wanted) -> list[Channel]:
    parameter = wanted.series.code or DISCHARGE
    site = wanted.series.station.upper().removeprefix("USGS-")
    query: dict[str, object] = {
        "f": "json",
        "monitoring_location_id": f"USGS-{site}",
        "parameter_code": parameter,
        "datetime": f"{wanted.start}/{wanted.end}",
        "skipGeometry": "true",
        "limit": _PAGE_ROWS,
    }
    # Levels and contents are often kept as the reading at one hour, under a statistic of its own.
    if wanted.series.variable.endswith("_cfs"):
        query["statistic_id"] = _MEAN
    pages = list(client.pages("collections/daily/items", query, _next_link))
    if not all(isinstance(dig(page, "features"), list) for page in pages):
        raise FetchError("the reply is not a collection of features")
    own_address = f"daily?monitoring_location_id={site}&parameter_code={parameter}"
    whole = {
        "features": [feature for page in pages for feature in page["features"]],
        "links": [{"rel": "self", "href": own_address}],
    }
    contents = from_json(whole, REPLY, ReadingOptions())
    return [
        channel
        for channel in (contents.channels if contents else [])
        if (channel.station, channel.code) == (site.zfill(8), parameter)
        and not channel.label.startswith(tuple(_EXTREMES.values()))
    ]


def _next_link(page: Any) -> str | None:
    links = items(page, "links") if items(page, "features") else []
    return next((word(link, "href") for link in links if word(link, "rel") == "next"), None)
