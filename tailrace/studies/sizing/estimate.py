"""A contractor's estimate, marked up from direct costs to the project's (Tables 3-5 and 4-5)."""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from tailrace.config import Fraction, Model, NonNegative
from tailrace.studies.fields import Name
from tailrace.studies.sizing.construction import field_cost_usd


class DirectCost(Model):
    name: Name
    usd: NonNegative
    #: Burden, tax or bond on this item.
    markup: Fraction = 0.0


class EstimateLine(NamedTuple):
    item: str
    #: ``cost`` lines add up to the ``total`` lines that follow them.
    kind: str
    usd: float


class Estimate(Model):
    direct: Annotated[tuple[DirectCost, ...], Field(min_length=1)]
    contingency: Fraction = 0.0
    bond_usd: NonNegative = 0.0
    #: Insurance and profit: shares of the field cost, which includes them.
    field_shares: dict[str, Fraction] = Field(default_factory=dict)
    #: Engineering and management: shares of the field cost, added to it.
    owner_shares: dict[str, Fraction] = Field(default_factory=dict)
    land_usd: NonNegative = 0.0

    @model_validator(mode="after")
    def _leaves_something_to_build(self) -> Self:
        if sum(self.field_shares.values()) >= 1:
            raise ValueError("field_shares must add up to less than 1")
        return self

    def lines(self) -> list[EstimateLine]:
        """Return the estimate from its direct costs to, last, the project cost."""
        lines: list[EstimateLine] = []

        def add(costs_usd: dict[str, float]) -> None:
            lines.extend(EstimateLine(item, "cost", usd) for item, usd in costs_usd.items())

        def total(item: str) -> float:
            usd = sum(line.usd for line in lines if line.kind == "cost")
            lines.append(EstimateLine(item, "total", usd))
            return usd

        for cost in self.direct:
            add({cost.name: cost.usd, f"{cost.name} mark-up": cost.usd * cost.markup})
        gross_usd = total("gross_cost")
        add({"contingency": gross_usd * self.contingency, "bond": self.bond_usd})
        field_usd = field_cost_usd(
            gross_usd * (1 + self.contingency) + self.bond_usd, sum(self.field_shares.values())
        )
        add({item: share * field_usd for item, share in self.field_shares.items()})
        total("field_cost")
        add({item: share * field_usd for item, share in self.owner_shares.items()})
        add({"land": self.land_usd})
        total("project_cost")
        return lines
