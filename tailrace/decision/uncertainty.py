"""The uncertain inputs of a plant's options, drawn from the seed and the plant's id alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import fmean
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.decision.options import Option
from tailrace.decision.sampling import change, even_scores, ranks, resampled_means
from tailrace.decision.work import Work
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.uprate_costs import (
    ADDED_MW,
    EXPONENT_ERROR,
    RENEWED_MW,
    beyond_real_sizes,
    fitted_addition_usd,
)
from tailrace.finance.time_value import mid_year_discount_factor
from tailrace.frames import positions
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import KW_PER_MW, Floats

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
#: Fewer complete water years than this say too little about their spread.
LEAST_WATER_YEARS = 5
#: Estimated: the share of the doubt about a runner's gain that a test leaves.
_DOUBT_LEFT_BY_TEST = 1 / 3
_FITTED_CAPITAL = UncertaintySettings().capital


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


@dataclass(frozen=True)
class Sampler:
    """Draws the inputs of one plant, from its rows of three tables."""

    settings: UncertaintySettings
    simulated_water_years: pd.DataFrame
    calibration_fits: pd.DataFrame
    simulated_draws: pd.DataFrame

    def draw(self, scenario: Scenario, energy: PlantEnergy, options: Sequence[Option]) -> Inputs:
        settings, scores = self.settings, even_scores(self.settings.draws)
        shared, shared_overrun, equation, exponent = _shared_draws(settings)
        error, overrun, gain, failure, spill = ranks(settings.seed, energy.plant.id, 5, len(scores))
        together = settings.capital_correlation
        overruns = np.sqrt(together) * shared_overrun + np.sqrt(1 - together) * scores[overrun]
        doubt = [_DOUBT_LEFT_BY_TEST if option.gain_known else 1 for option in options]
        gain_change = change(settings.runner_gain, scores[gain]) * (not scenario.follows_study)
        return shared | {
            "hydrology": self._hydrology(scenario, energy, options),
            "model_error": np.maximum(1 + self.model_error(scenario, energy) * scores[error], 0)[
                None
            ],
            "capital": self._capital(scenario, energy.plant, options, overruns, equation, exponent),
            "spill": self._spill(scenario, energy, options, spill),
            "runner_gain": 1 + np.outer(doubt, gain_change),
            "failure": np.floor(failure[None] * HAZARD_LEVELS / len(scores)),
        }

    def model_error(self, scenario: Scenario, energy: PlantEnergy) -> float:
        """Return the standard error of the plant's energy, as a share of it."""
        error_pct = self.settings.uncalibrated_error_pct
        if scenario.hydrology.calibrated and energy.energy_basis == "simulated":
            for mean_absolute_pct in self.calibration_fits["validation_error_pct"].dropna():
                error_pct = mean_absolute_pct * np.sqrt(np.pi / 2)
        return self.settings.model_error_scale * error_pct / 100

    def _capital(
        self,
        scenario: Scenario,
        plant: Plant,
        options: Sequence[Option],
        scores: Floats,
        equation: Floats,
        exponent: Floats,
    ) -> Floats:
        """The fitted spread holds among the sizes on record, and a user's own holds for all."""
        estimate = change(self.settings.capital, scores)
        quote = change(self.settings.quote, scores)
        quote = np.where(np.abs(quote) < np.abs(estimate), quote, estimate)
        factors = np.array([1 + (quote if option.work.quote else estimate) for option in options])
        if scenario.follows_study or self.settings.capital != _FITTED_CAPITAL:
            return factors
        for row, work in zip(factors, (option.work for option in options), strict=True):
            if work.quote:
                continue
            log = EXPONENT_ERROR * _extrapolation(plant, work) * exponent
            if scenario.cost_model == "real_projects" and work.added_kw and not work.renewals:
                one, other = fitted_addition_usd(work.added_kw / KW_PER_MW)
                log += np.log(one / other) * equation / 2
            row *= np.exp(log)
        return factors

    def _spill(
        self, scenario: Scenario, energy: PlantEnergy, options: Sequence[Option], rank: Floats
    ) -> Floats:
        """Return the energy that each option makes of spill, as a share of its central figure."""
        settings, factors = self.settings, np.ones((len(options), len(rank)))
        unknown = change(settings.spill, even_scores(len(rank)))[rank]
        for row, option in zip(factors, options, strict=True):
            kind = "repair" if option.work.kind == "repair" else "uprate"
            if not option.added_mwh:
                continue
            if versions := self._versions.get((scenario.hydrology.name, kind)):
                mwh = _between(*versions, 100 * option.work.added_kw / energy.capacity_kw)
                row[:] = (mwh / option.added_mwh)[rank * len(mwh) // len(rank)]
            elif not scenario.follows_study:
                row += unknown
        return np.asarray(np.maximum(1 + settings.model_error_scale * (factors - 1), 0))

    def _hydrology(
        self, scenario: Scenario, energy: PlantEnergy, options: Sequence[Option]
    ) -> Floats:
        """Return each option's energy as a share of its mean; a single 1 if it is not varied."""
        settings, rows = self.settings, self.simulated_water_years
        at = self._water_years.get((scenario.hydrology.name,), np.zeros(0, int))
        sizes_pct = np.append(0, energy.increments_pct)
        if not settings.hydrology_block_years or len(at) < LEAST_WATER_YEARS * len(sizes_pct):
            return np.ones((1, 1))
        by_size = rows["energy_mwh"].to_numpy()[at].reshape(-1, len(sizes_pct)).T
        mean_mwh = by_size.mean(axis=1, keepdims=True)
        shares = np.divide(by_size, mean_mwh, out=np.ones_like(by_size), where=mean_mwh > 0)
        years = rows["water_year"].to_numpy()[at][:: len(sizes_pct)]
        block_years = settings.hydrology_block_years
        means = resampled_means(shares, years, block_years, settings.seed, settings.draws)
        # Work that adds no capacity varies with the existing plant, and any other with the nearest
        # increment.
        added_pct = np.array(
            [100 * option.work.added_kw / energy.capacity_kw for option in options]
        )
        like = np.abs(added_pct[:, None] - sizes_pct[1:]).argmin(axis=1) + 1
        return np.asarray(means[np.where(added_pct > 0, like, 0)])

    @cached_property
    def _water_years(self) -> dict[tuple[str, ...], NDArray[np.intp]]:
        return positions(self.simulated_water_years, "hydrology")

    @cached_property
    def _versions(self) -> dict[tuple[str, ...], tuple[Floats, Floats]]:
        """By hydrology and kind: sizes, and their gains in equally likely versions of the plant."""
        rows, found = self.simulated_draws, {}
        if not len(rows):
            return {}
        pct, draw, mwh = (rows[name].to_numpy() for name in ("increase_pct", "draw", "energy_mwh"))
        for key, at in positions(rows, "hydrology", "kind").items():
            sizes_pct = np.unique(pct[at])
            found[key] = (
                sizes_pct,
                mwh[at][np.lexsort((draw[at], pct[at]))].reshape(len(sizes_pct), -1),
            )
        return found


def _extrapolation(plant: Plant, work: Work) -> float:
    """Return how far the work's size lies from the real projects that price it, as a log."""
    if not work.renewals:
        return beyond_real_sizes(work.added_kw / KW_PER_MW, ADDED_MW) if work.added_kw else 0.0
    unit_mw = plant.logical_units[work.units[0]].capacity_kw / KW_PER_MW
    return fmean(beyond_real_sizes(unit_mw, RENEWED_MW[each]) for each in work.renewals)


def _between(sizes_pct: Floats, gained_mwh: Floats, pct: float) -> Floats:
    """Interpolate the rows of `gained_mwh`, from nothing at no size."""
    if not sizes_pct.any():
        return np.asarray(gained_mwh[0])
    place = float(np.interp(pct, np.append(0, sizes_pct), np.arange(len(sizes_pct) + 1)))
    weights = np.maximum(1 - np.abs(np.arange(1, len(sizes_pct) + 1) - place), 0)
    return np.asarray(weights @ gained_mwh)


@lru_cache(maxsize=8)
def _shared_draws(settings: UncertaintySettings) -> tuple[Inputs, Floats, Floats, Floats]:
    """Draw what all plants share: four inputs, part of the overrun, and a cost equation."""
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
    return inputs, scores[overrun], np.sign(scores[equation]), scores[exponent]
