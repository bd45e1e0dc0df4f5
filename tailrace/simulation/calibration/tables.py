"""One plant calibrated, cross-validated and put to the hold-out test."""

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.hydraulics.turbines import full_load_efficiency, power_kw
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, days_of
from tailrace.records.usability import is_usable
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.fit import PARAMETERS, Problem, Years, cross_validate, fit
from tailrace.simulation.calibration.recorded import Calendar, recorded_on
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of
from tailrace.units import Floats

#: With fewer, no year could be left out to validate the fit.
LEAST_YEARS = 2


def calibrate_plant(
    plant: Plant, flows: pd.DataFrame, generation: pd.DataFrame, settings: CalibrationSettings
) -> dict[str, pd.DataFrame]:
    """Return the plant's rows of the calibration tables, from its flows and recorded generation.

    A plant that pumps gets none: its net generation says little about its turbines.
    """
    if plant.pump_generating or not len(generation) or not is_usable(plant, flows):
        return {}
    days = days_of(plant, flows)
    house = powerhouse_of(plant, days)
    tables = _calibrate(plant, house, days, generation, settings)
    tables |= _hold_out(plant, house, days, generation, settings)
    return {name: rows.assign(plant_id=plant.id) for name, rows in tables.items()}


def _calibrate(
    plant: Plant,
    house: Powerhouse,
    days: Days,
    generation: pd.DataFrame,
    settings: CalibrationSettings,
) -> dict[str, pd.DataFrame]:
    calendar = Calendar.of(days)
    both = calendar.to_whole_months.sum(axis=1) + recorded_on(calendar.years, generation).year_mwh
    chosen = calendar.years[~np.isnan(both)][-settings.latest_years :]
    if len(chosen) < LEAST_YEARS:
        return {}
    problem = Problem(plant, house, days[np.isin(days.year, chosen)], generation)
    years, prior, recorded = problem.comparable, problem.prior, problem.recorded
    if problem.usable.sum() < LEAST_YEARS or recorded.year_mwh[years].sum() <= 0:
        return {}
    shortfall = settings.outage_shortfall_pct / 100
    found = fit(problem, years, shortfall)
    fitted_mwh = problem.monthly_mwh(found.values)
    unseen_mwh = cross_validate(problem, years, shortfall, found.values)

    def error_pct(monthly_mwh: Floats) -> float:
        return _error_pct(monthly_mwh[years].sum(axis=1), recorded.year_mwh[years])

    on_bound = np.isclose(found.values, prior.lower) | np.isclose(found.values, prior.upper)
    parameters = {
        "parameter": PARAMETERS,
        "catalog": prior.catalog,
        "prior": prior.expected,
        "fitted": found.values,
        "standard_error": found.standard_errors,
        "prior_standard_error": prior.spread,
        "lower_bound": prior.lower,
        "upper_bound": prior.upper,
        "at_bound": on_bound & ~np.isclose(found.values, prior.catalog),
    }
    months = recorded.reported & years[:, None]
    summary = {
        "first_year": chosen[0],
        "last_year": chosen[-1],
        "years_fitted": (years & ~found.outages).sum(),
        "outage_years": found.outages.sum(),
        "reported_months": months[~found.outages].sum(),
        "catalog_error_pct": error_pct(problem.catalog_mwh),
        "fit_error_pct": error_pct(fitted_mwh),
        "validation_error_pct": error_pct(unseen_mwh),
        "monthly_validation_error_pct": _error_pct(unseen_mwh[months], recorded.month_mwh[months]),
    }
    by_year = {
        "year": chosen,
        "recorded_mwh": recorded.year_mwh[years],
        "fitted_mwh": fitted_mwh[years].sum(axis=1),
        "validation_mwh": unseen_mwh[years].sum(axis=1),
        "outage": found.outages[years],
    }
    return {
        "calibration_parameters": pd.DataFrame(parameters),
        "calibration_fits": pd.DataFrame([summary]),
        "calibration_years": pd.DataFrame(by_year),
    }


def _hold_out(
    plant: Plant,
    house: Powerhouse,
    days: Days,
    generation: pd.DataFrame,
    settings: CalibrationSettings,
) -> dict[str, pd.DataFrame]:
    spans = settings.holdout_fit_years, settings.holdout_test_years
    days = days[np.isin(days.year, [y for first, last in spans for y in range(first, last + 1)])]
    if not len(days):
        return {}
    problem = Problem(plant, house, days, generation)
    calendar, recorded = problem.calendar, problem.recorded
    seen, tested = (
        problem.comparable & (calendar.years >= first) & (calendar.years <= last)
        for first, last in spans
    )
    recorded_mwh = recorded.year_mwh[tested].sum()
    if recorded_mwh <= 0:
        return {}
    fitted = fit(problem, seen, settings.outage_shortfall_pct / 100)
    was_fitted = (seen & problem.usable).any()
    fitted_mwh = problem.monthly_mwh(fitted.values) if was_fitted else problem.catalog_mwh
    models = _baselines(house, days, problem, seen) | {
        "catalog": problem.catalog_mwh,
        "calibrated": fitted_mwh,
    }
    months = recorded.reported & tested[:, None]
    rows = [
        {
            "model": model,
            "fit_years": seen.sum() if model in ("fitted_head", "calibrated") else 0,
            "test_years": tested.sum(),
            "recorded_mwh": recorded_mwh,
            "predicted_mwh": mwh[tested].sum(),
            "error_pct": 100 * (mwh[tested].sum() / recorded_mwh - 1),
            "reported_months": months.sum(),
            "monthly_error_pct": _error_pct(mwh[months], recorded.month_mwh[months]),
        }
        for model, mwh in models.items()
    ]
    return {"holdout_errors": pd.DataFrame(rows)}


def _baselines(house: Powerhouse, days: Days, problem: Problem, seen: Years) -> dict[str, Floats]:
    """Pass the whole release at one head and efficiency, up to the plant's capacity."""
    from scipy.optimize import minimize_scalar

    calendar, efficiency = problem.calendar, full_load_efficiency(house.turbine_type)
    to_mwh = calendar.to_whole_months * MWH_PER_KW_DAY

    def monthly_mwh(head_ft: float) -> Floats:
        output_kw = np.minimum(power_kw(days.release_cfs, head_ft, efficiency), house.unit_kw.sum())
        return calendar.totals(output_kw) * to_mwh

    def misfit(head_ft: float) -> float:
        errors_mwh = monthly_mwh(head_ft).sum(axis=1) - problem.recorded.year_mwh
        return float(np.square(errors_mwh[seen]).sum())

    rated_ft = fitted_ft = house.rated_head_ft
    if seen.any():
        fitted_ft = minimize_scalar(misfit, bounds=(0, 3 * rated_ft), options={"xatol": 0.01}).x
    return {"rated_head": monthly_mwh(rated_ft), "fitted_head": monthly_mwh(fitted_ft)}


def _error_pct(modelled_mwh: Floats, recorded_mwh: Floats) -> float:
    """Return the mean absolute error over the mean of the record; NaN without a record."""
    total_mwh = recorded_mwh.sum()
    return (
        float(100 * np.abs(modelled_mwh - recorded_mwh).sum() / total_mwh)
        if total_mwh > 0
        else np.nan
    )
