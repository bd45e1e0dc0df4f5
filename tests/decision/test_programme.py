"""The programme against brute force, first as a bare problem and then on small fleets."""

import itertools

import numpy as np
import pytest

from tailrace.decision import solver
from tailrace.decision.solver import Limit, best_programme
from tests.decision.small import NO_SPREAD, mill, project, valued

#: Prices at which most work pays, and a programme short enough to enumerate.
TERMS = {
    "usd_per_mwh": 250,
    "scenarios": {"current": {"programme_years": 4}},
    "refurbishment": {"runner_outage_months": 6},
    "uncertainty": NO_SPREAD,
}


@pytest.mark.parametrize("seed", range(12))
def test_the_solver_matches_brute_force(seed):
    random = np.random.default_rng(seed)
    value, every = random.normal(3e6, 3e6, 11), np.arange(11)
    limits = [Limit(every, random.uniform(0, 5e6, 11), random.uniform(4e6, 12e6)) for _ in range(3)]
    limits += [Limit.one_of(random.choice(11, 3, replace=False)) for _ in range(2)]
    choices = np.array(list(itertools.product([False, True], repeat=11)))
    fits = np.all([choices[:, each.members] @ each.uses <= each.most for each in limits], axis=0)
    chosen, gap = best_programme(value, limits)
    assert (value[chosen].sum(), gap) == (pytest.approx((choices[fits] @ value).max()), 0)
    assert all(limit.allows(chosen) for limit in limits)


def test_a_search_of_the_core_alone_keeps_the_limits_and_states_a_true_gap(monkeypatch):
    random, every = np.random.default_rng(0), np.arange(40)
    value = random.uniform(1, 9, 40)
    limits = [Limit(every, random.uniform(0, 5, 40), 20) for _ in range(2)]
    best = value[best_programme(value, limits)[0]].sum()
    monkeypatch.setattr(solver, "MANY_CANDIDATES", 10)
    monkeypatch.setattr(solver, "_SPARE_IN_CORE", 3)
    chosen, gap = best_programme(value, limits)
    assert all(limit.allows(chosen) for limit in limits)
    assert 0.98 * best < value[chosen].sum() <= best + 1e-9 <= value[chosen].sum() + gap + 1e-6


@pytest.fixture(scope="module")
def fleet():
    sizes = {"a": (20_000, 2), "b": (45_000, 1), "c": (9_000, 3), "d": (30_000, 1)}
    plants = [
        mill(id_, [{"capacity_kw": kw, "count": count, "rewind_year": 2020}])
        for id_, (kw, count) in sizes.items()
    ]
    return valued(*plants, **TERMS)


def every_programme(fleet):
    """Yield the NPV, and the spending and units out by year, of each way to date the four jobs.

    A job's units come in one a year; each is out the year before, and paid for in the two before.
    """
    assert set(fleet.options["action"]) == {"develop"}
    ways = []
    for plant, job in zip(fleet.plants, fleet.options.itertuples(), strict=True):
        timing = fleet["option_timing"].query("plant_id == @plant.id").set_index("online_year")
        ways.append([np.zeros(41)])
        for year in range(2031, 2035):
            spending, out, count = np.zeros(20), np.zeros(20), plant.units[0].count
            for online in year - 2026 + np.arange(count):
                spending[online - 2 : online] += np.array([0.4, 0.6]) * job.capital_usd / count
                out[online - 1] += 1
            spending *= 1.018 ** np.arange(20)
            ways[-1].append(np.concatenate([[timing["npv_mean_usd"][year]], spending, out]))
    totals = np.array([sum(each) for each in itertools.product(*ways)])
    return totals[:, 0], totals[:, 1:21], totals[:, 21:]


@pytest.mark.parametrize(
    ("yearly_usd", "most_out"), [(9e6, None), (5e6, None), (None, 1), (7e6, 2), (3e6, 1), (0, None)]
)
def test_a_small_fleet_gets_the_best_of_all_625_programmes(fleet, yearly_usd, most_out):
    npv_usd, spending_usd, out = every_programme(fleet)
    fits = spending_usd.max(axis=1) <= (np.inf if yearly_usd is None else yearly_usd)
    fits &= out.max(axis=1) <= (most_out or 99)
    plan = fleet.plan(yearly_budget_usd=yearly_usd, max_units_out=most_out)
    assert npv_usd[fits].max() < npv_usd.max()
    assert plan["plan_summary"]["npv_mean_usd"][0] == pytest.approx(npv_usd[fits].max())
    assert plan.chosen["npv_mean_usd"].sum() == pytest.approx(npv_usd[fits].max())
    assert not (plan["plan_years"]["spending_usd"] > plan["plan_years"]["yearly_budget_usd"]).any()
    assert (plan["plan_years"]["units_out"] <= (most_out or 99)).all()


def test_a_table_of_budgets_holds_each_until_the_next(fleet):
    plan = fleet.plan(yearly_budget_usd={"2027": 0, "2031": 1e9})
    assert list(plan.chosen["start_year"]) == [2031] * 4
    assert list(plan.chosen["online_year"]) == [2033] * 4


def test_a_limit_at_each_plant_parts_its_jobs_and_no_others():
    units = [{"count": 1, "rewind_year": 2020, "capacity_kw": kw} for kw in (20_000, 40_000)]
    found = valued(mill("a", units), mill("b", units[:1]), **TERMS)
    chosen = found.plan(max_units_out_per_plant=1).chosen
    assert chosen.groupby("plant_id")["online_year"].agg(sorted).to_dict() == {
        "a": [2031, 2032],
        "b": [2031],
    }


def test_a_job_that_a_limit_moves_is_valued_in_its_new_year(fleet):
    plan = fleet.plan(yearly_budget_usd={"2027": 0, "2031": 1e9})
    jobs = plan.chosen.set_index("plant_id")
    assert set(jobs["best_year"]) == {2031}
    assert set(jobs["action_year"]) == {2033}
    then = plan["option_timing"].query("online_year == 2033").set_index("plant_id")
    np.testing.assert_allclose(jobs["npv_mean_usd"], then["npv_mean_usd"])
    flows = plan["option_cash_flows"]
    present_usd = (flows["net_usd"] * flows["discount_factor"]).groupby(flows["plant_id"]).sum()
    np.testing.assert_allclose(jobs["npv_mean_usd"], present_usd)


def test_a_job_that_pays_but_is_left_out_says_so(fleet):
    left_out = fleet.plan(budget_usd=1).options
    assert (set(left_out["action"]), left_out["in_programme"].any()) == ({"develop"}, False)
    assert left_out["reason"].str.contains("does better with other work").all()


def test_projects_on_different_units_are_both_done_and_on_the_same_unit_only_one():
    projects = [project("runner", (at % 2,), 1e6 + at, f"job_{at}") for at in range(3)]
    found = valued(mill(units=[{"rewind_year": 2020}]), projects=projects, **TERMS)
    assert set(found.options["action"]) == {"go"}
    assert sorted(found.chosen["option"]) == ["job_0", "job_1"]
