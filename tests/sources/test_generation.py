import json

import numpy as np
import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.generation import read_generation
from tests.support import shared


def periods(path, **options):
    rows = read_generation(path, ReadingOptions(**options)).rows.fillna({"month": 0})
    return {(row.year, row.month): row.recorded_mwh for row in rows.itertuples()}


def eia_reply(*rows, period="2020-01"):
    names = ("fuel2002", "primeMover", "generation")
    about = {"period": period, "plantCode": "154", "generation-units": "megawatthours"}
    data = [about | dict(zip(names, row, strict=True)) | {"gross-generation": 9} for row in rows]
    return json.dumps({"response": {"total": str(len(data)), "data": data}})


@pytest.mark.parametrize(
    "text",
    [
        "year,month,mwh\n2020,1,1500\n2020,2,-998\n2020,3,\n",
        "Month;Net generation (GWh);Gross generation (GWh)\nJan 2020;1,5;2\nFeb 2020;-0,998;1\n",
        "id,date,Energy (kWh)\n1,2020-02-29,-998000\n2,2020-01-31,1500000\n3,2020-01-31,1500000\n",
        "Net generation (MWh)\nYear,Jan,Feb,Mar,Apr,May,Jun,Total\n2020,1500,-998,,,,,502\n",
    ],
)
def test_layouts(save, text):
    assert periods(save(text)) == pytest.approx({(2020, 1): 1500, (2020, 2): -998})


def test_years_alone_or_among_months(save):
    assert periods(save("date,mwh\n2019-12-31,5\n2020-12-31,6\n")) == {(2019, 0): 5, (2020, 0): 6}
    assert periods(save("year,month,mwh\n2019,,5\n2020,1,6\n")) == {(2019, 0): 5, (2020, 1): 6}


def test_days_add_up_to_whole_months_only(save):
    rows = "".join(f"{day:%F},2\n" for day in pd.date_range("2020-01-20", "2020-03-05"))
    assert periods(save(f"date,mwh\n{rows}")) == {(2020, 2): 58}


@pytest.mark.parametrize(
    "rows",
    [
        [("ALL", "ALL", "100")],
        [("ALL", "ALL", "100"), ("WAT", "ALL", "100"), ("WAT", "HY", "100")],
        [("WAT", "HY", "120"), ("WAT", "PS", -20), ("ALL", "ALL", "100")],
        [("ALL", "ALL", "130"), ("NG", "GT", "30"), ("WAT", "HY", "100"), ("WAT", "HY", "100")],
    ],
)
def test_eias_totals_are_not_added_to_their_details(save, rows):
    assert periods(save(eia_reply(*rows))) == {(2020, 1): 100}
    assert periods(save(eia_reply(*rows, period="2020"))) == {(2020, 0): 100}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,generation\n2020,1\n", "names no unit.*energy_unit"),
        ("year,Actual (MWh),Scheduled (MWh)\n2020,1,2\n", "could each be.*columns.mwh"),
        ("year,Generation (MW)\n2020,1\n", "has no table of generation"),
        ("year,month,mwh\n2020,13,1\n", "line 2, column 'month', value '13'"),
        ("year,mwh\n2020,1\n2021,lots\n", "line 3, column 'mwh', value 'lots'"),
        ("year,mwh\n2020,1\n2020,2\n", "line 3.*repeated_dates"),
        ("water year,mwh\n2020,1\n", "totals of water years"),
        ("plant,year,mwh\nhoover,2020,1\n,2021,2\n", "line 3, column 'plant': needs a plant"),
        (eia_reply(("ALL", "ALL", "30"), ("NG", "GT", "30")), "no generation of a hydropower"),
    ],
)
def test_refusals(save, text, message):
    with pytest.raises(InputError, match=message):
        read_generation(save(text))


def test_settings_give_the_column_and_unit(save):
    path = save("year,A,B\n2020,1,2\n")
    assert periods(path, columns={"mwh": "B"}, energy_unit="GWh") == {(2020, 0): 2000}


def test_minus_999_is_a_code_unless_the_plant_has_other_negative_months(save):
    head = "year,month,mwh\n2020,1,-9999\n2020,2,-999\n"
    assert periods(save(head + "2020,3,5\n")) == {(2020, 3): 5}
    assert periods(save(head + "2020,3,-5\n")) == {(2020, 2): -999, (2020, 3): -5}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Year,Month,MWh\n2019,Dec,5\n2019,Total,5\n2020,Jan,6\n2020 Total,,6\n", {}),
        ("Jahr;Monat;Erzeugung (kWh)\n2019;12;5.000,0\n2020;1;6.000,0\n", {}),
        ("Fiscal year,Month,MWh\n2020,12,5\n2020,1,6\n", {"year_type": "water"}),
    ],
)
def test_years_and_months_as_reports_give_them(save, text, options):
    assert periods(save(text), **options) == {(2019, 12): 5, (2020, 1): 6}


def test_hours_make_a_month_only_if_all_are_there(save):
    hours = pd.Series(2, pd.date_range("2021-01-01", "2021-02-28 23:00", freq="h"), name="MWh")
    hours = hours[(hours.index.month == 1) | (hours.index.hour < 20)]
    assert periods(save(hours.to_csv(index_label="Time"))) == {(2021, 1): 2 * 744}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,mwh\n2020-01-01,1\n2020-04-01,2\n2020-07-01,3\n", "totals of quarters"),
        ("FY,month,mwh\n2020,12,5\n", "fiscal year.*year_type"),
        ("Energy ($/MWh)\nYear,Jan,Feb,Mar,Apr,May,Jun\n2020,1,2,3,4,5,6\n", "like prices"),
    ],
)
def test_what_would_pass_for_months_of_energy(save, text, message):
    with pytest.raises(InputError, match=message):
        periods(save(text))


def splits(save, plants, key="eia_code"):
    """Read twelve months of each plant, and return how they are taken."""
    rows = [
        f"{name},2020,{at},{mwh}\n"
        for name, months in plants.items()
        for at, mwh in enumerate(months, 1)
    ]
    found = read_generation(save(f"{key},year,month,mwh\n{''.join(rows)}")).rows
    return found["monthly_split"].tolist()[::12]


def test_months_without_a_flag_are_judged_by_their_pattern_and_fractions(save):
    pattern, other = np.arange(101.0, 113), np.arange(212.0, 200, -1)
    plants = {1: pattern * 3.1234, 2: (pattern * 70.7).round(), 3: other * 1.1234, 4: other**2}
    assert splits(save, plants) == ["imputed", "imputed", "unproven", "reported"]
    assert splits(save, {"own": other * 1.1234}, "plant") == ["reported"]
    assert splits(save, {1: other, 2: other}) == ["reported", "reported"]


def test_a_files_own_flag_comes_first(save):
    text = "eia_code,year,month,mwh,imputed\n1,2020,1,5,1\n1,2020,2,5.5,0\n1,2020,3,5,\n"
    assert read_generation(save(text)).rows["monthly_split"].tolist() == [
        "imputed",
        "reported",
        "unproven",
    ]


def test_inferred_months_agree_with_the_national_files(save):
    given = pd.read_csv(shared("national/generation_monthly.csv")).query("year == 2014")
    found = read_generation(save(given.drop(columns="imputed").to_csv(index=False))).rows
    both = found.merge(given)
    assert "reported" not in set(both.query("imputed == 1")["monthly_split"])
    assert (both.query("imputed == 0")["monthly_split"] == "reported").mean() > 0.95


def test_eia_923_holds_the_national_files_months():
    book = read_generation(shared("national/samples/eia923_2014_page1_RECONSTRUCTED.xlsx")).rows
    both = book.merge(pd.read_csv(shared("national/generation_monthly.csv")))
    assert len(both) == len(book) > 7000
    np.testing.assert_allclose(both["recorded_mwh"], both["net_generation_mwh"])


@pytest.mark.parametrize(("december", "month"), [(1200, 0), (110, 12)])
def test_a_lone_december_is_a_year_only_if_it_is_the_size_of_one(save, december, month):
    text = "year,month,mwh\n" + "".join(f"2019,{m},0\n2020,{m},100\n" for m in range(1, 12))
    found = periods(save(f"{text}2019,12,{december}\n"))
    assert (found[2019, month], (2019, 1) in found) == (december, month == 12)
