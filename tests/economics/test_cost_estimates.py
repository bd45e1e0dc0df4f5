"""The cost equations by hand, and against the real jobs that they were fitted to."""

import math

import numpy as np
import pytest

from benchmarks import costs as benchmark
from tailrace.economics import cost_estimates as costs
from tests.support import shared

SIZES_MW = np.geomspace(0.3, 805, 12)
HEADS_FT = np.geomspace(15, 2500, 8)
BY_SIZE = {
    "runner": lambda mw: costs.runner_estimate(mw, 150, 1),
    "winding": lambda mw: costs.winding_estimate(mw, 150, 1),
    "new unit": costs.new_unit_estimate,
    "added capacity": costs.added_capacity_estimate,
}


def test_hand_worked_values():
    # 16.66 x (20 / 71.4)^0.65 x (300 / 143.7)^-0.437 = 16.66 x 0.4373 x 0.7249, and the root of
    # 0.564^2 + (0.120 x 1.273)^2 + (0.116 x 0.736)^2.
    assert costs.runner_estimate(20, 300, 1) == pytest.approx((5.281e6, 0.5905), rel=1e-3)
    # 16.28 x 0.4962, and the root of 0.571^2 + (0.108 x 1.105)^2.
    assert costs.winding_estimate(20, 300, 1) == pytest.approx((8.078e6, 0.5833), rel=1e-3)
    # 100 x 0.5265, and the root of 0.585^2 + (0.095 x 0.896)^2.
    assert costs.new_unit_estimate(10) == pytest.approx((52.65e6, 0.5912), rel=1e-3)
    # 4.32 x 0.4078, and the root of 0.95^2 + (0.15 x 1.253)^2.
    assert costs.added_capacity_estimate(2) == pytest.approx((1.762e6, 0.9684), rel=1e-3)


@pytest.mark.parametrize("estimate", BY_SIZE.values(), ids=BY_SIZE)
def test_a_larger_job_costs_more_but_less_per_mw_and_the_range_is_widest_at_the_ends(estimate):
    usd, log_sd = np.array([estimate(mw) for mw in SIZES_MW]).T
    assert (np.diff(usd) > 0).all()
    assert (np.diff(usd / SIZES_MW) < 0).all()
    assert log_sd[0] > log_sd[1]
    assert log_sd[-1] > log_sd[-2]


def test_a_runner_for_a_higher_head_costs_less_and_the_range_is_widest_at_the_ends():
    usd, log_sd = np.array([costs.runner_estimate(50, head, 1) for head in HEADS_FT]).T
    assert (np.diff(usd) < 0).all()
    assert min(log_sd[0], log_sd[-1]) > log_sd[3]


@pytest.mark.parametrize("mw", SIZES_MW)
def test_renewing_and_uprating_a_unit_costs_less_than_a_new_one_even_at_the_lowest_head(mw):
    parts = (
        costs.runner_estimate(mw, 15, 1),
        costs.winding_estimate(mw, 15, 1),
        costs.added_capacity_estimate(costs.MOST_UPRATE_SHARE * mw),
    )
    assert sum(part.usd for part in parts) < costs.new_unit_estimate(mw).usd


def test_no_added_capacity_costs_nothing():
    assert costs.added_capacity_estimate(0).usd == 0


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf])
def test_an_impossible_size_or_head_is_refused(value):
    with pytest.raises(ValueError, match=f"size above zero, not {value}"):
        costs.new_unit_estimate(value)
    with pytest.raises(ValueError, match=f"head above zero, not {value}"):
        costs.runner_estimate(10, value, 1)


@pytest.fixture(scope="module")
def cases():
    for name in ("costs", "evidence/costs", "national/plants.csv", "services/cost_indexes"):
        shared(name)
    return benchmark.usable_cases()


@pytest.fixture(scope="module")
def predicted(cases):
    return benchmark.leave_one_out(cases)


def test_the_bundled_coefficients_are_those_of_the_fit(cases):
    fitted = benchmark.fit(cases).equations
    bundled = {"runner": costs.RUNNER, "winding": costs.WINDING, "new_unit": costs.NEW_UNIT}
    assert len(cases) == 30
    for part, ours in bundled.items():
        assert ours[:2] == pytest.approx(fitted[part][:2], rel=1e-3)
        assert ours.size == pytest.approx(fitted[part].size, rel=1e-3, abs=5e-4)
    assert costs.RUNNER.head == pytest.approx(fitted["runner"].head, rel=1e-3, abs=5e-4)
    assert round(benchmark.unknown_head_log_sd(fitted["runner"]), 2) == costs.UNKNOWN_HEAD_LOG_SD


def test_left_out_in_turn_70_to_90_percent_lie_within_p10_to_p90(predicted):
    assert 0.7 <= predicted["inside"].mean() <= 0.9


def test_the_residuals_show_no_trend_in_head_or_size(predicted):
    trends = benchmark.trends(predicted)
    assert (trends["p"] > 0.05).all(), trends


@pytest.mark.parametrize("heads", ["head_ft < 100", "head_ft > 400"])
def test_runners_are_on_average_neither_half_nor_twice_their_real_cost(predicted, heads):
    residuals = predicted.query(f"kind == 'runner' and {heads}")["residual"]
    assert len(residuals) >= 3
    assert abs(residuals.mean()) < math.log(2) / 2


def test_a_case_has_no_part_in_its_own_prediction(cases):
    # Glen Canyon gives one of the owners' ratios, as well as a cost.
    few = cases.groupby("kind").head(4)
    (label,) = few.index[few["plant"] == "Glen Canyon"]
    dearer = few.copy()
    dearer.loc[label, ["reported_usd", "own_ratio"]] *= 3
    before, after = (benchmark.leave_one_out(rows).loc[label] for rows in (few, dearer))
    assert after["residual"] - before["residual"] == pytest.approx(math.log(9))
    assert after["log_sd"] == pytest.approx(before["log_sd"])


@pytest.mark.parametrize("term", benchmark.TRIAL_PRIORS)
def test_a_term_that_the_equations_omit_is_within_two_standard_errors_of_zero(cases, term):
    value, se = benchmark.fit(cases, term).terms.loc[term]
    assert abs(value) < 2 * se
