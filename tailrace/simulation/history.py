"""A plant over its whole record, as it stood in each year, beside what it generated."""

import numpy as np
import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.records.days import Days, as_calibrated
from tailrace.simulation.calibration.outlook import Outlook
from tailrace.simulation.calibration.recorded import Calendar, recorded_on
from tailrace.simulation.columns import Columns, labelled
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.simulation.past_plant import capacity_share
from tailrace.units import AF_PER_CFS_DAY, Floats


def history_tables(
    plant: Plant, fitted: Plant, days: Days, generation: pd.DataFrame, outlook: Outlook
) -> dict[str, Columns]:
    """Return the plant's rows of ``annual_energy`` and ``monthly_energy``.

    `fitted` is the plant as calibrated, or `plant` itself if it is not.
    """
    calendar = Calendar.of(days)
    simulated_mwh, spill_af = _by_month(plant, days, calendar)
    calibrated_mwh = simulated_mwh
    if fitted is not plant:
        calibrated_mwh = _by_month(fitted, as_calibrated(days, plant, fitted), calendar)[0]
    recorded = recorded_on(calendar.years, generation)
    totals = {
        "days": calendar.days.astype(int),
        "simulated_mwh": simulated_mwh,
        "calibrated_mwh": calibrated_mwh,
        "on_peak_mwh": simulated_mwh * plant.on_peak_share,
        "off_peak_mwh": simulated_mwh * (1 - plant.on_peak_share),
        "spill_af": spill_af,
    }

    row, month = np.nonzero(calendar.days)
    split = np.where(recorded.reported, "reported", "imputed").astype(object)
    split[np.isnan(recorded.month_mwh)] = None
    monthly = {
        "year": calendar.years[row],
        "month": month + 1,
        **{name: grid[row, month] for name, grid in totals.items()},
        "recorded_mwh": recorded.month_mwh[row, month],
        "monthly_split": split[row, month],
    }
    has_days = calendar.days.any(axis=1)
    years = calendar.years[has_days]
    expected_mwh, p10_mwh, p90_mwh = outlook.energy_mwh(years, calibrated_mwh[has_days].sum(axis=1))
    annual = {
        "year": years,
        **{name: grid[has_days].sum(axis=1) for name, grid in totals.items()},
        "recorded_mwh": recorded.year_mwh[has_days],
        "expected_mwh": expected_mwh,
        "p10_mwh": p10_mwh,
        "p90_mwh": p90_mwh,
        "complete": (calendar.days == calendar.length_days).all(axis=1)[has_days],
        "capacity_kw": plant.capacity_kw * capacity_share(plant, years),
        "in_service": years >= (plant.in_service_year or 0),
        "calibrated": fitted is not plant,
    }
    return {
        "annual_energy": labelled(annual, plant_id=plant.id),
        "monthly_energy": labelled(monthly, plant_id=plant.id),
    }


def _by_month(plant: Plant, days: Days, calendar: Calendar) -> tuple[Floats, Floats]:
    """Return energy in MWh and spill in acre-feet."""
    done = run_days(powerhouse_of(plant, days), days, past_of=plant)
    spill_cfs = np.maximum(days.available_cfs - done.turbine_flow_cfs, 0.0)
    energy_mwh = calendar.totals(done.power_kw) * MWH_PER_KW_DAY
    return energy_mwh, calendar.totals(spill_cfs) * AF_PER_CFS_DAY
