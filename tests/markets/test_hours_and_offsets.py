"""A scenario's hourly shapes and yearly offsets, from files to tables."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from tailrace.markets.ingest import ingest_emission_file, ingest_price_file
from tailrace.markets.prices.hourly_shapes import relative_prices
from tailrace.markets.prices.published import FUEL_KG_PER_MMBTU, egrid_2023
from tailrace.markets.prices.tables import current_tables, study_tables
from tailrace.markets.prices.terms import Terms
from tailrace.regions import EGRID_SUBREGIONS, PRICE_REGIONS, STATE_REGIONS
from tailrace.settings.prices import PriceSettings
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import read_market_file
from tailrace.sources.tabular import read_grids
from tailrace.stages.prices import PRICES
from tailrace.tables.arrow import to_arrow
from tailrace.tables.prices import FUTURE_HOURLY_PRICES
from tests.samples import markets
from tests.samples.saving import write_text
from tests.support import shared

TERMS = Terms("current", 2026, 2031, 2080, 0.018, 1.0, "ar5")
NORTHWEST, ROCKIES, TEXAS = ("northwest", "NWPP"), ("rockies", "RMPA"), ("texas", "ERCT")
OFFSETS = ["on_peak_tonnes_co2e_per_mwh", "off_peak_tonnes_co2e_per_mwh"]
#: Tonnes of CO2e from a MMBtu.
GAS, COAL = 0.05306 + 28e-6 + 265e-7, 0.09552 + 28 * 11e-6 + 265 * 16e-7


def prices(path):
    return ingest_price_file(path, path.name, ReadingOptions(), "prices")


def built(*files, places=(NORTHWEST,), **settings):
    inputs = {}
    for table in PRICES.reads:
        given = [file[table.name] for file in files if table.name in file]
        none = pd.DataFrame(columns=[column.name for column in table.columns])
        rows = to_arrow(table, pd.concat(given) if given else none)
        inputs[table.name] = rows.to_pandas(date_as_object=False)
    return current_tables(TERMS, places, PriceSettings(**settings), inputs)


def offsets(tables, year, region="northwest"):
    rows = tables["offset_rates"].set_index(["price_region", "year"])
    return rows.loc[(region, year), OFFSETS].tolist()


def said(tables, topic, region):
    rows = tables["scenario_assumptions"]
    return rows[rows["topic"].str.match(rf"{topic} \(.*\b{region}\b")].iloc[0]


def test_offsets_follow_the_outlook_as_its_coal_retires(tmp_path):
    coal_twh = np.where(np.arange(2025, 2051) < 2035, 25.0, 0)
    outlook = prices(markets.aeo_book(tmp_path / "a.xlsx", coal_twh=coal_twh))
    tables = built(outlook)
    assert offsets(tables, 2034) == pytest.approx([8 * GAS, 10 * COAL])
    assert offsets(tables, 2035) == offsets(tables, 2080) == pytest.approx([8 * GAS] * 2)
    held = built(outlook, offsets="egrid")
    assert offsets(held, 2034) == offsets(held, 2080) == pytest.approx([0.7362, 0.2882], abs=1e-4)


def test_the_study_holds_its_own_rates():
    tables = study_tables(Terms("study_2010", 2010, 2015, 2064, 0.018, 1.0, "sar"), [NORTHWEST])
    rates = tables["emission_rates"].iloc[0]
    pair = [rates[f"{kind}_tonnes_co2e_per_mwh"] for kind in ("nonbaseload", "total")]
    assert tables["offset_rates"][OFFSETS].values.tolist() == [pair] * 55


def test_long_run_marginal_rates_are_interpolated_for_their_region_alone(tmp_path):
    lines = ["NorthernGrid_West,2030,300", "NorthernGrid_West,2040,100"]
    path = write_text(tmp_path / "a.csv", "gea,t,lrmer_co2e_c", *lines)
    rates = ingest_emission_file(path, path.name, ReadingOptions())
    tables = built(rates, places=(NORTHWEST, ROCKIES))
    assert [offsets(tables, y)[0] for y in (2026, 2035, 2080)] == pytest.approx([0.3, 0.2, 0.1])
    assert offsets(tables, 2035, "rockies") == pytest.approx([8.13 * GAS] * 2)
    assert offsets(built(rates, offsets="outlook"), 2035) == pytest.approx([7.74 * GAS] * 2)


def test_every_state_is_priced_without_files_and_stand_ins_are_stated():
    assert len(STATE_REGIONS) == 52
    places = sorted(set(STATE_REGIONS.values()))
    assert all(region in PRICE_REGIONS and sub in EGRID_SUBREGIONS for region, sub in places)
    tables = built(places=places)
    assert tables["energy_prices"].filter(like="real").stack().between(30, 65).all()
    assert len(tables["offset_rates"].dropna()) == 55 * len(places)
    assert "six western regions stands in" in said(tables, "energy prices", "alaska")["statement"]
    assert "scenario_hourly_prices" not in tables
    assert "flexibility is not valued" in said(tables, "hourly prices", "basin")["statement"]


def test_cambium_comes_through_as_it_is_with_its_weekdays_and_rates(tmp_path):
    path = markets.cambium_csv(
        tmp_path / "a.csv",
        2036,
        price=lambda t: 10 * t.month + t.hour,
        kg=lambda t: 200 if 6 <= t.hour < 22 else 50,
    )
    tables = built(prices(path))
    assert tables["scenario_vintages"]["price_vintage"].item() == "Cambium"
    assert offsets(tables, 2040) == pytest.approx([0.2, 0.05])
    with duckdb.connect() as connection:
        for name in ("scenario_hourly_prices", "energy_prices"):
            connection.register(
                name, tables[name].astype({"scenario": object, "price_region": object})
            )
        hours = connection.execute(f"FROM ({FUTURE_HOURLY_PRICES.sql}) WHERE year = 2036").df()
    assert (len(hours), hours["date"].min().day_name()) == (8760, "Sunday")
    given = 10 * hours["date"].dt.month + hours["clock_hour"]
    assert hours["real_usd_per_mwh"].tolist() == pytest.approx(given.tolist(), abs=0.01)


def test_observed_hours_shape_their_own_grid_and_leave_out_broken_days(tmp_path):
    starts = pd.date_range("2024-01-01", "2024-12-31 23:00", freq="h", tz="America/Los_Angeles")
    lines = [f"{t},TH_SP15_GEN,{60 if t.hour >= 12 else 20}" for t in starts.delete(30)]
    file = prices(write_text(tmp_path / "a.csv", "Interval Start,Location,LMP", *lines))
    tables = built(file, places=(NORTHWEST, TEXAS))
    shapes = tables["scenario_hourly_prices"]
    assert set(shapes["price_region"]) == {"northwest"}
    assert shapes.groupby("date").size().value_counts().to_dict() == {24: 363, 23: 1, 25: 1}
    july = shapes[shapes["date"] == "2024-07-04"]
    assert july["relative_price"].tolist() == [0.5] * 12 + [1.5] * 12
    assert said(tables, "hourly prices", "northwest")["assumed"]

    lambdas = file["hourly_prices"].assign(series="FERC", market="lambda", price_region="rockies")
    both = built(file, {"hourly_prices": lambdas}, places=(ROCKIES, ("southwest", "AZNM")))
    assert "FERC" in said(both, "hourly prices", "rockies")["statement"]
    assert "SP15" in said(both, "hourly prices", "southwest")["statement"]

    summer = file["hourly_prices"].query("'2024-06-01' <= date < '2024-09-01'")
    statement = said(built({"hourly_prices": summer}), "hourly prices", "northwest")["statement"]
    assert "not valued. Too few months are covered by TH_SP15_GEN" in statement


def test_a_month_that_averages_nothing_keeps_a_finite_shape():
    relative = relative_prices(pd.Series([-20, 20, 60, 100.0]), pd.Series([0, 0, 1, 1]))
    assert relative.tolist() == [0.5, 1.5, 0.75, 1.25]


def test_the_published_rates_are_those_of_epas_workbook():
    path = shared("services/egrid/ghg-emission-factors-hub-2025.xlsx")
    published, rows = egrid_2023(), read_market_file(path).rows.set_index("egrid_subregion")
    assert rows.loc[published.index, published.columns].values == pytest.approx(published.values)
    cells = [[cell for cell in row if cell] for _, row in read_grids(path)[0].rows(300)]
    for fuel, name in (("gas", "Natural Gas"), ("coal", "Mixed (Electric Power Sector)")):
        row = next(row for row in cells if row[0] == name and len(row) > 4)
        assert np.array(row[2:5], float) / [1, 1e3, 1e3] == pytest.approx(FUEL_KG_PER_MMBTU[fuel])
