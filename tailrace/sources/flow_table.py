"""Flow records in people's own tables: a column a variable, a row a value, or year by month."""

import re
from collections.abc import Set
from dataclasses import replace
from pathlib import Path

import pandas as pd

from tailrace.config import id_from_name
from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.flow_columns import (
    NoFlowTable,
    choose_columns,
    column_meanings,
    settled_unit,
    settled_variable,
    unnamed_variable,
    with_sums,
)
from tailrace.sources.flow_headings import Meaning, Rank, meaning_of
from tailrace.sources.record import FlowRecord, build_record
from tailrace.sources.steps import DatedSeries, TimeStep
from tailrace.sources.tabular import (
    AGENCY_CODES,
    DatedTable,
    TextTable,
    dated_tables,
    find_unit,
    name_key,
    only_dated,
    read_grids,
)
from tailrace.sources.tabular.context import (
    chosen_column,
    column_like,
    legend,
    one_station,
    sole_column,
    unit_beside,
    unit_in_column,
    unit_in_titles,
)
from tailrace.sources.tabular.measures import split_unit

_STATION = (
    r"(plant|site|station|gau?ge|location|reservoir|dam|eia|abbrev)(_(id|name|no|number|code))?"
)
_VARIABLE = r"variable|parameter|series|measure|(flow_)?type|direction"
_VALUE = r"(value|result|reading|mean|average|volume)s?(_.*)?"
_FLAG = re.compile(r"_(flag|code|cd|status|qual\w*|type|units?|id|date|time|source)$")


def read_flow_table(
    path: Path, options: ReadingOptions, turned_down: Set[str] | None = None
) -> FlowRecord:
    """Read the one table of dated flows, levels or storage in a text file or workbook.

    Parameters
    ----------
    turned_down
        For a file that an agency's layout could not use, the headings that it knew. Only other
        columns are read, and only if their headings say what they hold.
    """
    found = [with_sums(dated) for dated in dated_tables(read_grids(path, options))]
    if turned_down is not None:
        found = [_without(dated, turned_down) for dated in found]
        found = [dated for dated in found if column_meanings(dated)]
    if not found:
        raise NoFlowTable(
            "has no header that names a date, or a year and months, beside its values; start it "
            "with a line like date,total_outflow_cfs",
            file=path,
        )
    likely = [dated for dated in found if dated.across or column_meanings(dated)]
    if not likely and _value_column(found[0]) is None:
        raise _no_columns(found[0])
    dated = only_dated(likely or found[:1])
    table = dated.table
    if (station := column_like(table, "station", _STATION)) is not None:
        dated = dated.where(one_station(table, station, id_from_name(path)))

    if dated.across:
        layout, series = "year-by-month table", [_by_month(dated)]
    elif (meanings := column_meanings(dated)) and not _is_named_by_row(table, meanings):
        layout, series = "table of dated rows", _by_column(dated, meanings)
    else:
        layout, series = "table of one value a row", _by_row(dated)
    record = build_record(path, layout, series, options, table.notes)
    if not any(record.rows[name].count() for name in ("total_outflow_cfs", "turbine_flow_cfs")):
        return replace(record, notes=(*record.notes, "The file gives no outflow."))
    return record


def _without(dated: DatedTable, headings: Set[str]) -> DatedTable:
    table = dated.table
    if known := [repr(heading) for heading in table.headings if heading in headings]:
        table.note(f"Not used: {', '.join(known)}.")
    others = tuple("" if heading in headings else heading for heading in table.headings)
    return replace(dated, table=replace(table, headings=others))


def _no_columns(dated: DatedTable) -> InputError:
    table = dated.table
    headings = ", ".join(repr(table.heading(at)[:40]) for at in dated.others[:8])
    hint = setting_hint(table.grid.file, "columns.total_outflow_cfs")
    return NoFlowTable(
        f"no column is clearly a flow, a water level or storage (it has {headings or 'no other'}); "
        f"name one like total_outflow_cfs, or {hint}",
        file=table.grid.place,
        line=table.header_line,
    )


def _times(dated: DatedTable) -> tuple[pd.Series, TimeStep | None]:
    times, step = dated.local_times()
    if step == "year" or step == "quarter":
        problem = f"has one row a {step}, and a flow record needs days or months"
        raise NoFlowTable(problem, file=dated.table.grid.place, line=dated.table.header_line)
    return times, step


def _by_column(dated: DatedTable, meanings: dict[int, Meaning]) -> list[DatedSeries]:
    table, chosen = dated.table, choose_columns(dated, meanings)
    (times, step), series = _times(dated), []
    for variable, at in chosen.items():
        values = table.numbers(at, codes=AGENCY_CODES)
        if values.notna().any():
            named = meanings[at].unit or find_unit(legend(table, at)) or unit_beside(table, at)
            named = named or (unit_in_column(table) if len(chosen) == 1 else None)
            unit = settled_unit(table, variable, named)
            series.append(
                DatedSeries(variable, table.heading(at), times, values, unit, step, table)
            )
    for at, meaning in meanings.items():
        if meaning.variable == "spill_cfs":
            try:
                values = table.numbers(at, codes=AGENCY_CODES)
            except InputError:
                table.note(f"{table.heading(at)!r} is not read, as it is not all numbers.")
            else:
                series.append(
                    DatedSeries("spill_cfs", table.heading(at), times, values, meaning.unit, step)
                )
    return series


def _by_month(dated: DatedTable) -> DatedSeries:
    table = dated.table
    headings = (table.heading(at) for at in (*dated.across.values(), *dated.parts.values()))
    named = next(filter(None, map(find_unit, headings)), None)
    named = named or unit_in_column(table)
    variable = unnamed_variable(table, named or unit_in_titles(table, ("flow", "volume", "length")))
    values = pd.concat([table.numbers(at, codes=AGENCY_CODES) for at in dated.across.values()])
    times = dated.times()[0]
    return DatedSeries(
        variable, "months", times, values, settled_unit(table, variable, named), "month"
    )


def _is_named_by_row(table: TextTable, meanings: dict[int, Meaning]) -> bool:
    """Say whether a column beside a "value" or a plain "flow" tells what each row is."""
    at = column_like(table, "variable", _VARIABLE)
    if at is None or not any(map(meaning_of, table.text(at).unique()[:100])):
        return False
    if _plain_values(table) and all(meaning.rank < Rank.EXACT for meaning in meanings.values()):
        return True
    return len(meanings) == 1 and not any(meaning.certain for meaning in meanings.values())


def _plain_values(table: TextTable) -> list[int]:
    return [at for at, heading in enumerate(table.headings) if split_unit(heading)[0] == "value"]


def _value_column(dated: DatedTable) -> int | None:
    table = dated.table
    if (chosen := chosen_column(table, "value")) is not None:
        return chosen
    fitting = _plain_values(table) or list(column_meanings(dated))[:1]
    if not fitting and table.grid.options.variable and len(dated.others) == 1:
        return dated.others[0]
    keys = {at: name_key(table.heading(at)) for at in dated.others}
    fitting = fitting or [
        at for at, key in keys.items() if re.fullmatch(_VALUE, key) and not _FLAG.search(key)
    ]
    return sole_column(table, "value", fitting) if fitting else None


def _by_row(dated: DatedTable) -> list[DatedSeries]:
    """Read a column of values, whose variable and unit may stand beside each."""
    table, value, series = dated.table, _value_column(dated), []
    assert value is not None
    name_column = column_like(table, "variable", _VARIABLE)
    times, step = _times(dated)
    names = pd.Series("", table.cells.index) if name_column is None else table.text(name_column)
    if names.nunique() > 100:
        raise _no_columns(dated)
    names = names.groupby(names.map(name_key)).transform("first")
    for name in names.unique():
        rows, meaning = table.where(names == name), meaning_of(name)
        one_unit = meaning and meaning.part and meaning.variable == "turbine_flow_cfs"
        if (name and not meaning) or (one_unit and not table.grid.options.variable):
            table.note(f"The rows of {name!r} are not read.")
            continue
        unit = (meaning and meaning.unit) or find_unit(table.heading(value))
        unit = unit or unit_in_column(rows)
        variable = (
            settled_variable(table, meaning, set())
            if meaning
            else unnamed_variable(
                table, unit or unit_in_titles(table, ("flow", "volume", "length"))
            )
        )
        series.append(
            DatedSeries(
                variable,
                name or table.heading(value),
                times[names == name],
                rows.numbers(value, codes=AGENCY_CODES),
                settled_unit(table, variable, unit),
                step,
                table,
            )
        )
    if not series:
        raise _no_columns(dated)
    return series
