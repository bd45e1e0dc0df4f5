"""What a file is and how it is read, whatever its kind."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, ReadingSettings
from tailrace.sources.flow_columns import NoFlowTable
from tailrace.sources.flows import read_flows
from tailrace.sources.generation import NoGenerationTable, read_generation
from tailrace.sources.market import read_market_file
from tailrace.sources.record import VARIABLES
from tailrace.sources.tabular import read_grids

#: Every flow record is shown with these columns. Others follow where the file has them.
FLOW_COLUMNS = (
    "date",
    "total_outflow_cfs",
    "turbine_flow_cfs",
    "pool_elevation_ft",
    "tailwater_ft",
    "storage_af",
)
_MANY_SHEETS = 4


@dataclass(frozen=True)
class Inspection:
    """A file as Tailrace reads it."""

    #: "flows", "generation", or a kind of `tailrace.sources.market.MarketFile`.
    kind: str
    layout: str
    #: How it was read, in sentences.
    notes: tuple[str, ...]
    rows: pd.DataFrame


_Reader = Callable[[Path, ReadingOptions], Inspection | None]


def inspect_file(
    path: Path | str, settings: ReadingSettings | None = None, kind: str | None = None
) -> Inspection:
    """Read a file of flows, generation, prices, a cost index or emission rates.

    Raises
    ------
    InputError
        If it is none of these, or cannot be used.
    """
    path = Path(path)
    options = (settings or ReadingSettings()).for_file(path.absolute())
    reasons = []
    for read in _readers(path, options, kind):
        try:
            if inspection := read(path, options):
                return inspection
        except (NoFlowTable, NoGenerationTable) as reason:
            reasons.append(reason)
    raise InputError(
        f"{reasons[0]}. No layout of flows, generation, prices, cost indexes or emission rates "
        "fits it"
    )


def _readers(path: Path, options: ReadingOptions, kind: str | None) -> list[_Reader]:
    """Order the readers. A file that two could read is shown as its folder has it read in a run."""
    by_folder = {
        "flows": _flows,
        "generation": _generation,
        "prices": _market,
        "emissions": _market,
    }
    if kind:
        return [by_folder.get(kind, _market)]
    first = [by_folder[p.name] for p in path.absolute().parents[:2] if p.name in by_folder]
    # Hydromet's data come in a web page, which has no grids.
    with suppress(InputError):
        if len(read_grids(path, options)) >= _MANY_SHEETS:
            # eGRID is told by its sheets' names, where the search for flows would read them all.
            first.append(_market)
    return list(dict.fromkeys([*first, _flows, _market, _generation]))


def _flows(path: Path, options: ReadingOptions) -> Inspection:
    record = read_flows(path, options)
    rows = record.rows
    counts = {name: count for name in VARIABLES if (count := int(rows[name].count()))}
    more = [name for name in counts if name not in FLOW_COLUMNS]
    step = ["time_step"] if (rows["time_step"] == "month").any() else []
    summary = (
        f"From {rows['date'].min():%Y-%m-%d} to {rows['date'].max():%Y-%m-%d}, with values of "
        f"{', '.join(f'{name} ({count:,})' for name, count in counts.items())}."
    )
    shown = rows[[*FLOW_COLUMNS, *more, *step]]
    return Inspection("flows", record.layout, (summary, *record.notes), shown)


def _generation(path: Path, options: ReadingOptions) -> Inspection:
    record = read_generation(path, options)
    rows = record.rows.astype({"eia_code": "Int64", "month": "Int64"})
    summary = f"From {rows['year'].min()} to {rows['year'].max()}."
    return Inspection("generation", record.layout, (summary, *record.notes), rows)


def _market(path: Path, options: ReadingOptions) -> Inspection | None:
    if (market := read_market_file(path, options)) is None:
        return None
    return Inspection(market.kind, market.layout, market.notes, market.rows)
