from dataclasses import replace

import numpy as np
import pytest

from tailrace.finance.depreciation import macrs, straight_line
from tailrace.finance.revenue_requirements import (
    CapitalTerms,
    capital_charges,
    credits_usable,
    revenue_relief,
)
from tailrace.finance.time_value import discount_factor

TERMS = CapitalTerms(0.5, 0.08, 0.12, federal_tax_rate=0.35, state_tax_rate=0.06)


def test_two_years_worked_by_hand():
    terms = CapitalTerms(0.5, 0.08, 0.12, federal_tax_rate=0.5)
    charges = capital_charges(terms, np.array([0.5, 0.5]), np.array([1.0, 0.0]))
    assert charges["debt_interest"] == pytest.approx([0.04, 0.02])
    assert charges["equity_return"] == pytest.approx([0.06, 0.03])
    assert charges["income_tax"] == pytest.approx([-0.44, 0.53])


def test_normalizing_moves_revenue_earlier_and_keeps_its_present_value():
    flowed, normalized = (
        sum(capital_charges(terms, straight_line(20, 20), macrs(5, 20)).values())
        for terms in (TERMS, replace(TERMS, normalized=True))
    )
    factors = discount_factor(TERMS.after_tax_cost_of_capital, np.arange(1, 21))
    assert normalized[1] > flowed[1]
    assert normalized @ factors == pytest.approx(flowed @ factors)


def test_a_limited_credit_leaves_no_federal_tax_and_the_rest_waits():
    tax = np.array([5.0, -3.0, 10.0, 10.0, 500.0, 500.0])
    used = credits_usable(TERMS, np.array([0, 40.0, 0, 0, 0, 0]), tax)
    taxable = tax / TERMS.tax_rate - revenue_relief(TERMS, used)
    assert used[2:4] == pytest.approx(0.35 * (1 - 0.06) * taxable[2:4])
    assert used[[0, 1, 5]] == pytest.approx(0)
    assert used.sum() == pytest.approx(40)
