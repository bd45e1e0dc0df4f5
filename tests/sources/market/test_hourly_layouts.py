"""Hourly prices in every market's layout, through the clock changes and among decoys."""

import random

import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import read_hourly_prices, read_market_file
from tests.samples.hourly_layouts import LAYOUTS, expected, table
from tests.samples.saving import write_book, write_csv

#: Headings that could be taken for a price or a time, each with a cell.
DECOYS = {
    "Price Version": 1,
    "Congestion Price": 3.25,
    "Energy Component": 11.5,
    "Loss price ($/MWh)": 0.75,
    "Gas price ($/MMBtu)": 2.5,
    "Load (MW)": 9000,
    "Price Type": "final",
    "Published (UTC)": "2025-01-02 03:04:00",
    "Last updated": "2025-01-02 03:04:00",
}
_HOURS = range(1, 25)
OTHER_LAYOUTS = {
    "miso": [
        "MARKET_DAY,NODE,VALUE," + ",".join(f"HE{hour}" for hour in _HOURS),
        "7/15/2024,MINN.HUB,LMP," + ",".join(map(str, _HOURS)),
    ],
    "ferc": [
        "respondent_id,lambda_date," + ",".join(f"hour{hour:02d}" for hour in _HOURS),
        "235,7/15/2024," + ",".join(map(str, _HOURS)),
    ],
    "ice": ["Price hub,Delivery start date,Wtd avg price $/MWh", "Mid C Peak,7/15/2024,41"],
    "bls": ["Series ID,Year,Period,Value", "CUUR0000SA0,2020,M01,99", "CUUR0000SA0,2021,M01,101"],
    "fred": ["observation_date,GDPDEF", "2020-01-01,99", "2021-01-01,101"],
    "cambium": ["gea,t,lrmer_co2e,lrmer_co2e_c", "CAISO,2030,200,150"],
    "forecast": ["year,on_peak,off_peak", "2030,60,40", "2031,61,41"],
}


def with_decoys(lines, seed):
    """Add four decoy columns, and shuffle all of them."""
    chance, (header, *rows) = random.Random(seed), lines
    decoys = chance.sample(sorted(DECOYS), 4)
    order = chance.sample(range(len(header) + 4), len(header) + 4)
    lines = [header + decoys, *(row + [DECOYS[decoy] for decoy in decoys] for row in rows)]
    return [[line[at] for at in order] for line in lines]


def hours_of(file):
    rows = file.rows.assign(date=file.rows["date"].dt.strftime("%F"))
    return rows[["date", "hour", "clock_hour", "usd_per_mwh"]].values.tolist()


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_hour_lands_on_its_local_day(tmp_path, name):
    file = read_market_file(write_csv(tmp_path / "a.csv", *table(name)))
    assert hours_of(file) == expected(name)
    assert file.rows["price_region"].unique().tolist() == [LAYOUTS[name][1]]


@pytest.mark.parametrize("name", LAYOUTS)
def test_decoys_and_another_order_never_give_other_numbers(tmp_path, name):
    path = write_csv(tmp_path / "a.csv", *with_decoys(table(name), seed=name))
    try:
        file = read_market_file(path)
    except InputError:
        assert name.startswith("own"), "a market's layout is known whatever is beside it"
    else:
        assert hours_of(file) == expected(name)


@pytest.mark.parametrize("name", OTHER_LAYOUTS)
def test_nor_do_they_in_the_other_layouts(tmp_path, name):
    lines = [line.split(",") for line in OTHER_LAYOUTS[name]]
    plain = read_market_file(write_csv(tmp_path / "a.csv", *lines)).rows
    assert read_market_file(write_csv(tmp_path / "b.csv", *with_decoys(lines, name))).rows.equals(
        plain
    )


@pytest.mark.parametrize("name", ["nyiso report", "ercot", "eia", "gridstatus", "pjm local"])
def test_newest_first_reads_the_same(tmp_path, name):
    header, *rows = table(name)
    file = read_market_file(write_csv(tmp_path / "a.csv", header, *rows[::-1]))
    assert hours_of(file) == expected(name)


def test_a_workbook_with_a_sheet_for_each_month_is_read_whole(tmp_path):
    header, *rows = table("ercot")
    sheets = {m: [header, *(r for r in rows if r[0].startswith(m))] for m in ("03", "07", "11")}
    assert hours_of(read_market_file(write_book(tmp_path / "a.xlsx", sheets))) == expected("ercot")


def test_two_nodes_of_one_name_are_not_blended(tmp_path):
    header, *rows = table("ercot real time")
    weighted = [[*row[:5], "LZEW", 500] for row in rows]
    path = write_csv(tmp_path / "a.csv", header, *rows, *weighted)
    means = read_market_file(path).rows.groupby("series")["usd_per_mwh"].max()
    assert means.to_dict() == {"HB_WEST HU RT": 86.25, "HB_WEST LZEW RT": 500}


def test_one_series_is_chosen_by_region_or_name_and_comes_in_order_of_time(tmp_path):
    header, *south = table("spp local")
    north = [[time, "SPPNORTH_HUB", price + 100] for time, _, price in south]
    path = write_csv(tmp_path / "a.csv", header, *south, *north)
    with pytest.raises(InputError, match=r"several series .*station"):
        read_hourly_prices(path)
    prices = read_hourly_prices(path, region="spp_south")
    assert prices["price"].tolist() == [hour[3] for hour in expected("spp local")]
    assert prices["timestamp"].dt.hour.tolist()[-25:][:4] == [0, 1, 1, 2]
    assert read_hourly_prices(path, ReadingOptions(station="north"))["price"].min() == 96.25
