"""Stand-ins for the files that people in the field use, and real hourly records."""

import csv
import gzip
import tomllib
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, ReadingSettings
from tailrace.sources.flows import read_flows
from tailrace.sources.generation import read_generation
from tailrace.sources.inspection import inspect_file
from tests.support import shared

FILES = Path(__file__).with_name("files")
EXPECTED = list(csv.DictReader((FILES / "expected.csv").read_text().splitlines()))
OUT = "total_outflow_cfs"


def lines(name):
    return list(csv.reader((FILES / name).read_text(encoding="utf-8").splitlines()))


def inspected(name, setting=""):
    return inspect_file(FILES / name, ReadingSettings(**tomllib.loads(setting)))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_each_file_gives_its_expected_rows(row):
    found = inspected(row["file"])
    rows = found.rows.rename(columns={"recorded_mwh": "mwh"})
    dates = (
        rows["date"] if "date" in rows else pd.to_datetime(rows[["year", "month"]].assign(day=1))
    )
    assert (found.kind, len(rows)) == (row["kind"], int(row["rows"]))
    assert (f"{dates.min():%F}", f"{dates.max():%F}") == (row["first"], row["last"])
    assert rows[row["column"]].mean() == pytest.approx(float(row["mean_in_us_units"]), abs=1e-3)


@pytest.mark.parametrize(
    ("name", "cause", "setting", "column", "first"),
    [
        (
            *("datetime_inflow_no_unit.csv", "names no unit.*flow_unit"),
            *('flow_unit = "m3/s"', "inflow_cfs", 42 / 0.3048**3),
        ),
        (
            *("eia923_annual_two_movers.csv", 'parts, such as prime movers.*= "sum"'),
            *('repeated_dates = "sum"', "recorded_mwh", 20_500_000 + 6_400),
        ),
        (
            *("releases_comments_with_numbers.txt", "names no unit.*flow_unit"),
            *('flow_unit = "af"', OUT, 554_156 * 43_560 / 86_400 / 31),
        ),
        (
            *("owner_low_head_no_unit.csv", "each be net generation, and none names a unit"),
            *("", "", None),
        ),
        (
            *("dataretrieval_r_two_series.csv", "two series.*columns.total_outflow_cfs"),
            *('columns.total_outflow_cfs = "X_00060_00003"', OUT, 2492),
        ),
        ("eia_browser_wide.csv", "generation by state.*names no plant", "", "", None),
        ("cdec_2018_nine_fields.csv", "more values than headings", "", "", None),
    ],
)
def test_an_unclear_file_names_its_cause_and_the_advice_works(name, cause, setting, column, first):
    with pytest.raises(InputError, match=cause):
        inspected(name)
    if setting:
        assert inspected(name, setting).rows[column].iloc[0] == pytest.approx(first, rel=1e-6)


def test_a_years_total_under_december_is_a_year():
    found = inspected("pudl_december_only.csv")
    totals = [float(row[2]) for row in lines("pudl_december_only.csv")[1:] if row[2]]
    assert found.rows["recorded_mwh"].tolist() == totals
    assert found.rows["month"].isna().all()


def test_prime_movers_are_added():
    months = defaultdict(float)
    for row in lines("pudl_generation_fuel.csv")[1:]:
        months[row[0]] += float(row[4])
    assert inspected("pudl_generation_fuel.csv").rows["recorded_mwh"].tolist() == [*months.values()]


def hourly(name):
    path = shared(f"hourly/plants/{name}")
    text = gzip.decompress(path.read_bytes()).decode() if name.endswith("gz") else path.read_text()
    return path, list(csv.DictReader(text.splitlines()))


def daily_means(rows, day_of, column, factor=1):
    """Each day's mean, in plain Python, for the days that have all their hours."""
    days = defaultdict(list)
    for row in rows:
        if row[column] not in ("", "NA"):
            days[day_of(row)].append(factor * float(row[column]))
    return {day: fmean(hours) for day, hours in days.items() if len(hours) == 24}


def assert_reads(record, variable, expected, day_format):
    found = dict(
        zip(record.rows["date"].dt.strftime(day_format), record.rows[variable], strict=True)
    )
    assert len(expected) > 0.9 * record.rows[variable].count()
    assert {day: found[day] for day in expected} == pytest.approx(expected)


def test_a_columbia_plants_hours(tmp_path):
    # One year of the ten keeps this quick.
    rows = [row for row in hourly("wells_hourly_2007_2016.csv.gz")[1] if row["date"] < "2008"]
    pd.DataFrame(rows).to_csv(path := tmp_path / "wells.csv", index=False)
    record = read_flows(path)
    for variable, column, factor in [
        (OUT, "outflow_kcfs", 1000),
        ("turbine_flow_cfs", "turbine_kcfs", 1000),
        ("spill_cfs", "spill_kcfs", 1000),
        ("pool_elevation_ft", "forebay_ft", 1),
        ("tailwater_ft", "tailwater_ft", 1),
    ]:
        assert_reads(record, variable, daily_means(rows, lambda r: r["date"], column, factor), "%F")
    june = [float(row["generation_mw"]) for row in rows if row["date"].startswith("2007-06")]
    found = read_generation(path).rows.set_index("month").loc[6]
    assert (found["recorded_mwh"], found["peak_mw"]) == pytest.approx((sum(june), max(june)))


def test_dataquerys_own_download():
    path, rows = hourly("the_dalles_dataquery_2018_2025.csv.gz")
    record = read_flows(path)
    for variable, name in {OUT: "Out", "turbine_flow_cfs": "Gen", "spill_cfs": "Spill"}.items():
        column = f"TDA.Flow-{name}.Ave.1Hour.1Hour.CBT-REV [kcfs]"
        expected = daily_means(rows, lambda row: row["Date Time"][:11], column, 1000)
        assert_reads(record, variable, expected, "%d-%b-%Y")
    assert record.rows["inflow_cfs"].isna().all(), "a forecast is not a record"


def test_glen_canyons_hours_from_a_table_and_from_hdbs_page():
    path, rows = hourly("glen_canyon_hourly_2024_2026.csv")
    expected = daily_means(rows, lambda row: row["DATETIME"][:10], "TotalRelease")
    assert_reads(read_flows(path, ReadingOptions(flow_unit="cfs")), OUT, expected, "%m/%d/%Y")
    page = shared("hourly/plants/glen_canyon_hdb_hourly_reply.htm")
    with pytest.raises(InputError, match=r"'SDI_1872'.*columns.total_outflow_cfs.*flow_unit"):
        read_flows(page)
    record = read_flows(page, ReadingOptions(flow_unit="cfs", columns={OUT: "SDI_1872"}))
    days = record.rows.set_index("date")[OUT]
    assert days["2024-08-15"] == pytest.approx(expected["08/15/2024"])


def test_a_balancing_authoritys_hours():
    path, rows = hourly("wells_dopd_eia930_2015_2021.csv.gz")
    may = [
        float(r["Adjusted_Generation_MWh"])
        for r in rows
        if (r["Year"], r["Month"]) == ("2019", "5")
    ]
    found = read_generation(path).rows.set_index(["year", "month"])["recorded_mwh"]
    assert (len(may), found[2019, 5]) == (744, sum(may))
