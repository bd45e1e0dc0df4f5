"""One plant against a caller's hourly prices, hour for hour: the body of ``tailrace.schedule``."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.plants.plant import Plant
from tailrace.records.days import days_of
from tailrace.settings.reading import ReadingOptions
from tailrace.simulation.energy import powerhouse_of
from tailrace.simulation.hours.given_prices import hours_given
from tailrace.simulation.hours.practice import effort_of, fitted_shape
from tailrace.simulation.hours.schedules import schedules_of, shapes_its_release
from tailrace.simulation.hours.timeline import Hours
from tailrace.simulation.hours.water import Record, no_inflow

_DAYS_TO_SHOW_EFFORT = 180


@dataclass(frozen=True)
class Schedule:
    """What a plant earns over the hours that have both a price and a flow, net of pumping."""

    #: With each day's water released evenly.
    flat_usd: float
    #: As such plants are really run.
    practice_usd: float
    #: With every price known beforehand: a ceiling.
    optimum_usd: float
    #: ``timestamp``, ``price``, and each schedule's MW with its release or its storage.
    hourly: pd.DataFrame = field(repr=False)
    #: What was left out, eased or assumed.
    notes: tuple[str, ...] = ()


def schedule_plant(
    plant: Plant,
    prices: pd.DataFrame | Path | str,
    daily_flows: pd.DataFrame | None,
    options: ReadingOptions,
) -> Schedule:
    """Schedule `plant` on its screened `daily_flows`; `options` say how to read the prices."""
    if daily_flows is None and plant.pumping is None:
        raise InputError(f"{plant.id} has no [pumping], so it needs `flows`: its daily releases")
    stamps, hours = hours_given(prices, plant.price_region, options)
    notes = []
    if daily_flows is None:
        effort, water = 0.0, no_inflow(plant.capacity_kw, len(hours.days))
    else:
        record = _record(plant, daily_flows, hours)
        if not (flowing := np.isin(hours.day_dates, record.date)).all():
            notes.append(f"Days with prices but no flow, left out: {(~flowing).sum():,}.")
            kept = hours.days.spread(flowing)
            stamps, hours = stamps[kept].reset_index(drop=True), hours[kept]
        scheduled = record[np.searchsorted(record.date, hours.day_dates)]
        # Practice changes over the years, so it is read from these very days if they are enough.
        shown = scheduled if len(scheduled.date) >= _DAYS_TO_SHOW_EFFORT else record
        effort, water = effort_of(plant.limits, shown.date, shown.water()), scheduled.water()

    made = schedules_of(plant, hours, water, effort * fitted_shape(hours))
    if made.eased.any():
        notes.append(f"Days whose volume cannot keep every limit: {made.eased.sum():,}.")
    if plant.pumping:
        notes.append("Practice is planned on past prices; no real hourly record backs it.")
    elif not shapes_its_release(plant):
        notes.append("Run-of-river, so flat: set peaking or limits.pondage_af if it holds water.")
    power = {
        "flat_mw": made.flat_mw,
        "practice_mw": made.practice_mw,
        "optimum_mw": made.optimum_mw,
    }
    flat_usd, practice_usd, optimum_usd = (float(mw @ hours.price) for mw in power.values())
    hourly = pd.DataFrame({"timestamp": stamps, "price": hours.price, **power, **made.water})
    # Where the schedules tie, rounding must not put the ceiling below another.
    ceiling_usd = max(flat_usd, practice_usd)
    if np.isclose(optimum_usd, ceiling_usd, rtol=1e-9):
        optimum_usd = max(optimum_usd, ceiling_usd)
    return Schedule(flat_usd, practice_usd, optimum_usd, hourly, tuple(notes))


def _record(plant: Plant, daily_flows: pd.DataFrame, hours: Hours) -> Record:
    days = days_of(plant, daily_flows)
    if not np.isin(hours.day_dates, days.date).any():
        flows = f"run from {days.date[0]} to {days.date[-1]}" if len(days) else "have no release"
        raise InputError(
            f"{plant.id}: no day has both prices and a flow. The prices run from {hours.date[0]} "
            f"to {hours.date[-1]}, and the flows {flows}"
        )
    return Record.of(powerhouse_of(plant, days), days)
