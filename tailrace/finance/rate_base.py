"""The revenue that pays for a programme of capital spending: the return on it, and of it."""

import numpy as np
from numpy.typing import NDArray

from tailrace.finance.depreciation import straight_line
from tailrace.finance.revenue_requirements import CapitalTerms, capital_charges
from tailrace.finance.time_value import growth_factor
from tailrace.units import Floats


def programme_charges(
    terms: CapitalTerms,
    spend_usd: Floats,
    spend_year: NDArray[np.int_],
    service_year: NDArray[np.int_],
    tax_depreciation: Floats,
) -> dict[str, Floats]:
    """Return the columns ``year``, ``return_on_usd``, ``return_of_usd`` and ``income_tax_usd``.

    A payment is booked at the end of its year. It joins the rate base in the next year or, if that
    is later, when its work enters service, and until then gathers interest at the after-tax cost
    of capital. It is then written off in equal parts. Amounts are nominal.

    Parameters
    ----------
    spend_usd, spend_year, service_year
        Each payment, its calendar year, and the year in which its work enters service.
    tax_depreciation
        The share written off for tax in each year of service. Its length is the book life.
    """
    first_year = np.maximum(spend_year + 1, service_year)
    carried = growth_factor(terms.after_tax_cost_of_capital, first_year - spend_year - 1)
    added_usd = np.bincount(first_year - first_year.min(), weights=spend_usd * carried)
    life_years = len(tax_depreciation)
    each = capital_charges(terms, straight_line(life_years, life_years), tax_depreciation)
    per_dollar = {
        "return_on_usd": each["debt_interest"] + each["equity_return"],
        "return_of_usd": each["debt_principal"] + each["equity_recovery"],
        "income_tax_usd": each["income_tax"],
    }
    years = first_year.min() + np.arange(len(added_usd) + life_years - 1)
    return {"year": years} | {
        name: np.convolve(added_usd, shares) for name, shares in per_dollar.items()
    }
