"""Stand-ins for the files that people bring, and the advice that comes with a refusal."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.markets.ingest import ingest_price_file
from tailrace.regions import NATION, PRICE_REGIONS
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import read_market_file
from tailrace.sources.market.clock import region_zone
from tests.samples.saving import write_text

FILES = Path(__file__).parent / "files"
DAY = [f"2024-07-15 {hour:02d}:00" for hour in range(24)]


@pytest.mark.parametrize(
    "wanted", pd.read_csv(FILES / "expected.csv").to_dict("records"), ids=lambda row: row["file"]
)
def test_rows_dates_and_mean(wanted):
    rows = read_market_file(FILES / wanted["file"]).rows
    dates = rows["date"].dt.strftime("%F")
    assert [len(rows), dates.min(), dates.max()] == [wanted[n] for n in ("rows", "first", "last")]
    assert rows[wanted["column"]].mean() == pytest.approx(wanted["mean_in_us_units"], abs=1e-4)


def test_files_of_several_prices_give_the_right_ones():
    def first(name, column="usd_per_mwh"):
        return read_market_file(FILES / name).rows.groupby("series")[column].first().to_dict()

    assert first("eia_caiso_zones.csv") == {"CAISO NP-15": 25.55, "CAISO SP-15": 23.55}
    assert first("cambium_hourly.csv") == {"Cambium MidCase AZ": 25.6}
    gas = pd.read_csv(FILES / "eia_henry_hub_daily.csv").iloc[:, 1].mean()
    assert first("eia_henry_hub_daily.csv", "usd_per_mmbtu") == {"RNGWHHD": pytest.approx(gas)}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("aeo_table_browser.csv", "table browser, which is not read.*sup_elec.xlsx"),
        ("fred_ppi_construction.csv", "WPUSI012011.*construction.*general.*rename .* cost_index"),
    ],
)
def test_a_refusal_names_the_cause_and_no_flow(name, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_market_file(FILES / name)
    assert "flow" not in str(refusal.value).replace(str(FILES), "")


def bls(series):
    lines = ["2020,M01,100", "2020,M13,500", "2020,S01,500", "2021,M01,102(P)"]
    return [f"{series},{line}" for line in lines]


ERCOT_DAY_FIRST = [
    "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag",
    "05/11/2023,2,HB_WEST,55,Y",
    *(f"05/11/2023,{hour},HB_WEST,30,N" for hour in range(1, 25)),
]
BLS = "Series ID,Year,Period,Value"


@pytest.mark.parametrize(
    ("lines", "column", "mean"),
    [
        (["date,DA price,RT price", "2024-07-15,30,90"], "all_hours_usd_per_mwh", 30),
        (["datetime,OPR_DT,OPR_HR,MW", *(f"{t},7/15/24,1,30" for t in DAY)], "usd_per_mwh", 30),
        (["observation_date,PCU33361133361", "2020-01-01,100", "2021-01-01,102"], "value", 101),
        (["observation_date,ABCD1", "2020-01-01,100", "2021-01-01,102"], "value", 101),
        (ERCOT_DAY_FIRST, "usd_per_mwh", 31),
        ([BLS, *bls("WPU1017")], "value", 101),
        ([BLS, *bls("CUUR0000SA0"), "WPU1017,2020,M01,7"], "value", 101),
        (
            [
                "Series Id:,WPU1017",
                "Year,Jan,Feb,Mar,Apr,May,Jun",
                "2020,100,,,,,",
                "2021,102,,,,,",
            ],
            "value",
            101,
        ),
        (
            [
                "Interval,Settlement Location,LMP",
                *(f"{t},N{n},{30 + n}" for n in range(51) for t in DAY),
            ],
            "usd_per_mwh",
            30,
        ),
    ],
)
def test_the_setting_that_is_advised_gives_the_right_numbers(tmp_path, lines, column, mean):
    path = write_text(tmp_path / "a.csv", *lines)
    with pytest.raises(InputError) as refusal:
        read_market_file(path)
    advised = re.search(r'set ([\w.]+ = "[^"]+")', str(refusal.value))[1]
    rows = read_market_file(path, ReadingOptions(**tomllib.loads(advised))).rows
    assert rows[column].mean() == pytest.approx(mean)


def test_hours_in_utc_go_on_their_regions_clock_or_else_give_only_days(tmp_path):
    hours = [f"2024-07-{15 + n // 24} {n % 24:02}:00Z,{n}" for n in range(48)]

    def ingested(*lines, **options):
        path = write_text(tmp_path / "a.csv", *lines)
        return ingest_price_file(path, "a", ReadingOptions(**options), "gaps")

    def first_hours(tables):
        return tables["hourly_prices"].query("hour == 1")["usd_per_mwh"].tolist()

    # Midnight of the summer is 7:00 UTC on the Pacific clock, and 5:00 in Texas.
    placed = (f"{hour},{region}" for region in ("northwest", "texas") for hour in hours)
    assert first_hours(ingested("time,price,region", *placed)) == [7, 5]
    assert first_hours(ingested("time,price", *hours, time_zone="pacific")) == [7]
    unplaced = ingested("time,price", *hours)
    assert unplaced["market_prices"]["all_hours_usd_per_mwh"].tolist() == [11.5, 35.5]
    assert "hourly_prices" not in unplaced
    assert "set time_zone" in unplaced["price_files"]["notes"][0]
    assert all(region_zone(region) for region in PRICE_REGIONS - {NATION})


def test_a_column_for_each_hour_is_read_through_a_short_day(tmp_path):
    header = "Date," + ",".join(f"HE{hour}" for hour in range(1, 25))
    prices = ",".join("" if hour == 3 else str(hour) for hour in range(1, 25))
    path = write_text(tmp_path / "a.csv", "Mid-C (cents/kWh)", header, f"2024-03-10,{prices}")
    rows = read_market_file(path).rows
    assert rows["usd_per_mwh"].tolist() == [10 * hour for hour in range(1, 25) if hour != 3]
    assert rows["clock_hour"].tolist() == [0, 1, *range(3, 24)]
    assert read_market_file(write_text(path, "Load (MW)", header, f"2024-03-10,{prices}")) is None


def test_rows_by_place_are_series_and_rows_by_anything_else_are_not_averaged(tmp_path):
    rows = [f"{t},{name},{price}" for t in DAY for name, price in (("A", 30), ("B", 90))]
    by_zone = read_market_file(write_text(tmp_path / "a.csv", "time,Zone name,price", *rows)).rows
    assert by_zone.groupby("series")["usd_per_mwh"].mean().to_dict() == {"own A": 30, "own B": 90}
    path = write_text(tmp_path / "a.csv", "time,Case,price", *rows)
    with pytest.raises(InputError, match=r'not repeats.*only_rows\."Case"') as refusal:
        read_market_file(path)
    assert "mean" not in str(refusal.value).replace(str(path), "")
    one = read_market_file(path, ReadingOptions(only_rows={"Case": "B"})).rows
    assert one["usd_per_mwh"].tolist() == [90] * 24


@pytest.mark.parametrize(
    ("lines", "remark"),
    [
        (["time,price", *(f"{t},1" for t in DAY)], "every price of own is the same, 1"),
        (["time,price", *(f"{t},0.0{at + 10}" for at, t in enumerate(DAY))], "and its unit"),
        (["time,price", *(f"2099{t[4:]},{at}" for at, t in enumerate(DAY))], "dated 2099"),
        (["year,cost_index", "2020,100", "2021,100"], "never changes"),
        (["time,price", *(f"{t},{at}" for at, t in enumerate(DAY))], None),
    ],
)
def test_implausible_values_are_remarked_on(tmp_path, lines, remark):
    notes = read_market_file(write_text(tmp_path / "a.csv", *lines)).notes
    remarks = [note for note in notes if note.startswith("Implausible")]
    assert [remark in note for note in remarks] == ([True] if remark else [])


@pytest.mark.parametrize(
    "lines",
    [
        ["observation_date,CPIAUCSL_PC1", "2020-01-01,2.5", "2021-01-01,2.6"],
        [
            "12-Month Percent Change",
            "Series Id:,CUUR0000SA0",
            "Year,Jan,Feb,Mar,Apr,May,Jun",
            "2020,2.5,,,,,",
            "2021,2.6,,,,,",
        ],
    ],
)
def test_rates_of_inflation_are_not_taken_for_an_index(tmp_path, lines):
    with pytest.raises(InputError, match="give its level"):
        read_market_file(write_text(tmp_path / "a.csv", *lines))
