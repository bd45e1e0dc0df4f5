"""Telling from its content whether a file is in one of the agencies' layouts."""

from collections.abc import Callable
from pathlib import Path

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.agencies import (
    cdec,
    corps,
    grdc,
    hdb,
    hydrodata,
    hydromet,
    models,
    rise,
    usgs,
)
from tailrace.sources.agencies.channel import Contents
from tailrace.sources.agencies.choose import record_of
from tailrace.sources.record import FlowRecord
from tailrace.sources.tabular import Grid, read_bytes, read_grids, read_json
from tailrace.sources.tabular.content import kind_of
from tailrace.sources.tabular.header import check_one_sheet

_PAGE_READERS = (hydromet.from_page, hdb.from_page)
_JSON_READERS = tuple(agency.from_json for agency in (usgs, rise, hdb, hydrodata, cdec, corps))
_GRID_READERS: tuple[Callable[[Grid], Contents | None], ...] = (
    rise.CSV.read,
    cdec.CSV.read,
    models.RIVERWARE.read,
    models.dss_tabulation,
    usgs.from_grid,
    corps.NAMES.read,
    grdc.from_grid,
    hdb.TABLE.read,
    hydrodata.from_grid,
    hydromet.from_grid,
)


def read_agency_file(path: Path, options: ReadingOptions | None = None) -> FlowRecord | None:
    """Read a file in the layout of an agency or a model; None for any other.

    Raises
    ------
    InputError
        If it is theirs but holds no part of a plant's record, or can be read in two ways.
    """
    options = options or ReadingOptions()
    contents = _contents(path, options)
    return None if contents is None else record_of(contents, path, options)


def _contents(path: Path, options: ReadingOptions) -> Contents | None:
    raw = read_bytes(path)
    if page := next(filter(None, (read(raw, path, options) for read in _PAGE_READERS)), None):
        return page
    if kind_of(raw, path) == "json":
        document = read_json(path, options)
        return next(filter(None, (read(document, path, options) for read in _JSON_READERS)), None)
    found = {grid: contents for grid in read_grids(path, options) if (contents := _in_grid(grid))}
    check_one_sheet(list(found))
    return next(iter(found.values()), None)


def _in_grid(grid: Grid) -> Contents | None:
    return next(filter(None, (read(grid) for read in _GRID_READERS)), None)
