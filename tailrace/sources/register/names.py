"""The plants and units that a row of a register names."""

import re

from tailrace.config import id_from_text
from tailrace.errors import InputError
from tailrace.plants.catalog import Catalog, find_plant, unit_names
from tailrace.plants.plant import Plant
from tailrace.sources.register.sheets import Row

_NUMBERED = re.compile(r"(?:units?|u|g|no\.?)?[ #-]*0*(\d{1,9})(?:\.0+)?")
_SEPARATOR = re.compile(r"[,;&+/]|\band\b")
_RANGE = re.compile(r"(.+?) ?(?:-|\u2013|to|thru|through) ?(.+)")


def plant_of(row: Row, catalog: Catalog) -> Plant:
    """Return the plant that a row names by id, name or EIA code."""
    if not (text := row.text("plant")):
        raise row.error("plant", "needs a plant's name, id or EIA code")
    if (plant_id := id_from_text(text)) in catalog[1]:
        raise row.error("plant", f"the plant file of {plant_id} has an error; mend that first")
    try:
        return find_plant(text, catalog)
    except InputError as error:
        is_unknown = str(error).startswith("no plant is called")
        advice = f'. If it is not yet here, `tailrace add "{text}"` adds it' if is_unknown else ""
        raise row.error("plant", f"{error}{advice}") from None


def unit_labels(plant: Plant) -> list[str]:
    """Name each logical unit. Where some share a name, all go by their place in the order."""
    names = unit_names(plant)
    is_unique = len(set(map(unit_key, names))) == len(names)
    return names if is_unique else [str(place) for place in range(1, len(names) + 1)]


def unit_key(text: str) -> str:
    """Reduce a unit's name to the form in which it is matched: "Unit #01" is 1."""
    name = text.strip().casefold()
    return numbered[1] if (numbered := _NUMBERED.fullmatch(name)) else name


def find_unit(text: str, labels: list[str]) -> str | None:
    """Return the label of the unit of this name or, where none is numbered, at this place."""
    by_key, key = {unit_key(label): label for label in labels}, unit_key(text)
    if not any(map(str.isdecimal, by_key)):
        by_key |= {str(place): label for place, label in enumerate(labels, start=1)}
    return by_key.get(key)


def units_of(row: Row, column: str, plant: Plant) -> list[str]:
    """Return the labels of the units in a cell like "2", "1,2", "1-3", "U1 & U2" or "all"."""
    text, labels = row.text(column).casefold(), unit_labels(plant)
    if whole := find_unit(text, labels):
        return [whole]
    if text in ("all", "all units"):
        return labels
    if text in ("plant", "station", "common"):
        return []
    found = []
    for part in filter(None, map(str.strip, _SEPARATOR.split(text))):
        for name in [part] if find_unit(part, labels) else _spelled_out(part, len(labels)):
            if not (label := find_unit(name, labels)):
                known = ", ".join(labels)
                raise row.error(column, f"{plant.name} has no unit {name!r}; it has {known}")
            found.append(label)
    return list(dict.fromkeys(found))


def _spelled_out(text: str, most: int) -> list[str]:
    """List the units in "1-3" or "1 2 3"."""
    ends = [unit_key(end) for end in span.groups()] if (span := _RANGE.fullmatch(text)) else []
    if ends and all(map(str.isdecimal, ends)) and 0 < int(ends[1]) - int(ends[0]) <= most:
        return [str(number) for number in range(int(ends[0]), int(ends[1]) + 1)]
    return text.split() if re.fullmatch(r"[\d ]+", text) else [text]
