"""Users' own tables of prices and indexes."""

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import read_market_file


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "file.csv").write_text(text.replace("|", "\n") + "\n", encoding=encoding)
        return read_market_file(tmp_path / "file.csv", ReadingOptions(**options))

    return read


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("year,price|2030,41.5|2031,-2", "year"),
        ("Date,Price ($/MWh)|2030,41.5|2031,-2", "year"),
        ("date,usd_per_mwh|2030-01-01,41.5|2031-01-01,-2", "year"),
        ("My forecast||YEAR;Energy price $/MWh|2031;-2,0|2030;41,5|Source: a guess", "year"),
        ("year,price (cents/kWh)|2030,4.15|2031,-0.2", "year"),
        ("year,price_usd_per_kwh|2030,0.0415|2031,-0.002", "year"),
        ("month,price|2030-01,$41.50|2030-02,($2.00)", "month"),
        ("month,lmp|Jan-30,41.5|Feb-30,-2", "month"),
        ("year,month,price|2030,January,41.5|2030,2,-2|2030,3,NA", "month"),
        ("date,price|2030-01-31,41.5|2030-02-28,-2", "month"),
        ("Year,Mid-C ($/MWh)|2030,41.5|2031,-2|Levelized,20", "year"),
        (",Settlement price|2030-01-01,41.5|2030-02-01,-2", "month"),
        ("Price ($/MWh)|Year,Jan,Feb,Mar,Apr,May,Jun,Mean|2030,41.5,-2,,,,,19.75", "month"),
        ("date,price|2030-01-01,41.5|2030-01-02,-2|2030-01-02,-2", "day"),
    ],
)
def test_one_price_however_it_is_written(read, text, period):
    rows = read(text, "utf-16").rows
    assert rows["all_hours_usd_per_mwh"].tolist() == pytest.approx([41.5, -2])
    assert rows.loc[0, ["date", "period"]].tolist() == [pd.Timestamp("2030-01-01"), period]


@pytest.mark.parametrize(
    "text",
    [
        "region,year,on_peak,off_peak,dollar_year|california_north,2030,50,30,2024",
        "Region,Year,On-Peak (2024 $/MWh),Off-Peak (2024 $/MWh)|California North,2030,50,30",
        "Region,Year,Price (2024 $/MWh),|,,On-peak,Off-peak|california_north,2030,50,30",
        "In 2024 dollars|region,year,NP15 peak price,NP15 off-peak price|"
        "california_north,2030,50,30",
        "In 2024 dollars|price_region,year,HLH,LLH|california_north,2030,50,30",
    ],
)
def test_two_prices_with_a_region_and_a_dollar_year(read, text):
    wanted = ["price_region", "on_peak_usd_per_mwh", "off_peak_usd_per_mwh", "dollar_year"]
    assert read(text).rows[wanted].values.tolist() == [["california_north", 50, 30, 2024]]


def test_a_quarters_price_applies_to_its_months(read):
    rows = read("period,price|2030 Q1,40|2030 Q2,20").rows
    assert rows["all_hours_usd_per_mwh"].tolist() == [40, 40, 40, 20, 20, 20]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("timestamp,price", lambda hour: f"2026-06-01 {hour:02d}:00,{hour}"),
        ("date,hour_ending,price", lambda hour: f"2026-06-01,{hour + 1},{hour}"),
        ("date,time,price", lambda hour: f"2026-06-01,{hour}:00,{hour}"),
        ("year,month,day,hour,price", lambda hour: f"2026,6,1,{hour},{hour}"),
        (
            "datetime,price",
            lambda h: f"2026-06-01T{h:02d}:00,{h - 1}|2026-06-01T{h:02d}:30,{h + 1}",
        ),
    ],
)
def test_hourly_prices(read, header, row):
    rows = read("|".join([header, *map(row, range(24))])).rows
    assert rows["hour"].tolist() == list(range(1, 25))
    assert rows["usd_per_mwh"].tolist() == list(range(24))


def test_the_hour_that_comes_twice_is_kept(read):
    hours = [0, 1, *range(1, 24)]
    lines = [f"2026-11-01 {hour:02d}:00,{price}" for price, hour in enumerate(hours)]
    assert sorted(read("|".join(["time,price", *lines])).rows["usd_per_mwh"]) == list(range(25))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("year,price|2030,41|2031,cheap|2032,43", "line 3, column 'price', value 'cheap'"),
        ("year,price|2030,41|2030,42", "line 3: repeats .* repeated_dates"),
        ("year,region,price|2030,northwst,41", "nearest valid name is 'northwest'"),
        ("year,price (EUR/MWh)|2030,41", "not a price of electricity in US dollars"),
        ("year,price ($/MMBtu)|2030,4", "not a price of electricity in US dollars"),
        ("year,real price|2030,41", "add a column dollar_year"),
        ("month,price|1,41|2,42", "needs a column of years"),
        ("date,price|01/02/2030,41|03/04/2030,42", "date_order"),
        ("year,price|2030,1e9", "too large"),
        ("year,price", "no rows"),
        ("date,hour,price|2026-06-01,1,40|2026-06-01,2,41", "no day with prices"),
        ("year,cost_index|2020,2.1|2021,5.9|2022,7", "line 3.*not its change"),
        ("year,cost_index|2020,100", "at least two years"),
    ],
)
def test_unusable_tables_are_refused_with_the_cause(read, text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_a_setting_settles_repeats(read):
    rows = read("year,price|2030,41|2030,43", repeated_dates="mean").rows
    assert rows["all_hours_usd_per_mwh"].tolist() == [42]


@pytest.mark.parametrize(
    "text",
    [
        "date,flow_cfs|2020-01-01,5",
        "index,date,flow_cfs|0,2020-01-01,5",
        "year,Gas price ($/MMBtu)|2030,4",
        "year,peak|1997,52000",
        "year,on_peak_mwh,off_peak_mwh|2020,5,3",
    ],
)
def test_flows_and_energy_are_not_taken_for_prices(read, text):
    assert read(text) is None


@pytest.mark.parametrize(
    ("text", "kind", "months"),
    [
        ("DATE,GDPDEF|2020-07-01,100|2020-10-01,101|2021-01-01,102", "general", 3),
        (
            "year,quarter,Construction cost index|2020,Q3,100|2020,4,101|2021,1,102",
            "construction",
            3,
        ),
        ("DATE,GDPDEF|7/1/47,100|10/1/47,101|1/1/48,102", "general", 3),
        ("DATE,GDPDEF|01.07.2020,100|01.10.2020,101|01.01.2021,102", "general", 3),
        ("year,index|2020,100|2021,101|2022,102", "construction", 12),
        ("CPI-U|month,index|2020-11,100|2020-12,101|2021-01,102", "general", 1),
    ],
)
def test_indexes(read, text, kind, months):
    rows = read(text).rows
    assert rows[["index_kind", "months", "value"]].values.tolist() == [
        [kind, months, value] for value in (100, 101, 102)
    ]
