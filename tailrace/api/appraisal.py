"""A plant's investments, valued under one scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tailrace.api.given import (
    VALUE_GROUPS,
    WATER_GROUPS,
    Folder,
    Source,
    plant_of,
    settings_of,
    stages_of,
)
from tailrace.api.results import Plan, plan_of
from tailrace.api.simulation import Simulation, recorded
from tailrace.config import parse, suggest
from tailrace.errors import InputError, TailraceError
from tailrace.home import Home
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.plants.projects import given_projects
from tailrace.report.rows import reading_results
from tailrace.settings import Settings
from tailrace.settings.scenario import Scenario, overlaid
from tailrace.tables.declare import Table
from tailrace.tables.projects import PROJECTS
from tailrace.warehouse.files import identifier
from tailrace.wiring.memory import MemoryRun, Tables


@dataclass(frozen=True)
class Appraisal:
    """A plant's investments under one scenario, with the columns of the warehouse's tables."""

    scenario: Scenario = field(repr=False)
    energy_basis: str
    existing_mwh: float
    #: As ``uprate_economics``.
    uprates: pd.DataFrame = field(repr=False)
    #: As ``investment_options``, with the columns of ``option_uncertainty`` and ``owner_returns``.
    options: pd.DataFrame = field(repr=False)
    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    _made_with: tuple[Plant, Settings] | None = field(default=None, repr=False, compare=False)

    @cached_property
    def plan(self) -> Plan:
        """What to do and when, were this plant the whole fleet."""
        if self._made_with is None:
            raise TailraceError("only what `appraise` returns has a plan")
        stages = stages_of("catalog")
        run = MemoryRun(*self._made_with, stages, lambda table: self.tables.get(table.name))
        return plan_of(self.scenario.name, lambda table: run.rows(table).load())


def appraise(
    subject: Simulation | Plant | str | int,
    scenario: str = "study_2010",
    *,
    increments_pct: Sequence[float] | None = None,
    generation: Source | None = None,
    projects: Sequence[Project | Mapping[str, Any] | Path | str] = (),
    home: Folder = None,
    **changes: Any,
) -> Appraisal:
    """Value a plant's new units, runners and rewinds, and say what to do about each.

    Parameters
    ----------
    subject
        A simulation; or a plant or its id, to be valued on its published energy.
    generation
        What a plant with no flow record has generated. Its runners and windings are valued on that.
    projects
        Work of your own, valued beside the generic options: each a `Project`, the fields of one,
        or its file.
    home
        A home folder whose scenarios apply, and whose last run supplies the prices.
    **changes
        Any setting of a scenario, such as ``discount_rate=0.06``.
    """
    settings = settings_of(home)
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
        if generation is not None:
            raise InputError("pass `generation` to `simulate`, which calibrates the plant on it")
        plant, given = subject.plant, subject.tables
    else:
        plant = plant_of(subject, home)
        if generation is not None:
            given = recorded(plant, None, generation, settings)
        elif not (plant.study_2010 or plant.pumping):
            raise InputError(
                f"{plant.id} has no published energy: simulate it and appraise that, or pass its "
                "`generation`"
            )

    def outside(table: Table) -> pd.DataFrame | None:
        return given[table.name] if table.name in given else _stored(table, home)

    # The water is simulated again, since the scenario may ask for other years or increments.
    stages = stages_of(*WATER_GROUPS, *VALUE_GROUPS)
    run = MemoryRun(plant, settings, stages, outside, given_projects(projects, plant))
    tables = Tables(run, given)
    run.frame(PROJECTS)  # Raises for a project that cannot be valued.
    energy_basis, existing_mwh = "simulated", 0.0  # Of pumped storage with no inflow.
    for energy in tables["plant_energy"].itertuples():
        energy_basis, existing_mwh = energy.energy_basis, float(energy.existing_mwh)
    uprates = tables["uprate_economics"]
    if energy_basis == "published" and uprates.empty:
        raise InputError(f"the published energy of {plant.id} covers increments up to 50% only")
    options = tables["investment_options"].merge(tables["option_uncertainty"])
    if "owner_returns" in tables:
        options = options.merge(tables["owner_returns"], how="left")
    return Appraisal(
        chosen, energy_basis, existing_mwh, uprates, options, tables, (plant, settings)
    )


def _stored(table: Table, home: Folder) -> pd.DataFrame | None:
    """Read a table from the last run of `home`, unless it is about plants or not published."""
    names = [column.name for column in table.columns]
    if not home or not table.published or "plant_id" in names:
        return None
    with reading_results(Home.locate(home)) as connection:
        return connection.execute(f"FROM {identifier(table.name)}").df().reindex(columns=names)
