"""One plant's record, from the rows as read to a screened row for every day."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.records.gaps import (
    Mask,
    bridge_short_gaps,
    interior_gaps,
    outflow_by_mass_balance,
    runs,
)
from tailrace.records.suspects import (
    PHYSICAL_LIMITS,
    flow_spikes,
    level_spikes,
    levels_out_of_range,
)
from tailrace.settings.screening import ScreeningSettings
from tailrace.sources.record import repeated_text
from tailrace.units import Floats

_VARIABLES = tuple(PHYSICAL_LIMITS)
_OUTFLOW = "total_outflow_cfs"
#: Smaller departures are never spikes. Tailwater, and so head, can follow a flood within a day.
_LEAST_DEPARTURE_FT = {"pool_elevation_ft": 10.0, "tailwater_ft": 40.0, "gross_head_ft": 40.0}
_LEAST_DEPARTURE_SHARE_OF_STORAGE = 0.1

_Dates = NDArray[np.datetime64]
_Record = dict[str, Floats]


def screen_flows(
    plant_id: str, raw_flows: pd.DataFrame, settings: ScreeningSettings
) -> dict[str, pd.DataFrame]:
    """Quarantine a record's bad values, spread its monthly rows over their days and fill gaps.

    Parameters
    ----------
    raw_flows
        At least one row, with a ``date``, a ``time_step`` (``day`` if the column is absent) and
        any of the flow variables. A month's mean is dated in that month.

    Returns
    -------
    dict
        The plant's rows of ``daily_flows``, ``quarantine`` and ``gap_counts``.
    """
    dates = raw_flows["date"].to_numpy().astype("datetime64[D]")
    is_month = np.zeros(len(dates), dtype=bool)
    if "time_step" in raw_flows:
        is_month = (raw_flows["time_step"] == "month").to_numpy()
    months = dates[is_month].astype("datetime64[M]")
    covered = np.concatenate([dates[~is_month], months, (months + 1).astype(dates.dtype) - 1])
    days = np.arange(covered.min(), covered.max() + 1)
    given = {
        name: raw_flows[name].to_numpy(dtype=float) for name in _VARIABLES if name in raw_flows
    }

    daily, removed = _screened(days, dates[~is_month], given, ~is_month, "day", settings)
    recorded, from_months = dict(daily), np.zeros(len(days), dtype=np.intp)
    if len(months):
        calendar, month_of_day = np.unique(days.astype(months.dtype), return_inverse=True)
        monthly, removed_months = _screened(calendar, months, given, is_month, "month", settings)
        spread = {name: series[month_of_day] for name, series in monthly.items()}
        recorded = {name: _first_known(daily[name], spread[name]) for name in _VARIABLES}
        from_months, removed = _from_months(daily, spread), removed + removed_months

    parts_cfs = recorded["turbine_flow_cfs"] + recorded["spill_cfs"]
    recorded[_OUTFLOW] = _first_known(recorded[_OUTFLOW], parts_cfs)

    balanced = dict(recorded)
    if settings.mass_balance:
        balance_cfs = outflow_by_mass_balance(
            daily["inflow_cfs"], daily["storage_af"], daily[_OUTFLOW]
        )
        balanced[_OUTFLOW] = _first_known(recorded[_OUTFLOW], balance_cfs)
    filled = {
        name: bridge_short_gaps(
            series, settings.max_flow_gap_days if _is_flow(name) else settings.max_level_gap_days
        )
        for name, series in balanced.items()
    }

    flows = {
        "plant_id": repeated_text(plant_id, len(days)),
        "date": days.astype("datetime64[s]"),
        "time_step": pd.array(["day", "month"], dtype="str").take(from_months),
        **filled,
        "outflow_filled": _gained(recorded[_OUTFLOW], filled[_OUTFLOW]),
    }
    return {
        "daily_flows": pd.DataFrame(flows, copy=False),
        "quarantine": pd.DataFrame(
            [(plant_id, *row) for row in removed],
            columns=["plant_id", "date", "time_step", "variable", "value", "reason"],
        ),
        "gap_counts": _gap_counts(plant_id, recorded, balanced, filled),
    }


def _is_flow(variable: str) -> bool:
    return variable.endswith("_cfs")


def _first_known(preferred: Floats, fallback: Floats) -> Floats:
    return np.where(np.isnan(preferred), fallback, preferred)


def _gained(before: Floats, after: Floats) -> Mask:
    return np.asarray(np.isnan(before) & ~np.isnan(after))


def _screened(
    calendar: _Dates,
    dates: _Dates,
    given: _Record,
    rows: Mask,
    time_step: str,
    settings: ScreeningSettings,
) -> tuple[_Record, list[tuple[Any, ...]]]:
    """Lay some rows out on a calendar of days or months; return what is kept and removed."""
    record = {name: np.full(len(calendar), np.nan) for name in _VARIABLES}
    present = [name for name, values in given.items() if not np.isnan(values).all()]
    at = (dates - calendar[0]).astype(np.intp)
    for name in present:
        record[name][at] = given[name][rows]
    days = calendar.astype("datetime64[D]")
    removed: list[tuple[Any, ...]] = []

    def remove(variable: str, where: NDArray[Any], reason: str) -> None:
        series = record[variable]
        removed.extend(
            (day, time_step, variable, value, reason)
            for day, value in zip(days[where], series[where], strict=True)
        )
        series[where] = np.nan

    for name in present:
        series, (lowest, highest) = record[name], PHYSICAL_LIMITS[name]
        remove(name, series < lowest, "negative" if lowest == 0 else "impossible")
        remove(name, series > highest, "impossible")
        known = np.flatnonzero(~np.isnan(series))
        # Spill comes and goes in a day, so its shape tells nothing.
        if not settings.remove_spikes or not len(known) or name == "spill_cfs":
            continue
        if _is_flow(name):
            remove(name, known[flow_spikes(series[known], monthly=time_step == "month")], "spike")
            continue
        least = _LEAST_DEPARTURE_FT.get(name) or _LEAST_DEPARTURE_SHARE_OF_STORAGE * float(
            np.median(series[known])
        )
        if time_step == "month":
            # A flood can fill a reservoir and leave it between two monthly readings.
            least *= 10
        remove(name, known[levels_out_of_range(series[known], least)], "out of range")
        if time_step == "day":
            known = np.flatnonzero(~np.isnan(series))
            remove(name, known[level_spikes(series[known], known, least)], "spike")
    remove("tailwater_ft", record["tailwater_ft"] > record["pool_elevation_ft"], "above the pool")
    return record, removed


def _from_months(daily: _Record, spread: _Record) -> NDArray[np.intp]:
    """Return 1 for a day whose release is a monthly mean, or that has monthly values only."""

    def any_known(record: _Record, names: tuple[str, ...]) -> Mask:
        return np.asarray(~np.isnan([record[name] for name in names]).all(axis=0))

    def only_monthly(*names: str) -> Mask:
        return any_known(spread, names) & ~any_known(daily, names)

    monthly = only_monthly(_OUTFLOW, "turbine_flow_cfs") | only_monthly(*_VARIABLES)
    return monthly.astype(np.intp)


def _gap_counts(
    plant_id: str, recorded: _Record, balanced: _Record, filled: _Record
) -> pd.DataFrame:
    rows = [
        (plant_id, name, treatment, len(runs(days)[0]), int(days.sum()))
        for name in _VARIABLES
        if not np.isnan(filled[name]).all()
        for treatment, days in (
            ("mass_balance", _gained(recorded[name], balanced[name])),
            ("interpolated", _gained(balanced[name], filled[name])),
            ("left_empty", interior_gaps(filled[name])),
        )
        if days.any()
    ]
    return pd.DataFrame(rows, columns=["plant_id", "variable", "treatment", "gaps", "days"])
