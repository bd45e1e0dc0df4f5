"""Allocating a multipurpose project's costs to power, and repaying them.

After chapter 6 of the Central Utah Power Appendix (2004). Costs are arrays with a row for each
feature and two columns: construction, and interest during construction.
"""

from typing import NamedTuple

import numpy as np

from tailrace.finance.time_value import annuity_factor, capital_recovery_factor
from tailrace.units import MWH_PER_KW_YEAR, Floats

_BISECTIONS = 60


def avoided_cost_usd_per_mwh(
    capacity_usd_per_kw_year: float, capacity_factor: float, energy_usd_per_mwh: float
) -> float:
    """Return the whole cost of a MWh from the plant that would otherwise be built."""
    return capacity_usd_per_kw_year / (MWH_PER_KW_YEAR * capacity_factor) + energy_usd_per_mwh


def marketable_allocation_usd(
    full_usd: Floats, joint: Floats, paid_by_others: Floats, capitalized_revenue_usd: float
) -> Floats:
    """Scale power's joint costs down until revenues and other payers cover the allocation.

    Others pay a share of what is allocated, so the cap depends on itself and is solved for.
    Specific costs are never reduced, even where nothing covers them.

    Parameters
    ----------
    full_usd
        Power's share of each feature by use of facilities.
    joint
        1 for a feature that serves other purposes too, and 0 for one specific to power.
    paid_by_others
        The share of each feature's allocation that power's users do not repay.
    capitalized_revenue_usd
        Present value of the revenue left for repayment.
    """
    specific_usd = full_usd * (1 - joint)[:, None]
    joint_usd = full_usd - specific_usd
    joint_totals = joint_usd.sum(axis=0)
    weights = np.divide(joint_usd, joint_totals, out=np.zeros_like(joint_usd), where=joint_usd > 0)

    def allocate(joint_total_usd: float) -> Floats:
        # The total keeps the full allocation's ratio of construction to interest, where it can.
        total_usd = specific_usd.sum() + joint_total_usd
        at_ratio = total_usd * full_usd[:, 0].sum() / full_usd.sum() - specific_usd[:, 0].sum()
        construction = np.clip(at_ratio, 0, joint_total_usd)
        return np.asarray(specific_usd + weights * [construction, joint_total_usd - construction])

    def covered(allocation_usd: Floats) -> bool:
        return bool(allocation_usd.sum(axis=1) @ (1 - paid_by_others) <= capitalized_revenue_usd)

    if covered(full_usd):
        return full_usd
    low, high = 0.0, float(joint_totals.sum())
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if covered(allocate(middle)) else (low, middle)
    return allocate(low)


class Amortization(NamedTuple):
    """A loan's years, first to last."""

    interest_usd: Floats
    principal_usd: Floats
    #: Owed after the year's payment.
    balance_usd: Floats


def amortize(loan_usd: float, rate: float, years: int) -> Amortization:
    """Repay a loan in level payments at the end of each year."""
    payment_usd = loan_usd * capital_recovery_factor(rate, years)
    owed_usd = payment_usd * np.array([annuity_factor(rate, left) for left in range(years, -1, -1)])
    return Amortization(owed_usd[:-1] * rate, -np.diff(owed_usd), owed_usd[1:])
