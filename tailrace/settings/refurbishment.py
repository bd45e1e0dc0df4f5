"""The ``[refurbishment]`` table of ``tailrace.toml``."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from tailrace.config import Id, Model, NonNegative, Positive, Year

Months = Annotated[int, Field(ge=1, le=60)]
Percent = Annotated[float, Field(ge=0, le=100)]
_FOR_EVER_YEARS = 1e6


class PlantRefurbishment(Model):
    """What an owner knows of one plant. Costs are for the whole job."""

    runner_cost_usd: Positive | None = None
    rewind_cost_usd: Positive | None = None
    dollar_year: Year | None = None
    rewind_capacity_gain_pct: Percent | None = None

    @model_validator(mode="after")
    def _costs_are_dated(self) -> Self:
        if (self.runner_cost_usd or self.rewind_cost_usd) and self.dollar_year is None:
            raise ValueError("dollar_year is required with a cost")
        return self


class Failures(Model):
    """How a part fails, by a Weibull curve, and what follows."""

    #: The age by which 63% have failed.
    life_years: Annotated[float, Field(ge=5, le=_FOR_EVER_YEARS)]
    #: At 1 the hazard is constant; above it, the hazard rises with age.
    shape: Annotated[float, Field(ge=1, le=10)]
    #: From the failure until a unit of up to 100 MW is back. A larger one takes longer.
    outage_months: Annotated[float, Field(ge=0, le=60)]
    #: A failure costs the planned price, plus this less one times the estimated price.
    cost_ratio: Annotated[float, Field(ge=1, le=10)]


class RefurbishmentSettings(Model):
    """When each component is due, and how it fails. The defaults are estimates."""

    #: Runners and windings up to these ages are left alone.
    runner_min_age_years: NonNegative = 15
    winding_min_age_years: NonNegative = 30
    #: How long each unit is out, whatever its size; if not given, that follows from its size.
    runner_outage_months: Months | None = None
    rewind_outage_months: Months | None = None
    #: Gained by a plant that has never been uprated or rewound. Reclamation's rewinds raised
    #: nameplates by 15% and added no capacity (Reclamation 2010, at Table 2-3).
    rewind_capacity_gain_pct: Percent = 0.0
    rewind_efficiency_gain_pct: Percent = 0.2
    #: Estimated: no failure curves are published.
    runner_failures: Failures = Failures(life_years=90, shape=3.5, outage_months=24, cost_ratio=1.5)
    winding_failures: Failures = Failures(life_years=60, shape=3, outage_months=18, cost_ratio=1.5)
    transformer_min_age_years: NonNegative = 40
    governor_min_age_years: NonNegative = 25
    exciter_min_age_years: NonNegative = 25
    breaker_min_age_years: NonNegative = 30
    transformer_outage_months: Months | None = None
    governor_outage_months: Months | None = None
    exciter_outage_months: Months | None = None
    breaker_outage_months: Months | None = None
    #: Over its first 45 years, this gives CIGRE's 0.3% of major failures a year (A2.62, 2023).
    transformer_failures: Failures = Failures(
        life_years=80, shape=3.5, outage_months=12, cost_ratio=1.5
    )
    governor_failures: Failures = Failures(life_years=60, shape=3, outage_months=4, cost_ratio=1.3)
    exciter_failures: Failures = Failures(life_years=50, shape=3, outage_months=4, cost_ratio=1.3)
    breaker_failures: Failures = Failures(life_years=60, shape=3, outage_months=4, cost_ratio=1.5)
    plants: dict[Id, PlantRefurbishment] = Field(default_factory=dict)

    @field_validator(
        "runner_failures",
        "winding_failures",
        "transformer_failures",
        "governor_failures",
        "exciter_failures",
        "breaker_failures",
        mode="before",
    )
    @classmethod
    def _over_the_default(cls, given: Any, info: ValidationInfo) -> Any:
        default = cls.model_fields[str(info.field_name)].default.model_dump()
        return default | given if isinstance(given, dict) else given

    def at(self, plant_id: str) -> "RefurbishmentSettings":
        """Return these settings without what is known of other plants."""
        own = {plant_id: self.plants[plant_id]} if plant_id in self.plants else {}
        return self if own == self.plants else self.model_copy(update={"plants": own})
