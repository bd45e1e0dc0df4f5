"""Cases that can be worked by hand, and what must hold for every design."""

import numpy as np
import pytest

from tailrace.errors import InputError
from tests.studies.sizing.example import DAYS, record, results, seasonal

HOURS = 8766
KW_PER_CFS = 62.4 / 737.562 * 180
#: No conduit, a flat 90% turbine, and nothing else lost before the station's own use.
IDEAL = {
    "flows": {"reserved_cfs": 0},
    "conduit": {"segments": [], "fittings": []},
    "generator_efficiency": 1,
    "transformer_efficiency": 1,
    "line": {"length_miles": 0},
    "sizes": [{"rated_flow_cfs": 200}],
}
FLAT = {"francis": {"efficiency": 0.9, "min_flow_share": 0.6}}


def ideal(days, **site):
    return results(IDEAL | site, days, turbines=FLAT)["sizing_alternatives"].iloc[0]


def test_a_steady_flow_by_hand():
    design = ideal(record(300.0))
    capacity_kw = 200 * KW_PER_CFS * 0.9
    assert design["capacity_kw"] == pytest.approx(capacity_kw)
    assert design["above_capacity_mwh"] == pytest.approx(100 * KW_PER_CFS * HOURS / 1000)
    assert design["net_mwh"] == pytest.approx((capacity_kw - 30) * (1 - 8 / 365) * HOURS / 1000)


def test_a_plant_that_never_runs_buys_its_station_service():
    design = ideal(record(119.0))
    assert design["below_minimum_mwh"] == design["available_mwh"]
    assert design["net_mwh"] == pytest.approx(-10 * HOURS / 1000)
    assert np.isnan(design["levelized_usd_per_mwh"])


@pytest.mark.parametrize(("flow_cfs", "used_cfs"), [(59, 0), (60, 60), (110, 100), (120, 120)])
def test_two_units_share_a_flow_only_if_both_reach_their_minimum(flow_cfs, used_cfs):
    design = ideal(record(float(flow_cfs)), units=2)
    assert design["gross_mwh"] == pytest.approx(used_cfs * KW_PER_CFS * 0.9 * HOURS / 1000)


def test_gaps_in_one_season_do_not_bias_the_year():
    flow_cfs = np.where(DAYS.month > 6, 200.0, 0.0)
    gappy = np.where((DAYS.month > 6) & (DAYS.day > 3), np.nan, flow_cfs)
    assert ideal(record(gappy))["net_mwh"] == pytest.approx(ideal(record(flow_cfs))["net_mwh"])


def test_reserved_flow_is_taken_month_by_month():
    design = ideal(record(200.0), flows={"reserved_cfs": [500] + [0] * 11})
    assert design["gross_mwh"] == pytest.approx(design["capacity_kw"] * (HOURS - 744) / 1000)


@pytest.mark.parametrize(("pool_ft", "share"), [(1090, 0.5), (1300, 1.0)])
def test_output_follows_the_recorded_head_up_to_capacity(pool_ft, share):
    terms = {"reserved_cfs": 0, "head_from_record": True, "tailwater_ft": 1000}
    design = ideal(record(200.0, pool_elevation_ft=pool_ft), flows=terms)
    assert design["gross_mwh"] == pytest.approx(share * design["capacity_kw"] * HOURS / 1000)


def test_only_a_shared_conduit_loses_head_to_the_bypass():
    own, shared = (
        results({"conduit": {"shared": shared}}, record(810.0))["sizing_alternatives"]
        for shared in (False, True)
    )
    assert own["gross_mwh"].to_numpy() == pytest.approx(own["capacity_kw"] * HOURS / 1000)
    assert (shared["gross_mwh"] < 0.9 * own["gross_mwh"]).all()


@pytest.mark.parametrize("shared", [False, True])
def test_every_loss_is_accounted_for(shared):
    tables = results({"conduit": {"shared": shared}})
    sweep = tables["sizing_sweep"]
    to_gross = sweep.loc[:, "below_minimum_mwh":"transformer_loss_mwh"]
    to_net = sweep[["parasitic_mwh", "outage_mwh", "line_loss_mwh"]]
    assert (to_gross > -1e-9).all().all() and (to_net > 0).all().all()
    for top, losses, bottom in (("available", to_gross, "gross"), ("gross", to_net, "net")):
        left = sweep[f"{top}_mwh"] - losses.sum(axis=1)
        assert left.to_numpy() == pytest.approx(sweep[f"{bottom}_mwh"])
    assert np.ptp(sweep["available_mwh"]) < 1e-6
    mean_year = tables["sizing_monthly_energy"]["net_mwh"].sum() / 2
    assert mean_year == pytest.approx(tables["sizing_choices"]["net_mwh"].item(), rel=1e-3)


def test_the_optimum_is_as_good_as_a_fine_sweep_finds():
    keys = ["turbine_type", "units"]
    site = {"max_capacity_kw": 1e6}
    optima = results(site | {"sweep": {"steps": 5}})["sizing_optima"].set_index(keys)
    fine = results(site | {"sweep": {"steps": 100}})["sizing_sweep"].groupby(keys)["npv_usd"].max()
    assert (optima["npv_usd"] > fine - 0.005 * fine.abs()).all()
    assert set(optima["limited_by"]) == {"economics"}


def test_the_optimum_says_what_stopped_it():
    capped = results({"max_capacity_kw": 2000})
    assert set(capped["sizing_optima"]["limited_by"]) == {"capacity_cap"}
    assert capped["sizing_choices"]["capacity_kw"].item() == pytest.approx(2000, abs=0.1)
    assert not capped["sizing_alternatives"]["within_cap"].any()
    narrow = results({"sweep": {"rated_flow_cfs": [50, 100]}})
    assert set(narrow["sizing_optima"]["limited_by"]) == {"sweep_range"}
    assert narrow["sizing_choices"]["chosen_from"].item() == "listed"


def test_borrowing_at_the_discount_rate_is_worth_the_investment():
    terms = {"debt_rate": 0.06, "equity_share": 0, "om_share": 0}
    design = results(economics=terms)["sizing_choices"].iloc[0]
    assert design["pv_cost_usd"] == pytest.approx(design["total_cost_usd"] / 1.06**2)


def test_cash_flows_add_up_to_the_npv():
    tables = results(economics={"energy_escalation_rate": 0.02, "om_escalation_rate": 0.03})
    years, design = tables["sizing_cash_flows"].set_index("year"), tables["sizing_choices"].iloc[0]
    net = years["revenue_usd"] - years[["equity_usd", "debt_service_usd", "om_usd"]].sum(axis=1)
    assert net @ years["discount_factor"] == pytest.approx(design["npv_usd"])
    assert years["equity_usd"].sum() == pytest.approx(0.2 * design["total_cost_usd"])
    assert list(years.index[years["debt_service_usd"] > 0]) == list(range(2029, 2059))
    assert years["om_usd"][2030] == pytest.approx(1.03 * design["om_usd_per_year"])
    assert years["revenue_usd"][2030] == pytest.approx(1.02 * 70 * design["net_mwh"])


def test_repayment_defaults_to_the_chosen_design_and_reports_a_shortfall():
    tables = results(repayment={"rate": 0.4, "years": 10})
    design, summary = tables["sizing_choices"].iloc[0], tables["sizing_repayment"].iloc[0]
    margin_usd = design["revenue_usd_per_year"] - design["om_usd_per_year"]
    repaid_usd = margin_usd * (1 - 1.4**-10) / 0.4
    assert summary["repayable_usd"] == pytest.approx(design["total_cost_usd"])
    assert summary["shortfall_usd"] == pytest.approx(design["total_cost_usd"] - repaid_usd)
    assert summary["required_usd_per_mwh"] > 70


@pytest.mark.parametrize(
    ("site", "top", "message"),
    [
        ({"gross_head_ft": -1}, {}, r"sites\.canal_drop\.gross_head_ft"),
        ({"flows": {"reserved_cfs": 9000}}, {}, r"canal_drop\.sizes: none ever runs"),
        ({"flows": {"plant": "hoover"}}, {}, r"canal_drop\.flows: needs one of plant, file"),
        (
            {"flows": {"reserved_cfs": [1, 2]}},
            {},
            r"flows\.reserved_cfs: needs one value, or twelve",
        ),
        ({"flows": {"years": [1900, 1901]}}, {}, r"flows: .* no day in January .* years"),
        ({"flows": {"head_from_record": True}}, {}, "head_from_record: the record has no head"),
        ({"flows": {"tailwater_ft": 3}}, {}, "tailwater_ft has no effect"),
        ({"sizes": [{"rated_flow_cfs": 9}] * 2}, {}, "sizes: rated_flow_cfs has 9.0 more than"),
        ({"sizes": [{"rated_flow_cfs": 9000}]}, {}, "sizes: at 9,000 cfs the conduit loses all"),
        ({"gross_head_ft": 900}, {}, r"sweep\.turbine_types: a kaplan turbine suits"),
        ({"max_capacity_kw": 10}, {}, r"canal_drop\.max_capacity_kw: every design is larger"),
        ({"conduit": {"fittings": [{"k": 1}]}}, {}, r"fittings\[1\]: needs one of diameter_ft"),
        ({"costs": {"equipment": {"usd_per_kw": -9000}}}, {}, r"equipment\.usd_per_kw: the credit"),
        ({"generator_efficiency": [[0.5, 0.9]]}, {}, "generator_efficiency: give two or more"),
        ({}, {"economics": {"spending_shares": [0.5]}}, "spending_shares add up to 0.5"),
        ({}, {"economics": {"debt_years": 60}}, "debt_years is longer"),
        ({}, {"market": {"price_region": "basin"}}, "market: needs one of"),
        ({}, {"turbines": {"francis": {"min_flow_share": 0}}}, r"francis\.min_flow_share"),
        (
            {},
            {"repayment": {"rate": 0, "years": 9, "plants": {"canal": {}}}},
            r"repayment\.plants: no site is called 'canal'.*'canal_drop'",
        ),
    ],
)
def test_an_inconsistent_study_names_its_field(site, top, message):
    with pytest.raises(InputError, match=rf"canal_drop\.toml: .*{message}"):
        results(site, seasonal(), **top)


def test_a_shared_conduit_must_be_able_to_carry_the_record():
    with pytest.raises(InputError, match=r"conduit\.shared: .* 4,990 cfs"):
        results({"conduit": {"shared": True}}, record(5000.0))


def test_station_service_and_outages_may_be_the_sites_own():
    own = {"parasitic_share": 0.01, "outage_days_per_year": 36.5}
    sizes = results(own, record(1000.0))["sizing_alternatives"]
    assert list(sizes["parasitic_mwh"]) == pytest.approx(list(sizes["gross_mwh"] * 0.01))
    assert list(sizes["outage_mwh"]) == pytest.approx(list(sizes["gross_mwh"] * 0.99 * 0.1))


def test_repayment_rests_on_simulated_energy_unless_the_file_publishes_one():
    tables = results(repayment={"rate": 0.03, "years": 40})
    assert tables["sizing_repayment"]["energy_basis"].item() == "simulated"
    marketed_mwh = tables["sizing_revenues"]["marketed_mwh"].item()
    assert marketed_mwh == tables["sizing_choices"]["net_mwh"].item()


def test_a_pool_below_the_tailwater_makes_nothing_and_is_refused_if_it_never_rises():
    terms = {"head_from_record": True, "tailwater_ft": 1000}
    always, one_year = (
        ideal(record(200.0, pool_elevation_ft=pool_ft), flows=terms)["gross_mwh"]
        for pool_ft in (1090.0, np.where(DAYS.year == 2021, 990.0, 1090.0))
    )
    assert one_year == pytest.approx(always / 2)
    with pytest.raises(InputError, match=r"sizes: none ever runs.* ft of head"):
        ideal(record(200.0, pool_elevation_ft=990.0), flows=terms)
