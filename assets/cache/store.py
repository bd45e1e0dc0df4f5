"""Storing what a stage's tasks return: checked by pandera, then written to the lake."""

from collections.abc import Sequence

from assets.cache.planning import Plan
from assets.cache.run import LakeRun
from schemas.checks import schema_errors
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task
from tailrace.workers.batch import Outcome

#: Rows wait here so that pandera is called once a table. Past this, about 200 plants' daily
#: records, they are checked in portions, to keep a national fleet within a laptop's memory.
_MOST_BYTES_HELD = 128 * 2**20


class Store:
    """Receives the outcomes of one stage's stale tasks, in any order."""

    def __init__(self, run: LakeRun, stage: Stage, plan: Plan) -> None:
        self.stage, self.plan, self._run = stage, plan, run
        #: How many of the stale tasks have come in.
        self.received = 0
        self._held: dict[str, Outcome] = {}
        self._bytes_held = 0

    def receive(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> None:
        for task, outcome in zip(tasks, outcomes, strict=True):
            self._held[task.part] = outcome
            self._bytes_held += sum(piece.rows.nbytes for piece in outcome.tables.values())
        self.received += len(tasks)
        if self._bytes_held > _MOST_BYTES_HELD:
            self._check_and_write()

    def commit(self) -> None:
        """Write the rows still held, and then the manifest that vouches for them all."""
        self._check_and_write()
        self._run.lake.commit(self.stage.name, self.stage.writes, self.plan.parts)

    def _check_and_write(self) -> None:
        held, self._held, self._bytes_held = dict(sorted(self._held.items())), {}, 0
        for table in self.stage.writes:
            rows = {n: o.tables[table.name].rows for n, o in held.items() if table.name in o.tables}
            for name, error in (schema_errors(table, rows) if rows else {}).items():
                held[name].refuse(error)
        for name, outcome in held.items():
            part = self.plan.parts[name]
            part.error, part.invalid_table = outcome.error, outcome.invalid_table
            for table_name, piece in outcome.tables.items():
                written = self._run.lake.write(table_name, name, piece.parquet)
                part.files[table_name] = written, len(piece.rows)
            if edited := self._run.fingerprint.edited(part.inputs):
                # The rows may be of another content than the fingerprint's: never reuse them.
                part.fingerprint = ""
                self.plan.edited += edited
            self.plan.actions[name] = "failed" if part.error else "computed"
            self.plan.seconds[name] = outcome.seconds
