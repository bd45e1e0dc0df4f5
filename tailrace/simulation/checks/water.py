"""A plant's capacity, head and generation against the water in its record."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.hydraulics.turbines import power_kw
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, days_of
from tailrace.records.head import HEAD_SOURCES, series
from tailrace.simulation.calibration.constant_head import constant_head_mwh, fitted_head_ft
from tailrace.simulation.calibration.recorded import Calendar, recorded_on
from tailrace.simulation.checks.finding import Finding, finding, near
from tailrace.simulation.checks.ratings import HEAD_IN_M, KW_AS_MW, MW_AS_KW
from tailrace.simulation.energy import MWH_PER_KW_DAY
from tailrace.units import M3_PER_FT3, M_PER_FT

#: The usual release over the flow that fills the units: a small unit on a large river may reach the
#: first, and megawatts taken for kilowatts pass the second.
_SMALL_UNIT, _TOO_SMALL = 15.0, 50.0
#: A plant's floods fill at least this share of its units.
_LEAST_FLOOD = 0.12
#: Generation over all the energy in the falling water: gauges and heads err by the first.
_DOUBTFUL, _IMPOSSIBLE = 1.05, 1.25
#: Even its best year makes the first share of what the release allows, or at worst the second.
_LOW_YIELD, _LEAST_YIELD = 0.62, 0.4
#: A reservoir's high storage over its full storage: a flood pool or a drought stays within these.
_LEAST_FILL, _MOST_FILL = 0.02, 3.0
#: What plants in service yield of the energy at a constant head.
_USUAL_YIELD = 0.9


def implied_head_ft(plant: Plant, flows: pd.DataFrame, generation: pd.DataFrame) -> float | None:
    """Return the head at which the release would give the recorded generation, if there is any."""
    days = days_of(plant.model_copy(update={"rated_head_ft": 1.0}), flows)
    calendar = Calendar.of(days)
    year_mwh = recorded_on(calendar.years, generation).year_mwh
    if plant.pump_generating or not (year_mwh + calendar.to_whole_months.sum(axis=1) > 0).any():
        return None
    return fitted_head_ft(plant, days, calendar, year_mwh) / _USUAL_YIELD


def no_head(head_ft: float | None) -> Finding:
    message = "It has flows but no head, so it is not simulated. Set rated_head_ft in its file."
    if head_ft:
        message += f" Its generation implies about {head_ft:,.0f} ft, or more if it spills much."
    return finding("no_head", message, blocking=True)


def check_size(house: Powerhouse, days: Days, *, borne_out: bool) -> Iterator[Finding]:
    """Compare the units with the river.

    Parameters
    ----------
    borne_out
        Recorded generation agrees with the capacity.
    """
    full_cfs, flood_cfs = house.nameplate_cfs, float(np.percentile(days.release_cfs, 99))
    usual_cfs = float(np.minimum(days.available_cfs, flood_cfs).mean())
    takes = f"At its capacity and head it takes {full_cfs:,.1f} cfs"
    if usual_cfs > _SMALL_UNIT * full_cfs and not borne_out:
        message = (
            f"{takes}, and the mean release is {usual_cfs:,.0f} cfs. {MW_AS_KW} If it is a small "
            "unit on a large river, add its recorded generation."
        )
        yield finding("capacity", message, blocking=usual_cfs > _TOO_SMALL * full_cfs)
    elif flood_cfs < _LEAST_FLOOD * full_cfs:
        message = (
            f"{takes}, and even its floods are {flood_cfs:,.1f} cfs. Are the flows in m3/s or "
            f"thousands of cfs, or from another gauge? {'' if borne_out else KW_AS_MW}"
        )
        yield finding("flow_too_small", message.strip(), blocking=True)


def check_head(plant: Plant, days: Days, flows: pd.DataFrame) -> Iterator[Finding]:
    """Compare the rated head with that of the record, or of its pool and the plant's tailwater."""
    usual_ft, set_aside = float(np.median(days.gross_head_ft)), days.tailwater_source == "inferred"
    if set_aside:
        tailwater_ft = plant.tailwater_curve[0][1] if plant.tailwater_curve else plant.tailwater_ft
        pool_ft = series(flows, "pool_elevation_ft")
        if tailwater_ft is not None and not np.isnan(pool_ft).all():
            usual_ft = float(np.nanmedian(pool_ft)) - tailwater_ft
    if not plant.rated_head_ft or near(ratio := usual_ft / plant.rated_head_ft, 1, 1.8):
        return
    in_metres = near(ratio, 1 / M_PER_FT, 1.35)
    slip = "Are pool and tailwater on one datum, and in feet?"
    message = (
        f"Its levels give a usual head of {usual_ft:,.0f} ft, and rated_head_ft is "
        f"{plant.rated_head_ft:,.4g}. {HEAD_IN_M if in_metres else slip}"
    )
    # A tailwater on another datum is not used, so the results do not suffer from it.
    yield finding("head", message, blocking=in_metres or not set_aside)


def check_storage(plant: Plant, days: Days, flows: pd.DataFrame) -> Iterator[Finding]:
    """Compare the record's storage with the reservoir's, by which it is turned into head."""
    reservoir, storage_af = plant.reservoir, series(flows, "storage_af")
    full_af = reservoir.curve[-1][0] if reservoir.curve else reservoir.full_storage_af
    if not full_af or not (storage_af > 0).any():
        return
    high_af = float(np.percentile(storage_af[storage_af > 0], 90))
    if _LEAST_FILL <= high_af / full_af <= _MOST_FILL:
        return
    name = "the top of reservoir.curve" if reservoir.curve else "full_storage_af"
    message = (
        f"Its storage is far {'above' if high_af > full_af else 'below'} {name}: it is often "
        f"{high_af:,.0f} acre-ft, against {full_af:,.10g}. Is one of them in thousands, or of "
        "another reservoir?"
    )
    curves = [HEAD_SOURCES.index(source) for source in ("given_curve", "estimated_curve")]
    yield finding("storage", message, blocking=bool(np.isin(days.head_source, curves).any()))


def check_energy(plant: Plant, days: Days, generation: pd.DataFrame) -> Iterator[Finding]:
    """Compare recorded generation with what the release could give at the plant's head."""
    calendar = Calendar.of(days)
    year_mwh = recorded_on(calendar.years, generation).year_mwh
    water_kw = power_kw(days.release_cfs, days.gross_head_ft + plant.head_offset_ft, 1.0)
    water_mwh = (calendar.totals(water_kw) * calendar.to_whole_months).sum(axis=1) * MWH_PER_KW_DAY
    years = (year_mwh > 0) & ~np.isnan(water_mwh)
    if plant.pump_generating or not years.any():
        return
    over = float(np.median(year_mwh[years] / np.maximum(water_mwh[years], 1e-9)))
    if over > _DOUBTFUL:
        slip = "The gauge may miss the turbines' flow, or the head may be too low."
        if near(over, 0.75 / M_PER_FT, 1.35):
            slip = f"{HEAD_IN_M} Or does the gauge miss the turbines' flow?"
        elif over > 0.3 / M3_PER_FT3:
            slip = "Are the flows in m3/s or thousands of cfs, or from another gauge?"
        message = f"It has generated {over:,.2f} times all the energy in its recorded flow. {slip}"
        yield finding("output_beyond_flow", message, blocking=over > _IMPOSSIBLE)
        return
    own_share = days.available_cfs.sum() / days.release_cfs.sum()
    head_ft = float(np.median(days.gross_head_ft)) * own_share
    allowed_mwh = constant_head_mwh(plant, days, calendar, head_ft).sum(axis=1)
    best = float((year_mwh[years] / np.maximum(allowed_mwh[years], 1e-9)).max())
    if best < _LOW_YIELD:
        message = (
            f"Its best year made {best:.0%} of what its flow and head allow. Is the head too high, "
            "as feet under rated_head_m would be, or does some of the gauged water go elsewhere?"
        )
        yield finding("output_far_below_flow", message, blocking=best < _LEAST_YIELD)
