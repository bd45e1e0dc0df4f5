"""The user's projects: the files in ``inputs/projects``, each checked against its plant."""

import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from tailrace.config import check_id, id_from_name, parse, read_toml, suggest
from tailrace.errors import InputError
from tailrace.home import files_in
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project

#: The names of the options that every plant may have.
_GENERIC = re.compile(r"uprate_\d+|(runner|rewind|runner_rewind)(_\d+)?")


def load_projects(
    folder: Path, plants: Mapping[str, Plant], failed_plants: Collection[str] = ()
) -> tuple[dict[str, Project], dict[str, InputError]]:
    """Return the projects by id, and the error of each file that cannot be used."""
    paths: dict[str, list[Path]] = {}
    for path in files_in(folder):
        # Notepad's sixth_unit.toml.txt is refused by its name, not passed over.
        if ".toml" in map(str.lower, path.suffixes):
            paths.setdefault(id_from_name(path), []).append(path)
    projects, errors = {}, {}
    for project_id, (path, *others) in sorted(paths.items()):
        try:
            if others:
                raise InputError(f"{others[0]} has the same id; rename one of them", file=path)
            projects[project_id] = _read(project_id, path, plants, failed_plants)
        except InputError as error:
            errors[project_id] = error
    return projects, errors


def given_projects(
    given: Iterable[Project | Mapping[str, Any] | Path | str], plant: Plant
) -> list[Project]:
    """Check a caller's projects at one plant. Each is a `Project`, its fields, or its file."""
    projects: dict[str, Project] = {}
    for item in [given] if isinstance(given, Project | Mapping | Path | str) else given:
        if isinstance(item, Path | str):
            project = _read(id_from_name(Path(item)), Path(item), {plant.id: plant}, ())
        else:
            made = (
                item if isinstance(item, Project) else parse(Project, {"plant": plant.id, **item})
            )
            project = _placed(made, {plant.id: plant}, ())
        if projects.setdefault(project.id, project) is not project:
            raise InputError(f"id: two projects are called {project.id!r}; give each its own")
    return list(projects.values())


def _read(
    project_id: str, path: Path, plants: Mapping[str, Plant], failed_plants: Collection[str]
) -> Project:
    try:
        check_id(project_id)
    except ValueError as error:
        raise InputError(f"name the file <id>.toml: {error}", file=path) from None
    given = read_toml(path)
    if given.get("id", project_id) != project_id:
        raise InputError(f"id must be {project_id!r}, as the file is named, or left out", file=path)
    if isinstance(given.get("plant"), int):
        given["plant"] = str(given["plant"])
    project = parse(Project, given | {"id": project_id}, path)
    try:
        return _placed(project, plants, failed_plants)
    except InputError as error:
        raise InputError(str(error), file=path) from None


def _placed(
    project: Project, plants: Mapping[str, Plant], failed_plants: Collection[str]
) -> Project:
    """Return `project` with its plant's id, having checked that it fits that plant."""
    if _GENERIC.fullmatch(project.id):
        raise InputError(
            f"id: {project.id!r} is the name of a generic option; call it 'my_{project.id}'"
        )
    plant = _plant_called(project.plant, plants, failed_plants)
    project.unit_indexes(plant)
    return project.model_copy(update={"plant": plant.id})


def _plant_called(text: str, plants: Mapping[str, Plant], failed_plants: Collection[str]) -> Plant:
    """Find a plant by its id, else by its name or EIA code."""
    as_id = "_".join(text.lower().split())
    if as_id in plants:
        return plants[as_id]
    if as_id in failed_plants:
        raise InputError(f"plant: the file of {as_id!r} has an error; mend that first")
    matches = [
        plant.id
        for plant in plants.values()
        if text.strip().casefold() in (plant.name.casefold(), *map(str, plant.eia_codes))
    ]
    if len(matches) > 1:
        raise InputError(f"plant: {text!r} could be {' or '.join(matches)}; write one of those")
    if not matches:
        raise InputError(f"plant: no plant is called {text!r}; {suggest(text, plants)}")
    return plants[matches[0]]
