"""Yearly costs and benefits of investments, and what they are worth today."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tailrace.finance.time_value import internal_rate_of_return
from tailrace.units import Floats


class Costs(NamedTuple):
    """An estimate in dollars of `dollar_year`."""

    construction_usd: Floats
    mitigation_usd: Floats
    om_usd_per_year: Floats
    dollar_year: int


@dataclass(frozen=True)
class CashFlows:
    """Costs and benefits in dollars. The last axis is the year until they are `discounted`."""

    capital_usd: Floats
    om_usd: Floats
    energy_usd: Floats
    capacity_usd: Floats
    flexibility_usd: Floats
    carbon_usd: Floats
    #: Replacements that failures would have forced.
    avoided_usd: Floats
    #: What is left of new parts at the end of the period, less what would have been left anyway.
    residual_usd: Floats

    @property
    def cost_usd(self) -> Floats:
        return self.capital_usd + self.om_usd

    @property
    def benefit_usd(self) -> Floats:
        sold_usd = self.energy_usd + self.capacity_usd + self.flexibility_usd + self.carbon_usd
        return sold_usd + self.avoided_usd + self.residual_usd

    @property
    def net_usd(self) -> Floats:
        """Benefits less costs: the net present value, once discounted."""
        return self.benefit_usd - self.cost_usd

    @property
    def bcr(self) -> Floats:
        """The benefit-cost ratio, once discounted."""
        return self.benefit_usd / self.cost_usd

    def discounted(self, discount_factors: Floats) -> "CashFlows":
        """Return the present value of each line; given factors as rates by years, at each rate."""
        at_each = (..., *[None] * (discount_factors.ndim - 1), slice(None))
        # A matrix product would round a row differently according to how many others there are.
        lines = vars(self).values()
        return CashFlows(*(np.vecdot(line[at_each], discount_factors) for line in lines))

    def irr(self) -> Floats:
        """Return the discount rate at which the net present value is zero, or NaN."""
        return internal_rate_of_return(self.net_usd)
