"""Flow files that a first glance misreads, each with others of its kind."""

import csv
import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tailrace.config import read_toml
from tailrace.errors import InputError
from tailrace.settings import load_settings
from tailrace.settings.reading import ReadingOptions, ReadingSettings
from tailrace.sources.flows import read_flows
from tailrace.sources.inspection import inspect_file
from tailrace.sources.remarks import Remark
from tailrace.sources.tabular import read_text

FILES = Path(__file__).with_name("flow_files")
EXPECTED = list(csv.DictReader((FILES / "expected.csv").read_text().splitlines()))
SETTINGS = {
    "usgs_15min_utc.csv": {"time_zone": "pacific"},
    "sheets_in_and_out.xlsx": {"sheet": "Heron_in", "flow_unit": "cfs"},
}
OUT, TURBINE = "total_outflow_cfs", "turbine_flow_cfs"


def table(header, *values, days=3):
    cells = ",".join(map(str, values))
    return f"{header}\n" + "".join(f"2020-01-{day + 1:02},{cells}\n" for day in range(days))


def first_row(path, **options):
    rows = read_flows(path, ReadingOptions(**options)).rows
    return rows.drop(columns=["date", "time_step"]).iloc[0].dropna().to_dict()


def advised(message):
    """Return the setting that a message spells out."""
    return tomllib.loads(re.search(r"set (\S+ = \".*\") under", message)[1])


@pytest.mark.parametrize("row", [row for row in EXPECTED if row["rows"]], ids=lambda r: r["file"])
def test_each_file_gives_its_expected_rows(row):
    found = inspect_file(FILES / row["file"], ReadingSettings(**SETTINGS.get(row["file"], {})))
    dates = found.rows["date"]
    assert (found.kind, len(dates)) == ("flows", int(row["rows"]))
    assert (f"{dates.min():%F}", f"{dates.max():%F}") == (row["first"], row["last"])
    mean = found.rows[row["column"]].mean()
    assert mean == pytest.approx(float(row["mean_in_us_units"]), abs=1e-3)
    assert found.rows[TURBINE].isna().all()


@pytest.mark.parametrize("kind", [None, "flows"])
def test_a_station_coded_kwh_is_no_unit(kind):
    path = FILES / "inflows_station_kwh.csv"
    with pytest.raises(InputError, match="no column is clearly a flow"):
        inspect_file(path, kind=kind)
    assert first_row(path, columns={OUT: "KWH_fnf"}, flow_unit="cfs") == {OUT: 1323}


@pytest.mark.parametrize("header", ["AAA_in,KWH_in,BBB_in", "AAA,KWH,BBB", "x ABC,x MWH,x XYZ"])
def test_a_code_among_codes_is_no_unit(save, header):
    with pytest.raises(InputError, match=r"no column is clearly a flow"):
        inspect_file(save(table(f"date,{header}", 1, 2, 3, days=31)))


@pytest.mark.parametrize(
    "preamble",
    [
        "# File generation date: 2024-05-01",
        "Report generation time,09:00",
        "Price River",
        "Station,KWH",
        "# Date of generation: 2024",
    ],
)
def test_a_preamble_does_not_change_a_files_kind(save, preamble):
    path = save(f"{preamble}\n" + table("date,Discharge", 5))
    with pytest.raises(InputError, match=r"names no unit.*flow_unit"):
        inspect_file(path)
    with pytest.raises(InputError, match="no column is clearly a flow"):
        inspect_file(save(f"{preamble}\n" + table("date,AAA", 5)), kind="flows")
    with pytest.raises(InputError, match="does not say what its values are"):
        inspect_file(save(f"{preamble}\n" + table("date,value", 5)))


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("KWH Inflow (cfs),KWH_elev_ft", {"inflow_cfs": 9, "pool_elevation_ft": 4}),
        ("Outflow (cfs),Turbine 2 Flow (cfs)", {OUT: 9}),
        ("Release (cfs),Unit #1 Discharge (cfs)", {OUT: 9}),
        ("Outflow (cfs),#1 Turbine (cfs)", {OUT: 9}),
        ("Outflow (cfs),Unit 1 Total Flow (cfs)", {OUT: 9}),
        ("Outflow (cfs),Turbine 1-4 Flow (cfs)", {OUT: 9, TURBINE: 4}),
        ("Volume (af),Usable Storage (af)", {"storage_af": 9}),
        ("Outflow (cfs),Unit A (cfs)", {OUT: 9}),
        ("Turbine Flow (cfs),U1 (cfs)", {TURBINE: 9}),
        ("Glen Canyon Release (cfs),Powell Storage (af)", {OUT: 9, "storage_af": 4}),
        ("Sounded Storage (af),Sensed Elevation (ft)", {"storage_af": 9, "pool_elevation_ft": 4}),
        ("Live Storage (af),Reservoir Volume (af)", {"storage_af": 4}),
    ],
)
def test_ordinary_headings(save, header, expected):
    assert first_row(save(table(f"date,{header}", 9, 4))) == expected


@pytest.mark.parametrize(
    "header",
    [
        "Lake Powell Release (cfs),Lake Mead Elevation (ft),note",
        "Powell Release (cfs),Powell Storage (af),Mead Elevation (ft)",
    ],
)
def test_two_reservoirs_are_not_joined(save, header):
    with pytest.raises(InputError, match="different places"):
        read_flows(save(table(f"date,{header}", 9, 4, 2)))


def test_the_advice_on_units_flows_adds_them_up(save):
    path = FILES / "unit_columns.csv"
    [note] = [note for note in read_flows(path).notes if "one unit's flow" in note]
    assert first_row(path, **advised(note)) == {OUT: 12000, TURBINE: 1750}
    with pytest.raises(InputError, match="one unit's flow is not the plant's") as refusal:
        read_flows(path := save(table("date,Unit 1 (cfs)", 7)))
    assert first_row(path, **advised(str(refusal.value))) == {TURBINE: 7}


def test_each_value_takes_the_unit_of_its_own_column_of_units(save):
    path = save(table("date,Flow,Flow Units,Storage,Storage Units", 2, "kcfs", 3, "kaf"))
    assert first_row(path) == {OUT: 2000, "storage_af": 3000}


@pytest.mark.parametrize(
    ("name", "variable"),
    [("HeronIn.csv", "inflow_cfs"), ("heron_out.csv", OUT), ("flow_in_cfs.csv", OUT)],
)
def test_a_name_gives_the_direction(save, name, variable):
    assert first_row(save(table("date,Flow (cfs)", 5), name)) == {variable: 5}


@pytest.mark.parametrize("footer", ["2019-20,7", "\n10-yr normal,7\nP90,8", "Mean 1991-2020,7"])
def test_a_summary_under_the_table_is_passed_over(save, footer):
    rows = read_flows(save(table("date,Outflow (cfs)", 5, days=9) + f"{footer}\n")).rows
    assert rows[OUT].tolist() == [5] * 9


def test_a_mistyped_date_is_no_summary(save):
    with pytest.raises(InputError, match="is not a date"):
        read_flows(save(table("date,Outflow (cfs)", 5, days=9) + "\n2020-01-1O,7\n"))


def months(first, count, year_of):
    dates = pd.date_range(first, periods=count, freq="MS")
    return [f"{year_of(date)},{date.month},{at}\n" for at, date in enumerate(dates)]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("count", [12, 30])
@pytest.mark.parametrize("shift", [0, 1])
def test_rows_from_october_are_dated_by_where_the_year_changes(save, order, count, shift):
    lines = months("2019-10", count, lambda date: date.year + shift * (date.month >= 10))
    rows = read_flows(save("Year,Month,Release (cfs)\n" + "".join(lines[::order]))).rows
    assert (f"{rows['date'][0]:%F}", rows[OUT].tolist()) == ("2019-10-01", [*range(count)])


def test_years_that_start_in_july_are_asked_about(save):
    lines = months("2019-07", 24, lambda date: date.year + (date.month >= 7))
    path = save("Year,Month,Release (cfs)\n" + "".join(lines))
    with pytest.raises(InputError, match=r"may be water years.*year_type"):
        read_flows(path)
    rows = read_flows(path, ReadingOptions(year_type="water")).rows
    assert (f"{rows['date'][0]:%F}", rows[OUT].tolist()) == ("2019-07-01", [*range(24)])


@pytest.mark.parametrize(
    ("heading", "stamp"),
    [("time", "%FT%TZ"), ("Datetime (UTC)", "%F %T"), ("date,time,tz", "%F,%R,UTC")],
)
def test_utc_stamps_go_into_local_days(save, heading, stamp):
    hours = pd.date_range("2024-01-01 07:00", periods=48, freq="h")
    lines = [f"{hour.strftime(stamp)},{10 + at // 24}\n" for at, hour in enumerate(hours)]
    path = save(f"{heading},Outflow (cfs)\n" + "".join(lines))
    [remark] = [note for note in read_flows(path).notes if isinstance(note, Remark)]
    assert re.search("Times are in UTC.*time_zone", remark)
    assert read_flows(path, ReadingOptions(time_zone="mountain")).rows[OUT].tolist() == [10, 11]


def test_stamps_with_any_offset_go_into_local_days(save):
    hours = pd.date_range("2024-07-01 03:00", periods=48, freq="h", tz="America/New_York")
    flows = pd.Series(10 + np.arange(48) // 24, hours, name="Outflow (cfs)")
    path = save(flows.to_csv(index_label="time"))
    assert read_flows(path, ReadingOptions(time_zone="pacific")).rows[OUT].tolist() == [10, 11]


def test_a_daily_value_keeps_its_day_in_any_zone(save):
    path = save("date,Outflow (cfs)\n2024-01-01T00:00Z,1\n2024-01-02T00:00Z,2\n")
    assert read_flows(path, ReadingOptions(time_zone="pacific")).rows["date"][0].day == 1


@pytest.mark.parametrize(
    ("heading", "readings", "expected"),
    [
        # Every six hours, and every hour through a flood.
        (
            "time,Outflow (cfs)",
            dict.fromkeys(range(0, 48, 6), 100) | dict.fromkeys(range(6, 12), 500),
            [200, 100],
        ),
        # A log of gate changes, one of which lasts past midnight.
        ("time,Outflow (cfs)", {0: 100, 3: 500, 9: 100, 22: 340, 30: 100, 47: 100}, [220, 160]),
        (
            "Date (period ending),Outflow (cfs)",
            {2: 100, 8: 500, 24: 100, 27: 900, 48: 100},
            [200] * 2,
        ),
        ("time,Outflow (af)", {0: 6, 6: 2, 8: 16, 24: 3, 27: 20, 47: 0}, [12.1, 11.596]),
    ],
)
def test_uneven_readings_are_weighted_by_time(save, heading, readings, expected):
    start = pd.Timestamp("2024-01-01")
    lines = [f"{start + pd.Timedelta(hours=h):%F %R},{readings[h]}\n" for h in sorted(readings)]
    rows = read_flows(save(f"{heading}\n" + "".join(lines))).rows
    assert rows[OUT].tolist() == pytest.approx(expected, abs=1e-3)


def test_one_repeated_day_in_sixty_years_is_set_aside(save):
    days = pd.date_range("1960", "2019-12-31").strftime("%F")
    text = "date,Outflow (cfs)\n" + "".join(f"{day},{at}\n" for at, day in enumerate(days))
    record = read_flows(path := save(text + "1960-01-03,77\n"))
    np.testing.assert_array_equal(record.rows[OUT], [0, 1, np.nan, *range(3, len(days))])
    assert any(isinstance(note, Remark) and "1960-01-03" in note for note in record.notes)
    assert read_flows(path, ReadingOptions(repeated_dates="last")).rows[OUT][2] == 77


@pytest.mark.parametrize("coded", ["00065_00003", "PALI QJ", "Heron.Evaporation"])
def test_a_near_miss_of_a_layout_is_read_as_a_plain_table(save, coded):
    assert first_row(save(table(f"date,{coded},Outflow", 3, 9)), flow_unit="cfs") == {OUT: 9}


NAMES = [
    *(("Братская ГЭС", page) for page in ("cp1251", "koi8-r", "cp866")),
    *(("三峡", "gbk"), ("小浪底", "gbk"), ("德基", "big5"), ("소양강", "cp949")),
    *(("黒部ダム", "cp932"), ("奥只見", "cp932"), ("佐久間", "euc-jp")),
]


@pytest.mark.parametrize(("name", "page"), NAMES)
def test_a_name_in_another_alphabet_is_never_garbled(save, name, page):
    text, toml = table("date,plant,Outflow (cfs)", name, 5), f'name = "{name}"\n'
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert read_text(save(text.encode(encoding), f"{name}.csv")) == text
        assert read_toml(save(toml.encode(encoding), f"{name}.toml")) == {"name": name}
    with pytest.raises(InputError, match=f"{name}.csv.*set encoding"):
        read_text(path := save(text.encode(page), f"{name}.csv"))
    assert read_text(path, ReadingOptions(encoding=page)) == text
    with pytest.raises(InputError, match="save it as UTF-8"):
        read_toml(save(toml.encode(page)))
    assert read_toml(save(f"# {name}\nyear = 1\n".encode(page))) == {"year": 1}
    assert first_row(save(f"{name}\n{table('date,Outflow (cfs)', 5)}".encode(page))) == {OUT: 5}


@pytest.mark.parametrize("name", ["Þjórsá", "São João", "“Île” Maligne", "Määttä", "m³/s, °C"])
def test_western_names_need_no_setting(save, name):
    assert read_toml(save(f'name = "{name}"'.encode("cp1252"))) == {"name": name}


def test_an_absurd_number_of_scenarios_is_refused(save):
    path = save("".join(f"[scenarios.s{number}]\n" for number in range(20_000)))
    with pytest.raises(InputError, match="scenarios: there are 20,000, and the limit is 200"):
        load_settings(path)
