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
    "fixed runner": lambda mw: costs.runner_estimate(mw, 150, "francis", 1),
    "Kaplan runner": lambda mw: costs.runner_estimate(mw, 150, "kaplan", 1),
    "winding": lambda mw: costs.winding_estimate(mw, 150, "francis", 1),
    "new unit": costs.new_unit_estimate,
    "added capacity": costs.added_capacity_estimate,
}


def test_hand_worked_values():
    # 12.02 x (20 / 81.15)^0.681 x (300 / 227.7)^-0.351 x (2 / 4.36)^-0.205, which is
    # 12.02 x 0.3853 x 0.9077 x 1.1732, and the root of 0.510^2 + 0.1569^2 + 0.0342^2 + 0.0639^2.
    francis = costs.runner_estimate(20, 300, "francis", 2)
    assert francis == pytest.approx((4.932e6, 0.5385), rel=1e-3)
    # 24.20 x 0.4978 x 1.1605 x 1.2635, and the root of 0.516^2 + 0.1147^2 + 0.0526^2 + 0.0936^2.
    kaplan = costs.runner_estimate(20, 50, "kaplan", 2)
    assert kaplan == pytest.approx((17.66e6, 0.5394), rel=1e-3)
    # 16.42 x 0.4898 x 1.0159, and the root of 0.505^2 + 0.1149^2 + 0.0063^2.
    winding = costs.winding_estimate(20, 300, "francis", 2)
    assert winding == pytest.approx((8.171e6, 0.5179), rel=1e-3)
    # 100 x 0.5279, and the root of 0.517^2 + (0.088 x 0.896)^2.
    assert costs.new_unit_estimate(10) == pytest.approx((52.79e6, 0.5230), rel=1e-3)
    # 4.32 x 0.4093, and the root of 0.95^2 + (0.15 x 1.253)^2.
    assert costs.added_capacity_estimate(2) == pytest.approx((1.768e6, 0.9684), rel=1e-3)


@pytest.mark.parametrize("estimate", BY_SIZE.values(), ids=BY_SIZE)
def test_a_larger_job_costs_more_but_less_per_mw_and_the_range_is_widest_at_the_ends(estimate):
    usd, log_sd = np.array([estimate(mw) for mw in SIZES_MW]).T
    assert (np.diff(usd) > 0).all()
    assert (np.diff(usd / SIZES_MW) < 0).all()
    assert log_sd[0] > log_sd[1]
    assert log_sd[-1] > log_sd[-2]


@pytest.mark.parametrize("turbine", costs.USUAL_HEAD_FT)
def test_a_runner_for_a_higher_head_costs_less_and_the_range_is_widest_at_the_ends(turbine):
    usd, log_sd = np.array([costs.runner_estimate(50, head, turbine, 1) for head in HEADS_FT]).T
    assert (np.diff(usd) < 0).all()
    assert min(log_sd[0], log_sd[-1]) > log_sd[3]


@pytest.mark.parametrize("turbine", ["francis", "propeller", "pelton"])
def test_a_kaplan_runner_costs_nearly_twice_a_fixed_one(turbine):
    kaplan, fixed = (costs.runner_estimate(30, 80, kind, 2).usd for kind in ("kaplan", turbine))
    assert kaplan / fixed == pytest.approx(1.9, abs=0.05)


@pytest.mark.parametrize("estimate", [costs.runner_estimate, costs.winding_estimate])
def test_a_longer_series_costs_more_but_less_per_unit(estimate):
    units = np.arange(1, 34)
    usd = np.array([estimate(50, 150, "francis", count).usd for count in units])
    assert (np.diff(usd) < 0).all()
    assert (np.diff(usd * units) > 0).all()


@pytest.mark.parametrize("turbine", costs.USUAL_HEAD_FT)
@pytest.mark.parametrize("mw", SIZES_MW)
def test_renewing_and_uprating_a_unit_costs_less_than_a_new_one_at_the_lowest_head(mw, turbine):
    parts = (
        costs.runner_estimate(mw, 15, turbine, 1),
        costs.winding_estimate(mw, 15, turbine, 1),
        costs.added_capacity_estimate(costs.MOST_UPRATE_SHARE * mw),
    )
    assert sum(part.usd for part in parts) < costs.new_unit_estimate(mw).usd


def test_no_added_capacity_costs_nothing():
    assert costs.added_capacity_estimate(0).usd == 0


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf])
def test_an_impossible_size_head_or_series_is_refused(value):
    with pytest.raises(ValueError, match=f"size above zero, not {value}"):
        costs.new_unit_estimate(value)
    with pytest.raises(ValueError, match=f"head above zero, not {value}"):
        costs.runner_estimate(10, value, "francis", 1)
    with pytest.raises(ValueError, match=f"number of units above zero, not {value}"):
        costs.winding_estimate(10, 100, "francis", value)


@pytest.fixture(scope="module")
def cases():
    for name in ("costs", "evidence/costs", "national/plants.csv", "services/cost_indexes"):
        shared(name)
    return benchmark.usable_cases()


@pytest.fixture(scope="module")
def predicted(cases):
    return benchmark.leave_one_out(cases)


@pytest.fixture(scope="module", params=["installed", "as supplied"])
def either_footing(request, cases, predicted):
    """The jobs left out in turn, with and without installation added to the supply contracts."""
    if request.param == "installed":
        return predicted
    return benchmark.leave_one_out(benchmark.as_supplied(cases))


def test_the_bundled_coefficients_are_those_of_the_fit(cases):
    fitted = benchmark.fit(cases).equations
    bundled = {
        "runner": costs.FIXED_RUNNER,
        "kaplan_runner": costs.KAPLAN_RUNNER,
        "winding": costs.WINDING,
        "new_unit": costs.NEW_UNIT,
    }
    assert len(cases) == 30
    for part, ours in bundled.items():
        assert ours[:2] == pytest.approx(fitted[part][:2], rel=1e-3)
        for scaling, fitted_scaling in zip(ours[2:], fitted[part][2:], strict=True):
            assert (scaling or ()) == pytest.approx(fitted_scaling or (), rel=1e-3, abs=5e-4)
    assert round(benchmark.unknown_head_log_sd(fitted["runner"]), 2) == costs.UNKNOWN_HEAD_LOG_SD


def test_left_out_in_turn_70_to_90_percent_lie_within_p10_to_p90(either_footing):
    assert 0.7 <= either_footing["inside"].mean() <= 0.9


def test_the_residuals_show_no_trend_in_head_or_size(either_footing):
    trends = benchmark.trends(either_footing)
    assert (trends["p"] > 0.05).all(), trends


@pytest.mark.parametrize("heads", ["head_ft < 100", "head_ft > 400"])
def test_runners_are_on_average_neither_half_nor_twice_their_real_cost(predicted, heads):
    residuals = predicted.query(f"kind == 'runner' and {heads}")["residual"]
    assert len(residuals) >= 3
    assert abs(residuals.mean()) < math.log(2) / 2


def test_low_head_kaplans_are_not_underpriced_as_by_one_equation_for_all_types(either_footing):
    runners = either_footing.query("kind == 'runner'")
    # The equation at bc59afa: INEEL's for a Francis turbine, times 1.4 to match real contracts and
    # 1.4 for the owner's costs.
    one_equation_usd = 3e6 * runners["mw"] ** 0.71 * runners["head_ft"] ** -0.42 * 1.4 * 1.4
    one_equation = np.log(benchmark.owners_usd(runners, runners) / one_equation_usd)
    low, high = runners["kaplan"] & (runners["head_ft"] < 100), runners["head_ft"] > 400
    assert (low.sum(), high.sum()) == (4, 3)

    def is_even(residuals):
        low_mean, high_mean = residuals[low].mean(), residuals[high].mean()
        return abs(low_mean) < math.log(2) / 2 and abs(low_mean - high_mean) < math.log(2)

    assert not is_even(one_equation)
    assert is_even(runners["residual"])


def test_type_and_series_predict_runners_better_than_size_and_head_alone(either_footing):
    plain = benchmark.leave_one_out(either_footing, "size and head")
    ours, theirs = (jobs.query("kind == 'runner'")["residual"] for jobs in (either_footing, plain))
    assert (ours**2).sum() < (theirs**2).sum()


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
    value, se = benchmark.fit(cases, {term: benchmark.TRIAL_PRIORS[term]}).terms.loc[term]
    assert abs(value) < 2 * se
