"""The fields of a plant that say how much water reaches its units, and at what head."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from tailrace.config import Curve, Fraction, Id, Model, Month, NonNegative, Positive
from tailrace.hydraulics.powerhouse import MOST_OVERLOAD
from tailrace.hydraulics.reservoirs import Reservoir
from tailrace.hydraulics.turbines import MOST_OFF_HEAD_LOSS


def _for_every_month(given: Any) -> Any:
    if isinstance(given, list | tuple) and len(given) != 12:
        raise ValueError("needs one value, or twelve from January")
    return given if isinstance(given, list | tuple) else (given,) * 12


MonthlyFlows = Annotated[tuple[NonNegative, ...], BeforeValidator(_for_every_month)]
MonthlyShares = Annotated[tuple[Fraction, ...], BeforeValidator(_for_every_month)]

Head = Annotated[float, Field(gt=0, le=7000)]


class Waterway(Model):
    """A plant from its pool to its tailwater."""

    #: Net head. Without it, the median of the record's is taken.
    rated_head_ft: Head | None = None
    #: Flow of all units, fully open, at the rated head. Without it, that which yields the capacity.
    rated_flow_cfs: Positive | None = None
    #: Friction at the rated flow. Without it, 2% of the rated head.
    head_loss_ft: NonNegative | None = None
    #: The whole release passes the plant's conduit, so water that bypasses the units costs head.
    shared_conduit: bool = False
    #: A constant gross head, for a plant whose record gives no levels.
    gross_head_ft: Head | None = None
    tailwater_ft: float | None = None
    #: Points of (release in cfs, tailwater in ft). It takes precedence over `tailwater_ft`.
    tailwater_curve: Curve | None = None
    minimum_pool_ft: float | None = None
    reservoir: Reservoir = Field(default_factory=Reservoir)

    #: Releases and diversions that cannot pass the turbines.
    bypass_cfs: MonthlyFlows = (0.0,) * 12
    #: The share of the release that must be spilled besides, as for fish.
    bypass_share: MonthlyShares = (0.0,) * 12
    #: The release above which that spill grows no further, as where dissolved gas caps it.
    bypass_share_limit_cfs: Positive | None = None
    #: Plants on the same release that take their water first.
    shares_release_after: tuple[Id, ...] = ()
    #: What those plants can take. The catalog works it out unless it is given.
    prior_claim_cfs: MonthlyFlows = (0.0,) * 12
    #: What the plants served after this one can take, and their mean head. Worked out likewise.
    later_claim_cfs: MonthlyFlows = (0.0,) * 12
    later_head_ft: NonNegative = 0.0
    shutdown_months: tuple[Month, ...] = ()
    #: The units can run for part of a day, so a low daily flow is used at their best efficiency.
    peaking: bool = False
    #: The plant is off below this flow, as well as below its first unit's minimum load.
    minimum_flow_cfs: NonNegative = 0.0

    # Calibration adjusts these seven, `rated_flow_cfs` and the bypass.
    head_offset_ft: float = 0.0
    #: Head lost as the release grows from nothing to what fills the units, beyond any that the
    #: record or `tailwater_curve` shows. It goes on growing in a flood.
    tailwater_rise_ft: NonNegative = 0.0
    #: Where the record has storage and no levels: the share of the head that is the reservoir's
    #: depth, and so falls as it is drawn down.
    reservoir_head_share: Fraction = 0.0
    #: The generators' greatest steady output, as a multiple of their nameplate.
    overload: Annotated[float, Field(ge=1, le=MOST_OVERLOAD)] = 1.0
    efficiency_scale: Annotated[float, Field(ge=0.3, le=1.1)] = 1.0
    #: The share of capacity that is in service on an ordinary day.
    availability: Annotated[float, Field(gt=0, le=1)] = 1.0
    #: Efficiency falls by this times the square of the head's relative departure from rated.
    off_head_loss: Annotated[float, Field(ge=0, le=MOST_OFF_HEAD_LOSS)] = 0.0
    #: In past years, runners since replaced are less efficient than today's. Calibration sets it.
    past_runner_wear: bool = False

    @model_validator(mode="after")
    def _head_is_left(self) -> Self:
        if self.head_loss_ft and self.gross_head_ft and self.head_loss_ft >= self.gross_head_ft:
            raise ValueError("head_loss_ft must be less than gross_head_ft")
        return self
