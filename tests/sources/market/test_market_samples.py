"""The agencies' real files, read to values that were looked up in them."""

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.sources.market import read_market_file
from tailrace.sources.market.hourly import daily_prices
from tests.support import shared


def sample(name):
    return read_market_file(shared(f"services/{name}"))


def test_aeo2023_workbook():
    rows = sample("eia_aeo/aeo2023_sup_elec.xlsx").rows
    assert rows["price_region"].nunique() == 26
    assert set(rows["dollar_year"].dropna()) == {2022}
    assert set(zip(rows["aeo_edition"], rows["aeo_case"], strict=True)) == {(2023, "ref2023")}
    northwest = rows[rows["price_region"] == "northwest"].set_index(["year", "quantity"])["value"]
    assert northwest[2030].to_dict() == pytest.approx(
        {
            "generation_cents_per_kwh": 2.724422,
            "gas_usd_per_mmbtu": 3.089102,
            "gas_quads": 0.26623,
            "gas_twh": 34.37706,
            "coal_usd_per_mmbtu": 0,
            "coal_quads": 0,
            "coal_twh": 0,
        }
    )
    assert northwest[2050, "gas_usd_per_mmbtu"] == 4.134081


def test_ferc_lambdas():
    rows = sample("ferc714/psco_235_hourly_lambda_2006_2017.csv").rows
    years = rows.groupby(rows["date"].dt.year)["usd_per_mwh"]
    assert set(rows["price_region"]) == {"rockies"}
    assert years.mean()[[2009, 2010]].tolist() == pytest.approx([23.82, 26.06], abs=0.005)
    assert years.max()[2007] == 3326.64
    assert (years.get_group(2016) < 0).sum() == 48
    # Of 4,383 days, ten are all or almost all zeros.
    assert len(daily_prices(rows)) == 4373


@pytest.mark.slow
def test_a_year_of_caiso_files():
    files = sorted(shared("services/caiso_oasis").glob("*.csv"))
    rows = pd.concat(read_market_file(file).rows for file in files)
    assert rows.groupby("series").size().tolist() == [8760] * 3
    north = rows[rows["series"] == "NP15SLAK_5_N001"].set_index(["date", "hour"])["usd_per_mwh"]
    assert north["2019-02-01", 19] == 56.12375
    assert north.groupby("date").size()[["2019-03-10", "2019-11-03"]].tolist() == [23, 25]


@pytest.mark.parametrize(
    ("year", "hub", "day", "price"),
    [(2018, "SP15", "2018-12-31", 40.83), (2019, "ERCOT North", "2019-01-23", 30.25)],
)
def test_hub_workbooks(year, hub, day, price):
    rows = sample(f"eia_ice/ice_electric-{year}final.xlsx").rows
    assert rows.set_index(["series", "date"])["on_peak_usd_per_mwh"][hub, day] == price
    # The file of 2018 has one delivery mistyped as April 2019.
    assert rows["date"].max() == pd.Timestamp(year + 1, 1, 2)


def test_gdp_deflator():
    rows = sample("cost_indexes/GDPDEF.csv").rows.set_index("date")
    assert rows.loc["2010", "value"].mean() == pytest.approx(89.63, abs=0.005)
    assert rows.iloc[-1].tolist() == ["general", 3, 130.651]


@pytest.mark.parametrize(
    ("name", "year", "northwest"),
    [
        ("egrid2019_summary_tables.xlsx", 2019, [1617.477, 0.156, 0.022]),
        ("ghg-emission-factors-hub-2025.xlsx", 2023, [1613.426, 0.146, 0.021]),
    ],
)
def test_emission_rates(name, year, northwest):
    rows = sample(f"egrid/{name}").rows.set_index("egrid_subregion")
    assert len(rows) == 28
    assert set(rows["data_year"]) == {year}
    assert rows.filter(like="nonbaseload").loc["NWPP"].tolist() == northwest
    assert rows.loc["AZNM", "total_co2_lb_per_mwh"] == {2019: 952.321, 2023: 740.81}[year]


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("egrid/metric_structure.xlsx", "holds no rates"),
        ("eia_api/aeo_2026_one_row.json", "holds table 73 .* tableId 62"),
        ("eia_api/natural_gas_price_null_value.json", "N3010US3, which is neither"),
        ("eia_api/operational_data_fuel_cost.json", "only the fuel type ALL"),
    ],
)
def test_samples_without_usable_values_are_refused(name, reason):
    with pytest.raises(InputError, match=reason):
        sample(name)


@pytest.mark.parametrize(
    "name",
    [
        "eia_api/facility_fuel_bankhead_dam.json",
        "eia_aeo/nems_regions.csv",
        "ferc714/respondent_ids.csv",
        "cdec/vil_sensor15_daily.csv",
        "hecdss/sample7.dss",
    ],
)
def test_other_files_are_left_to_other_readers(name):
    assert sample(name) is None
