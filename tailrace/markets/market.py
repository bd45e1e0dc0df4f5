"""What energy, capacity, carbon and construction are worth under one scenario."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.finance.costs import Costs
from tailrace.finance.time_value import growth_factor, levelize, mid_year_discount_factor
from tailrace.frames import columns_by
from tailrace.markets.ghg import peak_weighted
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: The year of service for which `Scenario.capacity_value_curve` is stated.
_CAPACITY_CURVE_YEAR = 2015
_ANY_YEAR = np.arange(1800.0, 2401)
#: The share of all hours that are on peak: sixteen a day.
FLAT_ON_PEAK_SHARE = 2 / 3


@dataclass(frozen=True)
class Market:
    """A scenario with its rows of the price tables. Yearly arrays cover its `years`."""

    scenario: Scenario
    energy_prices: pd.DataFrame
    cost_levels: pd.DataFrame
    offset_rates: pd.DataFrame
    #: Needed only by a scenario that names a `capacity_reference_plant`.
    reference_capacity_values: pd.DataFrame | None = None
    #: The first of `years`, where that is not the first operating year.
    first_year: int | None = None

    @cached_property
    def years(self) -> Floats:
        operating = self.scenario.operating_years
        return np.arange(self.first_year or operating.start, operating.stop, dtype=float)

    @cached_property
    def calendar(self) -> "Market":
        """The same market from the base year on, since money is spent before service starts."""
        return replace(self, first_year=self.scenario.base_year)

    def discount_factors(self, rate: ArrayLike | None = None) -> Floats:
        """Return the mid-year factors at `rate`, or at the scenario's."""
        if rate is None:
            return self._own_factors
        return mid_year_discount_factor(rate, self.years, self.scenario.base_year)

    def price_usd_per_mwh(self, plant: Plant) -> Floats:
        """Return the nominal value of the plant's energy, as years by months."""
        return self._mixed_price(plant.regions(self.scenario.basis)[0], plant.on_peak_share)

    def all_hours_usd_per_mwh(self, plant: Plant) -> Floats:
        """Return the nominal value of energy made around the clock, as years by months."""
        return self._mixed_price(plant.regions(self.scenario.basis)[0], FLAT_ON_PEAK_SHARE)

    def levelized_usd_per_mwh(self, plant: Plant) -> Floats:
        """Return the levelized nominal value of the plant's energy in each calendar month."""
        return levelize(self.price_usd_per_mwh(plant).T, self.discount_factors())

    def yearly_tonnes_co2e_per_mwh(self, plant: Plant) -> Floats:
        """Return the emissions that the plant's energy displaces in each year."""
        on_peak, off_peak = self._offset_rates[plant.regions(self.scenario.basis)]
        return peak_weighted(plant.on_peak_share, on_peak, off_peak)

    def tonnes_co2e_per_mwh(self, plant: Plant) -> float:
        """Return their mean over the years."""
        return float(self.yearly_tonnes_co2e_per_mwh(plant).mean())

    def carbon_usd_per_mwh(self, plant: Plant) -> Floats:
        """Return the nominal value, in each year, of the emissions that its energy displaces."""
        return self.yearly_tonnes_co2e_per_mwh(plant) * self._carbon_usd_per_tonne

    def capacity_usd_per_kw_year(self, capacity_factor: ArrayLike) -> Floats:
        """Return the nominal value of capacity, with a last axis of years."""
        return np.multiply.outer(self.capacity_weight(capacity_factor), self._capacity_levels)

    def capacity_weight(self, capacity_factor: ArrayLike) -> Floats:
        """Return the part of the value of capacity that depends on its capacity factor."""
        if self.scenario.has_capacity_price:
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
        """Return an estimate's construction and mitigation at each year's prices, the last axis."""
        construction, general, _ = self._yearly_costs(costs.dollar_year)
        built_usd = np.multiply.outer(costs.construction_usd, construction)
        usd = built_usd + np.multiply.outer(costs.mitigation_usd, general)
        return np.asarray(self.scenario.capital_cost_scale * usd)

    def om_usd(self, usd_per_year: ArrayLike, dollar_year: int) -> Floats:
        """Return nominal O&M, with a last axis of years."""
        return np.multiply.outer(usd_per_year, self._yearly_costs(dollar_year)[2])

    def _level(self, index: str, year: ArrayLike) -> Floats:
        return np.asarray(self._levels[index][np.asarray(year, dtype=int) - int(_ANY_YEAR[0])])

    @cached_property
    def _mixed_price(self) -> Callable[[str, float], Floats]:
        prices = self._prices
        return lru_cache(maxsize=8)(lambda region, share: peak_weighted(share, *prices[region]))

    @cached_property
    def _yearly_costs(self) -> Callable[[int], tuple[Floats, Floats, Floats]]:
        """What a dollar of a year's construction, other capital and O&M comes to in each year."""
        # The study adds the two rates (1.8% + 0.5% = 2.3%) and does not compound them.
        real_rate = self.scenario.om_real_escalation_rate / (1 + self.scenario.inflation_rate)

        @cache
        def factors(year: int) -> tuple[Floats, Floats, Floats]:
            general = self.inflation(year, self.years)
            om = general * growth_factor(real_rate, self.years - year)
            return self.construction_escalation(year, self.years), general, om

        return factors

    @cached_property
    def _carbon_usd_per_tonne(self) -> Floats:
        inflation = self.inflation(self.scenario.base_year, self.years)
        return self.scenario.carbon_price_usd_per_tonne * inflation

    @cached_property
    def _own_factors(self) -> Floats:
        return self.discount_factors(self.scenario.discount_rate)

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
    def _prices(self) -> dict[str, Floats]:
        """On- and off-peak prices by region, each as years by months."""
        columns = "on_peak_usd_per_mwh", "off_peak_usd_per_mwh"
        found = self._by_place(self.energy_prices, ["price_region"], columns, "month")
        return {region: both.reshape(2, -1, 12) for (region,), both in found.items()}

    @cached_property
    def _offset_rates(self) -> dict[tuple[str, ...], Floats]:
        columns = "on_peak_tonnes_co2e_per_mwh", "off_peak_tonnes_co2e_per_mwh"
        return self._by_place(self.offset_rates, ["price_region", "egrid_subregion"], columns)

    def _by_place(
        self, rows: pd.DataFrame, keys: Sequence[str], columns: Sequence[str], *within_year: str
    ) -> dict[tuple[str, ...], Floats]:
        """Return `columns` by times, over `years` and in order, for each value of `keys`."""
        found = {}
        for key, values in columns_by(rows, keys, *columns, *within_year, "year").items():
            own = values[:, (values[-1] >= self.years[0]) & (values[-1] <= self.years[-1])]
            found[key] = own[: len(columns), np.lexsort(own[len(columns) :])]
        return found

    @cached_property
    def _capacity_levels(self) -> Floats:
        scenario = self.scenario
        if scenario.capacity_reference_plant:
            usd, dollar_year = reference_capacity_value(scenario, self.reference_capacity_values)
            return usd * self.inflation(dollar_year, self.years)
        if scenario.capacity_usd_per_kw_year is not None:
            return scenario.capacity_usd_per_kw_year * self.inflation(
                scenario.base_year, self.years
            )
        # The curve holds levelized capital costs, so its values stay level in nominal dollars.
        level = self.construction_escalation(_CAPACITY_CURVE_YEAR, scenario.online_year)
        return np.full_like(self.years, level)


def reference_capacity_value(scenario: Scenario, values: pd.DataFrame | None) -> tuple[float, int]:
    """Return the fixed cost in $/kW-yr of the scenario's reference plant, and its dollar year."""
    name = str(scenario.capacity_reference_plant)
    field = f"scenarios.{scenario.name}.capacity_reference_plant"
    rows = [] if values is None else list(values.itertuples())
    matches = [row for row in rows if name in (row.resource, f"{row.study}.{row.resource}")]
    if not matches:
        nearest = suggest(name, {row.resource for row in rows})
        raise InputError(f"{field}: no reference plant is called {name!r}; {nearest}")
    if len(matches) > 1:
        raise InputError(f"{field}: several studies have {name!r}; write '<study>.{name}'")
    return matches[0].fixed_usd_per_kw_year, matches[0].dollar_year
