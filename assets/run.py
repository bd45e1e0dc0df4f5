"""One pass over a home folder: the rows that its stages take are in the lake."""

import hashlib
from collections.abc import Iterable

import pandas as pd

from assets.arguments import Fingerprinter
from assets.digests import digest
from assets.lake import Lake, Part
from tailrace.home import Home
from tailrace.settings import Settings, load_settings
from tailrace.tables.declare import Table
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage, in_order
from tailrace.wiring.task import Rows

_NO_ROWS = digest([])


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
        self._groups: dict[tuple[Table, str], dict[str, Rows]] = {}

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
        if plant_id and scenario:
            raise ValueError("select rows by plant or by scenario, not by both")
        column, key = ("plant_id", plant_id) if plant_id else ("scenario", scenario)
        if key is None:
            if (table, "") not in self._groups:
                self._groups[table, ""] = {"": self._rows_of(table, "", self.parts(table))}
            return self._groups[table, ""][""]
        if (table, column) not in self._groups:
            self._groups[table, column] = self._group(table, column)
        return self._groups[table, column].get(key) or self._rows_of(table, key, {})

    def has_rows(
        self, table: Table, plant_id: str | None = None, *, scenario: str | None = None
    ) -> bool:
        return self.rows(table, plant_id=plant_id, scenario=scenario).version != _NO_ROWS

    def _rows_of(self, table: Table, key: str, parts: dict[str, Part]) -> Rows:
        version = digest([part.files[table.name][0] for part in parts.values()])
        return Rows(table.name, key, version, self.lake.stored(table, parts))

    def _group(self, table: Table, column: str) -> dict[str, Rows]:
        """Split a table by plant or scenario: by its parts if they allow, else by its rows."""
        parts = self.parts(table)
        if all(getattr(part, column) for part in parts.values()):
            by_key: dict[str, dict[str, Part]] = {}
            for name, part in parts.items():
                by_key.setdefault(getattr(part, column), {})[name] = part
            return {key: self._rows_of(table, key, own) for key, own in by_key.items()}

        frame = self.read(table)
        hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()

        def rows_at(key: str, positions: object) -> Rows:
            version = hashlib.sha256(hashes[positions].tobytes()).hexdigest()
            return Rows(
                table.name, key, version, lambda: frame.take(positions).reset_index(drop=True)
            )

        return {key: rows_at(key, at) for key, at in frame.groupby(column).indices.items()}

    def upstream(self, stage: Stage | None) -> list[Stage]:
        """Return the stages that `stage` depends on, nearest first; without one, all of them."""
        needed = set(stage.reads) if stage else set(self._writers)
        found = []
        for earlier in reversed(self.stages):
            if needed.intersection(earlier.writes):
                found.append(earlier)
                needed.update(earlier.reads)
        return found
