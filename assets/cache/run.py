"""One pass over a home folder: the rows that its stages take are in the lake."""

import hashlib
from collections.abc import Iterable

import pandas as pd

from assets.cache.digests import digest
from assets.cache.fingerprints import Fingerprinter
from assets.cache.lake import Lake, Part
from tailrace.frames import positions
from tailrace.home import Home
from tailrace.settings import Settings, load_settings
from tailrace.tables.declare import Table
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage, in_order
from tailrace.wiring.task import Rows

_NO_ROWS = digest([])
_Key = tuple[str, ...]


class LakeRun(Run):
    """The settings, catalog and lake of a home folder, read once."""

    def __init__(self, home: Home, stages: Iterable[Stage]) -> None:
        self.home = home
        self.stages = in_order(stages)
        self.settings: Settings = load_settings(home.settings_file)
        self.lake = Lake(home.lake)
        self.fingerprint = Fingerprinter(home)
        self._writers = {table: stage for stage in self.stages for table in stage.writes}
        self._stage: Stage | None = None
        self._groups: dict[tuple[Table, _Key], dict[_Key, Rows]] = {}

    def begin(self, stage: Stage | None) -> None:
        """Make `stage` the one that is planning, and let go of the last one's rows."""
        self._stage = stage
        self._groups.clear()

    @property
    def failed_plants(self) -> dict[str, str]:
        return {
            part.plant_id: part.error
            for stage in self.upstream(self._stage)
            if stage.essential
            for part in self.lake.manifest(stage.name).values()
            if part.plant_id and part.error
        }

    def parts(self, table: Table) -> dict[str, Part]:
        """Return the parts that hold rows of `table`."""
        stage = self._writers.get(table)
        parts = self.lake.manifest(stage.name) if stage else {}
        return {name: part for name, part in parts.items() if table.name in part.files}

    def version(self, table: Table) -> str:
        """Digest the whole content of `table`."""
        return digest([part.files[table.name][0] for part in self.parts(table).values()])

    def read(self, table: Table) -> pd.DataFrame:
        """Read the whole of `table` now."""
        return self.lake.stored(table, self.parts(table))()

    def rows(
        self, table: Table, *, plant_id: str | None = None, scenario: str | None = None
    ) -> Rows:
        """The reference changes only when its rows do."""
        if self._stage:
            self._stage.check_reads(table)
        given = {"scenario": scenario, "plant_id": plant_id}
        chosen = {column: key for column, key in given.items() if key}
        columns, key = tuple(chosen), tuple(chosen.values())
        if (table, columns) not in self._groups:
            self._groups[table, columns] = self._group(table, columns)
        groups = self._groups[table, columns]
        if key not in groups:
            groups[key] = self._rows_of(table, key, {})
        return groups[key]

    def has_rows(
        self, table: Table, plant_id: str | None = None, *, scenario: str | None = None
    ) -> bool:
        return self.rows(table, plant_id=plant_id, scenario=scenario).version != _NO_ROWS

    def _rows_of(self, table: Table, key: _Key, parts: dict[str, Part]) -> Rows:
        version = digest([part.files[table.name][0] for part in parts.values()])
        return Rows(table.name, " ".join(key), version, self.lake.stored(table, parts))

    def _group(self, table: Table, columns: _Key) -> dict[_Key, Rows]:
        """Split a table by some columns: by its parts if they allow, else by its rows."""
        by_key: dict[_Key, dict[str, Part]] = {}
        for name, part in self.parts(table).items():
            by_key.setdefault(tuple(getattr(part, column) for column in columns), {})[name] = part
        if all(map(all, by_key)):
            return {key: self._rows_of(table, key, own) for key, own in by_key.items()}

        frame = self.read(table)
        hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()

        def rows_at(key: _Key, at: object) -> Rows:
            version = hashlib.sha256(hashes[at].tobytes()).hexdigest()
            return Rows(
                table.name, " ".join(key), version, lambda: frame.take(at).reset_index(drop=True)
            )

        return {key: rows_at(key, at) for key, at in positions(frame, *columns).items()}

    def upstream(self, stage: Stage | None) -> list[Stage]:
        """Return the stages that `stage` depends on, nearest first; without one, all of them."""
        needed = set(stage.reads) if stage else set(self._writers)
        found = []
        for earlier in reversed(self.stages):
            if needed.intersection(earlier.writes):
                found.append(earlier)
                needed.update(earlier.reads)
        return found
