import numpy as np
import pytest

from tailrace.finance.depreciation import macrs, straight_line
from tailrace.finance.rate_base import programme_charges
from tailrace.finance.revenue_requirements import CapitalTerms


def test_two_payments_worked_by_hand():
    # $100 of 2030 gathers a year's interest, so that $110 + $90 enter service in 2032.
    years, service = np.array([2030, 2031]), np.array([2032, 2032])
    found = programme_charges(
        CapitalTerms(0, 0, 0.1), np.array([100.0, 90.0]), years, service, straight_line(2, 2)
    )
    assert list(found["year"]) == [2032, 2033]
    assert found["return_of_usd"] == pytest.approx([100, 100])
    assert found["return_on_usd"] == pytest.approx([20, 10])
    assert not found["income_tax_usd"].any()


def test_the_revenue_after_tax_repays_the_spending_at_the_cost_of_capital():
    terms, shares = CapitalTerms(0.5, 0.05, 0.1, 0.21), macrs(20, 40)
    growth = 1 + terms.after_tax_cost_of_capital
    found = programme_charges(terms, np.array([100.0]), np.array([2030]), np.array([2029]), shares)
    revenue_usd = found["return_on_usd"] + found["return_of_usd"] + found["income_tax_usd"]
    kept_usd = revenue_usd - terms.tax_rate * (revenue_usd - 100 * shares)
    assert kept_usd @ growth ** (2030 - found["year"]) == pytest.approx(100)
