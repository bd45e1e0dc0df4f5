"""Time series in HEC-DSS version 7 files, through the optional ``hecdss`` package."""

import importlib.util
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources import dss_worker
from tailrace.sources.flow_headings import meaning_of
from tailrace.sources.record import FlowRecord, build_record
from tailrace.sources.steps import DatedSeries, TimeStep
from tailrace.sources.tabular import name_key, read_bytes
from tailrace.sources.tabular.apart import run_apart
from tailrace.sources.tabular.content import is_dss
from tailrace.sources.tabular.limits import MAX_ROWS, check_limit

_MISSING_CODES = (-901.0, -902.0)
_INTERVAL = re.compile(r"(\d+)(SEC|MIN|HOUR|DAY|WEEK|MON|YEAR)", re.I)
_OFFSET_NAMES = {"SEC": "seconds", "MIN": "minutes", "MON": "months"}


@dataclass(frozen=True)
class DssSeries:
    """One series of a DSS file."""

    #: Without its D part, which only dates a block.
    pathname: str
    #: NaN for no value. A mean or total is timed at the start of its period, though DSS stamps
    #: the end; an instantaneous value keeps its stamp.
    values: pd.Series
    unit: str
    #: PER-AVER, PER-CUM, INST-VAL or INST-CUM.
    data_type: str


def list_dss_paths(path: Path) -> list[str]:
    """Return the pathnames of the file's time series, without their D parts."""
    return list(_ask(path, [])["paths"])


def read_dss_series(path: Path, pathnames: Iterable[str]) -> dict[str, DssSeries]:
    """Read these series, keyed as asked. Letter case and the D part do not matter."""
    keys = {pathname: _key(pathname, path) for pathname in pathnames}
    reply = _ask(path, list(keys.values()))
    found = {name.upper(): _series(name, raw, path) for name, raw in reply["series"].items()}
    for pathname, key in keys.items():
        if key not in found:
            nearest = suggest(key, (name.lower() for name in reply["paths"]))
            raise InputError(f"has no time series {pathname}; {nearest}", file=path)
    return {pathname: found[key] for pathname, key in keys.items()}


def _key(pathname: str, path: Path) -> str:
    parts = pathname.strip().upper().split("/")
    if len(parts) != 8:
        raise InputError(f"{pathname!r} is not a DSS path, which is /A/B/C/D/E/F/", file=path)
    return "/".join([*parts[:4], "", *parts[5:]])


def _ask(path: Path, keys: list[str]) -> Any:
    """Have the worker read a copy, since the library opens every file for writing."""
    raw = read_bytes(path)
    if not is_dss(raw):
        raise InputError("is not a HEC-DSS file", file=path)
    if b"6-" in raw[:24]:
        problem = "is HEC-DSS version 6, and only version 7 can be read; convert it in HEC-DSSVue"
        raise InputError(problem, file=path)
    # The header's sixth word counts the others. The library reads a lost block as no data.
    if len(raw) < 48 or len(raw) < 8 * int.from_bytes(raw[40:48], "little"):
        raise InputError("is cut short: it is smaller than its header says", file=path)
    if importlib.util.find_spec("hecdss") is None:
        raise InputError(
            "is HEC-DSS, which needs Tailrace's dss extra: pip install hecdss (Linux or Windows)",
            file=path,
        )
    request = json.dumps({"paths": keys}).encode()
    reply = run_apart([dss_worker.__file__], {"copy.dss": raw, "request": request})
    if reply is None:
        raise InputError("HEC's library could not read it: it may be damaged", file=path)
    return json.loads(reply)


def _series(pathname: str, raw: dict[str, Any], path: Path) -> DssSeries:
    check_limit(len(raw["values"]), MAX_ROWS, "values in a series", path)
    values = np.array(raw["values"], dtype=float)
    values[np.isin(values, _MISSING_CODES) | ~(np.abs(values) < 1e38)] = np.nan
    times = pd.DatetimeIndex(np.array(raw["times"], dtype="M8[s]"))
    if len(times) != len(values):
        raise InputError(f"{pathname} is damaged: its times and values differ in number", file=path)
    interval, data_type = _INTERVAL.match(pathname.split("/")[5]), raw["data_type"].strip().upper()
    if interval and data_type.startswith("PER"):
        name = _OFFSET_NAMES.get(interval[2].upper(), f"{interval[2].lower()}s")
        times = times - pd.DateOffset(**{name: int(interval[1])})
    return DssSeries(pathname, pd.Series(values, index=times), raw["unit"].strip(), data_type)


def read_dss_flows(path: Path, options: ReadingOptions) -> FlowRecord:
    """Read the series of ``dss_paths``, or else those of the one location that has flows."""
    pathnames = options.dss_paths or _chosen_paths(list_dss_paths(path), path, options)
    found, series = read_dss_series(path, pathnames.values()), []
    for variable, pathname in pathnames.items():
        one = found[pathname]
        times = one.values.index.to_series()
        if not (one.data_type.startswith("PER") and _INTERVAL.match(pathname.split("/")[5])):
            # In DSS midnight is 24:00 of the day that it ends.
            times -= pd.Timedelta(seconds=1)
        monthly = pathname.split("/")[5].upper().startswith("1MON")
        step: TimeStep | None = "month" if monthly else None
        series.append(
            DatedSeries(variable, one.pathname, times, one.values, one.unit or None, step)
        )
    return build_record(path, "HEC-DSS", series, options)


def _chosen_paths(paths: list[str], path: Path, options: ReadingOptions) -> dict[FlowVariable, str]:
    by_variable: dict[FlowVariable, list[str]] = {}
    locations = set()
    for pathname in paths:
        location, parameter = pathname.split("/")[2:4]
        meaning = meaning_of(parameter)
        if meaning and (not options.station or name_key(options.station) == name_key(location)):
            by_variable.setdefault(meaning.variable, []).append(pathname)
            locations.add(location)
    if len(by_variable.get("spill_cfs", ())) > 1:
        del by_variable["spill_cfs"]
    if len(locations) == 1 and all(len(found) == 1 for found in by_variable.values()):
        return {variable: found[0] for variable, found in by_variable.items()}
    listed = by_variable.get("total_outflow_cfs") or paths
    several = "several series" if locations else "no series"
    where = f" at {options.station!r}" if options.station else ""
    hint = setting_hint(path, "station or dss_paths.total_outflow_cfs")
    raise InputError(
        f"has {several} of flow, level or storage{where}; {hint}. "
        f"Its paths include {', '.join(listed[:12]) or 'no time series'}",
        file=path,
    )
