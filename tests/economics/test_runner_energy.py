"""The energy and the dependable capacity that a better efficiency raises."""

import numpy as np
import pytest

from benchmarks import records
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tests.economics.fleets import energy_of, fitted_parameters, simulated_fleet
from tests.simulation.synthetic import plant, record, river
from tests.support import shared

GAIN = 0.002


def improved(the_plant):
    scale = the_plant.efficiency_scale * (1 + GAIN)
    return the_plant.model_copy(update={"efficiency_scale": scale})


@pytest.mark.parametrize(
    ("flow_cfs", "head_ft", "share"),
    [(3000.0, 80.0, 1), (3000.0, 120.0, 0), (600.0, 120.0, 1)],
    ids=["full gate at low head", "generators at their limit", "short of water"],
)
def test_only_days_at_the_generators_limit_gain_nothing(flow_cfs, head_ft, share):
    flows = record(
        "2001-01-01", "2004-12-31", total_outflow_cfs=flow_cfs, pool_elevation_ft=1000 + head_ft
    )
    energy = energy_of(simulated_fleet(plant(tailwater_ft=1000), flows))
    assert energy.monthly_mwh.all()
    np.testing.assert_allclose(energy.below_limit_mwh, share * energy.monthly_mwh)
    whole_mw = energy.lost_firm_mw(energy.capacity_kw)
    assert energy.water_limited_mw == pytest.approx(share * whole_mw)


@pytest.mark.parametrize("seed", range(3))
def test_it_is_what_a_more_efficient_plant_makes_more_and_adds_to_an_uprates_gain(seed):
    mill = plant(tailwater_ft=1000, peaking=True)
    before, after = (energy_of(simulated_fleet(p, river(seed))) for p in (mill, improved(mill)))
    below_mwh, made_mwh = before.below_limit_mwh.sum(), before.monthly_mwh.sum()
    assert 0.5 * made_mwh < below_mwh < 0.95 * made_mwh
    assert after.monthly_mwh.sum() - made_mwh == pytest.approx(GAIN * below_mwh, rel=0.05)

    # With 10% more capacity too, the two gains overlap by no more than their product.
    both_mwh = after.monthly_mwh.sum() + after.incremental_monthly_mwh[0].sum() - made_mwh
    apart_mwh = GAIN * below_mwh + before.incremental_monthly_mwh[0].sum()
    assert apart_mwh - both_mwh < GAIN * 0.1 * made_mwh


@pytest.mark.parametrize("plant_id", ["palisades", "folsom"])
def test_real_turbines_at_full_gate_gain_from_a_better_runner(plant_id):
    shared("hydrology")
    [case] = records.reclamation([plant_id])
    fitted = calibrated_plant(case.plant, fitted_parameters(case))
    before, after = (energy_of(simulated_fleet(p, case.flows)) for p in (fitted, improved(fitted)))
    assert before.incremental_monthly_mwh[0].sum() > 0
    gained_mwh = after.monthly_mwh.sum() - before.monthly_mwh.sum()
    assert gained_mwh == pytest.approx(GAIN * before.below_limit_mwh.sum(), rel=0.02)


def test_other_sizes_pass_through_the_simulated_ones_and_never_fall():
    energy = energy_of(simulated_fleet(plant(), river(0)))
    known_pct, known_mwh = energy.curve
    np.testing.assert_allclose(energy.resized(known_pct).incremental_monthly_mwh, known_mwh)
    between_mwh = energy.resized(np.linspace(0, 150, 151)).incremental_monthly_mwh
    assert (np.diff(between_mwh, axis=0) >= -1e-9).all()
    np.testing.assert_allclose(between_mwh[-1], known_mwh[-1])
