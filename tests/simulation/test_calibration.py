from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.records import frames
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.calibration.tables import calibrate_plant
from tailrace.simulation.energy import simulate_days
from tests.simulation.synthetic import generation, plant, river

CATALOG = plant(tailwater_ft=1000, rated_flow_cfs=1300, peaking=True)


def calibrate(flows, recorded, the_plant=CATALOG):
    return frames(calibrate_plant(the_plant, flows, recorded, CalibrationSettings()))


def seeds(misses):
    """Four seeds, of which those in `misses` are known to fail, each for its reason."""
    return [
        pytest.param(seed, marks=pytest.mark.xfail(strict=True, reason=misses[seed]))
        if seed in misses
        else seed
        for seed in range(4)
    ]


@cache
def recovered(seed):
    """Return a random plant, the tables of its fit, and its parameters with their misses."""
    rng, flows = np.random.default_rng(seed), river(seed)
    truth = {
        "head_offset_ft": rng.uniform(-5, 5),
        "efficiency_scale": rng.uniform(0.9, 1),
        "rated_flow_cfs": rng.uniform(1050, 1400),
        "availability": rng.uniform(0.85, 1),
        "off_head_loss": rng.uniform(0.3, 0.5),
    }
    true_plant = CATALOG.model_copy(update=truth | {"bypass_cfs": (40.0,) * 12})
    tables = calibrate(flows, generation(true_plant, flows, noise=0.02, seed=seed))
    truth = pd.Series(truth | {"extra_bypass_cfs": 40})
    found = tables["calibration_parameters"].set_index("parameter").loc[truth.index]
    return true_plant, tables, found.assign(miss=(found["fitted"] - truth).abs())


@pytest.mark.parametrize("seed", range(4))
def test_known_parameters_are_recovered(seed):
    _, tables, found = recovered(seed)
    assert (found["miss"] < 2 * found["standard_error"]).all()
    errors = tables["calibration_fits"].iloc[0]
    assert errors["fit_error_pct"] < errors["validation_error_pct"] < errors["catalog_error_pct"]


_SHARED_OUT = "generation fixes only rated flow times availability, and the prior shares it out"


@pytest.mark.parametrize(
    "seed",
    seeds(
        {
            0: f"{_SHARED_OUT}: they miss by 1.17 and 1.48 of the prior's error",
            1: f"{_SHARED_OUT}: they miss by 1.01 and 0.90 of its error, and the leakage by 1.34",
        }
    ),
)
def test_the_fit_ends_well_inside_the_priors_error(seed):
    *_, found = recovered(seed)
    assert (found["miss"] < 0.75 * found["prior_standard_error"]).all()


@pytest.mark.parametrize("seed", seeds({0: "the fitted plant's energy is 0.51% high"}))
def test_the_fitted_plant_gives_the_true_ones_energy_in_other_years(seed):
    true_plant, tables, _ = recovered(seed)
    other_years = river(seed + 50)
    fitted = calibrated_plant(CATALOG, tables["calibration_parameters"])
    mwh = [simulate_days(each, other_years)["energy_mwh"].sum() for each in (fitted, true_plant)]
    assert mwh[0] == pytest.approx(mwh[1], rel=0.005)


@cache
def years_fitted(share_of_2009):
    flows = river(1)
    recorded = generation(CATALOG, flows)
    recorded.loc[recorded["year"] == 2009, "recorded_mwh"] *= share_of_2009
    return calibrate(flows, recorded)["calibration_years"].set_index("year")


def test_an_outage_year_is_found_and_does_not_drag_the_fit():
    years = years_fitted(0.6)
    assert years.index[years["outage"]].tolist() == [2009]
    np.testing.assert_allclose(years["fitted_mwh"], years_fitted(1.0)["fitted_mwh"], rtol=0.002)


@pytest.mark.xfail(
    strict=True,
    reason="0.3% off, outage or not: this plant has no losses, and the priors keep some",
)
def test_the_years_beside_an_outage_are_fitted_to_their_record():
    rest = years_fitted(0.6).drop(2009)
    np.testing.assert_allclose(rest["fitted_mwh"], rest["recorded_mwh"], rtol=0.002)


def test_a_runner_replaced_after_the_fitted_years_raises_the_later_ones():
    flows = river(6).eval("total_outflow_cfs = total_outflow_cfs / 5")
    unit = {"capacity_kw": 10_000, "runner_year": 1950}
    common = {"tailwater_ft": 1000, "peaking": True}
    kept = plant(units=[unit], **common)
    renewed = plant(units=[unit | {"runner_replaced_year": 2011}], **common)
    recorded = generation(kept.model_copy(update={"efficiency_scale": 0.92}), flows)
    before, after = (
        calibrate(flows, recorded, each)["holdout_errors"].set_index("model")["predicted_mwh"]
        for each in (kept, renewed)
    )
    assert after["calibrated"] / before["calibrated"] == pytest.approx(1.065, abs=0.005)

    tables = calibrate(flows, recorded, renewed)
    fitted = calibrated_plant(renewed, tables["calibration_parameters"])
    history = generation(fitted, flows).groupby("year")["recorded_mwh"].sum()
    np.testing.assert_allclose(history, tables["calibration_years"]["fitted_mwh"])


def test_recent_years_count_for_more():
    flows = river(7)
    recorded = generation(CATALOG.model_copy(update={"efficiency_scale": 0.9}), flows)
    recorded.loc[recorded["year"] > 2010, "recorded_mwh"] *= 1.04
    years = calibrate(flows, recorded)["calibration_years"]
    misses = (years["fitted_mwh"] / years["recorded_mwh"] - 1).abs()
    assert misses[4:].mean() < 0.5 * misses[:4].mean()


@pytest.mark.parametrize(("stated", "expected"), [({}, 0.93), ({"availability": 0.7}, 0.7)])
def test_a_plant_that_never_fills_keeps_the_usual_availability_or_its_own(stated, expected):
    flows = river(8).eval("total_outflow_cfs = total_outflow_cfs / 10")
    the_plant = CATALOG.model_copy(update=stated)
    tables = calibrate(flows, generation(the_plant, flows), the_plant)
    found = tables["calibration_parameters"].set_index("parameter").loc["availability"]
    assert found["catalog"] == the_plant.availability
    assert found[["prior", "fitted"]].tolist() == pytest.approx([expected] * 2, abs=0.01)


def test_imputed_months_count_only_as_their_total():
    flows = river(2)
    true_plant = CATALOG.model_copy(update={"efficiency_scale": 0.9})
    imputed = generation(true_plant, flows).assign(monthly_split="imputed")
    flat = imputed.assign(recorded_mwh=imputed.groupby("year")["recorded_mwh"].transform("mean"))
    first, second = (calibrate(flows, each) for each in (imputed, flat))
    np.testing.assert_allclose(
        *(each["calibration_parameters"]["fitted"] for each in (first, second)), rtol=1e-4
    )
    assert first["calibration_fits"]["reported_months"].item() == 0


def test_the_hold_out_fit_never_sees_the_test_years():
    flows = river(3)
    recorded = generation(CATALOG, flows, noise=0.02)
    halved = recorded.copy()
    halved.loc[halved["year"] >= 2012, "recorded_mwh"] /= 2
    before, after = (calibrate(flows, each)["holdout_errors"] for each in (recorded, halved))
    np.testing.assert_array_equal(before["predicted_mwh"], after["predicted_mwh"])
    assert after.set_index("model").loc["calibrated", "error_pct"] == pytest.approx(100, abs=2)


def test_parameters_stay_within_their_bounds_whatever_the_record():
    flows = river(4)
    tables = calibrate(flows, generation(CATALOG, flows).eval("recorded_mwh = recorded_mwh * 1000"))
    found = tables["calibration_parameters"]
    assert found["fitted"].between(found["lower_bound"], found["upper_bound"]).all()
    assert tables["calibration_fits"]["validation_error_pct"].item() > 99


def test_no_fit_for_a_pumping_plant_one_year_or_a_stopped_plant():
    flows = river(5)
    recorded = generation(CATALOG, flows)
    assert not calibrate(flows, recorded, CATALOG.model_copy(update={"pump_generating": True}))
    assert not calibrate(flows, recorded.query("year == 2008"))
    assert not calibrate(flows, recorded.assign(recorded_mwh=0.0))


def test_a_flood_that_drowns_a_low_head_plant_is_learned():
    flows = (
        river(9).eval("total_outflow_cfs = total_outflow_cfs * 8").drop(columns="pool_elevation_ft")
    )
    low = plant(rated_head_ft=25, peaking=True)
    recorded = generation(low.model_copy(update={"tailwater_rise_ft": 5.0}), flows, noise=0.02)
    tables = calibrate(flows, recorded, low)
    found = tables["calibration_parameters"].set_index("parameter")["fitted"]
    assert found["tailwater_rise_ft"] == pytest.approx(5, abs=0.7)
    assert tables["calibration_fits"]["monthly_validation_error_pct"].item() < 3


def test_storage_alone_gives_the_swing_of_the_head():
    true_flows = river(10)
    flows = true_flows.eval("storage_af = (pool_elevation_ft - 1000) ** 3").assign(
        pool_elevation_ft=np.nan
    )
    tables = calibrate(flows, generation(CATALOG, true_flows))
    assert (
        tables["calibration_parameters"].set_index("parameter")["fitted"]["reservoir_head_share"]
        > 0.85
    )
    assert tables["calibration_fits"]["monthly_validation_error_pct"].item() < 2


def test_the_greatest_hour_is_a_floor_on_capability():
    flows = river(11).eval("total_outflow_cfs = total_outflow_cfs / 4")
    recorded = generation(CATALOG, flows).assign(peak_mw=11.5)
    fitted = calibrated_plant(CATALOG, calibrate(flows, recorded)["calibration_parameters"])
    assert simulate_days(fitted, flows)["capability_kw"].max() / fitted.availability > 11_400
