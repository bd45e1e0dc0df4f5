"""Bringing stages up to date: reuse what matches; compute, check and store the rest."""

import math
import time
from bisect import insort
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

import pyarrow as pa

from assets.planning import Plan, Selection, plan_stage
from assets.run import LakeRun
from assets.workers import Workers
from schemas.checks import validate
from tailrace.tables.arrow import SchemaError
from tailrace.tables.declare import Table
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task
from tailrace.workers.batch import Batch, Outcome

_TASKS_A_BATCH = 8
#: Rows are held up to this size and checked together, as pandera's cost is mostly per call.
_BYTES_HELD = 8 * 2**20


class Progress(Protocol):
    def __call__(self, step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
        """Report a step under way, with how many of its plants or other parts are done."""


def unwatched(step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
    """Report progress to no one."""


class Work:
    """One stage whose stale tasks are being computed."""

    def __init__(self, run: LakeRun, stage: Stage, selection: Selection | None) -> None:
        self.run, self.stage, self.plan = run, stage, plan_stage(run, stage, selection)
        self.total, self.done = len(self.plan.stale), 0
        self.unit = "plants" if all(t.part == t.plant_id for t in self.plan.stale) else "steps"
        self._held: dict[str, Outcome] = {}
        self._bytes_held = 0

    def take(self, workers: int) -> list[Task]:
        """Hand out tasks: fewer at a time as they run out, so that all workers end together."""
        stale, self.plan.started = self.plan.stale, self.plan.started or time.time()
        count = min(_TASKS_A_BATCH, math.ceil(len(stale) / (2 * workers - 1)))
        taken, stale[:count] = stale[:count], []
        return taken

    def receive(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> None:
        for task, outcome in zip(tasks, outcomes, strict=True):
            self._held[task.part] = outcome
            self._bytes_held += sum(len(piece.parquet) for piece in outcome.tables.values())
        self.done += len(tasks)
        # Computed plants share no key and are quick to check, so none need wait for the last.
        at_once = self.unit == "plants" and not self.stage.holds_users_data
        if at_once or self._bytes_held > _BYTES_HELD:
            self._store()

    def commit(self) -> Plan:
        self._store()
        self.run.lake.commit(self.stage.name, self.stage.writes, self.plan.parts)
        self.plan.ended = time.time()
        return self.plan

    def _store(self) -> None:
        held, self._held, self._bytes_held = dict(sorted(self._held.items())), {}, 0
        for table in self.stage.writes:
            self._check(table, [each for each in held.values() if table.name in each.tables], [])
        for name, outcome in held.items():
            part = self.plan.parts[name]
            part.error, part.invalid_table = outcome.error, outcome.invalid_table
            for table_name, piece in outcome.tables.items():
                written = self.run.lake.write(table_name, name, piece.parquet)
                part.files[table_name] = written, len(piece.rows)
            if edited := self.run.fingerprint.edited(part.inputs):
                # The rows may be of another content than the fingerprint's: never reuse them.
                part.fingerprint = ""
                self.plan.edited += edited
            self.plan.actions[name] = "failed" if part.error else "computed"
            self.plan.seconds[name] = outcome.seconds

    def _check(self, table: Table, outcomes: Sequence[Outcome], accepted: list[pa.Table]) -> None:
        """Refuse the outcomes whose rows break the schema, or share a key with those `accepted`."""
        if not (pieces := [outcome.tables[table.name].rows for outcome in outcomes]):
            return
        try:
            rows = pa.concat_tables([*accepted, *pieces])
            validate(table, rows, computed=not self.stage.holds_users_data)
            accepted += pieces
        except SchemaError as error:
            if half := len(outcomes) // 2:
                self._check(table, outcomes[:half], accepted)
                self._check(table, outcomes[half:], accepted)
            else:
                outcomes[0].refuse(error)


#: What a batch is labelled with while the workers have it.
Label = tuple[Work, list[Task]]


def execute_stages(
    run: LakeRun,
    stages: Iterable[Stage],
    workers: Workers[Label],
    selection: Selection | None = None,
    progress: Progress = unwatched,
) -> Iterator[tuple[Stage, Plan]]:
    """Bring the stages' tables in the lake up to date, and yield each stage as it is committed.

    Stages that do not depend on each other are computed side by side. Those on the main line, with
    the most others before and after them, go first, and the rest fill the workers' idle moments.
    """
    chosen = set(stages)
    before = {s: chosen.intersection(run.upstream(s)) for s in run.stages if s in chosen}
    links = {s: len(before[s]) + sum(s in each for each in before.values()) for s in before}
    waiting = {s: before[s] for s in sorted(before, key=lambda s: -links[s])}
    under_way: list[Work] = []
    while waiting or under_way:
        # Stages are planned one at a time, while the workers get on with any that go ahead of them.
        ready = next((stage for stage, upstream in waiting.items() if not upstream), None)
        for work in under_way:
            if ready is None or links[work.stage] >= links[ready]:
                _hand_out(work, workers, progress)
        if ready:
            del waiting[ready]
            insort(under_way, Work(run, ready, selection), key=lambda work: -links[work.stage])
        else:
            for (work, tasks), outcomes in workers.finished():
                work.receive(tasks, outcomes)
                progress(work.stage.name, work.done, work.total, work.unit)
        for work in [work for work in under_way if work.done == work.total]:
            under_way.remove(work)
            yield work.stage, work.commit()
            for upstream in waiting.values():
                upstream.discard(work.stage)


def _hand_out(work: Work, workers: Workers[Label], progress: Progress) -> None:
    stage = work.stage
    while work.plan.stale and workers.has_room(distributed=stage.distributed):
        progress(stage.name, work.done, work.total, work.unit)
        tasks = work.take(workers.size(distributed=stage.distributed))
        workers.submit((work, tasks), Batch(stage.writes, tasks), distributed=stage.distributed)


def execute_stage(run: LakeRun, stage: Stage, selection: Selection | None = None) -> Plan:
    """Bring one stage up to date in this process, and return what was done for each part."""
    return dict(execute_stages(run, [stage], Workers(), selection))[stage]
