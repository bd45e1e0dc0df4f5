"""What to do about each job, and the plan and the stakes that follow."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from tailrace import load_plant
from tailrace.decision.stakes import information
from tests.decision.small import NO_SPREAD, SCORED, current, mill, project, valued

NEVER = {"life_years": 1e6}
#: With so short an outage, a runner can pay on its efficiency alone.
QUICK = {"refurbishment": {"runner_outage_months": 1}}
FIGURES = ["capital_usd", "npv_usd", "npv_mean_usd", "bcr", "action_year", "break_even_quote_usd"]


def runner(usd=None, unit=None, usd_per_mwh=45, **settings):
    plant = mill(units=[{"count": 1, "rewind_year": 2020} | (unit or {})])
    projects = [project("runner", (0,), usd)]
    return valued(plant, projects=projects, usd_per_mwh=usd_per_mwh, **settings).options.loc["mine"]


def test_a_job_that_pays_goes_on_a_quote_and_is_developed_without_one():
    quoted, estimated = (runner(usd, usd_per_mwh=300, **QUICK) for usd in (5e6, None))
    columns = ["action", "verdict", "next_step", "in_programme"]
    assert list(quoted[columns]) == ["go", "fund", "approve it", True]
    assert list(estimated[columns]) == ["develop", "study", "get a quote", True]


def test_a_job_that_reliability_decides_needs_a_score_whatever_curve_is_set():
    unscored = runner(5e6, usd_per_mwh=70)
    assert (unscored["action"], unscored["unknown"]) == ("develop", "failure")
    assert unscored["next_step"] == "score the runner's condition"
    assert runner(5e6, SCORED, usd_per_mwh=70)["action"] == "go"
    nearly = runner(5e6, usd_per_mwh=70, refurbishment={"runner_failures": {"life_years": 90.001}})
    assert nearly["action"] == "develop"
    assert nearly["npv_mean_usd"] == pytest.approx(unscored["npv_mean_usd"], rel=1e-3)


def test_a_rewind_pays_through_reliability_at_the_chance_of_failure_that_it_states():
    def rewind(score):
        plant = mill(units=[{"count": 1, "rewind_year": 1975, "generator_condition": score}])
        return valued(plant, projects=[project("rewind", (0,), 9e6, online_year=2031)]).options

    scores = np.linspace(4, 10, 7)
    jobs = pd.DataFrame([rewind(score).loc["mine"] for score in scores])
    assert list(jobs["action"].iloc[[0, -1]]) == ["go", "no"]
    assert jobs["pv_reliability_usd"].iloc[0] > 5 * jobs["pv_efficiency_usd"].iloc[0]
    chance_at_zero = np.interp(0, jobs["npv_mean_usd"][::-1], jobs["ten_year_failure_chance"][::-1])
    np.testing.assert_allclose(jobs["break_even_failure_chance"], chance_at_zero, atol=0.02)
    assert np.isnan(runner(5e6, usd_per_mwh=300, **QUICK)["break_even_failure_chance"])


def test_a_job_that_pays_best_after_the_programme_is_for_later_and_valued_then():
    plant = mill(units=[{"count": 1, "runner_year": 1980, "rewind_year": 2020}])
    found = valued(plant, usd_per_mwh=90)
    job, timing = found.options.loc["runner"], found["option_timing"].set_index("online_year")
    assert (job["action"], job["verdict"], job["in_programme"]) == ("later", "no", False)
    assert job["action_year"] == timing["npv_mean_usd"].idxmax() > 2040
    assert job["npv_mean_usd"] == pytest.approx(timing["npv_mean_usd"].max())


def test_an_owners_project_replaces_the_generic_job_on_its_parts_however_it_fares():
    found = valued(mill(), projects=[project("runner", (0,), 300e6)], usd_per_mwh=150).options
    assert found["action"]["mine"] == "no"
    generic = found["unit_names"].drop("mine").to_dict()
    assert generic == {"runner": "2", "rewind": "1, 2", "runner_rewind": "2"}

    both = valued(mill(), projects=[project("runner_rewind", (0, 1), 20e6)]).options
    assert list(both.index) == ["mine"]


@pytest.fixture(scope="module")
def fleet():
    years = {"old": 1950, "middling": 1975, "young": 2008}
    plants = [mill(id_, [SCORED | {"runner_year": year}]) for id_, year in years.items()]
    quoted = {"plants": {"old": {"runner_cost_usd": 9e6, "dollar_year": 2024}}}
    return valued(*plants, usd_per_mwh=130, refurbishment=quoted)


def test_the_programme_holds_work_to_go_and_to_develop_and_adds_up(fleet):
    jobs, summary = fleet.options, fleet["plan_summary"].iloc[0]
    held = jobs[jobs["in_programme"]]
    assert set(held["action"]) == {"go", "develop"}
    assert (held["npv_mean_usd"] > 0).all()
    assert summary["npv_mean_usd"] == pytest.approx(held["npv_mean_usd"].sum())
    assert summary["capital_usd"] == pytest.approx(held["capital_usd"].sum())
    assert (summary["options_funded"], summary["options"]) == (1, len(held))
    assert len(fleet["plan_studies"]) == summary["options_to_study"] == len(held) - 1
    assert fleet["plan_studies"]["at_stake_usd"].is_monotonic_decreasing
    spent = fleet["option_cash_flows"].merge(held.reset_index()[["plant_id", "option"]])
    by_year = spent.query("capital_usd > 0").groupby("year")["capital_usd"].sum()
    assert fleet["plan_years"].set_index("year")["spending_usd"].to_dict() == pytest.approx(
        by_year.to_dict()
    )


def test_the_plan_at_its_own_rate_is_the_plan_and_at_another_is_that_scenarios():
    def at(**terms):
        return valued(mill(), usd_per_mwh=200, scenarios=current(programme_years=1, **terms))

    own = at()
    [option], rates = own.options.query("in_programme").index, own["plan_rates"]
    assert rates.query("is_own")["npv_mean_usd"].item() == pytest.approx(
        own["plan_summary"]["npv_mean_usd"].item()
    )
    assert rates.query("real_discount_rate == 0.07")["npv_mean_usd"].item() == pytest.approx(
        at(real_discount_rate=0.07).options["npv_mean_usd"][option]
    )


@pytest.mark.parametrize("objective", ["npv", "co2e"])
def test_a_plant_that_a_check_blocks_has_no_figures_and_no_place_in_any_plan(objective):
    def checked(severity):
        checks = pd.DataFrame({"severity": [severity], "message": "Is capacity_kw in MW?"})
        rows, aim = {"plant_checks": checks}, {"objective": objective}
        return valued(load_plant("shasta"), usd_per_mwh=200, rows=rows, portfolio=aim)

    assert checked("warning")["plan_summary"]["options"].item() > 0
    blocked = checked("blocking")
    assert set(blocked.options["action"]) == {"not_assessed"}
    assert blocked.options[FIGURES].isna().all(axis=None)
    assert blocked.options["reason"].str.endswith("Is capacity_kw in MW?").all()
    assert list(blocked["plan_summary"][["options", "plants_barred"]].iloc[0]) == [0, 1]
    for table in ("uprate_economics", "option_cash_flows", "option_timing", "portfolio_choices"):
        assert blocked[table].empty


def test_a_quote_in_millions_is_not_assessed():
    slipped = runner(12)
    assert slipped["action"] == "not_assessed"
    assert "not in thousands or millions" in slipped["reason"]
    assert slipped[FIGURES].isna().all()


def test_the_next_step_names_the_records_that_a_gain_rests_on():
    guess = {"sources": {"units.runner_year": "Estimated: first service"}}
    undated = valued(mill(**guess), usd_per_mwh=900).options
    assert "confirm the runner's age" in undated.query("in_programme")["next_step"].item()
    published = valued(load_plant("black_canyon"), usd_per_mwh=900).options
    assert published["next_step"]["uprate_50"].startswith("add the plant's daily flows")


def test_information_is_worth_the_losses_that_it_avoids_or_the_gains_that_it_finds():
    # Blind, the first is built for a mean of 2; informed, -6 is avoided one time in four: 3.5.
    value_usd, flip_chance = information(np.array([[-6.0, 1, 4, 9], [-9, -4, 1, 2], [1, 2, 3, 4]]))
    assert list(value_usd) == [1.5, 0.75, 0]
    assert list(flip_chance) == [0.25, 0.5, 0]


def test_with_a_normal_cost_a_quote_is_worth_the_normal_loss_integral():
    terms = {
        "refurbishment": {"runner_failures": NEVER},
        "scenarios": current(programme_years=1, capacity_usd_per_kw_year=0),
        "uncertainty": NO_SPREAD
        | {"capital": {"distribution": "normal", "low": -0.4, "high": 0.4}},
    }
    job = runner(usd_per_mwh=1.1 / runner(usd_per_mwh=1, **terms)["bcr"], **terms)
    normal = NormalDist()
    sigma = job["pv_cost_usd"] * 0.4 / normal.inv_cdf(0.9)
    z = abs(job["npv_usd"]) / sigma
    assert (job["verdict"], job["unknown"], job["measurement"]) == ("study", "capital", "a quote")
    on_paper = sigma * (normal.pdf(z) - z * normal.cdf(-z))
    assert job["information_usd"] == pytest.approx(on_paper, rel=0.01)


def studied(**settings):
    plant, terms = mill(units=[{"count": 1, "rewind_year": 2020}]), current(programme_years=1)
    found = valued(plant, usd_per_mwh=85, scenarios=terms, **QUICK, **settings)
    return found["plan_studies"].merge(found.options.reset_index()).iloc[0]


def test_the_stake_columns_count_no_failure_of_an_unscored_part():
    job = studied()
    hoped_usd = job["information_usd"] + job["npv_mean_usd"]
    assert job["at_stake_usd"] + job["failure_stake_usd"] == pytest.approx(hoped_usd)
    assert job["lasting_npv_p10_usd"] < job["lasting_npv_mean_usd"] < job["lasting_npv_p90_usd"]
    assert job["lasting_npv_mean_usd"] < 0 < job["at_stake_usd"] < hoped_usd
    assert np.isnan(runner(5e6, SCORED, usd_per_mwh=110)["lasting_npv_mean_usd"])


def test_a_stake_that_would_not_repay_the_cheapest_study_is_none():
    stake_usd = studied(uncertainty={"least_study_usd": 0})["at_stake_usd"]
    assert studied(uncertainty={"least_study_usd": 0.99 * stake_usd})["at_stake_usd"] == stake_usd
    assert studied(uncertainty={"least_study_usd": 1.01 * stake_usd})["at_stake_usd"] == 0
