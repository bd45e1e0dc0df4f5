"""The two shorthands by which a plant sets or edits its units: ``capacity_kw`` and ``[unit.X]``."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import Field

from tailrace.config import Model, Positive, parse
from tailrace.errors import InputError
from tailrace.plants.units import Unit

SHORTHANDS = {"capacity_kw": float, "unit": dict[str, Unit]}


class _Edits(Model):
    units: tuple[Unit, ...] = ()
    capacity_kw: Positive | None = None
    unit: dict[str, dict[str, Any]] = Field(default_factory=dict)


def one_by_one(units: Iterable[Unit]) -> tuple[Unit, ...]:
    """Repeat each unit as often as it is counted."""
    return tuple(
        unit if unit.count == 1 else unit.model_copy(update={"count": 1, "name": ""})
        for unit in units
        for _ in range(unit.count)
    )


def names_of(units: Iterable[Unit]) -> list[str]:
    """Name each logical unit: by its own name, or else by its place in the order."""
    return [unit.name or str(place) for place, unit in enumerate(one_by_one(units), start=1)]


def with_edited_units(table: Mapping[str, Any]) -> dict[str, Any]:
    """Return a plant's fields with the shorthands worked into ``units``, or raise ValueError."""
    fields = {name: value for name, value in table.items() if name not in SHORTHANDS}
    if len(fields) == len(table):
        return fields
    try:
        edits = parse(_Edits, {name: table[name] for name in _Edits.model_fields if name in table})
        return fields | {"units": _edited_units(edits)}
    except InputError as error:
        raise ValueError(str(error)) from None


def _edited_units(edits: _Edits) -> tuple[Unit, ...]:
    units = edits.units
    if not units and edits.capacity_kw:
        units = (parse(Unit, {"capacity_kw": edits.capacity_kw}),)
    if units and edits.unit:
        names = names_of(units)
        if unknown := sorted(edits.unit.keys() - set(names)):
            raise InputError(f"unit.{unknown[0]}: the units are {', '.join(names)}")
        units = tuple(
            parse(Unit, edited(unit, edits.unit.get(name, {})), f"unit.{name}")
            for name, unit in zip(names, one_by_one(units), strict=True)
        )
    if edits.capacity_kw:
        scale = edits.capacity_kw / sum(unit.capacity_kw * unit.count for unit in units)
        units = tuple(
            parse(Unit, edited(unit, {"capacity_kw": unit.capacity_kw * scale})) for unit in units
        )
    return units


def edited(unit: Unit, edit: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields of a unit, with `edit` laid over them."""
    # Whoever gives a runner's year means that runner, not one since replaced.
    superseded = {"runner_replaced_year"} if "runner_year" in edit else set()
    return {**unit.model_dump(exclude=superseded, exclude_unset=True), **edit}
