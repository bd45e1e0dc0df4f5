"""Monte Carlo draws of a job's uncertain inputs.

Each input has `LEVELS` equally likely levels, and a draw picks one level of each. A level is a
multiple of the value that the job's cash flows take, so the draws lie about those.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace.decision.sampling import ranks, resampled_means
from tailrace.economics.job_costs import job_cost
from tailrace.economics.jobs import Job
from tailrace.economics.site import Site
from tailrace.economics.spreads import LEVELS, even_scores
from tailrace.economics.valuation import expected_factors, is_gain_measured, stated_levels
from tailrace.frames import columns_by
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.streams import Input
from tailrace.units import Floats, Indices

#: Fewer complete water years than this say too little about their spread.
LEAST_WATER_YEARS = 5
_SHARED: tuple[Input, ...] = ("price", "capacity_value", "flexibility", "discount_rate", "capital")
_OWN: tuple[Input, ...] = ("model_error", "capital", "runner_gain", "failure", "spill")


class Drawn(NamedTuple):
    """An input that multiplies cash flows.

    Attributes
    ----------
    levels
        Equally likely multiples of what the cash flows take it to be, in rising order, with shape
        (level,).
    factors
        The one that each draw takes, with shape (draw,).
    """

    levels: Floats
    factors: Floats

    @classmethod
    def of(cls, levels: Floats, picked: Indices, taken: Floats | float | None = None) -> "Drawn":
        """Pick from `levels`, of which the cash flows have `taken`: by default, their mean."""
        relative = levels / (levels.mean() if taken is None else taken)
        return cls(relative, relative[picked])


@lru_cache(maxsize=4)
def picked_levels(settings: UncertaintySettings, plant_id: str) -> dict[Input, Indices]:
    """Return the place of the level that each draw takes, from the seed and the plant's id alone.

    Prices and the discount rate are drawn alike at every plant, and cost overruns partly so.
    """
    count, together = settings.draws, settings.capital_correlation
    shared = dict(
        zip(_SHARED, ranks(settings.seed, "all plants", len(_SHARED), count), strict=True)
    )
    own = dict(zip(_OWN, ranks(settings.seed, plant_id, len(_OWN), count), strict=True))
    picked = {name: (2 * rank + 1) * LEVELS // (2 * count) for name, rank in (shared | own).items()}
    common, apart = (even_scores(count)[each["capital"]] for each in (shared, own))
    overrun = np.sqrt(together) * common + np.sqrt(1 - together) * apart
    between_levels = (even_scores()[1:] + even_scores()[:-1]) / 2
    return picked | {"capital": np.searchsorted(between_levels, overrun)}


@dataclass(frozen=True)
class Sampler:
    """Draws the inputs of one plant's jobs, from its rows of three tables."""

    simulated_water_years: pd.DataFrame
    calibration_fits: pd.DataFrame
    simulated_draws: pd.DataFrame

    def draw(self, site: Site, job: Job) -> dict[Input, Drawn]:
        """Return each input that multiplies the job's cash flows."""
        picked, measured = (
            picked_levels(site.uncertainty, site.plant.id),
            is_gain_measured(site, job),
        )

        def of_plant() -> dict[Input, Drawn]:
            error = np.maximum(1 + self.model_error(site) * even_scores(), 0)
            taken = expected_factors(site, measured_gain=measured)
            levels = stated_levels(site, measured_gain=measured)
            levels["model_error"] = error
            return {x: Drawn.of(each, picked[x], taken.get(x)) for x, each in levels.items()}

        cost = job_cost(site, job)
        own: dict[Input, Drawn] = {
            "capital": Drawn.of(cost.levels, picked["capital"], cost.expected_factor),
            "hydrology": self._hydrology(site, job),
        }
        if job.on_bypass:
            # A required release is the same in wet years and dry.
            steady = Drawn(np.ones(LEVELS), np.ones(site.uncertainty.draws))
            own |= {"spill": steady, "hydrology": steady}
        elif job.added_kw and (versions := self._versions.get(site.scenario.hydrology.name)):
            own["spill"] = Drawn.of(_spill_levels(site, job, *versions), picked["spill"])
        return site.remembered(("draws", measured), of_plant) | own

    def model_error(self, site: Site) -> float:
        """Return the standard error of the plant's energy, as a share of it."""
        error_pct = site.uncertainty.uncalibrated_error_pct
        if site.scenario.hydrology.calibrated and site.energy.energy_basis == "simulated":
            for mean_absolute_pct in self._validation_errors_pct:
                error_pct = mean_absolute_pct * np.sqrt(np.pi / 2)
        return site.uncertainty.model_error_scale * error_pct / 100

    def varies_hydrology(self, site: Site) -> bool:
        """Say whether the plant has enough simulated water years to resample."""
        years, _ = self._water_years.get((site.scenario.hydrology.name,), np.zeros((2, 0)))
        enough = len(years) >= LEAST_WATER_YEARS * (1 + len(site.energy.increments_pct))
        return bool(enough and site.uncertainty.hydrology_block_years)

    def _hydrology(self, site: Site, job: Job) -> Drawn:
        """Draw the long-term mean energy.

        A job that is all added capacity varies as the nearest increment does, and any other as the
        existing plant.
        """
        settings, sizes_pct = site.uncertainty, site.energy.increments_pct
        if not self.varies_hydrology(site):
            return Drawn(np.ones(LEVELS), np.ones(settings.draws))
        size = 0
        if job.takes_spill and not job.components:
            size = 1 + int(
                np.abs(sizes_pct - 100 * job.added_kw / site.energy.capacity_kw).argmin()
            )

        def resampled() -> Drawn:
            years, mwh = self._water_years[site.scenario.hydrology.name,][
                :, size :: 1 + len(sizes_pct)
            ]
            shares = mwh / mwh.mean() if mwh.mean() > 0 else np.ones_like(mwh)
            terms = settings.hydrology_block_years, settings.seed, settings.draws
            [means] = resampled_means(shares[None], years.astype(int), *terms)
            means /= means.mean()
            levels = _as_levels(np.sort(means))
            return Drawn(levels / levels.mean(), means)

        return site.remembered(("hydrology", size), resampled)

    @cached_property
    def _validation_errors_pct(self) -> Floats:
        errors_pct = self.calibration_fits["validation_error_pct"].to_numpy(float)
        return np.asarray(errors_pct[~np.isnan(errors_pct)])

    @cached_property
    def _water_years(self) -> dict[tuple[str, ...], Floats]:
        return columns_by(self.simulated_water_years, ["hydrology"], "water_year", "energy_mwh")

    @cached_property
    def _versions(self) -> dict[str, tuple[Floats, Floats]]:
        """By hydrology: sizes in percent, and the MWh that they gain with shape (size, version)."""
        columns = "increase_pct", "draw", "energy_mwh"
        cases, found = columns_by(self.simulated_draws, ["hydrology", "kind"], *columns), {}
        for (hydrology, kind), (pct, draw, mwh) in cases.items():
            if kind == "uprate":
                sizes_pct = np.unique(pct)
                found[hydrology] = (
                    sizes_pct,
                    mwh[np.lexsort((draw, pct))].reshape(len(sizes_pct), -1),
                )
        return found


def _spill_levels(site: Site, job: Job, sizes_pct: Floats, gained_mwh: Floats) -> Floats:
    """Return the spread of a job's energy over the versions of the plant that fit its records."""
    pct = 100 * job.added_kw / site.energy.capacity_kw
    place = float(np.interp(pct, np.append(0, sizes_pct), np.arange(len(sizes_pct) + 1)))
    mwh = np.maximum(1 - np.abs(np.arange(1, len(sizes_pct) + 1) - place), 0) @ gained_mwh
    if mwh.mean() <= 0:
        return np.ones(LEVELS)
    doubt = site.uncertainty.model_error_scale * (np.sort(mwh) / mwh.mean() - 1)
    return np.maximum(1 + _as_levels(doubt), 0)


def _as_levels(ordered: Floats) -> Floats:
    """Stretch or thin equally likely values, in rising order, to `LEVELS` of them."""
    return ordered.take((2 * np.arange(LEVELS) + 1) * len(ordered) // (2 * LEVELS))
