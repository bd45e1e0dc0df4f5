"""One plant at a time, for notebooks: the pipeline's own stages, without Dagster or the lake."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import duckdb
import pandas as pd

from tailrace.config import parse, suggest
from tailrace.errors import InputError, TailraceError
from tailrace.home import Home
from tailrace.plants.catalog import changed, find_plant, load_catalog
from tailrace.plants.plant import Plant as Plant
from tailrace.plants.project import Project as Project
from tailrace.plants.projects import given_projects
from tailrace.records.generation import ingest_generation, merge_generation
from tailrace.records.ingest import ingest_flows
from tailrace.settings import Settings, load_settings
from tailrace.settings.reading import ReadingOptions
from tailrace.settings.scenario import Scenario, overlaid
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.dispatch.tables import load_units as load_units
from tailrace.simulation.energy import simulate_days
from tailrace.stages import all_stages
from tailrace.tables.declare import Table
from tailrace.tables.flows import RECORDED_GENERATION
from tailrace.warehouse.files import identifier, reading
from tailrace.wiring.memory import MemoryRun, Tables
from tailrace.wiring.stage import Stage

Folder = Path | str | None
#: A file, or a frame with the headings that a file would have.
Source: TypeAlias = pd.DataFrame | Path | str

#: The groups of stages that depend on the record alone, on a scenario's water, and on its prices.
_RECORD_GROUPS = ("validate", "calibrate")
_WATER_GROUPS = ("simulate",)
_VALUE_GROUPS = ("economics", "decision")


@dataclass(frozen=True)
class Simulation:
    """A plant run through its record. The frames have the columns of the warehouse's tables."""

    plant: Plant
    #: The 1-4 rating of the data, and why.
    rating: int
    reasons: str
    #: Every day of the record: flows, head, power and spill.
    daily: pd.DataFrame = field(repr=False)
    monthly: pd.DataFrame = field(repr=False)
    annual: pd.DataFrame = field(repr=False)
    #: Every table made on the way, by its name in the warehouse.
    tables: Mapping[str, pd.DataFrame] = field(repr=False)


@dataclass(frozen=True)
class Appraisal:
    """A plant's investments under one scenario, with the columns of the warehouse's tables."""

    scenario: Scenario = field(repr=False)
    energy_basis: str
    existing_mwh: float
    #: As ``uprate_economics``.
    uprates: pd.DataFrame = field(repr=False)
    #: As ``investment_options``, with the columns of ``option_uncertainty``.
    options: pd.DataFrame = field(repr=False)
    tables: Mapping[str, pd.DataFrame] = field(repr=False)


def load_plant(plant_id: str | int, *, home: Folder = None, **changes: Any) -> Plant:
    """Return a plant of the catalog, with any fields changed.

    Parameters
    ----------
    plant_id
        Its id, EIA code or name.
    home
        A home folder whose plant files apply. No folder is read unless it is named.
    """
    catalog = load_catalog(Home.locate(home).inputs / "plants" if home else None)
    return changed(find_plant(plant_id, catalog), changes)


def simulate(
    plant: Plant | str | int,
    flows: Source,
    *,
    generation: Source | None = None,
    home: Folder = None,
) -> Simulation:
    """Screen a flow record, and simulate a plant on it day by day.

    Parameters
    ----------
    plant
        A plant, or its id or EIA code in the catalog.
    flows
        A file in any layout that Tailrace reads, or a frame with the headings that a file would
        have, such as ``date`` and ``total_outflow_cfs``.
    generation
        Recorded generation to calibrate the plant on, likewise, such as ``year`` and ``mwh``.
    home
        A home folder whose plant files and settings apply.
    """
    plant = plant if isinstance(plant, Plant) else load_plant(plant, home=home)
    settings = _settings(home)
    given = _ingested(plant, flows, generation, settings)
    # To pass generation is to ask for a calibration.
    calibration = settings.calibration.model_copy(update={"enabled": True})
    settings = settings.model_copy(update={"calibration": calibration})
    stages = _stages(*_RECORD_GROUPS, *_WATER_GROUPS)
    tables = Tables(MemoryRun(plant, settings, stages, lambda table: given.get(table.name)), given)
    rating, reasons = tables["data_quality"].loc[0, ["rating", "reasons"]]
    if "annual_energy" not in tables:
        raise InputError(f"{plant.id} cannot be simulated. {reasons}")
    calibrated = calibrated_plant(plant, tables["calibration_parameters"])
    daily = simulate_days(calibrated, tables["daily_flows"])
    return Simulation(
        plant,
        int(rating),
        reasons,
        daily,
        tables["monthly_energy"],
        tables["annual_energy"],
        tables,
    )


def appraise(
    subject: Simulation | Plant | str | int,
    scenario: str = "study_2010",
    *,
    increments_pct: Sequence[float] | None = None,
    projects: Sequence[Project | Mapping[str, Any] | Path | str] = (),
    home: Folder = None,
    **changes: Any,
) -> Appraisal:
    """Value a plant's uprates, runner replacement and rewind, and say how sure each is.

    Parameters
    ----------
    subject
        A simulation; or a plant or its id, to be valued on its published energy.
    projects
        Work of your own, valued beside the generic options: each a `Project`, the fields of one,
        or its file.
    home
        A home folder whose scenarios apply, and whose last run supplies the prices.
    **changes
        Any setting of a scenario, such as ``discount_rate=0.06``.
    """
    settings = _settings(home)
    if scenario not in settings.scenarios:
        raise InputError(
            f"no scenario is called {scenario!r}; {suggest(scenario, settings.scenarios)}"
        )
    if "based_on" in changes:
        raise InputError("name the scenario to start from as `scenario`, not as `based_on`")
    chosen = parse(Scenario, overlaid(settings.scenarios[scenario].model_dump(), changes))
    settings = settings.model_copy(update={"scenarios": {chosen.name: chosen}})
    if increments_pct is not None:
        sizes = parse(Settings, {"increments_pct": tuple(increments_pct)}).increments_pct
        settings = settings.model_copy(update={"increments_pct": sizes})
    if chosen.capacity_reference_plant and not home:
        raise InputError("capacity_reference_plant needs `home`, a folder that has been run")

    given: Mapping[str, pd.DataFrame] = {}
    if isinstance(subject, Simulation):
        plant, given = subject.plant, subject.tables
    else:
        plant = subject if isinstance(subject, Plant) else load_plant(subject, home=home)
        if not plant.study_2010:
            raise InputError(f"{plant.id} has no published energy: simulate it, and appraise that")

    def outside(table: Table) -> pd.DataFrame | None:
        return given[table.name] if table.name in given else _stored(table, home)

    # The water is simulated again, since the scenario may ask for other years or increments.
    stages = _stages(*_WATER_GROUPS, *_VALUE_GROUPS)
    run = MemoryRun(plant, settings, stages, outside, given_projects(projects, plant))
    tables = Tables(run, given)
    if "uprate_economics" not in tables:
        raise InputError(f"the published energy of {plant.id} covers increments up to 50% only")
    energy_basis, existing_mwh = tables["plant_energy"].loc[0, ["energy_basis", "existing_mwh"]]
    options = tables["investment_options"].merge(tables["option_uncertainty"])
    return Appraisal(
        chosen, energy_basis, float(existing_mwh), tables["uprate_economics"], options, tables
    )


def query(sql: str, *, home: Folder = None) -> pd.DataFrame:
    """Read the warehouse of `home`, else of ``TAILRACE_HOME``, else of ``./tailrace-home``."""
    with reading(Home.locate(home)) as connection:
        try:
            return connection.execute(sql).df()
        except duckdb.Error as error:
            raise TailraceError(str(error)) from None


def _stages(*groups: str) -> list[Stage]:
    return [stage for stage in all_stages() if stage.group in groups]


def _settings(home: Folder) -> Settings:
    return load_settings(Home.locate(home).settings_file) if home else Settings()


@contextmanager
def _as_file(source: Source, settings: Settings) -> Iterator[tuple[Path, ReadingOptions]]:
    """Save a frame as a file, so that both get the same headings, units and checks."""
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(source, pd.DataFrame):
            path = Path(folder) / "frame.csv"
            dated = isinstance(source.index, pd.DatetimeIndex) and "date" not in source
            label = "date" if dated else None
            source.to_csv(path, index=dated or any(source.index.names), index_label=label)
        else:
            path = Path(source).absolute()
        yield path, settings.reading.for_file(path)


def _ingested(
    plant: Plant, flows: Source, generation: Source | None, settings: Settings
) -> dict[str, pd.DataFrame]:
    """Read the caller's records, in place of the stages that read a home folder's."""
    with _as_file(flows, settings) as (path, options):
        tables = ingest_flows(plant.id, [(path, path.name, options)])
    if generation is None:
        columns = [column.name for column in RECORDED_GENERATION.columns]
        return tables | {RECORDED_GENERATION.name: pd.DataFrame(columns=columns)}
    with _as_file(generation, settings) as (path, options):
        known = {plant.id: (plant.name, plant.eia_codes)}
        raw = ingest_generation(path, path.name, plant.id, known, options)["raw_generation"]
    return tables | merge_generation(raw, {plant.id: len(plant.eia_codes)})


def _stored(table: Table, home: Folder) -> pd.DataFrame | None:
    """Read a table from the last run of `home`, unless it is about plants or not published."""
    names = [column.name for column in table.columns]
    if not home or not table.published or "plant_id" in names:
        return None
    return query(f"FROM {identifier(table.name)}", home=home).reindex(columns=names)
