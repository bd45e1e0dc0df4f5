"""The draws of each of a plant's options under a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np
import pandas as pd

from tailrace.decision.inputs import Inputs, PlantDraws, plant_draws, shared_draws
from tailrace.decision.options import Option
from tailrace.decision.sampling import resampled_means
from tailrace.decision.work import Work
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.uprate_costs import (
    ADDED_MW,
    EXPONENT_ERROR,
    RENEWED_MW,
    beyond_real_sizes,
    fitted_addition_usd,
)
from tailrace.frames import columns_by
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import KW_PER_MW, Floats

#: Fewer complete water years than this say too little about their spread.
LEAST_WATER_YEARS = 5
#: Estimated: the share of the doubt about a runner's gain that a test leaves.
_DOUBT_LEFT_BY_TEST = 1 / 3
_FITTED_CAPITAL = UncertaintySettings().capital


@dataclass(frozen=True)
class Sampler:
    """Draws the inputs of one plant, from its rows of three tables."""

    settings: UncertaintySettings
    simulated_water_years: pd.DataFrame
    calibration_fits: pd.DataFrame
    simulated_draws: pd.DataFrame

    def draw(self, scenario: Scenario, energy: PlantEnergy, options: Sequence[Option]) -> Inputs:
        settings = self.settings
        own = plant_draws(settings, energy.plant.id)
        doubt = [_DOUBT_LEFT_BY_TEST if option.gain_known else 1 for option in options]
        gain_change = own.gain * (not scenario.follows_study)
        error = self.model_error(scenario, energy) * own.error_score
        return shared_draws(settings).inputs | {
            "hydrology": self._hydrology(scenario, energy, options),
            "model_error": np.maximum(1 + error, 0)[None],
            "capital": self._capital(scenario, energy.plant, options, own),
            "spill": self._spill(scenario, energy, options, own),
            "runner_gain": 1 + np.outer(doubt, gain_change),
            "failure": own.hazard_level,
        }

    def model_error(self, scenario: Scenario, energy: PlantEnergy) -> float:
        """Return the standard error of the plant's energy, as a share of it."""
        error_pct = self.settings.uncalibrated_error_pct
        if scenario.hydrology.calibrated and energy.energy_basis == "simulated":
            for mean_absolute_pct in self._validation_errors_pct:
                error_pct = mean_absolute_pct * np.sqrt(np.pi / 2)
        return self.settings.model_error_scale * error_pct / 100

    def _capital(
        self,
        scenario: Scenario,
        plant: Plant,
        options: Sequence[Option],
        own: PlantDraws,
    ) -> Floats:
        """The fitted spread holds among the sizes on record, and a user's own holds for all."""
        factors = np.array([own.quote if option.work.quote else own.estimate for option in options])
        if scenario.follows_study or self.settings.capital != _FITTED_CAPITAL:
            return factors
        works, shared = [option.work for option in options], shared_draws(self.settings)
        estimated = np.array([work.quote is None for work in works])
        distance = estimated * [_extrapolation(plant, work) for work in works]
        added_mw = np.array([0 if work.renewals else work.added_kw / KW_PER_MW for work in works])
        apart = np.zeros(len(works))
        if scenario.cost_model == "real_projects":
            priced = estimated & (added_mw > 0)
            apart[priced] = np.log(np.divide(*fitted_addition_usd(added_mw[priced])))
        logs = np.outer(EXPONENT_ERROR * distance, shared.exponent_score)
        return np.asarray(factors * np.exp(logs + np.outer(apart / 2, shared.equation)))

    def _spill(
        self, scenario: Scenario, energy: PlantEnergy, options: Sequence[Option], own: PlantDraws
    ) -> Floats:
        """Return the energy that each option makes of spill, as a share of its central figure."""
        settings, rank = self.settings, own.spill_rank
        factors = np.ones((len(options), len(rank)))
        for row, option in zip(factors, options, strict=True):
            kind = "repair" if option.work.kind == "repair" else "uprate"
            if not option.added_mwh:
                continue
            if versions := self._versions.get((scenario.hydrology.name, kind)):
                mwh = _between(*versions, 100 * option.work.added_kw / energy.capacity_kw)
                row[:] = (mwh / option.added_mwh)[rank * len(mwh) // len(rank)]
            elif not scenario.follows_study:
                row += own.spill
        return np.asarray(np.maximum(1 + settings.model_error_scale * (factors - 1), 0))

    def _hydrology(
        self, scenario: Scenario, energy: PlantEnergy, options: Sequence[Option]
    ) -> Floats:
        """Return each option's energy as a share of its mean; a single 1 if it is not varied."""
        settings = self.settings
        years, mwh = self._water_years.get((scenario.hydrology.name,), np.zeros((2, 0)))
        sizes_pct = np.append(0, energy.increments_pct)
        if not settings.hydrology_block_years or len(mwh) < LEAST_WATER_YEARS * len(sizes_pct):
            return np.ones((1, 1))
        by_size = mwh.reshape(-1, len(sizes_pct)).T
        mean_mwh = by_size.mean(axis=1, keepdims=True)
        shares = np.divide(by_size, mean_mwh, out=np.ones_like(by_size), where=mean_mwh > 0)
        years = years[:: len(sizes_pct)].astype(int)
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
    def _validation_errors_pct(self) -> Floats:
        errors_pct = self.calibration_fits["validation_error_pct"].to_numpy(float)
        return np.asarray(errors_pct[~np.isnan(errors_pct)])

    @cached_property
    def _water_years(self) -> dict[tuple[str, ...], Floats]:
        return columns_by(self.simulated_water_years, ["hydrology"], "water_year", "energy_mwh")

    @cached_property
    def _versions(self) -> dict[tuple[str, ...], tuple[Floats, Floats]]:
        """By hydrology and kind: sizes, and their gains in equally likely versions of the plant."""
        columns = "increase_pct", "draw", "energy_mwh"
        cases, found = columns_by(self.simulated_draws, ["hydrology", "kind"], *columns), {}
        for key, (pct, draw, mwh) in cases.items():
            sizes_pct = np.unique(pct)
            found[key] = sizes_pct, mwh[np.lexsort((draw, pct))].reshape(len(sizes_pct), -1)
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
