"""The economics stages on published energies, against the 2010 study and under changed settings."""

import numpy as np
import pandas as pd
import pytest

from tailrace.home import Home
from tailrace.stages.decision import OPTIONS, PROGRAMME
from tailrace.stages.economics import ECONOMICS, ENERGY
from tailrace.stages.ghg import GHG
from tailrace.stages.levelized_cost import LEVELIZED_COST
from tailrace.stages.prices import PRICES
from tailrace.tables.economics import (
    UPRATE_CASH_FLOWS,
    UPRATE_COST_MODELS,
    UPRATE_DISCOUNT_RATES,
    UPRATE_ECONOMICS,
)
from tailrace.tables.energy import PLANT_ENERGY
from tailrace.tables.ghg import GHG_OFFSETS
from tailrace.tables.levelized_cost import REFERENCE_CAPACITY_VALUES
from tests.support import run_stages, shared

SETTINGS = """
uncertainty.draws = 10
[scenarios.carbon]
based_on = "study_2010"
carbon_price_usd_per_tonne = 50
[scenarios.eight]
based_on = "study_2010"
discount_rate = 0.08
[scenarios.gas]
based_on = "study_2010"
capacity_reference_plant = "GAS"
[scenarios.typo]
capacity_reference_plant = "GASx"
"""
VALUING = ECONOMICS, PROGRAMME, OPTIONS
KEY = ["plant_id", "increase_pct"]


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("home"))
    home.prepare()
    gas = run_stages(home, LEVELIZED_COST).table(REFERENCE_CAPACITY_VALUES)["resource"][0]
    home.settings_file.write_text(SETTINGS.replace("GAS", gas))
    return run_stages(home, LEVELIZED_COST, PRICES, ENERGY, *VALUING, GHG)


def rows(ran, table, scenario="study_2010"):
    return ran.table(table).query("scenario == @scenario").reset_index(drop=True)


def test_all_285_rows_of_appendix_a_are_reproduced(ran):
    printed = pd.read_csv(shared("studies/reclamation_appendix_a.csv"))
    ours = rows(ran, UPRATE_ECONOMICS).set_index(KEY)
    ours = ours.loc[list(zip(printed["plant"], printed["percent"], strict=True))]
    assert len(ours) == 285
    rounding = 0.05
    capital, cost = ours["capital_usd"] / 1e6, ours["pv_cost_usd"] / 1e6
    np.testing.assert_allclose(capital, printed["capital_musd"], rtol=0.001, atol=rounding)
    np.testing.assert_allclose(cost, printed["pv_cost_musd"], rtol=0.005, atol=rounding)
    np.testing.assert_allclose(ours["bcr"], printed["bcr"], rtol=0, atol=0.03)


def test_the_ten_plants_of_table_es_1_lead_in_its_order(ran):
    best = rows(ran, UPRATE_ECONOMICS).groupby("plant_id")["bcr"].max().nlargest(10)
    assert list(best.index) == [
        *("shoshone", "black_canyon", "boise_diversion", "palisades", "canyon_ferry"),
        *("guernsey", "nimbus", "minidoka", "deer_creek", "crystal"),
    ]
    printed = [3.50, 2.52, 2.48, 2.28, 1.53, 1.52, 1.39, 1.21, 1.04, 1.00]
    assert list(best) == pytest.approx(printed, abs=0.03)


@pytest.mark.parametrize("source", ["efficiency", "outage"])
def test_fleet_offsets_match_chapter_9(ran, source):
    printed = pd.read_csv(shared("studies/reclamation_chapter_9.csv"))[f"{source}_tco2e"].sum()
    ours = rows(ran, GHG_OFFSETS).groupby("source")["tonnes_co2e"].sum()[source]
    assert ours == pytest.approx(printed, rel=0.005)


def test_the_capacity_offset_is_that_of_the_best_increment(ran):
    offsets = rows(ran, GHG_OFFSETS).set_index(["plant_id", "source"])["mwh"]
    uprates = rows(ran, UPRATE_ECONOMICS).set_index(KEY)["incremental_mwh"]
    assert offsets["palisades", "capacity"] == uprates["palisades", 20]


def test_yearly_cash_flows_add_up_to_the_npv_and_vanish_at_the_irr(ran):
    uprate = rows(ran, UPRATE_ECONOMICS).set_index(KEY).loc["palisades", 20]
    flows = rows(ran, UPRATE_CASH_FLOWS).query("plant_id == 'palisades' and increase_pct == 20")
    assert list(flows["year"]) == list(range(2015, 2065))
    assert flows["net_usd"] @ flows["discount_factor"] == pytest.approx(uprate["npv_usd"])
    assert flows["net_usd"] @ (1 + uprate["irr"]) ** -np.arange(50) == pytest.approx(0, abs=1)


def test_the_side_by_side_rates_equal_a_scenario_at_that_rate(ran):
    rates = rows(ran, UPRATE_DISCOUNT_RATES)
    assert set(rates["discount_rate"]) == {0.04375, 0.08, 0.12}
    at_eight = rates.query("discount_rate == 0.08")["npv_usd"]
    np.testing.assert_allclose(at_eight, rows(ran, UPRATE_ECONOMICS, "eight")["npv_usd"])


def test_a_carbon_price_adds_the_value_of_the_offsets_to_npv(ran):
    without, priced = rows(ran, UPRATE_ECONOMICS), rows(ran, UPRATE_ECONOMICS, "carbon")
    years = np.arange(5, 55)
    usd_per_yearly_tonne = (50 * 1.018**years / 1.04375 ** (years + 0.5)).sum()
    gain = priced["npv_usd"] - without["npv_usd"]
    np.testing.assert_allclose(gain, without["tonnes_co2e"] * usd_per_yearly_tonne, atol=1e-3)


def test_the_ornl_equation_costs_more_than_the_2002_ones_for_small_additions(ran):
    models = rows(ran, UPRATE_COST_MODELS).query("plant_id == 'guernsey' and increase_pct == 50")
    capital = models.set_index("cost_model")["capital_usd"]
    assert capital["ornl_2015"] > 1.5 * capital["ineel_2003"]


def test_a_reference_plant_sets_the_value_of_capacity(ran):
    reference = ran.table(REFERENCE_CAPACITY_VALUES).iloc[0]
    first_year = rows(ran, UPRATE_CASH_FLOWS, "gas").query("plant_id == 'davis'").iloc[0]
    usd_per_kw = reference["fixed_usd_per_kw_year"] * 1.018 ** (2015 - reference["dollar_year"])
    assert first_year["capacity_usd"] == pytest.approx(25_500 * usd_per_kw)
    assert "the nearest valid name" in ran.errors["economics", "typo"]


def test_runners_replaced_since_2010_leave_little_to_gain_today(ran):
    then, now = (
        rows(ran, PLANT_ENERGY, name).set_index("plant_id")["efficiency_mwh"]["palisades"]
        for name in ("study_2010", "current")
    )
    assert 0 < now < then / 2


def test_published_energy_is_interpolated_but_never_extrapolated(home):
    home.settings_file.write_text("increments_pct = [20, 25, 30, 80]\nbundled = false")
    (home.inputs / "plants" / "alcova.toml").touch()
    uprates = rows(run_stages(home, PRICES, *VALUING), UPRATE_ECONOMICS)
    mwh = uprates.query("plant_id == 'alcova'").set_index("increase_pct")["incremental_mwh"]
    assert list(mwh.index) == [20, 25, 30]
    assert mwh[25] == pytest.approx((mwh[20] + mwh[30]) / 2)
