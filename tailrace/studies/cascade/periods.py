"""The periods of a study's year, and values given by period."""

from dataclasses import dataclass

import numpy as np

from tailrace.studies.cascade.routing import Flags
from tailrace.studies.cascade.spec import ByPeriod, Periods
from tailrace.studies.fields import FieldError, check_name
from tailrace.units import DAYS_IN_MONTH, Floats

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True, eq=False)
class Calendar:
    """A year without a leap day."""

    first_month: int
    names: tuple[str, ...]
    days: Floats

    def values(self, given: ByPeriod, field: str, *, default: float | None = 0.0) -> Floats:
        """Return a value for each period. One that a table leaves out gets `default`, if any."""
        if isinstance(given, dict):
            self._require(tuple(given), field)
            if default is None and (absent := [name for name in self.names if name not in given]):
                raise FieldError(f"{field}: has no value for {absent[0]!r}")
            return np.array([given.get(name, default) for name in self.names], dtype=float)
        if isinstance(given, tuple) and len(given) != len(self.names):
            raise FieldError(
                f"{field}: has {len(given)} values, and there are {len(self.names)} periods"
            )
        return np.full(len(self.names), given, dtype=float)

    def marked(self, names: tuple[str, ...], field: str) -> Flags:
        self._require(names, field)
        return np.isin(self.names, names)

    def _require(self, names: tuple[str, ...], field: str) -> None:
        for name in names:
            check_name(field, name, "period", self.names)


def calendar_of(periods: Periods) -> Calendar:
    months = (np.arange(12) + periods.first_month - 1) % 12
    if periods.days is None:
        days, names = np.floor(DAYS_IN_MONTH[months]), tuple(_MONTHS[month] for month in months)
    else:
        days, names = np.array(periods.days), tuple(str(n + 1) for n in range(len(periods.days)))
    names = names if periods.names is None else periods.names
    if not 360 <= days.sum() <= 366:
        raise FieldError(f"periods.days: add up to {days.sum():g}, which is not a year")
    if len(names) != len(days) or len(set(names)) != len(names):
        raise FieldError(f"periods.names: needs {len(days)} different names, one for each period")
    return Calendar(periods.first_month, names, days)


def step_name(calendar: Calendar, years: range | None, step: int) -> str:
    year, period = divmod(int(step), len(calendar.names))
    return f"period {calendar.names[period]!r}" + (f" of {years[year]}" if years else "")


def seasons(periods: Periods, calendar: Calendar, flow_cfs: Floats) -> tuple[Flags, Floats]:
    """Return the refill season and each period's share of the draft.

    Each follows from the other where only one is given. With neither, refill is in the periods
    whose `flow_cfs` is above the mean, and the draft is even over the rest.
    """
    share = None
    if periods.draft_share is not None:
        share = calendar.values(periods.draft_share, "periods.draft_share")
    if periods.refill is not None:
        refilling = calendar.marked(periods.refill, "periods.refill")
    elif share is not None:
        refilling = share == 0
    else:
        refilling = flow_cfs > np.average(flow_cfs, weights=calendar.days)
        refilling[flow_cfs.argmin()] = False
        refilling[flow_cfs.argmax()] = True
    if share is None:
        share = np.where(refilling, 0.0, calendar.days)
    if not refilling.any() or not share.any():
        field = "refill" if periods.draft_share is None or periods.refill == () else "draft_share"
        raise FieldError(f"periods.{field}: the year needs both a draft and a refill season")
    if (both := refilling & (share > 0)).any():
        name = calendar.names[both.argmax()]
        raise FieldError(f"periods.draft_share: {name!r} has a share, but is in periods.refill")
    return refilling, share
