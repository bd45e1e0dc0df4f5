"""Reclamation's Upper Colorado hydrodata: a site's whole record of one datatype, without units."""

import re
from pathlib import Path
from typing import Any

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import About, Channel, Contents, Wanted, reply_grid
from tailrace.sources.flow_headings import variable_named
from tailrace.sources.http import Client, unexpected
from tailrace.sources.tabular import Grid, TextTable, dig, items, name_key, table_at, table_of

_FLOWS = (
    *("inflow", "side_inflow", "unregulated_inflow", "mod_unregulated_inflow"),
    *("total_release", "power_release", "spillway_release", "bypass_release"),
)
#: The unit of each datatype, by its name.
_UNITS = {
    **dict.fromkeys(_FLOWS, "cfs"),
    **{f"{name}_volume": "af" for name in (*_FLOWS, "release")},
    **dict.fromkeys(("storage", "bank_storage", "delta_storage", "evaporation"), "af"),
    "pool_elevation": "ft",
    "area": "acres",
}
_NUMBERS = {
    "storage": "17",
    "inflow": "29",
    "power_release": "39",
    "total_release": "42",
    "release_volume": "43",
    "pool_elevation": "49",
}


def _contents(table: TextTable, name: str) -> Contents:
    label = name.replace("_", " ")
    channel = About("", "", label, _UNITS[name], variable_named(label)).at(table, 0, 1)
    note = f"The file names no unit. The service gives {label} in {_UNITS[name]}."
    return Contents("Upper Colorado hydrodata", ("hydrodata",), [channel], (note,))


def _datatype(header: list[Any]) -> str | None:
    keys = [name_key(str(cell)) for cell in header if cell]
    if len(keys) != 2 or keys[0] != "datetime" or keys[1] not in _UNITS or not all(header[:2]):
        return None
    return keys[1]


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    name = _datatype(items(document, "columns"))
    if name is None:
        return None
    rows = ({"datetime": dig(row, 0), name: dig(row, 1)} for row in items(document, "data"))
    return _contents(table_of(path, rows, options), name)


def from_grid(grid: Grid, *, certain: bool = False) -> Contents | None:
    for line, row in grid.rows(20) if "datetime" in grid.keys else ():
        if (name := _datatype(row)) and (certain or _is_the_services(grid, row, name)):
            return _contents(table_at(grid, line), name)
    return None


def _is_the_services(grid: Grid, header: list[str], name: str) -> bool:
    """Anyone might head a column ``inflow``, in any unit, so the header alone is seldom enough.

    The evidence is the file's name, which is the datatype's number, or a name of several words
    spelled just as the service spells it. A unit in the settings says that the file is the user's.
    """
    setting = {"cfs": "flow_unit", "ft": "level_unit"}.get(_UNITS[name], "storage_unit")
    if getattr(grid.options, "flow_unit" if name.endswith("volume") else setting):
        return False
    spelled = "_" in name and header[:2] == ["datetime", name.replace("_", " ")]
    numbered = _NUMBERS.get(name) in re.findall(r"\d+", grid.file.stem)
    return spelled or numbered or variable_named(name) is None


def download(client: Client, wanted: Wanted) -> list[Channel]:
    body = client.get(f"reservoir_data/{wanted.series.station}/csv/{wanted.series.code}.csv")
    if contents := from_grid(reply_grid(body), certain=True):
        return contents.channels
    raise unexpected(body, "a record of a known datatype")
