"""Alternatives given as a rule, simulated on a plant's daily record."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, days_of
from tailrace.records.head import daily_head
from tailrace.records.usability import why_unusable
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.fields import FieldError
from tailrace.units import KW_PER_MW, Floats


def simulate_rules(
    study: Study, plant: Plant, flows: pd.DataFrame, parameters: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """Return ``energy_mwh`` and ``capability_mw`` by day for each alternative that is a rule.

    A rule changes where the recorded release goes and the head that it falls through. It does not
    route the reservoir again.

    Parameters
    ----------
    flows, parameters
        The plant's rows of ``daily_flows`` and, to simulate it as calibrated, of
        ``calibration_parameters``.
    """
    if reason := why_unusable(plant, flows):
        raise FieldError(
            f"plant_id: rules need a usable record of {plant.id} in inputs/flows: {reason}"
        )
    if parameters is not None:
        plant = calibrated_plant(plant, parameters)
    recorded = days_of(plant, flows)
    # Settled once: what the catalog leaves open must not adapt itself to an alternative's head.
    house = powerhouse_of(plant, recorded)
    daily = {}
    for name, rule in study.of_form("rule").items():
        days = recorded
        if rule.bypass_cfs:
            bypass_cfs = np.array(rule.bypass_cfs)[days.month]
            days = replace(days, reserved_cfs=days.reserved_cfs + bypass_cfs)
        if rule.max_pool_elevation_ft:
            field = f"alternatives.{name}.max_pool_elevation_ft"
            days = _held_down(plant, flows, days, np.array(rule.max_pool_elevation_ft), field)
        daily[name] = _operate(house, days)
    return daily


def _held_down(plant: Plant, flows: pd.DataFrame, days: Days, limit_ft: Floats, field: str) -> Days:
    """Take from each day's head what its pool stood above its month's limit."""
    pool_ft = daily_head(plant, flows.iloc[days.row], days.release_cfs, days.month).pool_ft
    over_ft = pd.Series(np.maximum(pool_ft - limit_ft[days.month], 0))
    # A day without a pool has its month's mean head, so it takes its month's mean loss of head.
    lost_ft = over_ft.fillna(over_ft.groupby(days.month).transform("mean")).to_numpy()
    if np.isnan(lost_ft).any():
        month = days.month[np.isnan(lost_ft)][0] + 1
        raise FieldError(f"{field}: the record of {plant.id} has no pool level in month {month}")
    if (lost_ft >= days.gross_head_ft).all():
        raise FieldError(
            f"{field}: leaves no head on any day; the recorded pool lies between "
            f"{np.nanmin(pool_ft):,.0f} and {np.nanmax(pool_ft):,.0f} ft"
        )
    dewatered = (lost_ft > 0) & (limit_ft[days.month] < (plant.minimum_pool_ft or -np.inf))
    return replace(
        days,
        gross_head_ft=np.maximum(days.gross_head_ft - lost_ft, 0),
        can_run=days.can_run & ~dewatered,
    )


def _operate(house: Powerhouse, days: Days) -> pd.DataFrame:
    power_kw = run_days(house, days).power_kw
    # Capability bears the friction of full load; that of the mean flow would fall with a bypass.
    full_load = replace(
        days,
        release_cfs=np.maximum(days.release_cfs, days.reserved_cfs + house.rated_flow_cfs),
    )
    capability_kw = np.maximum(run_days(house, full_load).capability_kw, power_kw)
    return pd.DataFrame(
        {"energy_mwh": power_kw * MWH_PER_KW_DAY, "capability_mw": capability_kw / KW_PER_MW},
        index=pd.DatetimeIndex(days.date),
    )
