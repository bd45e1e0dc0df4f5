"""Hand-worked rivers, and properties of random trees."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from tailrace.studies.cascade.optimum import optimize, valued_kw
from tailrace.studies.cascade.routing import Guide, River, follow, route
from tailrace.studies.cascade.rule import refillable_storage_af, upstream_first_guide


def small_river(local_cfs, storage_af, minimum_cfs=0.0, limit_cfs=np.inf, downstream=None):
    """A chain of plants of 1 kW per cfs, in steps in which one cfs is one acre-foot."""
    local_cfs = np.array(local_cfs, dtype=float)
    steps, count = local_cfs.shape
    return River(
        downstream=downstream or (*range(1, count), None),
        days=np.ones(steps),
        local_inflow_cfs=local_cfs,
        minimum_release_cfs=np.zeros_like(local_cfs) + minimum_cfs,
        storage_af=np.array(storage_af, dtype=float),
        kw_per_cfs=np.ones(count),
        turbine_limit_cfs=np.zeros(count) + limit_cfs,
        head_curves=(None,) * count,
        af_per_cfs_day=1.0,
    )


def test_a_draft_passes_every_plant_below_and_spills_at_a_small_one():
    river = small_river([[10, 20, 5]], [40, 0, 0], limit_cfs=[99, 99, 50], downstream=(2, 2, None))
    routing = route(river, np.array([[40.0, 0, 0], [10, 0, 0]]))
    assert routing.release_cfs.tolist() == [[40, 20, 65]]
    assert routing.spill_cfs.tolist() == [[0, 0, 15]]
    assert river.system_kw_per_cfs.tolist() == [2, 2, 1]


def test_head_is_that_of_the_mean_storage():
    curve = (np.array([0.0, 100]), np.array([0.6, 1.0]))
    river = replace(small_river([[10]], [100]), head_curves=(curve,))
    assert route(river, np.array([[100.0], [50]])).power_kw == approx(60 * 0.9)


def test_a_minimum_release_cuts_refill_above_before_it_drafts():
    river = small_river([[30, 0], [0, 0], [0, 0]], [100, 100], minimum_cfs=[0, 25])
    guide = Guide(np.array([[100.0, 10]] * 3), np.ones((3, 2), dtype=bool))
    storage_af = follow(river, guide, np.array([20.0, 10]))
    assert storage_af[1:].tolist() == [[25, 10], [10, 0], [0, 0]]
    assert route(river, storage_af).shortfall_cfs[:, 1].tolist() == [0, 0, 15]


def test_refill_leaves_water_for_a_minimum_release_below():
    river = small_river([[0, 0, 0]], [80, 80, 80], downstream=(2, 2, None))
    assert refillable_storage_af(river, np.array([90.0, 90, 100])).tolist() == [80, 20, 0]


def test_the_rule_keeps_its_place_when_the_year_starts_in_the_draft_season():
    river = small_river([[0, 0], [500, 0], [0, 0]], [30, 60])
    refilling = np.array([False, True, False])
    guide = upstream_first_guide(river, np.arange(3), np.array([1.0, 0, 1]), refilling)
    assert guide.target_af.tolist() == [[0, 0], [30, 60], [0, 60]]


def test_the_optimum_fills_the_turbine_in_the_best_period():
    river = small_river([[10], [10], [100]], [60], minimum_cfs=5, limit_cfs=50)
    full = np.full((4, 1), 60.0)
    best = optimize(river, np.array([2.0, 3, 1]), full, full[0])
    assert route(river, best).release_cfs.ravel() == approx([30, 50, 40])


def test_the_optimum_with_head_from_storage_matches_a_search():
    curve = (np.array([0.0, 40, 100]), np.array([0.4, 0.8, 1.0]))
    river = replace(small_river([[20], [20], [150]], [100], limit_cfs=120), head_curves=(curve,))
    value, full = np.array([1.3, 1.25, 1.0]), np.full((4, 1), 100.0)
    courses = [np.array([[100.0], [a], [b], [100]]) for a, b in product(range(0, 101, 4), repeat=2)]
    searched = max(
        valued_kw(river, course, value).sum()
        for course in courses
        if route(river, course).release_cfs.min() >= 0
    )
    best = optimize(river, value, full, full[0])
    assert 0 < best[2, 0] < 100
    assert valued_kw(river, best, value).sum() == approx(searched, rel=0.001)


def random_river(rng, steps, with_head):
    count = rng.integers(1, 8)
    below = [int(rng.integers(at + 1, count + 1)) for at in range(count)]
    storage_af = rng.uniform(0, 2e5, count) * (rng.random(count) < 0.8)
    river = River(
        downstream=tuple(at if at < count else None for at in below),
        days=rng.uniform(0.5, 90, steps),
        local_inflow_cfs=rng.lognormal(5, 1.5, (steps, count)) * (rng.random((steps, count)) < 0.9),
        minimum_release_cfs=rng.uniform(0, 400, (steps, count)),
        storage_af=storage_af,
        kw_per_cfs=rng.uniform(0, 50, count) * (rng.random(count) < 0.9),
        turbine_limit_cfs=rng.uniform(100, 4000, count),
        head_curves=tuple(
            (np.array([0, af / 2, af]), np.array([*np.sort(rng.uniform(0.3, 1, 2)), 1]))
            if with_head and af
            else None
            for af in storage_af
        ),
    )
    return river.without(rng.random(count) < 0.15)


def assert_water_is_conserved(river, storage_af):
    routing, af_per_cfs = route(river, storage_af), river.days * 86_400 / 43_560
    out_cfs = routing.turbine_cfs + routing.spill_cfs
    for project in range(len(river.downstream)):
        above = [at for at, below in enumerate(river.downstream) if below == project]
        in_cfs = river.local_inflow_cfs[:, project] + out_cfs[:, above].sum(axis=1)
        stored_af = (in_cfs - out_cfs[:, project]) * af_per_cfs
        assert np.diff(storage_af[:, project]) == approx(stored_af, abs=1e-4)
    assert min(routing.turbine_cfs.min(), routing.spill_cfs.min(), storage_af.min()) > -1e-6
    assert (storage_af <= river.storage_af + 1e-6).all()
    assert (routing.power_kw <= river.kw_per_cfs * out_cfs + 1e-4).all()
    assert (routing.turbine_cfs <= river.turbine_limit_cfs).all()


@pytest.mark.parametrize("seed", range(60))
def test_random_trees_conserve_water_however_they_are_operated(seed):
    rng = np.random.default_rng(seed)
    periods, years = rng.integers(2, 8), rng.integers(1, 4)
    river = random_river(rng, periods * years, with_head=seed % 2)
    shape, value = river.local_inflow_cfs.shape, rng.uniform(0.2, 2, periods * years)
    refilling = rng.permutation(np.arange(periods) < rng.integers(1, periods))
    share = rng.uniform(0.1, 1, periods) * ~refilling
    rule = upstream_first_guide(river, np.tile(np.arange(periods), years), share, refilling)
    schedule = Guide(rng.random(shape) * river.storage_af, rng.random(shape) < 0.7)
    start_af = rng.random(shape[1]) * river.storage_af

    for guide in (rule, schedule):
        reference_af = follow(river, guide, start_af)
        best_af = optimize(river, value, reference_af, reference_af[-1])
        assert_water_is_conserved(river, reference_af)
        assert_water_is_conserved(river, best_af)

        short_cfs = route(river, reference_af).shortfall_cfs
        held_above_af = reference_af[1:] @ river.reaches
        assert held_above_af[short_cfs > 1e-6] == approx(0, abs=1e-6)
        assert (route(river, best_af).shortfall_cfs <= short_cfs + 1e-5).all()
        assert (best_af[0] == start_af).all()
        assert (best_af[-1] >= reference_af[-1] - 1e-6).all()
        assert valued_kw(river, best_af, value).sum() >= valued_kw(river, reference_af, value).sum()
