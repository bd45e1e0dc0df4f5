"""Dependable capacity of one plant, with and without its increments."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import is_below_limit, is_flow_limited
from tailrace.plants.plant import Plant
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.cases import hydrology_cases
from tailrace.simulation.dependable_capacity import OUT_PCT, dependable_capacity_mw, peak_seasons
from tailrace.simulation.energy import run_days
from tailrace.simulation.tables import SIZES_PCT, STEPS_PCT
from tailrace.units import HOURS_PER_DAY, KW_PER_MW

#: Sizes besides the increments, for rewinds and the best size to be interpolated between.
_OTHER_SIZES_PCT = (*STEPS_PCT, 75.0, 150.0, SIZES_PCT[-1])
#: The rise in efficiency by which its effect on dependable capacity is measured.
_SMALL_GAIN = 0.001


def dependable_tables(
    plant: Plant,
    flows: pd.DataFrame,
    parameters: pd.DataFrame,
    hydrologies: Sequence[Hydrology],
    increments_pct: Sequence[float],
    peak_months: Sequence[int],
    weekly_hours: float,
) -> dict[str, pd.DataFrame]:
    """Return the plant's rows of ``dependable_increments`` and ``dependable_outages``.

    A hydrology has rows if it has at least one whole peak season.

    Parameters
    ----------
    flows, parameters
        The plant's rows of ``daily_flows`` and ``calibration_parameters``.
    increments_pct
        Sizes of added capacity, in percent of the existing.
    peak_months
        Calendar months of the peak season, from 1 to 12.
    weekly_hours
        Hours a week for which a megawatt must run to count.
    """
    sizes_pct = np.union1d([0.0, *increments_pct], _OTHER_SIZES_PCT)
    scale = 1 + np.append(sizes_pct, -OUT_PCT)[:, None] / 100
    added, lost = [], []
    fitted = calibrated_plant(plant, parameters)
    for hydrology, _, house, window in hydrology_cases(plant, fitted, flows, hydrologies):
        days = window[np.isin(window.month + 1, peak_months)]
        done = run_days(house, days)
        capability_mw = done.capability_kw / KW_PER_MW
        energy_mwh = capability_mw * np.minimum(done.power_reach, scale) * HOURS_PER_DAY
        better_mwh = energy_mwh[0] * (1 + _SMALL_GAIN * is_below_limit(house, done))
        better_mw = capability_mw * (1 + _SMALL_GAIN * is_flow_limited(house, done))
        seasons = peak_seasons(
            days.date,
            np.vstack([energy_mwh, better_mwh]),
            np.vstack([capability_mw * scale, better_mw]),
            peak_months,
        )
        if len(seasons.years):
            firm_mw = dependable_capacity_mw(
                seasons.weekly_mwh, seasons.capability_mw, weekly_hours
            )
            larger, smaller, [better] = np.split(firm_mw, [len(sizes_pct), len(scale)])
            water_limited_mw = max(better - firm_mw[0], 0) / _SMALL_GAIN
            key = hydrology.name, plant.id
            added += [
                (*key, pct, mw, max(mw - firm_mw[0], 0), np.nan if pct else water_limited_mw)
                for pct, mw in zip(sizes_pct, larger, strict=True)
            ]
            lost += [
                (*key, pct, max(firm_mw[0] - mw, 0))
                for pct, mw in zip(OUT_PCT, smaller, strict=True)
            ]
    keys = ["hydrology", "plant_id"]
    return {
        "dependable_increments": pd.DataFrame(
            added,
            columns=[
                *keys,
                "increase_pct",
                "dependable_mw",
                "added_dependable_mw",
                "water_limited_mw",
            ],
        ),
        "dependable_outages": pd.DataFrame(lost, columns=[*keys, "out_pct", "lost_mw"]),
    }
