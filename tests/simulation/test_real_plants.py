"""Real plants whose increments are easy to get wrong. The benchmarks run the whole sets."""

import numpy as np
import pytest

from benchmarks import records
from benchmarks.increments import band_mwh, from_daily_means, gain_mwh
from tailrace.records.days import days_of
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.checks.fits import check_reach
from tailrace.simulation.energy import simulate_days
from tests.support import shared


def reclamation(plant_id):
    shared("hydrology")
    return next(records.reclamation([plant_id]))


@pytest.mark.parametrize("name", ["chief_joseph", "little_goose"])
def test_the_increment_lies_within_what_the_hourly_record_allows(name):
    shared("hourly/plants"), shared("national")
    hours = records.hourly_record(name)
    for turbine_flow in (True, False):
        case = from_daily_means(name, hours, turbine_flow=turbine_flow, levels=True)
        least, most = band_mwh(hours, case.plant.capacity_kw / 10_000)
        assert least < gain_mwh(case)[0] < most


def test_minidokas_summer_bypass_is_found_from_annual_totals():
    case = reclamation("minidoka")
    tables = records.simulated(case)
    spill_af = tables["spill_causes"].set_index("cause")["spill_af"]
    assert spill_af["required_release"] > 0.3 * spill_af.sum()
    assert gain_mwh(case)[0] < 0.75 * gain_mwh(case._replace(generation=case.generation[:0]))[0]


def test_palisades_range_spans_what_its_availability_leaves_open():
    _, low, high = gain_mwh(reclamation("palisades"))
    assert high > 1.4 * low


def test_canyon_ferry_can_pass_its_nameplate():
    plant, flows, _ = case = reclamation("canyon_ferry")
    fitted = calibrated_plant(plant, records.simulated(case)["calibration_parameters"])
    assert simulate_days(fitted, flows)["power_kw"].max() > 1.07 * plant.capacity_kw


def test_shoshone_is_not_credited_with_buffalo_bills_water():
    case = reclamation("shoshone")
    alone = case.plant.model_copy(update={"later_claim_cfs": (0.0,) * 12})
    assert gain_mwh(case)[0] < 0.5 * gain_mwh(case._replace(plant=alone))[0]


def test_albeni_falls_is_drowned_by_its_floods():
    shared("national")
    plant, flows, generation = next(records.national([851]))
    plant, flows = (
        plant.model_copy(update={"rated_head_ft": 22.0}),
        flows[["date", "total_outflow_cfs"]],
    )
    tables = records.simulated(records.Case(plant, flows, generation))
    days = simulate_days(calibrated_plant(plant, tables["calibration_parameters"]), flows)
    flood = days["release_cfs"] > np.nanpercentile(days["release_cfs"], 98)
    assert days["power_kw"][flood].mean() < 0.7 * days["power_kw"].max()


def test_albeni_falls_can_make_what_its_months_show_if_they_are_taken_as_reported():
    shared("national")
    plant, flows, generation = next(records.national([851]))
    plant = plant.model_copy(update={"rated_head_ft": 22.0})
    flows = flows[["date", "total_outflow_cfs"]]
    case = records.Case(plant, flows, generation.assign(monthly_split="reported"))
    fitted = calibrated_plant(plant, records.simulated(case)["calibration_parameters"])
    assert not list(check_reach(fitted, days_of(fitted, flows), case.generation))
    derated = plant.model_copy(update={"efficiency_scale": 0.7})
    assert list(check_reach(derated, days_of(derated, flows), case.generation))


def test_a_plant_with_nothing_to_fit_has_its_gain_among_its_draws():
    case = reclamation("lewiston")
    tables = records.simulated(case._replace(generation=case.generation[:0]))
    central, drawn = (
        tables[name].query("increase_pct == 10")["energy_mwh"]
        for name in ("simulated_steps", "simulated_draws")
    )
    low, high = np.percentile(drawn, (10, 90))
    assert low < central.sum() < 1.002 * high
