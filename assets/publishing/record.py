"""The record of what was last published, and from what.

The sensor and the command both read it to tell, without starting a run, that nothing has changed.
Any difference, however harmless, is left to a run and the cache's own fingerprints to judge.
"""

import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from assets.cache.digests import digest, stamp
from tailrace.home import INPUT_KINDS, Home, entries_in, quick_checksum, write_whole
from tailrace.warehouse.files import has_logs

_INSTALLED_IN = Path(__file__).parents[2]
_FILE = "warehouse.json"


@dataclass(frozen=True)
class Sources:
    """Everything that a run's results follow from, at one moment."""

    #: A digest of the settings, the content of the input files, the code and the libraries.
    version: str
    #: A digest of the content of the fetched files alone.
    fetched: str
    #: Differs after any of those files is saved, even if it is then put back as it was.
    stamps: str

    @classmethod
    def of(cls, home: Home) -> "Sources":
        # Only `tailrace add` and `tailrace plants` read the inventory, which is large.
        kinds = [kind for kind in INPUT_KINDS if kind != "inventory"]
        data = [path for kind in kinds for path in home.input_files(kind)]
        files = [home.settings_file, home.fetch_status, *data]
        folders = sorted({*(home.inputs / kind for kind in kinds), *(p.parent for p in data)})
        stamps = digest([stamp(path) for path in (*files, *folders)])
        contents = {home.name_of(path): quick_checksum(path) for path in files}
        fetched = [contents[home.name_of(p)] for p in data if p.is_relative_to(home.fetched)]
        # A file that no stage reads is still reported.
        names = map(home.name_of, entries_in(home.inputs))
        others = [name for name in names if not name.startswith("inputs/inventory/")]
        return cls(digest([contents, others, _code()]), digest(fetched), stamps)


@dataclass
class Published:
    """What the warehouse held when it had this checksum."""

    checksum: str = ""
    #: A digest of the declarations of its tables and views, and their names.
    declarations: str = ""
    names: list[str] = field(default_factory=list)
    #: A copy of the record of our tables and views that the file itself holds.
    objects: Sequence[Sequence[str]] = ()
    #: For each table, the version of each file loaded into it.
    versions: dict[str, list[str]] = field(default_factory=dict)
    #: The Dagster run that published it, once that run has recorded every table.
    dagster_run_id: str = ""
    #: The `Sources.version` behind it; empty if the run left any out, or one changed under it.
    sources: str = ""
    #: The stamps of the lake and the warehouse; empty if the run had a failure or notice to repeat.
    outputs: str = ""

    @classmethod
    def load(cls, home: Home) -> "Published":
        try:
            return cls(**json.loads(_record_file(home).read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls()

    def save(self, home: Home) -> None:
        # The warehouse is in place by now. Without this the next run only rewrites every table.
        with suppress(OSError):
            write_whole(_record_file(home), json.dumps(asdict(self)).encode())


def output_stamps(home: Home) -> str:
    """Digest the state of the files that a run writes, so as to notice their loss or damage."""
    return digest([folder_stamps(home.lake), stamp(home.warehouse)])


def nothing_changed(home: Home) -> bool:
    """Say whether a run would compute nothing, repair nothing and have nothing to tell."""
    last = Published.load(home)
    analyst_is_writing = has_logs(home.warehouse) or home.warehouse_copies.exists()
    return (
        not analyst_is_writing
        and last.outputs == output_stamps(home)
        and last.sources == Sources.of(home).version
    )


def _record_file(home: Home) -> Path:
    return home.lake / "_manifests" / _FILE


def _code() -> list[object]:
    # A library's folder is named for its version.
    libraries = {path.name for entry in sys.path for path in Path(entry).glob("*.dist-info")}
    ours = [folder_stamps(_INSTALLED_IN / package) for package in ("tailrace", "schemas", "assets")]
    return [ours, sorted(libraries), sys.version]


def folder_stamps(folder: Path) -> list[object]:
    """List the state of each file below `folder`, but for this record itself."""
    found: list[object] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        found += [(name, stamp(f"{parent}/{name}")) for name in sorted(names) if name != _FILE]
    return found
