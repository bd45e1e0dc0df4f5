"""When each price applies on the local clock, through the days of 23 and 25 hours.

A frame of *times* has a row for each of a table's: its local ``date``, ``seconds`` on that day's
clock at some moment of its interval, and ``again``, which marks the second pass of the hour that
comes twice. That is null where only the order of the rows can tell. ``ends`` says whether the
moment is the last second of its interval or the first, and is null for numbered parts of an hour.
"""

import numpy as np
import pandas as pd

from tailrace.settings.reading import setting_hint
from tailrace.sources.market.file import ClockProblem
from tailrace.sources.tabular import TextTable, name_key, without_repeats
from tailrace.sources.tabular.dates import parse_clocks
from tailrace.sources.tabular.intervals import ZONES as ZONES
from tailrace.sources.tabular.intervals import weighted_means

#: Eastern Standard Time all year, as MISO keeps it.
FIXED_EASTERN = "Etc/GMT+5"
#: The clock of most of each price region, by the start of its name. The first that fits stands.
_REGION_ZONES = {
    ("california", "northwest"): ZONES["pacific"],
    ("rockies", "basin"): ZONES["mountain"],
    ("southwest",): ZONES["arizona"],
    ("alaska",): ZONES["alaska"],
    ("hawaii",): ZONES["hawaii"],
    ("puerto_rico",): "America/Puerto_Rico",
    ("midcontinent_east", "serc_east", "serc_southeast"): ZONES["eastern"],
    ("texas", "midcontinent", "mro", "spp", "serc", "pjm_comed"): ZONES["central"],
    ("florida", "new_", "upstate", "long_island", "pjm"): ZONES["eastern"],
}

_HOUR, _DAY = 3600, 86_400
#: 7, 07:00, HE07, ISO-NE's 02X for the repeated hour, and a spreadsheet's 24:00.
_LABEL = r"(?i)^(?:h[eb]? ?)?(\d\d?)(?:\.0|:00(?::00)?)? ?(x|\*|dst)?$"
_SPREADSHEET_MIDNIGHT = r"^(1900-01-01|1899-12-31|1 days?,?)([ T]0?0:00(:00)?)?$"


def region_zone(region: str) -> str | None:
    """Return the clock of a price region; None for the nation."""
    return next((zone for starts, zone in _REGION_ZONES.items() if region.startswith(starts)), None)


def hours_in_day(days: pd.Series) -> pd.Series:
    """Return 23, 24 or 25: the length of each day where US clocks change."""
    codes, unique = pd.factorize(days)
    start, end = ((unique + pd.Timedelta(days=n)).tz_localize(ZONES["mountain"]) for n in (0, 1))
    return pd.Series(((end - start) // pd.Timedelta(hours=1)).to_numpy()[codes], days.index)


def stamped_times(
    table: TextTable,
    at: int,
    *,
    ends: bool | None,
    utc: bool,
    zone: str | None,
    offsets: pd.Series | None = None,
) -> pd.DataFrame:
    """Read a column of dates with times.

    Parameters
    ----------
    ends
        Whether a stamp marks the end of its interval; None where only the stamps can tell.
    utc
        Whether stamps without an offset are in UTC.
    zone
        The local clock of stamps in UTC, unless the option ``time_zone`` names another.
    offsets
        Seconds ahead of UTC, where another column gives them.
    """
    written = table.times(at)
    if offsets is None:
        offsets = pd.Series(table.moments(at).zone_seconds, written.index)
    offsets = offsets.fillna(0) if utc else offsets
    if (offsets == 0).all():
        return utc_times(table, written, at, ends=ends, zone=zone)
    ends = _ends(table, written, at, ends)
    times = _times(written - np.timedelta64(int(ends), "s"), ends)
    if offsets.isna().any() or offsets.nunique() == 1:
        return times
    instants = written - pd.to_timedelta(offsets, unit="s")
    # The end of the hour before the clocks change is written on the clock that follows.
    if ends and (followed := zone_of(instants, written)):
        return _converted(table, instants, at, ends, followed)
    behind = offsets < offsets.groupby(times["date"]).transform("max")
    return times.assign(again=behind.astype("boolean"))


def utc_times(
    table: TextTable, instants: pd.Series, at: int, *, ends: bool | None, zone: str | None
) -> pd.DataFrame:
    """Put moments of UTC on the local clock, or leave them where that is not known."""
    zone = ZONES.get(table.grid.options.time_zone or "", zone)
    if zone is None:
        hint = setting_hint(
            table.grid.file, 'time_zone = "pacific" (or "mountain", "central", ...)'
        )
        table.note(
            ClockProblem(
                "Times are in UTC and the local clock is not known, so only the days' prices are "
                f"used; {hint}."
            )
        )
    else:
        table.note(f"Times in UTC are put on the clock of {zone}.")
    return _converted(table, instants, at, ends, zone or "UTC")


def zone_of(instants: pd.Series, local: pd.Series) -> str | None:
    """Return the zone in which moments of UTC read as `local`, but for a few at a clock change."""
    step = max(len(local) // 500, 1)
    moments, local = instants.iloc[::step].dt.tz_localize("UTC"), local.iloc[::step]
    agreement = {
        zone: (moments.dt.tz_convert(zone).dt.tz_localize(None) == local).mean()
        for zone in (*ZONES.values(), FIXED_EASTERN)
    }
    best = max(agreement, key=agreement.__getitem__)
    return best if agreement[best] > 0.9 else None


def numbered_times(
    table: TextTable, days: pd.Series, at: int, *, ends: bool | None
) -> pd.DataFrame:
    """Read a column of hours, or of times of day, beside each row's day."""
    with table.reading(at) as text:
        text = text.str.replace(_SPREADSHEET_MIDNIGHT, "24", regex=True)
        label = text.str.extract(_LABEL)
        if label[0].notna().all():
            seconds = label[0].astype(int) * _HOUR
        else:
            table.refuse(text == "", at, "needs an hour")
            text = text.str.replace(r"^(\d\d?)(\d\d)$", r"\1:\2", regex=True)
            seconds = parse_clocks(text.str.replace(r"^(\d\d?)$", r"\1:00", regex=True))[0]
    autumn = hours_in_day(days) == 25
    table.refuse(seconds > _DAY + _HOUR, at, "is not an hour of the day")
    table.refuse(
        (seconds > _DAY) & ~autumn, at, "is a 25th hour, and clocks do not go back that day"
    )
    midnight = seconds == 0
    if ends and midnight[days == days.min()].any():
        # Either the day's last hour is written 0:00, or the hours are counted from 0 after all.
        ends = not midnight.iloc[0]
        seconds = seconds.mask(midnight & ends, _DAY)
    if not midnight.any() and (ends is None or seconds.max() >= _DAY):
        ends = True
    moments = days + pd.to_timedelta(seconds, unit="s")
    ends = _ends(table, moments, at, ends)

    # Hours that are simply counted, to 23 or 25, part from the clock when it changes.
    last = seconds.groupby(days).transform("max") - ends * _HOUR
    start = seconds - ends * _HOUR
    counted_back = autumn & (last == _DAY)
    counted_on = (hours_in_day(days) == 23) & (last == _DAY - 2 * _HOUR)
    counted_on &= (start == 2 * _HOUR).groupby(days).transform("any")
    shift = (counted_on.astype(int) - counted_back) * (start >= 2 * _HOUR) * _HOUR
    times = _times(moments + pd.to_timedelta(shift - int(ends), unit="s"), ends)
    marked = label[1].fillna("").ne("") | (counted_back & (start == 2 * _HOUR))
    return times.assign(again=marked.astype("boolean").where(marked.groupby(days).transform("any")))


def by_hour(table: TextTable, rows: pd.DataFrame) -> pd.DataFrame:
    """Turn rows of times, ``series`` and ``usd_per_mwh`` into one for each series and hour."""
    rows = _one_spelling(table, rows)
    length = hours_in_day(rows["date"])
    if (length == 25).any():
        rows = _with_repeated_hour(rows, length == 25)
    if (length == 23).any():
        rows = _without_skipped_hour(rows)
    length = hours_in_day(rows["date"])
    again = rows["again"].fillna(False).astype(bool) & (length == 25)
    rows = rows.assign(again=again & (rows["seconds"] // _HOUR == 1))
    rows = without_repeats(table, rows, ["series", "date", "seconds", "again"], ["usd_per_mwh"])

    seconds, again, ends = (rows.pop(name) for name in ("seconds", "again", "ends"))
    clock, length = seconds // _HOUR, hours_in_day(rows["date"])
    day = rows.groupby(["series", "date"]).ngroup()

    def has(marked: pd.Series) -> pd.Series:
        return marked.groupby(day).transform("any")

    skipped = (length == 23) & ~has(clock == 2) & (clock > 2)
    later = has(again) & (again | (clock > 1))
    rows = rows.assign(hour=clock + 1 + later - skipped, clock_hour=clock)
    key = ["series", "date", "hour"]
    if rows.duplicated(key).any():
        table.note("Shorter intervals are averaged by the hour, each weighted by its length.")
        # Hours are laid end to end, so that the one that comes twice has a place of its own.
        hour = rows.groupby(key).ngroup()
        moments = hour * _HOUR + seconds % _HOUR
        rows["usd_per_mwh"] = pd.concat(
            _hourly_means(prices, moments[prices.index], ends[prices.index[0]])
            for _, prices in rows.groupby("series")["usd_per_mwh"]
        )
    return rows.drop_duplicates(key)


def _one_spelling(table: TextTable, rows: pd.DataFrame) -> pd.DataFrame:
    """Join series whose names differ only in case or punctuation, unless their times overlap."""
    spellings: dict[str, list[str]] = {}
    for name in rows["series"].value_counts().index:
        spellings.setdefault(name_key(name), []).append(name)
    for usual, *others in (names for names in spellings.values() if names[1:]):
        own = rows["series"].isin([usual, *others]).to_numpy()
        if (rows[own].groupby(["date", "seconds"])["series"].nunique() == 1).all():
            table.note(f"{', '.join(map(repr, others))} is taken for {usual!r}.")
            rows = rows.assign(series=rows["series"].mask(own, usual))
    return rows


def _hourly_means(prices: pd.Series, seconds: pd.Series, ends: bool) -> pd.Series:
    """Return the mean of each price's hour, for one series timed in `seconds`."""
    if pd.isna(ends) or len(prices) < 2:
        return prices.groupby(seconds // _HOUR).transform("mean")
    times = pd.DatetimeIndex(seconds.to_numpy(np.int64).astype("M8[s]"))
    means = weighted_means(prices.set_axis(times).sort_index(), _HOUR, ends=bool(ends))["mean"]
    return means.reindex(times.floor("h")).set_axis(prices.index)


def _without_skipped_hour(rows: pd.DataFrame) -> pd.DataFrame:
    """Move back the interval before the clocks go forward, if it is named for its end, 3:00."""
    two, three = (rows["seconds"] == hour * _HOUR - 1 for hour in (2, 3))
    has_two = two.groupby([rows["series"].array, rows["date"].array]).transform("any")
    moved = three & ~has_two & (hours_in_day(rows["date"]) == 23)
    return rows.assign(seconds=rows["seconds"] - _HOUR * moved)


def _with_repeated_hour(rows: pd.DataFrame, autumn: pd.Series) -> pd.DataFrame:
    """Where nothing marks the second 1:00 of an autumn day, take it to be the later row."""
    unmarked = (autumn & rows["again"].isna()).to_numpy()
    day = rows[unmarked]
    if len(day) and day["seconds"].iloc[0] > day["seconds"].iloc[-1]:
        day = day.iloc[::-1]

    def second(of: pd.DataFrame) -> pd.Series:
        return of.groupby(["series", "date", "seconds"]).cumcount() % 2 == 1

    # Stamped at their ends, the day's first two hours both end at 1:00.
    twice_over = second(day).groupby([day["series"], day["date"]]).transform("mean") > 0.25
    early = second(day) & (day["seconds"] == _HOUR - 1) & ~twice_over
    day = day.assign(seconds=day["seconds"] + _HOUR * early)
    doubled = day.groupby(["series", "date", "seconds"])["date"].transform("size") == 2
    day = day.assign(again=(second(day) & ~(twice_over & doubled)).astype("boolean"))
    return pd.concat([rows[~unmarked], day])


def _converted(
    table: TextTable, instants: pd.Series, at: int, ends: bool | None, zone: str
) -> pd.DataFrame:
    def local(seconds_before: int) -> pd.Series:
        moments = instants - np.timedelta64(seconds_before, "s")
        return moments.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)

    inside = int(_ends(table, local(0), at, ends))
    moments = local(inside)
    return _times(moments, bool(inside)).assign(
        again=(local(inside + _HOUR) == moments).astype("boolean")
    )


def _ends(table: TextTable, stamps: pd.Series, at: int, said: bool | None) -> bool:
    """Unless it is said, stamps mark ends if they run from a step past midnight to a midnight."""
    if said is None:
        distinct = stamps.drop_duplicates().sort_values()
        first, last = distinct.iloc[[0, -1]]
        said = (
            last == last.normalize()
            and first.normalize() < first <= first.normalize() + distinct.diff().median()
        )
    table.note(f"{table.heading(at)!r} marks the {'end' if said else 'start'} of each interval.")
    return bool(said)


def _times(moments: pd.Series, ends: bool) -> pd.DataFrame:
    date = moments.dt.normalize().dt.as_unit("s")
    seconds = (moments - date) // pd.Timedelta(seconds=1)
    unknown = pd.Series(pd.NA, moments.index, dtype="boolean")
    return pd.DataFrame(
        {"date": date, "seconds": seconds, "again": unknown, "ends": unknown.fillna(ends)}
    )
