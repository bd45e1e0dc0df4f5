"""The value of information on paper, and the verdicts and the plan that follow from it."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from tailrace.decision.verdicts import information
from tests.decision.small import NO_SPREAD, mill, valued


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
        *(mill(id_, [{"runner_year": year}]) for id_, year in years.items()), usd_per_mwh=70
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
    plan = valued(mill(), usd_per_mwh=200, scenarios={"current": fixed}).plan()
    (option,), rates = plan["portfolio_choices"]["option"], plan["plan_rates"]
    other = valued(
        mill(), usd_per_mwh=200, scenarios={"current": fixed | {"real_discount_rate": 0.07}}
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
        found = valued(mill(), usd_per_mwh=200, rows={"plant_checks": checks})
        return found.options, found.plan(objective=objective)["plan_summary"].iloc[0]

    assert plan("warning")[1]["options"] == 1
    options, summary = plan("blocking")
    assert (summary["options"], summary["plants_barred"]) == (0, 1)
    assert options["reason"].str.endswith("Is capacity_kw in MW?").all()


def test_a_job_that_needs_a_guessed_age_to_pay_waits_for_a_look_at_the_units():
    def runner(**fields):
        plant = mill(units=[{"count": 1, "runner_year": 1966}], **fields)
        return valued(plant, usd_per_mwh=95).options.loc["runner"]

    known, guessed = runner(), runner(sources={"units.runner_year": "Estimated: first service"})
    assert guessed["reason"].endswith("their age is a guess.")
    assert (known["verdict"], guessed["verdict"], guessed["unknown"]) == (
        "fund",
        "study",
        "failure",
    )
