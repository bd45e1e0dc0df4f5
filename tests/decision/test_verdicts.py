"""The value of information on paper, and the verdicts and the plan that follow from it."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from tailrace import load_plant
from tailrace.decision.verdicts import information
from tailrace.decision.work import Quote, Work
from tests.decision.small import NO_SPREAD, SCORED, mill, valued


def test_information_is_worth_the_losses_that_it_avoids_or_the_gains_that_it_finds():
    # Blind, the first is built for a mean of 2; informed, -6 is avoided one time in four: 3.5.
    value_usd, flip_chance = information(np.array([[-6.0, 1, 4, 9], [-9, -4, 1, 2], [1, 2, 3, 4]]))
    assert list(value_usd) == [1.5, 0.75, 0]
    assert list(flip_chance) == [0.25, 0.5, 0]


def runner_at(bcr, **uncertainty):
    """Value a mill at the price that gives its runners this BCR, with nothing failing."""
    terms = {
        "refurbishment": {"runner_failures": {"life_years": 1e6}},
        "scenarios": {"current": {"programme_years": 1, "capacity_usd_per_kw_year": 0}},
        "uncertainty": uncertainty,
    }
    at_one_dollar = valued(mill(), usd_per_mwh=1, **terms).options["bcr"]["runner"]
    return valued(mill(), usd_per_mwh=bcr / at_one_dollar, **terms)


def test_with_a_normal_cost_a_quote_is_worth_the_normal_loss_integral():
    spread = {"distribution": "normal", "low": -0.4, "high": 0.4}
    found = runner_at(
        1.1, **NO_SPREAD | {"capital": spread, "capital_correlation": 1, "draws": 2000}
    )
    job, normal = found.options.loc["runner"], NormalDist()
    sigma = job["pv_cost_usd"] * 0.4 / normal.inv_cdf(0.9)
    z = abs(job["npv_usd"]) / sigma
    assert (job["verdict"], job["unknown"], job["measurement"]) == ("study", "capital", "a quote")
    on_paper = sigma * (normal.pdf(z) - z * normal.cdf(-z))
    assert job["information_usd"] == pytest.approx(on_paper, rel=0.01)


@pytest.fixture(scope="module")
def fleet():
    years = {"old": 1950, "middling": 1985, "young": 2005}
    return valued(
        *(mill(id_, [SCORED | {"runner_year": year}]) for id_, year in years.items()),
        usd_per_mwh=70,
    )


def test_the_plan_holds_only_options_fit_to_fund_and_each_pays_on_average(fleet):
    options = fleet.options.reset_index()
    assert set(options["verdict"]) == {"fund", "study", "no"}
    plan = fleet.plan()
    funded = plan["portfolio_choices"][["plant_id", "option"]].merge(options)
    assert set(funded["verdict"]) == {"fund"}
    assert (funded["npv_mean_usd"] > 0).all()
    best = options.query("verdict == 'fund'").groupby("exclusion_group")["npv_mean_usd"].max()
    assert plan["plan_summary"]["npv_mean_usd"][0] == pytest.approx(best.sum())
    studied = plan["plan_studies"].merge(options)
    assert set(studied["verdict"]) == {"study"}
    assert studied["at_stake_usd"].is_monotonic_decreasing
    assert (
        studied["at_stake_usd"] >= studied[["information_usd", "npv_mean_usd"]].max(axis=1)
    ).all()
    assert set(studied["exclusion_group"]).isdisjoint(funded["exclusion_group"])


def test_an_option_that_pays_centrally_but_not_on_average_is_not_funded():
    found = runner_at(1.05, study_chance=1)
    job = found.options.loc["runner"]
    assert job["npv_mean_usd"] < 0 < job["npv_usd"]
    assert job["verdict"] == "no"
    assert "runner" not in set(found.plan()["portfolio_choices"]["option"])


def test_the_plan_at_another_rate_is_that_of_a_scenario_at_that_rate():
    fixed = {"programme_years": 1}
    plant = mill(units=[SCORED])
    plan = valued(plant, usd_per_mwh=200, scenarios={"current": fixed}).plan()
    (option,), rates = plan["portfolio_choices"]["option"], plan["plan_rates"]
    other = valued(
        plant, usd_per_mwh=200, scenarios={"current": fixed | {"real_discount_rate": 0.07}}
    )
    at_seven = rates.query("real_discount_rate == 0.07")["npv_usd"].item()
    assert at_seven == pytest.approx(other.options["npv_usd"][option])
    assert rates.query("is_own")["npv_usd"].item() == pytest.approx(
        plan["plan_summary"]["npv_usd"][0]
    )


@pytest.mark.parametrize("objective", ["npv", "co2e"])
def test_a_blocking_check_keeps_a_plant_out_of_every_portfolio(objective):
    def plan(severity):
        checks = pd.DataFrame({"severity": [severity], "message": "Is capacity_kw in MW?"})
        found = valued(mill(units=[SCORED]), usd_per_mwh=200, rows={"plant_checks": checks})
        return found.options, found.plan(objective=objective)["plan_summary"].iloc[0]

    assert plan("warning")[1]["options"] == 1
    options, summary = plan("blocking")
    assert (summary["options"], summary["plants_barred"]) == (0, 1)
    assert options["reason"].str.endswith("Is capacity_kw in MW?").all()


def test_a_job_that_pays_only_through_failures_waits_for_a_score_or_the_owners_curve():
    def runner(unit, **settings):
        plant = mill(units=[{"count": 1} | unit])
        return valued(plant, usd_per_mwh=95, refurbishment=settings).options.loc["runner"]

    unscored = runner({})
    assert (unscored["verdict"], unscored["unknown"]) == ("study", "failure")
    assert "only through failures avoided" in unscored["reason"]
    assert runner(SCORED)["verdict"] == "fund"
    assert runner({}, runner_failures={"life_years": 85})["verdict"] == "fund"
    assert runner({}, runner_failures={"cost_ratio": 1.6})["verdict"] == "study"


def test_a_losing_job_is_not_studied_for_less_than_any_study_costs():
    def runner(**settings):
        plant = mill(units=[{"count": 1, "capacity_kw": 100}])
        return valued(plant, usd_per_mwh=180, uncertainty=settings).options.loc["runner"]

    free = runner(least_study_usd=0)
    assert free["npv_mean_usd"] < 0 < free["information_usd"] < 25_000
    assert runner()["verdict"] == "no"


def test_what_the_owner_has_measured_is_not_asked_for_again():
    known = {"count": 1, "tested_efficiency": 0.91, "turbine_condition": 7}
    jobs = [valued(mill(units=[known]), usd_per_mwh=usd).options for usd in (30, 45, 60)]
    assert {job["unknown"]["runner"] for job in jobs}.isdisjoint({"failure", "runner_gain"})


def test_runners_of_a_guessed_age_are_never_funded_however_well_they_would_pay():
    def runner(unit, **fields):
        plant = mill(units=[{"count": 12} | unit], **fields)
        return valued(plant, usd_per_mwh=300).options.loc["runner"]

    guess = {"sources": {"units.runner_year": "Estimated: first service"}}
    guessed = runner({}, **guess)
    assert guessed["verdict"] == "study"
    assert "history" in guessed["measurement"]
    assert runner({})["verdict"] == runner({"overhaul_year": 1990}, **guess)["verdict"] == "fund"


def test_a_quote_and_a_score_take_grand_coulees_third_powerhouse_from_study_to_fund():
    plant = load_plant("grand_coulee")
    names = [unit.name for unit in plant.logical_units]
    third = tuple(names.index(name) for name in ("19", "20", "21"))
    generic = valued(plant).options.query("kind == 'runner' and unit_names == '19, 20, 21'")
    assert generic["verdict"].item() == "study"

    units = [unit.model_dump(exclude_unset=True) | SCORED for unit in plant.units]
    quote = Quote(generic["real_capital_usd"].item(), 2026)
    work = Work("mine", "runner", third, quote=quote, is_project=True)
    plan = valued(load_plant("grand_coulee", units=units), projects=[work]).plan()
    assert "mine" in set(plan["portfolio_choices"]["option"])
    assert generic.index.item() not in set(plan["plan_studies"]["option"])


def test_what_is_at_stake_counts_no_failure_that_only_our_curves_foretell():
    def studied(**settings):
        found = valued(mill(units=[{"count": 12}]), usd_per_mwh=85, refurbishment=settings)
        rows = found.plan()["plan_studies"].merge(found.options.reset_index())
        return rows.set_index("option").loc["runner"]

    unscored, lasting = studied(), studied(runner_failures={"life_years": 1e6})
    assert lasting["failure_stake_usd"] == 0 < unscored["failure_stake_usd"]
    hoped_usd = unscored["information_usd"] + max(unscored["npv_mean_usd"], 0)
    assert unscored["at_stake_usd"] + unscored["failure_stake_usd"] == pytest.approx(hoped_usd)
    assert unscored["at_stake_usd"] == pytest.approx(lasting["at_stake_usd"], rel=0.01)
    assert unscored["lasting_npv_mean_usd"] < unscored["npv_mean_usd"]
    for name in ("npv_mean_usd", "npv_p10_usd", "npv_p90_usd"):
        assert unscored[f"lasting_{name}"] == pytest.approx(lasting[name], rel=0.01)


def test_a_stake_that_would_not_repay_the_cheapest_study_is_none():
    def studied(least_usd):
        uncertainty = {"least_study_usd": least_usd}
        found = valued(mill(units=[{"count": 12}]), usd_per_mwh=85, uncertainty=uncertainty)
        rows = found.plan()["plan_studies"].merge(found.options.reset_index())
        return rows.set_index("option").loc["runner"]

    free = studied(0)
    assert free["lasting_npv_mean_usd"] < 0 < free["at_stake_usd"]
    assert studied(0.99 * free["at_stake_usd"])["at_stake_usd"] == free["at_stake_usd"]
    dear = studied(1.01 * free["at_stake_usd"])
    assert dear["at_stake_usd"] == 0
    assert dear["failure_stake_usd"] == pytest.approx(
        free["at_stake_usd"] + free["failure_stake_usd"]
    )
