"""The decision tables of a whole run, held against each other."""

import numpy as np
import pytest

from tests.support import refresh, sql


def test_the_options_agree_with_the_uprate_economics(synthetic_home):
    both = sql(
        synthetic_home,
        """
        SELECT o.npv_usd AS a, u.npv_usd AS b FROM uprate_economics u
        LEFT JOIN (FROM investment_options WHERE option LIKE 'uprate%') o
        USING (scenario, plant_id, increase_pct)
        """,
    )
    np.testing.assert_allclose(both["a"], both["b"])


def test_the_best_size_is_at_least_as_good_as_any_on_the_grid_or_of_the_five(synthetic_home):
    sizes = sql(
        synthetic_home,
        """
        SELECT best.npv_usd, best.increase_pct,
            (SELECT max(npv_usd) FROM size_economics s
             WHERE (s.scenario, s.plant_id) = (best.scenario, best.plant_id)) AS on_grid,
            max_npv_usd AS of_five
        FROM best_sizes best JOIN uprate_ranking USING (scenario, plant_id)
        """,
    )
    assert len(sizes) == 15
    assert (sizes["npv_usd"] >= sizes[["on_grid", "of_five"]].max(axis=1) - 1e-3).all()
    assert (sizes["npv_usd"] > sizes["of_five"].clip(lower=0) + 1000).any()


def test_the_frontier_rises_stays_within_budget_and_adds_up(synthetic_home):
    frontier = sql(synthetic_home, "FROM portfolio_frontier ORDER BY budget_usd NULLS LAST")
    assert not (frontier["capital_usd"] > frontier["budget_usd"]).any()
    for (_, _, objective), rows in frontier.groupby(["scenario", "fleet", "objective"]):
        assert np.diff(rows["npv_mean_usd" if objective == "npv" else "tonnes_co2e"]).min() > -1e-6
    plan = frontier.query("is_plan and scenario == 'study_2010' and fleet == 'reclamation'").iloc[0]
    items = sql(synthetic_home, "FROM valued_jobs WHERE in_programme AND scenario = 'study_2010'")
    items = items.query("fleet == 'reclamation'")
    assert plan["npv_usd"] == pytest.approx(items["npv_usd"].sum())
    # Risks partly offset, so the whole is surer than its parts.
    assert items["npv_p10_usd"].sum() < plan["npv_p10_usd"] < plan["npv_usd"] < plan["npv_p90_usd"]


def test_no_portfolio_uses_the_same_spill_twice(synthetic_home):
    most = sql(
        synthetic_home,
        """
        SELECT count(*) AS uses FROM portfolio_choices
        JOIN investment_options USING (scenario, plant_id, option) WHERE added_mw > 0
        GROUP BY scenario, fleet, objective, budget_usd,
            if(plant_id IN ('shoshone', 'buffalo_bill', 'heart_mountain', 'spirit_mountain'),
               'one release', plant_id)
        """,
    )
    assert set(most["uses"]) == {1}


def test_hydrology_is_varied_exactly_where_energy_is_simulated(synthetic_home):
    rows = sql(
        synthetic_home,
        "FROM option_uncertainty JOIN investment_options USING (scenario, plant_id, option)",
    )
    assert (rows["hydrology_varied"] == (rows["energy_basis"] == "simulated")).all()
    assert (rows["npv_p10_usd"] < rows["npv_p50_usd"]).all()
    assert ((rows["chance_bcr_above_1"] > 0.5) == (rows["npv_p50_usd"] > 0)).mean() > 0.99


def test_the_supply_curve_has_every_option_new_plant_and_reference_plant(synthetic_home):
    curve = sql(synthetic_home, "FROM supply_curve WHERE scenario = 'current'")
    options = sql(synthetic_home, "FROM investment_options WHERE scenario = 'current'")
    kinds = curve["kind"].value_counts()
    assert kinds[["new_unit", "runner", "rewind", "runner_rewind"]].sum() == len(options)
    assert kinds["new_plant"] == 2
    assert kinds["reference_plant"] > 10
    steps = curve.dropna(subset="cumulative_mwh").sort_values("cumulative_mwh")
    with_runners = steps.merge(options, on=["plant_id", "option"]).query(
        "kind_x.str.contains('runner')"
    )
    assert not with_runners.duplicated(["plant_id", "unit_names"]).any()
    assert steps["busbar_usd_per_mwh"].is_monotonic_increasing
    assert steps["cumulative_mwh"].iloc[-1] == pytest.approx(steps["gained_mwh"].sum())


def test_a_dry_future_makes_less_energy_only_where_there_are_flows(synthetic_home):
    energy = sql(synthetic_home, "FROM plant_energy")
    by_scenario = energy.pivot_table("existing_mwh", ["energy_basis", "plant_id"], "scenario")
    change = by_scenario["dry_future"] / by_scenario["current"]
    assert change["simulated"].between(0.8, 0.99).all()
    assert (change["published"] == 1).all()


def test_the_outage_calendar_agrees_with_the_annual_index_and_avoids_the_flood(synthetic_home):
    where = "WHERE scenario = 'study_2010' AND plant_id = 'canyon_ferry'"
    starts = sql(synthetic_home, f"FROM best_outage_starts {where}")
    starts = starts.set_index(["units_out", "outage_months"])
    plant = sql(synthetic_home, f"FROM plant_energy {where}").iloc[0]
    assert len(starts) == 36
    assert starts.loc[(1, 12), "lost_mwh"] == pytest.approx(plant["outage_mwh"])
    assert starts.loc[(3, 12), "lost_mwh"] == pytest.approx(plant["existing_mwh"])
    assert starts.loc[(3, 3), "start_month"] == 11


def test_a_bad_scenario_or_a_misspelt_quote_fails_alone(run_home):
    with run_home.settings_file.open("a") as settings:
        settings.write("[scenarios.bad]\ncapacity_reference_plant = 'gas'\n")
        settings.write("[refurbishment.plants.canyon_fery]\nrewind_capacity_gain_pct = 5\n")
    failures = refresh(run_home).failures
    assert {failure.split()[0] for failure in failures} == {
        "bad",
        "refurbishment.plants.canyon_fery",
    }
    assert any("the nearest valid name is 'canyon_ferry'" in failure for failure in failures)
    assert set(sql(run_home, "FROM plan_summary")["scenario"]) >= {"current", "study_2010"}
