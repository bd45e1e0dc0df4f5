"""The inventory of a home folder: whichever files are there, each parsed once."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from tailrace.errors import InputError
from tailrace.home import Home, checksum, write_whole
from tailrace.plants.inventory import rows
from tailrace.plants.inventory.entries import Entry, join, newest
from tailrace.plants.inventory.rows import Edition
from tailrace.settings.reading import ReadingOptions, ReadingSettings

_EDITIONS = TypeAdapter(list[Edition])
_TABLES = (".xlsx", ".xlsm", ".xls", ".csv", ".tsv", ".zip", ".gz")


@dataclass(frozen=True)
class Inventory:
    entries: list[Entry]
    #: The editions in use.
    citations: list[str]
    #: The files and values that were passed over, and why.
    notes: list[str]


def read_inventory(home: Home, reading: ReadingSettings) -> Inventory:
    """Read ``inputs/inventory`` and what was fetched. A bad file leaves the others in use."""
    editions: list[Edition] = []
    notes, kept = [], set()
    for path in home.input_files("inventory"):
        options = reading.for_file(path)
        kept.add(copy := home.cache / "inventory" / f"{_fingerprint(path, options)}.json")
        try:
            found = _parsed(path, options, copy)
        except InputError as error:
            found, problem = [], f"passed over {error}"
        else:
            problem = f"passed over {path}: it holds no hydropower table of EIA-860, EHA or HILARRI"
        editions += found
        if not found and path.suffix.lower() in _TABLES:
            notes.append(problem)
    for stale in set((home.cache / "inventory").glob("*.json")) - kept:
        with suppress(OSError):
            stale.unlink()
    used = newest(editions).values()
    notes += [note for edition in used for note in edition.notes]
    return Inventory(join(used), sorted({edition.citation for edition in used}), notes)


def _parsed(path: Path, options: ReadingOptions, copy: Path) -> list[Edition]:
    """Keep what was read, since a workbook of every US generator takes seconds to parse."""
    with suppress(OSError, ValidationError):
        return _EDITIONS.validate_json(copy.read_bytes())
    from tailrace.sources.inventory.layouts import read_inventory_file

    editions = read_inventory_file(path, options)
    with suppress(OSError):
        write_whole(copy, _EDITIONS.dump_json(editions, exclude_defaults=True))
    return editions


def _fingerprint(path: Path, options: ReadingOptions) -> str:
    parts = (str(path), checksum(path), options.model_dump_json(), _readers_version())
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


@cache
def _readers_version() -> str:
    here = Path(__file__).parent
    code = [Path(rows.__file__), *here.glob("*.py"), *(here.parent / "tabular").glob("*.py")]
    return "".join(map(checksum, sorted(code)))
