"""From a file of hourly prices to what flexibility adds to an option, through the stages."""

import shutil

import numpy as np
import pytest

from tailrace.home import Home
from tailrace.stages import all_stages
from tailrace.tables import all_tables
from tests.simulation.hours.cases import evening_prices
from tests.support import run_stages, synthetic_flows

#: Prices and flexibility have no spread, so that their mean is the scenario's.
SETTINGS = """
bundled = false
increments_pct = [10, 30]
[uncertainty]
draws = 100
price = { low = 0, high = 0 }
flexibility = { low = 0, high = 0 }
"""
#: Capacity is priced by the curve, so that moved water is paid for beside it.
CURVE = """
[scenarios.curve]
based_on = "study_2010"
basis = "current"
base_year = 2026
online_year = 2031
"""
PLANT = """
capacity_kw = 12_000
rated_head_ft = 100
tailwater_ft = 900
price_region = "northwest"
egrid_subregion = "NWPP"
"""
PLANTS = {
    "river": "",
    "peaker": "peaking = true\n[limits]\neffort = 0.4\n",
    "limited": "peaking = true\n[limits]\neffort = 0.4\nminimum_cfs = 300\n",
    "pumped": "[pumping]\ncapacity_kw = 12_000\nstorage_mwh = 36\n",
}


def run_to(home, *names):
    writers = {table: stage for stage in all_stages() for table in stage.writes}
    needed, tables = set(), [all_tables()[name] for name in names]
    while tables:
        if (stage := writers.get(tables.pop())) and stage not in needed:
            needed.add(stage)
            tables.extend(stage.reads)
    ran = run_stages(home, *needed)
    assert ran.errors == {}
    return ran


def rows(ran, name, scenario="curve"):
    return ran.table(all_tables()[name]).query("scenario == @scenario").set_index("plant_id")


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("priced"))
    home.prepare()
    home.settings_file.write_text(SETTINGS + CURVE)
    for name, fields in PLANTS.items():
        (home.inputs / "plants" / f"{name}.toml").write_text(PLANT + fields)
        if name != "pumped":
            flows = synthetic_flows(800, 1000, seed=0, years=6)
            flows.to_csv(home.inputs / "flows" / f"{name}.csv", index=False)
    (home.inputs / "projects" / "dam_raise.toml").write_text(
        'plant = "pumped"\nkind = "uprate"\nadded_storage_mwh = 24\ncapital_usd = 1e6\n'
    )
    prices = evening_prices().rename(columns={"price": "price_usd_per_mwh"})
    prices.assign(price_region="northwest").to_csv(home.inputs / "prices" / "hub.csv", index=False)
    return home, run_to(
        home, "flexibility_value", "uprate_economics", "plant_energy", "investment_options"
    )


def test_every_plant_and_size_has_its_three_values(priced):
    value = rows(priced[1], "flexibility_value")
    sizes = value.groupby("plant_id")["increase_pct"].agg(tuple)
    assert sizes.to_dict() == dict.fromkeys(PLANTS, (0, 10, 30))
    river, rest = value.loc["river"], value.drop("river")
    assert (river["flat_usd"] == river["optimum_usd"]).all()
    assert (river["flat_usd"] == river["practice_usd"]).all()
    assert (
        (rest["flat_usd"] < rest["practice_usd"]) & (rest["practice_usd"] < rest["optimum_usd"])
    ).all()
    assert (value.groupby("plant_id")["optimum_usd"].diff().dropna() >= 0).all()
    assert (value.loc["pumped", "flat_usd"] == 0).all()
    assert rows(priced[1], "flexibility_value", "study_2010").empty


def test_flat_is_the_plants_energy_at_the_mean_real_price(priced):
    prices = (
        priced[1].table(all_tables()["energy_prices"]).query("scenario == 'curve' and year >= 2031")
    )
    by_month = prices.groupby("month")[
        ["on_peak_real_usd_per_mwh", "off_peak_real_usd_per_mwh"]
    ].mean()
    mwh = rows(priced[1], "plant_monthly_energy").loc["peaker", "energy_mwh"].to_numpy()
    flat_usd = rows(priced[1], "flexibility_value").loc["peaker", "flat_usd"].iloc[0]
    assert flat_usd == pytest.approx(mwh @ by_month.to_numpy() @ [2 / 3, 1 / 3])


def test_a_limit_costs_what_the_same_plant_earns_without_it(priced):
    value = rows(priced[1], "flexibility_value")
    earned = value[["practice_usd", "optimum_usd"]]
    lost = earned.loc["peaker"].to_numpy() - earned.loc["limited"].to_numpy()
    assert lost.min() > 0
    foregone = value.loc["limited", ["foregone_usd", "optimum_foregone_usd"]]
    assert foregone.to_numpy() == pytest.approx(lost)


def test_an_uprate_gains_the_shifted_water_once(priced):
    flows = rows(priced[1], "uprate_cash_flows").loc["peaker"]
    flows = flows.query("increase_pct == 30 and year >= 2031")
    levels = priced[1].table(all_tables()["cost_levels"]).query("scenario == 'curve'")
    index = levels.set_index("year")["general_index"]
    real = (
        flows[["energy_usd", "flexibility_usd"]]
        .mul((index[2026] / index[flows["year"]]).to_numpy(), axis=0)
        .mean()
    )
    before, _, after = rows(priced[1], "flexibility_value").loc["peaker"].itertuples()
    assert real["flexibility_usd"] == pytest.approx(after.shifted_usd)
    assert real.sum() == pytest.approx(after.practice_usd - before.practice_usd)
    assert after.shifted_usd > 0
    assert not rows(priced[1], "uprate_economics").loc["river", "pv_flexibility_usd"].any()


def test_the_on_peak_share_comes_from_the_schedule(priced):
    energy = rows(priced[1], "plant_energy")
    share = energy["on_peak_mwh"] / energy["existing_mwh"]
    assert share["river"] == pytest.approx(2 / 3, abs=1e-3)
    assert share["peaker"] == pytest.approx(
        rows(priced[1], "flexibility_value").loc["peaker", "on_peak_share"].iloc[0]
    )
    assert share["peaker"] > 0.7


def test_more_storage_is_a_project(priced):
    option = rows(priced[1], "investment_options").query("option == 'dam_raise'")
    assert option["pv_flexibility_usd"].item() > 0


def test_the_typical_week_runs_from_monday_with_each_days_energy_kept(priced):
    week = rows(priced[1], "typical_weeks").loc["peaker"]
    assert week["hour_of_week"].tolist() == list(range(168))
    by_day = week.groupby(week["hour_of_week"] // 24)[
        ["flat_mw", "practice_mw", "optimum_mw"]
    ].sum()
    assert np.ptp(by_day.to_numpy(), axis=1).max() < 1e-6


def test_a_new_price_level_schedules_nothing_and_no_hours_value_nothing(priced, tmp_path):
    home = Home(shutil.copytree(priced[0].root, tmp_path / "home"))
    home.settings_file.write_text(
        SETTINGS + CURVE + "energy_price_scale = 2\ndiscount_rate = 0.07\n"
    )
    doubled = run_to(home, "flexibility_value")
    assert doubled.parts("hours", "reused") == sorted(PLANTS)
    before, after = (
        rows(ran, "flexibility_value")["practice_usd"].to_numpy() for ran in (priced[1], doubled)
    )
    assert after == pytest.approx(2 * before)

    (home.inputs / "prices" / "hub.csv").unlink()
    without = run_to(home, "flexibility_value", "uprate_economics")
    assert without.table(all_tables()["flexibility_value"]).empty
    assert not rows(without, "uprate_economics")["pv_flexibility_usd"].any()
    said = without.table(all_tables()["scenario_assumptions"]).query("scenario == 'curve'")
    assert said["statement"].str.contains("flexibility is not valued").any()


def test_the_shifted_water_reaches_the_options_npv(priced):
    options = rows(priced[1], "investment_options").loc["peaker"]
    option = options.query("option == 'uprate_30'").iloc[0]
    uprate = rows(priced[1], "uprate_economics").loc["peaker"].query("increase_pct == 30").iloc[0]
    assert option["pv_flexibility_usd"] == pytest.approx(uprate["pv_flexibility_usd"])
    earned = option[["pv_energy_usd", "pv_capacity_usd", "pv_flexibility_usd"]].sum()
    assert option["npv_usd"] == pytest.approx(earned - option["pv_cost_usd"])
