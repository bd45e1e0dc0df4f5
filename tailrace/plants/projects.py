"""The user's projects: the files in ``inputs/projects``, each checked against its plant."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from tailrace.config import check_id, id_from_name, parse, read_toml
from tailrace.errors import InputError
from tailrace.plants.catalog import Catalog, find_plant, plant_files
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project

#: The names of the options that every plant may have.
_GENERIC = re.compile(r"uprate_\d+|repair|(runner|rewind|runner_rewind)(_\d+)?")


def load_projects(
    folder: Path, plants: dict[str, Plant], plant_errors: dict[str, InputError]
) -> tuple[dict[str, Project], dict[str, InputError]]:
    """Return the projects by id, and the error of each file that cannot be used."""
    projects, errors = {}, {}
    for project_id, (path, *others) in sorted(plant_files(folder).items()):
        try:
            if others:
                raise InputError(f"{others[0]} has the same id; rename one of them", file=path)
            projects[project_id] = _read(path, (plants, plant_errors))
        except InputError as error:
            errors[project_id] = error
    return projects, errors


def given_projects(
    given: Iterable[Project | Mapping[str, Any] | Path | str], plant: Plant
) -> list[Project]:
    """Check a caller's projects at one plant. Each is a `Project`, its fields, or its file."""
    catalog: Catalog = {plant.id: plant}, {}
    projects: dict[str, Project] = {}
    for item in [given] if isinstance(given, Project | Mapping | Path | str) else given:
        if isinstance(item, Path | str):
            project = _read(Path(item), catalog)
        elif isinstance(item, Project):
            project = placed(item, catalog)
        else:
            project = placed(parse(Project, {"plant": plant.id, **item}), catalog)
        if projects.setdefault(project.id, project) is not project:
            raise InputError(f"id: two projects are called {project.id!r}; give each its own")
    return list(projects.values())


def _read(path: Path, catalog: Catalog) -> Project:
    try:
        project_id = check_id(id_from_name(path))
    except ValueError as error:
        raise InputError(f"name the file <id>.toml: {error}", file=path) from None
    given = read_toml(path)
    if given.get("id", project_id) != project_id:
        raise InputError(f"id must be {project_id!r}, as the file is named, or left out", file=path)
    project = parse(Project, given | {"id": project_id}, path)
    try:
        return placed(project, catalog)
    except InputError as error:
        raise InputError(str(error), file=path) from None


def placed(project: Project, catalog: Catalog) -> Project:
    """Return `project` with its plant's id, having checked that it fits that plant."""
    if _GENERIC.fullmatch(project.id):
        raise InputError(
            f"{project.id!r} is the name of a generic option; call the project 'my_{project.id}'"
        )
    try:
        plant = find_plant(project.plant, catalog)
    except InputError as error:
        raise InputError(f"plant: {error}") from None
    if project.adds_storage and not plant.pumping:
        field = "added_pump_kw" if project.added_pump_kw else "added_storage_mwh"
        raise InputError(f"{field}: {plant.id} has no [pumping] in its plant file; add that first")
    project.unit_indexes(plant)
    return project.model_copy(update={"plant": plant.id})
