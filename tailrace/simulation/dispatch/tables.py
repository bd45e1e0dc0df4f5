"""Unit dispatch for one plant: its gains over the record, and its loading for one flow or power."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailrace.config import parse
from tailrace.errors import TailraceError
from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.hydraulics.turbines import best_load
from tailrace.plants.catalog import unit_names
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, days_of
from tailrace.records.usability import is_usable
from tailrace.settings.dispatch import PlantDispatch
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.cases import hydrology_cases, monthly
from tailrace.simulation.columns import labelled, stacked
from tailrace.simulation.dispatch.gains import DispatchTables, Gains
from tailrace.simulation.dispatch.machines import Machine, machines_of
from tailrace.simulation.dispatch.optimum import least_water, most_power
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.units import AF_PER_CFS_DAY, Floats


def dispatch_months(
    plant: Plant,
    flows: pd.DataFrame,
    parameters: pd.DataFrame,
    hydrologies: Sequence[Hydrology],
    settings: PlantDispatch,
) -> dict[str, pd.DataFrame]:
    """Return the plant's rows of ``dispatch_months``, or none if its record is not usable.

    Parameters
    ----------
    flows, parameters
        Its rows of ``daily_flows`` and ``calibration_parameters``.
    """
    if not is_usable(plant, flows):
        return {}
    fitted = calibrated_plant(plant, parameters)
    cases, tables = [], None
    for hydrology, modelled, house, days in hydrology_cases(plant, fitted, flows, hydrologies):
        machines = machines_of(modelled, unit_names(plant), house, settings)
        gains, tables = _daily_gains(machines, house, days, tables)
        months = Gains(*(monthly(daily, days) for daily in gains))
        columns = {
            "month": np.arange(1, 13),
            "baseline_mwh": months.baseline_kw * MWH_PER_KW_DAY,
            "gain_mwh": months.gain_kw * MWH_PER_KW_DAY,
            "gain_over_best_point_mwh": months.gain_over_best_point_kw * MWH_PER_KW_DAY,
            "water_saved_af": months.saved_cfs * AF_PER_CFS_DAY,
            "units_with_own_curve": sum(bool(m.given.power_curve) for m in machines),
        }
        cases.append(labelled(columns, hydrology=hydrology.name, plant_id=plant.id))
    return {"dispatch_months": pd.DataFrame(stacked(cases))}


def _daily_gains(
    machines: Sequence[Machine], house: Powerhouse, days: Days, earlier: DispatchTables | None
) -> tuple[Floats, DispatchTables | None]:
    """Return the fields of `Gains` by days, as means over each whole day, and the tables used."""
    done = run_days(house, days)
    runs = (done.capability_kw > 0) & (days.available_cfs > 0)
    runs &= days.available_cfs >= house.minimum_flow_cfs
    gains = np.zeros((len(Gains._fields), len(days)))
    if not runs.any():
        return gains, earlier
    head_ft, flow_cfs = done.net_head_ft[runs], days.available_cfs[runs]
    # The simulation's derating, taken as the same water passed in that share of the time.
    running_cfs = flow_cfs / house.availability
    if house.peaking:
        first = machines[0]
        least_cfs = best_load(first.turbine_type) * first.full_load(head_ft)[0]
        running_cfs = np.maximum(running_cfs, least_cfs)
    tables = DispatchTables(machines, head_ft, earlier)
    while_running = tables.gains(running_cfs, head_ft)
    gains[:, runs] = np.array(while_running) * flow_cfs / running_cfs
    return gains, tables


def load_units(
    plant: Plant,
    net_head_ft: float,
    *,
    flow_cfs: float | None = None,
    power_kw: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Load a plant's units for the most power from `flow_cfs`, or the least water for `power_kw`.

    Parameters
    ----------
    settings
        The plant's table of ``[dispatch.plants]``.

    Returns
    -------
    pandas.DataFrame
        ``unit_name``, ``flow_cfs`` and ``power_kw`` of each unit. A stopped unit has zeros.
    """
    if not 0 < net_head_ft < np.inf:
        raise TailraceError(f"net_head_ft must be above zero, not {net_head_ft}")
    day = pd.DataFrame(
        {"date": [pd.Timestamp(0)], "total_outflow_cfs": 0.0, "gross_head_ft": net_head_ft}
    )
    house = powerhouse_of(plant, days_of(plant, day))
    machines = machines_of(plant, unit_names(plant), house, parse(PlantDispatch, settings or {}))
    units = [machine.curve(net_head_ft) for machine in machines]
    try:
        if flow_cfs is not None and power_kw is None:
            loading = most_power(units, flow_cfs)
        elif power_kw is not None and flow_cfs is None:
            loading = least_water(units, power_kw)
        else:
            raise ValueError("give either flow_cfs or power_kw")
    except ValueError as error:
        raise TailraceError(f"{plant.id}: {error}") from None
    names = [machine.name for machine in machines]
    return pd.DataFrame(
        {"unit_name": names, "flow_cfs": loading.flow_cfs, "power_kw": loading.power_kw}
    )
