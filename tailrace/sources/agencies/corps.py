"""The Corps of Engineers: the CWMS Data API, and the Northwestern Division's Dataquery.

Both name a series ``Location.Parameter.Type.Interval.Duration.Version``, and stamp a mean at the
end of its period.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies.channel import (
    REPLY,
    About,
    Channel,
    Contents,
    Stamp,
    Wanted,
    about_parameter,
)
from tailrace.sources.agencies.corps_plants import cwms_series, dataquery_series
from tailrace.sources.agencies.layout import NamedLayout
from tailrace.sources.http import (
    Client,
    EmptyReplyError,
    FetchError,
    NotFoundError,
    Query,
    unexpected,
)
from tailrace.sources.tabular import TextTable, decode, dig, find_unit, items, word
from tailrace.sources.tabular.documents import table_of_columns
from tailrace.sources.tabular.grid import text_grid
from tailrace.sources.tabular.periods import dated_at

__all__ = ["NAMES", "cwms_series", "dataquery_series", "download_cwms", "download_dataquery"]

_SPAN = r"0|\d+(?:minute|hour|day|week|month|year)s?"
#: R and pandas turn a name's punctuation into dots or underscores.
_NAME = re.compile(
    r"(?P<location>[^.]+(?=\.)|[^._]+)[._](?P<parameter>.+?)[._](?P<type>ave|inst|total|max|min)"
    rf"[._~]+(?:{_SPAN})[._~]+(?P<duration>{_SPAN})[._](?P<version>.+)",
    re.I,
)
_NOT_OBSERVED = re.compile(r"fcst|forecast|project|\bstp\b|rule", re.I)
_CWMS_JSON = "application/json;version=2"
_PAGE_ROWS = 50_000
#: Both services can fail on a longer request, and CWMS sooner for a series of hours or minutes.
_WINDOW, _CWMS_SUB_DAILY_WINDOW = timedelta(days=5 * 365), timedelta(days=365)
#: Dataquery's JSON is known to serve a quarter's hours at once, on Pacific Standard Time all year.
_JSON_SUB_DAILY_WINDOW, _JSON_BEHIND_UTC = timedelta(days=90), pd.Timedelta(hours=8)
_DATAQUERY_ZONE = "America/Los_Angeles"
#: The series of one of Dataquery's replies, its times in UTC, and its values as text.
_Window = tuple[About, pd.Series, pd.Series]


def _described(name: re.Match[str]) -> About:
    _, *after = re.split(r"[\[(\s=]|\.\.", name["version"], maxsplit=1)
    unit = find_unit("".join(after))
    about = about_parameter(
        name["location"], name["parameter"], name[0], unit.name if unit else None
    )
    duration = name["duration"].lower()
    is_long = bool(re.search("week|year", duration))
    if name["type"].lower() in ("max", "min") or is_long or _NOT_OBSERVED.search(name["version"]):
        return replace(about, variable=None, open_role=False)
    if duration in ("1day", "24hours", "1month"):
        return replace(about, stamp=Stamp.DAY_END, step="month" if "month" in duration else None)
    return replace(about, stamp=Stamp.MIDNIGHT if duration == "0" else Stamp.START)


NAMES = NamedLayout("Corps of Engineers time series", _NAME, _described, ("cwms", "dataquery"))


def _about(name: str, unit: str) -> About:
    about = NAMES.about(name) or About("", "", name, None, None, open_role=True)
    return replace(about, unit=unit or about.unit)


def from_json(document: Any, path: Path, options: ReadingOptions) -> Contents | None:
    if dig(document, "office-id") is not None and isinstance(dig(document, "values"), list):
        notes = ("This is one page of a longer reply.",) if word(document, "next-page") else ()
        return Contents("CWMS JSON", NAMES.services, [_cwms([document], path, options)], notes)
    sites = document.values() if isinstance(document, dict) else ()
    found = [each for site in sites if isinstance(each := dig(site, "timeseries"), dict)]
    channels = [
        _about(name, word(series, "units")).at(_pairs(items(series, "values"), path, options), 0, 1)
        for each in found
        for name, series in each.items()
    ]
    return Contents("Dataquery JSON", NAMES.services, channels) if found else None


def _pairs(values: list[Any], path: Path, options: ReadingOptions) -> TextTable:
    columns = {name: [dig(row, at) for row in values] for at, name in enumerate(("time", "value"))}
    return table_of_columns(path, columns, options)


def _cwms(pages: list[Any], path: Path, options: ReadingOptions) -> Channel:
    """Make one channel of a reply's pages, whose times are milliseconds since 1970."""
    rows = [row for page in pages for row in items(page, "values")]
    # The moment at which two windows meet comes in both.
    table = _pairs(list({str(dig(row, 0)): row for row in rows}.values()), path, options)
    milliseconds = table.integers("time", low=-5 * 10**12, high=7 * 10**12)
    times = pd.Series(milliseconds.to_numpy().astype("M8[ms]"), milliseconds.index)
    about = _about(word(pages[0], "name"), word(pages[0], "units"))
    return _local(about, table, times, word(pages[0], "time-zone") or "UTC")


def _local(about: About, table: TextTable, utc: pd.Series, zone: str) -> Channel:
    """Put a reply's times, in the table's first column, on the project's own clock."""
    try:
        times = utc.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
    except (KeyError, ValueError, OSError):
        raise InputError("names no known time zone", file=table.grid.file, value=zone) from None
    if about.stamp is Stamp.START and not about.open_role:
        # A mean of an hour or so is of the day that its stamp ends.
        times -= pd.Timedelta(seconds=1)
    text = pd.Series(times.to_numpy().astype("M8[m]").astype(str), times.index, dtype="str")
    return about.at(table.with_text(0, text), 0, 1)


def _windows(wanted: Wanted, sub_daily: timedelta = _WINDOW) -> Iterator[tuple[date, date]]:
    """Cut the days wanted into spans, each of which starts where the one before ends."""
    daily = re.search(r"\.~?1day\.\w+\.[^.]+$", wanted.series.station, re.I)
    length = _WINDOW if daily else sub_daily
    # The last day's mean is stamped on the next, and in UTC some hours into it.
    start, end = wanted.start, wanted.end + timedelta(days=2)
    while start < end:
        yield start, min(start + length, end)
        start += length


def download_cwms(client: Client, wanted: Wanted) -> list[Channel]:
    windows = list(_windows(wanted, _CWMS_SUB_DAILY_WINDOW))
    pages: list[Any] = []
    for window in windows:
        try:
            pages += _cwms_pages(client, wanted, *window)
        except (NotFoundError, EmptyReplyError):
            # The years before a series began may be answered as if there were no such series.
            if pages or window == windows[-1]:
                raise
    if not pages:
        return []
    if len(units := {word(page, "units") for page in pages}) > 1 or not all(units):
        raise FetchError("the reply names no unit, or changes its unit")
    return [_cwms(pages, REPLY, ReadingOptions())]


def _cwms_pages(client: Client, wanted: Wanted, start: date, end: date) -> list[Any]:
    """Return the pages that hold values. Their ``total`` is an estimate, so it is not checked."""
    series = wanted.series
    query = {
        "office": series.code.upper(),
        "name": series.station,
        "begin": f"{start}T00:00:00Z",
        "end": f"{end}T00:00:00Z",
        "unit": {"cfs": "cfs", "ft": "ft", "af": "ac-ft"}[series.variable.rpartition("_")[2]],
        "page-size": _PAGE_ROWS,
    }

    def following(page: Any) -> Query | None:
        return query | {"page": token} if (token := word(page, "next-page")) else None

    pages = list(client.pages("timeseries", query, following, accept=_CWMS_JSON))
    if not all(isinstance(dig(page, "values"), list) or word(page, "office-id") for page in pages):
        raise FetchError("the reply is not a time series of CWMS's")
    return [page for page in pages if items(page, "values")]


def download_dataquery(client: Client, wanted: Wanted) -> list[Channel]:
    """Ask for CSV, which takes few calls, and failing that for JSON, which the mirror serves."""
    try:
        windows = _csv_windows(client, wanted)
    except FetchError as failure:
        try:
            windows = _json_windows(client, wanted)
        except FetchError as second:
            raise (second if isinstance(failure, NotFoundError) else failure) from None
    if not windows:
        return []
    times = pd.concat([times for _, times, _ in windows], ignore_index=True)
    values = pd.concat([values for _, _, values in windows], ignore_index=True)
    once = ~times.duplicated(keep="last")
    table = table_of_columns(REPLY, {"time": values[once], "value": values[once]})
    return [_local(windows[0][0], table, times[once].set_axis(table.cells.index), _DATAQUERY_ZONE)]


def _json_windows(client: Client, wanted: Wanted) -> list[_Window]:
    name, windows = wanted.series.station, []
    for start, end in _windows(wanted, _JSON_SUB_DAILY_WINDOW):
        query = {
            "query": json.dumps([name]),
            "startdate": f"{start:%m/%d/%Y} 00:00",
            "enddate": f"{end:%m/%d/%Y} 00:00",
        }
        contents = from_json(client.get_json("getjson", query), REPLY, ReadingOptions())
        for channel in contents.channels if contents else ():
            if channel.label.lower() == name.lower() and len(table := channel.table):
                if not channel.unit:
                    raise FetchError("the reply names no unit")
                utc = table.times(0, utc=True)
                if np.isnan(table.moments(0).zone_seconds).all():
                    utc += _JSON_BEHIND_UTC
                windows.append((_about(name, channel.unit), utc, table.text(1)))
    return windows


def _csv_windows(client: Client, wanted: Wanted) -> list[_Window]:
    name = wanted.series.station
    unit = {"cfs": "kcfs", "ft": "ft", "af": "kaf"}[wanted.series.variable.rpartition("_")[2]]
    windows, spans = [], list(_windows(wanted))
    for start, end in spans:
        query = {
            "id": f"{name}:units={unit}",
            "headers": "true",
            "timezone": "GMT",
            "lookforward": "0h0m",
            "startdate": f"{start:%m/%d/%Y}",
            "enddate": f"{end:%m/%d/%Y}",
        }
        try:
            windows.append(_csv_window(client.get("ecsv", query), name, unit))
        except EmptyReplyError:
            # The years before a series began may be answered with nothing at all.
            if (start, end) == spans[-1]:
                raise
    return [window for window in windows if window]


def _csv_window(body: bytes, name: str, unit: str) -> _Window | None:
    """Read one reply; return None if it has no rows."""
    text = decode(body, REPLY).strip()
    if text.lower() in ("date time", "{}", "[]"):
        return None
    if "\n" not in text and "," in text and not text.startswith(("<", "[", "{")):
        return None
    grid = text_grid(f"{text}\n", REPLY, ReadingOptions(date_order="day_first"))
    dated = dated_at(grid, 1) if text[:1] not in "<[{" else None
    if dated is None or len(dated.others) != 1:
        raise unexpected(body, "a table of Dataquery's")
    heading = dated.table.heading(at := dated.others[0])
    if (own := NAMES.about(heading)) and not heading.lower().startswith(name.lower()):
        raise FetchError(f"the reply is of another series, {heading!r}")
    about = _about(name, (own and own.unit) or unit)
    return about, dated.table.times(dated.parts["date"]), dated.table.text(at)
