"""The plants: the bundled files, with those in ``inputs/plants`` laid over them."""

from collections.abc import Mapping, Set
from functools import cache
from pathlib import Path
from typing import Any

from tailrace.config import (
    check_id,
    id_from_name,
    id_from_text,
    in_own_units,
    merged,
    parse,
    read_toml,
    suggest,
)
from tailrace.data import bundled
from tailrace.errors import InputError
from tailrace.home import files_in
from tailrace.plants.origins import GIVEN_IN_PYTHON, PLANTS_FOLDER
from tailrace.plants.plant import Plant
from tailrace.plants.releases import with_shared_release
from tailrace.plants.unit_edits import SHORTHANDS, names_of
from tailrace.plants.units import Unit

#: The plants by id, and the error of each plant whose file cannot be used.
Catalog = tuple[dict[str, Plant], dict[str, InputError]]


def load_catalog(folder: Path | None = None, *, with_bundled: bool = True) -> Catalog:
    """Return the plants by id, and the error of each plant whose file cannot be used.

    Parameters
    ----------
    folder
        Holds ``<id>.toml`` files, each a new plant or overrides of a bundled one.
    with_bundled
        If false, a bundled plant is left out unless `folder` has a file for it.
    """
    own = plant_files(folder) if folder else {}
    plants, errors = {}, {}
    for plant_id in sorted(own.keys() | (_bundled_files() if with_bundled else ())):
        try:
            plants[plant_id] = (
                _from_user(plant_id, own[plant_id]) if plant_id in own else _bundled(plant_id)
            )
        except InputError as error:
            errors[plant_id] = error

    known = own.keys() | bundled_ids()
    for plant in [plant for plant in plants.values() if plant.shares_release_after]:
        if unknown := sorted(set(plant.shares_release_after) - (known - {plant.id})):
            del plants[plant.id]
            errors[plant.id] = InputError(
                f"shares_release_after: no other plant is called {unknown[0]!r}; "
                f"{suggest(unknown[0], known - {plant.id})}",
                file=own[plant.id][0],
            )
    return _with_shared_releases(plants), errors


def _with_shared_releases(plants: dict[str, Plant]) -> dict[str, Plant]:
    named = {other for plant in plants.values() for other in plant.shares_release_after}
    # A bundled neighbour that is left out, or whose own file is bad, still takes its water.
    left_out = bundled_ids() - plants.keys() if bundled_ids() & (named | plants.keys()) else ()
    everyone = {plant_id: _bundled(plant_id) for plant_id in sorted(left_out)} | plants
    sharing = {
        plant_id: everyone[plant_id]
        for plant in everyone.values()
        if plant.shares_release_after
        for plant_id in (plant.id, *plant.shares_release_after)
        if plant_id in everyone
    }
    neighbours = dict(sorted(sharing.items()))
    return plants | {i: with_shared_release(plants[i], neighbours) for i in sharing if i in plants}


def bundled_ids() -> Set[str]:
    return _bundled_files().keys()


def plant_files(folder: Path) -> dict[str, list[Path]]:
    """List the files in `folder` by the id of the plant that they are named for."""
    own: dict[str, list[Path]] = {}
    for path in files_in(folder):
        # Notepad's palisades.toml.txt is refused by its name, not passed over.
        if ".toml" in map(str.lower, path.suffixes):
            own.setdefault(id_from_name(path), []).append(path)
    return own


def find_plant(wanted: str | int, catalog: Catalog) -> Plant:
    """Return the plant that has this id, else this EIA code, else this name."""
    plants, errors = catalog
    text = str(wanted).strip()
    if text in errors:
        raise errors[text]
    if text in plants:
        return plants[text]
    coded = [p for p in plants.values() if text.lstrip("0") in map(str, p.eia_codes)]
    named = [p for p in plants.values() if p.id == id_from_text(text)]
    found = coded or named or [p for p in plants.values() if p.name.casefold() == text.casefold()]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{text!r} could be {' or '.join(p.id for p in found)}: give the id")
    if text.isdecimal():
        raise InputError(f"no plant has the EIA code {text}; `tailrace add {text}` adds it")
    raise InputError(f"no plant is called {text!r}; {suggest(text, plants)}")


def changed(plant: Plant, changes: Mapping[str, Any]) -> Plant:
    """Return `plant` with some fields changed. A shorthand brings the rules of a plant file."""
    given = _converted(changes, None)
    if given.keys() & SHORTHANDS.keys():
        return _overridden(plant, given, GIVEN_IN_PYTHON, None)
    if not given:
        return plant
    sources = _sources_after(plant, given, GIVEN_IN_PYTHON)
    return parse(Plant, merged(plant.model_dump(exclude_unset=True) | {"sources": sources}, given))


def is_own(plant: Plant) -> bool:
    """Say whether a plant is the user's: not bundled, or moved to another fleet."""
    return plant.id not in _bundled_files() or plant.fleet != _bundled(plant.id).fleet


def unit_names(plant: Plant) -> list[str]:
    """Name each logical unit: by its own name, or else by its place in the order."""
    return names_of(plant.units)


@cache
def _bundled_files() -> dict[str, Path]:
    return {path.stem: path for path in bundled("plants").glob("*.toml")}


@cache
def _bundled(plant_id: str) -> Plant:
    return parse(Plant, {"id": plant_id, **read_toml(_bundled_files()[plant_id])})


def _from_user(plant_id: str, paths: list[Path]) -> Plant:
    path = paths[0]
    if len(paths) > 1:
        raise InputError(f"{paths[1]} is for the same plant; keep one of them", file=path)
    try:
        check_id(plant_id)
    except ValueError as error:
        raise InputError(f"name the file <id>.toml: {error}", file=path) from None
    given = _converted(read_toml(path), path)
    if given.get("id", plant_id) != plant_id:
        raise InputError(f"id must be {plant_id!r}, as the file is named, or left out", file=path)
    source = PLANTS_FOLDER + path.name
    if plant_id in _bundled_files():
        return _overridden(_bundled(plant_id), given, source, path)
    credited = {"sources": dict.fromkeys(["name", *_names_in(given)], source)}
    return parse(Plant, merged({"id": plant_id, "name": path.stem} | credited, given), path)


def _converted(given: Mapping[str, Any], path: Path | None) -> dict[str, Any]:
    """Convert units ahead of the model, so that ``rated_head_m`` overrides ``rated_head_ft``."""
    try:
        return in_own_units(Plant, given)
    except ValueError as error:
        raise InputError(str(error), file=path) from None


def _overridden(before: Plant, given: Mapping[str, Any], source: str, path: Path | None) -> Plant:
    names = _names_in(given)
    outdated = {"tailwater_curve"} if "tailwater_ft" in given else set()
    if any(
        name.startswith(("unit.", "units.")) and name.endswith(".capacity_kw") for name in names
    ):
        outdated |= {"nameplate_kw", "uprates"}
    base = before.model_dump(exclude=outdated, exclude_unset=True)
    base["sources"] = _sources_after(before, given, source)
    plant = parse(Plant, merged(base, given), path)

    scale = _flow_scale(before, plant)
    if "rated_flow_cfs" in given or not before.rated_flow_cfs or scale == 1:
        return plant
    scaled = {"rated_flow_cfs": "Estimated: the bundled flow, scaled to this plant file"}
    return plant.model_copy(
        update={"rated_flow_cfs": before.rated_flow_cfs * scale, "sources": plant.sources | scaled}
    )


def _sources_after(before: Plant, given: Mapping[str, Any], source: str) -> dict[str, str]:
    """Credit `source` with the values in `given`, and drop the sources of what they replace."""
    names = _names_in(given)
    replaced = tuple(f"{name}." for name in names)
    if "units" in given:
        replaced += ("unit.", "units.")
    kept = {name: text for name, text in before.sources.items() if not name.startswith(replaced)}
    return kept | dict.fromkeys(names, source)


def _names_in(given: Mapping[str, Any]) -> list[str]:
    """List the values that a file sets, by the names under which sources are kept."""
    names: list[str] = []
    for name, value in given.items():
        if name == "units":
            units = value if isinstance(value, list | tuple) else ()
            written = (
                unit.model_dump(exclude_unset=True) if isinstance(unit, Unit) else unit
                for unit in units
                if isinstance(unit, Unit | Mapping)
            )
            names += dict.fromkeys(f"units.{field}" for unit in written for field in unit)
        elif name == "capacity_kw":
            names.append("units.capacity_kw")
        elif name == "unit" and isinstance(value, Mapping):
            edits = {unit: edit for unit, edit in value.items() if isinstance(edit, Mapping)}
            names += [f"unit.{unit}.{field}" for unit, edit in edits.items() for field in edit]
        elif isinstance(value, Mapping) and name != "sources":
            names += [f"{name}.{field}" for field in value]
        elif name != "sources":
            names.append(name)
    return names


def _flow_scale(before: Plant, after: Plant) -> float:
    """Keep flow in step with capacity over head, so that an override is a plant that can run."""
    heads = (before.rated_head_ft or 1.0) / (after.rated_head_ft or 1.0)
    return after.capacity_kw / before.capacity_kw * heads
