"""The simplest plant: the whole release at one head and efficiency, up to the capacity."""

import numpy as np

from tailrace.hydraulics.turbines import full_load_efficiency, power_kw
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.simulation.calibration.recorded import Calendar
from tailrace.simulation.energy import MWH_PER_KW_DAY
from tailrace.units import Floats

_HEADS_FT = (1.0, 7000.0)


def constant_head_mwh(plant: Plant, days: Days, calendar: Calendar, head_ft: float) -> Floats:
    """Return the energy of the whole release at one head and efficiency, up to the nameplate.

    Parameters
    ----------
    days, calendar
        The record, and its days by year and month.
    head_ft
        The net head on every day.

    Returns
    -------
    numpy.ndarray
        MWh with shape (year, month); NaN in a month with too few days of flow.
    """
    output_kw = power_kw(days.release_cfs, head_ft, full_load_efficiency(plant.turbine_type))
    kw_days = calendar.totals(np.minimum(output_kw, plant.capacity_kw))
    return kw_days * calendar.to_whole_months * MWH_PER_KW_DAY


def fitted_head_ft(plant: Plant, days: Days, calendar: Calendar, year_mwh: Floats) -> float:
    """Return the constant head that fits the recorded years best, by least squares.

    Parameters
    ----------
    days, calendar
        The record, and its days by year and month.
    year_mwh
        Recorded generation, with shape (year,); NaN in a year that is not to be fitted.
    """

    def misfit(head_ft: float) -> float:
        errors_mwh = constant_head_mwh(plant, days, calendar, head_ft).sum(axis=1) - year_mwh
        return float(np.square(errors_mwh[~np.isnan(errors_mwh)]).sum())

    # Importing SciPy's search would take longer than many of these.
    low_ft, high_ft = _HEADS_FT
    while high_ft > 1.001 * low_ft:
        middle_ft = float(np.sqrt(low_ft * high_ft))
        falling = misfit(1.0001 * middle_ft) < misfit(middle_ft)
        low_ft, high_ft = (middle_ft, high_ft) if falling else (low_ft, middle_ft)
    return low_ft
