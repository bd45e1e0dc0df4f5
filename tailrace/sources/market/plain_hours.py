"""Which columns of a user's own table give the hour, and on what clock."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tailrace.sources.market import clock
from tailrace.sources.market.file import in_prices_folder, squeezed
from tailrace.sources.tabular import DatedTable, TextTable
from tailrace.sources.tabular.dated import marks_end
from tailrace.sources.tabular.dates import looks_like_date

_ABOUT_TIME = re.compile("time|date|interval|period")
_HOUR_HEADING = re.compile(r"(h[eb]? ?)?[012]?\d(:00)?[x*]?", re.I)
_OTHER_THAN_PRICE = re.compile(r"\b([kmg]wh?|cfs|load|generation|flow)\b", re.I)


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
        parts["date"] = min(
            local, key=lambda at: bool(marks_end(table.heading(at))), default=parts["date"]
        )
    return replace(dated, parts=parts)


def is_hourly(dated: DatedTable) -> bool:
    return "clock" in dated.parts or bool(np.ptp(np.asarray(dated.seconds())))


def times(dated: DatedTable, regions: pd.Series) -> pd.DataFrame:
    """Return the times of an hourly table, as `clock` describes them, given each row's region."""
    table, parts = dated.table, dated.parts
    zones = regions.map({region: clock.region_zone(region) or "" for region in regions.unique()})
    if zones.nunique() > 1:
        return pd.concat(
            times(dated.where(zones == z), regions[zones == z]) for z in zones.unique()
        )
    zone = zones.iloc[0] or None
    if "date" in parts and np.ptp(np.asarray(table.moments(at := parts["date"]).seconds)):
        ends, utc = marks_end(table.heading(at)), _in_utc(table, at)
        if ends is None and np.max(table.moments(at).seconds) == 86_400:
            ends = True
        return clock.stamped_times(table, at, ends=ends, utc=utc, zone=zone)
    at = parts["clock"]
    found = clock.numbered_times(table, dated.days()[0], at, ends=marks_end(table.heading(at)))
    if not _in_utc(table, at) and not ("date" in parts and _says_utc(table, parts["date"])):
        return found
    instants = found["date"] + pd.to_timedelta(found["seconds"], unit="s")
    return clock.utc_times(table, instants, at, ends=False, zone=zone)


def with_hours_down(dated: DatedTable) -> DatedTable:
    """Turn a table of prices with a column for each hour into one with a row for each."""
    table = dated.table
    hours = [at for at in dated.others if _HOUR_HEADING.fullmatch(table.heading(at))]
    priced = re.search(r"price|lmp|(/|per) ?[km]wh", " ".join(table.titles), re.I)
    if len(hours) not in (24, 25) or not (priced or in_prices_folder(table.grid.file)):
        return dated
    if _OTHER_THAN_PRICE.search(" ".join(table.titles)) and not priced:
        return dated
    cells = table.cells.loc[table.cells.index.repeat(len(hours))].reset_index(drop=True)
    # The first two columns of hours make way for the hour and its price.
    hour, price, *_ = hours
    cells[hour] = pd.array([table.heading(at) for at in hours] * len(table), dtype="str")
    cells[price] = pd.array(table.cells[hours].to_numpy().ravel(), dtype="str")
    names = dict.fromkeys(hours, "") | {hour: "hour", price: "price"}
    headings = tuple(names.get(at, heading) for at, heading in enumerate(table.headings))
    # What cannot be read is refused first, while its line is still known.
    dated.days()
    for at in hours:
        table.numbers(at)
    table = replace(table, cells=cells[cells[price] != ""], headings=headings)
    return DatedTable(table, dated.parts | {"clock": hour})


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
