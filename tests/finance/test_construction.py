import pytest

from tailrace.finance.construction import construction_flow


def test_early_spending_compounds_at_each_later_phases_rate():
    flow = construction_flow([1, 12], [1, 0], [0.2, 0.1], inflation=0)
    assert flow.investment == pytest.approx(1.2 ** (0.5 / 12) * 1.1)


def test_earlier_months_are_bought_at_lower_prices():
    flow = construction_flow([2], [1], [0], inflation=0.1)
    assert flow.spending == pytest.approx([0.5 / 1.1 ** (1.5 / 12), 0.5 / 1.1 ** (0.5 / 12)])
    assert not flow.carrying_cost.any()


def test_money_that_costs_only_inflation_adds_nothing_real():
    assert construction_flow([7, 20], [0.3, 0.7], [0.04, 0.04], 0.04).investment == pytest.approx(1)
