"""Reclamation's hydrologic database, HDB, through its web service."""

import re
from pathlib import Path
from typing import Any

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import REPLY, About, Channel, Contents, Wanted, month_first
from tailrace.sources.agencies.layout import NamedLayout
from tailrace.sources.flow_headings import names_a_stream, variable_named
from tailrace.sources.http import Client, FetchError
from tailrace.sources.tabular import decode, dig, items, table_of, word
from tailrace.sources.tabular.grid import text_grid

#: A table of HDB's names each series by its id alone, and gives neither its meaning nor its unit.
TABLE = NamedLayout(
    "HDB table",
    re.compile(r"SDI_(\d+)", re.I),
    lambda name: About("", name[1], name[0], None, None, open_role=True),
)
_PAGE = re.compile(r"<pre>\s*(DATETIME,\s*SDI_.*?)(</pre>|$)", re.I | re.S)


def from_page(raw: bytes, path: Path, options: ReadingOptions) -> Contents | None:
    """Read the table in the web page with which HDB answers a request for CSV."""
    if b"SDI_" not in raw[:2000] or not (page := _PAGE.search(decode(raw, path, options))):
        return None
    if not page[2]:
        raise InputError("is a page of HDB's that is cut short", file=path)
    rows = re.sub(r"(?i)<br ?/?>\n?", "\n", page[1]) + "\n"
    return TABLE.read(text_grid(rows, path, month_first(options)))


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    if not isinstance(dig(document, "Series"), list) or "TimeStep" not in document:
        return None
    if word(document, "DataSource").lower().startswith("model"):
        raise InputError("holds the results of a model run, not a record", file=path)
    step = word(document, "TimeStep").upper()
    if step.startswith(("Y", "W")):
        raise InputError("holds yearly values; ask HDB for days or months", file=path)
    channels = []
    for series in document["Series"]:
        name = word(series, "DataTypeName")
        channels.append(
            About(
                word(series, "SiteName"),
                word(series, "SDI"),
                name,
                word(series, "DataTypeUnit") or None,
                "total_outflow_cfs" if names_a_stream(name) else variable_named(name),
                open_role=names_a_stream(name),
                step="month" if step.startswith("M") else None,
            ).at(table_of(path, items(series, "Data"), month_first(options)), "t", "v")
        )
    asked, last = (word(document, key).partition(" ")[0] for key in ("QueryDate", "EndDate"))
    unfinished = f"The file was made on its last day, {last}, so that day's values are partial."
    return Contents("HDB JSON", (), channels, (unfinished,) if last and asked == last else ())


def download(client: Client, wanted: Wanted) -> list[Channel]:
    query = {
        "svr": wanted.series.code or "lchdb",
        "sdi": wanted.series.station,
        "tstp": "DY",
        "t1": f"{wanted.start}T00:00",
        "t2": f"{wanted.end}T00:00",
        "table": "R",
        "mrid": 0,
        "format": "json",
    }
    contents = from_json(client.get_json("hdb.pl", query), REPLY, ReadingOptions())
    if contents is None:
        raise FetchError("the reply is not a series of HDB's")
    return [channel for channel in contents.channels if channel.code == wanted.series.station]
