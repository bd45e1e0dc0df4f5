"""The uncertain inputs, and those of their draws that no scenario or option changes."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tailrace.decision.sampling import change, even_scores, ranks
from tailrace.finance.time_value import mid_year_discount_factor
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import Floats

Input = Literal[
    "hydrology",
    "model_error",
    "price",
    "capacity_value",
    "capital",
    "discount_rate",
    "spill",
    "runner_gain",
    "failure",
    "flexibility",
]
#: Values of each input, as options (or one row for them all) by cases. All are factors, except that
#: `failure` and `discount_rate` are places among their equally likely levels.
Inputs = dict[Input, Floats]

#: NPV is not linear in these two, so each takes a few levels, of which one is its P10, one its
#: median and one its P90.
HAZARD_LEVELS, RATE_LEVELS = 5, 25


@lru_cache(maxsize=8)
def hazard_factors(settings: UncertaintySettings) -> Floats:
    return np.maximum(1 + change(settings.failure, even_scores(HAZARD_LEVELS)), 0)


@lru_cache(maxsize=16)
def discount_levels(settings: UncertaintySettings, scenario: Scenario) -> Floats:
    """Return the factors from the base year on, as years by rates.

    The equally likely rates come first, then the mean of their factors, then the scenario's own.
    """
    rates = scenario.discount_rate + change(settings.discount_rate, even_scores(RATE_LEVELS))
    rates = np.append(np.maximum(rates, 0), scenario.discount_rate)
    years = np.arange(scenario.base_year, scenario.operating_years.stop)[:, None]
    factors = mid_year_discount_factor(rates, years, scenario.base_year)
    return np.insert(factors, RATE_LEVELS, factors[:, :RATE_LEVELS].mean(axis=1), axis=1)


class SharedDraws(NamedTuple):
    """What is the same at every plant. Scores are standard normal."""

    inputs: Inputs
    overrun_score: Floats
    #: 1 or -1, for one cost equation or the other.
    equation: Floats
    exponent_score: Floats


@lru_cache(maxsize=8)
def shared_draws(settings: UncertaintySettings) -> SharedDraws:
    scores = even_scores(settings.draws)
    price, capacity, flexibility, rate, overrun, equation, exponent = ranks(
        settings.seed, "all plants", 7, settings.draws
    )
    inputs: Inputs = {
        "price": 1 + change(settings.price, scores[price])[None],
        "capacity_value": 1 + change(settings.capacity_value, scores[capacity])[None],
        "flexibility": 1 + change(settings.flexibility, scores[flexibility])[None],
        "discount_rate": np.floor(rate[None] * RATE_LEVELS / settings.draws),
    }
    return SharedDraws(inputs, scores[overrun], np.sign(scores[equation]), scores[exponent])


class PlantDraws(NamedTuple):
    """What is drawn from the seed and the plant's id alone."""

    error_score: Floats
    #: Factors on the capital.
    estimate: Floats
    quote: Floats
    #: Relative changes in a runner's gain, and in spill that is not simulated.
    gain: Floats
    spill: Floats
    spill_rank: NDArray[np.intp]
    hazard_level: Floats


@lru_cache(maxsize=2)
def plant_draws(settings: UncertaintySettings, plant_id: str) -> PlantDraws:
    scores, together = even_scores(settings.draws), settings.capital_correlation
    error, overrun, gain, failure, spill = ranks(settings.seed, plant_id, 5, len(scores))
    shared = shared_draws(settings).overrun_score
    overruns = np.sqrt(together) * shared + np.sqrt(1 - together) * scores[overrun]
    estimate, quote = change(settings.capital, overruns), change(settings.quote, overruns)
    return PlantDraws(
        error_score=scores[error],
        estimate=1 + estimate,
        quote=1 + np.where(np.abs(quote) < np.abs(estimate), quote, estimate),
        gain=change(settings.runner_gain, scores[gain]),
        spill=change(settings.spill, scores[spill]),
        spill_rank=spill,
        hazard_level=np.floor(failure[None] * HAZARD_LEVELS / len(scores)),
    )
