import numpy as np
import pytest

from benchmarks import records
from benchmarks.records import frames
from tailrace.plants.catalog import load_catalog
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.tables import calibrate_plant
from tailrace.simulation.checks.tables import check_plant
from tailrace.stages.checks import CHECKS
from tailrace.tables.checks import PLANT_CHECKS
from tests.simulation.synthetic import generation, plant, river
from tests.support import run_stages, shared

FLOWS = river(0)
NO_LEVELS = FLOWS.assign(pool_elevation_ft=np.nan)
RECORDED = generation(plant(efficiency_scale=0.96, availability=0.93), NO_LEVELS, noise=0.02)


def findings(the_plant, recorded=None, flows=None, *, fit=False):
    fitted = ()
    if fit:
        tables = frames(calibrate_plant(the_plant, flows, recorded, CalibrationSettings()))
        fitted = tables["calibration_parameters"], tables["calibration_years"]
    found = check_plant(the_plant, (), recorded, flows, *fitted)
    return {row.check_name: row for row in found["plant_checks"].itertuples()} if found else {}


def sized(kw, **fields):
    return plant(units=[{"capacity_kw": kw}], **fields)


def flows_times(factor):
    return NO_LEVELS.assign(total_outflow_cfs=FLOWS["total_outflow_cfs"] * factor)


def mwh_times(factor):
    return RECORDED.assign(recorded_mwh=RECORDED["recorded_mwh"] * factor)


def test_a_sound_plant_and_the_bundled_ones_pass():
    assert not findings(plant(), RECORDED, NO_LEVELS, fit=True)
    assert not [each.id for each in load_catalog()[0].values() if findings(each)]


@pytest.mark.parametrize(
    ("given", "name", "slip"),
    [
        ((sized(10), RECORDED), "capacity", "in megawatts"),
        ((sized(10), None, NO_LEVELS), "capacity", "in megawatts"),
        ((sized(10, rated_flow_cfs=1400),), "ratings", "in megawatts"),
        ((sized(1e7), RECORDED), "capacity", "in watts"),
        ((sized(1e7), None, NO_LEVELS), "flow_too_small", "in watts"),
        ((sized(5000), RECORDED), "capacity", "a unit missing"),
        ((plant(), mwh_times(1e-3)), "capacity", "in GWh"),
        ((plant(), mwh_times(1e3)), "capacity", "in kWh"),
        ((plant(rated_flow_cfs=39),), "ratings", "m3/s"),
        ((plant(rated_head_ft=30.5, rated_flow_cfs=1400),), "ratings", "in metres"),
        ((plant(rated_head_ft=30.5, tailwater_ft=1000), None, FLOWS), "head", "in metres"),
        ((plant(rated_head_ft=30.5), RECORDED, NO_LEVELS), "output_beyond_flow", "in metres"),
        (
            (plant(rated_head_ft=328), mwh_times(0.5), NO_LEVELS),
            "output_far_below_flow",
            "too high",
        ),
        ((plant(), RECORDED, flows_times(0.5)), "output_beyond_flow", "gauge may miss"),
        ((plant(), None, flows_times(0.0283)), "flow_too_small", "m3/s"),
        ((plant(rated_head_ft=None), None, NO_LEVELS), "no_head", "rated_head_ft"),
    ],
)
def test_a_slip_blocks_the_plant_and_is_named(given, name, slip):
    found = findings(*given)[name]
    assert found.severity == "blocking"
    assert slip in found.message


def test_a_plant_without_a_head_is_told_what_its_generation_implies():
    message = findings(plant(rated_head_ft=None), RECORDED, NO_LEVELS)["no_head"].message
    assert float(message.split("about ")[1].split()[0]) == pytest.approx(100, rel=0.1)


def test_a_small_unit_on_a_large_river_is_borne_out_by_its_generation():
    small = sized(100)
    assert findings(small, None, NO_LEVELS)["capacity"].severity == "blocking"
    assert not findings(small, generation(small, NO_LEVELS), NO_LEVELS)


def test_a_plant_that_makes_half_of_what_it_should_is_warned_of():
    found = findings(plant(), mwh_times(0.55), NO_LEVELS)
    assert found["output_far_below_flow"].severity == "warning"


def test_generation_that_does_not_follow_the_flows_fails_the_fit():
    erratic = mwh_times(np.repeat([0.4, 1.1, 0.5, 1.2, 0.35, 0.9, 1.1, 0.3], 12))
    assert "failed_fit" in findings(plant(), erratic, NO_LEVELS, fit=True)


def test_a_parameter_on_its_bound_and_months_out_of_reach_are_flagged():
    larger = sized(13_800, rated_head_ft=138)
    found = findings(plant(), generation(larger, NO_LEVELS), NO_LEVELS, fit=True)
    assert "the capacity is too low" in found["parameter_at_bound"].message

    tables = frames(calibrate_plant(plant(), NO_LEVELS, RECORDED, CalibrationSettings()))
    fitted = tables["calibration_parameters"], tables["calibration_years"]
    higher = generation(sized(12_500, efficiency_scale=0.95), NO_LEVELS)
    checks = check_plant(plant(), (), higher, NO_LEVELS, *fitted)["plant_checks"]
    assert checks["check_name"].tolist() == ["output_beyond_model"]


def test_a_low_fitted_availability_is_a_question_about_the_records():
    recorded = generation(plant(availability=0.7), FLOWS)
    found = findings(plant(), recorded, FLOWS, fit=True)["low_availability"]
    assert found.severity == "warning"
    assert "outage logs" in found.message
    well_kept = generation(plant(availability=0.95), FLOWS)
    short_mwh = (well_kept["recorded_mwh"] - recorded["recorded_mwh"]).sum() / 8
    said_mwh = float(found.message.split("estimated ")[1].split()[0].replace(",", ""))
    # The fit puts some of the shortfall down to the turbines' size.
    assert 0.5 * short_mwh < said_mwh < 1.1 * short_mwh
    assert "low_availability" not in findings(plant(availability=0.7), recorded, FLOWS, fit=True)


def test_shasta_is_warned_of_the_energy_that_a_repair_would_recover():
    shared("hydrology")
    [case] = records.reclamation(["shasta"])
    tables = records.simulated(case)
    fitted = tables["calibration_parameters"], tables["calibration_years"]
    checks = check_plant(case.plant, (), case.generation, case.flows, *fitted)["plant_checks"]
    message = checks.set_index("check_name").loc["low_availability", "message"]
    assert f"{tables['simulated_repairs']['energy_mwh'].sum():,.0f} MWh a year" in message


def test_the_stage_checks_plants_and_quotes_without_any_record(home):
    (home.inputs / "plants" / "palisades.toml").write_text("capacity_kw = 176.6")
    home.settings_file.write_text(
        "[refurbishment.plants.folsom]\nrunner_cost_usd = 30\ndollar_year = 2025"
    )
    rows = run_stages(home, CHECKS).table(PLANT_CHECKS).sort_values("plant_id")
    assert rows[["plant_id", "check_name", "severity"]].to_numpy().tolist() == [
        ["folsom", "runner_quote", "warning"],
        ["palisades", "capacity", "blocking"],
    ]


def test_a_shut_plant_that_once_made_more_is_only_warned_of_it():
    assert findings(sized(5000, out_of_service=True), RECORDED)["capacity"].severity == "warning"
    assert findings(sized(10, out_of_service=True), RECORDED)["capacity"].severity == "blocking"
