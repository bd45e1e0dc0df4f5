"""The bundled case against the tables of Mann (1973)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tailrace.config import merged
from tailrace.studies.cascade.tables import run_study

HERE = Path(__file__).parent
HALF_PCT = 0.005
AMOUNTS = {
    "energy": "energy_benefit_usd",
    "capacity": "capacity_benefit_usd",
    "benefit": "benefit_usd",
    "cost": "cost_usd",
}


def changed(file, **fields):
    return run_study(replace(file, fields=merged(file.fields, {"compare": [], **fields})))


def given(tables, name, **equal):
    rows = tables[name]
    for column, value in {"operation": "schedule", **equal}.items():
        rows = rows[rows[column] == value]
    return rows


def misses(ours, printed):
    error = (ours / printed - 1).stack()
    assert len(error.dropna()) == printed.size
    return set(error.index[error.abs() > HALF_PCT])


def benefit_misses(tables, financing):
    printed = pd.read_csv(HERE / "printed_benefits.csv", comment="#", index_col=[0, 1, 2])
    printed = printed.loc[financing]
    rows = given(tables, "cascade_benefits", financing=financing).set_index(["project", "stage"])
    # Ratios are printed to two decimals, which alone is up to 0.9% of one.
    assert rows["bcr"][printed.index].to_numpy() == approx(printed["bcr"].to_numpy(), abs=0.015)
    ours = pd.DataFrame({short: rows[name] / 1000 for short, name in AMOUNTS.items()})
    return misses(ours, printed[list(AMOUNTS)])


def test_tables_iii_and_iv(salmon):
    rows = salmon["cascade_projects"].set_index("project")
    printed = {
        "cumulative_storage_af": [1042e3, 1307e3, 1752e3, 2177e3, 4477e3, 4657e3, 7157e3],
        "refill_capability_af": [743e3, 863e3, 2626e3, 3021e3, 4394e3, None, 4871e3],
        "refillable_storage_af": [743e3, 120e3, 445e3, 425e3, 2300e3, 0, 838e3],
        "cumulative_refillable_af": [743e3, 863e3, 1308e3, 1733e3, 4033e3, None, 4871e3],
        "system_kw_per_cfs": [203.1, 181.7, 163.8, 136.7, 112.8, 60.6, 45.7],
        "usable_cfs_days": [521e3, 132e3, 222e3, 212e3, 1150e3, 90e3, 1250e3],
        "usable_mw_days": [105_815, 23_984, 36_364, 28_980, 129_720, 5_454, 57_125],
        "refillable_mw_days": [75_452, 10_811, 36_445, 29_049, 129_720, 0, 19_171],
    }
    wrong = {
        (project, column)
        for column, values in printed.items()
        for project, value in zip(rows.index, values, strict=True)
        if value is not None and rows.loc[project, column] != approx(value, rel=HALF_PCT)
    }
    # The printed 10,811 is the energy of 119,000 acre-feet, where Table III has 120,000.
    assert wrong == {("indianola", "refillable_mw_days")}
    assert rows.loc["indianola", "refillable_mw_days"] == approx(120 / 2 * 181.7, rel=0.001)
    assert rows["refillable_mw_days"].sum() == approx(300_648, rel=0.001)


def test_monthly_generation_of_tables_vii_to_xiv(salmon):
    printed = pd.read_csv(HERE / "printed_generation.csv", comment="#", index_col=0)
    rows = given(salmon, "cascade_periods", stage=1)
    ours = rows.pivot(index="period", columns="project", values="average_kw")
    ours.loc["year"] = salmon["cascade_energy"].set_index("project")["average_kw"]
    # Table XI subtracts 11,006 and 15,469 cfs from 29,575 and prints 3,000.
    assert misses(ours, printed) == {("May", "crevice")}
    assert ours.loc["May", "crevice"] == approx(3100 * 52.2)


def test_the_system_averages_1552_mw_when_months_count_alike(salmon):
    energy = salmon["cascade_energy"]
    assert len(energy) == 7
    assert energy["average_kw"].sum() == approx(1_552_000, rel=0.002)
    periods = given(salmon, "cascade_periods", stage=3)
    by_days_mwh = (periods["average_kw"] * periods["days"]).sum() * 24 / 1000
    assert energy["annual_mwh"].sum() == approx(by_days_mwh)


@pytest.mark.parametrize(
    ("financing", "base", "added"),
    [
        ("federal_low", [11.44, 16.63, 28.73, 37.38], 5.38),
        ("federal_high", [16.47, 24.68, 43.85, 57.53], 6.89),
        ("combined", [20.90, 31.88, 57.50, 75.80], 8.19),  # two rates are fitted to this row
    ],
)
def test_table_xix(salmon, financing, base, added):
    rows = salmon["cascade_unit_costs"].set_index(["financing", "project"]).loc[financing]
    rows = rows.loc[["crevice", "black_canyon", "indianola", "pashimeroi"]]
    assert list(rows["base_usd_per_kw_yr"]) == approx(base, rel=HALF_PCT)
    assert list(rows["added_usd_per_kw_yr"]) == approx([added] * 4, rel=HALF_PCT)


def test_tables_xxi_and_xxii_by_project(salmon):
    assert benefit_misses(salmon, "federal_low") == set()
    # 566 is printed for 560, which the row's total uses.
    assert benefit_misses(salmon, "federal_high") == {("indianola", 3, "energy")}


@pytest.mark.parametrize(
    ("financing", "benefits", "costs", "total"),
    [
        ("federal_low", [92_197, 116_161, 178_567], [48_908, 55_364, 72_177], 3_689_090),
        ("federal_high", [112_664, 143_432, 223_558], [71_500, 79_768, 101_300], 4_017_579),
    ],
)
def test_tables_xxi_and_xxii_for_the_system(salmon, financing, benefits, costs, total):
    rows = given(salmon, "cascade_stages", financing=financing)
    assert list(rows["benefit_usd"] / 1000) == approx(benefits, rel=HALF_PCT)
    assert list(rows["cost_usd"] / 1000) == approx(costs, rel=HALF_PCT)
    net = np.subtract(benefits, costs)
    assert list(rows["net_benefit_usd"] / 1000) == approx(net, rel=HALF_PCT)
    assert rows["stage_net_benefit_usd"].sum() / 1000 == approx(total, rel=HALF_PCT)


def test_table_xxiii_differs_by_the_energy_cost_of_oil_alone(salmon, salmon_file):
    rows = given(salmon, "cascade_stages", financing="combined")
    assert list(rows["alternative"]) == ["nuclear", "oil", "oil"]
    assert rows["stage_net_benefit_usd"].sum() / 5_232_795e3 == approx(1.027, abs=0.001)
    as_computed = changed(salmon_file, thermal={"oil": {"energy_usd_per_mwh": 6.03}})
    assert benefit_misses(as_computed, "combined") == set()


def test_present_worth_and_coal_of_chapter_v(salmon):
    printed = {0.05: [426, 320, 352], 0.07: [373, 211, 170], 0.10: [312, 117, 60]}
    for rate, millions in printed.items():
        rows = given(salmon, "cascade_present_worth", financing="federal_high", discount_rate=rate)
        # The report rounds the yearly amounts to whole millions first: 41.2 to 41, 63.7 to 64.
        assert list(rows["pv_net_benefit_usd"] / 1e6) == approx(millions, rel=0.01)
    coal = given(salmon, "cascade_fuel", thermal="coal", stage=1).iloc[0]
    assert coal["fuel_tons"] == approx(coal["fuel_mmbtu"] / 18)
    assert coal["fuel_tons"] == approx(6.7e6, rel=0.02)
    lb_per_mmbtu = 214.2 + 28 * 0.0243 + 265 * 0.0035
    assert coal["tonnes_co2e"] == approx(coal["fuel_mmbtu"] * lb_per_mmbtu / 2204.62)


def test_the_optimized_schedule_is_worth_most(salmon):
    worth = salmon["cascade_stages"].pivot(
        index=["financing", "stage"], columns="operation", values="worth_usd"
    )
    assert (worth["optimized"] > worth[["schedule", "rule"]].max(axis=1)).all()
    best = given(salmon, "cascade_operations", operation="optimized")
    assert not best[["shortfall_af", "storage_change_af"]].any(axis=None)
    periods = given(salmon, "cascade_periods", operation="optimized")
    usable = periods["project"].map(
        salmon["cascade_projects"].set_index("project").usable_storage_af
    )
    assert periods["end_storage_af"].between(0, usable).all()


def test_it_is_also_worth_most_with_synthetic_head_curves(salmon, salmon_file):
    curves = {
        key: {
            "head_curve": [[0, 0.6], [p["usable_storage_af"], 1]],
            "installed_kw": p["installed_kw"][0],
        }
        for key, p in salmon_file.fields["projects"].items()
    }
    tables = changed(
        salmon_file, head="storage", projects=curves, compare=["optimized"], stage_years=[50]
    )
    schedule, optimized = tables["cascade_operations"]["valued_kw"]
    assert schedule < 0.95 * given(salmon, "cascade_operations")["valued_kw"].iloc[0]
    assert optimized > 1.05 * schedule


def test_the_rule_follows_table_v_and_starts_upstream(salmon):
    rows = given(salmon, "cascade_periods", operation="rule", stage=1)
    kw_per_cfs = salmon["cascade_projects"].set_index("project")["system_kw_per_cfs"]
    mw_days = rows["draft_cfs"] * rows["days"] * rows["project"].map(kw_per_cfs) / 1000
    printed = [6348, 17_858, 29_884, 42_963, 55_860, 58_596, 49_667, 29_013, 10_459]
    assert list(mw_days.groupby(rows["step"]).sum()[:9]) == approx(printed, rel=0.001)
    first_draft = rows[rows["draft_cfs"] > 0].groupby("project", sort=False)["step"].min()
    assert list(first_draft.index) == [p for p in kw_per_cfs.index if p != "freedom"]


def test_marginal_worth_is_the_difference_from_a_study_without_them(salmon, salmon_file):
    upper = ["indianola", "pinnacle_peak", "black_canyon"]
    without = changed(salmon_file, leave_out=upper, operation="rule")
    projects = without["cascade_projects"].set_index("project")
    assert projects.loc["pashimeroi", "downstream"] == "crevice"
    assert projects.loc["lower_canyon", "refillable_storage_af"] > 1.8e6

    case = {"operation": "rule", "financing": "federal_low"}
    whole, rest = (
        given(t, "cascade_stages", **case)["worth_usd"].to_numpy() for t in (salmon, without)
    )
    marginal = given(salmon, "cascade_marginal_worth", left_out="upper_three", **case)
    assert marginal["marginal_worth_usd"].to_numpy() == approx(whole - rest)


def test_the_upper_three_projects_add_about_7_pct(salmon):
    rows = given(salmon, "cascade_marginal_worth", financing="federal_high", left_out="upper_three")
    added = rows["marginal_net_benefit_usd"] @ [15, 15, 20]
    remaining = rows["remaining_net_benefit_usd"] @ [15, 15, 20]
    assert added / (added + remaining) == approx(0.07, abs=0.005)


def test_storage_has_a_downstream_benefit_and_pondage_has_none(salmon):
    rows = given(salmon, "cascade_marginal_worth", financing="federal_high", stage=1)
    elsewhere = rows.set_index("left_out")["elsewhere_worth_usd"]
    assert elsewhere["pashimeroi"] > 100_000
    assert elsewhere["freedom"] == approx(0, abs=1)
