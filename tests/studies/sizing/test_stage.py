"""Sizing studies in a home folder: the manual's example, what re-runs, and what fails."""

import re
import shutil

import pytest

from tailrace.stages.ingest import INGEST
from tailrace.stages.prices import PRICES
from tailrace.stages.sizing import SIZING
from tailrace.stages.validate import VALIDATE
from tailrace.tables.prices import COST_LEVELS, EMISSION_RATES, ENERGY_PRICES
from tailrace.tables.sizing import SIZING_ALTERNATIVES, SIZING_CHOICES, SIZING_OPTIMA
from tests.studies.sizing.example import CSV, TOML
from tests.support import run_stages, shared

FROM_THE_FLEET = TOML.replace('file = "canal_flows.csv"', 'plant = "canyon_ferry"')


def save(home, toml=TOML, csv=CSV):
    (home.inputs / "studies" / "canal_drop.toml").write_text(toml, encoding="utf-8")
    (home.inputs / "studies" / "canal_flows.csv").write_text(csv, encoding="utf-8")


def run(home, *more):
    return run_stages(home, INGEST, VALIDATE, SIZING, *more)


def rows(ran, table):
    return ran.table(table).query("study == 'canal_drop'")


def test_the_study_in_the_manual(home):
    save(home)
    ran = run(home)
    assert not ran.errors
    listed, optima = rows(ran, SIZING_ALTERNATIVES), rows(ran, SIZING_OPTIMA)
    chosen = rows(ran, SIZING_CHOICES).iloc[0]
    assert list(listed["rated_flow_cfs"]) == [200, 300, 400]
    assert len(optima) == 4
    assert chosen["npv_usd"] == optima["npv_usd"].max() > listed["npv_usd"].max() > 0
    assert chosen["capacity_kw"] <= 5000
    assert chosen["tonnes_co2e_per_year"] == pytest.approx(0.45 * chosen["net_mwh"])
    assert chosen["capital_usd"] == pytest.approx(1.15 * chosen["construction_usd"])


def test_a_study_runs_again_only_when_its_own_inputs_change(home):
    def computed():
        return run(home).parts("sizing", "computed")

    save(home)
    assert computed() == ["canal_drop", "central_utah"]
    save(home, toml=f"# A remark\n{TOML}")
    (home.inputs / "flows" / "canyon_ferry.csv").write_text(CSV)
    assert computed() == []
    save(home, csv=CSV.replace("460", "470"))
    assert computed() == ["canal_drop"]
    (home.inputs / "flows" / "sixth_water.csv").write_text(CSV)
    assert computed() == ["central_utah"]


def test_a_plants_record_and_a_file_give_the_same_result(home):
    save(home)
    from_file = rows(run(home), SIZING_CHOICES)
    (home.inputs / "flows" / "canyon_ferry.csv").write_text(CSV)
    save(home, FROM_THE_FLEET)
    assert rows(run(home), SIZING_CHOICES).equals(from_file)


def test_a_scenario_supplies_what_the_study_leaves_out(home):
    save(home, TOML.replace("dollar_year = 2025", "dollar_year = 2026"))
    stated = rows(run(home), SIZING_ALTERNATIVES)
    toml = (
        TOML.replace("dollar_year = 2025", "dollar_year = 2026")
        .replace("energy_usd_per_mwh = 70", 'price_region = "rockies"\non_peak_share = 1')
        .replace("tonnes_co2e_per_mwh = 0.45", 'egrid_subregion = "nwpp"')
        .replace("coefficient_usd = 1_400_000, ", "")
    )
    save(home, toml)
    ran = run(home, PRICES)
    design = rows(ran, SIZING_ALTERNATIVES).iloc[0]

    def current(table):
        return ran.table(table).query("scenario == 'current'")

    prices = current(ENERGY_PRICES).query("price_region == 'rockies' and year >= 2031")
    weights = 1.06 ** -(prices["year"] - 2031.0)
    level = prices["on_peak_real_usd_per_mwh"] @ weights / weights.sum()
    assert design["energy_usd_per_mwh"] == pytest.approx(level)
    rates = current(EMISSION_RATES).set_index("egrid_subregion")["nonbaseload_tonnes_co2e_per_mwh"]
    assert design["tonnes_co2e_per_year"] == pytest.approx(design["net_mwh"] * rates["NWPP"])
    index = current(COST_LEVELS).set_index("year")["construction_index"]
    assert design["equipment_usd"] / stated["equipment_usd"].iloc[0] == pytest.approx(
        716_665 * index[2026] / index[2004] / 1_400_000
    )

    save(home, toml.replace("rockies", "mars"))
    assert (
        "market.price_region: the scenario has nothing for 'mars'"
        in run(home, PRICES).errors["sizing", "canal_drop"]
    )


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        (TOML.replace("gross_head_ft = 180", ""), r"canal_drop\.gross_head_ft: is required"),
        (TOML.replace("canal_flows", "lost"), r"flows\.file: there is no file 'lost.csv'"),
        (TOML.replace("[market]", '[market]\nscenario = "curent"'), r"market\.scenario.*'current'"),
        (FROM_THE_FLEET, r"flows\.plant: canyon_ferry has no flow record"),
        (FROM_THE_FLEET.replace("_ferry", "ferry"), r"flows\.plant: no plant .*'canyon_ferry'"),
    ],
    ids=["missing field", "missing file", "scenario", "no record", "unknown plant"],
)
def test_a_bad_study_fails_alone(home, toml, message):
    save(home, toml)
    ran = run(home)
    assert list(ran.errors) == [("sizing", "canal_drop")]
    assert re.search(message, ran.errors["sizing", "canal_drop"])
    assert len(ran.table(SIZING_ALTERNATIVES)) == 9


def test_a_plant_on_the_spill_of_a_real_daily_record(home):
    shutil.copy(shared("hydrology/daily/canyon_ferry.csv"), home.inputs / "flows")
    terms = "reserved_cfs = 6000, head_from_record = true, tailwater_ft = 3650"
    save(home, FROM_THE_FLEET.replace("reserved_cfs = 10", terms).replace("= 180", "= 145"))
    sizes = rows(run(home), SIZING_ALTERNATIVES)
    capacity_factor = sizes["net_mwh"] / (sizes["capacity_kw"] * 8.766)
    assert capacity_factor.between(0.05, 0.4).all()
    assert sizes["net_mwh"].is_monotonic_increasing
