"""The plants: the bundled files, with those in ``inputs/plants`` laid over them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from tailrace.config import (
    Model,
    Positive,
    check_id,
    id_from_name,
    merged,
    parse,
    read_toml,
    suggest,
)
from tailrace.data import bundled
from tailrace.errors import InputError
from tailrace.home import files_in
from tailrace.hydraulics.reservoirs import Reservoir
from tailrace.hydraulics.turbines import flow_for_power_cfs, full_load_efficiency
from tailrace.plants.plant import Plant
from tailrace.plants.units import Unit
from tailrace.regions import EGRID_SUBREGIONS, PRICE_REGIONS

#: Names that a plant file may hold beside the fields of a Plant. They edit its units.
_SHORTHANDS = ("capacity_kw", "unit")
_NAMES = {*Plant.model_fields, *_SHORTHANDS}
#: Names that belong in an inner table. The model's own message says which.
_NESTED_NAMES = {*Unit.model_fields, *Reservoir.model_fields}
_REGIONS = {"price_region": PRICE_REGIONS, "egrid_subregion": EGRID_SUBREGIONS}


class _UnitEdits(Model):
    capacity_kw: Positive | None = None
    unit: dict[str, dict[str, Any]] = Field(default_factory=dict)


def load_catalog(folder: Path | None = None) -> tuple[dict[str, Plant], dict[str, InputError]]:
    """Return the plants by id, and the error of each plant whose file cannot be used.

    Parameters
    ----------
    folder
        Holds ``<id>.toml`` files, each a new plant or overrides of a bundled one.
    """
    tables = {path.stem: read_toml(path) for path in sorted(bundled("plants").glob("*.toml"))}
    own: dict[str, list[Path]] = {}
    for path in files_in(folder) if folder else []:
        # Notepad's palisades.toml.txt is refused by its name, not passed over.
        if ".toml" in map(str.lower, path.suffixes):
            own.setdefault(id_from_name(path), []).append(path)

    plants, errors = {}, {}
    for plant_id in sorted(tables.keys() | own.keys()):
        base = {"id": plant_id, **tables[plant_id]} if plant_id in tables else {}
        try:
            plants[plant_id] = (
                _from_user(plant_id, own[plant_id], base) if plant_id in own else parse(Plant, base)
            )
        except InputError as error:
            errors[plant_id] = error

    known = plants.keys() | errors.keys()
    # A neighbour whose own file is bad still takes its water, as bundled.
    neighbours = {i: parse(Plant, {"id": i, **tables[i]}) for i in errors if i in tables} | plants
    for plant in [plant for plant in plants.values() if plant.shares_release_after]:
        if unknown := sorted(set(plant.shares_release_after) - (known - {plant.id})):
            del plants[plant.id]
            errors[plant.id] = InputError(
                f"shares_release_after: no other plant is called {unknown[0]!r}; "
                f"{suggest(unknown[0], known - {plant.id})}",
                file=own[plant.id][0],
            )
        elif "prior_claim_cfs" not in plant.model_fields_set:
            plants[plant.id] = _with_prior_claim(plant, neighbours)
    return plants, errors


def _from_user(plant_id: str, paths: list[Path], base: dict[str, Any]) -> Plant:
    path = paths[0]
    if len(paths) > 1:
        raise InputError(f"{paths[1]} is for the same plant; keep one of them", file=path)
    try:
        check_id(plant_id)
    except ValueError as error:
        raise InputError(f"name the file <id>.toml: {error}", file=path) from None
    given = read_toml(path)
    if given.get("id", plant_id) != plant_id:
        raise InputError(f"id must be {plant_id!r}, as the file is named, or left out", file=path)
    if unknown := sorted(given.keys() - _NAMES - _NESTED_NAMES):
        raise InputError(
            f"unknown setting {unknown[0]!r}; {suggest(unknown[0], _NAMES)}", file=path
        )

    given = _with_known_regions(given, path)
    edits = parse(
        _UnitEdits, {name: given.pop(name) for name in _SHORTHANDS if name in given}, path
    )
    table = merged(base or {"id": plant_id, "name": path.stem}, given)
    if "units" not in table and edits.capacity_kw:
        table["units"] = [{"capacity_kw": edits.capacity_kw}]
    # Dropped before the check, because they describe the bundled units.
    if (
        "units" in given
        or edits.capacity_kw
        or any("capacity_kw" in e for e in edits.unit.values())
    ):
        table = _without(table, {"nameplate_kw", "uprates"} - given.keys())
    if "tailwater_ft" in given:
        table = _without(table, {"tailwater_curve"} - given.keys())
    plant = parse(Plant, table, path)

    changes: dict[str, Any] = {"units": _edited_units(plant, edits, path)}
    sources = {
        name: source
        for name, source in base.get("sources", {}).items()
        if not ("units" in given and name.startswith("unit."))
    }
    sources |= dict.fromkeys(_names_in(given, edits), f"inputs/plants/{path.name}")
    if base and "rated_flow_cfs" not in given:
        before, after = parse(Plant, base), plant.model_copy(update=changes)
        if (scale := _flow_scale(before, after)) != 1 and before.rated_flow_cfs:
            changes["rated_flow_cfs"] = before.rated_flow_cfs * scale
            sources["rated_flow_cfs"] = "Estimated: the bundled flow, scaled to this plant file"
    changes["sources"] = sources | given.get("sources", {})
    return parse(Plant, table | changes, path)


def _with_known_regions(given: dict[str, Any], path: Path, prefix: str = "") -> dict[str, Any]:
    """Spell regions as the price tables do. A mistyped one would take the nation's figures."""
    known = dict(given)
    for field, regions in _REGIONS.items():
        if isinstance(name := given.get(field), str):
            spelling = {region.lower(): region for region in regions}
            if name.lower() not in spelling:
                raise InputError(
                    f"{prefix}{field}: {name!r} is not known; {suggest(name, spelling)}", file=path
                )
            known[field] = spelling[name.lower()]
    if isinstance(study := given.get("study_2010"), dict):
        known["study_2010"] = _with_known_regions(study, path, "study_2010.")
    return known


def _without(table: Mapping[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in table.items() if name not in names}


def _names_in(given: Mapping[str, Any], edits: _UnitEdits) -> list[str]:
    """List the values that a file sets, by the names under which sources are kept."""
    names = []
    for name, value in given.items():
        if name == "units":
            names += [f"units.{field}" for field in Unit.model_fields]
        elif isinstance(value, Mapping) and name != "sources":
            names += [f"{name}.{field}" for field in value]
        elif name != "sources":
            names.append(name)
    if edits.capacity_kw:
        names.append("units.capacity_kw")
    return names + [f"unit.{unit}.{field}" for unit, edit in edits.unit.items() for field in edit]


def unit_names(plant: Plant) -> list[str]:
    """Name each logical unit: by its own name, or else by its place in the order."""
    return [unit.name or str(place) for place, unit in enumerate(plant.logical_units, start=1)]


def _edited_units(plant: Plant, edits: _UnitEdits, path: Path) -> tuple[Unit, ...]:
    units = plant.units
    if edits.unit:
        names = unit_names(plant)
        if unknown := sorted(edits.unit.keys() - set(names)):
            raise InputError(f"unit.{unknown[0]}: the units are {', '.join(names)}", file=path)
        units = tuple(
            parse(Unit, _edited(unit, edits.unit.get(name, {})), f"{path}, unit.{name}")
            for name, unit in zip(names, plant.logical_units, strict=True)
        )
    if edits.capacity_kw:
        scale = edits.capacity_kw / sum(unit.capacity_kw * unit.count for unit in units)
        units = tuple(
            parse(Unit, unit.model_dump() | {"capacity_kw": unit.capacity_kw * scale}, path)
            for unit in units
        )
    return units


def _edited(unit: Unit, edit: Mapping[str, Any]) -> dict[str, Any]:
    # Whoever gives a runner's year means that runner, not one since replaced.
    superseded = {"runner_replaced_year"} if "runner_year" in edit else set()
    return {**unit.model_dump(exclude=superseded), **edit}


def _flow_scale(before: Plant, after: Plant) -> float:
    """Keep flow in step with capacity over head, so that an override is a plant that can run."""
    heads = (before.rated_head_ft or 1.0) / (after.rated_head_ft or 1.0)
    return after.capacity_kw / before.capacity_kw * heads


def _with_prior_claim(plant: Plant, neighbours: Mapping[str, Plant]) -> Plant:
    earlier = [neighbours[i] for i in plant.shares_release_after if i in neighbours]
    claim = tuple(
        sum(
            (_rated_flow_cfs(other) for other in earlier if month not in other.shutdown_months), 0.0
        )
        for month in range(1, 13)
    )
    source = {"prior_claim_cfs": "Estimated: the rated flows of the plants that take water first"}
    return plant.model_copy(update={"prior_claim_cfs": claim, "sources": plant.sources | source})


def _rated_flow_cfs(plant: Plant) -> float:
    if plant.rated_flow_cfs or not plant.rated_head_ft:
        return plant.rated_flow_cfs or 0.0
    efficiency = full_load_efficiency(plant.turbine_type)
    return float(flow_for_power_cfs(plant.capacity_kw, plant.rated_head_ft, efficiency))
