"""From overnight cost to investment: escalation and interest during construction."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.time_value import growth_factor
from tailrace.units import MONTHS_PER_YEAR, Floats


def interest_during_construction(spending_shares: Sequence[float], rate: float) -> float:
    """Return the interest on one dollar of construction.

    Each year's share is drawn at the start of that year and compounds until the last one ends
    (Central Utah Power Appendix 2004, Table A-15). `construction_flow` goes by the month instead.
    """
    years_out = np.arange(len(spending_shares), 0, -1)
    return float(np.dot(spending_shares, growth_factor(rate, years_out) - 1))


class ConstructionFlow(NamedTuple):
    """Each month up to the in-service date, per dollar of overnight cost at that date's prices."""

    years_before_service: Floats
    #: Cash paid to builders, at the prices of the month.
    spending: Floats
    #: Interest and equity return that the month's spending accrues by the in-service date.
    carrying_cost: Floats

    @property
    def investment(self) -> float:
        return float(self.spending.sum() + self.carrying_cost.sum())


def construction_flow(
    months: ArrayLike, shares: ArrayLike, carrying_rates: ArrayLike, inflation: float
) -> ConstructionFlow:
    """Spread an overnight cost over consecutive phases, and carry it to the in-service date.

    Spending is level in real terms within a phase and is paid in the middle of each month. The
    balance compounds at the rate of the phase under way.

    Parameters
    ----------
    months, shares, carrying_rates
        Of each phase: its length, its share of the overnight cost, and the nominal yearly cost of
        the money tied up during it.
    inflation
        Yearly escalation of construction prices.

    References
    ----------
    Northwest Power and Conservation Council, draft Sixth Power Plan, Appendix I, "Levelized Costs".
    """
    lengths = np.asarray(months, dtype=int)
    years_before = (np.arange(lengths.sum())[::-1] + 0.5) / MONTHS_PER_YEAR
    real_spending = np.repeat(np.asarray(shares) / lengths, lengths)
    spending = real_spending / growth_factor(inflation, years_before)
    monthly_growth = growth_factor(np.repeat(carrying_rates, lengths), 1 / MONTHS_PER_YEAR)
    growth_to_service = np.cumprod(monthly_growth[::-1])[::-1] / np.sqrt(monthly_growth)
    return ConstructionFlow(years_before, spending, spending * (growth_to_service - 1))
