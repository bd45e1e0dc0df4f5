"""From files in a home folder to each scenario's tables."""

import shutil

import numpy as np
import pytest

from tailrace.stages.ingest_markets import INGEST_EMISSIONS, INGEST_PRICES
from tailrace.stages.prices import PRICES
from tailrace.tables.prices import (
    COST_LEVELS,
    EMISSION_RATES,
    ENERGY_PRICES,
    OFFSET_RATES,
    SCENARIO_ASSUMPTIONS,
    SCENARIO_VINTAGES,
)
from tailrace.units import DAYS_IN_MONTH
from tests.samples import markets
from tests.samples.saving import write_text
from tests.support import run_stages, shared

REAL = ["on_peak_real_usd_per_mwh", "off_peak_real_usd_per_mwh"]
NOMINAL = ["on_peak_usd_per_mwh", "off_peak_usd_per_mwh"]
#: General prices of 2026 over those of 2022.
SINCE_2022 = 129 / 118 * 1.018
NO_STEERING = "[prices]\ngap_half_life_years = 0"


class Priced:
    """The result of the three stages on a home folder."""

    def __init__(self, home, settings=""):
        home.settings_file.write_text(settings)
        self.ran = run_stages(home, INGEST_PRICES, INGEST_EMISSIONS, PRICES)

    def rows(self, table, scenario="current"):
        rows = self.ran.table(table)
        return rows[rows["scenario"] == scenario]

    def months(self, region, year, columns=REAL, scenario="current"):
        rows = self.rows(ENERGY_PRICES, scenario)
        return rows[(rows["price_region"] == region) & (rows["year"] == year)][columns].to_numpy()

    def year(self, *where, **more):
        return np.average(self.months(*where, **more), axis=0, weights=DAYS_IN_MONTH)

    def vintage(self, column="price_vintage"):
        return self.rows(SCENARIO_VINTAGES)[column].item()

    def said(self, topic, region=""):
        rows = self.rows(SCENARIO_ASSUMPTIONS)
        rows = rows[rows["topic"].str.match(f"{topic}.*{region}")]
        return rows["statement"].item(), rows["assumed"].item()


@pytest.fixture
def prices(home):
    return home.inputs / "prices"


def test_study_2010_has_the_studys_inputs_whatever_the_home_holds(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    markets.egrid_book(home.inputs / "emissions" / "egrid.xlsx")
    priced = Priced(home)
    rows = priced.rows(ENERGY_PRICES, "study_2010")
    assert (rows["year"].min(), rows["year"].max()) == (2010, 2064)
    assert rows[rows["price_region"] == "california"][
        NOMINAL
    ].drop_duplicates().values.tolist() == [[116.7, 56.1]]
    assert priced.year("rockies", 2020, scenario="study_2010") == pytest.approx(
        np.array([93, 40.5]) / 1.018**10
    )
    levels = priced.rows(COST_LEVELS, "study_2010").set_index("year")
    assert levels.loc[2015, ["general_index", "construction_index"]].tolist() == pytest.approx(
        [1.018**13, 1.4548]
    )
    rates = priced.rows(EMISSION_RATES, "study_2010").set_index("egrid_subregion")
    assert rates.loc["NWPP", "nonbaseload_tonnes_co2e_per_mwh"] == pytest.approx(
        (1333.64 + 21 * 0.0493 + 310 * 0.0187) / 2204.62
    )


def test_an_empty_home_rests_on_published_figures_and_says_so(home):
    priced = Priced(home)
    assert priced.year("northwest", 2030) == pytest.approx([4.32 * 7.74 * 1.2 * 1.018] * 2)
    assert priced.year("rockies", 2045) == pytest.approx([5.52 * 8.13 * 1.2 * 1.018] * 2)
    assert priced.vintage() == "AEO2026 (published figures)"
    assert "Published gas prices of AEO2026" in priced.said("energy prices", "basin")[0]
    assert priced.rows(SCENARIO_ASSUMPTIONS)["assumed"].all()
    assert not priced.vintage("prices_from_inputs")
    rates = priced.rows(EMISSION_RATES).set_index("egrid_subregion").loc["NWPP"]
    assert rates[["data_year", "total_tonnes_co2e_per_mwh"]].tolist() == pytest.approx(
        [2023, (631.705 + 28 * 0.054 + 265 * 0.008) / 2204.62]
    )


def test_costs_without_a_deflator_are_those_with_the_real_one(home, prices):
    without = Priced(home).rows(COST_LEVELS).set_index("year")
    assert without.loc[2025, "general_index"] == pytest.approx(129 / 75.5)
    shutil.copy(shared("services/cost_indexes/GDPDEF.csv"), prices)
    given = Priced(home).rows(COST_LEVELS).set_index("year")
    for index in ("general_index", "construction_index"):
        assert without.loc[2025, index] == pytest.approx(given.loc[2025, index], rel=0.01)


def test_values_are_the_mean_of_the_two_methods(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    alone = Priced(home)
    assert alone.year("rockies", 2040) == pytest.approx([48, 24])
    assert alone.said("peak ratios")[1]

    markets.lambda_csv(prices / "lambda.csv")
    both = Priced(home, NO_STEERING)
    # The mean thermal cost is 0.75 * 48 + 0.25 * 24 = 42.
    expected = np.array([48 + 42 * 1.2, 24 + 42 * 0.6]) / 2
    assert both.year("rockies", 2040) == pytest.approx(expected)
    assert both.year("rockies", 2040, NOMINAL) == pytest.approx(expected * 1.018**14)
    assert [both.said("peak ratios", region)[1] for region in ("rockies", "basin")] == [False, True]
    assert "northwest stands in" in both.said("energy prices", "basin")[0]


def test_without_coal_gas_sets_both_values_and_growth_tapers(home, prices):
    markets.aeo_book(prices / "aeo.xlsx", coal_twh=0, growth=0.025)
    priced = Priced(home, "[scenarios.dear]\nenergy_price_scale = 2")
    path = {year: priced.year("northwest", year) for year in (2050, 2051, 2070, 2071)}
    assert path[2050] == pytest.approx([48 * 1.025**25] * 2)
    assert path[2051] / path[2050] == pytest.approx([1.023] * 2)
    assert path[2071] / path[2070] == pytest.approx([1.005] * 2)
    assert priced.year("northwest", 2050, scenario="dear") == pytest.approx(2 * path[2050])


def test_the_newest_base_case_wins_unless_another_is_set(home, prices):
    markets.aeo_book(prices / "a.xlsx", 2026, "altelec", gas=7.5)
    markets.aeo_book(prices / "b.xlsx", 2026, "cb2026")
    markets.aeo_book(prices / "c.xlsx", 2018, regions=markets.WEST_22, gas=2.5)
    for setting, vintage, on_peak in [
        ("", "AEO2026", 48),
        ("aeo_case = 'altelec'", "AEO2026 altelec", 72),
        ("aeo_edition = 2018", "AEO2018", 24),
    ]:
        priced = Priced(home, f"[prices]\n{setting}")
        assert priced.vintage() == vintage
        assert priced.year("california_north", 2040)[0] == pytest.approx(on_peak)
    errors = Priced(home, "[prices]\naeo_edition = 2024").ran.errors
    assert "at hand: 2018, 2026" in errors["prices", "current"]


def test_observed_gas_prices_steer_the_near_years_and_old_ones_less(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    markets.gas_reply(prices / "gas.json", 6)
    fresh = Priced(home)
    # A dollar more is $9.60/MWh, which halves every four years.
    assert fresh.year("rockies", 2030) == pytest.approx([52.8, 24], abs=0.01)
    assert fresh.year("rockies", 2070) == pytest.approx([48, 24], abs=0.01)
    assert fresh.vintage() == "AEO2026, observed to 2026-12"

    markets.gas_reply(prices / "gas.json", 6 / SINCE_2022, year=2022)
    assert Priced(home).year("rockies", 2030)[0] == pytest.approx(50.4, abs=0.01)


def test_one_more_month_moves_current_and_leaves_the_study_alone(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    lines = ["region,month,on_peak", "northwest,2026-05,48"]
    write_text(prices / "seen.csv", *lines)
    assert Priced(home).year("northwest", 2031) == pytest.approx([48, 24])

    write_text(prices / "seen.csv", *lines, "northwest,2026-06,72")
    after = Priced(home)
    share = 0.5 / 12 * 0.5 ** ((5 + 1 / 24) / 4)
    assert after.year("northwest", 2031) == pytest.approx(np.array([48, 24]) * (1 + share))
    assert after.year("rockies", 2031) == pytest.approx([48, 24])
    assert after.ran.parts("prices", "reused") == ["study_2010"]
    assert (
        Priced(home, "[scenarios.current]\ndiscount_rate = 0.1").ran.parts("prices", "computed")
        == []
    )


def test_gas_prices_are_used_without_an_outlook(home, prices):
    before = Priced(home).year("rockies", 2030)[0]
    markets.gas_reply(prices / "gas.json", 6)
    after = Priced(home).year("rockies", 2030)[0]
    assert after == pytest.approx((before + 6 * 8.13 * 1.2) / 2, abs=0.05)


def test_months_follow_the_observed_shape_and_keep_the_years_mean(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    flat = [36] * 16 + [18] * 8
    markets.lambda_csv(
        prices / "a.csv", respondent=9, day=lambda d: np.multiply(flat, 1 + (d.month == 7))
    )
    priced = Priced(home, f"{NO_STEERING}\nseries_regions = {{'FERC 9' = 'basin'}}")
    months = priced.months("basin", 2040)
    # July is 24/13 of the mean and June 12/13; one year of evidence counts half.
    assert months[6] / months[5] == pytest.approx([37 / 25] * 2)
    assert priced.year("basin", 2040) == pytest.approx([49.2, 24.6])
    assert not priced.said("monthly shape", "basin")[1]


def test_an_own_forecast_replaces_the_method(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    markets.lambda_csv(prices / "lambda.csv")
    write_text(
        prices / "own.csv",
        "year,region,scenario,on_peak,off_peak,dollar_year",
        "2030,rockies,,60,40,2026",
        "2032,rockies,,70,50,2026",
        "2035,,dry_future,90,80,",
    )
    priced = Priced(home)
    for year, given in ((2026, [60, 40]), (2031, [65, 45]), (2080, [70, 50])):
        assert priced.months("rockies", year) == pytest.approx(np.tile(given, (12, 1)))
    assert priced.year("rockies", 2035, NOMINAL, "dry_future") == pytest.approx([90, 80])
    assert priced.year("northwest", 2040) == pytest.approx([49.2, 24.6])
    assert priced.vintage().startswith("AEO2026 + own forecast")


def test_each_region_takes_its_own_forecast_before_the_general_one(home, prices):
    rows = ["2030,rockies,60,2026", "2030,basin,50,2026", "2030,,40,2026"]
    write_text(prices / "own.csv", "year,region,price,dollar_year", *rows)
    priced = Priced(home)
    for region, given in {"rockies": 60, "basin": 50, "northwest": 40, "southwest": 40}.items():
        assert priced.year(region, 2030) == pytest.approx([given, given])


def test_a_setting_makes_a_past_year_of_hours_the_forecast(home, prices):
    hours = [f"2026-01-15 {hour}:00,{30 if hour < 8 else 60}" for hour in range(24)]
    write_text(prices / "own.csv", "timestamp,price", *hours)
    priced = Priced(home, "[prices]\nown_prices = 'forecast'")
    assert priced.year("basin", 2040) == pytest.approx([60, 30])


def test_cost_levels_follow_the_indexes_then_the_scenarios_inflation(home, prices):
    write_text(prices / "deflator.csv", "year,gdp_deflator", "2002,50", "2015,60", "2025,90")
    write_text(prices / "cct.csv", "year,cost_index", "2015,400", "2024,600")
    priced = Priced(home, "[scenarios.current]\ninflation_rate = 0.03")
    levels = priced.rows(COST_LEVELS).set_index("year")
    assert levels["general_index"][[2002, 2025, 2027]].tolist() == pytest.approx(
        [1, 1.8, 1.8 * 1.03**2]
    )
    assert levels["construction_index"][2025] == pytest.approx(1.4548 * 1.5 * 1.5**0.1)
    assert [priced.said(topic)[1] for topic in ("general prices", "construction")] == [False, True]


def test_the_newest_egrid_wins_and_the_nation_stands_in(home):
    emissions = home.inputs / "emissions"
    markets.egrid_book(emissions / "a_rev2.xlsx", co2=600)
    markets.egrid_book(emissions / "b.xlsx", co2=700)
    markets.summary_book(emissions / "c.xlsx")
    priced = Priced(home)
    rates = priced.rows(EMISSION_RATES).set_index("egrid_subregion")["total_tonnes_co2e_per_mwh"]
    assert rates["NWPP"] == pytest.approx((600 + 28 * 0.05 + 265 * 0.005) / 2204.62)
    assert rates["CAMX"] == pytest.approx((800 + 28 * 0.08 + 265 * 0.008) / 2204.62)
    assert priced.said("emission rates", "CAMX")[1]
    assert priced.vintage("emission_vintage") == "eGRID2023 rev. 2"


def test_a_plant_outside_the_west_takes_stated_stand_ins(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    write_text(
        home.inputs / "plants" / "east.toml",
        'name = "East"\nprice_region = "new_england"\negrid_subregion = "NEWE"',
        "[[units]]\ncapacity_kw = 5000",
    )
    priced = Priced(home)
    assert priced.year("new_england", 2040) == pytest.approx([48, 24])
    assert "united_states stands in" in priced.said("energy prices", "new_england")[0]
    assert "mean of its four" in priced.said("emission rates", "NEWE")[0]


def test_a_bad_or_misplaced_file_fails_alone(home, prices):
    markets.aeo_book(prices / "aeo.xlsx")
    markets.egrid_book(prices / "egrid.xlsx")
    write_text(prices / "flows.csv", "date,flow_cfs", "2020-01-01,5")
    priced = Priced(home)
    errors = {part: error for (_, part), error in priced.ran.errors.items()}
    assert set(errors) == {"inputs/prices/egrid.xlsx", "inputs/prices/flows.csv"}
    assert "move it to inputs/emissions" in errors["inputs/prices/egrid.xlsx"]
    assert priced.vintage() == "AEO2026"


def test_real_files_give_the_values_worked_out_from_their_cells(home, prices):
    shutil.copy(shared("services/eia_aeo/aeo2023_sup_elec.xlsx"), prices)
    shutil.copy(shared("services/ferc714/psco_235_hourly_lambda_2006_2017.csv"), prices)
    shutil.copy(
        shared("services/egrid/ghg-emission-factors-hub-2025.xlsx"), home.inputs / "emissions"
    )
    priced = Priced(home)
    assert not priced.ran.errors
    assert priced.vintage() == "AEO2023, observed to 2017-12"
    # The Northwest burns no coal in 2030. The lambdas of 2008-2017 have ratios of 1.158 and 0.683.
    gas = 3.089102 * 0.26623 / 34.37706 * 1200 * SINCE_2022
    expected = gas * (1 + np.array([1.158, 0.683])) / 2
    assert priced.year("northwest", 2030) == pytest.approx(expected, rel=5e-4)
    assert priced.rows(ENERGY_PRICES)[REAL].stack().between(10, 80).all()
    assert set(priced.rows(EMISSION_RATES)["data_year"]) == {2023}
    # Gas alone is displaced there, where eGRID's rates of 2023 would claim 43% more.
    offsets = priced.rows(OFFSET_RATES).set_index(["price_region", "egrid_subregion", "year"])
    on_peak, off_peak = offsets.loc["northwest", "NWPP", 2030].iloc[1:]
    assert [on_peak, off_peak] == pytest.approx([0.26623 / 34.37706 * 53.1145] * 2, rel=1e-4)
    assert (2 * 0.7362 + 0.2882) / 3 / on_peak == pytest.approx(1.43, abs=0.01)
