"""Each source of a study's prices."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tailrace.regions import AEO_25_REGIONS
from tailrace.stages.prices import PRICES
from tailrace.tables.benefits_foregone import (
    FOREGONE_BENEFITS,
    FOREGONE_BLOCKS,
    FOREGONE_PRICE_CASES,
)
from tailrace.tables.prices import COST_LEVELS, EMISSION_RATES, ENERGY_PRICES
from tests.studies.benefits_foregone.example import error, rows, run, write, write_study
from tests.support import shared

FLAT = "forecast.flat = { 2026 = 50 }"
SCENARIO = 'scenario = "study_2010"\nprice_region = "northwest"'


def levels(ran):
    cases = rows(ran, FOREGONE_PRICE_CASES).loc[["base"]]
    return dict(zip(cases["price_case"], cases["annualized_usd_per_mwh"], strict=True))


def by_block(ran, column):
    return (
        rows(ran, FOREGONE_BLOCKS).loc["base"].pivot(index="month", columns="block", values=column)
    )


def write_hours(home, last="2019-12-31 23:00"):
    """Each day has the prices 1 to 24, in any order."""
    times = pd.date_range("2019-01-01", last, freq="h")
    prices = np.random.default_rng(3).permuted(times.hour.to_numpy().reshape(-1, 24) + 1, axis=1)
    write(
        home, "lmp.csv", pd.DataFrame({"date": times, "price": prices.ravel()}).to_csv(index=False)
    )


def outlook(cents_by_case):
    """Return a reply of EIA's API with the Northwest's price of generation in 2025."""
    common = {
        "tableId": "62",
        "seriesId": "prce_NA_elep_gen_elc_NA_nwpp_y13cntpkwh",
        "regionId": f"5-{AEO_25_REGIONS.index('northwest')}",
        "period": "2025",
        "unit": "2024 cents/kWh",
    }
    data = [{**common, "scenario": case, "value": value} for case, value in cents_by_case.items()]
    return json.dumps({"request": {"command": "/v2/aeo/2025/data/"}, "response": {"data": data}})


def test_a_forecast_is_interpolated_held_and_discounted(home):
    write(home, "f.csv", "Year,High,Mid,Remarks\n2026,80,10,seen\n2027,80,,\n2028,,30,\n")
    write_study(
        home,
        (FLAT, 'forecast_file = "f.csv"\nreference_case = "Mid"'),
        ("0.0\nperiod_years = 10", "0.25\nperiod_years = 4"),
    )
    mid = np.average([10, 20, 30, 30], weights=[1, 0.8, 0.64, 0.512])
    ran = run(home)
    assert levels(ran) == approx({"Mid": mid, "High": 80})
    assert rows(ran, FOREGONE_BENEFITS).loc["base", "energy_value_usd"] == approx(438_300 * mid)


def test_a_forecast_in_cents_is_refused(home):
    write(home, "f.csv", "Year,Reference (cents/kWh)\n2026,6.9\n")
    write_study(home, (FLAT, 'forecast_file = "f.csv"'))
    assert "must be in $/MWh" in error(run(home))


@pytest.mark.parametrize(("setting", "base"), [("", 12.5), ("{ 2019 = 25 }", 25)])
def test_ratios_come_from_hours_sorted_within_the_day(home, setting, base):
    write_hours(home)
    setting = setting and f"hourly_base_usd_per_mwh = {setting}"
    write_study(home, (FLAT, f'{FLAT}\nhourly = ["lmp.csv"]\n{setting}'))
    ratios = by_block(run(home), "price_ratio")
    assert ratios["contract"].isna().all()
    np.testing.assert_allclose(
        ratios[["peak", "off_peak", "weekend"]] * base, [[16.5, 4.5, 12.5]] * 12
    )


def test_hours_must_cover_the_year(home):
    write_hours(home, "2019-06-30 23:00")
    write_study(home, (FLAT, f'{FLAT}\nhourly = ["lmp.csv"]'))
    assert "prices.hourly: no day of 24 prices gives the peak block of month 7" in error(run(home))


def test_real_lambdas_rank_the_blocks(home):
    lambdas = shared("services/ferc714/psco_235_hourly_lambda_2006_2017.csv")
    shutil.copy(lambdas, home.inputs / "studies" / "lambda.csv")
    write_study(home, (FLAT, f'{FLAT}\nhourly = ["lambda.csv"]\n[schedule]\ncontract_hours = 6'))
    ratios = by_block(run(home), "price_ratio")
    assert (ratios["contract"] > ratios["peak"]).all()
    assert (ratios["peak"] > ratios["off_peak"]).all()
    assert ratios.stack().between(0.4, 2).all()


def test_an_outlook_gives_the_cases_and_must_be_brought_to_the_studys_dollars(home):
    write(home, "aeo.json", outlook({"highogs": 4.0, "ref2025": 6.0}))
    outlooks = 'outlooks = ["aeo.json"]\nprice_region = "northwest"'
    write_study(home, (FLAT, outlooks))
    assert "prices.scale: is required" in error(run(home))
    write_study(home, (FLAT, f"{outlooks}\nscale = 1.1"))
    found = levels(run(home))
    assert list(found) == ["ref2025", "highogs"]
    assert found == approx({"ref2025": 66, "highogs": 44})


def test_a_scenario_gives_prices_in_the_studys_dollars_and_two_emission_rates(home):
    emissions = '[emissions]\nscenario = "study_2010"\negrid_subregion = "nwpp"'
    write_study(home, (FLAT, f"{SCENARIO}\n{emissions}"), ("period_years = 10", "period_years = 1"))
    ran = run(home, PRICES)

    def upstream(table, where):
        return ran.table(table).query(f"scenario == 'study_2010' and {where}")

    prices = upstream(ENERGY_PRICES, "price_region == 'northwest' and year == 2026")
    index = upstream(COST_LEVELS, "year in (2010, 2026)")["general_index"].to_numpy()
    found = by_block(ran, "price_usd_per_mwh") * index[0] / index[1]
    assert found["peak"].tolist() == approx(prices["on_peak_real_usd_per_mwh"].tolist())
    assert found["weekend"].tolist() == approx(prices["off_peak_real_usd_per_mwh"].tolist())

    rates = upstream(EMISSION_RATES, "egrid_subregion == 'NWPP'").iloc[0]
    rate = (
        5 * rates["nonbaseload_tonnes_co2e_per_mwh"] + 2 * rates["total_tonnes_co2e_per_mwh"]
    ) / 7
    added = rows(ran, FOREGONE_BENEFITS).loc["less", "added_tonnes_co2e"]
    assert added == approx(300 * 365.25 * rate, rel=0.005)


def test_a_region_that_the_scenario_lacks_is_named(home):
    write_study(home, (FLAT, SCENARIO.replace("northwest", "atlantis")))
    assert "prices.price_region: the scenario has nothing for" in error(run(home, PRICES))
