"""The ``[uncertainty]`` table of ``tailrace.toml``."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from tailrace.config import Fraction, Model, NonNegative


class Spread(Model):
    """How far an input may lie from the scenario's value, which stays its median or its mode.

    `low` and `high` are the 10th and 90th percentiles of a normal or lognormal distribution, each
    half having its own width, and the ends of a triangular or uniform one.
    """

    distribution: Literal["lognormal", "normal", "triangular", "uniform"] = "normal"
    low: Annotated[float, Field(gt=-1, le=0)] = 0.0
    high: Annotated[float, Field(ge=0, le=10)] = 0.0


#: Completes a `capital` of which the user gives only a part.
_USUAL_ESTIMATE = Spread(distribution="lognormal", low=-0.47, high=0.89)


class UncertaintySettings(Model):
    """The Monte Carlo draws and their distributions. Spreads with no source are judgements."""

    draws: Annotated[int, Field(ge=10, le=100_000)] = 2_000
    seed: Annotated[int, Field(ge=0)] = 2010
    #: Water years are resampled in blocks of this many; 0 leaves hydrology as it is.
    hydrology_block_years: Annotated[int, Field(ge=0, le=30)] = 3
    #: Multiplies each plant's model error; 0 leaves it out.
    model_error_scale: NonNegative = 1.0
    #: Standard error of a plant without a calibration. The 2010 study had 70% within 10%.
    uncalibrated_error_pct: Annotated[float, Field(ge=0, le=100)] = 10.0
    #: Relative changes: -0.25 is a quarter less.
    price: Spread = Spread(distribution="lognormal", low=-0.25, high=0.33)
    capacity_value: Spread = Spread(distribution="lognormal", low=-0.25, high=0.33)
    #: Of every estimated cost. If it is not given, each has the range of its own equation.
    capital: Spread | None = None
    #: Of a quote, which is never taken to be wider than `capital`.
    quote: Spread = Spread(distribution="lognormal", low=-0.05, high=0.25)
    #: How far cost overruns at different plants go together.
    capital_correlation: Fraction = 0.5
    #: Added to the rate: 0.01 is one percentage point. The rate is policy, so it has no spread
    #: unless one is given, and that widens the range of NPV without moving its mean.
    discount_rate: Spread = Spread(distribution="triangular")
    #: The scatter of the gains of new runners at 14 plants.
    runner_gain: Spread = Spread(low=-0.42, high=0.42)
    #: A factor on the hazard of the parts now in place. Its mean is about one.
    failure: Spread = Spread(distribution="lognormal", low=-0.75, high=1.0)
    #: The energy of an addition at a plant that has no flows to simulate it on.
    spill: Spread = Spread(distribution="lognormal", low=-0.6, high=0.3)
    flexibility: Spread = Spread(low=-0.6, high=0.6)

    #: These two are accepted for the sake of older files. No result depends on them.
    study_chance: Annotated[float, Field(gt=0, le=1)] = 0.25
    study_cost_share: Fraction = 0.01
    #: Estimated: no study costs less, so a smaller `at_stake_usd` counts as none.
    least_study_usd: NonNegative = 25_000

    @field_validator(
        *("price", "capacity_value", "capital", "quote", "discount_rate"),
        *("runner_gain", "failure", "spill", "flexibility"),
        mode="before",
    )
    @classmethod
    def _over_the_default(cls, given: Any, info: ValidationInfo) -> Any:
        default = cls.model_fields[str(info.field_name)].default or _USUAL_ESTIMATE
        return default.model_dump() | given if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _rate_in_points(self) -> Self:
        if max(-self.discount_rate.low, self.discount_rate.high) > 0.1:
            raise ValueError("discount_rate: low and high are fractions within 0.1, such as 0.01")
        return self
