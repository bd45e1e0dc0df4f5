"""What is offered at a plant and what it is worth, each on a plant that shows one thing."""

import numpy as np
import pandas as pd
import pytest

from tailrace import load_plant
from tailrace.economics.jobs import Amount
from tests.decision.small import NO_SPREAD, current, mill, project, valued

NEVER = {"life_years": 1e6}


@pytest.fixture(scope="module")
def grand_coulee():
    return valued(load_plant("grand_coulee"))


def test_grand_coulees_runners_are_four_jobs_and_its_newer_ones_wait(grand_coulee):
    runners = grand_coulee.options.query("kind == 'runner'").set_index("unit_names")
    newer = runners.loc[[names for names in runners.index if names.startswith("1, 2, 3")]]
    assert {"19, 20, 21", "22, 23, 24", "LS1, LS2, LS3"} < set(runners.index)
    assert len(runners) == 4
    assert (newer["action"].item(), newer["action_year"].item() > 2045) == ("later", True)
    units = grand_coulee.options["unit_names"]
    assert (units["runner"], units["runner_19"]) == ("22, 23, 24", "19, 20, 21")


def test_a_job_has_the_same_units_in_every_scenario(grand_coulee):
    then = valued(load_plant("grand_coulee"), under="study_2010").options["unit_names"].dropna()
    now = grand_coulee.options["unit_names"]
    both = then.index.intersection(now.index)
    assert {"runner", "runner_19"} < set(both)
    assert then[both].to_dict() == now[both].to_dict()


def test_a_cost_is_less_sure_the_further_its_size_is_from_real_projects():
    def width(added_kw, **uncertainty):
        work = project("new_unit", added_kw=added_kw)
        job = valued(load_plant("shasta"), projects=[work], uncertainty=uncertainty).options
        return job["capital_p90_usd"]["mine"] / job["capital_p10_usd"]["mine"]

    assert min(width(50), width(1_000_000)) > 1.2 * width(20_000)
    own = {"capital": {"low": -0.2, "high": 0.2}}
    assert width(1_000_000, **own) == pytest.approx(width(10_000, **own)) == 1.5


def test_the_largest_units_are_out_for_years_and_one_after_another(grand_coulee):
    jobs = grand_coulee["refurbishment_jobs"].set_index("option")["outage_months"]
    runners = grand_coulee.options.query("kind == 'runner'")["unit_names"]
    assert jobs[runners.index[runners == "22, 23, 24"]].item() == 36
    assert jobs[runners.index[runners == "LS1, LS2, LS3"]].item() == 9

    plant = mill(units=[{"capacity_kw": 805_000, "rewind_year": 2020}])
    years = valued(plant).plan(objective="co2e")["plan_years"]
    assert list(years.query("units_out > 0")["units_out"]) == [1] * 6
    told = valued(plant, refurbishment={"runner_outage_months": 9})
    assert told["refurbishment_jobs"]["outage_months"].item() == 9


def test_a_failure_of_a_large_unit_lasts_longer_too():
    def months(**failures):
        plant = mill(units=[{"capacity_kw": 805_000}])
        jobs = valued(plant, refurbishment={"runner_failures": failures})["refurbishment_jobs"]
        return jobs.set_index("option")["forced_outage_months"]["runner"]

    assert (months(), months(outage_months=12)) == (24 + 36 - 9, 12 + 36 - 9)


def test_a_part_of_unknown_age_is_younger_than_its_old_unit_and_fails_less():
    def winding(**unit):
        found = valued(mill(units=[unit], in_service_year=1930))
        job = found["refurbishment_jobs"].set_index("option").loc["rewind"]
        return (
            job["age_years"],
            job["age_basis"],
            found.options["ten_year_failure_chance"]["rewind"],
        )

    age, basis, chance = winding(rewind_year=None)
    assert (15 < age < 30, basis) == (True, "estimate")
    known_age, known_basis, known_chance = winding(rewind_year=1930)
    assert (known_age, known_basis) == (96, "record")
    assert 0.05 < chance < known_chance / 2


def test_a_young_winding_that_scores_poor_is_near_failing():
    def chance(score):
        found = valued(mill(units=[{"rewind_year": 2020, "generator_condition": score}]))
        return found["refurbishment_jobs"].set_index("option")["failure_chance"]["rewind"]

    assert chance(0.5) > chance(2) > 0.05


def test_om_is_in_the_projects_own_dollars_and_an_estimate_is_limited_by_the_quote():
    def om_usd(usd=None, **fields):
        work = project("new_unit", usd=usd, added_kw=1500, **fields)
        terms = current(om_real_escalation_rate=0)
        found = valued(load_plant("shasta"), projects=[work], scenarios=terms)
        return found.options["real_om_usd_per_year"]["mine"]

    assert om_usd(yearly_om=Amount(1e5, 2016)) == pytest.approx(1e5 * 1.018**10)
    assert om_usd(3e6) == pytest.approx(0.025 * 3e6)
    assert om_usd(30e6) == pytest.approx(om_usd())


def test_an_uprate_with_new_runners_and_a_runner_job_do_not_both_gain_the_efficiency():
    plant = load_plant("shasta")
    every = tuple(range(len(plant.logical_units)))
    uprate = project("uprate", every, 5e6, added_kw=5000, gain_pct=4)
    runner = project("runner", every, 5e6, "other", gain_pct=4)
    chosen = valued(plant, projects=[uprate, runner]).plan(objective="co2e").chosen
    assert len({"mine", "other"} & set(chosen["option"])) == 1


def test_the_aim_of_least_emissions_buys_nothing_that_avoids_none():
    chosen = valued(load_plant("pole_hill")).plan(objective="co2e").chosen
    assert not chosen["option"].str.startswith("uprate").any()


def test_no_estimated_gain_is_above_those_published():
    found = valued(mill(units=[{"runner_year": 1920}]))
    gain_mwh = found["refurbishment_jobs"].set_index("option")["first_year_gain_mwh"]["runner"]
    assert gain_mwh / (40 * 8760 * 0.6) == pytest.approx(0.035)


def test_the_owners_gain_is_that_of_the_whole_job():
    jobs = valued(mill(), projects=[project("runner_rewind", (0, 1), gain_pct=3, online_year=2031)])
    [job] = jobs["refurbishment_jobs"].itertuples()
    assert (job.first_year_gain_mwh, job.gain_basis) == (pytest.approx(0.03 * 40 * 5256), "owner")


def test_a_test_of_efficiency_sets_the_gain_and_narrows_it():
    def runner(**unit):
        found = valued(mill(units=[unit]), scenarios=current(programme_years=1))
        swing = found["option_sensitivity"].query("option == 'runner' and input == 'runner_gain'")
        gain = found["refurbishment_jobs"]["first_year_gain_mwh"][0] / (40 * 8760 * 0.6)
        return gain, (swing["npv_at_p90_usd"] - swing["npv_at_p10_usd"]).item() / gain

    (gain, doubt), (_, untested_doubt) = runner(tested_efficiency=0.9), runner()
    assert gain == pytest.approx(0.925 * 1.015 / 0.9 - 1)
    assert doubt < untested_doubt / 2


def test_a_rewind_adds_capacity_only_where_the_owner_says_so():
    plant = load_plant("canyon_ferry")
    assert valued(plant).options.query("kind == 'rewind'")["added_mw"].max() == 0
    told = {"plants": {"canyon_ferry": {"rewind_capacity_gain_pct": 10}}}
    rewinds = valued(plant, refurbishment=told).options.query("kind == 'rewind'")
    assert rewinds["added_mw"].sum() == pytest.approx(5)


def test_nothing_is_done_at_pilot_butte_which_is_shut_but_a_repair_can_be():
    plant = load_plant("pilot_butte")
    found = valued(plant, usd_per_mwh=500, projects=[project("repair", (0, 1), 2e6)])
    generic = found.options.drop("mine")
    assert (set(generic["kind"]), set(generic["action"])) == ({"new_unit"}, {"no"})
    assert found.options["gained_mwh"]["mine"] == pytest.approx(4013)
    assert list(found.chosen["option"]) == ["mine"]


def test_a_repair_restores_only_the_units_that_are_out_of_service():
    def repair(*states):
        plant = mill(units=[{"count": 1, "out_of_service": out} for out in states])
        return valued(plant, projects=[project("repair", (0, 1), 1.6e6)]).options.loc["mine"]

    running, one, both = repair(False, False), repair(False, True), repair(True, True)
    assert (running["gained_mwh"], running["action"]) == (0, "no")
    assert "out_of_service = true" in running["next_step"]
    assert 0 < one["gained_mwh"] < both["gained_mwh"] / 2 == pytest.approx(20 * 8760 * 0.6)
    assert one["action"] == "go"


def test_an_uprate_comes_with_new_parts_and_costs_far_less_than_a_new_unit():
    found = valued(
        load_plant("black_canyon"), increments_pct=[15], scenarios=current(programme_years=1)
    )
    renewal, uprate, unit = (
        found.options.loc[option]
        for option in ("runner_rewind", "runner_rewind_uprate", "uprate_15")
    )
    assert uprate["added_mw"] == pytest.approx(unit["added_mw"])
    assert (unit["kind"], unit["job_name"]) == ("new_unit", "New unit +15%")
    assert 0 < uprate["capital_usd"] - renewal["capital_usd"] < unit["capital_usd"] / 2
    assert uprate["real_om_usd_per_year"] == 0 < unit["real_om_usd_per_year"]
    assert uprate["pv_added_capacity_usd"] > 0 == renewal["pv_added_capacity_usd"]


def test_added_capacity_at_its_break_even_per_kw_adds_nothing_to_a_renewal():
    def of(job):
        plant, never = load_plant("black_canyon"), {"winding_failures": NEVER}
        return valued(plant, projects=[job], refurbishment=never).options.loc["mine"]

    terms = {"online_year": 2031, "outage_months": 0}
    uprate = of(project("rewind", (0, 1), 5e6, added_kw=1000, **terms))
    extra_usd = 1000 * uprate["break_even_usd_per_kw"]
    plain, even = (
        of(project("rewind", (0, 1), 5e6 + usd, added_kw=kw, **terms))
        for usd, kw in ((0, 0), (extra_usd, 1000))
    )
    assert even["npv_mean_usd"] == pytest.approx(plain["npv_mean_usd"], abs=0.02 * extra_usd)


def test_committed_work_and_young_parts_are_not_offered_unless_their_condition_is_poor():
    def offered(**unit):
        return set(valued(mill(units=[unit])).options.index)

    assert offered() == {"runner", "rewind", "runner_rewind"}
    assert offered(committed=["runner"]) == {"rewind"}
    assert offered(rewind_year=2028) == offered(rewind_year=2015) == {"runner"}
    assert "rewind" in offered(rewind_year=2015, generator_condition=2)


def test_a_worse_condition_brings_a_job_forward_and_an_overhaul_puts_it_off():
    def best_year(kind, **unit):
        year = valued(mill(units=[unit]), usd_per_mwh=60).options["best_year"][kind]
        return 9999 if np.isnan(year) else year

    poor, fair, good = (best_year("rewind", generator_condition=score) for score in (1, 4, 9))
    assert poor == 2031 < fair < good
    assert best_year("runner") < best_year("runner", overhaul_year=2020)


def test_one_outage_for_both_jobs_is_worth_more_than_two():
    options = valued(mill(), scenarios=current(programme_years=1)).options
    apart = options.loc[["runner", "rewind"], ["npv_usd", "capital_usd"]].sum()
    assert options["capital_usd"]["runner_rewind"] == pytest.approx(apart["capital_usd"])
    assert options["npv_usd"]["runner_rewind"] > apart["npv_usd"]
    assert options["exclusion_group"]["runner"] == options["exclusion_group"]["runner_rewind"]


def test_the_baseline_replaces_at_failure_so_the_gain_fades_and_a_failure_is_avoided():
    def flows(**settings):
        found = valued(mill(), scenarios=current(programme_years=1), refurbishment=settings)
        return found["option_cash_flows"].query("option == 'runner'").set_index("year")

    failing, lasting = flows(), flows(runner_failures=NEVER)
    assert failing["gained_mwh"][2075] < lasting["gained_mwh"][2075] / 3
    assert failing["avoided_usd"][2035] > 1e5 > 1 > abs(lasting["avoided_usd"]).max()


@pytest.mark.parametrize("usd_per_mwh", [30, 36, 42])
def test_the_best_year_is_the_first_whose_benefit_covers_a_years_interest_on_the_cost(usd_per_mwh):
    found = valued(
        mill(units=[{"count": 1}]),
        usd_per_mwh=usd_per_mwh,
        real_growth=0.03,
        projects=[project("rewind", (0,), 5e6, gain_pct=3, outage_months=0)],
        refurbishment={"winding_failures": NEVER},
        scenarios=current(capacity_usd_per_kw_year=0),
        uncertainty=NO_SPREAD,
    )
    interest_usd = 5e6 * (0.6 * 1.0325 + 0.4 * 1.0325**2) * (1 - 1 / 1.0325)
    years = np.log(interest_usd / (0.03 * 20 * 8760 * 0.6 * usd_per_mwh)) / np.log(1.03)
    job = found.options.loc["mine"]
    assert job["action_year"] == job["best_year"] == 2026 + np.ceil(years) > 2031
    assert job["action"] == ("go" if job["best_year"] <= 2040 else "later")


def test_yearly_cash_flows_discount_to_the_npv_at_the_nominal_rate(grand_coulee):
    flows = grand_coulee["option_cash_flows"]
    present = flows["net_usd"] * (1.0325 * 1.018) ** -(flows["year"] - 2026 + 0.5)
    npv_usd = grand_coulee.options["npv_mean_usd"].sort_index()
    np.testing.assert_allclose(present.groupby(flows["option"]).sum(), npv_usd, atol=0.01)


def test_a_quote_is_labelled_never_scaled_and_stated_in_the_base_years_dollars():
    def runner(dollar_year):
        quoted = {"plants": {"mill": {"runner_cost_usd": 45e6, "dollar_year": dollar_year}}}
        found = valued(mill(), refurbishment=quoted, scenarios=current(capital_cost_scale=2))
        assert found.options["cost_basis"].to_dict() == {"rewind": "estimate", "runner": "quote"}
        return found.options.loc["runner"]

    job = runner(2026)
    costs_usd = job[["capital_p10_usd", "capital_usd", "capital_p90_usd"]]
    assert list(costs_usd) == pytest.approx([0.95 * 45e6, 45e6, 1.25 * 45e6])
    older = runner(2020)
    assert older["capital_usd"] == pytest.approx(45e6 * 1.018**6)
    assert (older["quoted_usd"], older["quote_dollar_year"]) == (45e6, 2020)
    assert older["break_even_capital_usd"] == pytest.approx(
        older["break_even_quote_usd"] * 1.018**6
    )


def test_a_project_is_paid_for_in_its_own_years_and_bears_interest():
    work = project("runner", (0,), 5e6, online_year=2029, spending=((2026, 0.2), (2028, 0.8)))
    found = valued(mill(), projects=[work], uncertainty=NO_SPREAD)
    paid = found["option_cash_flows"].query("option == 'mine' and capital_usd > 0")
    assert list(paid["year"]) == [2026, 2028]
    assert list(paid["capital_usd"]) == pytest.approx([1e6, 4e6 * 1.018**2])
    job = found.options.loc["mine"]
    assert (job["start_year"], job["online_year"]) == (2026, 2029)
    carried = 0.2 * 1.0325**3 + 0.8 * 1.0325 - 1
    assert job["interest_usd"] == pytest.approx(carried * job["capital_usd"])


def test_outages_lose_capacity_in_the_regions_own_peak_season():
    def job(region):
        found = valued(mill(units=[{"count": 1}], price_region=region))
        flows = found["option_cash_flows"].query("option == 'runner'")
        return found["refurbishment_jobs"].set_index("option")["start_month"], flows["capacity_usd"]

    (winter, _), (summer, capacity_usd) = job("northwest"), job("southwest")
    # Nine months fit between two winters, but not between two summers.
    assert (winter["runner"], summer["rewind"] >= 10) == (3, True)
    assert capacity_usd.min() < 0


@pytest.mark.parametrize(
    "settings",
    [{}, {"dependable": {"weekly_hours": 40}}, {"scenarios": current(capacity_basis="nameplate")}],
)
def test_no_capacity_is_funded_at_grand_coulee_for_water_that_it_does_not_have(settings):
    uprates = valued(load_plant("grand_coulee"), **settings).options.query("kind == 'new_unit'")
    assert set(uprates["verdict"]) == {"no"}
    assert uprates["npv_usd"].max() < 0
    assert "scenarios" in settings or uprates["credited_mw"].max() <= 100


def test_capacitys_share_of_an_uprate_is_stated_and_rests_on_its_water():
    found = valued(load_plant("black_canyon", peaking=False), uncertainty=NO_SPREAD)
    job = found.options.loc["uprate_50"]
    assert job["credited_mw"] == pytest.approx(job["gained_mwh"] / 8760, rel=0.01)
    assert job["capacity_share"] == pytest.approx(87 / (87 + 45 * 8.76), rel=0.01)


def test_versions_of_the_plant_set_the_range_of_a_gain_about_its_mean():
    draws = {"hydrology": "calibrated_latest_30", "kind": "uprate", "increase_pct": 10.0}
    draws |= {"draw": range(4), "energy_mwh": [0, 0, 4000, 8000]}
    found = valued(
        load_plant("black_canyon"),
        rows={"simulated_draws": pd.DataFrame(draws)},
        uncertainty={"uncalibrated_error_pct": 0},
    )
    job = found.options.loc["uprate_10"]
    gains = job[["gained_p10_mwh", "gained_p90_mwh"]].astype(float) / job["gained_mwh"]
    np.testing.assert_allclose(gains, [0, 8 / 3], rtol=0.01)


def test_a_plant_with_only_recorded_energy_gets_renewals_and_no_added_capacity():
    options = valued(mill(rated_head_ft=None), usd_per_mwh=400).options
    assert set(options["energy_basis"]) == {"recorded"}
    assert set(options["kind"]) == {"runner", "rewind", "runner_rewind"}
    assert options["added_mw"].sum() == 0
    known = valued(mill(rated_head_ft=120), usd_per_mwh=400).options.loc["runner"]
    # Its runner is priced on a head that is only a guess.
    assert options["capital_usd"]["runner"] == known["capital_usd"]
    assert options["capital_p90_usd"]["runner"] > known["capital_p90_usd"]


@pytest.mark.parametrize(
    "terms", [{"life_years": 1}, {"online_year": 2026, "life_years": 3}, {"programme_years": 30}]
)
def test_a_short_life_an_early_start_or_a_long_programme_still_pays_for_the_whole_job(terms):
    found = valued(
        load_plant("shasta"),
        scenarios=current(inflation_rate=0, **terms),
        uncertainty=NO_SPREAD,
    )
    paid_usd = found["option_cash_flows"].groupby("option")["capital_usd"].sum()
    np.testing.assert_allclose(paid_usd, found.options["capital_usd"].sort_index())
    assert found.plan(objective="co2e", yearly_budget_usd=0)["plan_summary"]["options"][0] == 0
