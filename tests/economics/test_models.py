"""The pure models against hand-worked cases and the study's stated figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.economics import outage_losses as outages
from tailrace.economics import uprate_costs
from tailrace.finance import time_value as finance
from tailrace.hydraulics import runners
from tailrace.markets import ghg


def test_capital_recovery_matches_a_mortgage_table():
    assert finance.capital_recovery_factor(0.06, 30) == pytest.approx(0.072649, abs=1e-6)
    assert finance.capital_recovery_factor(0, 20) == 0.05


def test_levelizing_keeps_the_present_value():
    factors = finance.mid_year_discount_factor(0.1, [2010, 2011], 2010)
    assert factors == pytest.approx([1.1**-0.5, 1.1**-1.5])
    assert finance.levelize([10, 31], factors) == pytest.approx(20)


@given(rate=st.floats(-0.2, 2), years=st.integers(2, 60))
def test_irr_recovers_the_rate_of_a_loan(rate, years):
    payment = finance.capital_recovery_factor(round(rate, 4), years)
    irr = finance.internal_rate_of_return([-1] + [payment] * years)
    assert irr == pytest.approx(round(rate, 4), abs=1e-7)


def test_irr_takes_the_higher_of_two_rates_and_is_nan_without_one():
    rates = finance.internal_rate_of_return([[-100, 230, -132], [-1, -1, -1], [1, 1, 1]])
    assert rates[0] == pytest.approx(0.2)
    assert np.isnan(rates[1:]).all()


def test_the_cost_of_one_megawatt_is_the_sum_of_the_coefficients():
    assert uprate_costs.ineel_2003_costs(1) == (1_400_000, 279_000, 48_000, 2002)


def test_ornl_om_is_the_lesser_of_its_curve_and_a_share_of_capital():
    costs = uprate_costs.ornl_2015_costs([1, 100])
    assert costs.construction_usd == pytest.approx([4_163_746, 4_163_746 * 100**0.741])
    assert costs.om_usd_per_year == pytest.approx([0.025 * 4_163_746, 225_417 * 100**0.547])


def test_a_new_runner_gains_its_wear_and_more_if_the_old_one_predates_1995():
    gains = runners.replacement_gain([2010, 1995, 1994, 1960, 1920], 2010)
    assert gains == pytest.approx([0, 0.015, 0.031, 0.065, 0.065])
    assert runners.replacement_gain(2005, 2026) == pytest.approx(0.021)


def test_outages_run_over_the_new_year():
    totals = outages.outage_totals(np.arange(1.0, 13))
    assert totals[2, 10] == 11 + 12 + 1
    assert (totals[11] == 78).all()


def test_co2e_weights_each_gas():
    assert ghg.co2e_tonnes_per_mwh(2204.62, 0, 0, "ar6") == pytest.approx(1)
    assert ghg.co2e_tonnes_per_mwh(0, 1, 1, "sar") * 2204.62 == pytest.approx(331)
    assert ghg.co2e_tonnes_per_mwh(0, 1, 1, "ar5") * 2204.62 == pytest.approx(293)


def test_a_tonne_is_about_114_gallons_of_gasoline():
    assert ghg.everyday_equivalents(1)["gasoline_gallons"] == pytest.approx(114, rel=0.02)
