"""When work comes into service, and when it is paid for."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: Estimated: the shares of the capital that are paid in the years before service, nearest first.
#: Discounting them from there is the interest during construction.
ADDITION_SPENDING = (0.4, 0.4, 0.2)
RENEWAL_SPENDING = (0.6, 0.4)
#: Units are done one after another, or as many at once as it takes to finish in this time.
MOST_YEARS_OF_WORK = 10


@dataclass(frozen=True)
class Timing:
    """Alternative dates for one piece of work. Arrays are alternatives by calendar years."""

    #: The year in which each has its first unit in service.
    online_years: NDArray[np.int64]
    #: The share of the work that enters service at the start of each year.
    finished: Floats
    #: Years of entering service by years: the share of the capital that is paid in each, and 1
    #: where the units are out.
    payments: Floats
    outages: Floats
    #: The calendar years over which one unit's outage is spread.
    outage_years: int

    @cached_property
    def spending(self) -> Floats:
        return self.finished @ self.payments

    def outage_shares(self, done: Floats) -> Floats:
        """Return the share of the outages that falls in each year, for work `done` by year."""
        return done @ self.outages / self.outage_years

    def in_service(self, life_years: int) -> Floats:
        """Return the share of the work that is running in each year, if it lasts so long."""
        return self.finished @ _lagged(self.finished.shape[1], life_years)

    def life_left(self, life_years: int) -> Floats:
        """Return the share of its life that is left when the calendar ends, in its last year."""
        return self.finished @ _left(self.finished.shape[1], life_years)


@lru_cache(maxsize=256)
def timing(
    scenario: Scenario,
    lead: tuple[float, ...],
    *,
    first_year: int | None = None,
    alternatives: int = 1,
    units_in_turn: int = 1,
    outage_years: int = 1,
    spending: tuple[tuple[int, float], ...] = (),
) -> Timing:
    """Date work that may enter service in `first_year` or in one of the years that follow it.

    The 2010 study builds and pays for everything in the first year of service.

    Parameters
    ----------
    lead
        Shares of the capital in the years before service, unless `spending` has them by year.
    """
    years = scenario.operating_years.stop - scenario.base_year
    first = (first_year or scenario.online_year) - scenario.base_year
    starts = np.arange(first, min(first + alternatives, years))
    at_once = scenario.follows_study
    turns, outage_years = (1, 1) if at_once else (units_in_turn, outage_years)
    finished = np.zeros((len(starts), years))
    together = math.ceil(turns / max(MOST_YEARS_OF_WORK // outage_years, 1))
    later = np.arange(turns) // together * outage_years
    when = np.minimum(starts[:, None] + later, years - 1)
    np.add.at(finished, (np.arange(len(starts))[:, None], when), 1 / turns)
    payments = _ahead(years, (1.0,) if at_once else (0.0, *lead))
    if spending:
        paid_years, shares = zip(*spending, strict=True)
        paid = np.clip(np.array(paid_years) - scenario.base_year, 0, years - 1)
        payments = np.broadcast_to(np.bincount(paid, shares, years), payments.shape)
    outages = _ahead(years, (1.0,) if at_once else (0.0, *[1.0] * outage_years))
    return Timing(starts + scenario.base_year, finished, payments, outages, outage_years)


@cache
def _ahead(years: int, shares: tuple[float, ...]) -> Floats:
    """Put each share that many years before the row's year, but not before the first."""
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
def _lagged(years: int, life_years: int) -> Floats:
    age = np.arange(years) - np.arange(years)[:, None]
    return ((age >= 0) & (age < life_years)).astype(float)
