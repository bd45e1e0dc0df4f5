"""A plant run through its record."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from tailrace.api.given import (
    RECORD_GROUPS,
    WATER_GROUPS,
    Folder,
    Source,
    as_file,
    plant_of,
    settings_of,
    stages_of,
)
from tailrace.errors import InputError
from tailrace.plants.plant import Plant
from tailrace.records.generation import ingest_generation, merge_generation
from tailrace.records.ingest import ingest_flows
from tailrace.settings import Settings
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.energy import simulate_days
from tailrace.tables.flows import RECORDED_GENERATION
from tailrace.wiring.memory import MemoryRun, Tables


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
    plant = plant_of(plant, home)
    tables = recorded(plant, flows, generation, settings_of(home))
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


def recorded(
    plant: Plant, flows: Source | None, generation: Source | None, settings: Settings
) -> Tables:
    """Return the tables that follow from a plant's records, before any price."""
    given = _ingested(plant, flows, generation, settings)
    # To pass generation is to ask for a calibration.
    calibration = settings.calibration.model_copy(update={"enabled": True})
    settings = settings.model_copy(update={"calibration": calibration})
    stages = stages_of(*RECORD_GROUPS, *WATER_GROUPS)
    return Tables(MemoryRun(plant, settings, stages, lambda table: given.get(table.name)), given)


def _ingested(
    plant: Plant, flows: Source | None, generation: Source | None, settings: Settings
) -> dict[str, pd.DataFrame]:
    """Read the caller's records, in place of the stages that read a home folder's."""
    tables = {}
    if flows is not None:
        with as_file(flows, settings) as (path, options):
            tables = ingest_flows(plant.id, [(path, path.name, options)])
    if generation is None:
        columns = [column.name for column in RECORDED_GENERATION.columns]
        return tables | {RECORDED_GENERATION.name: pd.DataFrame(columns=columns)}
    with as_file(generation, settings) as (path, options):
        known = {plant.id: (plant.name, plant.eia_codes)}
        raw = ingest_generation(path, path.name, plant.id, known, options)["raw_generation"]
    return tables | merge_generation(raw, {plant.id: len(plant.eia_codes)})
