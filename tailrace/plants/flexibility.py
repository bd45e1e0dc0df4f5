"""The fields of a plant that say how freely it can move water from one hour to another."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tailrace.config import Model, NonNegative, Positive
from tailrace.plants.waterway import MonthlyFlows

#: Estimates for a pumped-storage plant of which only the rating is known. The round trip is that
#: of NREL's ReEDS model. The hours are a judgement, at the short end of what is built.
ESTIMATED_ROUND_TRIP = 0.80
ESTIMATED_STORAGE_HOURS = 8.0


def _for_every_hour(given: Any) -> Any:
    if isinstance(given, list | tuple) and len(given) != 24:
        raise ValueError("needs one value, or 24 from the hour that starts at midnight")
    return given if isinstance(given, list | tuple) else (given,) * 24


HourlyFlows = Annotated[tuple[NonNegative, ...], BeforeValidator(_for_every_hour)]


class Limits(Model):
    """Limits on the whole release, hour by hour: the ``[limits]`` table of a plant file."""

    #: By the hour of the clock.
    minimum_cfs: HourlyFlows = (0.0,) * 24
    maximum_cfs: Positive | None = None
    ramp_up_cfs_per_hour: NonNegative | None = None
    ramp_down_cfs_per_hour: NonNegative | None = None
    #: A day's highest release less its lowest.
    daily_range_cfs: NonNegative | None = None
    #: The same, for each thousand acre-feet released in the month. The lesser of the two applies.
    daily_range_cfs_per_kaf: MonthlyFlows | None = None
    #: Storage that may be filled and drawn to shape the release. Without it, there is enough.
    pondage_af: NonNegative | None = None
    #: The span whose recorded volume the optimum must release.
    volume_kept: Literal["day", "week"] = "day"
    #: How hard the plant follows load and price in practice; the fitted plants have 0.05 to 0.6.
    #: Without it, it is estimated from how far the daily release falls on Sundays.
    effort: Annotated[float, Field(ge=0, le=2)] | None = None

    @model_validator(mode="after")
    def _leave_room(self) -> Self:
        if self.maximum_cfs is not None and max(self.minimum_cfs) > self.maximum_cfs:
            raise ValueError("minimum_cfs must not be above maximum_cfs")
        return self

    def lifted(self) -> "Limits":
        """Return what is left without any rule on flows or ramps."""
        return Limits(pondage_af=self.pondage_af, volume_kept=self.volume_kept, effort=self.effort)


class Pumping(Model):
    """The pumps and upper reservoir of a pumped-storage plant: the ``[pumping]`` table."""

    #: The pumps' draw.
    capacity_kw: Positive
    #: What a full upper reservoir generates.
    storage_mwh: Positive
    #: Energy generated for each unit used in pumping.
    round_trip: Annotated[float, Field(gt=0, le=1)] = ESTIMATED_ROUND_TRIP


def estimated_pumping(generating_kw: float) -> tuple[Pumping, dict[str, str]]:
    """Return the pumping of reversible units known only by their rating, and its ``sources``."""
    pumping = Pumping(
        capacity_kw=generating_kw,
        storage_mwh=ESTIMATED_STORAGE_HOURS * generating_kw / 1000,
        round_trip=ESTIMATED_ROUND_TRIP,
    )
    return pumping, {
        "pumping.capacity_kw": "Estimated: the reversible units' rating as generators",
        "pumping.storage_mwh": f"Estimated: {ESTIMATED_STORAGE_HOURS:g} hours at full output",
        "pumping.round_trip": "Estimated: the figure for pumped storage in NREL's ReEDS model",
    }
