import numpy as np
import pytest

from benchmarks.increments import gain_mwh, truths_in_range
from benchmarks.records import Case, frames, simulated
from tailrace.plants.releases import with_shared_release
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.energy import simulate_days
from tailrace.simulation.tables import simulate_plant
from tests.simulation.synthetic import NO_ROWS, generation, plant, record, river

AF_PER_CFS = 1.98347 * 365.25
#: A year of one cfs at 100 ft through the plants below, whose generators never limit them.
MWH_PER_CFS = 100 * 0.89 * 0.97 / 11.82 * 8.766
SUMMER = (0, 0, 0, 0, 700, 700, 700, 700, 0, 0, 0, 0)
CATALOG = plant(tailwater_ft=1000, peaking=True)


def steady(the_plant, cfs, **hydrology):
    flows = record(last="2004-12-31", total_outflow_cfs=float(cfs))
    return frames(
        simulate_plant(the_plant, flows, NO_ROWS, NO_ROWS, [Hydrology(**hydrology)], [10])
    )


def causes(tables):
    return tables["spill_causes"].set_index("cause")["spill_af"]


def gained(tables):
    return tables["simulated_unit_months"].query("increase_pct == 10")["energy_mwh"].sum()


def test_spill_by_cause_and_what_catches_each_by_hand():
    derated = plant(rated_flow_cfs=1000, availability=0.75, bypass_cfs=200)
    tables = steady(derated, 1180)
    expected_cfs = {
        "beyond_capacity": 30,
        "required_release": 200,
        "units_out": 200,
        "unexplained": 0,
    }
    assert (causes(tables) / AF_PER_CFS).to_dict() == pytest.approx(expected_cfs, abs=0.01)
    assert gained(tables) == pytest.approx(30 * MWH_PER_CFS, rel=1e-3)
    repair = tables["simulated_repairs"]
    assert repair["energy_mwh"].sum() == pytest.approx(200 * MWH_PER_CFS, rel=1e-3)
    assert repair["restored_kw"].max() == pytest.approx(2000)

    as_studied = steady(derated, 1180, calibrated=False)
    assert gained(as_studied) == pytest.approx(75 * MWH_PER_CFS, rel=1e-3)
    assert not {"simulated_draws", "simulated_repairs"} & as_studied.keys()


@pytest.mark.parametrize(("limit_cfs", "spilled_cfs"), [(None, 600), (1000, 300)])
def test_a_required_share_of_the_river(limit_cfs, spilled_cfs):
    tables = steady(plant(bypass_share=0.3, bypass_share_limit_cfs=limit_cfs), 2000)
    assert causes(tables)["required_release"] / AF_PER_CFS == pytest.approx(spilled_cfs, rel=1e-4)


@pytest.mark.parametrize(
    ("later_head_ft", "cfs", "net_cfs"),
    [(120, 1300, 0), (120, 1540, 40), (60, 1300, 40), (60, 1540, 40 + 0.4 * 60), (60, 1700, 100)],
)
def test_a_shared_release_is_valued_net_of_the_later_plants_loss(later_head_ft, cfs, net_cfs):
    later = plant(
        id="canal", rated_flow_cfs=500, rated_head_ft=later_head_ft, shares_release_after=["mill"]
    )
    first = with_shared_release(plant(rated_flow_cfs=1000), {"canal": later})
    tables = steady(first, cfs)
    assert gained(tables) == pytest.approx(net_cfs * MWH_PER_CFS, rel=1e-3, abs=1e-6)
    assert causes(tables).sum() / AF_PER_CFS == pytest.approx(max(cfs - 1500, 0), abs=0.1)


@pytest.mark.parametrize("evidence", ["turbine_flow_cfs", "spill_cfs", "months"])
def test_a_hidden_bypass_is_learned_and_not_sold_as_an_uprate(evidence):
    flows, true = river(0), CATALOG.model_copy(update={"bypass_cfs": SUMMER})
    true_tables, recorded = simulated(Case(true, flows, NO_ROWS)), generation(true, flows, 0.02)
    if evidence != "months":
        days, recorded = simulate_days(true, flows), NO_ROWS
        days["spill_cfs"] += days["bypass_cfs"]
        flows = flows.assign(**{evidence: days[evidence]})
    tables = simulated(Case(CATALOG, flows, recorded))
    assert gained(simulated(Case(CATALOG, river(0), NO_ROWS))) > 1.5 * gained(true_tables)
    assert gained(tables) == pytest.approx(gained(true_tables), rel=0.15)
    required_af = causes(true_tables)["required_release"]
    assert causes(tables)["required_release"] == pytest.approx(required_af, rel=0.15)


def test_a_plant_that_has_never_spilled_gains_next_to_nothing():
    flows = river(1).eval("total_outflow_cfs = total_outflow_cfs * 0.5")
    assumed, gauged = (
        gain_mwh(Case(CATALOG, each, NO_ROWS))[0] for each in (flows, flows.assign(spill_cfs=0.0))
    )
    assert gauged < 0.3 * assumed


@pytest.mark.parametrize("gauged", [False, True])
def test_a_long_outage_is_a_case_for_repair(gauged):
    flows, half = river(2), CATALOG.model_copy(update={"availability": 0.5})
    sound = generation(CATALOG, flows)
    recorded = sound.where(~sound["year"].isin([2011, 2013]), generation(half, flows))
    if gauged:
        whole, halved = (simulate_days(each, flows)["turbine_flow_cfs"] for each in (CATALOG, half))
        flows = flows.assign(
            turbine_flow_cfs=whole.mask(flows["date"].dt.year.isin([2011, 2013]), halved)
        )
    broken, kept = (
        simulated(Case(CATALOG, flows, recorded)),
        simulated(Case(CATALOG, river(2), sound)),
    )
    assert gained(broken) == pytest.approx(gained(kept), rel=0.1)
    assert causes(broken)["units_out"] > 0.2 * causes(broken).sum()
    assert causes(kept)["units_out"] < 0.01 * causes(kept).sum()
    assert "simulated_repairs" not in kept
    assert broken["simulated_repairs"]["energy_mwh"].sum() > 0

    years, sure = (each["annual_energy"] for each in (broken, kept))
    assert (years["expected_mwh"] < 0.98 * years["calibrated_mwh"]).all()
    assert years["expected_mwh"].between(years["p10_mwh"], years["p90_mwh"]).all()
    assert (years["p10_mwh"] < 0.9 * sure["p10_mwh"]).all()


def test_the_range_narrows_with_the_measurement_that_it_asks_for():
    flows, true = river(3), CATALOG.model_copy(update={"bypass_cfs": SUMMER})
    totals = generation(true, flows, 0.05).assign(monthly_split="imputed")
    gauged = flows.assign(turbine_flow_cfs=simulate_days(true, flows)["turbine_flow_cfs"])
    wide, narrow = (
        np.ptp(gain_mwh(Case(CATALOG, *given))[1:])
        for given in ((flows, NO_ROWS), (gauged, totals))
    )
    assert narrow < 0.8 * wide


def test_the_range_holds_the_truth_of_most_synthetic_plants():
    assert sum(truths_in_range(range(1000, 1012))) >= 8
