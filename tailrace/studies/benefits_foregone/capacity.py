"""The dependable capacity of each alternative, and what a kilowatt of it is worth."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace.simulation.dependable_capacity import (
    PeakSeasons,
    dependable_capacity_mw,
    required_weekly_hours,
)
from tailrace.studies.benefits_foregone.spec import Study, ThermalPlant
from tailrace.studies.benefits_foregone.thermal_replacement import (
    capacity_payment_usd_per_kw_yr,
    capacity_value,
)
from tailrace.studies.fields import FieldError
from tailrace.studies.screening_curve import cheapest, cheapest_ranges
from tailrace.units import HOURS_PER_WEEK, Floats


class Dependability(NamedTuple):
    """The load that the baseline sets, and the capacity with which each alternative meets it."""

    critical_year: int
    marketable_mw: float
    weekly_hours: float
    dependable_mw: Floats


def dependability(study: Study, seasons: PeakSeasons) -> Dependability:
    """Apply the average availability method to alternatives whose first is the baseline."""
    settings, years = study.capacity, seasons.years.tolist()
    year = settings.critical_year or years[seasons.weekly_mwh[0].argmin()]
    if year not in years:
        raise FieldError(
            f"capacity.critical_year: {year} is not among the {len(years)} whole peak seasons, "
            f"from {years[0]} to {years[-1]}"
        )
    weekly_mwh = float(seasons.weekly_mwh[0, years.index(year)])
    capability_mw = float(seasons.capability_mw[0, years.index(year)])
    if weekly_mwh == 0 or capability_mw == 0:
        raise FieldError(
            f"capacity.critical_year: the baseline generates nothing in the peak season of {year}, "
            "so it sets no required hours; name another year"
        )
    marketable_mw = settings.marketable_mw or (
        capability_mw if study.peaking else weekly_mwh / HOURS_PER_WEEK
    )
    hours = required_weekly_hours(weekly_mwh, marketable_mw)
    if settings.marketable_mw and hours > HOURS_PER_WEEK:
        raise FieldError(
            f"capacity.marketable_mw: the baseline's {weekly_mwh:,.0f} MWh a week in {year} would "
            f"run {marketable_mw:g} MW for {hours:,.0f} hours, more than a week has"
        )
    dependable_mw = dependable_capacity_mw(seasons.weekly_mwh, seasons.capability_mw, hours)
    return Dependability(year, marketable_mw, hours, dependable_mw)


def replacement(study: Study, capacity_factor: float) -> tuple[float, pd.DataFrame]:
    """Return the value of capacity in $/kW-yr, and the thermal plants that it was chosen from."""
    settings = study.capacity
    if settings.thermal is None:
        return settings.value_usd_per_kw_yr or 0.0, pd.DataFrame()
    plants = pd.DataFrame([_costs(study, plant) for plant in settings.thermal.values()])
    names = list(settings.thermal)
    curves = plants["capacity_usd_per_kw_yr"].to_numpy(), plants["energy_usd_per_mwh"].to_numpy()
    name = settings.replacement or names[int(cheapest(*curves, capacity_factor))]
    low, high = cheapest_ranges(*curves)
    return float(curves[0][names.index(name)]), plants.assign(
        resource=names,
        cheapest_from_capacity_factor=low,
        cheapest_to_capacity_factor=high,
        is_replacement=np.array(names) == name,
    )


def _costs(study: Study, plant: ThermalPlant) -> dict[str, float]:
    payment = capacity_payment_usd_per_kw_yr(
        plant.overnight_usd_per_kw,
        plant.fixed_om_usd_per_kw_yr,
        study.discount_rate if plant.interest_rate is None else plant.interest_rate,
        plant.life_years,
        plant.depreciation_rate,
    )
    value = capacity_value(
        payment, plant.flexibility_premium, study.capacity.hydro_availability, plant.availability
    )
    energy_usd_per_mwh = plant.variable_om_usd_per_mwh + plant.fuel_usd_per_mwh
    return {
        "payment_usd_per_kw_yr": value.payment,
        "flexibility_usd_per_kw_yr": value.flexibility_adjustment,
        "availability_usd_per_kw_yr": value.availability_adjustment,
        "unindexed_usd_per_kw_yr": value.total,
        "capacity_usd_per_kw_yr": value.total * plant.cost_index,
        "energy_usd_per_mwh": energy_usd_per_mwh * plant.cost_index,
    }
