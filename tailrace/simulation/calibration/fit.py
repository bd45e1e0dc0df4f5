"""Fitting six physical parameters of a plant to its recorded generation.

The fit is the most probable plant: robust least squares on years and reported months, with each
parameter drawn by a normal prior toward the catalog's plant, less the ordinary losses of one in
service, and kept within physical bounds.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.hydraulics.powerhouse import Powerhouse, operate
from tailrace.hydraulics.turbines import MOST_OFF_HEAD_LOSS, USUAL_OFF_HEAD_LOSS
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.simulation.calibration.recorded import Calendar, recorded_on
from tailrace.simulation.energy import MWH_PER_KW_DAY
from tailrace.simulation.past_plant import generator_share, runner_share
from tailrace.units import Floats

PARAMETERS = (
    "head_offset_ft",
    "efficiency_scale",
    "rated_flow_cfs",
    "availability",
    "extra_bypass_cfs",
    "off_head_loss",
)
Years = NDArray[np.bool_]

#: The misfit expected of a good model: for a year as a share of the mean year's generation, and
#: for a month as a share of the mean month's.
YEAR_ERROR = 0.02
MONTH_ERROR = 0.10
MOST_FOLDS = 5
#: A year counts half as much as one this many years later: plants and their operation change.
HALF_LIFE_YEARS = 3.0
#: The catalog describes a new plant that is never out. One in service is expected to fall short of
#: that by these, which were chosen by validation on Reclamation's generation of 2007-2011. The
#: bypass is a share of the usual flow.
USUAL_EFFICIENCY = 0.97
USUAL_AVAILABILITY = 0.9
USUAL_BYPASS = 0.03
#: A year with under this share of the catalog plant's energy is an outage, however many there are.
_STOPPED = 0.1
_LEAST_YEARS_TO_COMPARE = 3
#: A search that starts on a bound tends to stay there, so it starts this far inside.
_START_MARGIN = 0.05


@dataclass(frozen=True)
class Prior:
    """The catalog's value of each of `PARAMETERS`, that expected, its spread and its bounds."""

    catalog: Floats
    expected: Floats
    spread: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Fit:
    """Values of `PARAMETERS`, their standard errors, and the years set aside as outages."""

    values: Floats
    standard_errors: Floats
    outages: Years


class Problem:
    """A plant, its days and its recorded generation. Years are masks over `calendar.years`.

    Attributes
    ----------
    comparable
        The years that have both flows and a recorded total.
    usable
        Those of them in which the plant ran.
    catalog_mwh
        Energy by year and month of the plant as catalogued.
    """

    def __init__(
        self, plant: Plant, house: Powerhouse, days: Days, generation: pd.DataFrame
    ) -> None:
        self.calendar = Calendar.of(days)
        self.recorded = recorded = recorded_on(self.calendar.years, generation)
        self._days = days
        self._house = house
        self._available_cfs = days.available_cfs
        self._generator_share = generator_share(plant, days.year) * days.can_run
        self._runner_share = runner_share(plant, days.year)
        self._to_mwh = self.calendar.to_whole_months * MWH_PER_KW_DAY
        self.comparable: Years = ~np.isnan(self._to_mwh.sum(axis=1) + recorded.year_mwh)

        self.prior = _prior(house, float(self._available_cfs.mean()))
        self.catalog_mwh = self.monthly_mwh(self.prior.catalog, worn=plant.past_runner_wear)
        stopped_mwh = _STOPPED * self.catalog_mwh.sum(axis=1)
        self.usable: Years = self.comparable & (recorded.year_mwh > stopped_mwh)

    def monthly_mwh(self, values: Floats, *, worn: bool = True) -> Floats:
        """Simulate energy by year and month; NaN in a month with too few days of flow."""
        offset_ft, efficiency, flow_cfs, availability, bypass_cfs, off_head_loss = values
        house = replace(
            self._house,
            head_offset_ft=offset_ft,
            efficiency_scale=efficiency,
            rated_flow_cfs=flow_cfs,
            availability=availability,
            off_head_loss=off_head_loss,
        )
        done = operate(
            house,
            np.maximum(self._available_cfs - bypass_cfs * self._days.from_total, 0.0),
            self._days.gross_head_ft,
            release_cfs=self._days.release_cfs,
            generator_share=self._generator_share,
            runner_share=self._runner_share if worn else 1.0,
        )
        return self.calendar.totals(done.power_kw) * self._to_mwh


def _prior(house: Powerhouse, mean_cfs: float) -> Prior:
    head_ft, flow_cfs = house.rated_head_ft, house.rated_flow_cfs
    usual_cfs = max(min(mean_cfs, flow_cfs), 1e-3 * flow_cfs)
    offset_ft, efficiency = house.head_offset_ft, house.efficiency_scale
    availability = house.availability
    catalog = np.array([offset_ft, efficiency, flow_cfs, availability, 0.0, house.off_head_loss])
    # A plant whose file states its own losses is taken at its word.
    expected_efficiency = USUAL_EFFICIENCY if efficiency == 1 else efficiency
    expected_availability = USUAL_AVAILABILITY if availability == 1 else availability
    expected_loss = house.off_head_loss or USUAL_OFF_HEAD_LOSS[house.turbine_type]
    rows = (
        (offset_ft, 0.06 * head_ft, offset_ft - 0.25 * head_ft, offset_ft + 0.25 * head_ft),
        (expected_efficiency, 0.06, min(0.7, efficiency), max(1.05, efficiency)),
        (flow_cfs, 0.25 * flow_cfs, 0.5 * flow_cfs, 1.5 * flow_cfs),
        (expected_availability, 0.15, min(0.5, availability), 1.0),
        (USUAL_BYPASS * usual_cfs, 0.08 * usual_cfs, 0.0, 0.5 * usual_cfs),
        (expected_loss, 0.2, 0.0, MOST_OFF_HEAD_LOSS),
    )
    return Prior(catalog, *np.array(rows).T)


def fit(
    problem: Problem, years: Years, outage_shortfall: float, start: Floats | None = None
) -> Fit:
    """Fit to `years`; then, if some of them fall far short of the rest, again without those.

    Parameters
    ----------
    outage_shortfall
        A year is an outage if its ratio of recorded to fitted energy is this fraction below the
        median year's. So fewer than half the years can be.
    """
    ran = years & problem.usable
    if not ran.any():
        return Fit(problem.prior.catalog, problem.prior.spread, years)
    values, errors = _solve(problem, ran, problem.prior.expected if start is None else start)
    if ran.sum() >= _LEAST_YEARS_TO_COMPARE:
        ratio = problem.recorded.year_mwh / np.maximum(
            problem.monthly_mwh(values).sum(axis=1), 1e-9
        )
        short = ran & (ratio < np.median(ratio[ran]) * (1 - outage_shortfall))
        if short.any():
            ran = ran & ~short
            values, errors = _solve(problem, ran, values)
    return Fit(values, errors, years & ~ran)


def cross_validate(
    problem: Problem, years: Years, outage_shortfall: float, start: Floats
) -> Floats:
    """Predict the months of each of `years` from a fit that has not seen that year."""
    predicted_mwh = np.full(problem.recorded.month_mwh.shape, np.nan)
    positions = np.flatnonzero(years)
    for fold in range(min(MOST_FOLDS, len(positions))):
        left_out, seen = positions[fold::MOST_FOLDS], years.copy()
        seen[left_out] = False
        values = fit(problem, seen, outage_shortfall, start).values
        predicted_mwh[left_out] = problem.monthly_mwh(values)[left_out]
    return predicted_mwh


def _solve(problem: Problem, years: Years, start: Floats) -> tuple[Floats, Floats]:
    """Return the most probable values and, from the curvature there, their standard errors."""
    from scipy.optimize import least_squares

    prior, recorded = problem.prior, problem.recorded
    months = recorded.reported & years[:, None]
    year_mwh, month_mwh = recorded.year_mwh[years], recorded.month_mwh[months]
    year_error_mwh = YEAR_ERROR * year_mwh.mean()
    month_error_mwh = MONTH_ERROR * year_mwh.mean() / 12
    year_number = problem.calendar.years
    age = year_number[years].max() - np.r_[year_number[years], year_number[np.nonzero(months)[0]]]
    weights = 0.5 ** (age / HALF_LIFE_YEARS)
    weights /= weights[: years.sum()].mean()

    def residuals(departures: Floats) -> Floats:
        simulated = problem.monthly_mwh(prior.expected + departures * prior.spread)
        misfit = np.concatenate(
            (
                (simulated[years].sum(axis=1) - year_mwh) / year_error_mwh,
                (simulated[months] - month_mwh) / month_error_mwh,
            )
        )
        # The soft-L1 loss, applied here because SciPy's own would soften the prior as well.
        return np.concatenate(
            (misfit * np.sqrt(2 * weights / (1 + np.hypot(1, misfit))), departures)
        )

    low, high, first = (
        (values - prior.expected) / prior.spread for values in (prior.lower, prior.upper, start)
    )
    found = least_squares(
        residuals,
        np.clip(first, low + _START_MARGIN, high - _START_MARGIN),
        bounds=(low, high),
        method="dogbox",
        ftol=1e-4,
        xtol=1e-3,
        max_nfev=30,
    )
    # A plant that fits worse than a good model should is that much less certain.
    scatter = max(1.0, float(np.mean(found.fun[: -len(PARAMETERS)] ** 2)))
    variances = np.diag(np.linalg.inv(found.jac.T @ found.jac))
    errors = np.minimum(np.sqrt(variances * scatter), 1.0) * prior.spread
    return np.clip(prior.expected + found.x * prior.spread, prior.lower, prior.upper), errors
