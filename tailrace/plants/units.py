"""A plant's generating units, and what has been done to them."""

from typing import Annotated, Literal

from pydantic import Field

from tailrace.config import Model, Positive, Year
from tailrace.hydraulics.turbines import TurbineType

Auxiliary = Literal["transformer", "governor", "exciter", "breaker"]
#: The work that renews one part of a unit. A rewind renews its generator's winding.
Renewal = Literal["runner", "rewind", Auxiliary]
#: On hydroAMP's scale: good from 7, fair from 3, and poor below that.
Condition = Annotated[float, Field(ge=0, le=10)]
#: The owner's own estimate for renewing one part, in dollars of the plant's `dollar_year`.
PartCost = Annotated[float, Field(ge=1000, le=1e10)]


class Unit(Model):
    """A turbine and its generator, or `count` alike."""

    name: str = ""
    capacity_kw: Annotated[float, Field(gt=0, le=1e8)]
    count: Annotated[int, Field(ge=1, le=200)] = 1
    turbine_type: TurbineType = "francis"
    #: Year of the runner that was in place in 2010, or of the first runner of a newer unit.
    runner_year: Year | None = None
    #: Year of a runner replacement since 2010.
    runner_replaced_year: Year | None = None

    # These bear on what is worth renewing, and not on the simulation.
    #: Year of the last overhaul of the turbine that kept its runner.
    overhaul_year: Year | None = None
    #: Year of the generator's winding.
    rewind_year: Year | None = None
    #: The turbine's peak efficiency in a recent test.
    tested_efficiency: Annotated[float, Field(ge=0.5, le=0.97)] | None = None
    turbine_condition: Condition | None = None
    generator_condition: Condition | None = None
    #: The step-up transformer's name. Units that give the same name share one.
    transformer: str = ""
    transformer_year: Year | None = None
    transformer_condition: Condition | None = None
    governor_year: Year | None = None
    governor_condition: Condition | None = None
    exciter_year: Year | None = None
    exciter_condition: Condition | None = None
    breaker_year: Year | None = None
    breaker_condition: Condition | None = None
    runner_cost_usd: PartCost | None = None
    rewind_cost_usd: PartCost | None = None
    transformer_cost_usd: PartCost | None = None
    governor_cost_usd: PartCost | None = None
    exciter_cost_usd: PartCost | None = None
    breaker_cost_usd: PartCost | None = None
    #: Work that is already under way or paid for, and so is not offered.
    committed: tuple[Renewal, ...] = ()
    #: The unit cannot run until it is repaired.
    out_of_service: bool = False


class Uprate(Model):
    """A past rise in the plant's capacity, which `units` already include."""

    #: The first year at the higher capacity.
    year: Year
    added_kw: Positive
