"""What a plant loses with units out of service."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks import records
from tailrace.economics.outage_calendar import outage_tables
from tailrace.economics.scenario_energy import energy_tables
from tailrace.plants.catalog import load_catalog
from tailrace.records.days import days_of
from tailrace.simulation.cases import monthly
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.units import DAYS_IN_MONTH
from tests.decision.small import market
from tests.economics.fleets import (
    CURRENT,
    SETTINGS,
    energy_of,
    fitted_parameters,
    fleet_of,
    simulated_fleet,
)
from tests.simulation.synthetic import plant, record, river
from tests.support import shared

ROUNDING = 1 + 1e-9


def random_plant(rng):
    kind = str(rng.choice(["francis", "kaplan", "propeller", "pelton"]))
    units = [
        {"capacity_kw": rng.uniform(500, 6000), "count": int(count), "turbine_type": kind}
        for count in rng.integers(1, 4, rng.integers(1, 4))
    ]
    return plant(units=units, peaking=bool(rng.integers(2)), availability=rng.uniform(0.7, 1))


def steady(flow_cfs):
    return record("2001-01-01", "2004-12-31", total_outflow_cfs=flow_cfs)


def years_loss(fleet):
    """Return the rows of ``outage_losses`` for a year's outage, by units out."""
    losses = outage_tables(market(CURRENT, fleet.plants, 45), fleet)["outage_losses"]
    return losses.query("outage_months == 12 and start_month == 1").set_index("units_out")


def assert_loses_no_more_than_it_makes(fleet, scenario=CURRENT):
    for energy in fleet.energies(scenario):
        lost_mwh = energy.lost_mwh(np.linspace(0, 1.25, 51) * energy.plant.capacity_kw)
        assert not lost_mwh[0].any()
        assert (np.diff(lost_mwh, axis=0) >= -1e-6).all()
        assert (lost_mwh <= energy.monthly_mwh * ROUNDING).all()
        np.testing.assert_allclose(lost_mwh[-1], energy.monthly_mwh)
        last_kw = energy.plant.units[-1].capacity_kw
        assert energy.outage_mwh == pytest.approx(energy.lost_mwh(last_kw).sum())
    rows = energy_tables(scenario, fleet)["plant_energy"]
    assert (rows["outage_mwh"] <= rows["existing_mwh"] * ROUNDING).all()
    return rows.set_index("plant_id")


@pytest.mark.parametrize("seed", range(12))
def test_a_simulated_outage_loses_no_more_than_the_plant_makes(seed):
    mill = random_plant(np.random.default_rng(seed))
    fleet = simulated_fleet(mill, river(seed), hourly=True)
    made_mwh = assert_loses_no_more_than_it_makes(fleet).loc["mill", "existing_mwh"]
    assert (years_loss(fleet)["lost_mwh"] <= made_mwh * ROUNDING).all()

    energy = energy_of(fleet)
    shift_mwh = energy.lost_shift_mwh(np.linspace(0, 1, 21) * mill.capacity_kw)
    earned_mwh = fleet.scheduled_months.query("increase_pct == 0")["practice_gain_mwh"]
    assert not shift_mwh[0].any()
    assert (np.diff(shift_mwh, axis=0) >= -1e-9).all()
    np.testing.assert_allclose(shift_mwh[-1], np.maximum(earned_mwh, 0))


@pytest.mark.parametrize("seed", range(12))
def test_a_recorded_outage_loses_no_more_than_the_plant_makes(seed):
    rng = np.random.default_rng(seed)
    mill = random_plant(rng)
    # Some months are negative, and some above the nameplate, as real ones are.
    mwh = rng.uniform(-0.1, 1.2, 12) * mill.capacity_kw / 1000 * 24 * DAYS_IN_MONTH
    rows = {"plant_id": "mill", "year": 2020, "month": np.arange(1, 13), "recorded_mwh": mwh}
    fleet = fleet_of([mill], recorded_generation=pd.DataFrame(rows))
    assert assert_loses_no_more_than_it_makes(fleet)["energy_basis"].tolist() == ["recorded"]


@pytest.mark.parametrize("scenario", ["current", "study_2010"])
def test_a_published_outage_loses_no_more_than_the_plant_makes(scenario):
    plants = load_catalog()[0]
    fleet = fleet_of(list(plants.values()))
    rows = assert_loses_no_more_than_it_makes(fleet, SETTINGS.scenarios[scenario])
    pole_hill = plants["pole_hill"].study_2010
    assert pole_hill.outage_mwh > pole_hill.existing_mwh
    assert rows.loc["pole_hill", "outage_mwh"] == pole_hill.existing_mwh
    assert rows.loc["palisades", "outage_mwh"] == plants["palisades"].study_2010.outage_mwh


def test_a_unit_pushed_past_its_best_load_loses_efficiency_by_hand():
    # Two units share 475 cfs at their best load, 92.5% efficient. One alone is at 95% of its flow.
    mill = plant(rated_flow_cfs=1000, peaking=True, head_loss_ft=0)
    energy = energy_of(simulated_fleet(mill, steady(475.0)))
    alone = 0.925 - (0.925 - 0.89) * (0.95 - 0.85) / (1 - 0.85)
    assert energy.outage_mwh / energy.monthly_mwh.sum() == pytest.approx(1 - alone / 0.925)


@pytest.mark.parametrize("peaking", [False, True])
@pytest.mark.parametrize("out", [1, 2, 3])
def test_the_loss_is_what_the_smaller_plant_makes_less(peaking, out):
    mill = plant(units=[{"capacity_kw": 4000, "count": 4}], peaking=peaking, head_loss_ft=0)
    days = days_of(mill, river(1))
    house = powerhouse_of(mill, days)
    smaller = replace(
        house, unit_kw=house.unit_kw[:-out], rated_flow_cfs=house.rated_flow_cfs * (1 - out / 4)
    )
    less_kw = run_days(house, days).power_kw - run_days(smaller, days).power_kw
    lost_mwh = energy_of(simulated_fleet(mill, river(1))).lost_mwh(out * 4000)
    np.testing.assert_allclose(lost_mwh, monthly(less_kw, days) * MWH_PER_KW_DAY, atol=1e-6)


def test_a_peaking_plant_with_spare_units_loses_the_dearest_hours():
    units = [{"capacity_kw": 5000, "count": 6}]
    peaker = plant(units=units, peaking=True, limits={"effort": 0.4})
    lost = years_loss(simulated_fleet(peaker, steady(1000.0), hourly=True))
    assert not lost["lost_mwh"].any()
    assert 0 < lost["lost_usd"][1] < lost["lost_usd"][2] < lost["lost_usd"][3]
    assert (lost["lost_usd"] == lost["lost_shift_usd"]).all()

    run_of_river = simulated_fleet(plant(units=units), steady(1000.0), hourly=True)
    assert not years_loss(run_of_river)["lost_shift_usd"].any()
    assert not energy_of(simulated_fleet(peaker, steady(1000.0))).lost_shift_mwh(5000).any()


def test_a_plant_wholly_out_loses_what_it_earns_and_no_more():
    peaker = plant(peaking=True, limits={"effort": 0.4})
    fleet = simulated_fleet(peaker, river(2), hourly=True)
    gain_mwh = fleet.scheduled_months.query("increase_pct == 0")["practice_gain_mwh"].sum()
    lost = years_loss(fleet).loc[2]
    assert lost["lost_mwh"] == pytest.approx(energy_of(fleet).monthly_mwh.sum())
    assert lost["lost_shift_usd"] / lost["lost_usd"] == pytest.approx(
        gain_mwh / (gain_mwh + lost["lost_mwh"])
    )


def test_hoover_loses_its_dearest_hours_with_three_units_out():
    shared("hydrology")
    [case] = records.reclamation(["hoover"])
    fleet = simulated_fleet(case.plant, case.flows, fitted_parameters(case), hourly=True)
    assert_loses_no_more_than_it_makes(fleet)
    lost = years_loss(fleet)
    assert 0 < lost["lost_usd"][1] < lost["lost_usd"][2] < lost["lost_usd"][3]
