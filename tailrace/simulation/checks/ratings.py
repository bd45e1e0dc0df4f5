"""A plant's capacity against its other ratings and its generation. No flows are needed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import MOST_OVERLOAD
from tailrace.hydraulics.turbines import full_load_efficiency, power_kw
from tailrace.plants.plant import Plant
from tailrace.simulation.checks.finding import Finding, finding, near
from tailrace.units import (
    DAYS_IN_MONTH,
    HOURS_PER_DAY,
    HOURS_PER_YEAR,
    KW_PER_MW,
    M3_PER_FT3,
    M_PER_FT,
)

MW_AS_KW = "Is capacity_kw in megawatts? Write it in kilowatts, or as capacity_mw."
KW_AS_MW = "Is the capacity in watts, or in kilowatts under capacity_mw?"
HEAD_IN_M = "Is the head in metres? Write it in feet, or as rated_head_m."
#: No uprate or second powerhouse changes a plant by this many times.
_OTHER_PLANT = 30.0
#: The largest station in the world has 22,500 MW.
_MOST_KW = 25e6
#: Turbines and generators are matched within this factor, even after an uprate.
_MISMATCH = 2.3
#: A plant whose best year is under this share of its capacity has hardly run.
_HARDLY_RUN = 0.005


def check_ratings(plant: Plant) -> Iterator[Finding]:
    """Compare the units' capacity with the listed one, and with the rated flow and head.

    Parameters
    ----------
    plant
        As catalogued.
    """
    capacity_kw = plant.capacity_kw
    has = f"Its units come to {capacity_kw:,.10g} kW"
    known_kw = plant.nameplate_kw or (plant.study_2010 and plant.study_2010.capacity_kw)
    if known_kw and not near(capacity_kw, known_kw, _OTHER_PLANT):
        slip = MW_AS_KW if capacity_kw < known_kw else KW_AS_MW
        message = f"{has}, and it is listed at {known_kw:,.0f} kW. {slip}"
        yield finding("capacity", message, blocking=True)
    elif capacity_kw > _MOST_KW:
        yield finding("capacity", f"{has}, more than any plant has. {KW_AS_MW}", blocking=True)
    elif plant.rated_flow_cfs and plant.rated_head_ft:
        efficiency = full_load_efficiency(plant.turbine_type)
        rated_kw = float(power_kw(plant.rated_flow_cfs, plant.rated_head_ft, efficiency))
        ratio = capacity_kw / rated_kw
        if not near(ratio, 1, _MISMATCH):
            message = f"{has}, and its rated flow and head yield {rated_kw:,.0f} kW. {_slip(ratio)}"
            yield finding("ratings", message, blocking=True)


def check_head_loss(plant: Plant) -> Iterator[Finding]:
    """Compare friction with the head. Past half the net head, more flow would give less power."""
    loss_ft = plant.head_loss_ft or 0.0
    net_ft = plant.rated_head_ft or (plant.gross_head_ft and plant.gross_head_ft - loss_ft)
    if net_ft and loss_ft > net_ft / 2:
        message = (
            f"Its head_loss_ft is {loss_ft:,.10g}, against a net head of {net_ft:,.4g} ft. "
            "Friction at the rated flow is usually a few percent of the head."
        )
        yield finding("head_loss", message, blocking=True)


def _slip(ratio: float) -> str:
    """Name what would make the capacity `ratio` times what the rated flow and head yield."""
    if near(ratio, 1 / M_PER_FT, 1.5):
        return HEAD_IN_M
    if near(ratio, 1 / M3_PER_FT3, 2):
        return "Is rated_flow_cfs in m3/s? Write it as rated_flow_m3s."
    if near(ratio, 1, 100):
        return "Check rated_head_ft, and that rated_flow_cfs is for all the units together."
    return MW_AS_KW if ratio < 1 else f"{KW_AS_MW} Or is rated_flow_cfs in thousands?"


def best_output_kw(generation: pd.DataFrame) -> float:
    """Return the greatest mean output of any year or reported month; NaN without a record."""
    if not len(generation):
        return np.nan
    mwh = generation["recorded_mwh"].to_numpy(float)
    month = generation["month"].to_numpy(float, na_value=np.nan)
    # A year's own row and the sum of its months are totalled apart.
    _, period = np.unique(2 * generation["year"].to_numpy() + np.isnan(month), return_inverse=True)
    reported = (generation["monthly_split"] == "reported").to_numpy() & ~np.isnan(month)
    hours = HOURS_PER_DAY * DAYS_IN_MONTH[month[reported].astype(int) - 1]
    mean_mw = np.append(np.bincount(period, mwh) / HOURS_PER_YEAR, mwh[reported] / hours)
    return float(mean_mw.max() * KW_PER_MW)


def check_output(plant: Plant, best_kw: float) -> Iterator[Finding]:
    """Compare the units' capacity with what the plant has generated.

    Parameters
    ----------
    best_kw
        The greatest mean output on record, from `best_output_kw`.
    """
    ratio = best_kw / plant.capacity_kw
    found = (
        f"At its best it has averaged {best_kw:,.1f} kW, and its units come to "
        f"{plant.capacity_kw:,.10g} kW."
    )
    if ratio > _OTHER_PLANT:
        message = f"{found} {MW_AS_KW} Or is the generation in kWh?"
        yield finding("capacity", message, blocking=True)
    elif ratio > MOST_OVERLOAD:
        slip = "Is a unit missing or retired, or does the generation cover another plant too?"
        # A plant that is shut has no work in the plan but a repair, of the units that are left.
        yield finding("capacity", f"{found} {slip}", blocking=not plant.out_of_service)
    elif 0 < ratio < _HARDLY_RUN and not plant.pump_generating:
        message = f"{found} {KW_AS_MW} Or is the generation in GWh?"
        yield finding("capacity", message, blocking=True)
