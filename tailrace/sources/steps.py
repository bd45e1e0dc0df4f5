"""One dated series made regular: in US units, with one value for each day or month."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.remarks import Remark, remarks
from tailrace.sources.tabular import TextTable, Unit, find_unit
from tailrace.sources.tabular.dated import step_of
from tailrace.sources.tabular.intervals import weighted_means
from tailrace.sources.tabular.repeats import (
    CORRECTIONS,
    PARTS,
    is_part_of_hour,
    once_each,
    told_apart,
)
from tailrace.units import AF_PER_CFS_DAY, SECONDS_PER_DAY

TimeStep = Literal["day", "month"]
#: A day's mean flow needs readings for this share of the day.
LEAST_DAY_COVERAGE = 0.75
#: Up to this share of a record's dates may be given two values, and be set aside for it.
_MOST_SET_ASIDE = 0.005
_DAY = pd.Timedelta(days=1)
_PARTS_OR_READINGS = (
    "is one of several rows of its time, as most are;",
    'repeated_dates = "sum" if they are parts, such as units, or "mean" if they are readings,',
)
#: By the last word of a variable's name: the setting for its unit, and what that may measure.
_KINDS = {
    "cfs": ("flow_unit", ("flow", "volume")),
    "ft": ("level_unit", ("length",)),
    "af": ("storage_unit", ("volume",)),
}


@dataclass(frozen=True)
class DatedSeries:
    """One variable as a file gives it.

    Attributes
    ----------
    label
        What the file calls it.
    times, values
        Local times without a zone, in any order, and floats with NaN for no value. The index of
        `values` gives the lines that errors name.
    unit
        As the file spells it; a flow may be a volume per step. None falls back on the settings.
    step
        Give it where the file says so; otherwise it is found from the dates.
    table
        Where the rows come from, so that an error can say what tells repeated dates apart.
    """

    variable: FlowVariable
    label: str
    times: pd.Series
    values: pd.Series
    unit: Unit | str | None
    step: TimeStep | None = None
    table: TextTable | None = None


def unit_rule(variable: FlowVariable) -> tuple[str, tuple[str, ...]]:
    """Return the setting that gives a variable's unit, and the quantities that it may measure."""
    return _KINDS[variable.rpartition("_")[2]]


def _unit(one: DatedSeries, path: Path, options: ReadingOptions) -> Unit:
    setting, quantities = unit_rule(one.variable)
    given = one.unit or getattr(options, setting)
    unit = find_unit(given) if isinstance(given, str) else given
    if not isinstance(unit, Unit):
        problem = f"has the unknown unit {given!r}" if given else "names no unit"
        hint = f"put one in the heading or {setting_hint(path, setting)}"
        raise InputError(f"{problem}; {hint}", file=path, column=one.label)
    if unit.quantity not in quantities:
        problem = f"is in {unit.name}, which is not a unit of {one.variable}"
        raise InputError(problem, file=path, column=one.label)
    return unit


def regular(
    one: DatedSeries, path: Path, options: ReadingOptions, notes: list[str]
) -> tuple[TimeStep, pd.Series]:
    """Return the step of a series and its values in US units, one for each day or month."""
    unit, is_flow = _unit(one, path, options), one.variable.endswith("_cfs")
    one = _at_own_step(one, is_flow)
    if options.repeated_dates == "sum" and not is_flow:
        # Levels do not add up.
        options = options.model_copy(update={"repeated_dates": "mean"})
    times = pd.DatetimeIndex(one.times).as_unit("s")
    # Most files are in order already, which is far faster to check than to sort.
    gaps = np.diff(times.to_numpy()).astype(np.int64)
    ordered = bool((gaps > 0).all())
    moments = times if ordered else times.unique().sort_values()
    gaps = gaps if ordered else np.diff(moments.to_numpy()).astype(np.int64)
    gap = pd.Timedelta(seconds=int(np.median(gaps))) if len(gaps) else _DAY
    monthly = gap > 27 * _DAY and gaps.min() < 35 * SECONDS_PER_DAY and step_of(moments) == "month"
    step = one.step or ("month" if monthly else "day")
    sub_daily = step == "day" and gap < 0.8 * _DAY
    dates = pd.DatetimeIndex(
        times.to_numpy().astype("M8[M]" if step == "month" else "M8[D]").astype("M8[s]")
    )
    with np.errstate(over="ignore"):
        values = pd.Series(np.asarray(one.values, dtype=float) * unit.factor, index=dates)
    if (huge := np.abs(values.to_numpy()) > 1e30).any():
        at = int(huge.argmax())
        raise _error(one, at, "is too large to be a measurement", path)

    as_is = unit.factor == 1 and not (is_flow and unit.quantity == "volume")
    notes.append(f"{one.label!r} is {one.variable}{'' if as_is else f', from {unit.name}'}.")
    if one.variable != "spill_cfs":
        notes += remarks(repr(one.label), dates.to_numpy(), values.to_numpy())
    volumes = is_flow and unit.quantity == "volume"
    if sub_daily:
        if not ordered:
            values, times = _one_series(one, values, times, path, options)
        notes.append(f"Readings {gap.total_seconds() / 60:g} minutes apart are averaged by day.")
        return step, _daily_means(values, times, notes, is_flow=is_flow, volumes=volumes)
    if volumes:
        if step == "day" and _has_long_steps(moments, gap):
            problem = "holds volumes, and its dates are neither daily nor monthly; give mean flows"
            raise InputError(problem, file=path, column=one.label)
        days = dates.days_in_month if step == "month" else 1
        values = values / AF_PER_CFS_DAY / np.asarray(days)
    if step == "month":
        notes.append("Each row is a month.")
    elif gap > 1.5 * _DAY:
        notes.append(f"Rows are about {gap.days} days apart. Each stands for its own day only.")
    if not (np.diff(dates.to_numpy()).astype(np.int64) > 0).all() and dates.has_duplicates:
        if options.repeated_dates is None:
            values = _without_rare_conflicts(values, one.label, notes)
        rows = pd.DataFrame({"date": dates, "value": values.array}, index=one.values.index)
        # Where most dates come again, the rows are not corrections of each other.
        many = is_flow and len(dates) > 4 and 2 * dates.duplicated(keep=False).sum() > len(dates)
        advice = (
            (PARTS if unit.quantity == "volume" else _PARTS_OR_READINGS) if many else CORRECTIONS
        )
        error = partial(_error, one, path=path)
        rows, said = once_each(
            rows, ["date"], ["value"], path, options, error, table=one.table, advice=advice
        )
        values = rows.set_index("date")["value"]
        notes += said
    return step, values


def _without_rare_conflicts(values: pd.Series, label: str, notes: list[str]) -> pd.Series:
    """Blank the dates that have two values, if they are a few slips in a long record."""
    counts = values.groupby(level=0).nunique()
    dates = counts.index[counts > 1]
    if not 0 < len(dates) <= _MOST_SET_ASIDE * len(counts):
        return values
    listed = ", ".join(f"{date:%Y-%m-%d}" for date in dates[:5]) + ", ..." * (len(dates) > 5)
    notes.append(
        Remark(
            f"Dates set aside because {label!r} gives them different values: {len(dates):,} "
            f"({listed}). Correct the file, or set repeated_dates."
        )
    )
    return values.mask(values.index.isin(dates))


def _at_own_step(one: DatedSeries, is_flow: bool) -> DatedSeries:
    """Drop the blanks of a series that shares its table with one of a shorter step."""
    known = one.values.notna().to_numpy()
    if one.step == "month" or not 1 < known.sum() <= 0.55 * len(known):
        return one
    moments = pd.DatetimeIndex(one.times[known]).unique().sort_values()
    hours = np.diff(moments.to_numpy()) / np.timedelta64(1, "h")
    if not len(hours):
        return one
    # A change of the clocks moves a stamp by an hour.
    slack = 1 if (usual := np.median(hours)) > 3 else 0
    regular = usual <= 25 and np.mean(np.abs(hours - usual) <= slack) >= 0.8
    at_month_ends = moments.is_month_start.all() or moments.is_month_end.all()
    monthly = is_flow and at_month_ends and step_of(moments) == "month"
    return (
        replace(one, times=one.times[known], values=one.values[known])
        if regular or monthly
        else one
    )


def _one_series(
    one: DatedSeries,
    values: pd.Series,
    times: pd.DatetimeIndex,
    path: Path,
    options: ReadingOptions,
) -> tuple[pd.Series, pd.DatetimeIndex]:
    """Keep readings that share a time from being averaged, where they are of different things."""
    if values.groupby(times).nunique().max() <= 1:
        return values, times
    if options.repeated_dates == "sum":
        sums = values.groupby(times).sum(min_count=1)
        return sums, pd.DatetimeIndex(sums.index)
    # The hour that comes twice each autumn is one series' own, as are the parts of an hour.
    if one.table and not options.repeated_dates and (again := times.duplicated()).mean() > 0.01:
        problem = told_apart(one.table, pd.Series(times, one.values.index))
        if not problem and again.mean() > 0.4 and not any(map(is_part_of_hour, one.table.headings)):
            problem = f"{_PARTS_OR_READINGS[0]} {setting_hint(path, _PARTS_OR_READINGS[1])}"
        if problem:
            raise _error(one, int(again.argmax()), problem, path)
    return values, times


def _has_long_steps(moments: pd.DatetimeIndex, gap: pd.Timedelta) -> bool:
    """Find weekly rows, or a stretch of monthly rows in a daily record."""
    days = np.diff(moments.to_numpy()) / np.timedelta64(1, "D")
    monthly = (days >= 28) & (days <= 31)
    return bool(gap > 1.5 * _DAY or (monthly[1:] & monthly[:-1]).any())


def _error(one: DatedSeries, at: int, problem: str, path: Path) -> InputError:
    line = one.values.index[at]
    return InputError(
        problem,
        file=path,
        line=int(line) if isinstance(line, int | np.integer) else None,
        column=one.label,
        value=f"{one.values.iloc[at]:.12g}",
    )


def _daily_means(
    values: pd.Series, times: pd.DatetimeIndex, notes: list[str], *, is_flow: bool, volumes: bool
) -> pd.Series:
    """Average by time, so that a burst of readings does not outweigh the rest of its day."""
    readings = values.groupby(times).mean()
    # `DatedTable.times` moves a stamp that ends its interval back by a second.
    ends = bool((times.second == 59).all())
    days = weighted_means(readings, int(SECONDS_PER_DAY), ends=ends, amounts=volumes)
    means = days["mean"] * SECONDS_PER_DAY / AF_PER_CFS_DAY if volumes else days["mean"]
    # An hour that has any reading counts in full.
    read_hours = pd.DatetimeIndex(readings.dropna().index).floor("h").unique()
    hours = read_hours.normalize().value_counts().reindex(days.index, fill_value=0)
    covered = np.maximum(days["seconds"] / SECONDS_PER_DAY, hours / 24)
    sparse = (covered < LEAST_DAY_COVERAGE) & means.notna() & is_flow
    if sparse.any():
        notes.append(
            f"{sparse.sum():,} days with flows for under {LEAST_DAY_COVERAGE:.0%} of their hours "
            "are left blank."
        )
    return means.mask(sparse)
