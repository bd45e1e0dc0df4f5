"""What a change to a plant makes or loses in a year, and what each stream pays for that."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace import streams
from tailrace.economics.flexibility import storage_gain_mwh
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.hydraulics.turbines import power_kw
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.streams import Stream
from tailrace.units import (
    DAYS_IN_MONTH,
    HOURS_PER_DAY,
    HOURS_PER_YEAR,
    KW_PER_MW,
    MONTHS_PER_YEAR,
    Floats,
)

#: An assumption: pumped storage is firm if its reservoir can run it through a day's peak hours.
_FIRM_HOURS = 8
#: Estimated, for a small unit on a required release: its efficiency from water to wire, the share
#: of the time that it runs, and its mean load if it is sized to the release.
_BYPASS_EFFICIENCY, _BYPASS_AVAILABILITY, _SIZED_LOAD = 0.85, 0.95, 0.85


class Output(NamedTuple):
    """Energy, firm capacity and flexibility in a mean year. Any leading axes are sizes.

    Attributes
    ----------
    mwh
        Energy, with shape (..., month).
    firm_kw
        Capacity that earns value, with shape (...).
    capacity_factor
        Of that capacity, for a scenario whose value of capacity depends on it.
    shifted_mwh
        What moving water to dearer hours earns, in MWh at the month's all-hours price, with shape
        (..., month). None where there is no hourly schedule.
    firm_share
        The share of the capacity that moves that water which also earns the value of capacity.
    """

    mwh: Floats
    firm_kw: Floats | float
    capacity_factor: Floats | float
    shifted_mwh: Floats | None = None
    firm_share: Floats | float = 1.0


def monthly_worth(calendar: Market, energy: PlantEnergy, output: Output) -> dict[Stream, Floats]:
    """Return each stream that an output earns, in nominal dollars with shape (..., year, month).

    Capacity is earned in the months of the peak season. Where an hourly schedule gives what the
    dearest hours add, energy is priced around the clock, so that they are not counted twice.
    """
    plant, mwh = energy.plant, output.mwh[..., None, :]
    scheduled = output.shifted_mwh is not None
    price = (calendar.all_hours_usd_per_mwh if scheduled else calendar.price_usd_per_mwh)(plant)
    usd_per_kw = calendar.capacity_usd_per_kw_year(output.capacity_factor)
    capacity_usd = np.asarray(output.firm_kw)[..., None] * usd_per_kw
    worth = {
        streams.MWH: mwh * np.ones_like(price),
        streams.ENERGY: mwh * price,
        streams.CAPACITY: capacity_usd[..., None] * _peak_season(energy),
    }
    if calendar.scenario.carbon_price_usd_per_tonne:
        worth[streams.CARBON] = mwh * calendar.carbon_usd_per_mwh(plant)[:, None]
    if output.shifted_mwh is not None:
        shifted_usd = output.shifted_mwh[..., None, :] * price
        beside = _share_beside_capacity(calendar.scenario, shifted_usd, capacity_usd, output)
        worth[streams.FLEXIBILITY] = shifted_usd * beside[..., None]
    return worth


def yearly_worth(calendar: Market, energy: PlantEnergy, output: Output) -> dict[Stream, Floats]:
    """Return `monthly_worth` over whole years, with shape (..., year)."""
    months = np.ones(MONTHS_PER_YEAR)
    return {stream: usd @ months for stream, usd in monthly_worth(calendar, energy, output).items()}


def _peak_season(energy: PlantEnergy) -> Floats:
    """Return each month's share of a year's value of capacity."""
    months = energy.firm.peak_months if energy.firm else range(1, MONTHS_PER_YEAR + 1)
    return np.bincount(np.array(months) - 1, minlength=MONTHS_PER_YEAR) / len(months)


def _share_beside_capacity(
    scenario: Scenario, shifted_usd: Floats, capacity_usd: Floats, output: Output
) -> Floats:
    """Return the share of the worth of moving water that capacity does not pay for already.

    A plant whose whole fixed cost sets the price of capacity would earn the same dear hours, so
    there the firm megawatts earn the larger of the two. The result has shape (..., year).
    """
    yearly_usd = shifted_usd.sum(axis=-1)
    if not scenario.has_capacity_price:
        return np.ones(yearly_usd.shape)
    twice_usd = np.clip(yearly_usd * np.asarray(output.firm_share)[..., None], 0, capacity_usd)
    return np.asarray(1 - twice_usd / np.where(yearly_usd > 0, yearly_usd, 1))


def capacity_factor(energy: PlantEnergy) -> float:
    """Return that of the existing plant."""
    return float(energy.monthly_mwh.sum() * KW_PER_MW / (energy.capacity_kw * HOURS_PER_YEAR))


def added_output(scenario: Scenario, energy: PlantEnergy) -> Output:
    """Return what each of the plant's increments brings: spilled water, and capacity."""
    firm_mw = np.minimum(energy.firm_mw, scenario.most_credited_mw)
    return Output(
        energy.incremental_monthly_mwh,
        firm_mw * KW_PER_MW,
        energy.incremental_monthly_mwh.sum(axis=-1) / (energy.added_mw * HOURS_PER_YEAR),
        energy.shifted_mwh(energy.increments_pct) if energy.shifted_mwh else None,
        firm_mw / energy.added_mw,
    )


def bypass_output(scenario: Scenario, energy: PlantEnergy, added_kw: float) -> Output:
    """Return what a unit makes of a required release, which runs around the clock.

    Its power in each month is the lesser of its rating and what `bypass_cfs` yields at the plant's
    head. Where either is not given, the unit is taken to be sized to the release.
    """
    plant = energy.plant
    head_ft = plant.rated_head_ft or plant.gross_head_ft
    kw = np.full(MONTHS_PER_YEAR, added_kw * _SIZED_LOAD)
    if head_ft and any(plant.bypass_cfs):
        kw = np.minimum(power_kw(plant.bypass_cfs, head_ft, _BYPASS_EFFICIENCY), added_kw)
    kw *= _BYPASS_AVAILABILITY
    mwh = kw / KW_PER_MW * DAYS_IN_MONTH * HOURS_PER_DAY
    firm_kw = kw @ _peak_season(energy) if scenario.capacity_basis == "dependable" else added_kw
    # A steady release moves no water to dearer hours, and so earns the all-hours price.
    steady = np.zeros(MONTHS_PER_YEAR)
    return Output(mwh, firm_kw, mwh.sum() * KW_PER_MW / (added_kw * HOURS_PER_YEAR), steady)


def efficiency_output(energy: PlantEnergy) -> Output:
    """Return the output that rises in proportion with the efficiency of all the units."""
    firm_kw = energy.water_limited_mw * KW_PER_MW
    return Output(energy.below_limit_mwh, firm_kw, capacity_factor(energy))


def lost_output(energy: PlantEnergy, out_kw: float) -> Output:
    """Return what the plant loses with `out_kw` of its nameplate out of service for a year."""
    return Output(
        energy.lost_mwh(out_kw),
        energy.lost_firm_mw(out_kw) * KW_PER_MW,
        capacity_factor(energy),
        energy.lost_shift_mwh(out_kw) if energy.shifted_mwh else None,
    )


def storage_output(
    scenario: Scenario,
    plant: Plant,
    hourly_prices: pd.DataFrame,
    added_kw: float,
    added_pump_kw: float,
    added_storage_mwh: float,
) -> Output:
    """Return what more turbine, pump or reservoir brings to a pumped-storage plant."""
    shifted_mwh = storage_gain_mwh(
        plant,
        hourly_prices,
        added_kw=added_kw,
        added_pump_kw=added_pump_kw,
        added_storage_mwh=added_storage_mwh,
    )
    assert plant.pumping is not None
    turbine_mw = (plant.capacity_kw + np.array([0, added_kw])) / KW_PER_MW
    storage_mwh = plant.pumping.storage_mwh + np.array([0, added_storage_mwh])
    before_mw, after_mw = np.minimum(turbine_mw, storage_mwh / _FIRM_HOURS)
    firm_mw = min(after_mw - before_mw, scenario.most_credited_mw)
    return Output(np.zeros(MONTHS_PER_YEAR), firm_mw * KW_PER_MW, 0.0, shifted_mwh)
