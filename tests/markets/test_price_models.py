import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.markets.cost_levels import fitted_construction_levels, mid_year_level, spliced_levels
from tailrace.markets.energy_value import (
    extrapolate,
    faded_gap,
    fuel_cost_values,
    lambda_ratio_values,
    running_cost_usd_per_mwh,
)
from tailrace.markets.price_patterns import monthly_shape, peak_ratios
from tailrace.sources.market.hourly import daily_peak_prices
from tailrace.units import DAYS_IN_MONTH


def growth(values):
    return values[1:] / values[:-1] - 1


def test_running_cost_adds_a_fifth_to_fuel():
    assert running_cost_usd_per_mwh(5, 8) == pytest.approx(48)


def test_gas_takes_over_off_peak_as_coal_goes_or_grows_dear():
    gas, coal = np.full(4, 48.0), np.array([24, 24, np.nan, 60])
    on_peak, off_peak = fuel_cost_values(gas, coal, np.array([0.3, 0.025, 0, 0.3]), 0.05)
    assert on_peak.tolist() == [48] * 4
    assert off_peak.tolist() == [24, 36, 48, 48]
    assert fuel_cost_values(gas, coal, np.array([0.3, 0.025, 0, 0.3]), 0)[1][1] == 24


def test_lambda_ratios_scale_the_mean_thermal_cost():
    values = lambda_ratio_values(
        np.array([48, 48]), np.array([24, np.nan]), np.array([0.25, 0]), (1.2, 0.6)
    )
    assert np.array(values) == pytest.approx(np.array([[50.4, 57.6], [25.2, 28.8]]))


def test_fast_growth_tapers_to_the_limit_in_ten_years():
    rates = growth(extrapolate(1.025 ** np.arange(26), 15))[25:]
    assert rates[:10] == pytest.approx(np.linspace(0.023, 0.005, 10))
    assert rates[10:] == pytest.approx(0.005)


@pytest.mark.parametrize("rate", [0.003, -0.01])
def test_slow_growth_of_the_last_ten_years_carries_on(rate):
    known = np.concatenate([[9, 7, 5], (1 + rate) ** np.arange(11)])
    assert growth(extrapolate(known, 20))[13:] == pytest.approx(rate)


@pytest.mark.parametrize("known", [[50], [90, 70, 50], [-5, 0, 5, 9, 20, 50]])
def test_values_without_a_trend_are_held(known):
    assert extrapolate(known, 3)[-4:].tolist() == [50] * 4


def test_a_gap_halves_with_its_age():
    assert faded_gap([8], [0.5], [2026], [2026, 2030, 2034], 4) == pytest.approx([4, 2, 1])


@given(st.lists(st.floats(-500, 3000), min_size=23, max_size=25))
def test_peak_prices_conserve_the_days_total(hours):
    on_peak, off_peak = daily_peak_prices([hours + [np.nan] * (25 - len(hours))])
    assert on_peak[0] >= off_peak[0] - 1e-9
    assert 16 * on_peak[0] + (len(hours) - 16) * off_peak[0] == pytest.approx(sum(hours), abs=1e-6)


def test_ratios_allow_negative_off_peak_prices_but_need_a_positive_mean():
    assert peak_ratios(48, -6) == pytest.approx((1.6, -0.2))
    assert peak_ratios(5, -10) is None


def test_monthly_shape_keeps_the_mean_and_passes_over_one_crisis():
    years = np.tile([30.0] * 6 + [50.0] * 6, (3, 1))
    years[0, 2], years[:, 5] = 900, np.nan
    shape = monthly_shape(years, 3)
    assert np.average(shape, weights=DAYS_IN_MONTH) == pytest.approx(1)
    assert shape[2] < 0.9 < shape[5] < 1.1 < shape[8]


def test_construction_costs_reach_the_fitted_level_and_then_follow_inflation():
    years = np.arange(2002, 2021)
    levels = fitted_construction_levels(years, 1.02 ** (years - 2002))
    assert levels[[0, 13, 15]] == pytest.approx([1, 1.4548, 1.4548 * 1.02**2])


def test_an_index_is_followed_only_where_it_has_values():
    levels = spliced_levels(np.arange(2002, 2008), 1.02 ** np.arange(6), [2004, 2006], [200, 242])
    assert growth(levels) == pytest.approx([0.02, 0.02, 0.1, 0.1, 0.02])


def test_part_of_a_year_is_carried_to_its_middle():
    assert mid_year_level([100, 100], [0.5, 0.25], 0.04) == pytest.approx([100, 100 * 1.04**0.25])
