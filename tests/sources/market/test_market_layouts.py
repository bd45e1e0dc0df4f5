"""Each agency's layout, on synthetic files."""

from datetime import datetime

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.sources.market import read_market_file
from tailrace.sources.market.hourly import daily_prices
from tests.samples import markets
from tests.samples.saving import write_book, write_csv, write_text

PEAKS = ["on_peak_usd_per_mwh", "off_peak_usd_per_mwh"]


@pytest.mark.parametrize(
    ("edition", "numbers", "regions"),
    [
        (
            2026,
            markets.WEST_25,
            {"united_states", "southwest", "california_north", "northwest", "rockies"},
        ),
        (2018, markets.WEST_22, {"southwest", "california", "northwest", "rockies"}),
        # The names decide where the edition would suggest the other numbering.
        (2023, markets.WEST_22, {"southwest", "california", "northwest", "rockies"}),
    ],
)
def test_aeo_workbook_in_either_scheme(tmp_path, edition, numbers, regions):
    rows = read_market_file(markets.aeo_book(tmp_path / "x.bin", edition, regions=numbers)).rows
    gas = rows[rows["quantity"] == "gas_usd_per_mmbtu"]
    assert set(rows["price_region"]) == regions
    assert len(gas) == 26 * len(regions)
    assert gas[["aeo_edition", "dollar_year", "value"]].drop_duplicates().values.tolist() == [
        [edition, 2026, 5]
    ]


def test_aeo2010_is_refused(tmp_path):
    with pytest.raises(InputError, match="AEO2010, whose regions are older"):
        read_market_file(markets.aeo_book(tmp_path / "a.xlsx", 2010))


def test_aeo_reply_takes_real_prices_and_the_dollar_year_of_the_unit(tmp_path):
    def row(series, unit, value, region="3-21"):
        keys = {"period": "2030", "scenario": "ref2019", "tableId": "62", "regionId": region}
        return keys | {"seriesId": series, "unit": unit, "value": value}

    reply = [
        row("prce_NA_elep_NA_ng_NA_wenwpp_y13dlrpmmbtu", "2018 $/MMBtu", "4.125"),
        row("prce_NA_elep_NA_ng_NA_wenwpp_ndlrpmbtu", "nom $/MMBtu", "6"),
        row("cnsm_NA_elep_NA_foss_ng_wenwpp_qbtu", None, 0.3),
        row("gen_NA_elep_NA_cl_NA_wenwpp_blnkwh", "BkWh", None),
    ]
    rows = read_market_file(markets.api_reply(tmp_path / "a", "aeo/2019", reply)).rows
    assert rows.set_index("quantity")["value"].to_dict() == {
        "gas_quads": 0.3,
        "gas_usd_per_mmbtu": 4.125,
    }
    assert rows.iloc[1][["aeo_edition", "price_region", "dollar_year"]].tolist() == [
        2019,
        "northwest",
        2018,
    ]


def test_fuel_costs_prefer_the_power_sector_and_skip_withheld_values(tmp_path):
    reply = [
        {
            "period": month,
            "location": "CO",
            "sectorid": sector,
            "fueltypeid": fuel,
            "cost-per-btu": cost,
        }
        for month, sector, fuel, cost in [
            ("2026-01", "1", "NG", "9"),
            ("2026-01", "98", "NG", "4.5"),
            ("2026-02", "98", "NG", "0"),
            ("2026-03", "98", "NG", None),
            ("2026-01", "98", "COW", "2"),
            ("2026-01", "98", "ALL", "3"),
        ]
    ]
    rows = read_market_file(markets.api_reply(tmp_path / "a", "electricity/x", reply)).rows
    assert rows[["fuel", "price_region", "usd_per_mmbtu"]].values.tolist() == [
        ["coal", "rockies", 2],
        ["gas", "rockies", 4.5],
    ]


def test_gas_by_the_thousand_cubic_feet_is_converted(tmp_path):
    rows = read_market_file(markets.gas_reply(tmp_path / "a", 5.185, "N3045AZ3", "$/MCF")).rows
    assert rows["usd_per_mmbtu"].tolist() == pytest.approx([5] * 12)
    assert set(rows["price_region"]) == {"southwest"}


def test_an_empty_reply_and_a_refused_key_are_errors(tmp_path):
    with pytest.raises(InputError, match="no rows"):
        read_market_file(markets.api_reply(tmp_path / "a", "aeo/2026", []))
    with pytest.raises(InputError, match="missing or wrong key"):
        read_market_file(write_text(tmp_path / "b", '{"error": {"code": "API_KEY_MISSING"}}'))


def test_hub_prices_cover_their_delivery_days_under_one_name(tmp_path):
    def day(number, year=2026):
        return datetime(year, 5, number)

    sheet = [
        [
            "Price hub",
            "Trade date",
            "Delivery start date",
            "Delivery \nend date",
            "Wtd avg price $/MWh",
        ],
        ["Mid Columbia Peak", day(1), day(2), day(3), -2.5],
        ["Mid C Peak", day(3), day(4), day(4), 30],
        ["Mid C Peak", day(4), day(5, 2027), day(5, 2027), 99],
    ]
    file = read_market_file(write_book(tmp_path / "a.xlsx", {"2026": sheet}))
    assert file.rows["on_peak_usd_per_mwh"].tolist() == [-2.5, -2.5, 30]
    assert set(file.rows["series"]) == {"Mid-C"}
    assert "far from the trade date: lines 4" in " ".join(file.notes)


def test_lambdas_tell_gaps_from_zeros_and_follow_the_clocks(tmp_path):
    odd = {
        "01-05": [0] * 24,
        "01-06": [0] * 4 + [18] * 4 + [36] * 16,
        "03-08": [18, 18, 0] + [18] * 5 + [36] * 16,
    }
    usual = [18] * 8 + [36] * 16
    path = markets.lambda_csv(tmp_path / "a.csv", day=lambda date: odd.get(f"{date:%m-%d}", usual))
    path.write_text(path.read_text().replace("36,0\n235,2026,11/2/", "36,27\n235,2026,11/2/"))
    hourly = read_market_file(path).rows
    days = daily_prices(hourly).set_index("date")[PEAKS]
    assert len(days) == 364
    assert days.loc[["2026-01-06", "2026-03-08", "2026-11-01"]].values.tolist() == [
        [36, 9],
        [36, 18],
        [36, 19],
    ]
    assert len(daily_prices(hourly, zeros_are_gaps=True)) == 363


def test_of_fercs_whole_table_only_respondents_with_a_region_are_read(tmp_path):
    header = ["respondent_id", "lambda_date", *(f"hour{hour:02d}" for hour in range(1, 25))]
    rows = [[number, "1/2/2020 0:00:00", *[20] * 24] for number in (180, *range(1, 30))]
    file = read_market_file(write_csv(tmp_path / "a.csv", header, *rows))
    assert file.rows[["series", "price_region", "date"]].drop_duplicates().values.tolist() == [
        ["FERC 180", "basin", pd.Timestamp("2020-01-02")]
    ]


def test_caiso_day_of_25_hours_out_of_order(tmp_path):
    starts = pd.date_range("2026-11-01 07:00", periods=25, freq="h")
    rows = [
        [f"{start:%Y-%m-%dT%H:%M:%S}-00:00", "TH_SP15_GEN-APND", "DAM", part, price]
        for at, start in enumerate(starts)
        for part, price in (("LMP", at - 10), ("MCE", 999))
    ]
    header = ["INTERVALSTARTTIME_GMT", "NODE", "MARKET_RUN_ID", "LMP_TYPE", "MW"]
    hourly = read_market_file(write_csv(tmp_path / "a.csv", header, *rows[::-1])).rows
    assert hourly["usd_per_mwh"].tolist() == list(range(-10, 15))
    assert daily_prices(hourly)[["price_region", *PEAKS]].values.tolist() == [
        ["california_south", 6.5, -6]
    ]


def test_caisos_reply_of_no_data_is_refused(tmp_path):
    path = write_text(tmp_path / "a.xml", '<?xml version="1.0"?>', "<m:OASISReport>")
    with pytest.raises(InputError, match="when it has no data"):
        read_market_file(path)


def test_miso_report_keeps_the_hubs_lmp(tmp_path):
    path = write_csv(
        tmp_path / "a.csv",
        ["Day Ahead Market ExPost LMPs"],
        ["03/08/2026"],
        [],
        ["", "", "", "All Hours-Ending are Eastern Standard Time (EST)"],
        ["Node", "Type", "Value", *(f"HE {hour}" for hour in range(1, 25))],
        *([f"NODE{n}", "Gennode", "LMP", *[7] * 24] for n in range(60)),
        ["MINN.HUB", "Hub", "LMP", *range(24)],
        ["MINN.HUB", "Hub", "MCC", *[1] * 24],
    )
    days = daily_prices(read_market_file(path).rows)
    assert days[["price_region", "date", *PEAKS]].values.tolist() == [
        ["midcontinent_west", pd.Timestamp("2026-03-08"), 15.5, 3.5]
    ]


@pytest.mark.parametrize(
    "written",
    [
        {},
        {"year": 2012, "minor_unit": "lb/GWh", "minor": 50},
        {"unit": "kg/MWh", "co2": 600 / 2.20462, "minor": 0.05 / 2.20462},
    ],
)
def test_full_egrid_units_come_from_the_headers(tmp_path, written):
    file = read_market_file(markets.egrid_book(tmp_path / "egrid_rev2.xlsx", **written))
    assert file.rows.filter(like="lb_per_mwh").iloc[0].tolist() == pytest.approx(
        [600, 0.05, 0.005, 1200, 0.1, 0.01]
    )
    assert (
        file.rows[["data_year", "revision"]].values.tolist() == [[written.get("year", 2023), 2]] * 2
    )
    assert "lacking a rate: PRMS" in " ".join(file.notes)


@pytest.mark.parametrize(
    ("written", "reason"),
    [({"unit": "lb/MMBtu"}, "states no unit"), ({"minor": 50}, "line 3.*not a possible emission")],
)
def test_egrid_in_a_wrong_unit_is_refused(tmp_path, written, reason):
    with pytest.raises(InputError, match=reason):
        read_market_file(markets.egrid_book(tmp_path / "a.xlsx", **written))


def test_summary_tables(tmp_path):
    rows = read_market_file(markets.summary_book(tmp_path / "a.xlsx")).rows
    assert rows.iloc[0].tolist() == [
        "NWPP",
        500,
        0.05,
        0.005,
        1500,
        0.15,
        0.015,
        2022,
        0,
        pd.Timestamp("2024-01-30"),
    ]
    assert rows["egrid_subregion"].tolist() == ["NWPP", "US"]


def test_factors_hub_among_its_other_tables(tmp_path):
    gases = ["CO2 Factor", "CH4 Factor", "N2O Factor"]
    sheet = [
        ["Table 1", "Fuel", *gases],
        ["", "Coal", 95, 11, 1.6],
        ["Table 6", "Electricity"],
        ["", "", "Total Output Emission Factors", "", "", "Non-Baseload Emission Factors"],
        ["", "eGRID Subregion", *gases, *gases],
        ["", "", *["(lb CO2 / MWh)", "(lb CH4 / GWh)", "(lb N2O / GWh)"] * 2],
        ["", "CAMX (WECC California)", 400, 20, 3, 1000, 50, 7],
        ["", "Source: EPA eGRID2021, January 2023"],
    ]
    file = read_market_file(write_book(tmp_path / "a.xlsx", {"Hub": sheet}))
    assert file.layout == "GHG Emission Factors Hub"
    assert file.rows.iloc[0].tolist()[:8] == ["CAMX", 400, 0.02, 0.003, 1000, 0.05, 0.007, 2021]
