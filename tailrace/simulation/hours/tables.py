"""What each plant's schedules gain in a mean year, at each size, under each scenario's hours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.cases import hydrology_cases
from tailrace.simulation.columns import Columns, crossed, labelled, stacked
from tailrace.simulation.hours.linear import Restart
from tailrace.simulation.hours.practice import effort_of, fitted_shape
from tailrace.simulation.hours.sample import one_year, sampled_days
from tailrace.simulation.hours.schedules import (
    Schedules,
    moved_mw,
    schedules_of,
    shapes_its_release,
)
from tailrace.simulation.hours.timeline import Hours, month_of
from tailrace.simulation.hours.water import Record, Water, no_inflow
from tailrace.units import DAYS_IN_MONTH, HOURS_PER_WEEK, Floats

_Tables = dict[str, Columns]
#: Shares of a plant that are scheduled out of service. The loss is smooth between them.
_OUT_PCT = np.array([0.0, 10, 25, 45, 70, 100])


@dataclass(frozen=True)
class PriceHours:
    """A scenario's rows of ``scenario_hourly_prices``."""

    rows: pd.DataFrame

    @cached_property
    def by_region(self) -> dict[str, Hours]:
        """The year of hours on which each region's plants are scheduled."""
        rows = self.rows
        date = rows["date"].to_numpy().astype("datetime64[D]")
        order = date.astype(np.intp) * 25 + rows["hour"].to_numpy()
        clock_hour, price = rows["clock_hour"].to_numpy(np.intp), rows["relative_price"].to_numpy()
        found = {}
        for region, at in rows.groupby("price_region").indices.items():
            ordered = at[np.argsort(order[at], kind="stable")]
            found[region] = one_year(Hours(date[ordered], clock_hour[ordered], price[ordered]))
        return found


def scheduled_tables(
    plant: Plant,
    flows: pd.DataFrame | None,
    parameters: pd.DataFrame,
    scenarios: Sequence[tuple[str, Hydrology, PriceHours]],
    increments_pct: Sequence[float],
) -> _Tables:
    """Return the plant's rows of ``scheduled_months``, ``scheduled_outages``, ``typical_weeks``.

    Parameters
    ----------
    flows, parameters
        Its rows of ``daily_flows`` and ``calibration_parameters``. `flows` is None for a
        pumped-storage plant that has no record.
    scenarios
        The name, hydrology and hourly prices of each scenario.
    increments_pct
        Sizes of added capacity, in percent of the existing.
    """
    priced = [
        (name, hydrology, prices.by_region[plant.price_region])
        for name, hydrology, prices in scenarios
        if plant.price_region in prices.by_region
    ]
    records: dict[str, Record] = {}
    if flows is not None and priced:
        hydrologies = list({hydrology.name: hydrology for _, hydrology, _ in priced}.values())
        cases = hydrology_cases(plant, calibrated_plant(plant, parameters), flows, hydrologies)
        records = {hydrology.name: Record.of(house, days) for hydrology, _, house, days in cases}

    # Scenarios that differ only in money have the same schedules.
    made: dict[tuple[int, bytes], _Tables] = {}
    tables: dict[str, list[Columns]] = {}
    restart = Restart()
    for name, hydrology, hours in priced:
        record = records.get(hydrology.name)
        case = id(record), hours.price.tobytes()
        if case not in made:
            made[case] = _mean_year(
                plant, record, hydrology.flow_shift_days, hours, (0.0, *increments_pct), restart
            )
        for table, columns in made[case].items():
            tables.setdefault(table, []).append(labelled(columns, scenario=name, plant_id=plant.id))
    return {table: stacked(parts) for table, parts in tables.items()}


def monthly(hours: Hours, by_hour: Floats) -> Floats:
    """Total an hourly quantity for each month of a mean year."""
    return _by_month(hours, hours.days.total(by_hour))


def _by_month(hours: Hours, by_day: Floats) -> Floats:
    days = np.maximum(np.bincount(hours.day_months, minlength=12), 1)
    return np.asarray(np.bincount(hours.day_months, by_day, 12) / days * DAYS_IN_MONTH)


def _mean_year(
    plant: Plant,
    record: Record | None,
    shift_days: int,
    hours: Hours,
    sizes_pct: Sequence[float],
    restart: Restart,
) -> _Tables:
    if record is None:
        effort = 0.0

        def water_at(size: float) -> Water:
            return no_inflow(plant.capacity_kw * size, len(hours.days))

    else:
        water = record.water()
        if (sample := sampled_days(hours, record.date, water.turbine_cfs)) is None:
            return {}
        # The record's Sundays are where they were before the hydrology moved its dates.
        effort = effort_of(plant.limits, record.date - np.timedelta64(shift_days, "D"), water)
        water_at = record[sample].water

    waters = [water_at(1 + pct / 100) for pct in sizes_pct]
    swing = effort * fitted_shape(hours)
    made = existing = schedules_of(plant, hours, waters[0], swing, restart)
    gains, sizes = _months(hours, made), []
    for smaller, water in pairwise([waters[0], *waters]):
        if water is not smaller and _gains_room(plant, smaller, water):
            made = schedules_of(plant, hours, water, swing, restart)
            gains = _months(hours, made)
        sizes.append(gains | _foregone(plant, hours, water, swing, made))
    months = {
        "increase_pct": np.repeat(sizes_pct, 12),
        "month": np.tile(np.arange(1, 13), len(sizes)),
        **stacked(sizes),
    }
    tables = {"scheduled_months": months, **_typical_week(hours, existing)}
    if plant.pumping or shapes_its_release(plant):
        gain_mwh = sizes[0]["practice_gain_mwh"]
        tables["scheduled_outages"] = _outages(plant, hours, water_at, swing, gain_mwh)
    return tables


def _outages(
    plant: Plant, hours: Hours, water_at: Callable[[float], Water], swing: Floats, gain_mwh: Floats
) -> Columns:
    """Schedule the plant with part of it out, and return the rows of ``scheduled_outages``.

    Parameters
    ----------
    water_at
        Gives the water of a powerhouse with this share of the plant's capacity.
    gain_mwh
        What practice earns over a flat release with every unit, with shape (month,).
    """
    kept_mwh = [gain_mwh]
    for left in 1 - _OUT_PCT[1:-1] / 100:
        smaller = plant
        if pumps := plant.pumping:
            pumps = pumps.model_copy(update={"capacity_kw": pumps.capacity_kw * left})
            smaller = plant.model_copy(update={"pumping": pumps})
        moved = moved_mw(smaller, hours, water_at(left), swing)
        kept_mwh.append(monthly(hours, moved * hours.price))
    # Practice is a fitted rule, which at odd prices does better with fewer units or with none.
    # The whole plant could run as its part does, so such a gain is not credited to the outage.
    kept = np.maximum(np.minimum.accumulate([*kept_mwh, np.zeros(12)]), 0.0)
    return crossed({"out_pct": _OUT_PCT}, {"month": np.arange(1, 13)}) | {
        "lost_shift_mwh": (kept[0] - kept).ravel()
    }


def _gains_room(plant: Plant, smaller: Water, larger: Water) -> bool:
    """Whether the larger powerhouse can be scheduled otherwise: a limit on flow may hold both."""
    if plant.pumping or not shapes_its_release(plant):
        return bool(plant.pumping)
    if (most_cfs := plant.limits.maximum_cfs) is None:
        return True
    one, other = (
        [w.turbine_cfs, w.mw_per_cfs, np.minimum(w.capacity_cfs, most_cfs - w.other_cfs)]
        for w in (smaller, larger)
    )
    return not np.allclose(one, other, rtol=1e-12, atol=0.0)


def _months(hours: Hours, made: Schedules) -> dict[str, Floats]:
    generation_mw = np.maximum(made.practice_mw, 0.0)
    return {
        "generation_mwh": monthly(hours, generation_mw),
        "on_peak_mwh": monthly(hours, generation_mw * hours.on_peak),
        "practice_gain_mwh": monthly(hours, (made.practice_mw - made.flat_mw) * hours.price),
        "optimum_gain_mwh": monthly(hours, (made.optimum_mw - made.flat_mw) * hours.price),
        "eased_days": _by_month(hours, made.eased.astype(float)),
    }


def _foregone(
    plant: Plant, hours: Hours, water: Water, swing: Floats, made: Schedules
) -> dict[str, Floats]:
    """Schedule the plant again without its limits on flows and ramps. Its pond stays."""
    free = plant.limits.lifted()
    if free == plant.limits:
        return {"practice_foregone_mwh": np.zeros(12), "optimum_foregone_mwh": np.zeros(12)}
    freed = schedules_of(plant.model_copy(update={"limits": free}), hours, water, swing)
    return {
        "practice_foregone_mwh": monthly(
            hours, (freed.practice_mw - made.practice_mw) * hours.price
        ),
        "optimum_foregone_mwh": monthly(hours, (freed.optimum_mw - made.optimum_mw) * hours.price),
    }


def _typical_week(hours: Hours, made: Schedules) -> _Tables:
    """Pick the whole week whose output, and gain from foresight, are nearest the middle."""
    weeks = hours.weeks
    whole = np.flatnonzero(weeks.length == HOURS_PER_WEEK)
    if not len(whole):
        return {}
    measures = made.flat_mw, (made.optimum_mw - made.flat_mw) * hours.price
    by_week = [weeks.total(measure)[whole] for measure in measures]
    off_middle = sum(np.abs(each - np.median(each)) / (each.std() or 1.0) for each in by_week)
    hour = np.arange(int(HOURS_PER_WEEK))
    at = weeks.first[whole[np.argmin(off_middle)]] + hour
    week = {
        "hour_of_week": hour,
        "month": month_of(hours.date[at]) + 1,
        "relative_price": hours.price[at],
        "flat_mw": made.flat_mw[at],
        "practice_mw": made.practice_mw[at],
        "optimum_mw": made.optimum_mw[at],
    }
    return {"typical_weeks": week}
