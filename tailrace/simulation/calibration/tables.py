"""One plant calibrated, cross-validated and put to the hold-out test."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, days_of
from tailrace.records.usability import is_usable, known
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.evidence import Problem
from tailrace.simulation.calibration.fit import Fit, draw, fit
from tailrace.simulation.calibration.holdout import hold_out
from tailrace.simulation.calibration.parameters import PARAMETERS, Prior
from tailrace.simulation.calibration.recorded import (
    LEAST_GAUGED_DAYS,
    Calendar,
    error_pct,
    recorded_on,
)
from tailrace.simulation.calibration.review import Review, review
from tailrace.simulation.columns import Columns, labelled
from tailrace.simulation.energy import powerhouse_of
from tailrace.units import Floats

#: With fewer, no year could be left out to validate the fit.
LEAST_YEARS = 2


def calibrate_plant(
    plant: Plant, flows: pd.DataFrame, generation: pd.DataFrame, settings: CalibrationSettings
) -> dict[str, Columns]:
    """Return the plant's rows of the calibration tables, from its flows and recorded generation.

    The generation of a plant that pumps is not used: it is net, and says little of the turbines.

    Parameters
    ----------
    flows, generation
        The plant's rows of ``daily_flows`` and ``recorded_generation``.
    settings
        The years to hold out, and the shortfall that is taken for an outage.

    Returns
    -------
    dict
        Columns by table name; empty where there is nothing to fit.
    """
    if plant.pump_generating:
        generation = generation[:0]
    gauged = known(flows, "turbine_flow_cfs", "spill_cfs").any()
    if not (len(generation) or gauged) or not is_usable(plant, flows):
        return {}
    days = days_of(plant, flows)
    house = powerhouse_of(plant, days)
    tables = _calibrate(plant, house, days, generation, settings)
    if len(generation):
        tables |= hold_out(plant, house, days, generation, settings)
    return {name: labelled(rows, plant_id=plant.id) for name, rows in tables.items()}


def _calibrate(
    plant: Plant,
    house: Powerhouse,
    days: Days,
    generation: pd.DataFrame,
    settings: CalibrationSettings,
) -> dict[str, Columns]:
    calendar = Calendar.of(days)
    both = calendar.to_whole_months.sum(axis=1) + recorded_on(calendar.years, generation).year_mwh
    generated = calendar.years[~np.isnan(both)][-settings.latest_years :]
    gauged = np.unique(days.year[days.turbine_cfs > 0])[-settings.latest_years :]
    is_gauged = (~np.isnan(days.turbine_cfs)).sum() >= LEAST_GAUGED_DAYS and len(gauged) > 0
    if len(generated) < LEAST_YEARS and not is_gauged:
        return {}
    chosen = np.union1d(generated, gauged)
    problem = Problem(plant, house, days[np.isin(days.year, chosen)], generation)
    generates = (
        problem.usable.sum() >= LEAST_YEARS
        and problem.recorded.year_mwh[problem.comparable].sum() > 0
    )
    if not (generates or is_gauged):
        return {}
    years = problem.comparable | problem.gauged
    found = fit(problem, years, settings.outage_shortfall_pct / 100)
    # One seed for all, so that a plant's range does not depend on its name.
    drawn = problem.prior.values(draw(problem, found, np.random.default_rng(0)))
    tables = {
        "calibration_parameters": _parameters(problem.prior, found, drawn),
        "calibration_draws": {"draw": np.arange(len(drawn))}
        | dict(zip(PARAMETERS, drawn.T, strict=True)),
    }
    return tables | (_errors(problem, found, review(problem, found, years)) if generates else {})


def _parameters(prior: Prior, found: Fit, drawn: Floats) -> Columns:
    values = prior.values(found.scores)
    return {
        "parameter": PARAMETERS,
        "catalog": prior.catalog,
        "prior": prior.expected,
        "fitted": values,
        "standard_error": drawn.std(axis=0),
        "prior_standard_error": prior.spread,
        "lower_bound": prior.lower,
        "upper_bound": prior.upper,
        "at_bound": prior.at_bound(values),
    }


def _errors(problem: Problem, found: Fit, reviewed: Review) -> dict[str, Columns]:
    years, recorded = problem.comparable, problem.recorded
    fitted_mwh, unseen_mwh = reviewed.fitted_mwh, reviewed.left_out_mwh

    def yearly_error_pct(monthly_mwh: Floats) -> float:
        return error_pct(monthly_mwh[years].sum(axis=1), recorded.year_mwh[years])

    months = recorded.reported & years[:, None]
    summary = asdict(reviewed.outlook) | {
        "years_fitted": (years & ~found.outages).sum(),
        "outage_years": found.outages.sum(),
        "reported_months": months[~found.outages].sum(),
        "catalog_error_pct": yearly_error_pct(problem.catalog_mwh),
        "fit_error_pct": yearly_error_pct(fitted_mwh),
        "validation_error_pct": yearly_error_pct(unseen_mwh),
        "monthly_validation_error_pct": error_pct(unseen_mwh[months], recorded.month_mwh[months]),
    }
    return {
        "calibration_fits": {name: [value] for name, value in summary.items()},
        "calibration_years": {
            "year": problem.calendar.years[years],
            "recorded_mwh": recorded.year_mwh[years],
            "fitted_mwh": fitted_mwh[years].sum(axis=1),
            "validation_mwh": unseen_mwh[years].sum(axis=1),
            "outage": found.outages[years],
        },
    }
