"""How parts fail, and what it changes to replace one on a chosen date instead.

Time goes in years. A part that fails during a year is replaced, and the new one is in service, at
age 0, from the start of the next. New parts fail in their turn. This is the "fix on failure" base
condition of the Corps' rehabilitation studies (USACE EP 1130-2-510), with Weibull curves.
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
#: Estimated: the Weibull shape of the age at which owners choose to renew a part.
_RENEWAL_SHAPE = 4.0
#: A part of unknown age is given this many equally likely ones.
_AGES_OF_UNDATED = 20


class OldPart(NamedTuple):
    """The part now in place, if it is left alone. Each case is one assumption about its hazard.

    Attributes
    ----------
    survival
        The chance that it is still there at the start of each year and at the end of the last, with
        shape (case, year + 1).
    loss
        The share of output that it loses against a new one, times that chance, with shape
        (case, year).
    life_left
        The expected share of its life that it has left at the end, with shape (case,).
    """

    survival: Floats
    loss: Floats
    life_left: Floats


class Change(NamedTuple):
    """Expected values with the work, less those without it, with shape (case, date, year).

    Attributes
    ----------
    done
        The share of the parts that is renewed as planned. The rest have failed before their date.
    failures_avoided
        For each part.
    efficiency_gained
        As a share of output.
    life_gained
        In new parts' lives, at the end. Its shape is (case, date).
    """

    done: Floats
    failures_avoided: Floats
    efficiency_gained: Floats
    life_gained: Floats


def condition_factor(score: float | None) -> float:
    """Return the factor on the hazard of a part that has this hydroAMP score."""
    return 1.0 if score is None else float(2 ** ((_USUAL_CONDITION - score) / _POINTS_TO_DOUBLE))


def failing_age_years(curve: Failures, age_years: Floats, score: float | None) -> Floats:
    """Return the age at which a part enters its failure curve.

    A part that has outlived the curve's life is evidence against the curve, and counts as no older.
    One with a poor score has used some of its life, however young it is.
    """
    used = 0.0 if score is None else max(1 - score / _USUAL_CONDITION, 0.0)
    return np.clip(age_years, used * curve.life_years, curve.life_years)


def survival(curve: Failures, ages: ArrayLike, hazard_factor: ArrayLike = 1.0) -> Floats:
    """Return the chance that a part which has reached the first of `ages` reaches each of them.

    ``S = exp(-factor * ((age / life) ** shape - (first age / life) ** shape))``

    Parameters
    ----------
    ages
        In years, rising along the last axis.
    hazard_factor
        Multiplies the hazard. Its axes come before those of `ages` in the result.
    """
    cumulative = (np.asarray(ages, dtype=float) / curve.life_years) ** curve.shape
    return np.asarray(np.exp(-np.multiply.outer(hazard_factor, cumulative - cumulative[..., :1])))


@lru_cache(maxsize=1024)
def ages_in_a_renewing_fleet(
    curve: Failures, usual_renewal_years: float, unit_age_years: int
) -> tuple[int, ...]:
    """Return equally likely ages, in years, of a part that was new with its unit.

    Since then it has been replaced whenever it failed or its owner chose to. The chance that it is
    `a` years old is the chance that a new one went in `a` years ago, times that of lasting so long.
    """
    ages = np.arange(unit_age_years + 2)
    lasting = survival(curve, ages) * np.exp(-((ages / usual_renewal_years) ** _RENEWAL_SHAPE))
    chances = _new_in_each_year(lasting)[::-1] * lasting[:-1]
    middles = (np.arange(_AGES_OF_UNDATED) + 0.5) / _AGES_OF_UNDATED
    return tuple(np.searchsorted(chances.cumsum(), middles).tolist())


def planned_replacement(
    old: OldPart, curve: Failures | None, wear_scale: float, finished: Floats
) -> Change:
    """Compare replacing `old` as planned with running it until it fails.

    Parameters
    ----------
    curve
        How new parts fail; None if they never do, and have no value left at the end.
    wear_scale
        A new part loses this times `runner_wear`.
    finished
        The share of such parts that is to be new at the start of each year, with shape
        (date, year).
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
        efficiency_gained=due * old.loss[:, None] - wear_scale * (started @ wear),
        life_gained=started @ left - old.life_left[:, None],
    )


def failures_if_left_alone(old: OldPart, curve: Failures | None) -> Floats:
    """Return the expected failures of `old` and of all that replace it, with shape (case, year)."""
    first = -np.diff(old.survival)
    later, _, _ = _succession(curve, first.shape[1])
    return np.asarray(first + first @ later[1:])


def _new_in_each_year(lasting: Floats) -> Floats:
    """Solve the renewal equation: a part is new in one year if any before it went in the last."""
    leaving, new = -np.diff(lasting), np.zeros(len(lasting) - 1)
    new[0] = 1
    for year in range(len(new) - 1):
        new[year + 1] = new[: year + 1] @ leaving[year::-1]
    return new


@lru_cache(maxsize=32)
def _succession(curve: Failures | None, years: int) -> tuple[Floats, Floats, Floats]:
    """Follow a new part and all that replace it, for each year in which it may start.

    Returns
    -------
    failures, wear
        Their expected values, with shape (starting year, year).
    left
        The expected share of a life that is left at the end, with shape (starting year,).
    """
    ages = np.arange(years + 2)
    alive = survival(curve, ages) if curve else np.ones(len(ages))
    new = _new_in_each_year(alive)
    wear = np.convolve(new, alive * runner_wear(ages))
    unused = np.maximum(1 - ages / curve.life_years, 0) if curve else np.zeros(len(ages))
    left = np.convolve(new, alive * unused)
    since = np.arange(years) - np.arange(years + 1)[:, None]
    begun, since = since >= 0, np.maximum(since, 0)
    return begun * new[1:][since], begun * wear[since], left[years::-1]
