"""Which of a stage's tasks must run, and which have a stored result that stands."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from assets.digests import digest
from assets.lake import Part
from assets.run import LakeRun
from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, FleetTask, Rows, Task
from tailrace.workers.code_version import code_version
from tailrace.workers.patch import patched

Action = Literal["computed", "reused", "failed"]
#: A plant computed alone costs about as much as this many in the fleet's arrays.
_ALONE_COSTS = 10
#: Of each plant's fingerprint in a task over the fleet.
_DIGITS = 32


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
    #: What each task took, in whichever process computed it.
    seconds: dict[str, float] = field(default_factory=dict)
    #: How many plants each task over the fleet computed.
    plants: dict[str, int] = field(default_factory=dict)
    #: When its first task was handed out and its last stored, in seconds since the epoch.
    started: float = 0
    ended: float = 0
    #: Input files that were written to while the stage read them.
    edited: list[Path] = field(default_factory=list)


def stage_version(stage: Stage) -> str:
    """Digest the code that computes a stage's rows and that checks them."""
    return digest([code_version(stage.plan.__module__), code_version("schemas.checks")])


def plan_stage(run: LakeRun, stage: Stage, selection: Selection | None = None) -> Plan:
    """Sort the stage's tasks into those whose stored result stands and those that must run."""
    run.begin(stage)
    code, stored, plan = stage_version(stage), run.lake.manifest(stage.name), Plan()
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
            if isinstance(task, FleetTask):
                task, plan.plants[task.part] = _narrowed(run, stage, task, part, old)
            plan.stale.append(task)
    return plan


def _narrowed(
    run: LakeRun, stage: Stage, task: FleetTask, part: Part, old: Part | None
) -> tuple[Task, int]:
    """Fingerprint each plant in `part`; return the call that is needed, and on how many plants."""
    shared = run.fingerprint(part.code, [task.function.__name__, task.shared])[0]
    own = {plant.id: task.arguments_for(plant) for plant in task.plants}
    part.plants = {id_: run.fingerprint(shared, each)[0][:_DIGITS] for id_, each in own.items()}
    if old and old.fingerprint and not old.error:
        changed = [id_ for id_ in own if old.plants.get(id_) != part.plants[id_]]
        few = len(changed) < len(own) and len(changed) <= 1 + len(own) // _ALONE_COSTS
        if few and run.lake.is_intact(task.part, old):
            calls = {id_: (task.shared, *own[id_]) for id_ in changed}
            stored = {
                table.name: Rows(table.name, task.part, "", run.lake.stored(table, [task.part]))
                for table in stage.writes
                if table.name in old.files
            }
            patch = task.function, calls, stored, list(own)
            return Task(task.part, patched, *patch, scenario=task.scenario), len(changed)
    # A plain task, since `arguments_for` cannot be sent to a worker.
    return Task(task.part, task.function, *task.arguments, scenario=task.scenario), len(own)
