"""A plant on its daily record: the water and head it has, and the power it makes of them."""

import numpy as np
import pandas as pd

from tailrace.errors import TailraceError
from tailrace.hydraulics.powerhouse import Operation, Powerhouse, leave_spare, operate
from tailrace.hydraulics.turbines import flow_for_power_cfs, full_load_efficiency
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, days_of
from tailrace.records.head import DEFAULT_HEAD_LOSS, HEAD_SOURCES
from tailrace.simulation.past_plant import generator_share, runner_share
from tailrace.units import HOURS_PER_DAY, KW_PER_MW

MWH_PER_KW_DAY = HOURS_PER_DAY / KW_PER_MW


def powerhouse_of(plant: Plant, days: Days, *, by_cause: bool = False) -> Powerhouse:
    """Settle what the plant's file leaves open: rated head, rated flow and head loss.

    Parameters
    ----------
    plant, days
        The plant and its whole record, whose median head stands in for a missing rated head.
    by_cause
        Give added capacity only the spill that is beyond the units' capacity.
    """
    rated_head_ft = plant.rated_head_ft
    if rated_head_ft is None:
        usual_ft = float(np.median(days.gross_head_ft)) if len(days) else 0.0
        given_ft = plant.head_loss_ft
        rated_head_ft = (
            usual_ft / (1 + DEFAULT_HEAD_LOSS) if given_ft is None else usual_ft - given_ft
        )
        if rated_head_ft <= 0:
            raise TailraceError(
                f"{plant.id}: the record's usual head, {usual_ft:g} ft, leaves none for the "
                "turbines; check tailwater_ft and head_loss_ft"
            )
    head_loss_ft = plant.head_loss_ft
    if head_loss_ft is None:
        head_loss_ft = DEFAULT_HEAD_LOSS * rated_head_ft
    if (days.head_source[:1] == HEAD_SOURCES.index("rated_head")).any():
        head_loss_ft = 0.0  # The rated head is already net.
    efficiency = full_load_efficiency(plant.turbine_type)
    return Powerhouse(
        unit_kw=np.array([unit.capacity_kw for unit in plant.logical_units]),
        turbine_type=plant.turbine_type,
        rated_head_ft=rated_head_ft,
        rated_flow_cfs=plant.rated_flow_cfs
        or float(flow_for_power_cfs(plant.capacity_kw, rated_head_ft, efficiency)),
        head_loss_ft=head_loss_ft,
        shared_conduit=plant.shared_conduit,
        peaking=plant.peaking,
        minimum_flow_cfs=plant.minimum_flow_cfs,
        head_offset_ft=plant.head_offset_ft,
        efficiency_scale=plant.efficiency_scale,
        availability=plant.availability,
        off_head_loss=plant.off_head_loss,
        tailwater_rise_ft=plant.tailwater_rise_ft,
        overload=plant.overload,
        by_cause=by_cause,
        net_share=max(1 - plant.later_head_ft / rated_head_ft, 0.0) if plant.later_head_ft else 0.0,
    )


def run_days(house: Powerhouse, days: Days, *, past_of: Plant | None = None) -> Operation:
    """Operate a powerhouse on `days`: as it is today, or as the plant `past_of` stood each year.

    Parameters
    ----------
    house, days
        The units, and their water and head.
    past_of
        A plant whose earlier capacity and runners are to apply in each year.

    Returns
    -------
    Operation
        Arrays with shape (day,).
    """
    share = generator_share(past_of, days.year) if past_of else 1.0
    worn = runner_share(past_of, days.year) if past_of and past_of.past_runner_wear else 1.0
    done = operate(
        house,
        days.available_cfs,
        days.gross_head_ft,
        release_cfs=days.release_cfs,
        generator_share=np.where(days.can_run, share, 0.0),
        runner_share=worn,
    )
    return leave_spare(done, house.availability, days.later_cfs) if house.by_cause else done


def simulate_days(plant: Plant, flows: pd.DataFrame, *, as_it_stood: bool = False) -> pd.DataFrame:
    """Simulate the existing units day by day.

    Parameters
    ----------
    plant
        As catalogued, or as `calibrated_plant` leaves it.
    flows
        A ``date`` column and any of the variables of ``daily_flows``, a row a day.
    as_it_stood
        Give each year the capacity and runners that it had, not today's.

    Returns
    -------
    pandas.DataFrame
        A row for each of `flows`, with its index and ``date``; the rest is null without a flow.
        ``release_cfs`` is the sum of ``turbine_flow_cfs``, ``bypass_cfs`` and ``spill_cfs``.
        ``capability_kw`` and ``hydraulic_capacity_cfs`` are those of full load at the day's
        ``net_head_ft``. The others are ``gross_head_ft``, ``head_source``, ``power_kw`` (the day's
        mean) and ``energy_mwh``.
    """
    days = days_of(plant, flows)
    done = run_days(powerhouse_of(plant, days), days, past_of=plant if as_it_stood else None)
    available_cfs, turbine_cfs, power_kw = days.available_cfs, done.turbine_flow_cfs, done.power_kw
    simulated = pd.DataFrame(
        {
            "release_cfs": days.release_cfs,
            "turbine_flow_cfs": turbine_cfs,
            "bypass_cfs": days.release_cfs - available_cfs,
            "spill_cfs": np.maximum(available_cfs - turbine_cfs, 0.0),
            "hydraulic_capacity_cfs": done.hydraulic_capacity_cfs,
            "gross_head_ft": days.gross_head_ft,
            "net_head_ft": done.net_head_ft,
            "head_source": pd.Categorical.from_codes(days.head_source, list(HEAD_SOURCES)),
            "capability_kw": done.capability_kw,
            "power_kw": power_kw,
            "energy_mwh": power_kw * MWH_PER_KW_DAY,
        },
        index=days.row,
    ).reindex(range(len(flows)))
    simulated.insert(0, "date", flows["date"].to_numpy())
    return simulated.set_axis(flows.index)
