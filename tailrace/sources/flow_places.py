"""Whose each column of a wide table is, so that one lake's level never joins another's flow."""

import re
from collections.abc import Mapping
from itertools import combinations, dropwhile, takewhile

from tailrace.plants.catalog import bundled_ids
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import setting_hint
from tailrace.sources.flow_headings import is_about_water, meaning_of
from tailrace.sources.remarks import Remark
from tailrace.sources.tabular import TextTable, name_key
from tailrace.sources.tabular.context import chosen_column, group_names
from tailrace.sources.tabular.measures import any_of, spaced, split_unit

#: Inflow and tailwater are often gauged at places of other names.
AT_THE_DAM = ("total_outflow_cfs", "turbine_flow_cfs", "pool_elevation_ft", "storage_af")
_OBJECT_AND_SLOT = re.compile(r"[\w ]{3,}\.[A-Za-z]")
#: A dam, its lake and its river may each have a name of their own.
_KINDS = (any_of("lake reservoir res"), any_of("river creek fork"))
_NO_NAME = any_of(
    r"obs\w* measur\w+ actual recorded reported simulated sim model\w* calc\w* estimat\w+ est "
    r"adj\w* correct\w+ raw final revised provisional historic\w* current net gross active live "
    r"usable conservation midnight noon morning am pm end ending start\w* begin\w* eom eod day "
    r"month hour\w* inst\w* dam project station site unit units gau?ge\w* hydro combined sum "
    r"metered logged surveyed derived telemetered manual automatic official preliminary operator "
    r"regulated controlled downstream scada usgs usbr usace ngvd\w* navd\w* msl amsl "
    r"the at to from for through and \d+\w* \w"
)


def at_station(table: TextTable, columns: list[int]) -> list[int]:
    """Leave out the columns of other places, where the setting ``station`` names one of them."""
    if not (wanted := name_key(_place(table.grid.options.station or ""))):
        return columns
    places = {at: name_key(place) for at, place in _places(table, columns).items()}
    if wanted not in places.values():
        return columns
    return [at for at in columns if places[at] in ("", wanted)]


def check_one_place(table: TextTable, chosen: Mapping[FlowVariable, int]) -> None:
    """Refuse columns that are plainly of different places, and remark on those that may be.

    A dam and its lake often differ in name, so a release under one name may go with a level under
    another. It may not where either name has both, where both are called lakes, where the layout
    groups its columns by place, or where both names are those of known dams.
    """
    columns = {at: variable for variable, at in chosen.items() if variable in AT_THE_DAM}
    places = {at: place for at, place in _places(table, list(columns)).items() if place}
    groups = _groups(table)
    for pair in combinations(places, 2):
        first, second = (name_key(places[at]).replace("_", "") for at in pair)
        settled = all(chosen_column(table, columns[at]) == at for at in pair)
        if settled or first in second or second in first:
            continue
        names = " and ".join(repr(table.heading(at)) for at in pair)
        words = [split_unit(spaced(table.heading(at)))[0] for at in pair]
        unlike = any(bool(kind.search(words[0])) != bool(kind.search(words[1])) for kind in _KINDS)
        # Words that follow the variable describe it as often as they name a place.
        starts = (_telling(f"{groups[at]} {table.heading(at)}")[:1] for at in pair)
        described = any(is_about_water(w) or w.endswith("ed") for start in starts for w in start)
        dam_and_lake = not (
            _sides(places, columns, pair[0]) & _sides(places, columns, pair[1])
            or all(_KINDS[0].search(each) for each in words)
            or all(groups[at] or _OBJECT_AND_SLOT.match(table.heading(at)) for at in pair)
            or all(name_key(places[at]) in bundled_ids() for at in pair)
        )
        if unlike or described or dam_and_lake:
            table.note(Remark(f"Check that {names} are of one reservoir."))
            continue
        hint = setting_hint(table.grid.file, f'station = "{places[pair[0]]}" (or the other)')
        both = " and ".join(f"columns.{columns[at]}" for at in pair)
        problem = f"{names} seem to be of different places; {hint}. If they are of one, set {both}"
        raise table.error(problem, line=table.header_line)


def _sides(places: Mapping[int, str], columns: Mapping[int, FlowVariable], at: int) -> set[str]:
    """Say whether the columns of one column's place are of a dam, of a lake or of both."""
    own = (columns[other] for other in places if places[other] == places[at])
    return {"dam" if variable.endswith("_cfs") else "lake" for variable in own}


def _groups(table: TextTable) -> list[str]:
    """Return the names over the headings. A row that starts in the corner is a title instead."""
    groups = group_names(table)
    return [""] * len(groups) if groups[0] else groups


def _places(table: TextTable, columns: list[int]) -> dict[int, str]:
    groups = _groups(table)
    return {
        at: (_place(table.heading(at)) or _place(groups[at])) * bool(meaning_of(table.heading(at)))
        for at in columns
    }


def _place(heading: str) -> str:
    """Return the name in a heading like ``Lake Mead level``, ``Mead.Storage`` or ``flow_mead``."""
    words = dropwhile(is_about_water, _telling(heading))
    return " ".join(takewhile(lambda word: not is_about_water(word), words)).title()


def _telling(heading: str) -> list[str]:
    """Return the words of a heading that name a variable or may name a place."""
    words = split_unit(spaced(re.split(r"[(\[]", heading)[0]))[0].split()
    return [w for w in words if not any(other.fullmatch(w) for other in (_NO_NAME, *_KINDS))]
