"""Work that has been valued, for each date that it could have."""

from dataclasses import dataclass
from typing import NamedTuple

from tailrace.decision.work import Work
from tailrace.economics.timing import Timing
from tailrace.plants.units import Renewal
from tailrace.units import Floats


class Job(NamedTuple):
    """What a runner or rewind finds and needs, at the first date that it could have."""

    age_years: float
    first_year_gain_mwh: float
    failure_chance: float
    outage_months: float
    start_month: int | None
    lost_mwh: float
    lost_usd: float


@dataclass(frozen=True)
class Option:
    """Work with its ledger, as hazards by dates by lines by years. One hazard may stand for all."""

    work: Work
    when: Timing
    ledger: Floats
    #: Its cost at each year's prices.
    capital_usd: Floats
    life_years: int
    #: As dates by years.
    units_out: Floats
    #: What it makes in a year of water that is now spilled, and the capacity that it is paid for.
    added_mwh: float = 0.0
    credited_mw: float = 0.0
    #: Whether a test or the owner gives its gain in efficiency.
    gain_known: bool = True
    #: Whether a date, an overhaul or a score is on record for each runner that it replaces.
    history_known: bool = True
    #: The parts that it renews which lack a condition score.
    unscored: tuple[Renewal, ...] = ()
    job: Job | None = None
