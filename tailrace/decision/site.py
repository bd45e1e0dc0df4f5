"""A plant under one scenario, and what any kind of work there takes from it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tailrace.decision.work import Quote, Work
from tailrace.economics.ledger import Line
from tailrace.economics.plant_energy import EVEN_MONTHS, PlantEnergy
from tailrace.economics.storage import storage_benefits
from tailrace.economics.timing import Timing, timing
from tailrace.economics.uprate_costs import ORNL_OM_CAP_SHARE_OF_CAPITAL
from tailrace.economics.uprates import addition_benefits, credited_mw
from tailrace.finance.cash_flows import Costs
from tailrace.markets.market import Market
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.units import MONTHS_PER_YEAR, Floats

#: Stands in for a gain of nothing, so that a draw in which there is some can be a multiple of it.
_TRACE_MWH = 1e-6
_Added = tuple[dict[Line, Floats], float, float]


@dataclass(frozen=True)
class Site:
    """A plant under one scenario, at which work is valued."""

    calendar: Market
    energy: PlantEnergy
    settings: RefurbishmentSettings
    #: Equally likely factors on the hazard of the parts in place, in rising order.
    hazard_factors: Floats
    #: The monthly energy that the record shows to be lost to outages.
    recoverable_mwh: Floats = field(default_factory=lambda: np.zeros(12))
    #: The scenario's rows of ``scenario_hourly_prices``, at a pumped-storage plant with projects.
    hourly_prices: pd.DataFrame | None = None

    def can_value(self, work: Work) -> bool:
        """Say whether the scenario's years and the plant's records allow it."""
        scenario, plant = self.calendar.scenario, self.energy.plant
        if (work.online_year or scenario.online_year) not in self.calendar.years:
            return False
        if self._is_storage(work):
            prices = self.hourly_prices
            return prices is not None and bool((prices["price_region"] == plant.price_region).any())
        return self.energy.curve is not None or not (work.added_kw or plant.pumping)

    def added(self, work: Work) -> _Added:
        """Return the yearly lines of the capacity that `work` adds, its energy and its credit."""
        if self._is_storage(work):
            assert self.hourly_prices is not None
            sizes = work.added_kw, work.added_pump_kw, work.added_storage_mwh
            lines, firm_mw = storage_benefits(
                self.calendar, self.energy.plant, self.hourly_prices, *sizes
            )
            return lines, 0.0, firm_mw
        if not work.added_kw:
            return {}, 0.0, 0.0
        pct = 100 * work.added_kw / self.energy.capacity_kw
        same = np.flatnonzero(np.abs(self.energy.increments_pct - pct) < 1e-9)
        if len(same):
            return self._increments[int(same[0])]
        return self._benefits(self.energy.resized(np.array([pct])))[0]

    @cached_property
    def _increments(self) -> list[_Added]:
        return self._benefits(self.energy)

    def _benefits(self, energy: PlantEnergy) -> list[_Added]:
        monthly_mwh = energy.incremental_monthly_mwh
        is_nil = monthly_mwh.sum(axis=1, keepdims=True) < _TRACE_MWH
        monthly_mwh = np.where(is_nil, _TRACE_MWH * EVEN_MONTHS, monthly_mwh)
        lines = addition_benefits(
            self.calendar, replace(energy, incremental_monthly_mwh=monthly_mwh)
        )
        return [
            ({line: rows[size] for line, rows in lines.items()}, monthly_mwh[size].sum(), mw)
            for size, mw in enumerate(credited_mw(self.calendar.scenario, energy))
        ]

    def _is_storage(self, work: Work) -> bool:
        adds = work.added_kw or work.added_pump_kw or work.added_storage_mwh
        return bool(work.is_project and self.energy.plant.pumping and adds)

    def timing(
        self, work: Work, lead: tuple[float, ...], dates: int, units: int = 1, months: float = 0
    ) -> Timing:
        """An owner's project has the one date, by which all of it is done."""
        return timing(
            self.calendar.scenario,
            lead,
            first_year=work.online_year,
            alternatives=1 if work.online_year else dates,
            units_in_turn=1 if work.online_year else units,
            outage_years=max(round(months / MONTHS_PER_YEAR), 1),
            spending=tuple((work.spending or {}).items()),
        )

    def capital_usd(self, work: Work, estimate_usd: Floats) -> Floats:
        """Return its quote at each year's prices, or else the estimate."""
        if work.quote is None:
            return estimate_usd
        year = self._dollar_year(work.quote)
        return work.quote.usd * self.calendar.construction_escalation(year, self.calendar.years)

    def om_usd(self, work: Work, estimate: Costs | None = None) -> Floats:
        """Return the owner's figure, or else the estimate, which a quote for the work limits."""

        def escalated(usd: float, given: Quote) -> Floats:
            return self.calendar.om_usd(usd, self._dollar_year(given))

        if work.yearly_om:
            return escalated(work.yearly_om.usd, work.yearly_om)
        if estimate is None:
            return np.zeros_like(self.calendar.years)
        usual_usd = self.calendar.om_usd(estimate.om_usd_per_year, estimate.dollar_year)
        if work.quote is None:
            return usual_usd
        most_usd = escalated(ORNL_OM_CAP_SHARE_OF_CAPITAL * work.quote.usd, work.quote)
        return np.minimum(usual_usd, most_usd)

    def _dollar_year(self, given: Quote) -> int:
        return given.dollar_year or self.calendar.scenario.base_year

    def unit_kw(self, work: Work) -> Floats:
        units = self.energy.plant.units
        return np.repeat([u.capacity_kw for u in units], [u.count for u in units])[list(work.units)]
