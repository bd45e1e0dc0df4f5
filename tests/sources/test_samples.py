"""Every real sample is read as its kind, or refused for a true reason."""

import numpy as np
import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingSettings
from tailrace.sources.inspection import inspect_file
from tests.support import shared

NO_DATA = "No layout of flows, generation, prices, cost indexes or emission rates fits it"
KINDS = {
    "*/caiso_oasis/*": "hourly_prices",
    "vil_sensor15_daily.csv": "flows",
    "GDPDEF.csv": "cost_index",
    "egrid2019_summary_tables.xlsx": "emission_rates",
    "ghg-emission-factors-hub-2025.xlsx": "emission_rates",
    "aeo2023_sup_elec.xlsx": "outlook",
    "facility_fuel_bankhead_dam.json": "generation",
    "ice_electric-*": "prices",
    "psco_235_*": "hourly_prices",
    "missing_data.dss": "flows",
    "lake_mead_daily_*": "flows",
    "brfi_qd_daily_export.txt": "flows",
    "legacy_dv_09506000_*": "flows",
    "ogc_v1_daily_page_with_next.json": "flows",
    "*/as_downloaded/*": "flows",
}
REFUSALS = {
    "lis_sensor25_with_missing.csv": "holds only 'water temperature",
    "metric_structure.xlsx": "holds no rates",
    "aeo_2026_one_row.json": "holds table 73",
    "natural_gas_price_null_value.json": "holds the series N3010US3",
    "operational_data_fuel_cost.json": "holds only the fuel type ALL",
    "older_format_sample.dss": "version 6",
    "sample7.dss": "has several series",
    "datatype_25_evaporation.csv": "holds only 'evaporation'",
    "result_item355_fresno_elevation.json": "names no unit",
    "legacy_dv_two_sites.json": "2 stations",
    "ogc_collections_two_features_each.json": "wraps 12 replies",
    # Lists of ids, codes and names.
    **dict.fromkeys(("*/crosswalk/*", "*/eia_aeo/*.csv", "respondent_ids.csv"), NO_DATA),
    **dict.fromkeys(("site_datatype_metadata.csv", "daily_pcode.csv"), NO_DATA),
}


@pytest.mark.slow
def test_every_sample():
    paths = [*shared("services").glob("*/*"), *shared("hydrology/as_downloaded").iterdir()]
    # CAISO's months are alike, and the tests of markets read all twelve.
    repeats = sorted(shared("services/caiso_oasis").iterdir())[1:]
    for path in sorted(set(paths).difference(repeats)):
        (pattern,) = (pattern for pattern in KINDS | REFUSALS if path.match(pattern))
        if pattern in KINDS:
            inspection = inspect_file(path)
            assert (inspection.kind, inspection.rows.empty) == (KINDS[pattern], False), path
        else:
            with pytest.raises(InputError, match=REFUSALS[pattern]):
                inspect_file(path)


@pytest.mark.parametrize("plant_id", ["glen_canyon", "guernsey", "boise_diversion", "san_luis"])
def test_a_clean_daily_file_reads_as_it_stands(plant_id):
    path = shared(f"hydrology/daily/{plant_id}.csv")
    expected = pd.read_csv(path, parse_dates=["date"])
    pd.testing.assert_frame_equal(inspect_file(path).rows, expected, check_dtype=False)


@pytest.mark.parametrize(
    ("name", "day", "expected"),
    [
        ("FOL.csv", "2020-09-30", [2166, np.nan, 406.39, np.nan, 423478, 1366]),
        ("Powell*", "2026-01-11", [9417, 9417, 3538.59, np.nan, 6360480, 5058, 0]),
        ("*palisades.csv", "2006-12-12", [1787.62, np.nan, np.nan, np.nan, 697223.25]),
        ("*palisades.csv", "1927-09-17", [np.nan] * 5),
    ],
)
def test_downloads(name, day, expected):
    (path,) = shared("hydrology/as_downloaded").glob(name)
    np.testing.assert_array_equal(inspect_file(path).rows.set_index("date").loc[day], expected)


def test_the_powell_download_is_glen_canyons_daily_record():
    (path,) = shared("hydrology/as_downloaded").glob("Powell*")
    daily = pd.read_csv(shared("hydrology/daily/glen_canyon.csv"), index_col=0, parse_dates=True)
    rows = inspect_file(path).rows.set_index("date").loc[daily.index]
    for name in ("total_outflow_cfs", "turbine_flow_cfs"):
        np.testing.assert_allclose(rows[name], daily[name], atol=0.05)


def test_eia_reply():
    rows = inspect_file(shared("services/eia_api/facility_fuel_bankhead_dam.json")).rows
    assert rows.to_numpy().tolist() == [["Bankhead Dam", 2, 2001, 1, 18918, "reported"]]


def test_dss_samples():
    pytest.importorskip("hecdss", reason="the dss extra is not installed")
    sample = shared("services/hecdss/sample7.dss")
    first = inspect_file(sample, ReadingSettings(station="St. Louis")).rows.iloc[0]
    assert first.tolist()[:2] == [pd.Timestamp("1861-01-01"), 25200]
    flow = inspect_file(shared("services/hecdss/missing_data.dss")).rows["total_outflow_cfs"]
    assert flow.min() > 0
    assert flow.iloc[1] == pytest.approx(1425.69, abs=0.01)
