"""A plant's generating units, and what has been done to them."""

from typing import Annotated

from pydantic import Field

from tailrace.config import Model, Positive, Year
from tailrace.hydraulics.turbines import TurbineType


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


class Uprate(Model):
    """A past rise in the plant's capacity, which `units` already include."""

    #: The first year at the higher capacity.
    year: Year
    added_kw: Positive
