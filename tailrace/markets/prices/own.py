"""A user's own price forecast, or Cambium's, which takes the place of the whole method."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.errors import InputError
from tailrace.markets.energy_value import extrapolate
from tailrace.markets.prices.levels import Levels
from tailrace.markets.prices.observed import PRICES, monthly_prices, own_places
from tailrace.markets.prices.terms import Statements, Terms
from tailrace.settings.prices import PriceSettings
from tailrace.units import Floats

_ON_PEAK, _OFF_PEAK, _ALL_HOURS = PRICES
_FORECAST_YEARS = 3


class OwnForecast(NamedTuple):
    #: Real prices by period, year and month.
    usd_per_mwh: Floats
    label: str
    statement: str
    is_extrapolated: bool


def split_own_forecasts(
    prices: pd.DataFrame, terms: Terms, settings: PriceSettings, said: Statements
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Part the scenario's rows of ``market_prices`` into forecasts and observations.

    A user's series is a forecast if it is yearly and reaches the base year, or goes three years
    past it. A record that is kept up for a while after the base year stays a record. Cambium's
    costs are a forecast if they reach the base year, and are never an observation.
    """
    applies = prices["only_scenario"].fillna(terms.scenario) == terms.scenario
    if others := sorted(set(prices.loc[~applies, "only_scenario"])):
        said.used("other prices", f"Prices marked for {', '.join(others)} are not used here.")
    prices = prices[applies]
    modelled = prices["market"] == "model"
    is_forecast = modelled | (prices["market"] == "own")
    if settings.own_prices == "auto":
        years = prices["date"].dt.year
        reach = years - np.where(modelled | (prices["period"] == "year"), 0, _FORECAST_YEARS)
        # Cambium comes in a file for each year.
        files = prices["source_file"].mask(modelled, "")
        is_forecast &= reach.groupby([files, prices["series"]]).transform("max") >= terms.base_year
    else:
        is_forecast &= settings.own_prices == "forecast"
    return prices[is_forecast], prices[~is_forecast & ~modelled]


def own_forecast(
    rows: pd.DataFrame, terms: Terms, settings: PriceSettings, levels: Levels
) -> OwnForecast:
    """Lay the rows that `most_specific` chose on the scenario's years."""
    files = ", ".join(sorted(set(rows["source_file"])))
    monthly = monthly_prices(rows, levels)
    # Where both are given, a month's own price wins over its year's.
    monthly = monthly[monthly["yearly"] == monthly.groupby("month")["yearly"].transform("min")]
    years = np.arange(monthly["month"].min() // 12, monthly["month"].max() // 12 + 1)
    periods = []
    for column in (_ON_PEAK, _OFF_PEAK):
        given = (
            monthly[column].fillna(monthly[_ALL_HOURS]).groupby(monthly["month"]).mean().dropna()
        )
        if given.empty:
            raise InputError(
                f"a forecast needs one price, or both on- and off-peak prices; {column} is missing",
                file=files,
            )
        periods.append(_fill(given, years, terms, settings))

    filled = years[0] > terms.base_year or years[-1] < terms.last_year
    outside = " Earlier years take its first real prices, and later ones carry on its trend."
    statement = f"As given in {files} for {years[0]}-{years[-1]}." + (outside if filled else "")
    label = "Cambium" if (rows["market"] == "model").all() else "own forecast"
    return OwnForecast(np.array(periods), label, statement, bool(years[-1] < terms.last_year))


def most_specific(forecasts: pd.DataFrame, region: str) -> pd.DataFrame | None:
    """Prefer rows that name the scenario, then the user's own; of each, the region's own."""
    named, own = forecasts["only_scenario"].notna(), forecasts["market"] == "own"
    for rows in (forecasts[named], forecasts[own], forecasts):
        for place in own_places(region):
            if (matches := rows["price_region"] == place).any():
                return rows[matches]
    return None


def _fill(
    given: pd.Series, years: NDArray[np.int64], terms: Terms, settings: PriceSettings
) -> Floats:
    """Lay prices by month count on the scenario's years, interpolating each calendar month."""
    table = given.set_axis([given.index // 12, given.index % 12]).unstack()
    table = table.reindex(index=years, columns=range(12)).interpolate(limit_direction="both")
    known = table.to_numpy()
    known = np.where(np.isnan(known), np.nanmean(known, axis=1, keepdims=True), known)
    means = extrapolate(
        known.mean(axis=1),
        max(terms.last_year - int(years[-1]), 0),
        limit_rate=settings.long_run_escalation_rate,
    )
    last_mean, later = means[len(years) - 1], means[len(years) :]
    growth = later / last_mean if last_mean else np.ones_like(later)
    extended = np.concatenate([known, np.outer(growth, known[-1])])
    return np.asarray(extended[np.maximum(terms.years - int(years[0]), 0)])
