"""The setting in which a plant is costed: an owner, a service year and a life."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.construction import ConstructionFlow, construction_flow
from tailrace.finance.revenue_requirements import CapitalTerms
from tailrace.finance.time_value import discount_factor, growth_factor
from tailrace.studies.levelized_cost.spec import Financing, LevelizedStudy, Phase, Points
from tailrace.units import Floats


def value_in(series: Points | None, year: ArrayLike) -> Floats:
    """Read a series in the given years. An unknown series is NaN."""
    if series is None:
        return np.full(np.shape(year), np.nan)
    years, values = zip(*series, strict=True)
    return np.asarray(np.interp(np.asarray(year, dtype=float), years, values))


@dataclass(frozen=True)
class Case:
    """Service starts on 1 January. A year's costs are paid, and its prices stand, at its end."""

    study: LevelizedStudy
    financing: Financing
    service_year: int
    life_years: int

    @cached_property
    def years(self) -> Floats:
        return np.arange(self.life_years, dtype=float) + self.service_year

    @cached_property
    def terms(self) -> CapitalTerms:
        owner, term = self.financing, self.financing.term
        return CapitalTerms(
            term.debt_fraction,
            term.debt_rate,
            term.equity_return,
            owner.federal_tax_rate,
            owner.state_tax_rate,
            owner.normalized,
        )

    @property
    def discount_rate(self) -> float:
        given = self.financing.discount_rate
        return self.terms.after_tax_cost_of_capital if given is None else given

    @cached_property
    def discount_factors(self) -> Floats:
        """Value on the in-service date of a nominal dollar of each year."""
        return discount_factor(self.discount_rate, np.arange(self.life_years) + 1)

    @cached_property
    def price_index(self) -> Floats:
        """Nominal dollars of each year of service per real dollar."""
        return growth_factor(self.study.inflation, self.years - self.study.dollar_year)

    @property
    def service_price_index(self) -> float:
        """Nominal dollars on the in-service date per real dollar."""
        return float(self.price_index[0] / (1 + self.study.inflation))

    def real_per_dollar_of(self, year: int | None) -> float:
        """Convert from another year's dollars to the study's, at the study's inflation."""
        study = self.study
        return float(growth_factor(study.inflation, study.dollar_year - year)) if year else 1.0

    def nominal(self, series: Points | None) -> Floats:
        """Read a series of real prices in each year of service, in that year's dollars."""
        return value_in(series, self.years) * self.price_index

    def construction(self, schedule: Sequence[Phase]) -> ConstructionFlow:
        """Finance a schedule. An empty one is a purchase on the in-service date."""
        if not schedule:
            return ConstructionFlow(np.zeros(1), np.ones(1), np.zeros(1))
        building = self.financing.construction or self.financing.term
        developing = self.financing.development or building
        shares = np.array([phase.share for phase in schedule])
        return construction_flow(
            [phase.months for phase in schedule],
            shares / shares.sum(),
            [(developing if phase.development else building).rate for phase in schedule],
            self.study.inflation,
        )

    @property
    def fee_rate(self) -> float:
        """The lenders' fee, as a share of all that construction has cost."""
        return self.financing.debt_fee * self.financing.term.debt_fraction

    def investment_factor(self, flow: ConstructionFlow) -> float:
        """Nominal investment on the in-service date per real dollar of overnight cost."""
        return flow.investment * (1 + self.fee_rate) * self.service_price_index

    def present_value(self, nominal: ArrayLike) -> Floats:
        return np.asarray((np.asarray(nominal) * self.discount_factors).sum(axis=-1))

    def levelized(self, nominal_usd: ArrayLike, quantity: ArrayLike) -> Floats:
        """Return the constant real price of `quantity` that pays for `nominal_usd`; NaN if none."""
        units = self.present_value(np.asarray(quantity) * self.price_index)
        return self.present_value(nominal_usd) / np.where(units > 0, units, np.nan)
