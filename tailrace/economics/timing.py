"""When work comes into service, when it is paid for, and when its units are out.

Years are counted from the scenario's base year. A *date* is a year in which the job's first unit
could be in service.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from tailrace.units import MONTHS_PER_YEAR, Floats, Indices


class Pace(NamedTuple):
    """How work is spread over the years.

    Attributes
    ----------
    new_unit_spending, renewal_spending
        Shares of the capital paid in the first year of service and in each year before it, nearest
        first. Discounting them from there is the interest during construction.
    most_years_of_work
        Units are done one after another, or as many at once as it takes to finish in this time.
        At zero they are all done, and out, within the first year of service.
    outage_exponent
        Above 100 MW, a unit's outage grows with its size to this power.
    """

    new_unit_spending: tuple[float, ...]
    renewal_spending: tuple[float, ...]
    most_years_of_work: int
    outage_exponent: float


#: Estimated. The exponent is fitted to one case: Grand Coulee's 805 MW units were out three years.
STAGED = Pace((0.0, 0.4, 0.4, 0.2), (0.0, 0.6, 0.4), 10, 2 / 3)
#: Reclamation (2010) builds and pays for everything in the first year of service.
AT_ONCE = Pace((1.0,), (1.0,), 0, 0.0)
#: Estimated: the months of a year in which outages are planned. Shorter ones follow one another.
SEASON_MONTHS = 6


@dataclass(frozen=True)
class Timing:
    """One job at each of some dates.

    Attributes
    ----------
    entering
        The year in which each unit is back in service, with shape (date, unit).
    finished
        The share of the work that enters service at the start of each year, with shape
        (date, year).
    payments
        For work that enters service in each year, the share of its capital that is paid in each
        year, with shape (year, year).
    outages
        For the same work, the share of its outage that falls in each year, with that shape.
    """

    entering: Indices
    finished: Floats
    payments: Floats
    outages: Floats

    @cached_property
    def spending(self) -> Floats:
        """The share of the capital that is paid in each year, with shape (date, year)."""
        return self.finished @ self.payments

    def in_service(self, life_years: int) -> Floats:
        """Return the share of the work that runs in each year, with shape (date, year)."""
        return self.finished @ _running(self.finished.shape[1], life_years)

    def life_left(self, life_years: int) -> Floats:
        """Return the unused share of its life, put in the last year, with shape (date, year)."""
        return self.finished @ _left(self.finished.shape[1], life_years)


@lru_cache(maxsize=512)
def timing(
    years: int,
    dates: range,
    pace: Pace,
    *,
    units: int,
    outage_months: float,
    spending: tuple[tuple[int, float], ...] = (),
) -> Timing:
    """Lay out a job over the calendar.

    Parameters
    ----------
    years
        The length of the calendar.
    dates
        The years to consider for its first unit's entry into service.
    units
        The existing units that it works on; none for a new unit.
    outage_months
        How long each of them is out. Work that needs no outage is all done by the date.
    spending
        The owner's own shares of the capital, by year. The units are then all done by the date.
    """
    outage_years = max(round(outage_months / MONTHS_PER_YEAR), 1)
    in_turn = pace.most_years_of_work and outage_months and not spending
    turns = max(units, 1)
    together = turns
    if in_turn:
        to_finish_in_time = math.ceil(turns / max(pace.most_years_of_work // outage_years, 1))
        together = max(to_finish_in_time, int(SEASON_MONTHS // outage_months))
    entering = np.add.outer(np.array(dates), np.arange(turns) // together * outage_years)
    entering = entering.clip(max=years - 1)
    finished = np.zeros((len(dates), years))
    np.add.at(finished, (np.arange(len(dates))[:, None], entering), 1 / turns)

    payments = _years_before(years, pace.renewal_spending if units else pace.new_unit_spending)
    if spending:
        paid_years, shares = zip(*spending, strict=True)
        paid = np.bincount(np.clip(paid_years, 0, years - 1), shares, years)
        payments = np.broadcast_to(paid, payments.shape)
    out = (0.0, *[1 / outage_years] * outage_years) if pace.most_years_of_work else (1.0,)
    return Timing(entering, finished, payments, _years_before(years, out) * bool(outage_months))


@cache
def _years_before(years: int, shares: tuple[float, ...]) -> Floats:
    """Put the n-th share n years before each row's year, but not before the calendar's first."""
    rows, matrix = np.arange(years), np.zeros((years, years))
    for before, share in enumerate(shares):
        matrix[rows, np.maximum(rows - before, 0)] += share
    return matrix


@cache
def _left(years: int, life_years: int) -> Floats:
    matrix = np.zeros((years, years))
    matrix[:, -1] = np.maximum(1 - np.arange(years, 0, -1) / life_years, 0)
    return matrix


@cache
def _running(years: int, life_years: int) -> Floats:
    age = np.arange(years) - np.arange(years)[:, None]
    return ((age >= 0) & (age < life_years)).astype(float)
