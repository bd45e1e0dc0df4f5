"""A second copy of a plant, fitted to some years and tested on others, beside two baselines."""

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.constant_head import constant_head_mwh, fitted_head_ft
from tailrace.simulation.calibration.evidence import Problem
from tailrace.simulation.calibration.fit import fit
from tailrace.simulation.calibration.outlook import Outlook
from tailrace.simulation.calibration.recorded import error_pct
from tailrace.simulation.calibration.review import review
from tailrace.simulation.columns import Columns


def hold_out(
    plant: Plant,
    house: Powerhouse,
    days: Days,
    generation: pd.DataFrame,
    settings: CalibrationSettings,
) -> dict[str, Columns]:
    """Return the plant's rows of ``holdout_errors``, if it generated in the test years."""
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
    year_mwh = recorded.year_mwh[tested]
    if year_mwh.sum() <= 0:
        return {}
    fitted_mwh, outlook, head_ft = problem.catalog_mwh, Outlook(), house.rated_head_ft
    if (seen & problem.usable).any():
        reviewed = review(problem, fit(problem, seen, settings.outage_shortfall_pct / 100), seen)
        fitted_mwh, outlook = reviewed.fitted_mwh, reviewed.outlook
    if seen.any():
        head_ft = fitted_head_ft(plant, days, calendar, np.where(seen, recorded.year_mwh, np.nan))
    _, low_mwh, high_mwh = outlook.energy_mwh(
        calendar.years[tested], fitted_mwh[tested].sum(axis=1)
    )
    models = {
        "rated_head": constant_head_mwh(plant, days, calendar, house.rated_head_ft),
        "fitted_head": constant_head_mwh(plant, days, calendar, head_ft),
        "catalog": problem.catalog_mwh,
        "calibrated": fitted_mwh * outlook.expected_pct / 100,
    }
    months = recorded.reported & tested[:, None]
    predicted_mwh = np.array([mwh[tested].sum() for mwh in models.values()])
    columns = {
        "model": list(models),
        "fit_years": [0, seen.sum(), 0, seen.sum()],
        "test_years": tested.sum(),
        "recorded_mwh": year_mwh.sum(),
        "predicted_mwh": predicted_mwh,
        "error_pct": 100 * (predicted_mwh / year_mwh.sum() - 1),
        "reported_months": months.sum(),
        "monthly_error_pct": [
            error_pct(mwh[months], recorded.month_mwh[months]) for mwh in models.values()
        ],
        "years_in_range": [None] * 3 + [((low_mwh <= year_mwh) & (year_mwh <= high_mwh)).sum()],
    }
    return {"holdout_errors": columns}
