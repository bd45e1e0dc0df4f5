"""The time of each value in a table: from a date, from its parts, or from the column's heading."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from tailrace.settings.reading import setting_hint
from tailrace.sources.remarks import Remark
from tailrace.sources.tabular.dates import (
    FIRST_YEAR,
    LAST_YEAR,
    month_number,
    parse_clocks,
    parse_dates,
)
from tailrace.sources.tabular.intervals import ZONES, on_local_clock
from tailrace.sources.tabular.measures import split_unit, words_of
from tailrace.sources.tabular.numbers import BadCell
from tailrace.sources.tabular.table import TextTable

Step = Literal["day", "month", "quarter", "year"]

_OCTOBER = 10
_ZONE = r"tz(_cd)?|time_?zone"
_UTC_HEADING = r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+\u2212] ?0?[1-9])"
_UTC_CELL = r"(?i)(?:utc|gmt|\dz|\+00:?00)$"
_SPAN_OF_YEARS = "(18|19|20)[0-9]{2} ?[-/\N{EN DASH}] ?([0-9]{2}){1,2}"


@dataclass(frozen=True, eq=False)
class DatedTable:
    """A table, and the time of each of its values."""

    table: TextTable
    #: Positions of the columns that give the time, by what they give.
    parts: dict[str, int]
    #: In a table of years against months, the position of each month or year, from left to right.
    #: Without `parts`, the headings are whole periods, and the keys only count them.
    across: dict[int, int] = field(default_factory=dict)

    @property
    def others(self) -> list[int]:
        """Positions of the columns that have a heading and are not about time."""
        used = {*self.parts.values(), *self.across.values()}
        return [at for at, heading in enumerate(self.table.headings) if heading and at not in used]

    def where(self, keep: pd.Series) -> "DatedTable":
        return replace(self, table=self.table.where(keep))

    def times(self) -> tuple[pd.Series, Step | None]:
        """Return the time of each row, or cell of `across`, and the step if the layout says."""
        days, step = self.days()
        if step:
            return days, step
        seconds = self.seconds()
        if np.any(seconds == 86_400):
            # Such a clock marks the end of each period, so hours 24 and 25 are of the day written.
            seconds = np.clip(seconds - 1, 0, 86_399)
        elif "date" in self.parts and marks_end(self.table.heading(self.parts["date"])):
            # Midnight ends the last hour of the day before.
            seconds = seconds - int(np.ptp(np.asarray(seconds)) > 3600 if len(days) else 0)
        return (days + pd.to_timedelta(seconds, unit="s") if np.any(seconds) else days), None

    def local_times(self) -> tuple[pd.Series, Step | None]:
        """Like `times`, with readings that name their zone put on the clock of ``time_zone``."""
        (times, step), table = self.times(), self.table
        offsets = None if step else self._offsets()
        # A daily value is of the day written, whatever zone its stamp claims.
        if offsets is None or times.nunique() <= 1.25 * times.dt.normalize().nunique():
            return times, step
        if zone := table.grid.options.time_zone:
            written = "have offsets from UTC" if offsets.any() else "are in UTC"
            table.note(f"Times {written}, and are put on the {zone} clock.")
            return on_local_clock(times - pd.to_timedelta(offsets, unit="s"), ZONES[zone]), None
        if not offsets.any():
            hint = setting_hint(table.grid.file, 'time_zone = "pacific" (or "mountain", ...)')
            table.note(Remark(f"Times are in UTC, and so are the days. For local days, {hint}."))
        return times, None

    def _offsets(self) -> pd.Series | None:
        """Return each stamp's seconds ahead of UTC, if the table tells."""
        lines = self.table.cells.index
        if "date" in self.parts:
            offsets = pd.Series(self.table.moments(self.parts["date"]).zone_seconds, lines)
            if offsets.notna().any():
                return offsets.ffill().bfill()
        return pd.Series(0.0, lines) if self._is_marked_utc() else None

    def _is_marked_utc(self) -> bool:
        """Say whether a heading, a column of clock times or a column of zones gives UTC."""
        table = self.table
        stamps = [at for part, at in self.parts.items() if part in ("date", "clock")]
        zones = [at for at in self.others if re.fullmatch(_ZONE, time_key(table.heading(at)))]
        columns = [*zones, *(at for at in stamps if at == self.parts.get("clock"))]
        return any(re.search(_UTC_HEADING, table.heading(at)) for at in stamps) or any(
            table.text(at).str.contains(_UTC_CELL).all() for at in columns
        )

    def periods(self) -> tuple[pd.Series, Step]:
        """Return the first day of each value's period, and how long the periods are."""
        days, step = self.days()
        if step is None or (step == "month" and not self.across):
            spacing = step_of(pd.DatetimeIndex(days.unique()).sort_values())
            step = spacing if step is None or spacing == "quarter" else step
        if step == "day":
            return days, step
        length = {"month": 1, "quarter": 3, "year": 12}[step]
        return _first_days(days.dt.year, (days.dt.month - 1) // length * length + 1), step

    def days(self) -> tuple[pd.Series, Step | None]:
        """Like `times`, without the time of day."""
        table, parts = self.table, self.parts
        if self.across:
            return (self._crossed(), "month") if parts else self._headed()
        if "date" in parts:
            moments = table.moments(parts["date"])
            return moments.days, moments.step
        if "year" not in parts:
            raise table.error("needs a column of years or dates as well", line=table.header_line)
        if "month" in parts:
            years, months = self._years(), self._months()
            days = _first_days(years - (months >= self._first_month_in_rows(years, months)), months)
            if "day" not in parts:
                return days, "month"
            day = table.integers(parts["day"], low=1, high=31)
            table.refuse(day > days.dt.days_in_month, parts["day"], "is not a day of that month")
        elif "day_of_year" in parts and not self.by_water_year:
            days, at = _first_days(self._years(), 1), parts["day_of_year"]
            day = table.integers(at, low=1, high=366)
            table.refuse(day > 365 + days.dt.is_leap_year, at, "is not a day of that year")
        elif "quarter" in parts:
            quarter = table.text(parts["quarter"]).str.extract(r"(?i)^q?([1-4])$")[0]
            table.refuse(quarter.isna(), parts["quarter"], "is not a quarter from 1 to 4")
            return _first_days(self._years(), 3 * quarter.astype(int) - 2), "quarter"
        else:
            return _first_days(self._years(), 1), "year"
        return days + pd.to_timedelta(day - 1, unit="D"), None

    def seconds(self) -> pd.Series | float:
        """Return the time of day as written, beside the date or in a column of its own."""
        table, parts = self.table, self.parts
        seconds = table.moments(parts["date"]).seconds if "date" in parts else 0.0
        if "clock" not in parts or np.any(seconds):
            return seconds
        with table.reading(parts["clock"]) as text:
            text = text.replace("--:--", "")
            if text.str.fullmatch(r"\d\d?").all():
                # The day on which clocks go back has a 25th hour.
                return 3600.0 * table.integers(parts["clock"], low=0, high=25)
            text = text.str.replace(r"^(\d\d?)(\d\d)$", r"\1:\2", regex=True)
            return parse_clocks(text.str.replace(r"^(\d\d?)$", r"\1:00", regex=True))[0]

    @property
    def by_water_year(self) -> bool:
        """Whether the heading of the years, or else the setting, says water years."""
        said = self._year_type()
        if said is None and time_key(self.table.heading(self.parts["year"])).startswith("f"):
            self._refuse_year_type("a fiscal year may start in October or in another month")
        return said == "water"

    def _first_month_in_rows(self, years: pd.Series, months: pd.Series) -> int:
        """Like `_first_month`, for a row a month or day. The order of the rows is evidence."""
        start = _start_of_year(years.to_numpy(), months.to_numpy())
        if self.by_water_year:
            return _OCTOBER if start is None else start
        if start is None or self._year_type() == "calendar":
            return 13
        if start != _OCTOBER:
            self._refuse_year_type(
                f"each year's rows start in month {start} and run on past December, so they may "
                "be water years, each named for the year in which it ends"
            )
        self.table.note(
            "Each year's rows run from October to September, so they are taken as water years, "
            "each named for the year in which it ends (see year_type)."
        )
        return start

    def _year_type(self) -> str | None:
        heading = time_key(self.table.heading(self.parts["year"])) if "year" in self.parts else ""
        if heading.startswith(("cal", "cy", "water", "wy")):
            return "calendar" if heading.startswith("c") else "water"
        return self.table.grid.options.year_type

    def _refuse_year_type(self, problem: str) -> None:
        hint = setting_hint(self.table.grid.file, 'year_type = "calendar" or "water"')
        raise self.table.error(f"{problem}; {hint}", line=self.table.header_line)

    def _part(self, part: str, finer: str) -> TextTable:
        """Return the table with a year or month that is written only where it changes filled in."""
        table, at = self.table, self.parts[part]
        if finer not in self.parts or (table.text(at) != "").all():
            return table
        table.note(f"A blank {part} is that of the row above.")
        return table.with_text(at, table.text(at).replace("", None).ffill().fillna(""))

    def _years(self) -> pd.Series:
        table, at = self._part("year", "month"), self.parts["year"]
        text = table.text(at).str.replace(r"(?i)^[wcf]y ?", "", regex=True)
        return table.with_text(at, text).integers(at, low=FIRST_YEAR + 1, high=LAST_YEAR)

    def _months(self) -> pd.Series:
        table, at = self._part("month", "day"), self.parts["month"]
        text = table.text(at)
        named = {name: str(month_number(name) or name) for name in text.unique()}
        months = pd.to_numeric(text.map(named), errors="coerce")
        table.refuse(~months.isin(range(1, 13)), at, "is not a month")
        return months.astype("int64")

    def _headed(self) -> tuple[pd.Series, Step | None]:
        """Date the cells of a table whose headings are its periods, column after column."""
        table = self.table
        names = pd.Series([table.heading(at) for at in self.across.values()], dtype="str")
        step: Step | None
        if names.str.fullmatch(r"\d{4}").all():
            days, step = _first_days(names.astype("int64"), 1), "year"
        else:
            try:
                moments = parse_dates(names, table.grid.options)
            except BadCell as bad:
                problem = f"the heading {names.iloc[bad.line]!r} {bad.problem}"
                raise table.error(problem, line=table.header_line) from None
            days, step = moments.days, moments.step
        lines = np.tile(table.cells.index, len(names))
        return pd.Series(np.repeat(days.to_numpy(), len(table)), lines), step

    def _crossed(self) -> pd.Series:
        """Date the cells of a table of years against months, column after column."""
        if "year" not in self.parts:
            months = self._months()
            early = months >= self._first_month(months.unique().tolist(), spans=False)
            return pd.concat([_first_days(year - early, months) for year in self.across])
        text = self.table.text(self.parts["year"])
        spans = bool(text.str.fullmatch(_SPAN_OF_YEARS).all())
        start = self._first_month(list(self.across), spans=spans)
        years = text.str[:4].astype("int64") + 1 if spans else self._years()
        return pd.concat([_first_days(years - (month >= start), month) for month in self.across])

    def _first_month(self, months: list[int], *, spans: bool) -> int:
        """Return the month from which a year's values lie in the year before its name, or 13."""
        table, said = self.table, "water" if spans else self._year_type()
        titled = re.search(r"water[ _]year", " ".join(table.titles), re.I)
        if said is None and (months[0] == _OCTOBER or titled):
            said = "water"
        if said is None and months != sorted(months):
            self._refuse_year_type("a year's months may lie in one calendar year or in two")
        if said != "water":
            table.note("Years are calendar years.")
            return 13
        table.note("Years are water years, each named for the year in which it ends.")
        in_turn = all((later - earlier) % 12 == 1 for earlier, later in pairwise(months))
        return months[0] if in_turn and months[0] > 1 else _OCTOBER


def _start_of_year(years: np.ndarray, months: np.ndarray) -> int | None:
    """Return the month in which the year changes, if rows in order show that it is not January."""
    turns = np.diff(months) % 12
    if (turns == 11).sum() > (turns == 1).sum():
        years, months = years[::-1], months[::-1]
    follows, later, added = np.diff(months) % 12 == 1, months[1:], np.diff(years)
    new_year = added[follows & (later == 1)]
    if not (new_year == 0).any() or (new_year == 1).any():
        return None
    if len(starts := later[follows & (added == 1)]):
        return int(np.bincount(starts).argmax())
    # A single year. Several series, one under another, would each start in January.
    return int(months[0]) if months[0] > 1 and not added.any() else None


def time_key(heading: str) -> str:
    """Reduce a heading to its words, less the unit that a table may give in its corner."""
    return split_unit(heading[:200])[0].replace(" ", "_")


def marks_end(heading: str) -> bool | None:
    """Say whether a heading's times end their periods or start them; None if it does not tell."""
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    if re.search(r"\b(he|(hour|hr|interval|period)?end(ing)?)\b", words):
        return True
    return False if re.search(r"\bhb\b|begin|start", words) else None


def step_of(dates: pd.DatetimeIndex) -> Step:
    """Tell the step of sorted, distinct dates. The same day of each month stands for the month."""
    months = np.diff(dates.year * 12 + dates.month)
    if not len(months) or months.min() == 0:
        return "day"
    if not (dates.is_month_end.all() or dates.day.max() - dates.day.min() <= 2):
        return "day"
    if (months % 12 == 0).all():
        return "year"
    return "quarter" if len(months) > 1 and (months == 3).mean() > 0.5 else "month"


def _first_days(years: pd.Series, months: pd.Series | int) -> pd.Series:
    count = ((years - 1970) * 12 + months - 1).to_numpy(dtype=np.int64)
    return pd.Series(count.astype("M8[M]").astype("M8[s]"), index=years.index)
