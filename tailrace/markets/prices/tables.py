"""The tables of one scenario."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tailrace.markets.prices.emissions import emission_rates
from tailrace.markets.prices.energy import EnergyPrices
from tailrace.markets.prices.hourly_shapes import hourly_shapes
from tailrace.markets.prices.levels import Levels, current_levels, study_levels
from tailrace.markets.prices.offsets import Places, current_offsets, held_offsets
from tailrace.markets.prices.outlook import Outlooks
from tailrace.markets.prices.study import FITTED_VINTAGE, fitted_prices
from tailrace.markets.prices.terms import Statements, Terms
from tailrace.settings.prices import PriceSettings
from tailrace.units import Floats


def study_tables(terms: Terms, places: Places) -> dict[str, pd.DataFrame]:
    """Return the tables of a scenario on the 2010 study's basis."""
    said = Statements()
    regions, subregions = _apart(places)
    levels = study_levels(terms, said)
    to_real = np.repeat(levels.to_real(terms.years), 12).reshape(-1, 12)
    prices = {}
    for region in regions:
        nominal, stand_in = fitted_prices(region)
        prices[region] = np.multiply.outer(nominal, to_real)
        statement = "Levelized nominal values, fitted to the 2010 study's Appendix A."
        said.used("energy prices", statement + stand_in, region, assumed=bool(stand_in))
    rates, emission_vintage = emission_rates(terms, subregions, None, said)
    frames = {
        "emission_rates": rates,
        "offset_rates": held_offsets(terms, places, rates),
        "scenario_vintages": _vintages(FITTED_VINTAGE, emission_vintage, from_inputs=False),
    }
    return _tables(terms, levels, prices, frames, said)


def current_tables(
    terms: Terms, places: Places, settings: PriceSettings, inputs: Mapping[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """Return the tables of a scenario on the newest `inputs`: the ingested tables, by name."""
    said = Statements()
    regions, subregions = _apart(places)
    levels = current_levels(terms, inputs["cost_indexes"], said)
    outlooks = Outlooks(inputs["aeo_projections"], settings, levels)
    energy = EnergyPrices(terms, settings, inputs, outlooks, levels, said)
    prices = {region: energy.real_prices(region) for region in regions}
    rates, egrid = emission_rates(terms, subregions, inputs["egrid_rates"], said)
    shapes = hourly_shapes(terms, regions, settings, inputs["hourly_prices"], said)
    frames = {
        "emission_rates": rates,
        "offset_rates": current_offsets(terms, places, settings, inputs, outlooks, rates, said),
        "scenario_hourly_prices": shapes,
        "scenario_vintages": _vintages(energy.vintage, egrid, from_inputs=energy.from_inputs),
    }
    return _tables(terms, levels, prices, frames, said)


def _apart(places: Places) -> tuple[list[str], list[str]]:
    return sorted({region for region, _ in places}), sorted({sub for _, sub in places})


def _vintages(prices: str, emissions: str, *, from_inputs: bool) -> pd.DataFrame:
    row = {"price_vintage": prices, "emission_vintage": emissions}
    return pd.DataFrame([{**row, "prices_from_inputs": from_inputs}])


def _tables(
    terms: Terms,
    levels: Levels,
    prices: Mapping[str, Floats],
    others: Mapping[str, pd.DataFrame],
    said: Statements,
) -> dict[str, pd.DataFrame]:
    if terms.energy_price_scale != 1:
        said.used("price scale", f"Energy prices are multiplied by {terms.energy_price_scale:g}.")
    frames = {
        "energy_prices": _price_rows(terms, levels, prices),
        "cost_levels": levels.frame(terms.last_year),
        "scenario_assumptions": said.frame(),
        **others,
    }
    return {
        name: rows.assign(scenario=terms.scenario) for name, rows in frames.items() if len(rows)
    }


def _price_rows(terms: Terms, levels: Levels, prices: Mapping[str, Floats]) -> pd.DataFrame:
    """Lay out real prices, each region's by period, year and month, as rows."""
    keys = [list(prices), terms.years, range(1, 13)]
    index = pd.MultiIndex.from_product(keys, names=["price_region", "year", "month"])
    rows = index.to_frame(index=False)
    for at, period in enumerate(("on_peak", "off_peak")):
        real = np.ravel([values[at] for values in prices.values()]) * terms.energy_price_scale
        rows[f"{period}_real_usd_per_mwh"] = real
        # Rounding far below a cent keeps a nominal price that was given as 82.8 at 82.8.
        rows[f"{period}_usd_per_mwh"] = np.round(real / levels.to_real(rows["year"]), 10)
    return rows.assign(dollar_year=terms.base_year)
