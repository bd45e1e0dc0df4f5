"""The ``[prices]`` table of ``tailrace.toml``."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from tailrace.config import Fraction, Model, Year, suggest
from tailrace.regions import PRICE_REGIONS


def _check_region(name: str) -> str:
    if name not in PRICE_REGIONS:
        raise ValueError(f"{name!r} is not a price region; {suggest(name, PRICE_REGIONS)}")
    return name


class PriceSettings(Model):
    """How energy prices are built from the inputs."""

    #: The Annual Energy Outlook to use: by default the newest at hand, and its base case.
    aeo_edition: Year | None = None
    aeo_case: str | None = None
    #: Real growth after the forecast ends is tapered down to this rate.
    long_run_escalation_rate: Annotated[float, Field(ge=-0.1, le=0.1)] = 0.005
    #: Coal sets all off-peak values while it has this share of coal and gas generation.
    full_coal_share: Fraction = 0.05
    #: The gap between observed prices and the forecast halves in this time; 0 turns steering off.
    gap_half_life_years: Annotated[float, Field(ge=0, le=100)] = 4.0
    #: How many of a region's latest years of prices give its peak ratios and monthly shape.
    shape_years: Annotated[int, Field(ge=1, le=50)] = 10
    #: What a system lambda of exactly 0 is. A day of almost nothing else is always a gap.
    lambda_zeros: Literal["prices", "gaps"] = "prices"
    #: Whether plain price files replace the forecast or steer it; by default their dates decide.
    own_prices: Literal["auto", "forecast", "observed"] = "auto"
    #: Where offsets come from. By default: Cambium's long-run rates if given, else the outlook.
    offsets: Literal["auto", "outlook", "egrid"] = "auto"
    #: The region of a hub, node or respondent, by its name in the table market_prices.
    series_regions: dict[str, Annotated[str, AfterValidator(_check_region)]] = Field(
        default_factory=dict
    )
