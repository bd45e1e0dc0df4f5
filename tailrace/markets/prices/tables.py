"""The tables of one scenario."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from tailrace.markets.prices.emissions import emission_rates
from tailrace.markets.prices.energy import EnergyPrices, study_real_prices
from tailrace.markets.prices.levels import Levels, current_levels, study_levels
from tailrace.markets.prices.study import FITTED_VINTAGE, fitted_prices
from tailrace.markets.prices.terms import Statements, Terms
from tailrace.settings.prices import PriceSettings
from tailrace.units import Floats


def study_tables(
    terms: Terms, regions: Sequence[str], subregions: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """Return the tables of a scenario on the 2010 study's basis."""
    said = Statements()
    levels = study_levels(terms, said)
    to_real = np.repeat(levels.to_real(terms.years), 12).reshape(-1, 12)
    prices = {}
    for region in regions:
        nominal, stand_in = fitted_prices(region)
        prices[region] = np.multiply.outer(nominal, to_real)
        statement = "Levelized nominal values, fitted to the 2010 study's Appendix A."
        said.used("energy prices", statement + stand_in, region, assumed=bool(stand_in))
    rates = emission_rates(terms, subregions, None, said)
    return _tables(terms, levels, (prices, FITTED_VINTAGE), rates, said)


def current_tables(
    terms: Terms,
    regions: Sequence[str],
    subregions: Sequence[str],
    settings: PriceSettings,
    inputs: Mapping[str, pd.DataFrame],
) -> dict[str, pd.DataFrame]:
    """Return the tables of a scenario on the newest `inputs`: the ingested tables, by name."""
    said = Statements()
    levels = current_levels(terms, inputs["cost_indexes"], said)
    if any(len(inputs[name]) for name in ("aeo_projections", "market_prices", "fuel_prices")):
        energy = EnergyPrices(terms, settings, inputs, levels, said)
        prices, vintage = {region: energy.real_prices(region) for region in regions}, energy.vintage
    else:
        level = np.ones((len(terms.years), 12))
        prices = {r: np.multiply.outer(study_real_prices(r, levels, said), level) for r in regions}
        vintage = FITTED_VINTAGE
    rates = emission_rates(terms, subregions, inputs["egrid_rates"], said)
    return _tables(terms, levels, (prices, vintage), rates, said)


def _tables(
    terms: Terms,
    levels: Levels,
    energy: tuple[Mapping[str, Floats], str],
    emissions: tuple[pd.DataFrame, str],
    said: Statements,
) -> dict[str, pd.DataFrame]:
    prices, price_vintage = energy
    rates, emission_vintage = emissions
    if terms.energy_price_scale != 1:
        said.used("price scale", f"Energy prices are multiplied by {terms.energy_price_scale:g}.")
    vintages = {
        "price_vintage": price_vintage,
        "emission_vintage": emission_vintage,
        "prices_from_inputs": FITTED_VINTAGE not in price_vintage,
    }
    frames = {
        "energy_prices": _price_rows(terms, levels, prices),
        "cost_levels": levels.frame(terms.last_year),
        "emission_rates": rates,
        "scenario_vintages": pd.DataFrame([vintages]),
        "scenario_assumptions": said.frame(),
    }
    return {name: frame.assign(scenario=terms.scenario) for name, frame in frames.items()}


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
