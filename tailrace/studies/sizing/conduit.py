"""A site's conduit, as the study file describes it, and the head that it loses."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from tailrace.config import Fraction, Model, NonNegative, Positive
from tailrace.hydraulics.conduits import circle_area_ft2, form_loss_ft, friction_loss_ft
from tailrace.studies.fields import exactly_one
from tailrace.units import INCHES_PER_FT, Floats

#: The friction formula was fitted to walls no rougher than this share of the diameter.
_ROUGHEST = 0.05


class Segment(Model):
    """A length of full, circular pipe or tunnel."""

    name: str = ""
    length_ft: Positive
    diameter_ft: Positive
    roughness_in: NonNegative

    @model_validator(mode="after")
    def _smooth_enough(self) -> Self:
        if self.roughness_in / INCHES_PER_FT > _ROUGHEST * self.diameter_ft:
            raise ValueError(f"roughness_in is over {_ROUGHEST:.0%} of the diameter")
        return self


class Fitting(Model):
    """A rack, bend, valve or transition, or `count` alike."""

    name: str = ""
    k: NonNegative
    count: Annotated[int, Field(ge=1, le=1000)] = 1
    diameter_ft: Positive | None = None
    area_ft2: Positive | None = None
    outlet_area_ft2: Positive | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        exactly_one(self, "diameter_ft", "area_ft2")
        return self

    def loss_ft(self, flow_cfs: Floats) -> Floats:
        area_ft2 = self.area_ft2 or circle_area_ft2(self.diameter_ft or 0.0)
        return form_loss_ft(flow_cfs, self.k * self.count, area_ft2, self.outlet_area_ft2)


class Conduit(Model):
    """What lies between the headwater and the turbines, in series."""

    segments: Annotated[tuple[Segment, ...], Field(max_length=100)] = ()
    fittings: Annotated[tuple[Fitting, ...], Field(max_length=500)] = ()
    #: Stands in for fittings that are not listed.
    form_share_of_friction: Fraction = 0.0
    #: True for an aqueduct that delivers all the water, whether or not the turbines take it.
    shared: bool = False

    def losses_ft(self, flow_cfs: Floats) -> tuple[Floats, Floats]:
        """Return the friction loss and the form loss."""
        friction_ft, form_ft = np.zeros_like(flow_cfs), np.zeros_like(flow_cfs)
        for part in self.segments:
            roughness_ft = part.roughness_in / INCHES_PER_FT
            friction_ft += friction_loss_ft(
                flow_cfs, part.length_ft, part.diameter_ft, roughness_ft
            )
        for fitting in self.fittings:
            form_ft += fitting.loss_ft(flow_cfs)
        return friction_ft, form_ft + self.form_share_of_friction * friction_ft

    def loss_ft(self, flow_cfs: Floats) -> Floats:
        friction_ft, form_ft = self.losses_ft(flow_cfs)
        return friction_ft + form_ft
