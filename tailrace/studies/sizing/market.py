"""A study's energy price, emission rate and equipment cost level: its own, or a scenario's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import pandas as pd
from pydantic import model_validator

from tailrace.config import Fraction, Id, Model, NonNegative
from tailrace.finance.time_value import discount_factor, levelize
from tailrace.markets.energy_value import ON_PEAK_TIME_SHARE
from tailrace.markets.ghg import peak_weighted
from tailrace.markets.market import Market
from tailrace.settings.scenario import Scenario
from tailrace.studies.fields import (
    FieldError,
    TonnesPerMwh,
    at_most_one,
    check_name,
    exactly_one,
)
from tailrace.studies.regions import displaced_tonnes_co2e_per_mwh, rows_of_region
from tailrace.studies.sizing.construction import WATER_TO_WIRE_DOLLAR_YEAR, WATER_TO_WIRE_USD


class MarketTerms(Model):
    """The ``[market]`` table."""

    energy_usd_per_mwh: NonNegative | None = None
    tonnes_co2e_per_mwh: TonnesPerMwh | None = None
    #: Whose prices, emission rates and cost levels stand in for figures that are not given.
    scenario: Id = "current"
    price_region: Id | None = None
    egrid_subregion: str | None = None
    #: By default, that of a plant which runs evenly round the clock.
    on_peak_share: Fraction = ON_PEAK_TIME_SHARE

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        exactly_one(self, "energy_usd_per_mwh", "price_region")
        at_most_one(self, "tonnes_co2e_per_mwh", "egrid_subregion")
        return self


@dataclass(frozen=True)
class Rates:
    """All that a study takes from a scenario, in the study's dollars."""

    energy_usd_per_mwh: float
    tonnes_co2e_per_mwh: float | None = None
    water_to_wire_usd: float = WATER_TO_WIRE_USD


def find_rates(
    terms: MarketTerms,
    dollar_year: int,
    discount_rate: float,
    scenarios: Mapping[str, Scenario],
    read: Callable[[str], pd.DataFrame],
    *,
    escalate_equipment: bool,
) -> Rates:
    """Look up what `terms` leaves to its scenario.

    Parameters
    ----------
    read
        Returns the scenario's rows of the table named. Only the tables needed are read.
    escalate_equipment
        Whether any site relies on the default cost of a unit.
    """
    check_name("market.scenario", terms.scenario, "scenario", scenarios)

    def levels() -> Market:
        rows = read("cost_levels")
        if rows.empty:
            raise FieldError(f"market.scenario: the prices of {terms.scenario!r} were not computed")
        return Market(scenarios[terms.scenario], pd.DataFrame(), rows, pd.DataFrame())

    price = terms.energy_usd_per_mwh
    if price is None:
        price = _levelized_price(terms, levels(), read("energy_prices"), dollar_year, discount_rate)
    tonnes = terms.tonnes_co2e_per_mwh
    if terms.egrid_subregion is not None:
        tonnes = _emission_rate(terms, read("emission_rates"))
    unit_usd = WATER_TO_WIRE_USD
    if escalate_equipment and dollar_year != WATER_TO_WIRE_DOLLAR_YEAR:
        unit_usd *= float(levels().construction_escalation(WATER_TO_WIRE_DOLLAR_YEAR, dollar_year))
    return Rates(price, tonnes, unit_usd)


def _levelized_price(
    terms: MarketTerms, market: Market, prices: pd.DataFrame, dollar_year: int, discount_rate: float
) -> float:
    rows = rows_of_region(prices, "market", "price_region", str(terms.price_region))
    rows = rows[rows["year"].isin(market.years)]
    real = peak_weighted(
        terms.on_peak_share, rows["on_peak_real_usd_per_mwh"], rows["off_peak_real_usd_per_mwh"]
    )
    level = levelize(real, discount_factor(discount_rate, rows["year"] - market.years[0]))
    return float(level * market.inflation(rows["dollar_year"].iloc[0], dollar_year))


def _emission_rate(terms: MarketTerms, rates: pd.DataFrame) -> float | None:
    if rates.empty:
        # The scenario's own failure is reported, and no size depends on emissions.
        return None
    own = rows_of_region(rates, "market", "egrid_subregion", str(terms.egrid_subregion))
    return float(peak_weighted(terms.on_peak_share, *displaced_tonnes_co2e_per_mwh(own)))
