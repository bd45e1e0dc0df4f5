"""The tables joined into one entry a plant, by EIA code or else by ORNL's id."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tailrace.plants.inventory.rows import Edition, Kind, Row

#: Whose word is taken first for a plant's name, place and operator.
_PRECEDENCE: tuple[Kind, ...] = (
    *("eia_plants", "eia_generators", "eha_plants", "eha_units"),
    *("hilarri", "eia_retired"),
)
#: Whose list of units is taken. EIA's is the one against which generation is reported.
_UNIT_LISTS: tuple[Kind, ...] = ("eia_generators", "eha_units", "eha_plants")


@dataclass(frozen=True)
class Entry:
    """All that the inventory says of one plant."""

    eia_code: int | None
    editions: Mapping[Kind, Edition]
    #: Largest first, so that the largest powerhouse speaks for a code that covers several.
    rows: dict[Kind, list[Row]] = field(default_factory=dict)

    def cited(self, kind: Kind) -> str:
        return self.editions[kind].citation if kind in self.editions else ""

    def said(self, name: str, *kinds: Kind) -> Iterator[tuple[Any, str]]:
        """Yield each value given for a field of `Row`, with its source, the most trusted first."""
        for kind in kinds or _PRECEDENCE:
            for row in self.rows.get(kind, ()):
                if value := getattr(row, name):
                    yield value, self.cited(kind)

    def first(self, name: str, *kinds: Kind) -> Any:
        return next(self.said(name, *kinds), (None,))[0]

    @cached_property
    def name(self) -> str:
        return self.first("name") or f"Plant {self.eia_code or self.first('eha_id')}"

    @cached_property
    def unit_list(self) -> Kind | None:
        """The table from which the units come; None if none gives a capacity."""
        return next((kind for kind in _UNIT_LISTS if self.units_in(kind)), None)

    @property
    def units(self) -> list[Row]:
        return self.units_in(self.unit_list) if self.unit_list else []

    def units_in(self, kind: Kind) -> list[Row]:
        """List the units that have a capacity. A table of plants gives one for each kind."""
        rows = self.rows.get(kind, [])
        if kind == "eha_plants":
            rows = [
                replace(row, capacity_mw=mw, prime_mover=mover)
                for row in rows
                for mw, mover in ((row.capacity_mw, "HY"), (row.pumped_mw, "PS"))
            ]
        return [row for row in rows if row.capacity_mw]

    def in_ornl(self, unit: Row) -> Row | None:
        """Return ORNL's row for one of `units`, by its generator id."""
        if self.unit_list == "eha_units":
            return unit
        rows = self.rows.get("eha_units", ())
        return next((r for r in rows if r.unit and _key(r.unit) == _key(unit.unit)), None)


def total_mw(units: Iterable[Row]) -> float:
    return sum(unit.capacity_mw or 0.0 for unit in units)


def _key(generator_id: str) -> str:
    return re.sub(r"[\W_]", "", generator_id).upper().lstrip("0")


def newest(editions: Iterable[Edition]) -> dict[Kind, Edition]:
    """Keep the latest edition of each table; of equals the longer, and then the last."""
    ranked = sorted(editions, key=lambda edition: (edition.number, len(edition.rows)))
    return {edition.kind: edition for edition in ranked}


def join(editions: Iterable[Edition]) -> list[Entry]:
    """Return the plants that have a capacity in any table, in order of name."""
    tables = newest(editions)
    codes: dict[str, int | None] = {}
    entries: dict[int | str, Entry] = {}
    # ORNL's table of plants comes first, because it says which EIA code each of its ids has.
    for kind in sorted(tables, key=lambda kind: (kind != "eha_plants", kind)):
        for row in sorted(tables[kind].rows, key=lambda row: -(row.capacity_mw or 0)):
            code = row.eia_code
            if row.eha_id:
                code = codes[row.eha_id] = codes.get(row.eha_id) or code
            if key := code or row.eha_id:
                if key not in entries:
                    entries[key] = Entry(code, tables)
                entries[key].rows.setdefault(kind, []).append(row)
    listed = [entry for key, entry in entries.items() if entry.units and not codes.get(str(key))]
    return sorted(listed, key=lambda entry: (entry.name.casefold(), entry.eia_code or 0))
