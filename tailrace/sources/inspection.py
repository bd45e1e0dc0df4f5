"""What a file is and how it is read, whatever its kind."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import pandas as pd

from tailrace.config import Model, id_from_name, read_toml
from tailrace.errors import InputError
from tailrace.plants.catalog import load_catalog
from tailrace.plants.projects import load_projects
from tailrace.settings.reading import ReadingOptions, ReadingSettings
from tailrace.sources.flow_columns import NoFlowTable
from tailrace.sources.flows import read_flows
from tailrace.sources.generation import NoGenerationTable, read_generation
from tailrace.sources.likeness import KINDS, has_station_codes, likely_kinds, misplaced
from tailrace.sources.market import NOT_A_MARKET_FILE, read_market_file
from tailrace.sources.record import VARIABLES

#: Every flow record is shown with these columns. Others follow where the file has them.
FLOW_COLUMNS = (
    "date",
    "total_outflow_cfs",
    "turbine_flow_cfs",
    "pool_elevation_ft",
    "tailwater_ft",
    "storage_af",
)
_Described = TypeVar("_Described")


class _NoMarketFile(InputError):
    """The file is in no market's layout, as opposed to one that cannot be read."""


@dataclass(frozen=True)
class Inspection:
    """A file as Tailrace reads it."""

    #: "flows", "generation", "plant", "project", or a kind of `tailrace.sources.market.MarketFile`.
    kind: str
    layout: str
    #: How it was read, in sentences.
    notes: tuple[str, ...]
    rows: pd.DataFrame


def inspect_file(
    path: Path | str,
    settings: ReadingSettings | None = None,
    kind: str | None = None,
    plants_folder: Path | None = None,
) -> Inspection:
    """Read a file as the kind given, else as its folder has it read in a run, else as what it is.

    Parameters
    ----------
    kind
        A key of `tailrace.sources.likeness.KINDS`.
    plants_folder
        Holds the user's plants, at one of which a project may be.

    Raises
    ------
    InputError
        If it is not of that kind, or of any, or cannot be used.
    """
    path = Path(path)
    options = (settings or ReadingSettings()).for_file(path.absolute())
    likely = likely_kinds(path, options)
    kind = kind or _kind_of_folder(path)
    if likely[:1] in (["plant"], ["project"]) and kind is None:
        kind = likely[0]
    if kind in ("plant", "project"):
        if likely and likely[0] not in ("plant", "project"):
            raise InputError(str(misplaced(path, options, kind)), file=path)
        return _plant(path) if kind == "plant" else _project(path, plants_folder)
    if kind:
        return _READERS[kind](path, options)

    likely = [
        folder.name for folder in path.absolute().parents[:2] if folder.name in _READERS
    ] + likely
    failures: list[InputError] = []
    for read in dict.fromkeys(_READERS[kind] for kind in (*likely, *_READERS)):
        if read is _generation and "generation" not in likely and has_station_codes(path, options):
            continue
        try:
            return read(path, options)
        except (NoFlowTable, NoGenerationTable, _NoMarketFile) as failure:
            failures.append(failure)
    raise InputError(
        f"{failures[0]}. No layout of flows, generation, prices, cost indexes or emission rates "
        "fits it; say which it is with --as"
    )


def _kind_of_folder(path: Path) -> str | None:
    """Return the kind that a file's folder holds, at any depth under ``inputs`` or ``fetched``."""
    by_folder = {folder: kind for kind, (_, folder) in reversed(KINDS.items())}
    folders = [f for f in path.absolute().parents if f.parent.name in ("inputs", "fetched")]
    return next((by_folder[f.name] for f in folders if f.name in by_folder), None)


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
    if rows["peak_mw"].isna().all():
        rows = rows.drop(columns="peak_mw")
    summary = f"From {rows['year'].min()} to {rows['year'].max()}."
    return Inspection("generation", record.layout, (summary, *record.notes), rows)


def _market(path: Path, options: ReadingOptions) -> Inspection:
    if (market := read_market_file(path, options)) is None:
        emissions = likely_kinds(path, options)[:1] == ["emissions"]
        problem = None if emissions else misplaced(path, options, "prices")
        raise _NoMarketFile(problem or NOT_A_MARKET_FILE, file=path)
    return Inspection(market.kind, market.layout, market.notes, market.rows)


_READERS: dict[str, Callable[[Path, ReadingOptions], Inspection]] = {
    "flows": _flows,
    **dict.fromkeys(("prices", "cost_index", "emissions"), _market),
    "generation": _generation,
}


def _plant(path: Path) -> Inspection:
    if path.name == "tailrace.toml":
        raise InputError("holds the settings, which every command checks", file=path)
    plant = _sole(path, *load_catalog(path.parent, with_bundled=False))
    note = f"{plant.name}: {len(plant.logical_units)} units, {plant.capacity_kw:,.0f} kW."
    return Inspection("plant", "TOML", (note,), _fields(plant))


def _project(path: Path, plants_folder: Path | None) -> Inspection:
    project = _sole(path, *load_projects(path.parent, *load_catalog(plants_folder)))
    return Inspection("project", "TOML", (), _fields(project))


def _sole(
    path: Path, found: Mapping[str, _Described], errors: Mapping[str, InputError]
) -> _Described:
    read_toml(path)
    if path.suffix.lower() != ".toml" or (own := id_from_name(path)) not in {*found, *errors}:
        raise InputError("is read only if it is named <id>.toml", file=path)
    if own in errors:
        raise errors[own]
    return found[own]


def _fields(described: Model) -> pd.DataFrame:
    """List the fields that are set, in the units that the model keeps."""
    fields = described.model_dump(
        mode="json", exclude_unset=True, exclude_none=True, exclude={"sources"}
    )
    texts = [value if isinstance(value, str) else json.dumps(value) for value in fields.values()]
    return pd.DataFrame({"field": list(fields), "value": texts})
