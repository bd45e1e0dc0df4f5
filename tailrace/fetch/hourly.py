"""Hourly prices: EIA's file for each market and year, and CAISO's and MISO's own by the month."""

import csv
import io
import re
import zipfile
from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

from tailrace.fetch.archives import csv_bytes, csv_members
from tailrace.fetch.source import Files, Source
from tailrace.regions import WESTERN_REGIONS
from tailrace.settings.fetch import FetchSettings, Market
from tailrace.sources.http import Client, FetchError, NotFoundError, unexpected
from tailrace.sources.market.layouts import CAISO

#: How EIA's files of each market are named, and how the price regions in it start.
_EIA_FILES: dict[Market, tuple[str, tuple[str, ...]]] = {
    "caiso": ("caiso_lmp_da_hr_zones", WESTERN_REGIONS),
    "ercot": ("ercot_lmp_da_hr_hubs", ("texas",)),
    "isone": ("isone_lmp_da_hr_zones", ("new_england",)),
    "miso": ("miso_lmp_rt_hr_hubs", ("midcontinent", "mro_east")),
    "nyiso": ("nyiso_lmp_rt_hr_zones", ("upstate_new_york", "new_york_city", "long_island")),
    "pjm": ("pjm_lmp_rt_hr_hubs", ("pjm", "serc", "florida")),
    "spp": ("spp_lmp_da_hr_hubs", ("spp",)),
}
_EIA_LAG = timedelta(days=120)
_CAISO_COLUMNS = ("NODE", "INTERVALSTARTTIME_GMT", "LMP_TYPE")
_LONGEST_ERROR = 20_000
_EIA_PAGE = "https://www.eia.gov/electricity/wholesalemarkets/"
#: EIA's files of CAISO seem to end in June 2025.
_CAISO_STANDS_IN = "CAISO's own prices stand in for it, as far back as fetch.hourly_months"


def price_sources(settings: FetchSettings, regions: Collection[str], today: date) -> list[Source]:
    """List the sources of hourly prices for plants in these price regions."""
    sources = []
    from_caiso = settings.caiso_nodes and "caiso" not in settings.skip
    for market, (stem, starts) in _EIA_FILES.items():
        near = any(region.startswith(starts) for region in regions)
        if near if settings.eia_markets is None else market in settings.eia_markets:
            stand_in = _CAISO_STANDS_IN if market == "caiso" and from_caiso else None
            for year in range(today.year, today.year - settings.price_years, -1):
                download = partial(_eia, settings.eia_hourly_path, f"{stem}_{year}.csv")
                due = today - _EIA_LAG if year == today.year else None
                name = f"eia_hourly/{market}/{year}"
                by_hand = f"{stem}_{year}.csv from {_EIA_PAGE}"
                sources.append(
                    Source(
                        name,
                        "prices",
                        "eia",
                        download,
                        by_hand,
                        stand_in=stand_in,
                        stopped_before=due,
                    )
                )
    month = today.replace(day=1)
    for age in range(settings.hourly_months):
        month = (month - timedelta(days=1)).replace(day=1)
        if settings.caiso_nodes:
            # Prices are corrected for some days after they clear, and older months are final.
            download = partial(_caiso, settings, month, age >= 2)
            by_hand = f"the day-ahead LMPs of {month:%Y-%m} (CSV) from https://oasis.caiso.com"
            sources.append(Source(f"caiso/{month:%Y-%m}", "prices", "caiso", download, by_hand))
        if settings.miso_nodes:
            download = partial(_miso, settings.miso_nodes, month)
            by_hand = f"each day's {month:%Y%m}DD_da_expost_lmp.csv from {settings.addresses.miso}"
            sources.append(Source(f"miso/{month:%Y-%m}", "prices", "miso", download, by_hand))
    return sources


def _eia(path: str, name: str, client: Client, folder: Path) -> Files:
    body = client.get(f"{path.rstrip('/')}/{name}")
    if b"timestamp" not in body[:5000].lower():
        # A request for a file that does not exist is answered with a web page.
        raise NotFoundError(str(unexpected(body, "a table of hourly prices")))
    held = (folder / name).read_bytes().count(b"\n") if (folder / name).is_file() else 0
    # EIA drops the odd day, but a file that has lost a tenth of its hours is not a revision.
    if (lines := body.count(b"\n")) < 0.9 * held:
        raise FetchError(f"the reply has {lines} lines, and the file already here has {held}")
    yield name, body


def _next(month: date) -> date:
    return (month + timedelta(days=31)).replace(day=1)


def _holds(path: Path, nodes: Sequence[str], rows: int = 1) -> bool:
    """Whether a file already has this many rows for each node."""
    lines = path.read_text("utf-8", "replace").splitlines() if path.is_file() else []
    return all(sum(f"{node}," in line for line in lines) >= rows for node in nodes)


def _caiso(
    settings: FetchSettings, month: date, final: bool, client: Client, folder: Path
) -> Files:
    name = f"caiso_{month:%Y_%m}.csv"
    start, middle, end = (
        datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(CAISO.zone)).astimezone(UTC)
        for day in (month, month.replace(day=16), _next(month))
    )
    hours = (end - start) // timedelta(hours=1)
    if final and _holds(folder / name, settings.caiso_nodes, hours):
        return
    # Whole months are refused as too long at times; halves never are.
    header, rows = _caiso_window(settings, start, middle, client)
    later_header, later = _caiso_window(settings, middle, end, client)
    if later_header != header:
        raise FetchError("the replies for the two halves of the month have different columns")
    node, time, part = map(header.index, _CAISO_COLUMNS)
    by_hour = {(row[node], row[time]): row for row in rows + later if row and row[part] == "LMP"}
    prices = [row for _, row in sorted(by_hour.items())]
    counts = {wanted: sum(row[node] == wanted for row in prices) for wanted in settings.caiso_nodes}
    short = [f"{n} has {count} of {hours} hours" for n, count in counts.items() if count < hours]
    if not (short and (folder / name).exists()):
        yield name, csv_bytes([header, *prices])
    if short:
        raise FetchError(", ".join(short))


def _caiso_window(
    settings: FetchSettings, start: datetime, end: datetime, client: Client
) -> tuple[list[str], list[list[str]]]:
    query = {
        "queryname": "PRC_LMP",
        "version": settings.caiso_report_version,
        "market_run_id": "DAM",
        "node": ",".join(settings.caiso_nodes),
        "resultformat": 6,
        "startdatetime": f"{start:%Y%m%dT%H:%M}-0000",
        "enddatetime": f"{end:%Y%m%dT%H:%M}-0000",
    }
    body = client.get("SingleZip", query, pause_seconds=settings.caiso_pause_seconds)
    if error := _caiso_error(body):
        raise FetchError(f"CAISO answers with error {error}")
    header, rows = next(((h, list(r)) for h, r in csv_members(body, settings)), ([], []))
    if not rows:
        raise FetchError("CAISO has no prices for this month and fetch.caiso_nodes")
    if lacking := set(_CAISO_COLUMNS).difference(header):
        raise FetchError(f"the reply has no column {min(lacking)} (fetch.caiso_report_version)")
    return header, rows


def _caiso_error(body: bytes) -> str:
    """Return the code and words of an error, which comes with HTTP 200 as XML in the archive."""
    xml = body[:_LONGEST_ERROR]
    if body.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(body)):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".xml")]
            xml = archive.open(names[0]).read(_LONGEST_ERROR) if names else b""
    parts = re.findall(r"<(?:\w+:)?ERR_(?:CODE|DESC)>([^<]*)", xml.decode(errors="replace"))
    return ": ".join(" ".join(part.split()) for part in parts[:2])[:300]


def _miso(nodes: Sequence[str], month: date, client: Client, folder: Path) -> Files:
    """Keep each day's own layout, less the thousands of nodes that were not asked for."""
    for offset in range((_next(month) - month).days):
        day = f"{month + timedelta(days=offset):%Y%m%d}"
        name = f"miso/{day}.csv"
        if _holds(folder / name, nodes):
            continue
        body = client.get(f"{day}_da_expost_lmp.csv")
        rows = list(csv.reader(body.decode("utf-8-sig", "replace").splitlines()))
        header = next((i for i, row in enumerate(rows) if row[:2] == ["Node", "Type"]), None)
        if header is None:
            raise unexpected(body, "a table of MISO's prices")
        kept = [row for row in rows[header + 1 :] if row and row[0] in nodes]
        if lacking := set(nodes).difference(row[0] for row in kept):
            raise FetchError(f"the file of {day} has no node {min(lacking)} (fetch.miso_nodes)")
        yield name, csv_bytes([*rows[: header + 1], *kept])
