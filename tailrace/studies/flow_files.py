"""A flow record that lies beside a study."""

import pandas as pd

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.sources.flows import read_flows
from tailrace.sources.record import FlowRecord, build_record
from tailrace.sources.steps import DatedSeries
from tailrace.sources.tabular import AGENCY_CODES, dated_tables, find_unit, name_key, read_grids
from tailrace.sources.tabular.context import unit_in_titles
from tailrace.sources.tabular.header import only_table
from tailrace.sources.tabular.measures import split_unit
from tailrace.studies.fields import FieldError
from tailrace.studies.files import DataFile


def read_flow_rows(file: DataFile, column: str | None, field: str) -> pd.DataFrame:
    """Return a file's dated rows, as a plant's record has them.

    Parameters
    ----------
    column
        Picks one site from a table of several. Its flow becomes ``total_outflow_cfs``.
    field
        The table of the study file that names the record.
    """
    if column is None:
        return read_flows(file.path, file.options).rows
    return _read_column(file, column, field).rows


def _read_column(file: DataFile, column: str, field: str) -> FlowRecord:
    """Read one site of a table of several, whose headings need not say that they are flows."""
    path, options = file.path, file.options
    tables = dated_tables(read_grids(path, options))
    if not tables:
        raise InputError("has no header that names a date, or a year and month", file=path)
    headings = [(dated, at, dated.table.heading(at)) for dated in tables for at in dated.others]
    found = [one for one in headings if name_key(one[2]) == name_key(column)] or [
        one for one in headings if name_key(split_unit(one[2])[0]) == name_key(column)
    ]
    if not found:
        hint = suggest(column, [heading for _, _, heading in headings])
        raise FieldError(f"{field}.column: {path.name} has no column {column!r}; {hint}")
    dated, at, heading = found[0]
    if sum(one[0] is dated for one in found) > 1:
        raise FieldError(f"{field}.column: {path.name} has several columns called {column!r}")
    table, (times, step) = only_table([one[0].table for one in found]), dated.times()
    if step == "year" or step == "quarter":
        raise table.error(f"has one row a {step}, and a flow record needs days or months")
    unit = find_unit(heading) or options.flow_unit or unit_in_titles(table, ("flow", "volume"))
    values = table.numbers(at, codes=AGENCY_CODES)
    series = DatedSeries("total_outflow_cfs", heading, times, values, unit, step)
    return build_record(path, "table of dated rows", [series], options)
