"""What it changes to replace a part on a chosen date, and not when it fails.

Time goes in years. A part that fails during a year is replaced, and the new one is in service, at
age 0, from the start of the next. New parts fail in their turn.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailrace.hydraulics.runners import runner_wear
from tailrace.settings.refurbishment import Failures
from tailrace.units import Floats

#: Estimated: a part of middling condition has the hazard of its age, which doubles with each two
#: points that it scores below that.
_USUAL_CONDITION, _POINTS_TO_DOUBLE = 5.0, 2.0


class OldPart(NamedTuple):
    """The part now in place."""

    #: The chance that it is still there at the start of each year, and at the end of the last; as
    #: cases by years.
    survival: Floats
    #: Efficiency that it loses in each year, against a new one.
    loss: Floats
    #: The share of its life that it would have left at the end.
    life_left: float


class Change(NamedTuple):
    """Expected values with the work, against those without; as cases by alternatives by years."""

    #: The share of the work that is done in each year. The rest was forced earlier by a failure.
    done: Floats
    failures_avoided: Floats
    efficiency_gained: Floats
    #: In new parts, at the end. It has no axis of years.
    life_gained: Floats


def condition_factor(score: float | None) -> float:
    """Return the factor on the hazard of a part that has this hydroAMP score."""
    return 1.0 if score is None else float(2 ** ((_USUAL_CONDITION - score) / _POINTS_TO_DOUBLE))


def least_age_share(score: float) -> float:
    """Return the share of its life that a part has used, at least, to score so.

    Without it a young part could not be near failing, however poor it was found to be.
    """
    return max(1 - score / _USUAL_CONDITION, 0.0)


def survival(curve: Failures, ages: ArrayLike, hazard_factor: ArrayLike = 1.0) -> Floats:
    """Return the chance that a part which has reached the first of `ages` reaches each of them."""
    cumulative = (np.asarray(ages, dtype=float) / curve.life_years) ** curve.shape
    return np.asarray(np.exp(-np.multiply.outer(hazard_factor, cumulative - cumulative[0])))


def planned_replacement(
    old: OldPart, curve: Failures | None, wear_scale: float, finished: Floats
) -> Change:
    """Compare replacing `old` as in each row of `finished` with running it until it fails.

    Parameters
    ----------
    curve
        How new parts fail; None if they never do, and have no value left at the end.
    wear_scale
        A new part loses this times `runner_wear`.
    finished
        The share of such parts that is to be new at the start of each year.
    """
    years = finished.shape[1]
    failures, wear, left = _succession(curve, years)
    due = finished.cumsum(axis=1)
    standing = old.survival[:, None, :-1]
    done = finished * standing
    forestalled = due * (standing - old.survival[:, None, 1:])
    # New parts that start their succession in each year, less those that would have.
    started = np.zeros((*done.shape[:2], years + 1))
    started[..., :-1] += done
    started[..., 1:] -= forestalled
    return Change(
        done,
        failures_avoided=forestalled - started @ failures,
        efficiency_gained=due * standing * old.loss - wear_scale * (started @ wear),
        life_gained=started @ left - old.survival[:, -1:] * old.life_left,
    )


@lru_cache(maxsize=32)
def _succession(curve: Failures | None, years: int) -> tuple[Floats, Floats, Floats]:
    """Follow a new part and all that replace it, for each year in which it may start.

    Returns
    -------
    failures, wear
        Their expected values, as starting years by years.
    left
        The expected share of a life that is left at the end, by starting year.
    """
    ages = np.arange(years + 2)
    alive = survival(curve, ages) if curve else np.ones(len(ages))
    failing = -np.diff(alive)
    # The renewal equation: a part is new in one year if any before it failed in the last.
    new = np.zeros(years + 1)
    new[0] = 1
    for year in range(years):
        new[year + 1] = new[: year + 1] @ failing[year::-1]
    wear = np.convolve(new, alive * runner_wear(ages))
    left = np.convolve(
        new, alive * np.maximum(1 - ages / curve.life_years, 0) if curve else 0 * ages
    )
    since = np.arange(years) - np.arange(years + 1)[:, None]
    begun, since = since >= 0, np.maximum(since, 0)
    return begun * new[1:][since], begun * wear[since], left[years::-1]
