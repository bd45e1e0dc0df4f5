import json

import numpy as np
import pytest
from openpyxl import Workbook

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies import read_agency_file
from tailrace.sources.flow_headings import variable_named
from tests.samples import agencies
from tests.support import shared

DAYS = {"2024-03-01": 1200.5, "2024-03-02": None, "2024-03-03": 1350.0}
KNOWN = {day: value for day, value in DAYS.items() if value}


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", **options):
        path = tmp_path / "download.dat"
        text = content if isinstance(content, str) else json.dumps(content)
        path.write_bytes(text.encode(encoding))
        return read_agency_file(path, ReadingOptions(**options))

    return read


def sample(name, **options):
    return read_agency_file(shared(f"services/{name}"), ReadingOptions(**options))


def values(record, variable="total_outflow_cfs"):
    rows = record.rows.dropna(subset=variable)
    return dict(zip(rows["date"].dt.strftime("%Y-%m-%d"), rows[variable], strict=True))


LAYOUTS = {
    "usgs_ogc": agencies.usgs_page(DAYS),
    "usgs_ogc_csv": "time,value,monitoring_location_id,parameter_code,statistic_id\n"
    + "".join(f"{day},{value or ''},USGS-09999999,60,3\n" for day, value in DAYS.items()),
    "usgs_rdb": agencies.usgs_rdb(DAYS | {"2024-03-02": "Ice"}),
    "usgs_legacy_json": {
        "value": {
            "timeSeries": [
                {
                    "sourceInfo": {"siteCode": [{"value": "09999999"}]},
                    "variable": {"variableCode": [{"value": "00060"}]},
                    "values": [
                        {"value": [{"dateTime": d, "value": v or -999999} for d, v in DAYS.items()]}
                    ],
                }
            ]
        }
    },
    "rise_csv": agencies.rise_csv(DAYS),
    "rise_json_download": {
        "Parameter Name:": "Lake/Reservoir Release - Total",
        "Units": "cfs",
        **{str(i): {"dateTime": d, "result": v} for i, (d, v) in enumerate(DAYS.items())},
    },
    "rise_page_of_a_catalogued_item": agencies.rise_page(DAYS, item=6135),
    "hydromet_csv": agencies.hydromet_csv(DAYS | {"2024-03-02": -998877}),
    "hydromet_page": agencies.hydromet_page(DAYS),
    "hydrodata_csv": agencies.hydrodata_csv(DAYS),
    "hydrodata_json": {"columns": ["datetime", "total release"], "data": list(DAYS.items())},
    "hdb": agencies.hdb_json(DAYS),
    "cdec_csv": agencies.cdec_csv(DAYS),
    "cdec_json": [
        {"stationId": "EXA", "SENSOR_NUM": 23, "units": "CFS", "value": value or -9999}
        | {"date": f"2024-3-{i} 00:00"}
        for i, value in enumerate(DAYS.values(), 1)
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_layout_gives_the_same_record(read, layout, encoding):
    record = read(LAYOUTS[layout], encoding)
    assert values(record) == KNOWN
    assert record.rows.drop(columns=["date", "time_step"]).count().sum() == 2


def test_rows_that_were_retyped_stay_in_their_series(read):
    content = agencies.cdec_csv(DAYS).replace("EXA,D,23", "exa,d,23.0", 1)
    assert values(read(content)) == KNOWN
    with pytest.raises(InputError, match="line 2, column 'SENSOR_NUMBER'"):
        read(content.replace("23.0", ""))


def test_a_table_saved_as_a_workbook_reads_the_same(tmp_path):
    book = Workbook()
    for line in agencies.usgs_rdb(DAYS).splitlines():
        book.active.append(line.split("\t"))
    book.create_sheet("Notes").append(["Downloaded in March"])
    book.save(tmp_path / "gauge.xlsx")
    assert values(read_agency_file(tmp_path / "gauge.xlsx")) == KNOWN


@pytest.mark.parametrize(
    "content",
    [
        "date,total_outflow_cfs\n2024-03-01,5\n",
        "date,release_af\n2024-03-01,5\n",
        "date,flow_af,plant_id\n2024-03-01,5,x\n",
        "datetime,flow\n2024-03-01,5\n",
        {"response": {"data": []}},
        {"features": [{"properties": {"name": "a gauge"}}]},
        [],
    ],
)
def test_other_files_are_left_alone(read, content):
    assert read(content) is None


def test_a_bare_heading_with_a_unit_setting_is_not_taken_for_hydrodata(read):
    assert read(agencies.hydrodata_csv(DAYS, "inflow"), flow_unit="m3/s") is None


@pytest.mark.parametrize(
    "content",
    [
        agencies.cdec_csv(DAYS, sensor=76),
        agencies.hydromet_page(DAYS, "EXA IN"),
        {"columns": ["datetime", "inflow"], "data": list(DAYS.items())},
        agencies.rise_csv(DAYS, "Lake/Reservoir Inflow"),
        agencies.hdb_json(DAYS, name="average inflow"),
    ],
    ids=range(5),
)
def test_inflow_is_never_taken_for_outflow(read, content):
    record = read(content, variable="total_outflow_cfs")
    assert (values(record), values(record, "inflow_cfs")) == ({}, KNOWN)


def test_a_column_setting_gives_a_series_another_role(read):
    record = read(agencies.hydromet_page(DAYS, "EXA IN"), columns={"total_outflow_cfs": "exa in"})
    assert (values(record), values(record, "inflow_cfs")) == (KNOWN, {})


def test_a_gauge_is_outflow_unless_the_settings_or_the_catalog_say_otherwise(read):
    assert values(read(agencies.usgs_rdb(DAYS), variable="inflow_cfs"), "inflow_cfs") == KNOWN
    assert values(read(agencies.usgs_rdb(DAYS, site="11525430")), "turbine_flow_cfs") == KNOWN


def test_volumes_become_rates(read):
    daily = read(agencies.hydrodata_csv({"2024-03-01": 1983.471}, "release volume"))
    assert values(daily) == pytest.approx({"2024-03-01": 1000})
    month = {"2024-02-01": 29 * 1983.471}
    monthly = read(agencies.hdb_json(month, name="volume of release", unit="af", step="MONTH"))
    assert values(monthly) == pytest.approx({"2024-02-01": 1000})
    assert monthly.rows["time_step"].tolist() == ["month"]


def test_each_site_of_an_rdb_file_has_its_own_header(read):
    other = agencies.usgs_rdb({"2024-03-01": 7}, site="01111111", column="22_00060_00003")
    both = agencies.usgs_rdb(DAYS) + other
    with pytest.raises(InputError, match=r"2 stations \(09999999, 01111111\); set station"):
        read(both)
    assert values(read(both, station="USGS-01111111")) == {"2024-03-01": 7}
    assert values(read(both, station="9999999")) == KNOWN
    with pytest.raises(InputError, match="has no station '5'"):
        read(both, station="5")


def test_the_sensors_of_one_station_make_one_record(read):
    sensors = [(23, "CFS", 10), (20, "CFS", 11), (6, "FEET", 400), (15, "AF", 9000), (25, "F", 50)]
    content = "".join(
        agencies.cdec_csv({"2024-03-01": value}, sensor=sensor, unit=unit, header=sensor == 23)
        for sensor, unit, value in sensors
    )
    record = read(content)
    assert record.rows.iloc[0, 2:].dropna().to_dict() == {
        "total_outflow_cfs": 10,
        "pool_elevation_ft": 400,
        "storage_af": 9000,
    }
    assert any("Not used" in note and "water temperature" in note for note in record.notes)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (agencies.hydrodata_csv(DAYS, "evaporation"), "holds only 'evaporation'"),
        (agencies.hydromet_csv(DAYS, "exa_qu"), "unregulated flow"),
        (agencies.hydromet_csv(DAYS, "exa_qj"), "what 'EXA QJ .*; set variable"),
        (agencies.rise_csv(DAYS, "Lake/Reservoir Evaporation"), "holds only"),
        (agencies.rise_page(DAYS), "names no unit; set variable, and flow_unit"),
        (agencies.rise_page(DAYS, resultAttributes={"resultType": "modelled"}), "model run"),
        (agencies.usgs_page(DAYS, statistic="00001"), "daily maximum"),
        ({"features": [{"properties": {"time": "2024-03-01", "value": "9"}}]}, "peaks"),
        (agencies.usgs_page({}), "holds no values"),
        (agencies.hydromet_page({}), "holds no values"),
        (agencies.hydromet_page(DAYS)[:-40], "cut short"),
        (agencies.cdec_csv({"2024-03-01": "12x"}), "line 2, column 'VALUE', value '12x'"),
        (agencies.hydromet_page({"2024-03-01": "12x"}), "line 5, .*value '12x'"),
        (agencies.hdb_json(DAYS, step="YEAR"), "yearly values"),
    ],
    ids=lambda given: given if len(given) < 50 and isinstance(given, str) else "",
)
def test_refusals_give_the_true_reason(read, content, reason):
    with pytest.raises(InputError, match=reason):
        read(content)


@pytest.mark.parametrize(
    ("name", "variable"),
    [
        ("Lake/Reservoir Release - Powerplant", "turbine_flow_cfs"),
        ("reservoir ws elevation, end of period primary reading", "pool_elevation_ft"),
        ("Tailwater Elevation", "tailwater_ft"),
        ("Lake/Reservoir Inflow - Unregulated", None),
        ("change in reservoir storage for period", None),
        ("bank storage", None),
    ],
)
def test_reclamations_parameter_names(name, variable):
    assert variable_named(name) == variable


def test_sample_usgs_rdb():
    record = sample("usgs/legacy_dv_09506000_1989_2023.rdb")
    flows = values(record)
    assert (len(record.rows), len(flows)) == (12656, 12656 - 9)
    assert (flows["1989-01-01"], flows["1989-01-05"], flows["2023-08-26"]) == (207, 259, 100)


def test_sample_usgs_legacy_json():
    with pytest.raises(InputError, match=r"01491000, 01645000.*set station"):
        sample("usgs/legacy_dv_two_sites.json")
    chosen = sample("usgs/legacy_dv_two_sites.json", station="01645000")
    assert values(chosen) == {"2020-02-14": 179, "2020-02-15": 136}


def test_sample_usgs_page_takes_its_parameter_from_its_own_address():
    record = sample("usgs/ogc_v1_daily_page_with_next.json")
    assert values(record) == {"2026-01-09": 95.9, "2026-07-13": 252, "2026-10-25": 152}
    assert "This is one page of a longer reply." in record.notes


def test_sample_usgs_collections(read):
    name = "usgs/ogc_collections_two_features_each.json"
    with pytest.raises(InputError, match="12 replies"):
        sample(name)
    collections = json.loads(shared(f"services/{name}").read_text(encoding="utf-8"))
    assert values(read(collections["daily"])) == {"2025-12-26": 20.2, "2026-03-19": 27.1}
    assert read(collections["monitoring-locations"]) is None
    for collection, reason in (("continuous", "gauge height"), ("peaks", "peaks")):
        with pytest.raises(InputError, match=reason):
            read(collections[collection])


def test_sample_rise_page():
    name = "usbr_rise/result_item355_fresno_elevation.json"
    with pytest.raises(InputError, match=r"'item 355'.*names no unit"):
        sample(name)
    levels = values(
        sample(name, variable="pool_elevation_ft", level_unit="ft"), "pool_elevation_ft"
    )
    assert (len(levels), levels["2026-11-01"], levels["2026-11-07"]) == (7, 2567.16, 2567.24)


def test_sample_hydromet_exports():
    flows = values(sample("usbr_hydromet/brfi_qd_daily_export.txt"))
    assert (flows["1945-05-01"], flows["1945-05-02"], flows["2006-07-05"]) == (1800, 2030, 1039.78)
    assert len(flows) == 22346
    both = read_agency_file(shared("hydrology/as_downloaded/UnregulationUpperSnake_palisades.csv"))
    assert both.rows.iloc[-1][["total_outflow_cfs", "storage_af"]].tolist() == [1787.62, 697223.25]
    assert np.isnan(both.rows["total_outflow_cfs"].iloc[0])


def test_sample_hdb():
    record = sample("usbr_hdb/lake_mead_daily_1990_2023.json")
    assert (len(record.rows), values(record)["1990-01-02"]) == (12293, 10900)
    assert values(record, "storage_af")["2023-08-27"] == 8785832.2
    assert any("partial" in note for note in record.notes)


def test_sample_cdec_storage():
    storage = values(sample("cdec/vil_sensor15_daily.csv"), "storage_af")
    assert (len(storage), storage["2022-02-15"], storage["2022-02-28"]) == (14, 9593, 9597)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("cdec/lis_sensor25_with_missing.csv", "water temperature"),
        ("usbr_hydrodata/datatype_25_evaporation.csv", "evaporation"),
    ],
)
def test_samples_of_other_quantities(name, reason):
    with pytest.raises(InputError, match=f"holds only '{reason}"):
        sample(name, variable="total_outflow_cfs")


@pytest.mark.parametrize(
    "name", ["usbr_hydrodata/site_datatype_metadata.csv", "usbr_hydromet/daily_pcode.csv"]
)
def test_sample_lists_of_codes_are_not_records(name):
    assert sample(name) is None
