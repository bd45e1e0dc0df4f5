"""A fit set beside the generation that it was fitted to."""

from dataclasses import dataclass

import numpy as np

from tailrace.simulation.calibration.evidence import Problem, Years
from tailrace.simulation.calibration.fit import Fit, left_out_mwh
from tailrace.simulation.calibration.outlook import Outlook, losses_pct, share_and_scatter_pct
from tailrace.units import Floats


@dataclass(frozen=True)
class Review:
    """Energy by year and month, as fitted and with each year left out; and what to expect of it."""

    fitted_mwh: Floats
    left_out_mwh: Floats
    outlook: Outlook


def review(problem: Problem, found: Fit, years: Years) -> Review:
    """Judge `found` by those of `years` that have a recorded total."""
    fitted_mwh = problem.monthly_mwh(problem.prior.values(found.scores))
    unseen_mwh = left_out_mwh(problem, found, fitted_mwh)
    recorded, years = problem.recorded, years & problem.comparable
    number = problem.calendar.years
    year_mwh = fitted_mwh.sum(axis=1)
    # An outage year without reported months is taken to fall short in all of them alike.
    spread = np.where(found.outages, recorded.year_mwh / np.maximum(year_mwh, 1e-9), 1.0)
    month_mwh = np.where(recorded.reported, recorded.month_mwh, fitted_mwh * spread[:, None])
    month_mwh[~years] = np.nan
    outlook = Outlook(
        *share_and_scatter_pct(
            number[years], recorded.year_mwh[years], year_mwh[years], unseen_mwh[years].sum(axis=1)
        ),
        *losses_pct(number, month_mwh, fitted_mwh),
        mean_fitted_mwh=year_mwh[years].mean(),
        first_year=number[years][0],
        last_year=number[years][-1],
    )
    return Review(fitted_mwh, unseen_mwh, outlook)
