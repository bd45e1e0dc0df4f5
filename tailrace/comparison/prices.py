"""The prices of a saved plan, and today's prices put in that plan's terms."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from tailrace.comparison.saved import SavedPrices
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: The columns that are saved of each of a market's tables: its keys, and its values.
COLUMNS = {
    "energy_prices": (
        ["price_region", "year", "month"],
        ["on_peak_usd_per_mwh", "off_peak_usd_per_mwh"],
    ),
    "cost_levels": (["year"], ["general_index", "construction_index"]),
    "offset_rates": (
        ["price_region", "egrid_subregion", "year"],
        ["on_peak_tonnes_co2e_per_mwh", "off_peak_tonnes_co2e_per_mwh"],
    ),
    "reference_capacity_values": (["study", "resource"], ["fixed_usd_per_kw_year", "dollar_year"]),
}
#: The tables whose values rise with inflation.
_NOMINAL = ("energy_prices", "cost_levels")
#: The settings of a scenario that are prices.
_PRICE_SETTINGS = (
    *(name for name in Scenario.model_fields if "_usd_per_" in name),
    *("energy_price_scale", "capacity_value_curve", "capacity_reference_plant"),
)


def saved_prices(market: Market, plants: Iterable[Plant]) -> SavedPrices:
    """Return the rows of a market that value these plants."""
    regions = {plant.regions(market.scenario.basis)[0] for plant in plants}
    tables = {}
    for name, (keys, values) in COLUMNS.items():
        if (rows := getattr(market, name)) is not None:
            own = rows[rows["price_region"].isin(regions)] if "price_region" in keys else rows
            tables[name] = own[keys + values].astype(object).to_numpy().tolist()
    return SavedPrices(**tables)


def saved_market(scenario: Scenario, prices: SavedPrices) -> Market:
    """Return the market that `saved_prices` kept."""
    tables = {
        name: pd.DataFrame(list(getattr(prices, name)), columns=keys + values)
        for name, (keys, values) in COLUMNS.items()
    }
    return Market(scenario, **tables)


def repriced(saved: Market, today: Market) -> Market:
    """Return the saved market with today's prices, and with its own settings otherwise.

    The rate of inflation is a setting, so today's prices are restated at the saved one. Years and
    regions for which there is no price today keep their saved prices.
    """
    tables = {}
    for name, (keys, values) in COLUMNS.items():
        if (rows := getattr(today, name)) is None:
            continue
        rows = rows[keys + values].copy()
        if name in _NOMINAL and saved.scenario.inflation_rate != today.scenario.inflation_rate:
            restated = _general_index(saved, rows["year"]) / _general_index(today, rows["year"])
            rows[values] = rows[values].mul(restated, axis=0)
        if len(kept := getattr(saved, name)):
            rows = pd.concat([rows, kept], ignore_index=True).drop_duplicates(keys)
        tables[name] = rows
    prices = {name: getattr(today.scenario, name) for name in _PRICE_SETTINGS}
    return replace(saved, scenario=saved.scenario.model_copy(update=prices), **tables)


def _general_index(market: Market, years: pd.Series) -> Floats:
    first = market.cost_levels.iloc[0]
    return float(first["general_index"]) * market.inflation(int(first["year"]), years.to_numpy())


def has_prices(market: Market, plant: Plant) -> bool:
    """Say whether the market has the plant's region in every year of its calendar."""
    region, subregion = plant.regions(market.scenario.basis)
    prices, rates, years = market.energy_prices, market.offset_rates, set(market.calendar.years)
    own_rates = (rates["price_region"] == region) & (rates["egrid_subregion"] == subregion)
    priced = prices["year"][prices["price_region"] == region]
    return years <= set(priced) & set(rates["year"][own_rates])
