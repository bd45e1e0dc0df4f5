"""A plant's spill in one hydrology, what a repair would recover, and the range of its gains."""

from dataclasses import replace

import numpy as np

from tailrace.hydraulics.powerhouse import WELL_KEPT
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.simulation.calibration.outlook import Outlook, losses_pct
from tailrace.simulation.calibration.recorded import LEAST_GAUGED_DAYS, Calendar
from tailrace.simulation.case_tables import Case
from tailrace.simulation.cases import monthly
from tailrace.simulation.columns import Columns, crossed
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.simulation.increments import CAUSES, repaired_kw, spill_by_cause_cfs
from tailrace.simulation.ranges import MEASUREMENTS, Draws
from tailrace.units import AF_PER_CFS_DAY, Floats

#: Estimated: long outages lose a well-kept plant this much too.
_ORDINARY_LOSS_PCT = 3.0
#: A smaller share of the capacity is within what the fit can tell.
LEAST_RESTORED = 0.05


def with_gauged_losses(outlook: Outlook, fitted: Plant, days: Days) -> Outlook:
    """Take the losses from recorded turbine flow, where there is some, and not from generation."""
    gauged = ~np.isnan(days.turbine_cfs)
    if gauged.sum() < LEAST_GAUGED_DAYS:
        return outlook
    house, days = powerhouse_of(fitted, days), days[gauged]
    calendar = Calendar.of(days)
    modelled_cfs = run_days(house, days, past_of=fitted).turbine_flow_cfs
    lost, missing = losses_pct(
        calendar.years, *map(calendar.totals, (days.turbine_cfs, modelled_cfs))
    )
    return replace(outlook, outage_loss_pct=lost, unexplained_loss_pct=missing)


def spill_causes(case: Case, leakage_cfs: float, outlook: Outlook) -> Columns:
    """Return the rows of ``spill_causes``: acre-feet in a mean year, for each of `CAUSES`.

    Parameters
    ----------
    case
        The plant in one hydrology.
    leakage_cfs
        The bypass that calibration found all year round.
    outlook
        Its losses to long outages, and otherwise unexplained.
    """
    spill_cfs = spill_by_cause_cfs(case.house, case.days, case.done, leakage_cfs)
    losses = np.array([0, 0, outlook.outage_loss_pct, outlook.unexplained_loss_pct]) / 100
    spill_cfs += np.outer(losses, case.done.turbine_flow_cfs)
    return {
        "cause": CAUSES,
        "spill_af": [monthly(daily, case.days).sum() * AF_PER_CFS_DAY for daily in spill_cfs],
    }


def repairs(case: Case, outlook: Outlook) -> Columns | None:
    """Return the rows of ``simulated_repairs``, if the plant falls short of a well-kept one."""
    excess = _excess_loss(outlook)
    restored = max(WELL_KEPT - case.house.availability, 0.0) + excess
    if restored < LEAST_RESTORED and excess < _ORDINARY_LOSS_PCT / 100:
        return None
    # Past outages are as likely to be over as to go on.
    power_kw = repaired_kw(case.house, case.done) + excess / 2 * case.done.power_kw
    return {
        "month": np.arange(1, 13),
        "energy_mwh": monthly(power_kw, case.days) * MWH_PER_KW_DAY,
        "restored_kw": np.full(12, min(restored, 1.0) * case.plant.capacity_kw),
    }


def drawn_gains(draws: Draws, sizes_pct: Floats, outlook: Outlook) -> Columns:
    """Return the rows of ``simulated_draws``. In every second version, past outages go on.

    Parameters
    ----------
    draws
        Gains in MWh a year of equally likely versions of the plant.
    sizes_pct
        The sizes for which they were run, with shape (size,).
    outlook
        Its losses to long outages, and otherwise unexplained.
    """
    number = np.arange(len(draws.existing_mwh))
    repaired_mwh = draws.repaired_mwh + number % 2 * _excess_loss(outlook) * draws.existing_mwh
    works = {
        "kind": ["repair"] + ["uprate"] * len(sizes_pct),
        "increase_pct": np.append(0, sizes_pct),
    }
    energy_mwh = np.column_stack((repaired_mwh, draws.gained_mwh))
    return crossed({"draw": number}, works) | {"energy_mwh": energy_mwh.ravel()}


def increment_range(case: Case, draws: Draws, sizes_pct: Floats) -> Columns:
    """Return the first increment's P10 and P90, widened to its central gain where they miss it.

    Parameters
    ----------
    case
        The plant in one hydrology.
    draws
        Gains in MWh a year of equally likely versions of the plant.
    sizes_pct
        The sizes for which they were run, with shape (size,).
    """
    increase_pct = case.increments_pct[0]
    central_mwh = case.unit_month_mwh[len(case.house.unit_kw)].sum()
    size = int(np.searchsorted(sizes_pct, increase_pct))
    low_mwh, high_mwh = np.percentile(draws.gained_mwh[:, size], (10, 90))
    unknown = draws.main_unknown(size)
    return {
        "increase_pct": [increase_pct],
        "gained_p10_mwh": [min(low_mwh, central_mwh)],
        "gained_p90_mwh": [max(high_mwh, central_mwh)],
        "main_unknown": [unknown],
        "measurement": [MEASUREMENTS[unknown]],
    }


def _excess_loss(outlook: Outlook) -> float:
    return max(outlook.outage_loss_pct - _ORDINARY_LOSS_PCT, 0.0) / 100
