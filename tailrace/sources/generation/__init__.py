"""Recorded net generation: people's own tables, EIA-923, PUDL and EIA's facility-fuel route."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.generation.headings import may_be_register
from tailrace.sources.generation.layouts import NoGenerationTable, Readings, find_readings
from tailrace.sources.generation.owners import code_in_titles, hydropower_rows, owners_of
from tailrace.sources.generation.power import as_energy
from tailrace.sources.generation.shares import owned_rows, with_shares_as_parts
from tailrace.sources.generation.splits import cites_eia, inferred_splits, stated_splits
from tailrace.sources.generation.totals import (
    AGAIN,
    KEY,
    by_period,
    december_years,
    with_all_parts,
)
from tailrace.sources.remarks import remarks
from tailrace.sources.tabular import Unit, without_repeats
from tailrace.sources.tabular.repeats import PARTS, second_pass

__all__ = ["GenerationRecord", "NoGenerationTable", "read_generation"]


@dataclass(frozen=True)
class GenerationRecord:
    """What one file holds."""

    #: `KEY`, ``recorded_mwh``, ``monthly_split`` and ``peak_mw``. ``plant`` is as written, or ""
    #: if unnamed; ``eia_code`` is NaN if not given, and ``month`` in a row for a whole year.
    rows: pd.DataFrame
    layout: str
    notes: tuple[str, ...] = ()
    #: The headings that were taken for plants' names, in a table with a column for each plant.
    plant_headings: tuple[str, ...] = ()
    #: The EIA code in the text above the table, for rows that name no plant.
    title_code: int | None = None


def read_generation(path: Path, options: ReadingOptions | None = None) -> GenerationRecord:
    """Read net generation by month or year, in MWh. Days and hours are added up to months."""
    found = find_readings(path, options or ReadingOptions())
    owners = owners_of(found.table, found.time_columns, found.columns)
    found = found.where(hydropower_rows(found, owners) & owned_rows(found.table))
    table, unit = found.table, found.unit()
    rows, step = _values(found, owners, unit)
    key = ["plant", "eia_code", "part", "entry", "time", "whole_year"]
    rows = with_shares_as_parts(table, rows, key)
    listed = rows[rows["mwh"].isna()]
    if step == "day":
        rows["part"] += np.where(second_pass(rows, key), AGAIN, "")
    column = found.columns[0] if len(found.columns) == 1 else None
    rows = without_repeats(table, rows, key, ["mwh"], column, advice=PARTS)
    if step != "day":
        rows = with_all_parts(rows, listed, table)
    elif unit.quantity == "power":
        rows = as_energy(rows, table, ends=found.stamps_mark_ends)
    rows = by_period(rows, step, table)
    if rows.empty:
        raise table.error("has no value of generation for a whole month or year")
    if step == "month":
        rows = december_years(rows, listed, table)
        rows = inferred_splits(rows, table, from_eia=cites_eia(table, found.columns))
    years = (rows["year"].to_numpy() - 1970).astype("M8[Y]").astype("M8[s]")
    table.note(*remarks("the generation", years, rows["recorded_mwh"].to_numpy()))
    rows = rows[[*KEY, "recorded_mwh", "monthly_split", "peak_mw"]].reset_index(drop=True)
    headings = tuple(map(table.heading, found.columns)) if found.plants else ()
    return GenerationRecord(rows, found.layout, tuple(table.notes), headings, code_in_titles(table))


def _only_grows(values: pd.Series) -> bool:
    """Say whether a column moves one way, for longer than a season: newest rows may come first."""
    steps = values.dropna().diff().dropna()
    return bool(max((steps > 0).sum(), (steps < 0).sum()) == (steps != 0).sum() > 8)


def _values(found: Readings, owners: pd.DataFrame, unit: Unit) -> tuple[pd.DataFrame, str]:
    """Return a row for each cell of energy, indexed by line, and the step of the file.

    Power by the day or less is left in MW, as its intervals are known only once repeats are out.
    """
    table = found.table
    columns = [table.signed_numbers(at) for at in found.columns]
    for at, values in zip(found.columns, columns, strict=True):
        table.refuse(values.abs() > 1e15, at, "is too large to be a measurement")
        if may_be_register(table.heading(at)) and _only_grows(values):
            problem = "only grows, as a meter's running total does; give each period's own energy"
            raise table.error(problem, line=table.header_line, column=at)
    if found.added:
        columns = [pd.concat(columns, axis=1).sum(axis=1, skipna=False)]
    times, step, whole_year = found.periods()
    mwh = pd.concat(columns).to_numpy() * unit.factor
    if unit.quantity == "power" and step != "day":
        mwh = mwh * 24 * np.where(whole_year, 365 + times.dt.is_leap_year, times.dt.days_in_month)
    rows = owners.loc[table.cells.index].assign(split=stated_splits(table)).loc[times.index]
    if found.plants:
        names = pd.Series(found.plants).repeat(len(table))
        coded = names.str.fullmatch(r"\d+")
        rows["plant"] = names.mask(coded, "").array
        rows["eia_code"] = names.where(coded).astype(float).array
    return rows.assign(time=times.array, mwh=mwh, whole_year=np.asarray(whole_year)), step
