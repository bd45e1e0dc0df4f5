"""What a design costs to build (Tables A-11 to A-13)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from tailrace.config import Fraction, Model, NonNegative, Positive
from tailrace.studies.sizing.construction import WATER_TO_WIRE_EXPONENT, water_to_wire_usd
from tailrace.units import Floats

#: One value for each of the designs being assessed, by column name.
Columns = dict[str, Floats]


class CostItem(Model):
    usd_per_kw: NonNegative = 0.0
    lump_sums_usd: dict[str, NonNegative] = Field(default_factory=dict)
    contingency: Fraction = 0.0

    def usd(self, capacity_kw: Floats, besides_usd: Floats | float = 0.0) -> Floats:
        before_usd = besides_usd + self.usd_per_kw * capacity_kw + sum(self.lump_sums_usd.values())
        return before_usd * (1 + self.contingency)


class Equipment(CostItem):
    """Each unit costs ``coefficient_usd * (kVA / rpm) ** exponent``, besides the other terms."""

    #: Negative for a credit.
    usd_per_kw: float = 0.0
    #: By default, Table A-12's, escalated to the study's dollars.
    coefficient_usd: Positive | None = None
    exponent: Annotated[float, Field(gt=0, le=2)] = WATER_TO_WIRE_EXPONENT


class Costs(Model):
    civil: CostItem
    equipment: Equipment = Field(default_factory=Equipment)
    transmission: CostItem = Field(default_factory=CostItem)

    @model_validator(mode="after")
    def _civil_is_priced(self) -> Self:
        if not self.civil.model_fields_set & {"usd_per_kw", "lump_sums_usd"}:
            raise ValueError("civil needs usd_per_kw or lump_sums_usd")
        return self

    def construction(
        self,
        capacity_kw: Floats,
        units: int,
        speed_rpm: Floats,
        power_factor: float,
        default_coefficient_usd: float,
    ) -> Columns:
        """Return the three parts of the construction cost, contingencies included."""
        unit_usd = water_to_wire_usd(
            capacity_kw / units / power_factor,
            speed_rpm,
            self.equipment.coefficient_usd or default_coefficient_usd,
            self.equipment.exponent,
        )
        return {
            "civil_usd": self.civil.usd(capacity_kw),
            "equipment_usd": self.equipment.usd(capacity_kw, units * unit_usd),
            "transmission_usd": self.transmission.usd(capacity_kw),
        }
