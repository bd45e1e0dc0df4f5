"""The lake: a Parquet file for each table and part, and a manifest for each stage.

Files are written before the manifest that vouches for them, and are checked against its checksums
before they are reused. A run that is killed, or a file that is damaged, therefore costs only a
recomputation.
"""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tailrace.home import checksum, replacing, write_whole
from tailrace.tables.declare import Table
from tailrace.workers.parquet import Stored


@dataclass
class Part:
    """What the manifest remembers of one task."""

    fingerprint: str = ""
    plant_id: str | None = None
    scenario: str | None = None
    #: The fingerprint less the content of its files and rows, where a narrowed run may keep it.
    terms: str = ""
    #: Checksum and row count of its file in each table where it has rows.
    files: dict[str, tuple[str, int]] = field(default_factory=dict)
    #: What it was computed from: kind, name, part and version.
    inputs: list[tuple[str, str, str, str]] = field(default_factory=list)
    error: str | None = None
    #: The table whose schema its rows broke, if that was the error.
    invalid_table: str | None = None

    @property
    def fleet_size(self) -> int | None:
        """Of a scenario's task over the whole fleet, the number of plants that it took."""
        plants = sum(name == "Plant" for _, name, _, _ in self.inputs)
        return plants if plants and self.scenario else None


class Lake:
    """The Parquet record of every stage."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._manifests: dict[str, dict[str, Part]] = {}

    def path(self, table: str, part: str) -> Path:
        if not re.fullmatch(r"[a-z0-9_-]{1,130}", part):
            readable = re.sub(r"[^a-z0-9]+", "_", part.lower())[-60:]
            part = f"{readable}.{hashlib.sha256(ascii(part).encode()).hexdigest()[:12]}"
        return self.root / table / f"{part}.parquet"

    def manifest(self, stage: str) -> dict[str, Part]:
        """Return a stage's parts in name order. A damaged manifest counts as none."""
        if stage not in self._manifests:
            try:
                check, _, body = self._manifest_path(stage).read_bytes().partition(b"\n")
                whole = check.decode() == hashlib.sha256(body).hexdigest()
                stored = json.loads(body) if whole else {}
                self._manifests[stage] = {name: Part(**part) for name, part in stored.items()}
            except (OSError, ValueError, TypeError):
                self._manifests[stage] = {}
        return self._manifests[stage]

    def is_intact(self, name: str, part: Part) -> bool:
        return all(
            checksum(self.path(table, name)) == expected
            for table, (expected, _) in part.files.items()
        )

    def write(self, table: str, part: str, content: bytes) -> str:
        """Store one part of a table, and return its checksum."""
        with replacing(path := self.path(table, part)) as scratch:
            scratch.write_bytes(content)
            # A rename over a file makes ext4 flush it, which the checksum makes needless.
            path.unlink(missing_ok=True)
        return hashlib.sha256(content).hexdigest()

    def stored(self, table: Table, parts: Iterable[str]) -> Stored:
        return Stored(table, tuple(self.path(table.name, part) for part in parts))

    def commit(self, stage: str, tables: Iterable[Table], parts: dict[str, Part]) -> None:
        """Record a stage's parts, and delete the files of its tables that they no longer name."""
        parts = dict(sorted(parts.items()))
        if parts != self.manifest(stage):
            body = json.dumps(parts, default=vars).encode()
            check = hashlib.sha256(body).hexdigest().encode()
            write_whole(self._manifest_path(stage), check + b"\n" + body)
        self._manifests[stage] = parts
        for table in tables:
            kept = {
                self.path(table.name, n).name for n, p in parts.items() if table.name in p.files
            }
            for path in (self.root / table.name).glob("*"):
                if path.name not in kept and path.suffix == ".parquet":
                    path.unlink()

    def _manifest_path(self, stage: str) -> Path:
        return self.root / "_manifests" / f"{stage}.manifest"
