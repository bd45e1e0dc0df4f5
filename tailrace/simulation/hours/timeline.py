"""Hours with their prices, grouped into days that may be short, long or missing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tailrace.units import ON_PEAK_HOURS, Floats

Dates = NDArray[np.datetime64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

#: The hour of the clock that follows 01:00 when it is put forward.
_AFTER_SPRING_CHANGE = 3


def week_and_weekday(date: Dates) -> tuple[Indices, Indices]:
    """Number the weeks, and the days within them from Monday, which is 0."""
    day = date.astype("datetime64[D]", copy=False).view(np.int64) + 3
    week = day // 7
    return week, day - 7 * week


def month_of(date: Dates) -> Indices:
    """Return the calendar month, counted from 0."""
    return date.astype("datetime64[M]").astype(np.intp) % 12


def day_of_year(date: Dates) -> Indices:
    """Return the day of the year, counted from 0."""
    return np.asarray(date - date.astype("datetime64[Y]"), dtype=np.intp)


@dataclass(frozen=True)
class Spans:
    """Consecutive runs of hours, such as days or weeks."""

    #: The position of each span's first hour, and its number of hours.
    first: Indices
    length: Indices

    @classmethod
    def of(cls, label: NDArray[Any]) -> "Spans":
        """Start a span wherever the hours' `label` changes."""
        first = np.flatnonzero(np.append(True, label[1:] != label[:-1]))
        return cls(first, np.diff(first, append=len(label)))

    def __len__(self) -> int:
        return len(self.first)

    @property
    def last(self) -> Indices:
        return self.first + self.length - 1

    def spread(self, by_span: NDArray[Any]) -> NDArray[Any]:
        """Give each hour the value of its span."""
        return np.repeat(by_span, self.length)

    def total(self, by_hour: Floats) -> Floats:
        return np.add.reduceat(by_hour, self.first)

    def mean(self, by_hour: Floats) -> Floats:
        return self.total(by_hour) / self.length

    def least(self, by_hour: Floats) -> Floats:
        return np.minimum.reduceat(by_hour, self.first)

    def most(self, by_hour: Floats) -> Floats:
        return np.maximum.reduceat(by_hour, self.first)

    def running_total(self, by_hour: Floats) -> Floats:
        """Sum each span's hours up to and including each one."""
        running = np.cumsum(by_hour)
        return np.asarray(running - self.spread((running - by_hour)[self.first]))

    def descending(self, by_hour: Floats) -> Indices:
        """Return the positions that sort each span's hours from the largest value down."""
        inside = np.arange(self.length.max()) < self.length[:, None]
        padded = np.full(inside.shape, np.inf)
        padded[inside] = -by_hour
        return np.asarray((np.argsort(padded, axis=1) + self.first[:, None])[inside])


@dataclass(frozen=True, eq=False)
class Hours:
    """Hours in time order, by their local date and the hour of the clock at their start."""

    date: Dates
    clock_hour: Indices
    price: Floats
    #: Water in one week has no bearing on the next, as when the weeks are a sample.
    weeks_apart: bool = False

    def __len__(self) -> int:
        return len(self.price)

    def __getitem__(self, chosen: Flags) -> "Hours":
        kept = self.date[chosen], self.clock_hour[chosen], self.price[chosen]
        return Hours(*kept, self.weeks_apart)

    @cached_property
    def days(self) -> Spans:
        return Spans.of(self.date)

    @cached_property
    def weeks(self) -> Spans:
        return Spans.of(week_and_weekday(self.date)[0])

    @cached_property
    def day_dates(self) -> Dates:
        return self.date[self.days.first]

    @cached_property
    def day_months(self) -> Indices:
        return month_of(self.day_dates)

    @cached_property
    def steps(self) -> Indices:
        """The hours that directly follow another, so that a ramp limit ties the two."""
        gap = np.diff(self.date.astype(np.intp) * 24 + self.clock_hour)
        follows = (gap <= 1) | ((gap == 2) & (self.clock_hour[1:] == _AFTER_SPRING_CHANGE))
        if self.weeks_apart:
            follows[self.weeks.first[1:] - 1] = False
        return np.flatnonzero(follows) + 1

    @cached_property
    def dearest_first(self) -> Indices:
        """The positions that sort each day's hours by price."""
        return self.days.descending(self.price)

    @cached_property
    def on_peak(self) -> Floats:
        """1 in each day's dearest hours, and 0 in the rest."""
        on_peak, place = np.zeros(len(self)), np.arange(len(self))
        on_peak[self.dearest_first] = place - self.days.spread(self.days.first) < ON_PEAK_HOURS
        return on_peak
