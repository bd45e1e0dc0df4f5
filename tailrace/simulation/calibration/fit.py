"""Fitting a plant to its records: the most probable plant, and equally likely others.

Damped Gauss-Newton steps minimise the scores' departure from the prior plus the weighted misfit.
The weights follow the misfit (Student's t, by iteratively reweighted least squares), so that an
outage or a bad reading counts for little. The other plants are found by randomised maximum
likelihood: each is fitted to its own random copy of the prior and of the records.
"""

from dataclasses import dataclass

import numpy as np

from tailrace.simulation.calibration.evidence import Kind, Observations, Positions, Problem, Years
from tailrace.simulation.calibration.parameters import (
    BYPASS_CFS,
    BYPASS_SHARE,
    DRAWS,
    EXTRA,
    PARAMETERS,
    balanced,
)
from tailrace.units import Floats

#: By `Kind`: the misfit expected of a good model, as a share of a figure's size; and how much of an
#: independent observation one figure is, since neighbours err together.
_ERRORS = np.array([0.025, 0.07, 0.05, 0.02, 0.01, 0.01])
_WORTH = np.array([1.0, 0.5, 0.1, 1.0, 1.0, 1.0])
#: The expected misfit counts as this many observations beside a plant's own.
_ERROR_WEIGHT = 4.0
#: Student's degrees of freedom.
_FREEDOM = 4.0
_LEAST_YEARS_TO_COMPARE = 3
_MOST_STEPS = 20
_DRAW_STEPS = 4
#: Each step is tried at these lengths, and the best is taken.
_LENGTHS = np.array([0.0, 0.3, 1.0])
_LONGEST_STEP = 2.0
_SETTLED = 0.08
#: The change in a score by which slopes are found.
_NUDGE = 0.05
_NUDGES = np.zeros((EXTRA + 4, len(PARAMETERS)))
_NUDGES[1 : EXTRA + 2, : EXTRA + 1] = _NUDGE * np.eye(EXTRA + 1)
# A month's bypass changes no other month, so one run gives the slopes of all twelve.
_NUDGES[-2, BYPASS_CFS] = _NUDGES[-1, BYPASS_SHARE] = _NUDGE


@dataclass(frozen=True)
class Fit:
    """The most probable scores, the years set aside as outages, and what the scores rest on.

    Attributes
    ----------
    weights
        Of each of `seen`: one over the variance of its misfit.
    """

    scores: Floats
    outages: Years
    seen: Observations
    weights: Floats


def fit(problem: Problem, years: Years, outage_shortfall: float) -> Fit:
    """Fit to `years`; then, if some of them fall far short of the rest, again without those.

    Parameters
    ----------
    outage_shortfall
        A year is an outage if its ratio of recorded to fitted energy is this fraction below the
        median year's. So fewer than half the years can be.
    """
    outages, ran = years & problem.comparable & ~problem.usable, years & problem.usable
    seen = problem.observe(years & ~outages)
    scores, weights = _solve(problem, seen, problem.prior.start)
    if ran.sum() >= _LEAST_YEARS_TO_COMPARE:
        fitted_mwh = problem.typical_mwh(problem.prior.values(scores[None]))[0].sum(axis=1)
        ratio = problem.recorded.year_mwh / np.maximum(fitted_mwh, 1e-9)
        short = ran & (ratio < np.median(ratio[ran]) * (1 - outage_shortfall))
        if short.any():
            outages = outages | short
            seen = problem.observe(years & ~outages)
            scores, weights = _solve(problem, seen, scores)
    return Fit(scores, outages, seen, weights)


def left_out_mwh(problem: Problem, found: Fit, fitted_mwh: Floats) -> Floats:
    """Predict the months of each year from the plant refitted, by one step, without that year.

    Parameters
    ----------
    problem, found
        The plant with its records, and its fit to them.
    fitted_mwh
        Energy of the fit to every year, with shape (year, month).

    Returns
    -------
    numpy.ndarray
        MWh with shape (year, month).
    """
    rows = np.arange(len(problem.calendar.years))
    weights = found.weights * (found.seen.year != rows[:, None])
    scores = np.tile(found.scores, (len(rows), 1))
    misfit, slopes = _linearised(problem, found.seen, found.scores[None], found.seen.recorded)
    scores, _ = _step(problem, found.seen, scores, misfit, slopes, weights)
    without = problem.typical_mwh(problem.prior.values(np.vstack((scores, found.scores))))
    return np.asarray(np.maximum(fitted_mwh + without[rows, rows] - without[-1], 0.0))


def draw(problem: Problem, found: Fit, rng: np.random.Generator) -> Floats:
    """Return the scores of `DRAWS` plants that the prior and the records make equally likely.

    Parameters
    ----------
    problem, found
        The plant with its records, and its fit to them.
    rng
        A seeded generator.

    Returns
    -------
    numpy.ndarray
        Standard scores of the parameters, with shape (draw, parameter).
    """
    seen, weights = found.seen, found.weights
    centres = problem.prior.random_scores(rng)
    noise = balanced(rng, len(weights)) / np.sqrt(weights)
    targets = seen.recorded + noise * (seen.kind < Kind.BEST_MONTH)
    scores = np.tile(found.scores, (DRAWS, 1))
    # The first step is taken whole, on the slopes of the most probable plant.
    misfit, slopes = _linearised(problem, seen, found.scores[None], targets)
    step = _direction(problem, seen, scores - centres, misfit, slopes, weights)
    scores = problem.prior.bent(scores, step)
    misfit, slopes = _linearised(problem, seen, scores, targets)
    # Slopes are dear to find. By value, unlike by score, they hold for the rest of the search.
    by_value = slopes / problem.prior.leverage(scores, _NUDGE)[..., None]
    for _ in range(_DRAW_STEPS):
        slopes = by_value * problem.prior.leverage(scores, _NUDGE)[..., None]
        scores, misfit = _step(problem, seen, scores, misfit, slopes, weights, targets, centres)
    return scores


def _solve(problem: Problem, seen: Observations, start: Floats) -> tuple[Floats, Floats]:
    # At first every misfit is ordinary, however far the catalog is from the plant.
    scores, errors = start[None], np.where(np.arange(len(Kind)) < Kind.BEST_MONTH, 0.3, _ERRORS)
    for _ in range(_MOST_STEPS):
        misfit, slopes = _linearised(problem, seen, scores, seen.recorded)
        weights, errors = _weights(seen, misfit[0], errors)
        before, (scores, _) = scores, _step(problem, seen, scores, misfit, slopes, weights)
        if np.abs(scores - before).max() < _SETTLED:
            break
    return scores[0], weights


def _weights(seen: Observations, misfit: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Weigh each observation by its age and its misfit; return each kind's usual misfit too."""
    kind, relative = seen.kind, misfit / seen.size
    worth = _WORTH[kind] * seen.recency
    is_floor = kind >= Kind.BEST_MONTH
    for _ in range(3):
        trust = (_FREEDOM + 1) / (_FREEDOM + (_felt(relative, kind) / errors[kind]) ** 2)
        squares = np.bincount(kind, worth * trust * relative**2 * ~is_floor, len(Kind))
        counts = np.bincount(kind, worth * ~is_floor, len(Kind))
        errors = np.sqrt((_ERROR_WEIGHT * _ERRORS**2 + squares) / (_ERROR_WEIGHT + counts))
    return worth * np.minimum(trust, 1.0) / (errors[kind] * seen.size) ** 2, errors


def _felt(misfit: Floats, kind: Positions) -> Floats:
    """Drop the misfit of the floors that the model is above."""
    return np.where(kind >= Kind.BEST_MONTH, np.minimum(misfit, 0.0), misfit)


def _linearised(
    problem: Problem, seen: Observations, scores: Floats, targets: Floats
) -> tuple[Floats, Floats]:
    """Return each plant's figures less `targets`, and their slopes by plant, score and figure."""
    nudged = (scores[:, None] + _NUDGES).reshape(-1, len(PARAMETERS))
    figures, in_years = (
        found.reshape(len(scores), len(_NUDGES), *found.shape[1:])
        for found in problem.predict(problem.prior.values(nudged), seen)
    )
    change = figures[:, 1:] - figures[:, :1]
    seasonal = change[:, -2:, None] * seen.months.T
    seasonal[..., : in_years.shape[2]] = (in_years[:, -2:] - in_years[:, :1]).swapaxes(2, 3)
    slopes = np.concatenate((change[:, :-2], seasonal.reshape(len(scores), 24, -1)), axis=1)
    return figures[:, 0] - targets, slopes / _NUDGE


def _step(
    problem: Problem,
    seen: Observations,
    scores: Floats,
    misfit: Floats,
    slopes: Floats,
    weights: Floats,
    targets: Floats | None = None,
    centres: Floats | float = 0.0,
) -> tuple[Floats, Floats]:
    """Take one step for each row of `scores`; return the new scores and their misfit.

    Draws, which have `targets` and `centres` of their own, go far enough to need `Prior.bent`.
    """
    precision = problem.prior.precision
    step = _direction(problem, seen, scores - centres, misfit, slopes, weights)
    steps = _LENGTHS[:, None, None] * step
    tried = scores + steps if targets is None else problem.prior.bent(scores, steps)
    values = problem.prior.values(tried[1:].reshape(-1, len(PARAMETERS)))
    misfits = np.empty((*tried.shape[:2], len(seen.kind)))
    misfits[0], misfits[1:] = misfit, problem.predict(values, seen)[0].reshape(misfits[1:].shape)
    misfits[1:] -= seen.recorded if targets is None else targets
    departures = tried - centres
    cost = (weights * _felt(misfits, seen.kind) ** 2).sum(axis=2)
    cost += (departures @ precision * departures).sum(axis=2)
    best = cost.argmin(axis=0), np.arange(len(scores))
    return tried[best], misfits[best]


def _direction(
    problem: Problem,
    seen: Observations,
    departures: Floats,
    misfit: Floats,
    slopes: Floats,
    weights: Floats,
) -> Floats:
    """Return the Gauss-Newton step of plants at `departures` from their prior's centre."""
    precision = problem.prior.precision
    pressing = weights * ((seen.kind < Kind.BEST_MONTH) | (misfit < 0))
    weighted = slopes * pressing[:, None]
    curvature = weighted @ slopes.swapaxes(1, 2) + precision
    gradient = weighted @ misfit[..., None] + (departures @ precision)[..., None]
    step = -np.linalg.solve(curvature, gradient)[..., 0]
    longest = np.maximum(np.abs(step).max(axis=1, keepdims=True), _LONGEST_STEP)
    return np.asarray(step * _LONGEST_STEP / longest)
