import itertools

import numpy as np
import pytest

from tailrace.decision.frontier import best_portfolios
from tailrace.decision.knapsack import best_choice
from tailrace.decision.solver import Limit, best_programme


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
        chosen, gap = best_choice(value, cost, group, budget)
        assert gap == 0
        assert cost[chosen].sum() <= budget
        assert len(set(group[chosen])) == chosen.sum()
        assert value[chosen].sum() == pytest.approx(brute_force(value, cost, group, budget), 1e-9)


def test_without_a_limit_each_group_gives_its_best_if_that_pays():
    value, cost = np.array([3.0, 5, -1]), np.ones(3)
    assert list(best_choice(value, cost, np.array([0, 0, 1]), np.inf)[0]) == [False, True, False]


def test_a_fleet_of_300_options_gets_what_highs_finds():
    random = np.random.default_rng(1)
    cost, group = random.lognormal(15, 1, 300), random.integers(0, 100, 300)
    value, budget = cost * random.lognormal(0, 0.5, 300), 0.1 * cost.sum()
    limits = [Limit.one_of(np.flatnonzero(group == each)) for each in set(group)]
    theirs, _ = best_programme(value, [Limit(np.arange(300), cost, budget), *limits])
    ours, gap = best_choice(value, cost, group, budget)
    assert (value[ours].sum(), gap) == (pytest.approx(value[theirs].sum(), 1e-9), 0)


def test_a_search_that_is_cut_short_says_what_it_may_have_missed(monkeypatch):
    random = np.random.default_rng(2)
    cost = random.uniform(1e6, 2e6, 40)
    problem = cost + 1e5, cost, np.arange(40), 0.4 * cost.sum()
    best = problem[0][best_choice(*problem)[0]].sum()
    monkeypatch.setattr("tailrace.decision.knapsack.MOST_STATES", 3)
    chosen, gap = best_choice(*problem)
    assert problem[0][chosen].sum() < best <= problem[0][chosen].sum() + gap


@pytest.mark.parametrize("seed", range(8))
def test_jobs_with_overlapping_claims_get_the_best_of_all_choices_at_every_budget(seed):
    random = np.random.default_rng(seed)
    worth, cost = random.normal(3, 3, 11), random.uniform(1, 9, 11)
    claims = [set(random.choice(list("abcdefghijkl"), random.integers(1, 4))) for _ in worth]
    choices = np.array(list(itertools.product([False, True], repeat=11)))
    uses = np.array([[claim in own for claim in "abcdefghijkl"] for own in claims], dtype=int)
    allowed = choices[(choices @ uses).max(axis=1) <= 1]
    budgets = [0, 4, 11, 20, np.inf]
    found = best_portfolios(worth, cost, ["\n".join(own) for own in claims], budgets)
    for budget, (jobs, gap) in zip(budgets, found, strict=True):
        best = (allowed[allowed @ cost <= budget] @ worth).max()
        assert (worth[jobs].sum(), gap) == (pytest.approx(best), 0)
        assert cost[jobs].sum() <= budget
        assert uses[jobs].sum(axis=0).max() <= 1
