"""Required work, shared outages and the components besides runners and windings."""

import itertools
from collections import defaultdict

import numpy as np
import pytest

from tailrace import Project
from tailrace.economics.jobs import Amount, project_job
from tailrace.economics.packing import unpacked
from tests.decision.small import NO_SPREAD, current, mill, project, valued

WORN = {
    f"{part}_{field}": value
    for part in ("transformer", "governor", "exciter", "breaker")
    for field, value in (("year", 1965), ("condition", 1))
}
OWN = {"generic_options": False, "frontier_budgets_usd": []}


def planned(plant, *projects, years=3, **portfolio):
    scenarios = current(programme_years=years, online_year=2030)
    terms = {"scenarios": scenarios, "uncertainty": NO_SPREAD, "portfolio": OWN | portfolio}
    return valued(plant, projects=projects, **terms)


def every_programme(jobs):
    """Yield the NPV, most yearly spending and most units out of each way to date the jobs."""
    ways = []
    for job in jobs.itertuples():
        npv_usd, rows = unpacked(job.dated_npv), unpacked(job.outages).reshape(-1, 4)
        spending = unpacked(job.spending).reshape(len(npv_usd), -1)
        dated = [
            (npv_usd[at], spending[at], rows[rows[:, 0] == at], job.season_share)
            for at in range(len(npv_usd))
        ]
        ways.append(dated if job.is_required else [None, *dated])
    for way in itertools.product(*ways):
        total_usd, spent_usd, slots, out = 0, np.zeros(20), defaultdict(list), defaultdict(float)
        for npv_usd, spending, rows, season in filter(None, way):
            total_usd += npv_usd
            spent_usd[: len(spending)] += spending
            for _, unit, year, lost_usd in rows:
                slots[unit, year].append((lost_usd, season))
        for (_, year), outages in slots.items():
            lost_usd, seasons = zip(*outages, strict=True)
            total_usd += sum(lost_usd) - max(lost_usd)
            out[year] += max(seasons)
        yield total_usd, spent_usd.max(), max(out.values(), default=0)


@pytest.mark.parametrize("seed", range(6))
def test_required_work_and_shared_outages_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    usd = random.uniform(0.5, 1.5, 5) * [2e6, 2e6, 4e5, 4e5, 2e6]
    jobs = [
        project("runner", (0,), usd[0], "a", outage_months=9),
        project("rewind", (0, 1), usd[1], "b", outage_months=6),
        project("exciter", (0, 1), usd[2], "c", outage_months=2),
        project("governor", (1,), usd[3], "d", outage_months=3, required_by=2031),
        project("other", (), usd[4], "e", required_by=2032),
    ]
    budget_usd, most_out = random.uniform(2e6, 4e6), [None, 1][seed % 2]
    plant = mill(units=[WORN | {"turbine_condition": 1, "generator_condition": 1}])
    found = planned(plant, *jobs, yearly_budget_usd=budget_usd, max_units_out_per_plant=most_out)
    ways = np.array(list(every_programme(found["option_dates"])))
    fits = (ways[:, 1] <= budget_usd) & (ways[:, 2] <= (most_out or 99) + 1e-9)
    assert found["plan_summary"]["npv_mean_usd"][0] == pytest.approx(ways[fits, 0].max(), rel=1e-5)
    assert list(found.options.loc[["d", "e"], "action"]) == ["required"] * 2
    assert found.options["outage_share"].min() < 1
    assert found["plan_years"]["spending_usd"].max() <= budget_usd


def test_a_short_job_in_a_longer_ones_outage_loses_nothing_more():
    runner = project("runner", (0,), 2e6, "a", outage_months=9, required_by=2030)
    exciter = project("exciter", (0,), 4e5, "b", outage_months=2, required_by=2030)
    plant = mill(units=[WORN])
    together = planned(plant, runner, exciter)
    alone = [
        planned(plant, job).options["pv_planned_outage_usd"].item() for job in (runner, exciter)
    ]
    assert alone[1] < 0
    assert list(together.options["pv_planned_outage_usd"]) == pytest.approx([alone[0], 0])
    assert together["plan_years"]["units_out"].max() == 1


def test_required_work_that_cannot_fit_is_held_and_its_short_years_are_named():
    gates = project("other", (), 10e6, "gates", required_by=2030)
    found = planned(mill(), gates, project("rewind", (0,), 5e5), yearly_budget_usd=3e6)
    years = found["plan_years"].set_index("year")
    # Gates are paid for over three years, as 20, 40 and 40%, at prices that rise 1.8% a year.
    needed_usd = np.array([2e6, 4e6, 4e6]) * 1.018 ** np.array([1, 2, 3])
    assert list(years.loc[2027:2029, "required_usd"]) == pytest.approx(needed_usd)
    assert list(years.loc[2028:2029, "shortfall_usd"]) == pytest.approx(needed_usd[1:] - 3e6, abs=1)
    assert list(years.loc[2028:2029, "spending_usd"]) == pytest.approx(needed_usd[1:])
    assert years["shortfall_usd"].drop([2028, 2029]).sum() == 0
    assert found.options.loc["gates", "npv_mean_usd"] < 0
    assert found["portfolio_choices"].groupby("objective")["option"].agg(set).map(len).min() >= 1
    assert set(found["portfolio_choices"].query("option == 'gates'")["objective"]) == {
        "npv",
        "co2e",
    }


def test_work_due_before_the_programme_begins_is_spread_to_fit():
    jobs = [project("other", (0,), 5e6, id_, required_by=2029) for id_ in "ab"]
    found = planned(mill(), *jobs, yearly_budget_usd=5.5e6)
    assert found["plan_years"]["shortfall_usd"].sum() == 0
    assert found.options["action_year"].nunique() == 2


def test_all_the_units_of_required_work_are_back_by_its_date():
    job = project("runner", (0, 1), 90e6, outage_months=9, required_by=2032)
    assert planned(mill(), job).options.loc["mine", "action_year"] == 2031


def test_other_work_is_planned_only_if_its_stated_benefit_pays_for_it():
    cranes = [
        project("other", (), 1e6, id_, yearly_benefit=Amount(usd, 2026))
        for id_, usd in (("little", 1e3), ("much", 2e5))
    ]
    options = planned(mill(), *cranes).options
    assert options["action"].to_dict() == {"little": "no", "much": "go"}
    assert options["pv_other_usd"]["much"] == pytest.approx(200 * options["pv_other_usd"]["little"])


def test_required_work_is_valued_at_a_plant_of_unknown_energy():
    jobs = [project("other", (), 1e6, "gates", required_by=2031), project("rewind", (0,), 1e6)]
    none = {"recorded_generation": valued(mill()).cases[0][0].fleet.recorded_generation[:0]}
    options = valued(mill(), projects=jobs, rows=none).options
    assert options[["action", "energy_basis"]].values.tolist() == [["required", "none"]]


def test_a_unit_on_a_required_release_makes_the_power_of_that_water():
    plant = mill(bypass_cfs=[20] * 12)
    job = project("new_unit", (), 2e6, added_kw=900, on_bypass=True)
    # 20 cfs at 300 ft is 508 kW of water, at 85% efficiency for 95% of the time.
    mwh = planned(plant, job).options.loc["mine", "gained_mwh"]
    assert mwh == pytest.approx(0.508 * 0.85 * 0.95 * 8760, rel=0.003)


def test_other_components_are_offered_only_where_they_are_on_record():
    units = [{"count": 1} | WORN, {"count": 1, "exciter_year": 2020}, {"count": 1}]
    options = valued(mill(units=units), uncertainty=NO_SPREAD).options
    offered = options[options["kind"].isin(["transformer", "governor", "exciter", "breaker"])]
    assert sorted(offered.index) == [
        "new_breaker",
        "new_exciter",
        "new_governor",
        "new_transformer",
    ]
    assert set(offered["unit_names"]) == {"1"}


def test_a_shared_transformer_is_one_part_and_one_outage():
    unit = WORN | {"transformer": "T1", "transformer_cost_usd": 3e6}
    plant = mill(units=[unit])
    given = Project(id="mine", plant="mill", kind="transformer", units=[1])
    found = planned(plant, project_job(given, plant), max_units_out_per_plant=1)
    job = found.options.loc["mine"]
    assert (job["unit_names"], job["capital_usd"]) == ("1, 2", pytest.approx(3e6))
    assert job["in_programme"]
    whole = mill(units=[unit | {"count": 1, "capacity_kw": 40_000}])
    same = planned(whole, project_job(given, whole)).options.loc["mine"]
    assert job["npv_mean_usd"] == pytest.approx(same["npv_mean_usd"])


def test_the_years_of_the_plan_add_up_and_it_has_fewer_failures_than_running_to_failure():
    found = valued(mill(units=[WORN]), uncertainty=NO_SPREAD)
    spent = found["capital_plan"].groupby("year")["spend_usd"].sum()
    assert list(spent) == pytest.approx(list(found["plan_years"]["spending_usd"]))
    risk = found["fleet_risk"].query("year <= 2045").groupby("strategy").sum(numeric_only=True)
    assert risk["expected_failures"]["plan"] < risk["expected_failures"]["run_to_failure"]
    assert risk["planned_usd"]["run_to_failure"] == 0 < risk["planned_usd"]["plan"] < spent.sum()


def test_the_two_strategies_differ_by_the_jobs_own_cash_flows():
    found = planned(mill(units=[WORN]), project("breaker", (0, 1), 3e5, outage_months=0))
    risk = found["fleet_risk"].set_index(["strategy", "year"])
    usd = risk["expected_cost_usd"] + risk["planned_usd"]
    flows = found["option_cash_flows"].set_index("year")
    saved_usd = (usd["run_to_failure"] - usd["plan"]).loc[flows.index]
    assert list(saved_usd) == pytest.approx(
        list(flows["net_usd"] - flows["residual_usd"]), abs=0.01
    )
