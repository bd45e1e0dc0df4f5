"""The revenue that an investment must bring in, year by year, to pay its investors and its taxes.

Amounts are nominal and fall at the end of each year of service, which is the last axis.

References
----------
Northwest Power and Conservation Council, draft Sixth Power Plan, Appendix I, "Levelized Costs".
"""

from dataclasses import dataclass

import numpy as np

from tailrace.finance.depreciation import opening_balance
from tailrace.units import Floats

#: Half of an investment credit comes off the depreciable basis (26 USC 50(c)(3)).
BASIS_LOST_PER_CREDIT = 0.5
#: The production credit runs for the first ten years of service (26 USC 45(a)).
PRODUCTION_CREDIT_YEARS = 10


@dataclass(frozen=True)
class CapitalTerms:
    """An owner's long-term financing and income taxes. Rates are nominal fractions."""

    debt_fraction: float
    debt_rate: float
    equity_return: float
    federal_tax_rate: float = 0.0
    state_tax_rate: float = 0.0
    #: Whether customers pay the tax that accelerated depreciation defers, as under regulation.
    normalized: bool = False

    @property
    def tax_rate(self) -> float:
        """The combined rate, state tax being deductible from federal income."""
        return self.state_tax_rate + self.federal_tax_rate * (1 - self.state_tax_rate)

    @property
    def after_tax_cost_of_capital(self) -> float:
        debt = self.debt_fraction * self.debt_rate * (1 - self.tax_rate)
        return debt + (1 - self.debt_fraction) * self.equity_return


def capital_charges(
    terms: CapitalTerms, book_depreciation: Floats, tax_depreciation: Floats, tax_basis: float = 1.0
) -> dict[str, Floats]:
    """Return the yearly payments to lenders, owners and tax collectors, per dollar invested.

    Debt and equity are repaid in proportion, so their ratio never changes. Normalizing collects the
    deferred tax early and repays investors with it, which moves revenue between years and leaves
    its present value at the after-tax cost of capital alone. With ``t`` the combined tax rate::

        income_tax = t / (1 - t) * (capital repaid + equity return - tax depreciation)

    It is negative where depreciation shelters the owner's other income.

    Parameters
    ----------
    book_depreciation, tax_depreciation
        Shares written off in each year. Each sums to 1.
    tax_basis
        The share of the investment that may be depreciated for tax.
    """
    tax, debt = terms.tax_rate, terms.debt_fraction
    repaid = book_depreciation
    if terms.normalized:
        repaid = repaid + tax * tax_basis * (tax_depreciation - book_depreciation)
    outstanding = opening_balance(repaid)
    equity_return = outstanding * (1 - debt) * terms.equity_return
    return {
        "debt_interest": outstanding * debt * terms.debt_rate,
        "debt_principal": repaid * debt,
        "equity_return": equity_return,
        "equity_recovery": repaid * (1 - debt),
        "income_tax": tax / (1 - tax) * (repaid + equity_return - tax_basis * tax_depreciation),
    }


def credits_usable(terms: CapitalTerms, earned: Floats, income_tax: Floats) -> Floats:
    """Limit tax credits to the project's own federal tax, carrying the rest forward.

    A credit lowers the revenue needed, and so the tax that it can offset. The limit is the credit
    that equals the federal tax left after that. Credits unused at retirement are lost.

    Parameters
    ----------
    earned
        Credits earned in each year.
    income_tax
        Federal and state tax of each year, were no credit taken.
    """
    federal = terms.tax_rate - terms.state_tax_rate
    room = np.maximum(income_tax, 0) * federal / terms.tax_rate
    room = room / (1 + federal / (1 - terms.tax_rate))
    # The reflected running balance: what is carried forward never falls below zero.
    surplus = np.cumsum(earned - room, axis=-1)
    carried = surplus - np.minimum(np.minimum.accumulate(surplus, axis=-1), 0)
    return np.asarray(earned - np.diff(carried, axis=-1, prepend=0))


def revenue_relief(terms: CapitalTerms, credits: Floats) -> Floats:
    """Return the revenue that `credits` replace: more than their face, since revenue is taxed."""
    return credits / (1 - terms.tax_rate)
