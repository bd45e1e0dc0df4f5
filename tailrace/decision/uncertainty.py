"""How sure each option's NPV is: a seeded Monte Carlo, and one input at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from tailrace.decision.options import Options, fleet_options
from tailrace.decision.sampling import P90_SCORE, change, resampled_means, stream
from tailrace.economics.scenario_energy import Fleet
from tailrace.finance.time_value import mid_year_discount_factor
from tailrace.markets.market import Market
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import HOURS_PER_YEAR, Floats

PERCENTILES = (10, 50, 90)
#: Fewer complete water years than this say too little about their spread.
LEAST_WATER_YEARS = 5
_LOWEST_DISCOUNT_RATE = 0.0


@dataclass(frozen=True)
class Inputs:
    """Values of the uncertain inputs. Draws run along the last axis."""

    #: Factors on energy (as options by draws, and by draws), on its price, on the value of
    #: capacity, and on capital.
    hydrology: Floats
    model_error: Floats
    price: Floats
    capacity_value: Floats
    capital: Floats
    #: The discount factors that follow from it, as years by draws.
    discount_rate: Floats


@dataclass(frozen=True)
class Sampler:
    """Draws the inputs of any plant, from its rows of two tables."""

    settings: UncertaintySettings
    simulated_water_years: pd.DataFrame
    calibration_fits: pd.DataFrame

    def draw(self, scenario: Scenario, options: Options) -> Inputs:
        settings, plant_id = self.settings, options.energy.plant.id
        price, capacity_value, shared_overrun, discount_factors = _shared_draws(settings, scenario)
        error, overrun = stream(settings.seed, plant_id).standard_normal((2, settings.draws))
        together = settings.capital_correlation
        overrun = np.sqrt(together) * shared_overrun + np.sqrt(1 - together) * overrun
        return Inputs(
            hydrology=self._hydrology(scenario, options),
            model_error=np.maximum(1 + self.model_error(scenario, options) * error, 0),
            price=price,
            capacity_value=capacity_value,
            capital=1 + change(settings.capital, overrun),
            discount_rate=discount_factors,
        )

    def extremes(self, scenario: Scenario, options: Options, drawn: Inputs) -> Inputs:
        """Return each input at its 10th and its 90th percentile."""
        scores = np.array([-P90_SCORE, P90_SCORE])
        return Inputs(
            hydrology=percentiles(drawn.hydrology)[:, ::2],
            model_error=np.maximum(1 + self.model_error(scenario, options) * scores, 0),
            price=1 + change(self.settings.price, scores),
            capacity_value=1 + change(self.settings.capacity_value, scores),
            capital=1 + change(self.settings.capital, scores),
            discount_rate=_discount_factors(scenario, change(self.settings.discount_rate, scores)),
        )

    def model_error(self, scenario: Scenario, options: Options) -> float:
        """Return the standard error of the plant's energy, as a share of it."""
        error_pct = self.settings.uncalibrated_error_pct
        if scenario.hydrology.calibrated and options.energy.energy_basis == "simulated":
            error_pct = self._validation_errors.get(options.energy.plant.id, error_pct)
        return self.settings.model_error_scale * error_pct / 100

    def _hydrology(self, scenario: Scenario, options: Options) -> Floats:
        """Return each option's energy as a share of its mean; a single 1 if it is not varied."""
        settings, rows = self.settings, self.simulated_water_years
        at = self._water_year_rows.get((scenario.hydrology.name, options.energy.plant.id), [])
        sizes_pct = np.append(0, options.energy.increments_pct)
        if not settings.hydrology_block_years or len(at) < LEAST_WATER_YEARS * len(sizes_pct):
            return np.ones((len(options.ids), 1))
        by_size = rows["energy_mwh"].to_numpy()[at].reshape(-1, len(sizes_pct)).T
        # Work that adds no capacity varies with the existing plant, and a rewind with the nearest
        # increment.
        like = np.abs(options.increase_pct[:, None] - sizes_pct[1:]).argmin(axis=1) + 1
        yearly_mwh = by_size[np.where(options.increase_pct > 0, like, 0)]
        mean_mwh = yearly_mwh.mean(axis=1, keepdims=True)
        shares = np.divide(yearly_mwh, mean_mwh, out=np.ones_like(yearly_mwh), where=mean_mwh > 0)
        years = rows["water_year"].to_numpy()[at][:: len(sizes_pct)]
        block_years = settings.hydrology_block_years
        return resampled_means(shares, years, block_years, settings.seed, settings.draws)

    @cached_property
    def _water_year_rows(self) -> dict[tuple[str, str], Sequence[int]]:
        rows = self.simulated_water_years
        return dict(rows.groupby(["hydrology", "plant_id"]).indices) if len(rows) else {}

    @cached_property
    def _validation_errors(self) -> dict[str, float]:
        """Each calibrated plant's mean absolute error, as the standard error that would give it."""
        fits = self.calibration_fits.itertuples()
        return {fit.plant_id: fit.validation_error_pct * np.sqrt(np.pi / 2) for fit in fits}


@lru_cache(maxsize=8)
def _shared_draws(settings: UncertaintySettings, scenario: Scenario) -> tuple[Floats, ...]:
    """Draw what all plants share: two price factors, part of the overrun, and discount factors."""
    scores = stream(settings.seed, "all plants").standard_normal((4, settings.draws))
    price, overrun, rate, capacity_value = scores
    return (
        1 + change(settings.price, price),
        1 + change(settings.capacity_value, capacity_value),
        overrun,
        _discount_factors(scenario, change(settings.discount_rate, rate)),
    )


def _discount_factors(scenario: Scenario, rate_change: Floats) -> Floats:
    rate = np.maximum(scenario.discount_rate + rate_change, _LOWEST_DISCOUNT_RATE)
    years = np.array(scenario.operating_years)[:, None]
    return mid_year_discount_factor(rate, years, scenario.base_year)


def npv_usd(market: Market, options: Options, inputs: Inputs) -> Floats:
    """Return the net present value of each option in each draw."""
    present = options.flows.discounted(inputs.discount_rate)
    energy = inputs.hydrology * inputs.model_error
    # More energy raises the capacity factor, and so the value of the capacity.
    full_mwh = np.maximum(options.added_mw * HOURS_PER_YEAR, 1e-9)
    capacity_factor = (options.yearly_mwh[:, -1] / full_mwh)[:, None]
    usual = market.capacity_weight(capacity_factor)
    capacity = market.capacity_weight(capacity_factor * energy) / np.where(usual > 0, usual, 1)
    return np.asarray(
        energy * (inputs.price * present.energy_usd + present.carbon_usd)
        + capacity * inputs.capacity_value * present.capacity_usd
        - inputs.capital * present.capital_usd
        - present.om_usd
    )


def percentiles(draws: Floats) -> Floats:
    """Return the 10th, 50th and 90th percentiles along the last axis."""
    ranks = np.rint(np.array(PERCENTILES) / 100 * (draws.shape[-1] - 1)).astype(int)
    return np.sort(draws, axis=-1)[..., ranks]


def uncertainty_tables(
    markets: Sequence[Market], fleet: Fleet, refurbishment: RefurbishmentSettings, sampler: Sampler
) -> dict[str, pd.DataFrame]:
    """Tabulate the spread of each option's NPV, and its swing with each input."""
    spreads, swings = [], []
    names = [field.name for field in fields(Inputs)]
    for market in markets:
        scenario = market.scenario
        for options in fleet_options(market, fleet, refurbishment):
            drawn = sampler.draw(scenario, options)
            draws = npv_usd(market, options, drawn)
            ends = sampler.extremes(scenario, options, drawn)
            one = np.ones(2)
            base = Inputs(one, one, one, one, one, _discount_factors(scenario, np.zeros(2)))
            swung = [
                npv_usd(market, options, replace(base, **{n: getattr(ends, n)})) for n in names
            ]
            spread_usd, paying = percentiles(draws), (draws > 0).mean(axis=1)
            varied, error = drawn.hydrology.shape[1] > 1, sampler.model_error(scenario, options)
            for index, option in enumerate(options.ids):
                key = scenario.name, options.energy.plant.id, option
                ranges = [abs(npv[index, 1] - npv[index, 0]) for npv in swung]
                driver = names[int(np.argmax(ranges))] if max(ranges) > 0 else None
                spreads.append(
                    (*key, *spread_usd[index], paying[index], driver, varied, 100 * error)
                )
                swings += [(*key, n, *npv[index]) for n, npv in zip(names, swung, strict=True)]
    key_columns = ["scenario", "plant_id", "option"]
    spread_columns = [
        *(f"npv_p{percentile}_usd" for percentile in PERCENTILES),
        *("chance_bcr_above_1", "main_driver", "hydrology_varied", "model_error_pct"),
    ]
    swing_columns = ["input", "npv_at_p10_usd", "npv_at_p90_usd"]
    return {
        "option_uncertainty": pd.DataFrame(spreads, columns=key_columns + spread_columns),
        "option_sensitivity": pd.DataFrame(swings, columns=key_columns + swing_columns),
    }
