"""The sheets of units, laid over the plants."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from tailrace.config import parse
from tailrace.plants.catalog import Catalog
from tailrace.plants.origins import ESTIMATED
from tailrace.plants.plant import Plant
from tailrace.plants.unit_edits import edited
from tailrace.plants.units import Unit
from tailrace.sources.register.headings import COMPONENTS, dollar_year_in
from tailrace.sources.register.names import find_unit, plant_of, unit_key, unit_labels
from tailrace.sources.register.sheets import Findings, Row, Sheet

_COSTS = [component.cost for component in COMPONENTS.values()]
_AMOUNTS = ("om_usd_per_year", "relicensing_usd", "removal_usd", "sale_usd")


@dataclass
class _Listing:
    """What the sheets say of one plant."""

    plant: Plant
    #: The year in whose dollars its amounts are, if it has any.
    dollar_year: int | None
    #: By a unit's label and then by field, each value and the row that gave it.
    units: dict[str, dict[str, tuple[Any, Row]]] = field(default_factory=dict)
    #: The labels in all its rows, even those that failed.
    named: list[str] = field(default_factory=list)


def with_units(sheets: Iterable[Sheet], catalog: Catalog, findings: Findings) -> dict[str, Plant]:
    """Return the plants that the sheets list, by id, with the sheets' values in their units."""
    listings: dict[str, _Listing] = {}
    for row in (row for sheet in sheets for row in _with_plants(sheet)):
        with findings.failing_alone(row.place):
            plant = plant_of(row, catalog)
            _add(row, listings.setdefault(plant.id, _Listing(plant, _dollar_year(plant))))
    plants = {}
    for plant_id, listing in listings.items():
        with findings.failing_alone(f"the register of {plant_id}"):
            plants[plant_id] = _laid_over(listing, findings)
    return plants


def value_in(unit: Unit, name: str) -> Any:
    """Return a unit's value for a column. A register's runner is the one in place today."""
    if name == "runner_year":
        return unit.runner_replaced_year or unit.runner_year
    return getattr(unit, name) if name in unit.model_fields_set else None


def is_estimate(plant: Plant, label: str, name: str) -> bool:
    """Say whether `value_in` is a guess. A unit's size is never taken for one."""
    unit = plant.logical_units[unit_labels(plant).index(label)]
    if name == "capacity_kw" or (name == "runner_year" and unit.runner_replaced_year):
        return False
    return plant.is_estimated(f"unit.{label}.{name}", f"units.{name}")


def _with_plants(sheet: Sheet) -> Iterator[Row]:
    """Yield the rows, with a plant that is named once, as in a merged cell, carried down."""
    at, above = sheet.table.position("plant"), ""
    for row in sheet.rows:
        above = row.cells[at] or above
        yield replace(row, cells=[*row.cells[:at], above, *row.cells[at + 1 :]])


def _dollar_year(plant: Plant) -> int | None:
    amounts = [getattr(plant, name) for name in _AMOUNTS]
    amounts += [getattr(unit, name) for unit in plant.units for name in _COSTS]
    return plant.dollar_year if any(amounts) else None


def _add(row: Row, listing: _Listing) -> None:
    """Check a whole row, and only then add it to its plant's listing."""
    plant, labels = listing.plant, unit_labels(listing.plant)
    if not (text := row.text("unit")):
        raise row.error("unit", "needs the unit's name or number")
    earlier = (label for label in listing.named if unit_key(label) == unit_key(text))
    label = find_unit(text, labels) or next(earlier, text)
    listing.named.append(label)

    values, given = _values(row), listing.units.get(label, {})
    if label not in labels and "capacity_kw" not in values.keys() | given.keys():
        known = ", ".join(labels)
        raise row.error("unit", f"{plant.name} has units {known}; to add another, give its MW")
    row.build(Unit, {"capacity_kw": 1} | values)
    year = listing.dollar_year
    for name, value in values.items():
        if name in given and not _same(given[name][0], value):
            raise row.error(name, f"differs from {given[name][1].place}, of the same unit")
        if name in _COSTS:
            own = dollar_year_in(row.heading(name)) or year or plant.dollar_year
            if own != (year := year or own):
                raise row.error(name, f"{plant.name}'s other amounts are in dollars of {year}")
    listing.dollar_year = year
    listing.units[label] = {name: (value, row) for name, value in values.items()} | given


def _values(row: Row) -> dict[str, Any]:
    values = {
        "capacity_kw": row.kilowatts("capacity_kw"),
        "turbine_type": row.text("turbine_type").lower() or None,
        "overhaul_year": row.year("overhaul_year"),
        "transformer": row.text("transformer") or None,
    }
    for component in COMPONENTS.values():
        values[component.year] = row.year(component.year)
        values[component.condition] = row.number(component.condition)
        values[component.cost] = row.dollars(component.cost)
    return {name: value for name, value in values.items() if value is not None}


def _same(one: Any, other: Any) -> bool:
    both_numbers = isinstance(one, float) and isinstance(other, float)
    return math.isclose(one, other) if both_numbers else bool(one == other)


def _laid_over(listing: _Listing, findings: Findings) -> Plant:
    plant = listing.plant
    before = dict(zip(unit_labels(plant), plant.logical_units, strict=True))
    is_whole_list = listing.units and all("capacity_kw" in unit for unit in listing.units.values())
    dropped = [label for label in before if is_whole_list and label not in listing.named]
    differences = [f"unit {label} is left out" for label in dropped]
    units: list[dict[str, Any]] = []
    sources = {}
    for label in dict.fromkeys([*before, *listing.units]):
        if label in dropped:
            continue
        edits: dict[str, Any] = {"name": label}
        if label not in before:
            differences.append(f"unit {label} is added")
            sources[f"unit.{label}.turbine_type"] = f"{ESTIMATED}: as the plant's other units"
        unit = before.get(label)
        for name, (value, row) in listing.units.get(label, {}).items():
            was = value_in(unit, name) if unit else None
            if _same(was, value) and not is_estimate(plant, label, name):
                continue
            edits[name], sources[f"unit.{label}.{name}"] = value, row.sheet.file
            if was is not None and not _same(was, value):
                shown = [_shown(name, each) for each in (value, was)]
                differences.append(f"unit {label} {row.heading(name)} {', not '.join(shown)}")
        units.append(edited(unit, edits) if unit else {"turbine_type": plant.turbine_type} | edits)
    if not (sources or dropped):
        return plant

    is_resized = not math.isclose(sum(unit["capacity_kw"] for unit in units), plant.capacity_kw)
    fields = plant.model_dump(exclude_unset=True, exclude={"nameplate_kw"} if is_resized else None)
    fields |= {"units": units, "sources": plant.sources | sources}
    if listing.dollar_year:
        fields["dollar_year"] = listing.dollar_year
    changed = parse(Plant, fields, f"{plant.name}, with the register's units")
    if differences:
        findings.note(plant.id, f"The register wins over the plant file: {'; '.join(differences)}.")
    return changed


def _shown(name: str, value: Any) -> str:
    if name == "capacity_kw":
        return f"{value:,.10g} kW"
    return f"{value:,.10g}" if isinstance(value, float) else str(value)
