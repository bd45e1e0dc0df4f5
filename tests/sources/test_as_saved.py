"""Flow records as people type them and spreadsheets save them."""

import pandas as pd
import pytest
import xlwt

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flows import read_flows

OUT, IN = "total_outflow_cfs", "inflow_cfs"
WATER = ["Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep"]
CLEAN = {"2005-03-30": 100, "2005-03-31": 123456}


@pytest.fixture
def read(save):
    def read(text, column=OUT, **options):
        rows = read_flows(save(text.replace("|", "\n") + "\n"), ReadingOptions(**options)).rows
        rows = rows.dropna(subset=column)
        return dict(zip(rows["date"].dt.strftime("%F"), rows[column], strict=True))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Date,Flow (cfs),|,In,Out|2005-03-30,1,100|2005-03-31,2,123456",
        "Date,Releases,|,Power,Total|,cfs,cfs|2005-03-30,1,100|2005-03-31,2,123456",
        "Date,Outflow (cfs),Outflow (m3/s)|2005-03-30,100,2.8|2005-03-31,123456,3496",
        'Date,Outflow (c.f.s.)|2005-03-29,#DIV/0!|2005-03-30,100 e|2005-03-31,"1,23,456*"',
        "Datum;Zufluss (cfs);Abfluss (cfs)|30. März 2005;1;100|31. Mrz 2005;1;123.456,0",
        "Date,Type,Flow (cfs)|2005-03-30,In-flow,1|2005-03-30,Out,100|2005-03-31,OUT,123456",
        "Date        Total outflow (cfs)|2005-03-30  100|2005-03-31  123456",
        "Date        Outflow  Pool|     (cfs)    (m)|2005-03-30  100  1|2005-03-31  123456  2",
        '"Date,Outflow (cfs)"|"2005-03-30,100"|"2005-03-31,123456"',
        "Date,Outflow|mm/dd/yyyy,cfs|3/30/2005,100|3/31/2005,123456",
        "Site,Dam|By,Us|When,Outflow (cfs)|2005-03-29,|2005-03-30,100|2005-03-31,123456",
        "YYYY MM DD Q(cfs)|2005 3 30 100|2005 3 31 123456",
        "Year,Month,Day,Outflow (cfs)|2005,3,30,100|,,31,123456",
        "Year,DOY,Outflow (cfs)|2005,89,100|2005,90,123456",
        "Date,Outflow (cfs)|2005-03-29,|38441,100|38442,123456",
        "Date,Outflow (cfs)|30MAR2005:00:00:00,100|31MAR2005:00:00:00,123456",
        "Date,Outflow (cfs)|3/30/2005 12 AM,100|3/31/2005 12 AM,123456",
        "Date,Record (cfs)|20050330.0,100|20050331.0,123456",
    ],
)
def test_days(read, text):
    assert read(text) == CLEAN


@pytest.mark.parametrize("year", ["WY2005", "2005*", "2004-05", "2004/2005"])
def test_a_water_year_above_its_statistics(read, year):
    row = ",".join(map(str, range(101, 113)))
    below = "|".join(f"{name},{row}" for name in (year, "1990-2005 average", "% of normal"))
    found = read(f"Outflow (cfs)|Year,{','.join(WATER)}|{below}")
    assert (len(found), found["2004-10-01"], found["2005-09-01"]) == (12, 101, 112)


def test_months_down_and_years_across(read):
    rows = "|".join(f"{month},{at},{at + 12}" for at, month in enumerate(WATER))
    found = read(f"Outflow (cfs)|Month,2005,2006|{rows}|Mean,5.5,17.5")
    assert (min(found), list(found.values())) == ("2004-10-01", list(range(24)))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Débit entrant (cfs)|2005-03-30,5",
        "Date,Type,Flow (cfs)|2005-03-30,Inflow,5",
    ],
)
def test_inflow_is_told_by_a_heading_or_a_row(read, text):
    assert (read(text), read(text, IN)) == ({}, {"2005-03-30": 5})


@pytest.mark.parametrize(
    "text",
    [
        "Date,Tilsig (cfs)|2005-03-30,5",
        "Date,Infow (cfs)|2005-03-30,5",
        "Date,Flow (cfs)|2005-03-30,5|Note: computed inflow",
    ],
)
def test_what_may_be_inflow_needs_the_setting(read, text):
    with pytest.raises(InputError, match=r"may be .*inflow.*; set variable"):
        read(text)
    assert read(text, IN, variable=IN) == {"2005-03-30": 5}


def short_years(first, last):
    return "Date,Flow (cfs)|" + "|".join(f"1/31/{y % 100:02d},1" for y in range(first, last + 1))


@pytest.mark.parametrize("years", [(1950, 1960), (1995, 2049), (1935, 2024), (1912, 1960)])
def test_two_digit_years_make_one_record(read, years):
    assert [int(day[:4]) for day in read(short_years(*years))] == [*range(years[0], years[1] + 1)]


def test_a_century_of_two_digit_years_is_refused(read):
    with pytest.raises(InputError, match="write all four digits"):
        read(short_years(1912, 2024))


def test_an_xls_workbook(tmp_path):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="d-mmm-yy")
    sheet = book.add_sheet("Data")
    sheet.write_merge(0, 0, 0, 1, "Lake Example")
    sheet.write(2, 0, "Date")
    sheet.write(2, 1, "Outflow (cfs)")
    for row, (day, flow) in enumerate(CLEAN.items(), 3):
        sheet.write(row, 0, pd.Timestamp(day), dated)
        sheet.write(row, 1, flow)
    book.save(tmp_path / "no extension")
    rows = read_flows(tmp_path / "no extension").rows
    assert dict(zip(rows["date"].dt.strftime("%F"), rows[OUT], strict=True)) == CLEAN
