import itertools

import numpy as np
import pytest

from tailrace.decision.knapsack import best_choice


def brute_force(value, cost, group, budget):
    menus = [[None, *np.flatnonzero(group == each)] for each in set(group)]
    picks = ([i for i in pick if i is not None] for pick in itertools.product(*menus))
    return max(value[pick].sum() for pick in picks if cost[pick].sum() <= budget)


@pytest.mark.parametrize("kind", ["independent", "proportional", "whole numbers"])
def test_the_choice_equals_brute_force(kind):
    random = np.random.default_rng(7)
    for _ in range(60):
        size = random.integers(1, 14)
        cost = random.lognormal(15, 1.5, size)
        value = cost * random.normal(1, 0.02 if kind == "proportional" else 1, size)
        budget = cost.sum() * random.uniform(0, 0.7)
        if kind == "whole numbers":
            cost, value = random.integers(1, 6, size) * 1.0, random.integers(-1, 6, size) * 1.0
            budget = random.integers(0, 15)
        group = random.integers(0, 6, size)
        chosen = best_choice(value, cost, group, budget)
        assert cost[chosen].sum() <= budget
        assert len(set(group[chosen])) == chosen.sum()
        assert value[chosen].sum() == pytest.approx(brute_force(value, cost, group, budget), 1e-9)


def test_without_a_limit_each_group_gives_its_best_if_that_pays():
    value, cost = np.array([3.0, 5, -1]), np.ones(3)
    assert list(best_choice(value, cost, np.array([0, 0, 1]), np.inf)) == [False, True, False]
