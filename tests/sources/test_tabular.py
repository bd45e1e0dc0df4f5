import gzip
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from tailrace.config import parse
from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, ReadingSettings
from tailrace.sources.tabular import find_unit, read_json, read_table
from tests.samples.saving import write_book, zipped

CLEAN = "date,site,price\n2024-01-30,Río,1234.5\n2024-01-31,Río,-7.25\n"
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "zip": zipped({"a.csv": CLEAN, "__MACOSX/._a.csv": "x"}),
    "gzip": gzip.compress(CLEAN.encode()),
    "european": "Date;Site;Price\n30.01.2024;Río;1.234,5\n31.01.2024;Río;-7,25",
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces": "DATE   site  price\n2024-01-30   Río 1234.5\n2024-01-31   Río  -7.25\n",
    "accountant": 'Price ,Site,Day\n"$1,234.50",Río,"Jan 30, 2024"\n(7.25),Río,"Jan 31, 2024"\n',
    "dressed": (
        '# the 6" main\nPrices, as exported\n\nExported:,2024-02-01\ndate,site,price,\n,,$/MWh\n'
        "2024-01-30, Río, 1234.5,\n,,,\ndate,site,price,\n2024-01-31,Río,\u22127.25,\n"
        "Total,,1227.25\n\n1,Provisional and subject to revision\nSource: the utility, 2024\n"
    ),
}


def column(save, cells, **options):
    text = "n;x\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells))
    return read_table(save(text), ["x"], options=ReadingOptions(**options))


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_reads_the_same_however_it_was_saved(save, content):
    table = read_table(save(content), {"date": ["day"], "price": []}, optional=["site", "hub"])
    assert table.dates("date").dt.strftime("%F").tolist() == ["2024-01-30", "2024-01-31"]
    assert table.numbers("price").tolist() == [1234.5, -7.25]
    assert table.text("site").tolist() == ["Río", "Río"]
    assert "hub" not in table


def test_a_sheets_numbers_are_true_whatever_its_text_uses(tmp_path):
    rows = [["Title"], [], ["", "date", "x"]]
    rows += [["", datetime(2024, 1, 2, 6), x] for x in (1.234, "1.234,5", 1e-7, "2.000")]
    table = read_table(write_book(tmp_path / "a.csv", {"notes": [["a"]], "data": rows}), ["x"])
    assert table.numbers("x").to_dict() == {4: 1.234, 5: 1234.5, 6: 1e-7, 7: 2000}
    assert table.times(1).iloc[0] == datetime(2024, 1, 2, 6)


def test_text_like_8_point_925_in_a_sheet_is_ambiguous(tmp_path):
    path = write_book(tmp_path / "a.xlsx", {"data": [["x", "y"], ["8.925", 1.5]]})
    with pytest.raises(InputError, match=r"sheet 'data', line 2, column 'x'.*decimal_mark"):
        read_table(path, ["x"]).numbers("x")


def test_two_sheets_of_data_need_the_setting(tmp_path):
    path = write_book(tmp_path / "a.xlsx", {"Old": [["x"], [1]], "New": [["x"], [2]]})
    with pytest.raises(InputError, match="'Old', 'New'; set sheet"):
        read_table(path, ["x"])
    assert read_table(path, ["x"], options=ReadingOptions(sheet="new")).numbers("x").item() == 2


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "5,6"], [1.234, 5.6]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "0.567"], [1.234, 0.567]),
        (["1\u00a0234,5", "1'000"], [1234.5, 1000]),
        (["1.5E+03", "\uff11\uff12"], [1500, 12]),
        (["", "N/A", "---", "Ice", "NO RECORD", "-999"], [*[np.nan] * 5, -999]),
    ],
)
def test_numbers(save, cells, expected):
    np.testing.assert_array_equal(column(save, cells).numbers("x"), expected)


@pytest.mark.parametrize(("mark", "expected"), [(".", 1234), (",", 1.234)])
def test_the_decimal_mark_settles_only_what_is_ambiguous(save, mark, expected):
    with pytest.raises(InputError, match=r"value '1,234'.*decimal_mark"):
        column(save, ["1,234", "987"]).numbers("x")
    assert column(save, ["1,234"], decimal_mark=mark).numbers("x").item() == expected
    assert column(save, ["1,5"], decimal_mark=mark).numbers("x").item() == 1.5


def test_own_codes_for_no_value(save):
    table = column(save, ["gap", "8888", "1"], missing_values=("gap", 8888))
    assert table.numbers("x").isna().tolist() == [True, True, False]


@pytest.mark.parametrize("cell", ["about 5", "inf", "1e999", "#BAD", "1,5", "1.2.3", "12-"])
def test_a_bad_number_is_placed(save, cell):
    with pytest.raises(InputError) as caught:
        column(save, ["1.5", "2.5", cell]).numbers("x")
    assert f"record.csv, line 4, column 'x', value {cell!r}" in str(caught.value)


@pytest.mark.parametrize(
    "cell",
    [
        *("1963/3/14", "19630314", "3/14/1963", "14/03/1963", "14.3.63", "14-Mar-1963", "23084"),
        *("14Mar1963 24:00", "Thursday, March 14, 1963", "3/14/1963 12:00:00 AM", "19630314 0700"),
        "1963-03-14T23:00:00-07:00",
    ],
)
def test_dates(save, cell):
    assert column(save, [cell], latest_year=2030).dates("x").item() == datetime(1963, 3, 14)


def test_times_keep_the_clock_or_go_to_utc(save):
    table = column(save, ["2024-01-31 11:30 PM -07:00", "2024-01-31 24:00"])
    assert table.times("x").tolist() == [datetime(2024, 1, 31, 23, 30), datetime(2024, 2, 1)]
    assert table.times("x", utc=True).iloc[0] == datetime(2024, 2, 1, 6, 30)


def test_day_or_month_first(save):
    with pytest.raises(InputError, match=r"line 3.*'1/2/2024'.*date_order"):
        column(save, ["1/1/2024", "1/2/2024"]).dates("x")
    assert column(save, ["1/2/2024"], date_order="day_first").dates("x").item().month == 2
    months = pd.date_range("2020-01", periods=14, freq="MS")
    for spelling in ("%d/%m/%Y", "%m/%d/%Y"):
        assert column(save, months.strftime(spelling)).dates("x").tolist() == months.tolist()


@pytest.mark.parametrize("cell", ["2023-02-29", "0201-01-01", "soon", "2024-01", "14/13/2024", ""])
def test_a_bad_date_is_placed(save, cell):
    with pytest.raises(InputError, match="line 3, column 'x'"):
        column(save, ["2024-01-30", cell, "2024-01-31"]).dates("x")


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("Outflow (m³/s)", 35.3147),
        ("q_cms", 35.3147),
        ("Flow, ft^3/s", 1),
        ("Gauge 1000 (cfs)", 1),
        ("Flow (1,000 cfs)", 1000),
        ("Ft Peck level (m)", 3.28084),
        ("Storage (million m3)", 810.713),
        ("Storage (thousands of acre-feet)", 1000),
        ("Release (af/day)", 0.504167),
        ("thousand megawatthours", 1000),
        ("Flow (m3/min)", None),
    ],
)
def test_units(heading, factor):
    unit = find_unit(heading)
    assert (unit and unit.factor) == (factor and pytest.approx(factor, rel=1e-5))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (" \n,,\n", "is empty"),
        ("a,b\n", "no rows of data"),
        ("a,c\n1,2\n", "has no column 'b'"),
        ("a,b,b\n1,2,3\n", "several columns could be 'b'"),
        ("a,b\n1,2\n3,1,234\n", "line 3, value '3,1,234': has more values than the header"),
        ("a,b,c\n1,2,\n3,1,234,\n4,5,\n", "line 3.*has more values than the header"),
        ('a,b\n1,"2\n3,4\n5,6\n', "line 2: a quotation mark is not closed"),
        ("a,b,c\n1,2,3\n4,5", "line 3: ends in the middle of a row"),
        ("a b c\n1 2 3\n4 6\n7 8 9\n", "line 3: has too few values"),
        ("\n<!DOCTYPE html><html><body>Sign in</body></html>", "is a web page"),
        (b"%PDF-1.7", "is a PDF"),
        (b"a,b\n1,2\n\0\0\0\0", "is not text"),
        (zipped({"a.csv": "a", "b.csv": "b"}), "a zip of 2 files"),
        (zipped({"a.csv": "a,b\n1,2\n"})[:-9], "cannot be unpacked"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "bytes",
)
def test_refusals(save, content, message):
    with pytest.raises(InputError, match=message):
        read_table(save(content), ["a", "b"])


def test_another_code_page(save):
    path = save("site,n\nЮжд,1\n".encode("cp1251"))
    table = read_table(path, ["site"], options=ReadingOptions(encoding="cp1251"))
    assert table.text("site").item() == "Южд"


def test_json(save):
    assert read_json(save('```json\n{"a": [1]}\n```\n'.encode("utf-16"))) == {"a": [1]}
    with pytest.raises(InputError, match="line 2: is not valid JSON"):
        read_json(save('{"a":\n[1,'))
    with pytest.raises(InputError, match="too deep"):
        read_json(save("[" * 100_000))


def test_a_changed_file_is_read_again(save):
    assert [read_table(save(f"x\n{n}\n"), ["x"]).numbers("x").item() for n in (1, 2)] == [1, 2]


def test_options_of_one_file(tmp_path):
    files = {
        "canyon_ferry": {"flow_unit": "KCFS"},
        "*.xlsx": {"sheet": "Data"},
        "flows/Canyon Ferry/b.csv": {"flow_unit": "m3/s"},
    }
    settings = parse(ReadingSettings, {"date_order": "day_first", "files": files})

    def options(name):
        return settings.for_file(tmp_path / "flows" / name).model_dump(exclude_defaults=True)

    common = {"date_order": "day_first"}
    assert options("hoover.csv") == common
    assert options("Canyon Ferry.XLSX") == common | {"flow_unit": "kcfs", "sheet": "Data"}
    assert options("Canyon Ferry/a.csv") == common | {"flow_unit": "kcfs"}
    assert options("Canyon Ferry/b.csv") == common | {"flow_unit": "m3/s"}
