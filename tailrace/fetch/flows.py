"""Each series of each plant, kept as one clean CSV file that grows with every fetch."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import pandas as pd

from tailrace.fetch.bad_readings import bad_readings
from tailrace.fetch.source import Files, Source, StoppedError
from tailrace.plants.plant import Plant
from tailrace.plants.series import Series
from tailrace.settings.fetch import FetchSettings
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies import cdec, corps, hdb, hydrodata, hydromet, rise, usgs
from tailrace.sources.agencies.channel import REPLY, Channel, Wanted
from tailrace.sources.agencies.choose import dated_series, own_unit
from tailrace.sources.http import Client, FetchError
from tailrace.sources.record import build_record
from tailrace.sources.tabular import find_unit

_DOWNLOADS: dict[str, Callable[[Client, Wanted], list[Channel]]] = {
    "usgs": usgs.download,
    "rise": rise.download,
    "hydromet_pn": hydromet.download_pacific_northwest,
    "hydromet_gp": hydromet.download_great_plains,
    "hydrodata": hydrodata.download,
    "hdb": hdb.download,
    "cdec": cdec.download,
    "cwms": corps.download_cwms,
    "dataquery": corps.download_dataquery,
}
#: Where a person can download each service's series.
_PAGES = {
    "usgs": "https://waterdata.usgs.gov",
    "rise": "https://data.usbr.gov",
    "hydromet_pn": "https://www.usbr.gov/pn/hydromet/",
    "hydromet_gp": "https://www.usbr.gov/gp/hydromet/",
    "hydrodata": "https://www.usbr.gov/uc/water/hydrodata/",
    "hdb": "https://www.usbr.gov/lc/region/g4000/riverops/_HdbWebQuery.html",
    "cdec": "https://cdec.water.ca.gov/dynamicapp/wsSensorData",
    "cwms": "https://cwms-data.usace.army.mil/cwms-data/",
    "dataquery": "https://www.nwd-wc.usace.army.mil/dd/common/dataquery/www/",
}
#: These know a series by a bare number, so a slip of the pen gives quite another one.
_NUMBERED = ("rise", "hdb")
#: These are asked by the clock of UTC, so a reply starts with part of an earlier day.
_BY_THE_HOUR = ("cwms", "dataquery")
#: A series has stopped if its last day is older than this.
_STOPPED_AFTER = timedelta(days=60)
_RELEASES = {"total_outflow_cfs", "turbine_flow_cfs"}


def flow_sources(settings: FetchSettings, plants: Sequence[Plant], today: date) -> list[Source]:
    sources = {}
    for plant in plants:
        for series in plant.series:
            parts = (series.variable, series.service, series.station, series.code)
            name = f"{plant.id}/" + re.sub(r"[^a-z0-9]+", "_", " ".join(parts).lower()).strip("_")
            download = partial(_refreshed, file_name(name), series, settings, today)
            label = f"{series.station} {series.code}".strip()
            by_hand = f"the series {label} from {_PAGES[series.service]}"
            sources[name] = Source(name, "flows", series.service, download, by_hand, plant.id)
    return list(sources.values())


def file_name(source_name: str) -> str:
    return f"{Path(source_name).name}.csv"


def _refreshed(
    name: str, series: Series, settings: FetchSettings, today: date, client: Client, folder: Path
) -> Files:
    held = _held(folder / name, series)
    first, end = date(settings.first_year, 1, 1), today - timedelta(days=1)
    start = first
    if len(held):
        start = max(first, held.index.max().date() - timedelta(days=settings.revision_days))
    channels = _DOWNLOADS[series.service](client, Wanted(series, min(start, end), end, settings))
    # Today's mean is of part of a day.
    since = start if series.service in _BY_THE_HOUR else first
    daily, notes = _daily(channels, series)
    fresh = daily.loc[pd.Timestamp(since) : pd.Timestamp(end)]
    if fresh.isna().all():
        raise FetchError(f"the reply holds no values from {start} to {end}")
    # A day that comes back blank has been withdrawn; one that is not listed stays as it was.
    merged = pd.concat([held.drop(fresh.index, errors="ignore"), fresh.dropna()]).sort_index()
    days = merged.index.strftime("%Y-%m-%d")
    lines = (f"{day},{value:.10g}\n" for day, value in zip(days, merged.tolist(), strict=True))
    yield name, f"date,{series.variable}\n{''.join(lines)}".encode()
    yield from notes
    if today - (last := merged.index.max().date()) > _STOPPED_AFTER:
        raise StoppedError(last)


def _held(path: Path, series: Series) -> pd.Series:
    """Return what was fetched before; nothing if it is damaged, so that all is fetched again."""
    try:
        frame = pd.read_csv(path, index_col="date", dtype={series.variable: float})
        return frame[series.variable].set_axis(pd.to_datetime(frame.index, format="%Y-%m-%d"))
    except (OSError, ValueError, KeyError):
        return pd.Series(index=pd.DatetimeIndex([]), dtype=float)


def _daily(channels: list[Channel], series: Series) -> tuple[pd.Series, list[str]]:
    """Convert to US units by day, with a note of any readings that are left out.

    Where a gauge has several series, the longest comes first.
    """
    notes = []
    daily = pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    for channel in sorted(channels, key=lambda channel: -len(channel.table)):
        if not len(channel.table):
            continue
        _check_meaning(channel, series)
        one = dated_series(channel, series.variable)
        if (bad := bad_readings(one)).any():
            at = int(bad.argmax())
            notes.append(
                f"Impossible readings left out of the daily means: {bad.sum():,}, such as "
                f"{one.values.iloc[at]:g} on {one.times.iloc[at]:%Y-%m-%d}."
            )
            one = replace(one, values=one.values.mask(bad))
        if one.values.notna().any():
            one = replace(one, unit=one.unit or own_unit(series.variable), step="day")
            rows = build_record(REPLY, "", [one], ReadingOptions(repeated_dates="last")).rows
            daily = daily.combine_first(rows.set_index("date")[series.variable])
    return daily.sort_index(), notes


def _check_meaning(channel: Channel, series: Series) -> None:
    if channel.step == "month":
        raise FetchError(f"{channel.label!r} is a monthly series; name a daily one")
    pair = {channel.variable, series.variable}
    if series.service in (*_NUMBERED, *_BY_THE_HOUR) and not channel.open_role and channel.variable:
        fits = len(pair) == 1 or pair == _RELEASES
    else:
        # Evaporation is in acre-feet too, so a volume must be known for what it is.
        unit = find_unit(channel.unit or "")
        fits = not (unit and unit.quantity == "volume") or len(pair) == 1 or pair == _RELEASES
    if not fits:
        raise FetchError(
            f"the service calls this series {channel.label!r}, which is not {series.variable}; "
            "correct the plant's series"
        )
