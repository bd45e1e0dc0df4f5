"""The ``[portfolio]`` table of ``tailrace.toml``."""

from typing import Annotated, Literal

from pydantic import Field

from tailrace.config import Model, NonNegative, Year

Objective = Literal["npv", "co2e"]


class PortfolioSettings(Model):
    """The budgets for which a portfolio is chosen: capital, in the dollars of `capital_usd`."""

    #: The budget and aim of the plan that reports lead with. No budget funds whatever pays.
    budget_usd: NonNegative | None = None
    objective: Objective = "npv"
    #: The most that the plan may spend in a year, in that year's dollars: one figure, or a table by
    #: year in which each figure holds until the next, and the first holds before it too.
    yearly_budget_usd: (
        NonNegative | Annotated[dict[Year, NonNegative], Field(min_length=1)] | None
    ) = None
    #: The most units that the plan may have out at once, in a fleet and at one plant. Short
    #: outages follow one another, within a season of six months a year.
    max_units_out: Annotated[int, Field(ge=0)] | None = None
    max_units_out_per_plant: Annotated[int, Field(ge=0)] | None = None
    #: If false, only the owner's own projects are valued and planned.
    generic_options: bool = True
    frontier_budgets_usd: Annotated[tuple[NonNegative, ...], Field(max_length=100)] = (
        10e6,
        25e6,
        50e6,
        100e6,
        250e6,
        500e6,
        1000e6,
    )

    @property
    def has_yearly_limits(self) -> bool:
        limits = self.yearly_budget_usd, self.max_units_out, self.max_units_out_per_plant
        return any(limit is not None for limit in limits)

    def budget_of(self, year: int) -> float | None:
        budgets = self.yearly_budget_usd
        if not isinstance(budgets, dict):
            return budgets
        return budgets[max((each for each in budgets if each <= year), default=min(budgets))]
