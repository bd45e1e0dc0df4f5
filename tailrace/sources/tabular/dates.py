"""Dates and times in their usual spellings."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.tabular.numbers import BadCell

FIRST_YEAR, LAST_YEAR = 1800, 2200
#: Two digits stand for a year up to this one, as in today's spreadsheets.
LATEST_SHORT_YEAR = 2049
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {"mrz": 3} | {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, 5, 10)
    if name[:length] != "jui"
}
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)
_YEAR, _NAME, _GAP = r"(?P<y>\d{4}|\d\d)", r"(?P<name>[a-zäéû]{3,10})", r"[-/., ]*"
_SPELLINGS = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/. ](?P<m>\d\d?)[-/. ](?P<d>\d\d?)",
        rf"(?P<a>\d\d?)[-/.] ?(?P<b>\d\d?)[-/.] ?{_YEAR}",
        r"(?P<y>(18|19|20|21)\d\d)(?P<m>\d\d)(?P<d>\d\d)?",
        rf"(?P<d>\d\d?)(st|nd|rd|th)?{_GAP}{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}(?P<d>\d\d?)(st|nd|rd|th)?[-/., ]+{_YEAR}",
        rf"(?P<y>\d{{4}}){_GAP}{_NAME}({_GAP}(?P<d>\d\d?))?",
        r"(?P<y>\d{4})(?:[-/]|-?m)(?P<m>\d\d?)",
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})",
        r"(?P<m>0\d|1[012])\.(?P<y>(19|20)\d\d)",
        r"(?P<y>\d{4})\W?q(?P<quarter>[1-4])",
        r"q(?P<quarter>[1-4])\W?(?P<y>\d{4})",
        rf"{_NAME}{_GAP}{_YEAR}",
    )
]
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_CLOCK = (
    r"(?P<h>\d\d?):(?P<min>\d\d)(?::(?P<s>\d\d)(?:\.\d+)?)? ?(?P<half>[ap]m)? ?"
    r"(?P<zone>z|utc|gmt|[ecmp][sd]t|[-+]\d\d(?::?\d\d)?)?"
)
_DATE_AND_CLOCK = r"^(?P<day>.*?\d)(?:(?:,? +|t)(?P<clock>\d\d?:\d\d.*))?$"
#: Rarer spellings, and the usual ones that they are turned into.
_RESPELLINGS = {
    r"^'|^(\d{8})\.0$": r"\1",
    r"^(\d{8})[ t]?(\d\d)(\d\d)$": r"\1 \2:\3",
    r"(\d{4})[: ](\d\d)[:.](\d\d)": r"\1 \2:\3",
    r"([a-z]{3} ?\d{4}),? +(\d\d)(\d\d)$": r"\1 \2:\3",
    r" (\d\d?) ?([ap]m)$": r" \1:00\2",
}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0} | {
    f"{zone}{season}t": hours + (season == "d")
    for zone, hours in zip("ecmp", range(-5, -9, -1), strict=True)
    for season in "sd"
}


@dataclass(frozen=True)
class Moments:
    """A column of dates, NaT where empty."""

    #: The day as written: 24:00 stays on the day that it ends.
    days: pd.Series
    #: Seconds on the clock since the day began, and that the clock is ahead of UTC (NaN if unsaid).
    seconds: pd.Series | float = 0.0
    zone_seconds: pd.Series | float = np.nan
    #: What every date names, if that is not a day.
    step: Literal["month", "quarter"] | None = None
    notes: tuple[str, ...] = ()


def month_number(name: str) -> int | None:
    """Return the number of a month, named in full or cut short."""
    return _MONTHS.get(name.lower().rstrip("."))


def _parts(text: str) -> dict[str, str] | None:
    text = _WEEKDAY.sub("", text)
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text):
            parts = {name: part for name, part in match.groupdict().items() if part}
            if "name" not in parts or parts["name"] in _MONTHS:
                return parts
    return None


@lru_cache(maxsize=4096)
def looks_like_date(text: str) -> bool:
    day = re.sub(
        r"(,? +|t)\d\d?:\d\d.*|((?<=^\d{8})|(?<=[a-z ]\d{4}),?) \d{4}$", "", text[:60].lower()
    )
    return _parts(day) is not None


def parse_clocks(text: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Return seconds since midnight, and the zone's seconds ahead of UTC where it is given."""
    codes, spellings = pd.factorize(text.str.lower())
    found = np.full((len(spellings), 2), (0.0, np.nan))
    for at, spelling in enumerate(spellings):
        if not spelling:
            continue
        match = re.fullmatch(_CLOCK, spelling, re.ASCII)
        if not match or int(match["h"]) > (12 if match["half"] else 24) or int(match["min"]) > 59:
            raise BadCell(text.index[np.argmax(codes == at)], "is not a time of day")
        hour = int(match["h"])
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"] == "pm")
        found[at, 0] = 3600 * hour + 60 * int(match["min"]) + int(match["s"] or 0)
        if (zone := match["zone"]) in _ZONE_HOURS:
            found[at, 1] = 3600 * _ZONE_HOURS[zone]
        elif zone:
            minutes = int(zone[0] + zone[-2:]) if len(zone) > 3 else 0
            found[at, 1] = 3600 * int(zone[:3]) + 60 * minutes
    return pd.Series(found[codes, 0], text.index), pd.Series(found[codes, 1], text.index)


def parse_dates(text: pd.Series, options: ReadingOptions) -> Moments:
    """Read a column of text, indexed by line, as dates with or without times."""
    try:
        days = pc.cast(pc.cast(pa.array(text), pa.date32()), pa.timestamp("s"))
        moments = Moments(pd.Series(days.to_numpy(zero_copy_only=False), index=text.index))
    except pa.ArrowInvalid:
        filled = text[text != ""]
        if (
            len(filled)
            and filled.str.fullmatch(r"\d{3,5}([.,]\d+)?").all()
            and not looks_like_date(filled.iloc[0])
        ):
            moments = _serial_days(text)
        else:
            moments = _spelled_days(text, options)
    first, last = np.array([f"{FIRST_YEAR}-01-01", f"{LAST_YEAR}-12-31"], "M8[s]")
    if (outside := (moments.days.to_numpy() < first) | (moments.days.to_numpy() > last)).any():
        problem = f"is not a date from {FIRST_YEAR} to {LAST_YEAR}"
        raise BadCell(text.index[outside.argmax()], problem)
    return moments


def _serial_days(text: pd.Series) -> Moments:
    serial = pd.to_numeric(text.str.replace(",", "."))
    if serial.max() <= LAST_YEAR:
        raise BadCell(serial.first_valid_index(), "is a year or a count, not a date")
    seconds = (serial * 1440).round() * 60
    days = np.datetime64(_EXCEL_DAY_ZERO, "s") + pd.to_timedelta(seconds // 86_400, unit="D")
    note = "Dates are spreadsheet serial numbers, counted from 1900."
    return Moments(days.dt.as_unit("s"), seconds % 86_400, notes=(note,))


def _spelled_days(text: pd.Series, options: ReadingOptions) -> Moments:
    text = text.str.lower()
    for rare, usual in _RESPELLINGS.items():
        # Looking for a pattern is far cheaper than replacing it.
        if pc.any(pc.match_substring_regex(pa.array(text), rare)).as_py():
            text = text.str.replace(rare, usual, regex=True)
    # Some cells of a column can lose their date format. One alone is more likely a slip.
    if (serial := text.str.fullmatch(r"[1-5]\d{4}")).sum() > 1:
        text = text.mask(serial, _serial_days(text[serial]).days.dt.strftime("%Y-%m-%d"))
    split = pc.extract_regex(pa.array(text), _DATE_AND_CLOCK)
    day_text, clock_text = (
        pd.Series(pc.struct_field(split, name), index=text.index, dtype="str")
        for name in ("day", "clock")
    )
    codes, spellings = pd.factorize(day_text.fillna(text))
    lines = text.index[np.unique(codes, return_index=True)[1]]
    found: dict[int, dict[str, str]] = {}
    for line, spelling in zip(lines.tolist(), spellings.tolist(), strict=True):
        parts = _parts(unicodedata.normalize("NFKC", spelling[:60])) if spelling else {}
        if parts is None:
            raise BadCell(line, "is not a date; write it like 2024-01-31")
        found[line] = parts

    notes = _settle_order({line: p for line, p in found.items() if "a" in p}, options)
    short = {int(p["y"]): line for line, p in found.items() if len(p.get("y", "")) == 2}
    latest = options.latest_year or _latest_year(short)
    if short:
        notes.append(f"Two-digit years are taken as {latest - 99} to {latest} (see latest_year).")
    dayless = [line for line, parts in found.items() if parts and "d" not in parts]
    if dayless and any("d" in parts for parts in found.values()):
        raise BadCell(dayless[0], "names no day, where other rows do")
    days = np.array([_day(line, parts, latest) for line, parts in found.items()], "datetime64[s]")
    seconds, zone = parse_clocks(clock_text.fillna(""))
    moments = Moments(pd.Series(days[codes], text.index), seconds, zone, notes=tuple(notes))
    if dayless:
        return replace(moments, step="quarter" if "quarter" in found[dayless[0]] else "month")
    return moments


def _latest_year(lines: dict[int, int]) -> int:
    """Part the centuries where they cut no record in two, given a line of each two-digit year."""
    last = LATEST_SHORT_YEAR % 100
    if not (last in lines and last + 1 in lines):
        return LATEST_SHORT_YEAR
    years = [-1, *sorted(year for year in lines if year <= last)]
    gap, year = max((later - earlier, later) for earlier, later in pairwise(years))
    if gap == 1:
        raise BadCell(lines[0], "has a two-digit year in a century of dates; write all four digits")
    return LATEST_SHORT_YEAR - last + year - 1


def _day(line: int, parts: dict[str, str], latest_year: int) -> str:
    if not parts:
        return "NaT"
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year = latest_year - (latest_year - year) % 100
    if "quarter" in parts:
        month = 3 * int(parts["quarter"]) - 2
    else:
        month = _MONTHS[parts["name"]] if "name" in parts else int(parts["m"])
    try:
        return datetime.date(year, month, int(parts.get("d", 1))).isoformat()
    except ValueError:
        raise BadCell(line, "is not a day of the calendar") from None


def _settle_order(found: dict[int, dict[str, str]], options: ReadingOptions) -> list[str]:
    """Decide which of the first two numbers of dates like 1/2/2024 is the day, and name it so."""
    if not found:
        return []
    first, second = (np.array([int(parts[key]) for parts in found.values()]) for key in "ab")
    if (first > 12).any() or (second > 12).any():
        day_first = bool((first > 12).sum() > (second > 12).sum())
    elif options.date_order:
        day_first = options.date_order == "day_first"
    elif (first == second).all():
        day_first = False
    elif len(found) > 12 and {len(set(first)), len(set(second))} == {1, 12}:
        # The same day of every month, not the first twelve days of one month in each year.
        day_first = len(set(first)) == 1
    else:
        raise BadCell(
            list(found)[np.argmax(first != second)],
            "may have the day or the month first",
            'date_order = "day_first" or "month_first"',
        )
    for parts in found.values():
        parts["d"], parts["m"] = (parts["a"], parts["b"]) if day_first else (parts["b"], parts["a"])
    return [f"Dates have the {'day' if day_first else 'month'} first."]
