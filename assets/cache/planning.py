"""Which of a stage's tasks must run, and which have a stored result that stands."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from assets.cache.digests import digest
from assets.cache.lake import Part
from assets.cache.run import LakeRun
from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task
from tailrace.workers.code_version import code_version

Action = Literal["computed", "reused", "left_out", "failed"]
ACTIONS: tuple[Action, ...] = get_args(Action)
#: The groups of stages where a plant's records and a scenario's prices enter.
_ENTRY_GROUPS = ("ingest", "markets")


@dataclass(frozen=True)
class Selection:
    """Limits new data to some plants or scenarios: the others keep their records and prices.

    Data is held back only where it enters. Every later stage is brought up to date with what was
    let in, so the tables always agree with each other.
    """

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
    #: The parts that the last run had and this one has not.
    removed: list[str] = field(default_factory=list)
    #: What each task took, in whichever process computed it.
    seconds: dict[str, float] = field(default_factory=dict)
    #: Input files that were written to while the stage read them.
    edited: list[Path] = field(default_factory=list)

    def message(self, name: str) -> str | None:
        """Say why a part failed, or what it means that it was left out."""
        if self.actions[name] != "left_out":
            return self.parts[name].error
        data = "records" if self.parts[name].plant_id else "prices"
        return f"A narrowed run left out the new {data} of {name}, which keeps its earlier ones."


def stage_version(stage: Stage) -> str:
    """Digest the code that computes a stage's rows and that checks them."""
    return digest([code_version(stage.plan.__module__), code_version("schemas.checks")])


def plan_stage(run: LakeRun, stage: Stage, selection: Selection) -> Plan:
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
        call = [task.function.__name__, task.arguments]
        fingerprint, inputs = run.fingerprint(code, call)
        new = Part(fingerprint, task.plant_id, task.scenario, inputs=inputs)
        if stage.group in _ENTRY_GROUPS:
            new.terms = run.fingerprint.without_data(code, call)
        old = stored.get(task.part)
        action = old and _kept_as(old, new, selection.leaves_out(task))
        if old and action and run.lake.is_intact(task.part, old):
            plan.parts[task.part], plan.actions[task.part] = old, action
        else:
            plan.parts[task.part] = new
            plan.stale.append(task)
    plan.removed = sorted(stored.keys() - plan.parts.keys())
    return plan


def _kept_as(old: Part, new: Part, left_out: bool) -> Action | None:
    """Say on what ground a stored part may stand in for a new one. A failure is always retried."""
    if old.error or not old.fingerprint:
        return None
    if old.fingerprint == new.fingerprint:
        return "reused"
    return "left_out" if left_out and new.terms and old.terms == new.terms else None
