"""Where a file keeps its generation: in a column, a column a month, or a column a plant."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.agencies.channel import Stamp
from tailrace.sources.agencies.corps import NAMES
from tailrace.sources.eia_reply import saved_reply
from tailrace.sources.generation import headings
from tailrace.sources.likeness import misplaced
from tailrace.sources.market.egrid import refuse_other_sheet
from tailrace.sources.tabular import (
    DatedTable,
    Grid,
    TextTable,
    Unit,
    content_kind,
    find_dated_table,
    find_unit,
    name_key,
    only_dated,
    read_grids,
    read_json,
)
from tailrace.sources.tabular.context import chosen_columns, column_like, unit_in_titles
from tailrace.sources.tabular.dated import marks_end
from tailrace.sources.tabular.numbers import looks_like_number
from tailrace.sources.tabular.periods import find_periods_across

#: Of the many sheets of an EIA-923 workbook, this one alone has every plant.
_EIA_923_SHEET = "page_1_generation_and_fuel_data"


class NoGenerationTable(InputError):
    """The file has no dated table of energy, as opposed to one that cannot be read."""


@dataclass(frozen=True)
class Readings:
    """The cells of energy in a table."""

    layout: str
    dated: DatedTable
    columns: list[int]
    #: The plant of each column, where each has its own.
    plants: tuple[str, ...] = ()
    #: Whether the columns are parts of one plant.
    added: bool = False

    @property
    def table(self) -> TextTable:
        return self.dated.table

    @property
    def time_columns(self) -> list[int]:
        return list(self.dated.parts.values())

    @property
    def stamps_mark_ends(self) -> bool:
        at = self.dated.parts.get("date")
        return at is not None and bool(marks_end(self.table.heading(at)))

    def where(self, keep: pd.Series) -> "Readings":
        return self if keep.all() else replace(self, dated=self.dated.where(keep))

    def unit(self) -> Unit:
        """Return the one unit of the columns, and note it."""
        table, dated = self.table, self.dated
        names = [table.heading(at) for at in self.columns]
        label = "months" if dated.across else " + ".join(names) if self.added else names[0]
        if len({unit for unit in map(headings.unit_of, names) if unit}) > 1:
            raise table.error("has generation in several units; keep one", line=table.header_line)
        if unread := next(filter(None, map(headings.unread_unit, names)), None):
            problem = f"is in {unread.upper()}, which is not read; give kWh, MWh, GWh or mean MW"
            raise table.grid.error(problem, column=label)
        if (unit := _named_unit(dated, self.columns)) is None:
            if (own := headings.unit_of(names[0])) and own.quantity == "power":
                hint = setting_hint(table.grid.file, f'energy_unit = "{own.name.lower()}"')
                problem = f"is in {own.name}, which may be a rating; if it is mean output, {hint}"
            else:
                hint = setting_hint(table.grid.file, 'energy_unit ("mw" for mean power)')
                problem = f"names no unit; put MWh or MW in the heading, or {hint}"
            raise table.grid.error(problem, column=label)
        what = "Each plant's column" if self.plants else repr(label)
        mean = "mean " if unit.quantity == "power" else ""
        table.note(f"{what} is net generation, in {mean}{unit.name}.")
        return unit

    def periods(self) -> tuple[pd.Series, str, pd.Series | bool]:
        """Return each cell's time, column after column, the step, and which are whole years."""
        times, step, whole_year = _periods(self.dated)
        names = [NAMES.about(self.table.heading(at)) for at in self.columns]
        if step == "day" and all(name and name.stamp is Stamp.DAY_END for name in names):
            times = (times - pd.Timedelta(hours=12)).dt.normalize()
        if not self.plants:
            return times, step, whole_year
        count = len(self.plants)
        yearly = whole_year if isinstance(whole_year, bool) else pd.concat([whole_year] * count)
        return pd.concat([times] * count), step, yearly


def find_readings(path: Path, options: ReadingOptions) -> Readings:
    """Return the one table of generation in a file."""
    if content_kind(path) == "json":
        dated = _eia_reply(path, options)
        return _in_rows(dated, _energy_columns(dated), "EIA API, plant generation")
    grids = read_grids(path, options)
    grids = [grid for grid in grids if name_key(grid.sheet or "") == _EIA_923_SHEET] or grids
    found = {dated: at for grid in grids for dated, at in _candidates(grid) if at}
    if not found:
        refuse_other_sheet(grids)
        # A guess at its kind may be wrong, and must not hide what would mend it as generation.
        guess = misplaced(path, options, "generation")
        raise NoGenerationTable(
            (f"{guess}. It " if guess else "")
            + "has no table of generation, which needs a date or a year, and a column such as "
            f"mwh; name one so, or {setting_hint(path, 'columns.mwh and energy_unit')}. "
            "A table with a column for each plant needs energy_unit alone",
            file=path,
        )
    dated = only_dated(list(found))
    if not dated.across:
        return _in_rows(dated, found[dated], "table of dated rows")
    if not dated.parts:
        return Readings("table with a column for each period", dated, found[dated])
    is_eia = headings.is_netgen(dated.table.heading(found[dated][0]))
    return Readings("EIA-923" if is_eia else "year-by-month table", dated, found[dated])


def _candidates(grid: Grid) -> list[tuple[DatedTable, list[int]]]:
    """Return the grid's dated table, if it has one, and the columns that may be generation."""
    if (dated := find_dated_table(grid) or find_periods_across(grid)) is None:
        return []
    if dated.across:
        across = list(dated.across.values())
        known = _speaks_of_energy(dated.table) or _named_unit(dated, across)
        return [(dated, across)] if known and not _speaks_of_prices(dated.table) else []
    months = headings.months_across(dated.table.headings)
    if months and set(dated.parts) == {"year"} and not chosen_columns(dated.table, "mwh"):
        return [(replace(dated, across=months), list(months.values()))]
    return [(dated, _energy_columns(dated))]


def _eia_reply(path: Path, options: ReadingOptions) -> DatedTable:
    reply = saved_reply(read_json(path, options), path)
    table = reply.table(path, options) if reply and reply.is_generation else None
    if table is None or not all(name in table for name in ("period", "plantcode", "generation")):
        raise NoGenerationTable("is JSON, but not an EIA reply of plant generation", file=path)
    yearly = table.text("period").str.fullmatch(r"\d{4}").all()
    return DatedTable(table, {"year" if yearly else "date": table.positions["period"]})


def _around(table: TextTable) -> str:
    return " ".join([*table.titles, table.grid.sheet or "", table.grid.file.stem])


def _speaks_of_prices(table: TextTable) -> bool:
    return bool(re.search(r"price|(/|per) ?[kmg]wh", _around(table), re.I))


def _speaks_of_energy(table: TextTable) -> bool:
    return bool(headings.speaks_of_energy(_around(table)) or table.grid.options.energy_unit)


def _energy_columns(dated: DatedTable) -> list[int]:
    """List the columns that could be net generation: those with the best claim to be."""
    table = dated.table
    if chosen := chosen_columns(table, "mwh"):
        return chosen
    claims = {at: claim for at in dated.others if (claim := headings.claim(table.heading(at)))}
    best = [at for at, claim in claims.items() if claim == max(claims.values())]
    if best and (claims[best[0]] > headings.Claim.POWER or _is_mean_power(dated, best[0])):
        # Megawatts of something else are a rival, where those of the same thing are a copy.
        named = {headings.subject(table.heading(at)) for at in best}
        power = [
            at for at, claim in claims.items() if claim is headings.Claim.POWER and at not in best
        ]
        rivals = [
            at
            for at in power
            if claims[best[0]] is headings.Claim.ENERGY and _is_mean_power(dated, at)
        ]
        return best + [at for at in rivals if headings.subject(table.heading(at)) not in named]
    titled = unit_in_titles(table, ("energy",)) or _unit_texts(table)
    if _speaks_of_prices(table) or not (titled or _speaks_of_energy(table)):
        return []
    # What stands around the table speaks of generation, so its headings need only say whose.
    return [
        at
        for at in dated.others
        if headings.is_bare(table.heading(at))
        and any(map(looks_like_number, table.text(at).iloc[:1000]))
    ]


def _is_mean_power(dated: DatedTable, column: int) -> bool:
    """Say whether megawatts are output over each row's period, rather than a rating."""
    step = _periods(dated)[1]
    return step == "day" or (step == "month" and headings.is_mean(dated.table.heading(column)))


def _in_rows(dated: DatedTable, columns: list[int], layout: str) -> Readings:
    table = dated.table
    if len(columns) == 1 or chosen_columns(table, "mwh"):
        return Readings(layout, dated, columns, added=len(columns) > 1)
    subjects = {at: headings.subject(table.heading(at)) for at in columns}
    totals = [at for at, subject in subjects.items() if headings.is_total(subject)]
    rest = {at: subject for at, subject in subjects.items() if at not in totals}
    are_units = all(map(headings.is_generating_unit, rest.values()))
    if are_units and len(totals) <= 1 and len(set(rest.values())) == len(rest):
        return Readings(layout, dated, totals or columns, added=not totals)
    names_plants = any(re.fullmatch(headings.OWNER, name_key(h)) for h in table.headings)
    distinct = len(set(map(name_key, rest.values()))) == len(rest) > 1
    if distinct and not names_plants and all(map(headings.may_be_plant, rest.values())):
        layout = "table with a column for each plant"
        if unread := [table.heading(at) for at in dated.others if at not in rest]:
            table.note(f"Not read: {', '.join(map(repr, unread))}.")
        return Readings(layout, dated, list(rest), tuple(rest.values()))
    names = " and ".join(repr(table.heading(at)) for at in columns[:8])
    unitless = _named_unit(dated, columns) is None
    hint = setting_hint(table.grid.file, "columns.mwh" + " and energy_unit" * unitless)
    raise table.error(
        f"{names} could each be net generation{', and none names a unit' * unitless}; {hint}. "
        'Parts of one plant are added if named together, as "A + B"',
        line=table.header_line,
    )


def _unit_texts(table: TextTable) -> list[str]:
    """Return the unit of energy in a column of units, if there is one."""
    if (at := column_like(table, "unit", "(generation_)?units?")) is None:
        return []
    named = {unit: text for text in table.text(at).unique() if (unit := find_unit(text))}
    if len(named) > 1 and any(unit.quantity == "energy" for unit in named):
        table.refuse(table.text(at) == [*named.values()][1], at, "is not the unit of the rest")
    return [text for unit, text in named.items() if unit.quantity == "energy"]


def _named_unit(dated: DatedTable, columns: list[int]) -> Unit | None:
    table = dated.table
    texts = [table.heading(at) for at in (*columns, *dated.parts.values())]
    units = [unit for unit in map(headings.unit_of, [*texts, *_unit_texts(table)]) if unit]
    if energy := [unit for unit in units if unit.quantity == "energy"]:
        return energy[0]
    own = None if dated.across else headings.unit_of(texts[0])
    if own and own.quantity == "power" and _is_mean_power(dated, columns[0]):
        return own
    if setting := table.grid.options.energy_unit:
        return find_unit(setting)
    is_eia = dated.across and headings.is_netgen(texts[0])
    return unit_in_titles(table, ("energy",)) or (find_unit("MWh") if is_eia else None)


def _periods(dated: DatedTable) -> tuple[pd.Series, str, pd.Series | bool]:
    """Return each value's time, the file's step, and which values are those of a whole year."""
    table, parts = dated.table, dated.parts
    if set(parts) == {"year", "month"} and (yearly := table.text(parts["month"]) == "").any():
        years = DatedTable(table.where(yearly), {"year": parts["year"]}).times()[0]
        times = pd.concat([years, dated.where(~yearly).times()[0]])
        return times.sort_index(), "month", yearly
    days, step = dated.periods()
    if step == "quarter":
        raise table.error("has totals of quarters; give months, or calendar years")
    if step == "day":
        times = dated.times()[0]
        if times.nunique() > 1:
            return times, "day", False
        # One date alone shows no step, and nobody records a single day.
        annual = bool(re.search("annual|yearly", _around(table), re.I))
        return days, "year" if annual else "month", annual
    if step == "year" and (
        dated.by_water_year if "year" in parts else dated.days()[0].dt.month.isin([9, 10]).any()
    ):
        raise table.error("has totals of water years; give calendar years, or months")
    return days, step, step == "year"
