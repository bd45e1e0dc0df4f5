"""Reclamation's RISE: pages of results, and the CSV and JSON downloads."""

from datetime import timedelta
from pathlib import Path
from typing import Any

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import REPLY, About, Channel, Contents, Wanted, split_by
from tailrace.sources.agencies.layout import RowLayout
from tailrace.sources.flow_headings import names_a_stream, variable_named
from tailrace.sources.http import Client, FetchError, Query
from tailrace.sources.tabular import (
    TextTable,
    dig,
    items,
    name_key,
    table_of,
    word,
)

_JSON_API = "application/vnd.api+json"
_PAGE_ROWS = 5000


def _about(station: str, name: str, unit: str, step: str) -> About:
    stream = names_a_stream(name)
    return About(
        station,
        "",
        name or f"item {station}".strip(),
        unit or None,
        "total_outflow_cfs" if stream and "canal" not in name.lower() else variable_named(name),
        open_role=stream or not name,
        step="month" if step.lower().startswith("month") else None,
    )


def _channel(table: TextTable, station: str, name: str, unit: str, step: str) -> Channel:
    return _about(station, name, unit, step).at(table, "datetime", "result")


def _downloaded(rows: TextTable, station: str, name: str, unit: str, step: str) -> About:
    if "resulttype" in rows:
        modelled = rows.text("resulttype").str.lower().str.startswith("model")
        rows.refuse(modelled, "resulttype", "holds the results of a model run, not a record")
    return _about(station, name, unit, step)


CSV = RowLayout(
    "RISE CSV download",
    needed={"time": ["datetime_utc"], "value": ["result"]},
    optional={"location": [], "parameter": [], "units": [], "resulttype": []},
    # The download has this twice, as "daily" and as "day".
    repeated=("timestep",),
    keys=("location", "parameter", "units", "timestep"),
    describe=_downloaded,
    services=("rise",),
    notes=("Days are those of UTC.",),
)


def _results(rows: list[Any], path: Path, options: ReadingOptions) -> TextTable:
    if any(word(row, "resultAttributes", "resultType").startswith("model") for row in rows):
        raise InputError("holds the results of a model run, not a record", file=path)
    fields = ("itemId", "dateTime", "result")
    return table_of(path, ({name: dig(row, name) for name in fields} for row in rows), options)


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    if dig(document, "0", "dateTime"):
        about = {name_key(key): value for key, value in document.items() if isinstance(value, str)}
        rows = [row for key, row in document.items() if key.isdecimal()]
        name, unit, step = (about.get(key, "") for key in ("parameter_name", "units", "timestep"))
        channel = _channel(_results(rows, path, options), "", name, unit, step)
        return Contents("RISE JSON download", ("rise",), [channel])
    rows = [dig(row, "attributes") for row in items(document, "data")]
    if not dig(rows, 0, "dateTime") and dig(document, "meta", "itemsPerPage") is None:
        return None
    if rows and not dig(rows, 0, "dateTime"):
        raise InputError("is a page of RISE's catalog, not of results", file=path)
    channels = [
        _channel(table, item, "", "", "")
        for (item,), table in split_by(_results(rows, path, options), "itemid")
    ]
    notes = ("This is one page of a longer reply.",) if dig(document, "links", "next") else ()
    return Contents("RISE result page", ("rise",), channels, notes)


def download(client: Client, wanted: Wanted) -> list[Channel]:
    item = wanted.series.station
    # Results carry no unit, and the same release is offered both in cfs and in acre-feet.
    about = dig(client.get_json(f"catalog-item/{item}", accept=_JSON_API), "data", "attributes")
    name, unit, step = (word(about, f"parameter{part}") for part in ("Name", "Unit", "Timestep"))
    if not unit:
        raise FetchError(f"RISE's catalog gives no unit for item {item}")
    query = {
        "itemId": item,
        "dateTime[after]": wanted.start,
        # The last day of a window may be left out.
        "dateTime[before]": wanted.end + timedelta(days=1),
        "order[dateTime]": "ASC",
        "itemsPerPage": _PAGE_ROWS,
    }
    rows: list[Any] = []
    total = 0

    def following(page: Any) -> Query | str | None:
        if len(rows) >= total > 0 or not items(page, "data"):
            return None
        number = int(dig(page, "meta", "currentPage") or 1)
        return word(page, "links", "next") or (query | {"page": number + 1} if total else None)

    for page in client.pages("result", query | {"page": 1}, following, accept=_JSON_API):
        rows += [dig(row, "attributes") for row in items(page, "data")]
        total = max(total, int(dig(page, "meta", "totalItems") or 0))
    if len(rows) < total:
        raise FetchError(f"the reply holds {len(rows)} of its {total} rows")
    return [
        _channel(table, item, name, unit, step)
        for (own,), table in split_by(_results(rows, REPLY, ReadingOptions()), "itemid")
        if own == item
    ]
