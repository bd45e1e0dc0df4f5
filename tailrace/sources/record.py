"""A plant's record as read from one file: the series that a reader finds, side by side."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.extensions import ExtensionArray

from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.remarks import Remark
from tailrace.sources.steps import DatedSeries, TimeStep, regular

VARIABLES: tuple[FlowVariable, ...] = get_args(FlowVariable)


@dataclass(frozen=True)
class FlowRecord:
    """What one file holds."""

    #: ``date``, ``time_step`` and all of `VARIABLES`, in date order. A month has its first day.
    rows: pd.DataFrame
    #: The kind of file, such as "USGS RDB".
    layout: str
    #: How it was read, in sentences.
    notes: tuple[str, ...] = ()


def build_record(
    path: Path,
    layout: str,
    series: Sequence[DatedSeries],
    options: ReadingOptions | None = None,
    notes: Iterable[str] = (),
) -> FlowRecord:
    """Make a record of series, at most one for each variable and step."""
    options, said = options or ReadingOptions(), list(notes)
    by_step: dict[TimeStep, dict[str, pd.Series]] = {}
    spills = [one for one in series if one.variable == "spill_cfs" and one.values.notna().any()]
    for one in series:
        if not len(one.values) or one.variable == "spill_cfs":
            continue
        step, values = regular(one, path, options, said)
        if one.variable in by_step.setdefault(step, {}):
            hint = setting_hint(path, f"station or columns.{one.variable}")
            raise InputError(f"has several series of {one.variable}; {hint}", file=path)
        by_step[step][one.variable] = values
    try:
        paths = [regular(one, path, options, said) for one in _spill_paths(spills, path)]
    except InputError as error:
        if not by_step:
            raise
        # A plant can be simulated without its spill, so a doubt about that costs only the spill.
        problem = str(error).removeprefix(str(path)).lstrip(",: ")
        said.append(Remark(f"Spill is not read: {problem}."))
    else:
        if len({step for step, _ in paths}) == 1:
            whole = pd.concat([values for _, values in paths], axis=1).sum(axis=1, skipna=False)
            by_step.setdefault(paths[0][0], {})["spill_cfs"] = whole
    if not any(values.notna().any() for step in by_step.values() for values in step.values()):
        raise InputError("has no values of flow, water level or storage", file=path)
    rows = pd.concat([_frame(step, columns) for step, columns in by_step.items()])
    if len(by_step) > 1 or not rows["date"].is_monotonic_increasing:
        rows = rows.sort_values("date", kind="stable", ignore_index=True)
    return FlowRecord(rows, layout, tuple(dict.fromkeys(said)))


def _spill_paths(spills: list[DatedSeries], path: Path) -> list[DatedSeries]:
    """Return the series that add up to all the spill: its total, or a spillway's and a bypass's."""
    paths = [one for one in spills if re.search("total|spill_cfs", one.label, re.I)] or spills
    if len({"bypass" in one.label.lower() for one in paths}) < len(paths):
        names = " and ".join(repr(one.label) for one in paths)
        raise InputError(
            f"{names} could each be it; {setting_hint(path, 'columns.spill_cfs')}", file=path
        )
    return paths


def repeated_text(text: str, count: int) -> ExtensionArray:
    """Make a column of one text, far faster than pandas spreads a string over a frame."""
    return pd.array(pa.repeat(pa.scalar(text, pa.large_string()), count), dtype="str")


def _frame(step: TimeStep, columns: dict[str, pd.Series]) -> pd.DataFrame:
    first, *others = (values.index for values in columns.values())
    if not all(map(first.equals, others)):
        aligned = pd.DataFrame(columns)
        columns = {name: aligned[name] for name in columns}
    dates = next(iter(columns.values())).index
    values: dict[str, object] = {
        name: columns[name].to_numpy() if name in columns else np.nan for name in VARIABLES
    }
    steps = repeated_text(step, len(dates))
    return pd.DataFrame({"date": dates, "time_step": steps, **values}, copy=False)
