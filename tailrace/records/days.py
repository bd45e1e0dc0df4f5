"""The days of a record as a plant meets them: the water that it may use, and its head."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.plants.plant import Plant
from tailrace.records.head import HEAD_SOURCES, daily_head, series
from tailrace.units import Floats

_EPOCH_YEAR = 1970


@dataclass(frozen=True)
class Days:
    """The days of a record that have a flow, as a plant meets them.

    Attributes
    ----------
    row
        Each day's position in the record.
    month
        Calendar month, counted from 0.
    reserved_cfs
        What must bypass the units, or goes to plants that are served first.
    claimed_cfs, later_cfs
        The part of that which those plants can take, and what the plants served later can.
    turbine_cfs
        The turbines' flow where it is recorded beside the whole release; otherwise NaN.
    from_total
        False where only turbine flow is recorded, from which nothing is reserved.
    swing_ft
        As in `Head`.
    can_run
        False in a seasonal shutdown, and below the minimum pool.
    head_source
        Index into `HEAD_SOURCES`.
    """

    row: NDArray[np.intp]
    date: NDArray[np.datetime64]
    year: NDArray[np.int64]
    month: NDArray[np.int64]
    release_cfs: Floats
    reserved_cfs: Floats
    claimed_cfs: Floats
    later_cfs: Floats
    turbine_cfs: Floats
    from_total: NDArray[np.bool_]
    gross_head_ft: Floats
    swing_ft: Floats
    can_run: NDArray[np.bool_]
    head_source: NDArray[np.int8]
    tailwater_source: str

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, chosen: Any) -> "Days":
        if isinstance(chosen, np.ndarray) and chosen.dtype == bool:
            chosen = np.flatnonzero(chosen)
            if len(chosen) and chosen[-1] - chosen[0] < len(chosen):
                chosen = slice(chosen[0], chosen[-1] + 1)  # An unbroken span needs no copy.
        arrays = (field.name for field in fields(self) if field.name != "tailwater_source")
        return replace(self, **{name: getattr(self, name)[chosen] for name in arrays})

    @property
    def has_tailwater(self) -> bool:
        """Whether the head already falls as the river rises, by the record or a rating curve."""
        recorded = self.head_source == HEAD_SOURCES.index("recorded_head")
        return self.tailwater_source in ("recorded", "rating_curve") or bool(recorded.mean() > 0.5)

    @cached_property
    def per_month(self) -> NDArray[np.intp]:
        """The number of days in each calendar month, over all the years."""
        return np.bincount(self.month, minlength=12)

    @cached_property
    def available_cfs(self) -> Floats:
        return np.maximum(self.release_cfs - self.reserved_cfs, 0.0)


def days_of(
    plant: Plant, flows: pd.DataFrame, *, flow_scale: float = 1.0, shift_days: int = 0
) -> Days:
    """Read a frame shaped like ``daily_flows``, in date order. Days without a flow are left out.

    Parameters
    ----------
    flow_scale, shift_days
        Multiply every release, and move the whole record, levels too, through the calendar.
    """
    date = dates_of(flows) + np.timedelta64(shift_days, "D")
    number = month_number(date)
    year = number // 12
    month = number - 12 * year
    total_cfs = series(flows, "total_outflow_cfs")
    from_total = ~np.isnan(total_cfs)
    turbine_cfs = series(flows, "turbine_flow_cfs")
    release_cfs = np.maximum(np.where(from_total, total_cfs, turbine_cfs), 0.0) * flow_scale
    turbine_cfs = np.where(
        np.isnan(turbine_cfs), total_cfs - series(flows, "spill_cfs"), turbine_cfs
    )
    head = daily_head(plant, flows, release_cfs, month)

    can_run = np.array([each not in plant.shutdown_months for each in range(1, 13)])[month]
    # An inferred tailwater means that the pool may not be on the catalog's datum.
    on_datum = head.tailwater_source != "inferred" or not (
        plant.tailwater_curve or plant.tailwater_ft
    )
    if plant.minimum_pool_ft is not None and on_datum:
        can_run &= ~(head.pool_ft < plant.minimum_pool_ft)
    days = Days(
        row=np.arange(len(flows)),
        date=date,
        year=year + _EPOCH_YEAR,
        month=month,
        release_cfs=release_cfs,
        reserved_cfs=_reserved_cfs(plant, month, release_cfs) * from_total,
        claimed_cfs=np.array(plant.prior_claim_cfs)[month] * from_total,
        later_cfs=np.array(plant.later_claim_cfs)[month],
        turbine_cfs=np.clip(turbine_cfs, 0.0, total_cfs),
        from_total=from_total,
        gross_head_ft=head.gross_ft + plant.reservoir_head_share * head.swing_ft,
        swing_ft=head.swing_ft,
        can_run=can_run,
        head_source=head.source,
        tailwater_source=head.tailwater_source,
    )
    has_flow = ~np.isnan(release_cfs)
    return days if has_flow.all() else days[has_flow]


def as_calibrated(days: Days, plant: Plant, fitted: Plant) -> Days:
    """Turn `plant`'s days into those of `fitted`, which is quicker than reading them again."""
    swing = fitted.reservoir_head_share - plant.reservoir_head_share
    return replace(
        days,
        reserved_cfs=_reserved_cfs(fitted, days.month, days.release_cfs) * days.from_total,
        gross_head_ft=days.gross_head_ft + swing * days.swing_ft,
    )


def _reserved_cfs(plant: Plant, month: NDArray[np.int64], release_cfs: Floats) -> Floats:
    reserved_cfs = np.add(plant.bypass_cfs, plant.prior_claim_cfs)[month]
    if any(plant.bypass_share):
        shared_cfs = np.minimum(release_cfs, plant.bypass_share_limit_cfs or np.inf)
        reserved_cfs += np.array(plant.bypass_share)[month] * shared_cfs
    return np.asarray(reserved_cfs)


def dates_of(flows: pd.DataFrame) -> NDArray[np.datetime64]:
    """Return the ``date`` column as days. Dividing is several times quicker than converting."""
    stamps = flows["date"].to_numpy()
    if stamps.dtype.kind != "M" or np.isnat(stamps).any():
        return np.asarray(stamps, dtype="datetime64[D]")
    per_day = np.datetime64(1, "D").astype(stamps.dtype).view(np.int64)
    return np.asarray(stamps.view(np.int64) // per_day).view("datetime64[D]")


def month_number(date: NDArray[np.datetime64]) -> NDArray[np.int64]:
    """Count months from January 1970. A table is several times quicker than converting days."""
    if not len(date):
        return np.zeros(0, dtype=np.int64)
    day = date.view(np.int64)
    first, last = date[[day.argmin(), day.argmax()]].astype("datetime64[M]")
    months = np.arange(first, last + 2)
    starts = months.astype("datetime64[D]").view(np.int64)
    by_day = np.repeat(months[:-1].view(np.int64), np.diff(starts))
    return np.asarray(by_day.take(day - starts[0]))
