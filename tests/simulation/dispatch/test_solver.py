import itertools

import numpy as np
import pytest

from tailrace.hydraulics.unit_curves import unit_curve
from tailrace.simulation.dispatch.baseline import baseline_flows, equal_share_flows, total_power_kw
from tailrace.simulation.dispatch.optimum import PowerTable, least_water, most_power

SEEDS = range(40)


def random_plant(rng):
    """Two to four unlike units, with curves that are not concave, limits and rough zones."""
    units = []
    for _ in range(rng.integers(2, 5)):
        flow = rng.uniform(100, 2000) * np.linspace(rng.uniform(0.15, 0.5), 1, 5)
        power = np.cumsum(np.diff(flow, prepend=0) * rng.uniform(5, 12, 5))
        zones = np.sort(rng.uniform(power[0], power[-1], 2 * rng.integers(3))).reshape(-1, 2)
        units.append(
            unit_curve(flow, power, max_kw=power[-1] * rng.uniform(0.9, 1.1), rough_zones_kw=zones)
        )
    return units


def corners(units):
    """Every way to hold all units but one at a corner of their curves, with that free unit.

    Between corners the problem is a linear programme with one constraint, so an optimum has at
    most one unit off a corner, and trying all of these is exact.
    """
    points = [np.unique([0, *np.ravel(unit.segments_cfs)]) for unit in units]
    for free, unit in enumerate(units):
        flows = np.array(list(itertools.product(*points[:free], *points[free + 1 :]))).T
        others = units[:free] + units[free + 1 :]
        yield unit, flows.sum(axis=0), sum(map(lambda u, q: u.power_at(q), others, flows))


def brute_force_power(units, flow):
    return max(
        (power + unit.power_at(unit.allowed_flow(flow - used)))[used <= flow].max()
        for unit, used, power in corners(units)
    )


def brute_force_water(units, target):
    options = []
    for unit, used, power in corners(units):
        options += list(used[power >= target])
        needed = np.interp(target - power, unit.power_kw, unit.flow_cfs, right=np.inf)
        for low, high in unit.bands_cfs:
            options += list((used + np.maximum(needed, low))[needed <= high])
    return min(options)


def assert_allowed(units, flows):
    for unit, flow in zip(units, flows, strict=True):
        assert flow == 0 or any(low <= flow <= high for low, high in unit.bands_cfs)


@pytest.mark.parametrize("seed", SEEDS)
def test_most_power_equals_brute_force_and_never_loses_to_the_baseline(seed):
    rng = np.random.default_rng(seed)
    units = random_plant(rng)
    for flow in rng.uniform(0, 1.02, 2) * sum(unit.max_flow_cfs for unit in units):
        best = most_power(units, flow)
        assert_allowed(units, best.flow_cfs)
        assert best.total_flow_cfs <= flow * (1 + 1e-8)
        assert best.total_power_kw == pytest.approx(brute_force_power(units, flow), rel=5e-4)
        baseline = baseline_flows(units, flow)
        assert_allowed(units, baseline)
        assert baseline.sum() <= flow * (1 + 1e-8)
        assert best.total_power_kw >= total_power_kw(units, baseline)


@pytest.mark.parametrize("seed", SEEDS)
def test_least_water_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    units = random_plant(rng)
    target = rng.uniform(0, 1) * most_power(units, np.inf).total_power_kw
    best = least_water(units, target)
    assert_allowed(units, best.flow_cfs)
    assert best.total_power_kw >= target * (1 - 1e-8)
    assert best.total_flow_cfs == pytest.approx(brute_force_water(units, target), rel=5e-4)


@pytest.mark.parametrize("seed", range(10))
def test_a_coarse_table_holds_only_what_can_be_achieved(seed):
    units = random_plant(np.random.default_rng(seed))
    table = PowerTable(units, sum(unit.max_flow_cfs for unit in units), 50)
    for step, power in enumerate(table.power_kw):
        flows = table.unit_flows(step)
        assert_allowed(units, flows)
        assert flows.sum() <= table.flow_cfs[step] * (1 + 1e-8)
        assert sum(map(lambda u, q: u.power_at(q), units, flows)) == pytest.approx(power)


def test_a_rough_zone_splits_two_like_units():
    units = [unit_curve([20, 50, 100], [100, 500, 900], rough_zones_kw=[(340, 660)])] * 2
    best = most_power(units, 108)
    assert sorted(best.flow_cfs) == pytest.approx([38, 70], rel=5e-4)
    assert best.total_power_kw == pytest.approx(1000, rel=5e-4)
    assert least_water(units, 1000).total_flow_cfs == pytest.approx(108, rel=5e-4)
    # An equal share of 54 cfs is rough: both back down to 38, and the first takes what is freed.
    assert equal_share_flows(units, 108.0, 2) == pytest.approx([70, 38])


def test_units_with_one_setting_fit_a_flow_that_is_exactly_their_sum():
    units = [unit_curve([flow], [10 * flow]) for flow in (33.3, 47.1, 61.7)]
    assert most_power(units, 33.3 + 47.1).flow_cfs.tolist() == [33.3, 47.1, 0]
    assert most_power(units, 33.3 + 47.09).flow_cfs.tolist() == [0, 0, 61.7]
    assert least_water(units, 400).total_power_kw == 471


def test_the_ends_of_the_range():
    units = [unit_curve([20, 100], [100, 900]), unit_curve([20, 100], [100, 900], min_kw=2000)]
    assert most_power(units, 19).total_power_kw == most_power(units, 0).total_power_kw == 0
    assert least_water(units, 0).total_flow_cfs == 0
    assert least_water(units, 900).flow_cfs.tolist() == [100, 0]
    with pytest.raises(ValueError, match="0 to 900 kW"):
        least_water(units, 901)
    with pytest.raises(ValueError, match="zero or more"):
        most_power(units, np.nan)
    with pytest.raises(ValueError, match="rising"):
        unit_curve([20, 10], [100, 900])
