"""What energy, capacity, carbon and construction are worth under one scenario."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.finance.cash_flows import Costs
from tailrace.finance.time_value import growth_factor, levelize, mid_year_discount_factor
from tailrace.markets.ghg import peak_weighted
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: The year of service for which `Scenario.capacity_value_curve` is stated.
_CAPACITY_CURVE_YEAR = 2015
_ANY_YEAR = np.arange(1800.0, 2301)


@dataclass(frozen=True)
class Market:
    """A scenario with its rows of the price tables. Yearly arrays cover its operating years."""

    scenario: Scenario
    energy_prices: pd.DataFrame
    cost_levels: pd.DataFrame
    emission_rates: pd.DataFrame
    #: Needed only by a scenario that names a `capacity_reference_plant`.
    reference_capacity_values: pd.DataFrame | None = None

    @cached_property
    def years(self) -> Floats:
        return np.array(self.scenario.operating_years, dtype=float)

    def discount_factors(self, rate: ArrayLike | None = None) -> Floats:
        """Return the mid-year factors at `rate`, or at the scenario's."""
        rate = self.scenario.discount_rate if rate is None else rate
        return mid_year_discount_factor(rate, self.years, self.scenario.base_year)

    def price_usd_per_mwh(self, plant: Plant) -> Floats:
        """Return the nominal value of the plant's energy, as years by months."""
        on_peak, off_peak = self._prices[plant.regions(self.scenario.basis)[0]]
        return peak_weighted(plant.on_peak_share, on_peak, off_peak)

    def levelized_usd_per_mwh(self, plant: Plant) -> Floats:
        """Return the levelized nominal value of the plant's energy in each calendar month."""
        return levelize(self.price_usd_per_mwh(plant).T, self.discount_factors())

    def tonnes_co2e_per_mwh(self, plant: Plant) -> float:
        """Return the emissions that the plant's energy displaces."""
        nonbaseload, total = self._emission_rates[plant.regions(self.scenario.basis)[1]]
        return float(peak_weighted(plant.on_peak_share, nonbaseload, total))

    @property
    def carbon_usd_per_tonne(self) -> Floats:
        """The nominal carbon price of each year."""
        inflation = self.inflation(self.scenario.base_year, self.years)
        return self.scenario.carbon_price_usd_per_tonne * inflation

    def capacity_usd_per_kw_year(self, capacity_factor: ArrayLike) -> Floats:
        """Return the nominal value of capacity, with a last axis of years.

        The curve holds levelized capital costs, so its values stay level in nominal dollars.
        """
        if self.scenario.capacity_reference_plant:
            yearly = self._reference_usd_per_kw_year
        else:
            level = self.construction_escalation(_CAPACITY_CURVE_YEAR, self.scenario.online_year)
            yearly = level * np.ones_like(self.years)
        return np.multiply.outer(self.capacity_weight(capacity_factor), yearly)

    def capacity_weight(self, capacity_factor: ArrayLike) -> Floats:
        """Return the part of the value of capacity that depends on its capacity factor."""
        if self.scenario.capacity_reference_plant:
            return np.ones_like(capacity_factor, dtype=float)
        factors, values = np.transpose(self.scenario.capacity_value_curve)
        return np.asarray(np.interp(np.asarray(capacity_factor), factors, values))

    def inflation(self, from_year: int, to_year: ArrayLike) -> Floats:
        """Return the factor that takes general prices from one year's dollars to another's."""
        return self._level("general_index", to_year) / self._level("general_index", from_year)

    def construction_escalation(self, from_year: int, to_year: ArrayLike) -> Floats:
        """Return the factor that takes construction costs from one year to another."""
        index = "construction_index"
        return self._level(index, to_year) / self._level(index, from_year)

    def capital_usd(self, costs: Costs) -> Floats:
        """Return construction and mitigation in dollars of the year that service starts."""
        years = costs.dollar_year, self.scenario.online_year
        return self.scenario.capital_cost_scale * (
            costs.construction_usd * self.construction_escalation(*years)
            + costs.mitigation_usd * self.inflation(*years)
        )

    def om_usd(self, costs: Costs) -> Floats:
        """Return nominal O&M, with a last axis of years."""
        # The study adds the two rates (1.8% + 0.5% = 2.3%) and does not compound them.
        real_rate = self.scenario.om_real_escalation_rate / (1 + self.scenario.inflation_rate)
        escalation = self.inflation(costs.dollar_year, self.years) * growth_factor(
            real_rate, self.years - costs.dollar_year
        )
        return np.multiply.outer(costs.om_usd_per_year, escalation)

    def _level(self, index: str, year: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(year), _ANY_YEAR, self._levels[index]))

    @cached_property
    def _levels(self) -> dict[str, Floats]:
        """Each index for `_ANY_YEAR`; outside the table it follows the scenario's inflation."""
        levels = self.cost_levels.sort_values("year")
        years = levels["year"].to_numpy()
        nearest = np.clip(_ANY_YEAR, years[0], years[-1])
        beyond = growth_factor(self.scenario.inflation_rate, _ANY_YEAR - nearest)
        indexes = ("general_index", "construction_index")
        return {name: np.interp(nearest, years, levels[name]) * beyond for name in indexes}

    @cached_property
    def _prices(self) -> dict[str, tuple[Floats, Floats]]:
        prices = self.energy_prices
        prices = prices[prices["year"].isin(self.years)].sort_values(["year", "month"])
        return {
            region: (
                rows["on_peak_usd_per_mwh"].to_numpy().reshape(-1, 12),
                rows["off_peak_usd_per_mwh"].to_numpy().reshape(-1, 12),
            )
            for region, rows in prices.groupby("price_region")
        }

    @cached_property
    def _emission_rates(self) -> dict[str, tuple[float, float]]:
        return {
            row.egrid_subregion: (
                row.nonbaseload_tonnes_co2e_per_mwh,
                row.total_tonnes_co2e_per_mwh,
            )
            for row in self.emission_rates.itertuples()
        }

    @cached_property
    def _reference_usd_per_kw_year(self) -> Floats:
        name, values = str(self.scenario.capacity_reference_plant), self.reference_capacity_values
        field = f"scenarios.{self.scenario.name}.capacity_reference_plant"
        rows = [] if values is None else list(values.itertuples())
        matches = [row for row in rows if name in (row.resource, f"{row.study}.{row.resource}")]
        if not matches:
            nearest = suggest(name, {row.resource for row in rows})
            raise InputError(f"{field}: no reference plant is called {name!r}; {nearest}")
        if len(matches) > 1:
            raise InputError(f"{field}: several studies have {name!r}; write '<study>.{name}'")
        inflation = self.inflation(matches[0].dollar_year, self.years)
        return np.asarray(matches[0].fixed_usd_per_kw_year * inflation)
