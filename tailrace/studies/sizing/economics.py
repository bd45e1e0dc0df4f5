"""How a design is financed, and what it earns over its life (Attachment A)."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from tailrace.config import Fraction, Model, Year
from tailrace.finance.construction import interest_during_construction
from tailrace.finance.time_value import capital_recovery_factor, discount_factor, growth_factor
from tailrace.settings.scenario import Escalation, Rate
from tailrace.studies.fields import (
    Years,
)
from tailrace.studies.sizing.costs import Columns
from tailrace.units import KW_PER_MW, Floats


class Economics(Model):
    discount_rate: Rate
    life_years: Years = 50
    #: Present values are at the start of this year.
    first_construction_year: Year
    #: The share of construction spent in each year before the plant runs.
    spending_shares: Annotated[tuple[Fraction, ...], Field(min_length=1, max_length=20)] = (
        0.6,
        0.4,
    )
    construction_interest_rate: Rate
    #: Engineering, administration, insurance, legal and financing fees, over construction.
    owners_cost_share: Fraction = 0.15
    #: A year's operation, maintenance and replacement, over the total cost.
    om_share: Annotated[float, Field(ge=0, le=0.25)] = 0.015
    debt_rate: Rate
    #: By default, the plant's life.
    debt_years: Years | None = None
    equity_share: Fraction = 0.0
    energy_escalation_rate: Escalation = 0.0
    om_escalation_rate: Escalation = 0.0

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not math.isclose(sum(self.spending_shares), 1, abs_tol=1e-6):
            raise ValueError(f"spending_shares add up to {sum(self.spending_shares):g}, not 1")
        if self.debt_years and self.debt_years > self.life_years:
            raise ValueError(f"debt_years is longer than life_years ({self.life_years})")
        return self

    @property
    def online_year(self) -> int:
        return self.first_construction_year + len(self.spending_shares)

    def capital(self, construction_usd: Floats) -> Columns:
        """Add interest and the owner's cost to construction (Table A-15)."""
        interest = interest_during_construction(
            self.spending_shares, self.construction_interest_rate
        )
        total_usd = construction_usd * (1 + self.owners_cost_share + interest)
        debt_usd = total_usd * (1 - self.equity_share)
        recovery = capital_recovery_factor(self.debt_rate, self.debt_years or self.life_years)
        return {
            "construction_usd": construction_usd,
            "owners_usd": construction_usd * self.owners_cost_share,
            "capital_usd": construction_usd * (1 + self.owners_cost_share),
            "idc_usd": construction_usd * interest,
            "total_cost_usd": total_usd,
            "debt_service_usd_per_year": debt_usd * recovery,
            "om_usd_per_year": total_usd * self.om_share,
        }

    def cash_flows(self, capital: Columns, revenue_usd_per_year: Floats) -> Columns:
        """Return each design's years, from the first of construction, along the last axis."""
        building = len(self.spending_shares)
        age = np.arange(-building, self.life_years)
        running = age >= 0
        spending = np.pad(self.spending_shares, (0, self.life_years))
        in_debt = running & (age < (self.debt_years or self.life_years))
        om = running * growth_factor(self.om_escalation_rate, age)
        sales = running * growth_factor(self.energy_escalation_rate, age)
        return {
            "discount_factor": discount_factor(self.discount_rate, age + building + 1),
            "equity_usd": np.outer(capital["total_cost_usd"] * self.equity_share, spending),
            "debt_service_usd": np.outer(capital["debt_service_usd_per_year"], in_debt),
            "om_usd": np.outer(capital["om_usd_per_year"], om),
            "revenue_usd": np.outer(revenue_usd_per_year, sales),
        }

    def appraise(
        self, capital: Columns, capacity_kw: Floats, net_mwh: Floats, energy_usd_per_mwh: float
    ) -> Columns:
        """Return the indicators of Table A-38, and the levelized cost."""
        years = self.cash_flows(capital, net_mwh * energy_usd_per_mwh)
        factors = years["discount_factor"]
        pv_cost_usd = (years["equity_usd"] + years["debt_service_usd"] + years["om_usd"]) @ factors
        pv_revenue_usd = years["revenue_usd"] @ factors
        sold_mwh = np.where(net_mwh > 0, net_mwh, np.nan)
        return {
            "revenue_usd_per_year": net_mwh * energy_usd_per_mwh,
            "pv_cost_usd": pv_cost_usd,
            "pv_revenue_usd": pv_revenue_usd,
            "npv_usd": pv_revenue_usd - pv_cost_usd,
            "bcr": pv_revenue_usd / pv_cost_usd,
            "cost_usd_per_kw": capital["total_cost_usd"] / capacity_kw,
            "cost_usd_per_annual_kwh": capital["total_cost_usd"] / sold_mwh / KW_PER_MW,
            "levelized_usd_per_mwh": pv_cost_usd / sold_mwh / factors[-self.life_years :].sum(),
        }
