"""The one reader of the price tables that `layouts` describes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import setting_hint
from tailrace.sources.market import clock, plain
from tailrace.sources.market.file import (
    MarketFile,
    assuming,
    chosen_series,
    in_prices_folder,
    prices_in,
    squeezed,
)
from tailrace.sources.market.hourly import hourly_file
from tailrace.sources.market.layouts import LAYOUTS, LOOK_ALIKES, OPERATORS, Layout, Operator, Stamp
from tailrace.sources.tabular import Grid, TextTable, table_at
from tailrace.sources.tabular.context import chosen_column, sole_column
from tailrace.sources.tabular.grid import HEADER_SEARCH_ROWS

#: A file with more nodes is an operator's whole report, not a user's choice from it.
_MOST_NODES = 50
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d\d")
_STANDARD_HOURS = {"E": -5, "C": -6, "M": -7, "P": -8}


@dataclass(frozen=True)
class _Sheet:
    """A table in a layout, with its header's cells as the layout's patterns match them."""

    layout: Layout
    table: TextTable
    keys: list[str]

    def columns(self, *patterns: str) -> list[int]:
        """Return the columns of the first pattern that any has."""
        return next(filter(None, (_fitting(pattern, self.keys) for pattern in patterns)), [])

    def column(self, name: str, *patterns: str) -> int | None:
        found = self.columns(*patterns)
        return sole_column(self.table, name, found) if found else None

    def text(self, *patterns: str) -> pd.Series | None:
        found = self.columns(*patterns)
        return self.table.text(found[0]) if found else None

    def where(self, keep: pd.Series) -> "_Sheet":
        return replace(self, table=self.table.where(keep))


def read(grids: Sequence[Grid]) -> MarketFile | None:
    sheets = [sheet for grid in grids if (sheet := _recognised(grid))]
    if not sheets:
        return None
    try:
        return _read_sheets(sheets)
    except InputError:
        if all(map(_may_be_users_own, sheets)):
            with suppress(InputError):
                if own := plain.read(grids):
                    note = f"It is headed like {sheets[0].layout.name}, but does not fit them."
                    return replace(own, notes=(*own.notes, note))
        raise


def _may_be_users_own(sheet: _Sheet) -> bool:
    """Say whether a table only borrows a layout's headings, as one of daily means may.

    It must have no column whose meaning the general reader would miss.
    """
    layout = sheet.layout
    special = (*layout.keep, layout.version, layout.repeated, layout.interval, layout.zone_name)
    nodes = sheet.text(*layout.nodes)
    too_many = nodes is not None and nodes.nunique() > _MOST_NODES
    return not (layout.doubtful or too_many or sheet.columns(*special))


def _read_sheets(sheets: Sequence[_Sheet]) -> MarketFile:
    layout = sheets[0].layout
    filled = [sheet for sheet in sheets if len(sheet.table) and sheet.layout is layout]
    if not filled:
        raise sheets[0].table.error("has a header and no rows of data")
    table = filled[0].table
    if layout.nodes_by_sheet:
        names = pd.Series([sheet.table.grid.sheet or "" for sheet in filled])
        filled = [s for s, kept in zip(filled, chosen_series(table, names), strict=True) if kept]
    rows = pd.concat([_hours(sheet) for sheet in filled], ignore_index=True)
    if len(filled) > 1:
        table.note(f"{len(filled)} sheets are read.")
    table.note(*filled[0].table.notes)
    return hourly_file(table, rows, layout.name, "iso")


def refuse_look_alike(grids: Sequence[Grid]) -> None:
    """Raise an error if the file is about prices, and of a kind that cannot be used."""
    for grid in grids[:1]:
        if any("OASISReport" in "".join(row) for _, row in grid.rows(3)):
            problem = "is CAISO's XML reply, which it also sends when it has no data; ask for CSV"
            raise grid.error(problem)
        for marks, problem in LOOK_ALIKES.items():
            if next(_headers(grid, marks), None):
                raise grid.error(problem)


def placed(nodes: pd.Series, operator: Operator) -> pd.Series:
    """Return the region of each node that is one of the operator's hubs or zones; else null."""
    regions = {
        node: next((r for r, hubs in operator.hubs.items() if re.search(hubs, node, re.I)), None)
        for node in nodes.unique()
    }
    return nodes.map(regions).astype("str")


def wanted_nodes(table: TextTable, nodes: pd.Series, operator: Operator | None) -> pd.Series:
    """Mark the rows of the node set as ``station``, or of a whole report's hubs, or else all."""
    if table.grid.options.station or nodes.nunique() <= _MOST_NODES:
        return chosen_series(table, nodes)
    hubs = placed(nodes, operator).notna() if operator else pd.Series(False, nodes.index)
    if not hubs.any():
        hint = setting_hint(table.grid.file, f'station = "{nodes.iloc[0]}" (or another)')
        raise table.error(f"has {nodes.nunique():,} nodes and no trading hub; {hint}")
    table.note(f"Of {nodes.nunique():,} nodes only the hubs are read; station picks another.")
    return hubs


def _fitting(pattern: str, keys: Iterable[str]) -> list[int]:
    return [at for at, key in enumerate(keys) if key and re.fullmatch(pattern, key)]


def _headers(grid: Grid, patterns: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the line and the keys of each row near the top that fits all of `patterns`."""
    anywhere = [key.replace("_", "") for key in grid.keys]
    if all(_fitting(pattern, anywhere) for pattern in patterns):
        for line, row in grid.rows(HEADER_SEARCH_ROWS):
            keys = [squeezed(cell) for cell in row]
            if all(_fitting(pattern, keys) for pattern in patterns):
                yield line, keys


def _stamp(layout: Layout, keys: list[str]) -> Stamp | None:
    fits = (s for s in layout.stamps if all(_fitting(p, keys) for p in (s.time, s.hour) if p))
    return next(fits, None)


def _recognised(grid: Grid) -> _Sheet | None:
    for layout in LAYOUTS:
        times = "|".join(stamp.time for stamp in layout.stamps)
        for line, keys in _headers(grid, (*layout.marks, "|".join(layout.prices), times)):
            if _stamp(layout, keys):
                table = table_at(grid, line)
                # Dates with dots were written by a spreadsheet abroad, and not by the operator.
                if not any(map(_DOTTED_DATE.match, table.cells.iloc[:1].to_numpy().flat)):
                    table = assuming(table, date_order="month_first")
                # A second row of header gives only the columns' types.
                headings = tuple(grid.cells.loc[line])
                return _Sheet(layout, replace(table, headings=headings), keys)
    return None


def _hours(sheet: _Sheet) -> pd.DataFrame:
    """Return a sheet's prices by series and hour."""
    sheet, layout = _price_rows(sheet), sheet.layout
    columns = _price_columns(sheet)
    nodes = _nodes(sheet)
    if layout.nodes_across:
        names = pd.Series([re.sub(r"(?i)\W*lmp\W*$", "", sheet.table.heading(c)) for c in columns])
        operator = _operator(sheet, names)
        wanted = chosen_series(sheet.table, names)
        named = [(columns[at], pd.Series(name, nodes.index)) for at, name in names[wanted].items()]
    else:
        operator = _operator(sheet, nodes)
        sheet = sheet.where(wanted := wanted_nodes(sheet.table, nodes, operator))
        named = [(columns[0], nodes[wanted])]

    table, times, parts = sheet.table, _times(sheet, operator), []
    for at, node in named:
        region = placed(node, operator).fillna(operator.region or pd.NA) if operator else None
        prefix = f"{operator.name} " if operator and layout.nodes_across else ""
        series = prefix + node + _run(sheet, at)
        labels = pd.DataFrame({"series": series, "price_region": region}, dtype="str")
        parts.append(pd.concat([labels, times], axis=1).assign(usd_per_mwh=prices_in(table, at)))
    rows = pd.concat(parts)
    if (at_version := sheet.column("version", layout.version)) is not None:
        version = table.numbers(at_version).fillna(0)
        rows = _latest_versions(rows, version)
    return clock.by_hour(table, rows)


def _price_rows(sheet: _Sheet) -> _Sheet:
    """Leave out the components of prices, withdrawn prices and lines that are not data."""
    for heading, values in sheet.layout.keep.items():
        if (at := sheet.column(heading, heading)) is not None:
            sheet = sheet.where(sheet.table.text(at).str.fullmatch(values, case=False))
            which = f"{sheet.table.heading(at)} is {values.partition('|')[0]}"
            if not len(sheet.table):
                raise sheet.table.error(f"has no price of energy: no row whose {which}")
            sheet.table.note(f"Prices are the rows whose {which}.")
    return sheet


def _price_columns(sheet: _Sheet) -> list[int]:
    table, layout = sheet.table, sheet.layout
    if (chosen := chosen_column(table, "price")) is not None:
        table.note(f"The price is {table.heading(chosen)!r}, as columns.price says.")
        return [chosen]
    columns = sheet.columns(*layout.prices)
    if layout.nodes_across:
        return columns
    heading = table.heading(sole_column(table, "price", columns))
    vouched = sheet.columns(*layout.nodes, *layout.keep) or in_prices_folder(table.grid.file)
    if layout.doubtful and not vouched:
        hint = setting_hint(table.grid.file, f'columns.price = "{heading}"')
        raise table.error(
            f"has a column {heading!r}, under which CAISO gives both prices and power; if these "
            f"are prices, put the file in inputs/prices or {hint}"
        )
    other = any(at not in columns for price in layout.prices for at in sheet.columns(price))
    rival = " It is preferred to the file's other price; columns.price picks that." if other else ""
    table.note(f"The price is {heading!r}, this layout's whole price of energy in $/MWh.{rival}")
    return columns[:1]


def _nodes(sheet: _Sheet) -> pd.Series:
    layout, table = sheet.layout, sheet.table
    nodes = sheet.text(*layout.nodes)
    if nodes is None:
        market = layout.operator.name if layout.operator else ""
        place = table.grid.sheet if layout.nodes_by_sheet else None
        return pd.Series(f"{market} {place or ''}".strip(), table.cells.index)
    table.refuse(nodes == "", sheet.columns(*layout.nodes)[0], "needs the name of a node")
    for pattern in layout.node_kinds:
        if (kind := sheet.text(pattern)) is not None:
            nodes = nodes.mask(kind.groupby(nodes).transform("nunique") > 1, nodes + " " + kind)
    return nodes


def _operator(sheet: _Sheet, nodes: pd.Series) -> Operator | None:
    """Return the layout's operator, else the one in the titles, else that of the most hubs."""
    if sheet.layout.operator:
        return sheet.layout.operator
    titles = " ".join(sheet.table.titles)
    titled = [o for o in OPERATORS if re.search(rf"\b{o.name.replace('-', '.?')}\b", titles)]
    distinct = nodes.drop_duplicates()
    hubs = [placed(distinct, operator).count() for operator in OPERATORS]
    return titled[0] if titled else OPERATORS[hubs.index(max(hubs))] if max(hubs) else None


def _run(sheet: _Sheet, price: int) -> pd.Series | str:
    """Return what a series' name ends with: nothing for the day-ahead market."""
    if (run := sheet.text(sheet.layout.run)) is not None:
        run = run.str.upper().str.replace("REAL_TIME", "RT")
        return (" " + run).mask(run.str.fullmatch("DAM?|DAY.AHEAD(.HOURLY)?|"), "")
    real_time = (
        re.search("^(rt|twi)|lmprt$", sheet.keys[price])
        or re.search("real.time", " ".join(sheet.table.titles[:2]), re.I)
        or sheet.columns(sheet.layout.interval)
    )
    return " RT" if real_time else ""


def _times(sheet: _Sheet, operator: Operator | None) -> pd.DataFrame:
    table, layout = sheet.table, sheet.layout
    stamp = _stamp(layout, sheet.keys)
    assert stamp is not None
    at = sole_column(table, "date", sheet.columns(stamp.time))
    if (hour := sheet.column("hour", stamp.hour)) is not None:
        times = clock.numbered_times(table, table.dates(at), hour, ends=stamp.ends)
    else:
        zone = operator.zone if operator else None
        if (local := sheet.column("date", stamp.local)) is not None:
            zone = clock.zone_of(table.times(at), table.times(local)) or zone
        names = sheet.text(layout.zone_name)
        offsets = None
        if names is not None and names.str.fullmatch("[ECMP][SD]T").all():
            offsets = 3600.0 * (names.str[0].map(_STANDARD_HOURS) + (names.str[1] == "D"))
        times = clock.stamped_times(
            table, at, ends=stamp.ends, utc=stamp.utc, zone=zone, offsets=offsets
        )
    if (flag := sheet.column("repeated", layout.repeated)) is not None:
        again = table.text(flag).str.fullmatch("y(es)?|true|1", case=False)
        hint = setting_hint(table.grid.file, 'date_order = "day_first"')
        problem = f"marks a repeated hour on a day that has none; if the day comes first, {hint}"
        table.refuse(again & (clock.hours_in_day(times["date"]) != 25), flag, problem)
        times["again"] = again.astype("boolean")
    if (interval := sheet.column("interval", layout.interval)) is not None:
        times["seconds"] -= table.integers(interval, low=1, high=12)
        times["ends"] = pd.Series(pd.NA, times.index, dtype="boolean")
    return times


def _latest_versions(rows: pd.DataFrame, version: pd.Series) -> pd.DataFrame:
    """Keep the last correction of each price."""
    key = [rows[name] for name in ("series", "date", "seconds", "again")]
    return rows[version == version.groupby(key, dropna=False).transform("max")]
