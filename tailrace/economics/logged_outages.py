"""What a plant's own outage log says, weighed against what is usual in the fleet.

A short trip costs energy, and says nothing of a part's life. Only a long outage counts as a
failure. The priors and their weights are estimates. The method is in docs/methods/capital-plan.md.
"""

from typing import get_args

from tailrace.plants.outage_log import Cause, OutageLog
from tailrace.units import HOURS_PER_DAY, HOURS_PER_YEAR

#: An outage of this many hours ended a part's life. Dworshak's repair of one coil took 38 days.
FAILURE_HOURS = 60 * HOURS_PER_DAY
#: The fleet's curve counts for as much as this many failures of the plant's own.
_PRIOR_FAILURES = 3.0
#: The share of the time that short trips keep a usual unit out, and its weight in unit-years.
USUAL_TRIP_SHARE, _PRIOR_UNIT_YEARS = 0.02, 10.0
CAUSES: tuple[Cause, ...] = get_args(Cause)


def logged_failures(log: OutageLog, cause: Cause) -> int:
    """Count the failures. Units that go out on one day for a transformer share one failure."""
    long = [each for each in log.events if each.component == cause and each.hours >= FAILURE_HOURS]
    return len({(each.start, cause == "transformer" or each.unit) for each in long})


def hazard_factor(failures: int, expected_failures: float) -> float:
    """Return the mean factor on the fleet's hazard, after a gamma prior and a Poisson count.

    ``factor = (3 + failures) / (3 + expected failures)``
    """
    return (_PRIOR_FAILURES + failures) / (_PRIOR_FAILURES + expected_failures)


def trip_hours(log: OutageLog, cause: Cause) -> float:
    """Add up the outages that are too short to be failures."""
    return sum(e.hours for e in log.events if e.component == cause and e.hours < FAILURE_HOURS)


def logged_trip_share(log: OutageLog, units: int) -> float:
    """Return the share of the log's time that short trips kept a unit out."""
    return sum(trip_hours(log, cause) for cause in CAUSES) / (HOURS_PER_YEAR * units * log.years)


def expected_trip_share(log: OutageLog, units: int, cause: Cause) -> float:
    """Return the share of the time that one cause's short trips are expected to keep a unit out.

    ``share = (10 x usual + hours / 8,760) / (10 + units x years)``, where each cause has an equal
    part of what is usual.
    """
    usual_years = _PRIOR_UNIT_YEARS * USUAL_TRIP_SHARE / len(CAUSES)
    logged_years = trip_hours(log, cause) / HOURS_PER_YEAR
    return (usual_years + logged_years) / (_PRIOR_UNIT_YEARS + units * log.years)
