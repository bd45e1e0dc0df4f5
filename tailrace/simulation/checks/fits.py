"""Whether a plant's calibration can be believed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import WELL_KEPT
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.recorded import Calendar, error_pct, recorded_on
from tailrace.simulation.cases import days_in, monthly
from tailrace.simulation.checks.finding import Finding, finding
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.simulation.increments import repaired_kw
from tailrace.simulation.ranges import MEASUREMENTS
from tailrace.simulation.spill_tables import LEAST_RESTORED

#: Errors of the fitted years, outages aside, past which a fit is poor and has failed. With the
#: outages, they are twice these.
_POOR_PCT, _FAILED_PCT = 10.0, 20.0
#: A month is out of reach if it passes full load by this much; a few may be misreported.
_TOLERANCE, _FEW_MONTHS, _MANY_MONTHS = 1.05, 3, 0.2
#: What it most likely means when a parameter is stopped at its lower bound, and at its upper.
_ON_BOUND = {
    "head_offset_ft": ("the head is too high", "the head is too low, or the gauge misses water"),
    "efficiency_scale": ("the head is too high", "the head is too low, or the gauge misses water"),
    "rated_flow_cfs": ("some units are not in use", "the rated flow or head is too low"),
    "availability": ("units are out for good", "it runs at full load without a stop"),
    "overload": ("it never passes its nameplate", "the capacity is too low"),
    "tailwater_rise_ft": ("the tailwater hardly rises", "floods drown it; give tailwater_curve"),
    "extra_bypass_cfs": ("no water is lost", "much of the water goes elsewhere; set bypass_cfs"),
}
_OTHERWISE = ("it does not apply here", "the model lacks something that the records show")


def check_fit(years: pd.DataFrame) -> Iterator[Finding]:
    """Judge a plant's rows of ``calibration_years``."""
    kept = ~years["outage"].to_numpy(bool)
    fitted_mwh, recorded_mwh = (
        years[name].to_numpy(float) for name in ("fitted_mwh", "recorded_mwh")
    )
    error, in_all = (
        error_pct(fitted_mwh[kept], recorded_mwh[kept]),
        error_pct(fitted_mwh, recorded_mwh),
    )
    worst = max(error, in_all / 2)
    if worst > _POOR_PCT:
        message = (
            f"The fit misses its own years by {in_all:.0f}%, and by {error:.0f}% without those "
            "taken for outages. Do the flows and the generation belong to this plant, and has it "
            "changed? List any change under uprates."
        )
        yield finding("failed_fit", message, blocking=worst > _FAILED_PCT)


def check_bounds(parameters: pd.DataFrame) -> Iterator[Finding]:
    """Judge a plant's rows of ``calibration_parameters``."""
    columns = (parameters[name].tolist() for name in ("parameter", "fitted", "prior", "at_bound"))
    reasons = [
        f"{name} at {value:,.4g}: perhaps {_ON_BOUND.get(name, _OTHERWISE)[bool(value > prior)]}"
        for name, value, prior, stopped in zip(*columns, strict=True)
        if stopped
    ]
    if reasons:
        message = f"The fit is stopped by a bound of {'; and of '.join(reasons)}."
        yield finding("parameter_at_bound", message, blocking=False)


def check_availability(plant: Plant, fitted: Plant, days: Days) -> Iterator[Finding]:
    """Warn of a fitted availability well below a well-kept plant's, or below the owner's figure.

    Generation cannot tell units out of service from small turbines or from water that passes them
    by, so the shortfall is a question about the records.

    Parameters
    ----------
    plant, fitted
        The plant as catalogued, and as calibrated.
    days
        The calibrated plant's whole record. The energy is that of the default hydrology's years.
    """
    if fitted.availability > min(plant.availability, WELL_KEPT) - LEAST_RESTORED:
        return
    house, days = powerhouse_of(fitted, days), days_in(days, Hydrology())
    short_mwh = monthly(repaired_kw(house, run_days(house, days)), days).sum() * MWH_PER_KW_DAY
    message = (
        f"Its generation is fitted best with only {fitted.availability:.0%} of its capacity in "
        f"service, where a well-kept plant has about {WELL_KEPT:.0%}. That leaves an estimated "
        f"{short_mwh:,.0f} MWh a year unexplained. Units may have been out, the turbines may pass "
        f"less than is thought, or water may go round them. To settle it, get "
        f"{MEASUREMENTS['availability']}, or a daily record of turbine flow or spill."
    )
    yield finding("low_availability", message, blocking=False)


def check_reach(fitted: Plant, days: Days, generation: pd.DataFrame) -> Iterator[Finding]:
    """Look for reported months above what all the calibrated plant's units could give."""
    calendar = Calendar.of(days)
    recorded = recorded_on(calendar.years, generation)
    full_kw = run_days(powerhouse_of(fitted, days), days).capability_kw / fitted.availability
    full_mwh = calendar.totals(full_kw) * calendar.to_whole_months * MWH_PER_KW_DAY
    compared = recorded.reported & (full_mwh > 0)
    over = int(np.sum(compared & (recorded.month_mwh > _TOLERANCE * full_mwh)))
    if over >= _FEW_MONTHS:
        message = (
            f"{over} of {compared.sum()} reported months are above what the calibrated plant gives "
            "at full load. Its capacity or head is too low, or the months are shares of a year."
        )
        yield finding("output_beyond_model", message, blocking=over > _MANY_MONTHS * compared.sum())
