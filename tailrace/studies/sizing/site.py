"""A site, as a ``[sites.<id>]`` table of the study file describes it."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from tailrace.config import Id, Model, NonNegative, Positive
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.waterway import MonthlyFlows
from tailrace.studies.fields import (
    Name,
    PositiveFraction,
    YearSpan,
    exactly_one,
    needs,
    refuse_repeats,
)
from tailrace.studies.sizing.conduit import Conduit
from tailrace.studies.sizing.costs import Costs
from tailrace.studies.sizing.curves import Curve
from tailrace.studies.sizing.estimate import Estimate
from tailrace.studies.sizing.turbine_selection import HEAD_RANGE_FT
from tailrace.units import Floats

UnitCount = Annotated[int, Field(ge=1, le=12)]
Flow = Annotated[float, Field(ge=0.01, le=1e6)]


class Flows(Model):
    """Where the site's water is recorded, and how much of it the plant may use."""

    #: A plant of the fleet whose screened record is used.
    plant: Id | None = None
    #: A record in or below the study file's folder.
    file: Name | None = None
    #: The heading to read, in a file that holds several sites.
    column: Name | None = None
    #: Multiplies the record's flow, as by a ratio of drainage areas.
    scale: Annotated[float, Field(gt=0, le=1000)] = 1.0
    years: YearSpan | None = None
    #: Taken first by others: a minimum release that cannot be turbined, or an existing plant.
    reserved_cfs: MonthlyFlows = (0.0,) * 12
    #: Take each day's gross head from the record. The site's is then only the turbines' rating.
    head_from_record: bool = False
    #: For a record without tailwater. By default, the usual pool less the site's gross head.
    tailwater_ft: float | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        exactly_one(self, "plant", "file")
        needs(self, "file", "column")
        if self.tailwater_ft is not None and not self.head_from_record:
            raise ValueError("tailwater_ft has no effect without head_from_record = true")
        return self


class Line(Model):
    """The three-phase line to the point of metering."""

    voltage_kv: Annotated[float, Field(ge=0.1, le=1200)]
    length_miles: NonNegative
    ohms_per_mile: NonNegative


class Size(Model):
    rated_flow_cfs: Flow
    #: By default, estimated from the specific speed.
    speed_rpm: Positive | None = None


class Sweep(Model):
    """What is searched besides the listed sizes. Each default is the site's own."""

    rated_flow_cfs: tuple[Flow, Flow] | None = None
    steps: Annotated[int, Field(ge=2, le=100)] = 21
    units: Annotated[tuple[UnitCount, ...], Field(max_length=6)] = ()
    turbine_types: tuple[TurbineType, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.rated_flow_cfs and self.rated_flow_cfs[0] > self.rated_flow_cfs[1]:
            raise ValueError("rated_flow_cfs must be [lowest, highest]")
        refuse_repeats(self.units, "units")
        refuse_repeats(self.turbine_types, "turbine_types")
        return self


class Site(Model):
    flows: Flows
    gross_head_ft: Positive
    conduit: Conduit = Field(default_factory=Conduit)
    max_capacity_kw: Positive | None = None

    turbine_type: TurbineType
    units: UnitCount = 1
    jets: Annotated[int, Field(ge=1, le=6)] = 2
    #: Of `turbine_type`, in rpm, kW and metres. By default, what is usual at the head.
    specific_speed: Positive | None = None
    #: Against the turbine's output over its rated output.
    generator_efficiency: Curve = ((0.05, 0.95), (1.0, 0.975))
    transformer_efficiency: PositiveFraction = 0.995
    power_factor: PositiveFraction = 0.9
    line: Line | None = None
    #: Station service while running, over capacity; none when idle. By default, the report's rule.
    parasitic_share: Annotated[float, Field(ge=0, le=0.2)] | None = None
    #: By default, the report's rule.
    outage_days_per_year: Annotated[float, Field(ge=0, lt=365)] | None = None

    sizes: Annotated[tuple[Size, ...], Field(min_length=1, max_length=100)]
    sweep: Sweep = Field(default_factory=Sweep)
    costs: Costs
    estimate: Estimate | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        listed_cfs = [size.rated_flow_cfs for size in self.sizes]
        refuse_repeats(listed_cfs, "sizes: rated_flow_cfs")
        types = [("turbine_type", self.turbine_type)]
        for field, kind in types + [("sweep.turbine_types", t) for t in self.sweep.turbine_types]:
            lowest, highest = HEAD_RANGE_FT[kind]
            if not lowest <= self.gross_head_ft <= highest:
                raise ValueError(
                    f"{field}: a {kind} turbine suits heads of {lowest:,g} to {highest:,g} ft, and "
                    f"gross_head_ft is {self.gross_head_ft:,g}"
                )
        for field, flows in (("sizes", listed_cfs), ("sweep.rated_flow_cfs", self.swept_cfs)):
            largest_cfs = max(flows)
            if self.conduit.loss_ft(np.array(largest_cfs)) >= self.gross_head_ft:
                raise ValueError(
                    f"{field}: at {largest_cfs:,g} cfs the conduit loses all of gross_head_ft; "
                    "check its segments and fittings"
                )
        return self

    @property
    def swept_cfs(self) -> Floats:
        """The rated flows of the sweep, rising."""
        listed_cfs = [size.rated_flow_cfs for size in self.sizes]
        lowest, highest = self.sweep.rated_flow_cfs or (min(listed_cfs), max(listed_cfs))
        return np.unique(np.linspace(lowest, highest, self.sweep.steps))
