"""Which of the series in an agency's file make up a plant's record."""

import re
from dataclasses import replace
from pathlib import Path

from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.agencies.catalogued import catalogued_series
from tailrace.sources.agencies.channel import Channel, Contents, Stamp
from tailrace.sources.flow_places import AT_THE_DAM
from tailrace.sources.record import VARIABLES, FlowRecord, build_record
from tailrace.sources.remarks import Remark
from tailrace.sources.steps import DatedSeries, unit_rule
from tailrace.sources.tabular import AGENCY_CODES, find_unit, name_key


class NearMiss(InputError):
    """A file looks like an agency's, and none of the series that its layout knows is usable."""

    #: The headings that the layout knows, and has turned down.
    headings: frozenset[str] = frozenset()


def dated_series(channel: Channel, variable: FlowVariable) -> DatedSeries:
    """Parse a channel's times and values."""
    table, times = channel.table, channel.times()
    values = table.numbers(channel.value_column, codes=AGENCY_CODES)
    return DatedSeries(variable, channel.label, times, values, channel.unit, channel.step, table)


def own_unit(variable: FlowVariable) -> str:
    """Return the unit with which a variable's name ends."""
    return variable.rpartition("_")[2]


def record_of(contents: Contents, path: Path, options: ReadingOptions) -> FlowRecord:
    """Make the record, or say what the file holds instead and which setting would settle it."""
    channels = [channel for channel in contents.channels if len(channel.table)]
    if not channels:
        raise NearMiss(f"is laid out as {contents.layout} and holds no values", file=path)
    notes = list(contents.notes)
    chosen = _named_in_settings(channels, options)
    rest = [c for c in channels if not any(c is taken for taken in chosen.values())]
    rest = _at_station(rest, path, options)
    sole_open = sum(channel.open_role for channel in rest) == 1
    placed = [
        _placed(channel, contents, options, notes, sole_open) if channel.open_role else channel
        for channel in rest
    ]
    for variable in VARIABLES:
        if variable not in (*chosen, "spill_cfs") and (
            rivals := [c for c in placed if c.variable == variable]
        ):
            chosen[variable] = _best(rivals, variable, path)
    spills = [] if "spill_cfs" in chosen else _spills(placed, chosen)
    notes += _doubts_of_place(chosen, contents, options, path)
    if not chosen and not spills:
        raise _nothing_usable(rest, contents, path)

    series = [dated_series(channel, variable) for variable, channel in chosen.items()]
    series += [dated_series(channel, "spill_cfs") for channel in spills]
    if stations := list(dict.fromkeys(c.station for c in chosen.values() if c.station)):
        notes.append(f"The values are those of {', '.join(stations)}.")
    used = {(channel.station, channel.label) for channel in (*chosen.values(), *spills)}
    if others := [c for c in channels if (c.station, c.label) not in used]:
        notes.append(f"Not used: {_listed(others)}.")
    notes += [note for channel in chosen.values() for note in channel.table.notes]
    return build_record(path, contents.layout, series, options, notes)


def _doubts_of_place(
    chosen: dict[FlowVariable, Channel], contents: Contents, options: ReadingOptions, path: Path
) -> list[str]:
    """Refuse to join one reservoir's release to another's level, or remark that it may be so."""
    unset = {name: channel for name, channel in chosen.items() if name not in options.columns}
    modelled = [channel for channel in unset.values() if channel.stamp is Stamp.END]
    at_dam = [c for name, c in unset.items() if name in AT_THE_DAM and not c.open_role]
    if len(places := dict.fromkeys(c.station for c in modelled or at_dam if c.station)) < 2:
        return []
    # Models and the Corps keep a project under one name. Others may have a station for each gauge.
    if modelled or "cwms" in contents.services:
        hint = setting_hint(path, "station")
        raise InputError(f"holds several places ({', '.join(places)}); {hint}", file=path)
    return [Remark(f"Check that {' and '.join(places)} are of one reservoir.")]


def _spills(channels: list[Channel], chosen: dict[FlowVariable, Channel]) -> list[Channel]:
    """Return the series of spill at the stations that are read: the rates, or else the volumes."""
    stations = {channel.station for channel in chosen.values()}
    found = [
        c for c in channels if c.variable == "spill_cfs" and (c.station in stations or not chosen)
    ]
    return [channel for channel in found if not _is_volume(channel)] or found


def _is_volume(channel: Channel) -> bool:
    unit = find_unit(channel.unit or "")
    return bool(unit and unit.quantity == "volume")


def _named_in_settings(
    channels: list[Channel], options: ReadingOptions
) -> dict[FlowVariable, Channel]:
    chosen = {}
    for variable in VARIABLES:
        if not (key := name_key(options.columns.get(variable, ""))):
            continue
        found = [c for c in channels if key in map(name_key, _names(c))]
        at_station = [c for c in found if _is_at(c, options.station or "")]
        if len(found := at_station or found) == 1:
            chosen[variable] = found[0]
    return chosen


def _names(channel: Channel) -> tuple[str, ...]:
    heading, code = channel.table.heading(channel.value_column), channel.code
    unitless = re.sub(r"\s*[(\[].*", "", heading)
    return channel.label, code, f"{channel.station} {code}", _title(channel), heading, unitless


def _is_at(channel: Channel, station: str) -> bool:
    own, given = (name_key(s).removeprefix("usgs_").lstrip("0") for s in (channel.station, station))
    return own == given


def _at_station(channels: list[Channel], path: Path, options: ReadingOptions) -> list[Channel]:
    stations = dict.fromkeys(channel.station for channel in channels)
    if options.station is None or len(stations) < 2:
        return channels
    if found := [channel for channel in channels if _is_at(channel, options.station)]:
        return found
    raise InputError(f"has no station {options.station!r}, only {', '.join(stations)}", file=path)


def _placed(
    channel: Channel, contents: Contents, options: ReadingOptions, notes: list[str], sole: bool
) -> Channel:
    """Settle a role that the file leaves open: by the settings, else by the plant catalog."""
    keys = [(service, channel.station, channel.code) for service in contents.services]
    known = next((catalogued_series()[k] for k in keys if k in catalogued_series()), None)
    variable = (options.variable if sole else None) or known or channel.variable
    unit = channel.unit
    if known and variable == known:
        notes.append(f"The plant catalog has {_title(channel)} as {known}.")
        if not unit and not getattr(options, unit_rule(known)[0]):
            unit = own_unit(known)
            notes.append(f"The file names no unit; the catalog's is {unit}.")
    return replace(channel, variable=variable, unit=unit)


def _best(rivals: list[Channel], variable: FlowVariable, path: Path) -> Channel:
    """At one station, a named release beats a gauge, and a rate beats the same as a volume."""
    if len(stations := dict.fromkeys(channel.station for channel in rivals)) > 1:
        raise InputError(
            f"holds {variable} for {len(stations)} stations ({', '.join(list(stations)[:10])}); "
            f"{setting_hint(path, 'station')}",
            file=path,
        )

    def rank(channel: Channel) -> tuple[bool, bool, bool]:
        return channel.open_role, channel.step == "month", _is_volume(channel)

    first, *others = sorted(rivals, key=rank)
    if others and rank(others[0]) == rank(first):
        hint = setting_hint(path, f"columns.{variable}")
        raise InputError(
            f"holds {variable} twice, as two series ({_listed(rivals)}); {hint}", file=path
        )
    return first


def _nothing_usable(channels: list[Channel], contents: Contents, path: Path) -> InputError:
    unsettled = [channel for channel in channels if channel.open_role]
    if not unsettled:
        problem = (
            f"holds only {_listed(channels)}, and no outflow, inflow, water level or storage "
            f"({contents.layout})"
        )
    else:
        setting = "variable" if len(unsettled) == 1 else "columns.total_outflow_cfs, or the like"
        problem = f"does not say what {_listed(unsettled)} is to the plant"
        if not all(channel.unit for channel in unsettled):
            problem += " and names no unit"
            setting += ", and flow_unit, level_unit or storage_unit,"
        problem += f"; {setting_hint(path, setting)}"
    error = NearMiss(problem, file=path)
    error.headings = frozenset(c.table.heading(c.value_column) for c in contents.channels)
    return error


def _title(channel: Channel) -> str:
    named = not channel.station or channel.station in channel.label
    return channel.label if named else f"{channel.label} at {channel.station}"


def _listed(channels: list[Channel]) -> str:
    more = f" and {len(channels) - 8} more" if len(channels) > 8 else ""
    return ", ".join(repr(_title(channel)) for channel in channels[:8]) + more
