"""Which variable each column of a person's table holds, minding what is said around it."""

import json
import re
from dataclasses import replace

import pandas as pd

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.plants.series import FlowVariable
from tailrace.settings.reading import setting_hint
from tailrace.sources.flow_headings import Meaning, Rank, meaning_of, speaks_of
from tailrace.sources.flow_places import at_station, check_one_place
from tailrace.sources.record import VARIABLES
from tailrace.sources.steps import unit_rule
from tailrace.sources.tabular import (
    AGENCY_CODES,
    DatedTable,
    TextTable,
    Unit,
    find_unit,
    name_key,
)
from tailrace.sources.tabular.context import (
    about_values,
    chosen_column,
    chosen_columns,
    group_names,
    is_unit_column,
    legend,
    unit_in_titles,
)
from tailrace.sources.tabular.measures import split_unit

_DIRECTIONS: set[FlowVariable] = {"inflow_cfs", "total_outflow_cfs"}


class NoFlowTable(InputError):
    """The file has no dated table of flows, as opposed to one that cannot be read."""


def _named_for(name: str) -> set[FlowVariable]:
    """Return what a sheet's or file's name speaks of, where ``Heron_in`` is short for inflow."""
    words = name_key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    short = r"(?:^|_)q?(in|out)(?=(_\d+|_k?cfs)*$|_(and_)?(in|out)(_|$))"
    # In "flow_in_cfs" the word gives the unit.
    words = re.sub(r"_in_k?cfs", "", words)
    return speaks_of(re.sub(short, r"_\1flow", words)) | speaks_of(name)


def _around(table: TextTable) -> set[FlowVariable]:
    """Return what the titles and the names of the sheet and the file speak of."""
    sheet, file = _named_for(table.grid.sheet or ""), _named_for(table.grid.file.stem)
    # A workbook that is named for both directions has a sheet for each.
    names = sheet if sheet & _DIRECTIONS and file >= _DIRECTIONS else sheet | file
    said = speaks_of(" ".join(about_values(table))) | names
    if not said and "inflow_cfs" in speaks_of(" ".join(table.footnotes)):
        # A footnote is as likely to say that inflow is left out, so it only raises the question.
        return {"inflow_cfs", "total_outflow_cfs"}
    return said


def column_meanings(dated: DatedTable) -> dict[int, Meaning]:
    """Return the meaning of each column that has one."""
    table, found = dated.table, {}
    groups = group_names(table)
    for at in dated.others:
        meaning = meaning_of(table.heading(at))
        if groups[at] and not (meaning and meaning.certain):
            meaning = meaning_of(f"{groups[at]} {table.heading(at)}") or meaning
        if meaning and not is_unit_column(table, at):
            found[at] = meaning
    if any(meaning.part and meaning.variable == "storage_af" for meaning in found.values()):
        # Beside a part of the storage, a plain volume is the whole.
        volumes = {at: split_unit(table.heading(at)) for at in dated.others if at not in found}
        for at, (words, unit) in volumes.items():
            if unit and unit.quantity == "volume" and re.fullmatch("(total |gross )?volume", words):
                found[at] = Meaning("storage_af", Rank.UNIT_ONLY, unit)
    if not found:
        found = {at: meaning for at in dated.others if (meaning := _in_legend(table, at))}
    found = {at: found[at] for at in at_station(table, list(found))}
    variable = table.grid.options.variable
    if variable and len(found) == 1 and not (only := next(iter(found.values()))).certain:
        found = dict.fromkeys(found, Meaning(variable, Rank.EXACT, only.unit))
    for variable in VARIABLES:
        if (chosen := chosen_column(table, variable)) is not None:
            found = {at: meaning for at, meaning in found.items() if meaning.variable != variable}
            unit = find_unit(table.heading(chosen)) or getattr(found.get(chosen), "unit", None)
            found[chosen] = Meaning(variable, Rank.EXACT, unit)
    return found


def _in_legend(table: TextTable, column: int) -> Meaning | None:
    """Return the meaning of a coded heading that a line above the table explains with a unit."""
    if not find_unit(text := legend(table, column)):
        return None
    return meaning_of(re.sub(r"\bin\b", "", text))


def with_sums(dated: DatedTable) -> DatedTable:
    """Add a column for each flow that the settings give as ``"A + B"``."""
    table = dated.table
    for variable in VARIABLES:
        if not variable.endswith("_cfs") or len(parts := chosen_columns(table, variable)) < 2:
            continue
        name, *others = {getattr(find_unit(table.heading(at)), "name", "") for at in parts}
        if others:
            raise table.error(
                f"the parts of {variable} are in different units", line=table.header_line
            )
        total = sum(table.numbers(at, codes=AGENCY_CODES) for at in parts)
        heading = table.grid.options.columns[variable] + (f" ({name})" if name else "")
        table = replace(table, headings=(*table.headings, heading))
        table = table.with_text(
            len(table.headings) - 1, pd.Series(total).map("{:.17e}".format).astype("str")
        )
    return replace(dated, table=table)


def settled_variable(table: TextTable, meaning: Meaning, rivals: set[FlowVariable]) -> FlowVariable:
    """Return the variable of a column, minding what is said around a plain "flow"."""
    said = set() if meaning.certain else _around(table) - rivals
    if "inflow_cfs" in said and "total_outflow_cfs" in said:
        hint = setting_hint(table.grid.file, "variable")
        raise table.error(f"its flow may be inflow or outflow; {hint}", line=table.header_line)
    if "inflow_cfs" in said:
        return "inflow_cfs"
    return "turbine_flow_cfs" if "turbine_flow_cfs" in said else meaning.variable


def settled_unit(table: TextTable, variable: FlowVariable, named: Unit | None) -> Unit | None:
    """Return the unit named, else that of the titles unless the settings give one."""
    setting, quantities = unit_rule(variable)
    if named or getattr(table.grid.options, setting):
        return named
    # A volume in a title is the storage's if the title speaks of storage.
    if "flow" in quantities and "storage_af" in _around(table):
        quantities = ("flow",)
    return unit_in_titles(table, quantities)


def choose_columns(dated: DatedTable, meanings: dict[int, Meaning]) -> dict[FlowVariable, int]:
    """Return the one column of each variable but spill, or say which setting would settle it."""
    table = dated.table
    spills = [at for at, meaning in meanings.items() if meaning.variable == "spill_cfs"]
    meanings = {at: meaning for at, meaning in meanings.items() if at not in spills}
    _check_choices(table, meanings)
    meanings = _without_parts(table, meanings)
    if any(m.variable.endswith("_cfs") and m.rank > Rank.UNIT_ONLY for m in meanings.values()):
        # Beside named flows, a column known only by its unit could be any stream.
        meanings = {at: m for at, m in meanings.items() if m.rank or m.variable == "storage_af"}
    certain = {meaning.variable for meaning in meanings.values() if meaning.certain}
    columns: dict[FlowVariable, list[int]] = {}
    for at, meaning in meanings.items():
        if not table.is_blank(at):
            columns.setdefault(settled_variable(table, meaning, certain), []).append(at)

    chosen = {}
    for variable, rivals in columns.items():
        best = max(meanings[at].rank for at in rivals)
        # Of copies in two units, that in the record's own is taken, wherever it stands.
        fitting = [at for at in rivals if meanings[at].rank == best]
        at, *others = sorted(fitting, key=lambda at: _is_converted(variable, meanings[at].unit))
        if not all(_is_copy(table, at, other) for other in others):
            names = " and ".join(repr(table.heading(rival)) for rival in (at, *others))
            hint = setting_hint(table.grid.file, f"columns.{variable}")
            parts = '. Parts are added if named together, as "A + B"' * variable.endswith("_cfs")
            problem = f"{names} could each be {variable}; {hint}{parts}"
            raise table.error(problem, line=table.header_line)
        if variable == "total_outflow_cfs" and best < Rank.TOTAL:
            _check_named(table, at, meanings[at])
            _check_whole_release(dated, at)
        chosen[variable] = at
    check_one_place(table, chosen)
    rivals = [at for found in columns.values() for at in found if at not in chosen.values()]
    if unread := [at for at in dated.others if at not in (*meanings, *spills) or at in rivals]:
        table.note(f"Not read: {', '.join(repr(table.heading(at)) for at in unread)}.")
    return chosen


def _without_parts(table: TextTable, meanings: dict[int, Meaning]) -> dict[int, Meaning]:
    """Leave out single units' flows, and a part of the storage where the whole is given."""
    whole = {m.variable for at, m in meanings.items() if not (m.part or table.is_blank(at))}
    units = [at for at, m in meanings.items() if m.part and m.variable == "turbine_flow_cfs"]
    if units and "turbine_flow_cfs" not in whole:
        names = json.dumps(" + ".join(map(table.heading, units)), ensure_ascii=False)
        hint = setting_hint(table.grid.file, f"columns.turbine_flow_cfs = {names}")
        problem = f"one unit's flow is not the plant's. If no unit is missing, {hint}"
        if "total_outflow_cfs" not in whole:
            raise table.error(problem, line=table.header_line, column=units[0])
        table.note(f"Turbine flow is not read, as {problem}.")
    return {
        at: meaning
        for at, meaning in meanings.items()
        if at not in units and not (meaning.part and meaning.variable in whole)
    }


def _is_converted(variable: FlowVariable, unit: Unit | None) -> tuple[bool, str]:
    own = unit is not None and variable.endswith(f"_{unit.name}")
    return not own, unit.name if unit else "~"


def _is_copy(table: TextTable, column: int, other: int) -> bool:
    """Say whether a column repeats another, as it is or in another unit."""
    (words, unit), (same, second) = (split_unit(table.heading(at)) for at in (column, other))
    converted = words == same and unit and second and unit != second
    # Twin units or gates can pass the same flow.
    twins = words != same and re.sub(r"\d+", "0", words) == re.sub(r"\d+", "0", same)
    return bool(converted) or (not twins and table.text(other).equals(table.text(column)))


def _check_named(table: TextTable, column: int, meaning: Meaning) -> None:
    """Refuse to take a column for outflow by its unit, where its other words may mean inflow."""
    words = name_key(split_unit(table.heading(column))[0])
    named_for_file = words in (
        name_key(table.grid.file.stem),
        name_key(table.grid.file.parent.name),
    )
    if meaning.rank or meaning.plain or named_for_file or "total_outflow_cfs" in _around(table):
        return
    hint = setting_hint(table.grid.file, 'variable = "total_outflow_cfs" or "inflow_cfs"')
    raise table.error(f"may be outflow or inflow; {hint}", line=table.header_line, column=column)


def _check_whole_release(dated: DatedTable, column: int) -> None:
    """Refuse a "release" beside a spill, which it may or may not include."""
    table = dated.table
    spills = [at for at in dated.others if re.search("spill|bypass", table.heading(at), re.I)]
    spills = [at for at in spills if meaning_of(table.heading(at))] or spills
    if spills and not re.search(r"outflow|(^|_)q?out(_|$)", name_key(table.heading(column))):
        names = [table.heading(at) for at in (column, *spills)]
        hint = setting_hint(
            table.grid.file, f"columns.total_outflow_cfs = {json.dumps(' + '.join(names))}"
        )
        problem = f"may leave out {names[1]!r}; if so, {hint}, and if not, name it alone there"
        raise table.error(problem, line=table.header_line, column=column)


def _check_choices(table: TextTable, meanings: dict[int, Meaning]) -> None:
    """Refuse a heading with two units, and a column standing in for one that the settings name."""
    for at, meaning in meanings.items():
        words, unit = split_unit(table.heading(at))
        other = find_unit(words)
        if unit and other and other != unit and "length" not in (unit.quantity, other.quantity):
            problem = f"names two units, {unit.name} and {other.name}; keep the right one"
            raise table.error(problem, line=table.header_line, column=at)
        name = table.grid.options.columns.get(meaning.variable)
        if name and meaning.rank < Rank.EXACT:
            hint = suggest(name, table.headings)
            raise table.error(f"has no column {name!r}; {hint}", line=table.header_line)


def unnamed_variable(table: TextTable, unit: Unit | None) -> FlowVariable:
    """Return the variable of values that have no heading of their own."""
    if table.grid.options.variable:
        return table.grid.options.variable
    said = _around(table)
    if unit:
        said = {variable for variable in said if unit.quantity in unit_rule(variable)[1]}
    # A title that speaks of a discharge leaves its other words in doubt, unless the unit is clear.
    doubted = not unit and re.search(r"discharge|streamflow", " ".join(table.titles), re.I)
    if len(said) == 1 and not (doubted and not next(iter(said)).endswith("_cfs")):
        return said.pop()
    flowing = unit.quantity == "flow" if unit else False
    plain = (meaning_of(title) for title in about_values(table))
    if not said and (
        flowing
        or table.grid.options.flow_unit
        or any(meaning and meaning.variable == "total_outflow_cfs" for meaning in plain)
    ):
        table.note("Nothing names the flow, so it is taken as outflow (see variable).")
        return "total_outflow_cfs"
    hint = setting_hint(table.grid.file, 'variable = "total_outflow_cfs" and flow_unit')
    problem = f"does not say what its values are, or in what unit; {hint}"
    raise NoFlowTable(problem, file=table.grid.place, line=table.header_line)
