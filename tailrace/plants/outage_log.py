"""A plant's log of forced outages."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tailrace.config import Model, Year

#: What failed. ``other`` is anything else, such as a gate or a line.
Cause = Literal["turbine", "generator", "transformer", "governor", "exciter", "breaker", "other"]


class ForcedOutage(Model):
    """One unit's unplanned outage."""

    #: By name, or by its number in the plant's order.
    unit: Annotated[str, Field(coerce_numbers_to_str=True)]
    component: Cause = "other"
    start: date
    hours: Annotated[float, Field(gt=0, le=100_000)]


class OutageLog(Model):
    """Every forced outage of the plant in these whole years. No events means that it had none."""

    first_year: Year
    last_year: Year
    events: Annotated[tuple[ForcedOutage, ...], Field(max_length=100_000)] = ()

    @model_validator(mode="after")
    def _events_are_within_it(self) -> Self:
        if self.last_year < self.first_year:
            raise ValueError(f"last_year ({self.last_year}) is before first_year")
        for event in self.events:
            if not self.first_year <= event.start.year <= self.last_year:
                raise ValueError(f"events: {event.start} is outside first_year and last_year")
        return self

    @property
    def years(self) -> int:
        return self.last_year - self.first_year + 1
