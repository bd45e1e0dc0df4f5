import numpy as np
import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flow_headings import meaning_of
from tailrace.sources.flows import read_flows
from tests.samples.saving import write_book

CFS_PER_CMS, AF_PER_CFS_DAY = 35.3146667, 1.98347107
OUT, IN = "total_outflow_cfs", "inflow_cfs"
CALENDAR = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
WATER = "Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep"
TWELVE = ",".join(map(str, range(101, 113)))


def values(path, column=OUT, **options):
    rows = read_flows(path, ReadingOptions(**options)).rows.dropna(subset=column)
    return dict(zip(rows["date"].dt.strftime("%F"), rows[column], strict=True))


HEADINGS = {
    OUT: ["Total Release (cfs)", "Discharge in cfs", "Q_out", "TotalOutflowCFS", "FLOW-RES OUT"],
    IN: ["Total Inflow (cfs)", "flow_in_cfs", "Flow In (cfs)", "Qin", "FLOW-RES IN", "NetInflow"],
    "turbine_flow_cfs": ["Power Release (cfs)", "Turbine discharge", "Generation (cfs)"],
    "pool_elevation_ft": ["Elevation in feet", "Forebay", "Lake level (m)", "X_RES ELE_FEET"],
    "tailwater_ft": ["Tailwater elevation (ft)", "TW (m)"],
    "gross_head_ft": ["Head (ft)", "Gross head"],
    "storage_af": ["Contents (TAF)", "STOR-RES EOP", "PAL AF"],
    "spill_cfs": ["Spillway Release (cfs)", "BypassRelease", "spill_kcfs", "Flow-Spill"],
    None: [
        *("Unregulated Inflow (cfs)", "Spillway crest (ft)", "Evaporation (af)", "Flow flag"),
        *("Net head (ft)", "Max flow (cfs)", "Generation (MWh)", "STAGE-OUT", "Storage change"),
        *("Flow in cfs", "Inflow less outflow (cfs)", "River above the lake (cfs)"),
    ],
}


@pytest.mark.parametrize("variable", HEADINGS)
def test_headings(variable):
    found = {
        heading: getattr(meaning_of(heading), "variable", None) for heading in HEADINGS[variable]
    }
    assert found == dict.fromkeys(HEADINGS[variable], variable)


@pytest.mark.parametrize(
    "text",
    [
        "date,total_outflow_cfs\n2020-02-28,100\n2020-02-29,200\n",
        "Date,Flow (kcfs)\n2020-02-29,0.2\n2020-02-28,0.1\n2020-02-29,0.2\n2020-03-01,-9999\n",
        f"Day,Release (m3/s)\n2020-02-28,{100 / CFS_PER_CMS}\n2020-02-29,{200 / CFS_PER_CMS}\n",
        f"When,Release (af)\n2020-02-28,{100 * AF_PER_CFS_DAY}\n2020-02-29,{200 * AF_PER_CFS_DAY}",
        "Year,Month,Day,Outflow\n,,,cfs\n2020,Feb,28,100\n2020,Feb,29,200\n",
        "Date,Outflow (cfs),Pool (ft)\n-,-,-\n2020-02-28,100,\n2020-02-29,200,\n",
        ",Outflow (cfs)\n2020-02-28,100\n2020-02-29,200\n",
        "Daily releases, in cubic feet per second\n\nDate,Mean\n2/28/2020,100\n2/29/2020,200\n",
        ",Inflow,Outflow\nDate,Mean (cfs),Mean (cfs)\n2020-02-28,1,100\n2020-02-29,2,200\n",
        "date,Release (cfs),Total release (cfs)\n2020-02-28,1,100\n2020-02-29,2,200\n",
        "site,date,flow (cfs)\nOther,2020-02-28,1\nRecord,2020-02-28,100\nRecord,2020-02-29,200\n",
        "date,parameter,value,unit\n2020-02-28,inflow,1,cfs\n2020-02-28,outflow,0.1,kcfs\n"
        "2020-02-29,outflow,0.2,kcfs\n2020-02-29,evaporation,3,in\n",
    ],
)
def test_layouts_give_the_clean_files_record(save, text):
    assert values(save(text)) == pytest.approx({"2020-02-28": 100, "2020-02-29": 200})


def test_levels_and_storage_in_metric_units(save):
    text = "date,Pool (m),Tailwater (m),Head (m),Storage (hm3)\n2020-01-01,304.8,30.48,3.048,1\n"
    record = read_flows(save(text))
    assert record.rows.iloc[0, 5:9].tolist() == pytest.approx([1000, 100, 10, 810.7132])
    assert "The file gives no outflow." in record.notes


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("date,Inflow (cfs)\n2020-01-01,5\n", "a.csv"),
        ("date,Inflow (cfs),Mill Creek (cfs)\n2020-01-01,5,2\n", "a.csv"),
        ("Daily inflow to the lake\ndate,Flow (cfs)\n2020-01-01,5\n", "a.csv"),
        ("date,Flow (cfs)\n2020-01-01,5\n", "inflow.csv"),
        ("Reservoir inflow (cfs)\ndate,value\n2020-01-01,5\n", "a.csv"),
        (",Inflow\ndate,Total (cfs)\n2020-01-01,5\n", "a.csv"),
        (f"Inflow (cfs)\nYear,{CALENDAR}\n2020,5\n", "a.csv"),
    ],
)
def test_inflow_is_never_taken_for_outflow(save, text, name):
    path = save(text, name)
    assert (values(path), values(path, IN)) == ({}, {"2020-01-01": 5})


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        ("date,outflow\n2020-01-01,2\n", "names no unit.*flow_unit", {"flow_unit": "kcfs"}, 2000),
        (
            "date,Release A (cfs),Release B (cfs)\n2020-01-01,1,2\n",
            "could each be total_outflow_cfs; set columns.total_outflow_cfs",
            {"columns": {OUT: "release b"}},
            2,
        ),
        (
            "date,outflow (cfs)\n2020-01-01,1\n2020-01-01,3\n",
            "line 3, column 'outflow .cfs.', value '3': repeats.*repeated_dates",
            {"repeated_dates": "mean"},
            2,
        ),
        ("date,value\n2020-01-01,2\n", "set variable", {"variable": OUT, "flow_unit": "cfs"}, 2),
        (
            "Inflow and releases\ndate,flow (cfs)\n2020-01-01,2\n",
            "inflow or outflow; set variable",
            {"variable": OUT},
            2,
        ),
        ("site,date,cfs\nA,2020-01-01,1\nB,2020-01-02,2\n", "set station", {"station": "b"}, 2),
    ],
)
def test_an_ambiguity_names_the_setting_that_resolves_it(save, text, message, options, expected):
    with pytest.raises(InputError, match=message):
        read_flows(save(text))
    assert list(values(save(text), **options).values()) == [expected]


def test_a_misspelt_column_in_the_settings_does_not_let_another_stand_in(save):
    with pytest.raises(InputError, match=r"has no column 'Gage B'.*'Gauge B'"):
        values(save("date,Flow (cfs),Gauge B\n2020-01-01,1,2\n"), columns={OUT: "Gage B"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,total_outflow_cfs\n,m3/s\n2020-01-01,1\n", "names two units"),
        ("date,outflow (cfs)\n2020-01-01,1\n2020-01-32,2\n", "line 3, column 'date'"),
        ("date,outflow (cfs)\n2020-01-01,1\nnext day,2\n", "line 3, column 'date'"),
        ("date,outflow (cfs)\nfirst,1\nsecond,2\n", "line 2, column 'date', value 'first'"),
        ("outflow (cfs),date\n1,2020-01-01\nhigh,2020-01-02\n", "line 3.*value 'high'"),
        ("date,outflow (cfs)\n2020-01-01,1\n,2\n", "line 3, column 'date': needs a date"),
        ("date,release (af)\n2020-01-01,1\n2020-01-08,1\n", "neither daily nor monthly"),
        ("date,outflow (cfs)\nabc,def\n2020-01-02,2\n2020-01-03,3\n", "line 2.*value 'abc'"),
        ("date,release (cfs),spill (cfs)\n2020-01-01,1,2\n", "may leave out 'spill"),
        ("year,outflow (cfs)\n2020,1\n2021,2\n", "one row a year"),
        ("date,outflow (cfs)\n2020-01-01,\n", "has no values"),
        ("2020-01-01,1\n2020-01-02,2\n", "has no header"),
        ('{"rows": []}', "is JSON, but not"),
    ],
)
def test_refusals(save, text, message):
    with pytest.raises(InputError, match=message):
        read_flows(save(text))


def test_impossible_values_are_left_for_validation(save):
    assert values(save("date,outflow (cfs)\n2020-01-01,-12\n")) == {"2020-01-01": -12}


@pytest.mark.parametrize(
    "dates",
    [("2020-01", "2020-02"), ("Jan 2020", "Feb 2020"), ("2020-01-31", "2020-02-29")],
)
def test_monthly_volumes_become_mean_flows(save, dates):
    path = save("month,release (af)\n" + "".join(f"{date},1000\n" for date in dates))
    per_day = 1000 / AF_PER_CFS_DAY
    assert values(path) == pytest.approx({"2020-01-01": per_day / 31, "2020-02-01": per_day / 29})
    assert set(read_flows(path).rows["time_step"]) == {"month"}


@pytest.mark.parametrize(
    ("header", "options", "first"),
    [
        (f"Year,{CALENDAR}", {}, "2020-01-01"),
        (f"Year,{WATER}", {}, "2019-10-01"),
        (f"WY,{WATER}", {"year_type": "calendar"}, "2019-10-01"),
        (f"Year,{WATER}", {"year_type": "calendar"}, "2020-10-01"),
        ("Year,1,2,3,4,5,6,7,8,9,10,11,12", {}, "2020-01-01"),
        (f"Year,{CALENDAR[24:]},{CALENDAR[:23]}", {"year_type": "water"}, "2019-07-01"),
    ],
)
def test_year_by_month(save, header, options, first):
    path = save(f"Releases (cfs)\n{header},Mean\n2020,{TWELVE},106.5\nAve.,{TWELVE},106.5\n")
    found = values(path, **options)
    assert (found[first], sorted(found.values())) == (101, list(range(101, 113)))


def test_values_from_1_to_12_are_not_a_header(save):
    path = save(f"Releases (cfs)\nYear,{CALENDAR}\n2020,1,2,3,4,5,6,7,8,9,10,11,12\n")
    assert values(path)["2020-12-01"] == 12


def test_a_year_that_starts_in_july_needs_the_setting(save):
    with pytest.raises(InputError, match="year_type"):
        read_flows(save(f"Releases (cfs)\nYear,{CALENDAR[24:]},{CALENDAR[:23]}\n2020,{TWELVE}\n"))


def test_rows_by_water_year_and_month(save):
    path = save("Water year,Month,Outflow (cfs)\n2020,12,1\n2020,1,2\n")
    assert values(path) == {"2019-12-01": 1, "2020-01-01": 2}


@pytest.mark.parametrize(("unit", "factor"), [("cfs", 1), ("af", 24 / AF_PER_CFS_DAY)])
def test_hours_ending_make_days_and_a_part_of_a_day_makes_none(save, unit, factor):
    hours = [(day, hour) for day in (1, 2, 3) for hour in range(1, 25)][:55]
    rows = "".join(f"2020-01-0{day},{hour},{day * hour}\n" for day, hour in hours)
    found = values(save(f"date,hour,release ({unit})\n{rows}"))
    assert found == pytest.approx({"2020-01-01": 12.5 * factor, "2020-01-02": 25 * factor})


def test_a_burst_of_readings_does_not_outweigh_the_day(save):
    hourly = pd.Series(0.0, pd.date_range("2020-01-01", periods=23, freq="h"))
    burst = pd.Series(24.0, pd.date_range("2020-01-01 23:00", periods=12, freq="5min"))
    text = pd.concat([hourly, burst]).rename("Flow (cfs)").to_csv(index_label="Time")
    assert values(save(text)) == {"2020-01-01": 1}


def test_a_workbook_with_a_cover_sheet(tmp_path):
    days = pd.date_range("2020-01-01", periods=3)
    sheets = {
        "About": [["Revised", days[0]], ["Date", "Change"], [days[1], "First issue"]],
        "Data": [
            ["Lake Example"],
            [],
            ["Date", "Outflow (cfs)"],
            *zip(days, (1.125, 2, 3), strict=True),
        ],
    }
    rows = read_flows(write_book(tmp_path / "a.xlsx", sheets)).rows
    np.testing.assert_array_equal(rows[OUT], [1.125, 2, 3])
