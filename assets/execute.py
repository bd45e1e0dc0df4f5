"""Bringing one stage up to date: reuse what matches; compute, check and store the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pyarrow as pa

from assets.code_version import code_version
from assets.lake import Part
from assets.run import LakeRun
from assets.workers import Outcome, workers_at
from schemas.checks import validate
from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.tables.arrow import SchemaError
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task, loaded

Action = Literal["computed", "reused", "failed"]
#: Tasks held in memory at once. They are checked together, as pandera's cost is mostly per call.
BATCH_SIZE = 32


@dataclass(frozen=True)
class Selection:
    """Limits a run to some plants or scenarios. The others keep the results they have."""

    plants: frozenset[str] = frozenset()
    scenarios: frozenset[str] = frozenset()

    def check(self, run: LakeRun) -> None:
        """Refuse a name that the home folder does not know."""
        for kind, chosen, known in (
            ("plant", self.plants, run.catalog[0].keys() | run.catalog[1].keys()),
            ("scenario", self.scenarios, run.settings.scenarios.keys()),
        ):
            for name in sorted(chosen - known):
                raise InputError(f"no {kind} is called {name!r}; {suggest(name, known)}")

    def has_plant(self, plant_id: str | None) -> bool:
        return not (self.plants and plant_id) or plant_id in self.plants

    def has_scenario(self, scenario: str | None) -> bool:
        return not (self.scenarios and scenario) or scenario in self.scenarios

    def leaves_out(self, task: Task) -> bool:
        return not (self.has_plant(task.plant_id) and self.has_scenario(task.scenario))


@dataclass
class Plan:
    """A stage's parts as they will be, and the tasks that must run to get there."""

    parts: dict[str, Part] = field(default_factory=dict)
    actions: dict[str, Action] = field(default_factory=dict)
    stale: list[Task] = field(default_factory=list)
    #: Input files that were written to while the stage read them.
    edited: list[Path] = field(default_factory=list)


def plan_stage(run: LakeRun, stage: Stage, selection: Selection | None = None) -> Plan:
    """Sort the stage's tasks into those whose stored result stands and those that must run."""
    run.begin(stage)
    code, stored, plan = code_version(stage.plan.__module__), run.lake.manifest(stage.name), Plan()
    for task in stage.plan(run):
        if task.part in plan.parts:
            raise ValueError(f"stage {stage.name} has two tasks called {task.part!r}")
        if isinstance(task, Failure):
            plan.parts[task.part] = Part(plant_id=task.plant_id, error=task.message)
            plan.actions[task.part] = "failed"
            continue
        fingerprint, inputs = run.fingerprint(code, [task.function.__name__, task.arguments])
        old = stored.get(task.part)
        left_out = selection is not None and selection.leaves_out(task)
        current = old is not None and old.fingerprint == fingerprint and not old.error
        # Rows from other code are never kept: their columns may not be today's.
        if (
            old
            and (current or (left_out and old.code == code))
            and run.lake.is_intact(task.part, old)
        ):
            plan.parts[task.part] = old
            if current:
                plan.actions[task.part] = "reused"
        else:
            part = Part(fingerprint, task.plant_id, task.scenario, code, inputs=inputs)
            plan.parts[task.part] = part
            plan.stale.append(task)
    return plan


def execute_stage(run: LakeRun, stage: Stage, selection: Selection | None = None) -> Plan:
    """Bring the stage's tables in the lake up to date, and return what was done for each part."""
    plan = plan_stage(run, stage, selection)
    scheduler = run.settings.dask_scheduler if stage.distributed and plan.stale else None
    with workers_at(scheduler) as compute:
        for batch in _batches(plan.stale):
            shared: dict[int, object] = {}
            outcomes = compute([(task.function, loaded(task.arguments, shared)) for task in batch])
            for task, result in zip(batch, _checked(stage, outcomes), strict=True):
                part = plan.parts[task.part]
                if isinstance(result, dict):
                    for name, rows in result.items():
                        part.files[name] = run.lake.write(name, task.part, rows)
                else:
                    part.error = str(result)
                    if isinstance(result, SchemaError):
                        part.invalid_table = result.table.name
                if edited := run.fingerprint.edited(part.inputs):
                    # The rows may be of another content than the fingerprint's: never reuse them.
                    part.fingerprint = ""
                    plan.edited += edited
                plan.actions[task.part] = "failed" if part.error else "computed"
    run.lake.commit(stage.name, stage.writes, plan.parts)
    return plan


def _batches(tasks: Sequence[Task]) -> Iterator[Sequence[Task]]:
    for start in range(0, len(tasks), BATCH_SIZE):
        yield tasks[start : start + BATCH_SIZE]


_Result = dict[str, pa.Table] | SchemaError | str


def _checked(stage: Stage, outcomes: Sequence[Outcome]) -> list[_Result]:
    """Type and validate a batch of results. Rows that break a schema fail their own task."""
    results = [_typed(stage, outcome) for outcome in outcomes]
    for table in stage.writes:
        pieces = {
            index: result[table.name]
            for index, result in enumerate(results)
            if isinstance(result, dict) and table.name in result
        }
        try:
            if pieces:
                validate(table, pa.concat_tables(pieces.values()))
        except SchemaError:
            # Adding the pieces one by one also finds a key that two tasks share.
            accepted: list[pa.Table] = []
            for index, rows in pieces.items():
                try:
                    validate(table, pa.concat_tables([*accepted, rows]))
                    accepted.append(rows)
                except SchemaError as error:
                    results[index] = error
    return results


def _typed(stage: Stage, outcome: Outcome) -> _Result:
    if isinstance(outcome, str):
        return outcome
    try:
        return {table.name: rows for table, rows in stage.typed(outcome).items() if len(rows)}
    except SchemaError as error:
        return error
