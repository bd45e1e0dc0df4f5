"""Reclamation's Hydromet: the Pacific Northwest and Great Plains services, and desktop exports.

All have a column of dates and one for each station and parameter, headed like ``PALI QD``.
"""

import re
from pathlib import Path

from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.catalogued import catalogued_series
from tailrace.sources.agencies.channel import (
    REPLY,
    About,
    Channel,
    Contents,
    Wanted,
    month_first,
    reply_grid,
)
from tailrace.sources.flow_headings import variable_named
from tailrace.sources.http import Client, unexpected
from tailrace.sources.tabular import Grid, decode, name_key, table_at
from tailrace.sources.tabular.grid import HEADER_SEARCH_ROWS, text_grid

_SERVICES = ("hydromet_pn", "hydromet_gp")
#: What each daily code is, its unit, and its place in a plant's record.
_CODES: dict[str, tuple[str, str, FlowVariable | None]] = {
    "QD": ("discharge", "cfs", "total_outflow_cfs"),
    "QJ": ("canal discharge", "cfs", None),
    "QT": ("totalled discharge", "cfs", None),
    "QU": ("unregulated flow", "cfs", None),
    "ID": ("inflow", "cfs", "inflow_cfs"),
    "IN": ("inflow", "cfs", "inflow_cfs"),
    "FB": ("forebay elevation", "ft", "pool_elevation_ft"),
    "TD": ("tailwater elevation", "ft", "tailwater_ft"),
    "AF": ("storage", "af", "storage_af"),
}
_OPEN_CODES = ("QD", "QJ", "QT")
#: AF, ID and IN also end headings that have nothing to do with Hydromet.
_TELLING_CODES = {"QD", "QJ", "QT", "QU", "FB"}
_HEADING = re.compile(r"([a-z][a-z0-9]{1,9})_([a-z][a-z0-9]{0,3})")
_BEGIN, _END = (re.compile(rf"\b{mark} DATA\b") for mark in ("BEGIN", "END"))


def from_page(raw: bytes, path: Path, options: ReadingOptions) -> Contents | None:
    """Read the rows between BEGIN DATA and END DATA, which may be inside a web page."""
    if b"BEGIN DATA" not in raw[:50_000].replace(b"\0", b"") or raw.startswith((b"PK", b"\xd0")):
        return None
    text = decode(raw, path, options)
    if not (begin := _BEGIN.search(text)):
        return None
    if not (end := _END.search(text, begin.end())):
        raise InputError("has BEGIN DATA and no END DATA: it is cut short", file=path)
    # Blank lines in place of the preamble keep the line numbers true.
    rows = "\n" * text.count("\n", 0, begin.end()) + text[begin.end() : end.start()].rstrip('"')
    if "\n" not in rows.strip():
        return Contents("Hydromet", _SERVICES, [])
    return _read(text_grid(rows, path, month_first(options)), certain=True)


def from_grid(grid: Grid) -> Contents | None:
    return _read(grid, certain=False) if {"date", "datetime"} & grid.keys else None


def _read(grid: Grid, *, certain: bool) -> Contents | None:
    for line, row in grid.rows(HEADER_SEARCH_ROWS):
        named = {at: name_key(cell) for at, cell in enumerate(row) if cell}
        dated = next(iter(named))
        if named.pop(dated) not in ("date", "datetime") or not named:
            continue
        matches = {at: _HEADING.fullmatch(key) for at, key in named.items()}
        series = {at: (m[1].upper(), m[2].upper()) for at, m in matches.items() if m}
        if len(series) < len(named) or not (certain or _is_hydromet(list(series.values()))):
            return None
        table = table_at(grid, line)
        channels = []
        for at, (station, code) in series.items():
            name, unit, variable = _CODES.get(code, ("", None, None))
            label = f"{station} {code}" + (f" ({name})" if name else "")
            open_role = code in _OPEN_CODES or (code.startswith("Q") and not name)
            channels.append(
                About(station, code, label, unit, variable, open_role).at(table, dated, at)
            )
        return Contents("Hydromet", _SERVICES, channels)
    return None


def _is_hydromet(series: list[tuple[str, str]]) -> bool:
    if any(variable_named(station) or code in ("CFS", "FT", "CMS") for station, code in series):
        return False
    return any(code in _TELLING_CODES for _, code in series) or any(
        (service, *pair) in catalogued_series() for pair in series for service in _SERVICES
    )


def download_pacific_northwest(client: Client, wanted: Wanted) -> list[Channel]:
    query = {
        "list": f"{wanted.series.station} {wanted.series.code}".lower(),
        "start": wanted.start,
        "end": wanted.end,
        "format": "csv",
    }
    return _asked_for(client.get("daily.pl", query), wanted)


def download_great_plains(client: Client, wanted: Wanted) -> list[Channel]:
    start, end = wanted.start, wanted.end
    query = {
        "parameter": f"{wanted.series.station} {wanted.series.code}".upper(),
        **{"syer": start.year, "smnth": start.month, "sdy": start.day},
        **{"eyer": end.year, "emnth": end.month, "edy": end.day},
        # This layout marks its end, so a cut reply shows.
        "format": 2,
    }
    return _asked_for(client.get("webarccsv.pl", query), wanted)


def _asked_for(body: bytes, wanted: Wanted) -> list[Channel]:
    contents = from_page(body, REPLY, ReadingOptions()) or _read(reply_grid(body), certain=True)
    if contents is None:
        raise unexpected(body, "a table of Hydromet's")
    pair = wanted.series.station.upper(), wanted.series.code.upper()
    return [channel for channel in contents.channels if (channel.station, channel.code) == pair]
