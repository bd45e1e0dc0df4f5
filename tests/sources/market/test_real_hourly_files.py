"""The markets' real files, against their own local columns as pandas reads them."""

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.sources.market import read_hourly_prices, read_market_file
from tests.support import shared

EIA_START = "Local Timestamp {} Time (Interval Beginning)"


@pytest.mark.parametrize(
    ("name", "titles", "series", "start", "spelling", "price", "hours"),
    [
        (
            "caiso_lmp_da_hr_zones_2024.csv",
            3,
            "CAISO SP-15",
            EIA_START.format("Pacific"),
            None,
            "SP-15 LMP",
            8328,
        ),
        (
            "ercot_lmp_da_hr_hubs_2022.csv.gz",
            3,
            "ERCOT West",
            EIA_START.format("Central"),
            None,
            "West LMP",
            8736,
        ),
        ("caiso_mead_node_2022_2023.csv", 0, "CAISO", "datetime", None, "MW", 17520),
        (
            "pjm_da_hrl_lmps_2025.csv",
            0,
            "PJM-RTO",
            "datetime_beginning_ept",
            "%m/%d/%Y %I:%M:%S %p",
            "total_lmp_da",
            8737,
        ),
        (
            "nyiso_da_zonal_lbmp_2024_summer.csv",
            0,
            "N.Y.C.",
            "Eastern Date Hour",
            "%m/%d/%y %H:%M",
            "DAM Zonal LBMP",
            2208,
        ),
    ],
)
def test_every_hour_has_its_price_and_local_time(
    name, titles, series, start, spelling, price, hours
):
    path = shared(f"hourly/prices/{name}")
    given = pd.read_csv(path, skiprows=titles)
    starts = pd.to_datetime(given[start].str.replace(r"-0\d:00$", "", regex=True), format=spelling)
    rows = read_market_file(path).rows.query("series == @series")
    assert len(rows) == hours
    assert rows["usd_per_mwh"].tolist() == pytest.approx(given[price].tolist())
    assert (rows["date"] + pd.to_timedelta(rows["clock_hour"], unit="h")).tolist() == list(starts)


def test_spp_hubs_through_the_spring_change():
    path = shared("hourly/prices/spp_da_lmp_hubs_2022_feb_mar.csv")
    given = pd.read_csv(path).query("`Settlement Location` == 'SPPSOUTH_HUB'")
    prices = read_hourly_prices(path, region="spp_south")
    assert prices["price"].tolist() == pytest.approx(given["LMP"].tolist())
    clock = pd.date_range("2022-02-01", periods=1415, freq="h", tz="America/Chicago")
    assert prices["timestamp"].tolist() == list(clock.tz_localize(None))


@pytest.mark.slow
def test_iso_nes_workbook_has_a_series_for_each_sheet():
    path = shared("hourly/prices/isone_2023_smd_hourly.xlsx")
    rows = read_market_file(path).rows
    assert rows.groupby("series").size().tolist() == [2880] * 9
    maine = rows[rows["series"] == "ISO-NE ME"]
    given = pd.read_excel(path, "ME", engine="calamine")
    assert maine["usd_per_mwh"].tolist() == pytest.approx(given["DA_LMP"].tolist())
    assert maine["hour"].tolist() == given["Hr_End"].tolist()


def test_reserve_prices_are_refused_as_such():
    with pytest.raises(InputError, match="prices of reserves"):
        read_market_file(shared("hourly/prices/spp_mcp/DA-MCP-202203130100.csv"))


@pytest.mark.parametrize(
    ("name", "titles"),
    [("Cambium22_MidCase_hourly_WA_2024", 5), ("StdScen21_MidCase95by2035_hourly_WY_2035", 4)],
)
def test_cambium_is_on_local_time_and_starts_on_a_sunday(name, titles):
    path = shared(f"hourly/cambium/{name}.csv.gz")
    prices = read_hourly_prices(path)
    given = pd.read_csv(path, skiprows=titles, usecols=["energy_cost_busbar"]).squeeze()
    assert prices["price"].tolist() == pytest.approx(given.tolist())
    assert prices["timestamp"].tolist() == list(pd.date_range("2023", periods=8760, freq="h"))
    assert prices["timestamp"][0].day_name() == "Sunday"
