"""Which columns of a user's own table give the hour, and on what clock."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tailrace.sources.market import clock
from tailrace.sources.market.file import squeezed
from tailrace.sources.tabular import DatedTable, TextTable
from tailrace.sources.tabular.dates import looks_like_date
from tailrace.sources.tabular.measures import words_of

_ABOUT_TIME = re.compile("time|date|interval|period")


def with_local_stamp(dated: DatedTable) -> DatedTable:
    """Prefer a column of local times to one in UTC."""
    table, parts = dated.table, dict(dated.parts)
    if dated.across or not len(table):
        return dated
    if (
        "date" in parts
        and "date" not in table.grid.options.columns
        and _in_utc(table, parts["date"])
    ):
        local = (at for at in dated.others if _is_local_stamp(table, at))
        # The start of an interval is surer than its end where the clocks change.
        parts["date"] = min(local, key=lambda at: bool(_ends(table, at)), default=parts["date"])
    return replace(dated, parts=parts)


def is_hourly(dated: DatedTable) -> bool:
    return "clock" in dated.parts or bool(np.ptp(np.asarray(dated.seconds())))


def times(dated: DatedTable) -> pd.DataFrame:
    """Return the times of an hourly table, as `clock` describes them."""
    table, parts = dated.table, dated.parts
    if "date" in parts and np.ptp(np.asarray(table.moments(at := parts["date"]).seconds)):
        ends, utc = _ends(table, at), _in_utc(table, at)
        if ends is None and np.max(table.moments(at).seconds) == 86_400:
            ends = True
        return clock.stamped_times(table, at, ends=ends, utc=utc, zone=None)
    at = parts["clock"]
    found = clock.numbered_times(table, dated.days()[0], at, ends=_ends(table, at))
    if not _in_utc(table, at) and not ("date" in parts and _says_utc(table, parts["date"])):
        return found
    instants = found["date"] + pd.to_timedelta(found["seconds"], unit="s")
    return clock.utc_times(table, instants, at, ends=False, zone=None)


def _ends(table: TextTable, at: int) -> bool | None:
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.heading(at)))
    if re.search(r"\b(he|(hour|hr|interval|period)?end(ing)?)\b", words):
        return True
    return False if re.search(r"\bhb\b|begin|start", words) else None


def _says_utc(table: TextTable, at: int) -> bool:
    heading = table.heading(at)
    return bool(re.search(r"(?i)(utc|gmt)(?! ?[-+\N{MINUS SIGN}] ?\d)", heading))


def _in_utc(table: TextTable, at: int) -> bool:
    first = table.text(at).iloc[0]
    return _says_utc(table, at) or bool(
        re.search(r"(?i):\d\d(\.\d+)? ?(z|utc|gmt|[-+]00:?00)$", first)
    )


def _is_local_stamp(table: TextTable, at: int) -> bool:
    cells = table.text(at).iloc[:50]
    return bool(
        _ABOUT_TIME.search(squeezed(table.heading(at)))
        and not re.search("publish|updat|creat|modif", table.heading(at), re.I)
        and not _in_utc(table, at)
        and all(map(looks_like_date, cells))
        and cells.str.contains(":").any()
    )
