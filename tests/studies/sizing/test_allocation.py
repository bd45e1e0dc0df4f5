import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.studies.sizing.allocation import amortize, marketable_allocation_usd

FULL = np.array([[90.0, 10.0], [270.0, 30.0], [540.0, 60.0]])
JOINT = np.array([0.0, 1.0, 1.0])


def test_the_cap_counts_the_local_share_of_the_capped_cost():
    # Users repay 100 + J/3 x 0.5 + 2J/3 = 350, so J = 300.
    capped = marketable_allocation_usd(FULL, JOINT, np.array([0, 0.5, 0]), 350)
    assert capped == pytest.approx(np.array([[90, 10], [90, 10], [180, 20]]))


@given(st.floats(-100, 2000))
def test_the_allocation_lies_between_the_specific_and_the_full_cost(revenue_usd):
    full = np.array([[100.0, 0.0], [10.0, 290.0], [600.0, 0.0]])
    capped = marketable_allocation_usd(full, JOINT, np.zeros(3), revenue_usd)
    assert capped.sum() == pytest.approx(np.clip(revenue_usd, 100, 1000))
    assert (capped[0] == full[0]).all()
    assert ((capped >= 0) & (capped <= full + 1e-9)).all()


def test_a_two_year_loan_by_hand():
    loan = amortize(210, 0.1, 2)
    assert loan.interest_usd == pytest.approx([21, 11])
    assert loan.principal_usd == pytest.approx([100, 110])
    assert loan.balance_usd == pytest.approx([110, 0])


def test_a_loan_without_interest_is_repaid_evenly():
    assert amortize(90, 0, 3).principal_usd == pytest.approx([30, 30, 30])
