"""Planned replacement against running to failure, in closed form and by brute force."""

import numpy as np
import pytest

from tailrace.economics.failures import (
    OldPart,
    ages_in_a_renewing_fleet,
    condition_factor,
    planned_replacement,
    survival,
)
from tailrace.hydraulics.runners import runner_wear
from tailrace.settings.refurbishment import Failures

YEARS = 9


def weibull(life_years, shape):
    return Failures(life_years=life_years, shape=shape, outage_months=12, cost_ratio=1.5)


def old_part(lasting, loss, life_left):
    return OldPart(lasting, lasting[:, :-1] * loss, lasting[:, -1] * life_left)


def histories(curve, age, factor, loss, planned, year=0, is_old=True):
    """Yield the chance, failures, efficiency lost and life left of every possible history."""
    if is_old and year == planned:
        age, is_old = 0, False
    if year == YEARS:
        yield 1.0, [], [], max(1 - age / curve.life_years, 0)
        return
    hazard = ((age + 1) / curve.life_years) ** curve.shape - (age / curve.life_years) ** curve.shape
    fails = 1 - np.exp(-hazard * (factor if is_old else 1))
    lost = loss[year] if is_old else float(runner_wear(age))
    for chance, failed, after in ((fails, 1, (0, False)), (1 - fails, 0, (age + 1, is_old))):
        for rest in histories(curve, after[0], factor, loss, planned, year + 1, after[1]):
            yield chance * rest[0], [failed, *rest[1]], [lost, *rest[2]], rest[3]


def expected(*arguments):
    chances, *outcomes = zip(*histories(*arguments), strict=True)
    return [np.array(chances) @ np.array(outcome) for outcome in outcomes]


@pytest.mark.parametrize(("life", "shape", "age", "factor"), [(6, 3, 4, 1.0), (15, 2, 3, 2.5)])
def test_every_date_matches_a_sum_over_all_512_histories(life, shape, age, factor):
    curve, loss = weibull(life, shape), np.linspace(0.03, 0.04, YEARS)
    ages = age + np.arange(YEARS + 1)
    old = old_part(survival(curve, ages, [factor]), loss, max(1 - ages[-1] / life, 0))
    change = planned_replacement(old, curve, 1.0, np.eye(YEARS))
    never = expected(curve, age, factor, loss, None)
    for date in range(YEARS):
        failures, lost, left = expected(curve, age, factor, loss, date)
        np.testing.assert_allclose(
            change.failures_avoided[0, date], never[0] - failures, atol=1e-12
        )
        np.testing.assert_allclose(change.efficiency_gained[0, date], never[1] - lost, atol=1e-12)
        assert change.life_gained[0, date] == pytest.approx(left - never[2])


def test_with_a_constant_hazard_no_failure_is_avoided_and_the_gain_decays_exponentially():
    curve = weibull(20, 1)
    old = old_part(survival(curve, 50 + np.arange(41), [1.0]), np.full(40, 0.03), 0.0)
    change = planned_replacement(old, curve, 0.0, np.eye(40)[:1])
    np.testing.assert_allclose(change.failures_avoided, 0, atol=1e-12)
    np.testing.assert_allclose(change.efficiency_gained[0, 0], 0.03 * np.exp(-np.arange(40) / 20))


def test_the_hazard_rises_with_age_and_with_a_worse_condition():
    failing = -np.diff(np.log(survival(weibull(60, 3), np.arange(80))))
    assert (np.diff(failing) > 0).all()
    assert [condition_factor(score) for score in (9, 5, None, 1)] == [0.25, 1, 1, 4]


@pytest.mark.parametrize("unit_age", [10, 45, 110])
def test_the_ages_of_an_undated_part_are_those_of_a_simulated_fleet(unit_age):
    random, shape = np.random.default_rng(0), (20_000, 12)
    lives = np.ceil(np.minimum(60 * random.weibull(3, shape), 50 * random.weibull(4, shape)))
    renewed = lives.cumsum(axis=1)
    last_renewed = (renewed * (renewed <= unit_age)).max(axis=1)
    simulated = np.quantile(unit_age - last_renewed, (np.arange(20) + 0.5) / 20)
    ages = ages_in_a_renewing_fleet(weibull(60, 3), 50, unit_age)
    np.testing.assert_allclose(ages, simulated, atol=1)
