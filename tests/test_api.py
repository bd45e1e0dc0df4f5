"""The notebook API, and through it the valuation of one plant under changed settings."""

import pickle

import numpy as np
import pandas as pd
import pytest

import tailrace
from tailrace.stages import all_stages
from tailrace.tables.declare import Table, number, text
from tailrace.tables.flows import DAILY_FLOWS
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task
from tests.support import sql, synthetic_flows

NO_SPREAD = """
[uncertainty]
hydrology_block_years = 0
model_error_scale = 0
price = { low = 0, high = 0 }
capacity_value = { low = 0, high = 0 }
capital = { low = 0, high = 0 }
discount_rate = { low = 0, high = 0 }
"""


@pytest.fixture(scope="module")
def simulation():
    return tailrace.simulate("canyon_ferry", synthetic_flows(5000, 3790, 0))


def options(*arguments, **changes):
    return tailrace.appraise(*arguments, **changes).options.set_index("option")


@pytest.mark.parametrize("scenario", ["study_2010", "dry_future"])
def test_one_plant_alone_gets_the_results_of_the_pipeline(simulation, synthetic_home, scenario):
    ours = options(simulation, scenario, home=synthetic_home.root)
    published = sql(
        synthetic_home,
        """
        FROM investment_options JOIN option_uncertainty USING (scenario, plant_id, option)
        WHERE plant_id = 'canyon_ferry' AND scenario = ?
        """,
        scenario,
    ).set_index("option")
    columns = ["npv_usd", "bcr", "npv_p10_usd", "npv_p90_usd", "chance_bcr_above_1"]
    pd.testing.assert_frame_equal(ours[columns], published.loc[ours.index, columns])


def test_a_new_stage_reaches_the_api_without_a_change_to_it(monkeypatch):
    wettest = Table("wettest", "", (text("plant_id", ""),), (number("most_cfs", ""),))

    def find(flows):
        most = flows.groupby("plant_id")["total_outflow_cfs"].max()
        return {"wettest": most.rename("most_cfs").reset_index()}

    def plan(run):
        return [Task(p.id, find, run.rows(DAILY_FLOWS, plant_id=p.id)) for p in run.plants]

    added = Stage("wettest", "simulate", "", (DAILY_FLOWS,), (wettest,), plan)
    monkeypatch.setattr("tailrace.api.given.all_stages", lambda: (*all_stages(), added))
    flows = synthetic_flows(5000, 3790, 0)
    found = tailrace.simulate("canyon_ferry", flows).tables["wettest"]
    assert found["most_cfs"].item() == flows["total_outflow_cfs"].max()


def test_an_appraisal_pickles_with_all_its_tables(simulation):
    appraisal = tailrace.appraise(simulation)
    copy = pickle.loads(pickle.dumps(appraisal))
    assert {"daily_flows", "annual_energy", "ghg_offsets", "best_sizes"} <= copy.tables.keys()
    assert copy.tables["uprate_economics"].equals(appraisal.uprates)


def test_a_frame_is_read_like_a_file_and_left_unchanged(simulation):
    flows = synthetic_flows(5000, 3790, 0).set_index("date")
    flows["Outflow (m3/s)"] = flows.pop("total_outflow_cfs") * 0.3048**3
    before = flows.copy()
    annual = tailrace.simulate("canyon_ferry", flows).annual
    np.testing.assert_allclose(annual["simulated_mwh"], simulation.annual["simulated_mwh"])
    assert simulation.daily["energy_mwh"].sum() == pytest.approx(annual["simulated_mwh"].sum())
    assert flows.equals(before)


def test_recorded_generation_calibrates_the_plant(simulation):
    recorded = simulation.annual[["year"]].assign(mwh=0.93 * simulation.annual["simulated_mwh"])
    fitted = tailrace.simulate("canyon_ferry", synthetic_flows(5000, 3790, 0), generation=recorded)
    np.testing.assert_allclose(fitted.annual["calibrated_mwh"], recorded["mwh"], rtol=0.02)


def test_current_needs_no_home_folder():
    appraisal = tailrace.appraise("palisades", "current", discount_rate=0.06)
    assert appraisal.energy_basis == "published"
    assert set(appraisal.uprates["dollar_year"]) == {2026}


def test_zero_spread_gives_the_deterministic_result(simulation, home):
    home.settings_file.write_text(NO_SPREAD)
    found = options(simulation, home=home.root, carbon_price_usd_per_tonne=30)
    for column in ("npv_p10_usd", "npv_p50_usd", "npv_p90_usd"):
        np.testing.assert_allclose(found[column], found["npv_usd"], rtol=1e-9)
    assert (found["chance_bcr_above_1"] == (found["bcr"] > 1)).all()


def test_with_only_price_uncertain_the_percentiles_are_those_of_price(simulation, home):
    spread = "price = { low = -0.2, high = 0.2 }"
    home.settings_file.write_text(NO_SPREAD.replace("price = { low = 0, high = 0 }", spread))
    found = options(simulation, home=home.root)
    uprates = found["kind"] == "uprate"
    assert uprates.any()
    for column, scale in (("npv_p10_usd", 0.8), ("npv_p90_usd", 1.2)):
        scaled_usd = options(simulation, energy_price_scale=scale)["npv_usd"]
        energy_usd = (found["npv_usd"] - scaled_usd).abs() / 0.2
        assert ((found[column] - scaled_usd).abs() < 0.01 * energy_usd)[uprates].all()
    assert set(found["main_driver"]) == {"price"}


def test_another_seed_gives_other_draws(simulation, home):
    home.settings_file.write_text("uncertainty.seed = 1")
    first, other = options(simulation), options(simulation, home=home.root)
    assert (first["npv_p10_usd"] != other["npv_p10_usd"]).all()


@pytest.mark.parametrize("option", ["uprate_50", "runner"])
def test_npv_is_zero_at_the_break_even_price_and_capital(simulation, option):
    # Under these costs capacity alone does not pay, so the break-even price is above zero.
    found = options(simulation, cost_model="ornl_2015").loc[option]
    price_scale = found["break_even_usd_per_mwh"] / found["energy_usd_per_mwh"]
    capital_scale = found["break_even_capital_usd"] / found["capital_usd"]
    for change in ({"energy_price_scale": price_scale}, {"capital_cost_scale": capital_scale}):
        changed = options(simulation, cost_model="ornl_2015", **change)
        assert changed.loc[option, "npv_usd"] == pytest.approx(0, abs=1)


def test_the_best_size_matches_a_direct_simulation_of_that_size(simulation):
    best = tailrace.appraise(simulation).tables["best_sizes"].iloc[0]
    around = best["increase_pct"] + np.array([-3, 0, 3])
    direct = tailrace.appraise(simulation, increments_pct=around).uprates["npv_usd"]
    assert direct.argmax() == 1
    assert direct[1] == pytest.approx(best["npv_usd"], rel=0.002)


@pytest.mark.parametrize("subject", ["simulated", "grand_coulee", "estes"])
def test_dependable_capacity_credits_no_more_than_nameplate(simulation, subject):
    subject = simulation if subject == "simulated" else subject
    uprates = tailrace.appraise(subject, capacity_basis="dependable").uprates
    assert (uprates["credited_mw"] <= uprates["added_mw"] + 1e-9).all()
    nameplate = tailrace.appraise(subject).uprates
    share = uprates["credited_mw"] / uprates["added_mw"]
    np.testing.assert_allclose(uprates["pv_capacity_usd"], share * nameplate["pv_capacity_usd"])


def test_a_plant_short_of_summer_water_gains_no_dependable_capacity():
    dry = tailrace.simulate("canyon_ferry", synthetic_flows(300, 3790, 0))
    assert tailrace.appraise(dry, capacity_basis="dependable").uprates["credited_mw"].max() == 0


def test_a_new_runner_gains_on_a_plant_below_full_output_but_not_on_one_always_at_it():
    def runner(mean_cfs, pool_ft=3790):
        simulation = tailrace.simulate("canyon_ferry", synthetic_flows(mean_cfs, pool_ft, 0))
        appraisal = tailrace.appraise(simulation)
        jobs = appraisal.tables["refurbishment_jobs"].merge(appraisal.options)
        runners = jobs.query("kind == 'runner'")
        assert runners["units"].sum() == 3
        return tuple(runners[["first_year_gain_mwh", "lost_mwh"]].sum() / appraisal.existing_mwh)

    assert runner(700) == pytest.approx((0.065, 0))
    # Always at full output, it loses a third of its energy for nine months, three times over.
    assert runner(60_000, 3805) == pytest.approx((0, 9 / 12), rel=0.02, abs=1e-9)
    # Below its rated head the turbines limit it, not the generators, so all of its energy gains.
    assert runner(60_000, 3775)[0] == pytest.approx(0.065)


def test_a_rewind_adds_no_capacity_unasked():
    assert options("canyon_ferry").loc["rewind", "added_mw"] == 0


def test_a_plant_with_generation_alone_gets_work_on_its_units_and_no_uprate():
    generation = pd.DataFrame({"year": range(2005, 2015), "mwh": 2500.0})
    appraisal = tailrace.appraise("lewiston", "current", generation=generation)
    assert (appraisal.energy_basis, appraisal.existing_mwh) == ("recorded", pytest.approx(2500))
    assert "runner" in set(appraisal.options["kind"]) and appraisal.uprates.empty


def test_an_appraisal_has_the_plan_of_its_one_plant():
    gift = {"id": "gift", "kind": "uprate", "added_mw": 5, "capital_usd": 5e6, "dollar_year": 2026}
    wet = tailrace.simulate("canyon_ferry", synthetic_flows(30_000, 3790, 0))
    plan = tailrace.appraise(wet, "current", increments_pct=[1], projects=[gift]).plan
    assert "gift" in set(plan.funded["option"])
    [job] = plan.programme.query("option == 'gift'").itertuples()
    assert f"Canyon Ferry: {job.job_name}. Action: go. Its cost is quoted at $5M." in str(plan)
    assert set(plan.programme["option"]) == {*plan.funded["option"], *plan.to_study["option"]}


def test_an_owners_quote_replaces_the_cost_equation(home):
    home.settings_file.write_text(
        "[refurbishment.plants.canyon_ferry]\nrunner_cost_usd = 1e6\ndollar_year = 2010"
    )
    runner = options("canyon_ferry", home=home.root, online_year=2010).loc["runner"]
    assert runner["capital_usd"] == pytest.approx(1e6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tailrace.appraise("hover"), "'hoover'"),
        (lambda: tailrace.appraise("hoover", "curent"), "'current'"),
        (lambda: tailrace.appraise("hoover", discount=0.1), "'discount_rate'"),
        (lambda: tailrace.appraise("lewiston"), "no published energy"),
        (lambda: tailrace.simulate("hoover", synthetic_flows(1, 1, 0)[:40]), "cannot be simulated"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(tailrace.InputError, match=message):
        call()


def test_query_reads_the_warehouse(default_home):
    assert tailrace.query("SELECT count(*) AS n FROM plants", home=default_home.root)["n"][0] == 60


def test_a_published_plants_runner_gain_follows_the_studys_figure():
    appraisal = tailrace.appraise("grand_coulee", online_year=2010)
    jobs = appraisal.tables["refurbishment_jobs"].merge(appraisal.options)
    gain_mwh = jobs.loc[jobs["kind"] == "runner", "first_year_gain_mwh"].sum()
    published_mwh = tailrace.load_plant("grand_coulee").study_2010.efficiency_mwh
    assert 0.9 * published_mwh < gain_mwh <= published_mwh


@pytest.mark.parametrize("published", [True, False])
def test_refurbishments_do_not_depend_on_the_listed_increments(simulation, published):
    subject = "canyon_ferry" if published else simulation
    usual, other = options(subject), options(subject, increments_pct=[3, 100])
    jobs = ["runner", "rewind"]
    np.testing.assert_allclose(usual.loc[jobs, "npv_usd"], other.loc[jobs, "npv_usd"])


def test_the_energy_lost_to_a_job_hardly_depends_on_the_order_of_unlike_units():
    def lost_mwh(*sizes_kw):
        units = [{"capacity_kw": kw, "runner_year": 1950} for kw in sizes_kw]
        plant = tailrace.load_plant("canyon_ferry", units=units)
        appraisal = tailrace.appraise(tailrace.simulate(plant, synthetic_flows(5000, 3790, 0)))
        return appraisal.tables["refurbishment_jobs"]["lost_mwh"][0]

    assert lost_mwh(30_000, 20_000) == pytest.approx(lost_mwh(20_000, 30_000), rel=0.1)


def test_a_quote_gets_an_option_whatever_the_age(home):
    quote = "[refurbishment.plants.shasta]\nrewind_cost_usd = 1e6\ndollar_year = 2020"
    home.settings_file.write_text(quote)
    assert "rewind" in options("shasta", home=home.root).index


def test_options_exclude_each_other_if_they_share_spill_or_parts():
    groups = options("folsom")["exclusion_group"]
    assert groups["uprate_10"] == groups["uprate_50"] != groups["runner"]
    assert groups["runner"] == groups["runner_rewind"] != groups["rewind"]


def test_asking_for_the_latest_years_drops_the_studys_window(simulation):
    appraisal = tailrace.appraise(simulation, hydrology={"latest_years": 5})
    assert appraisal.scenario.hydrology.name == "catalog_latest_5"
