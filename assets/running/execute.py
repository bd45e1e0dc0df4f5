"""Bringing stages up to date: reuse what the cache has, and give the workers the rest."""

import math
from collections.abc import Iterable, Iterator
from graphlib import TopologicalSorter
from typing import Protocol

from assets.cache.planning import Plan, Selection, plan_stage
from assets.cache.run import LakeRun
from assets.cache.store import Store
from assets.running.workers import Workers
from tailrace.wiring.stage import Stage
from tailrace.workers.batch import Batch

_TASKS_A_BATCH = 8


class Progress(Protocol):
    def __call__(self, step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
        """Report a step under way, with how many of its plants or other parts are done."""


def unwatched(step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
    """Report progress to no one."""


def execute_stages(
    run: LakeRun,
    stages: Iterable[Stage],
    workers: Workers,
    selection: Selection | None = None,
    progress: Progress = unwatched,
) -> dict[Stage, Plan]:
    """Bring the stages' tables in the lake up to date, and return what was done for each part.

    Stages that do not depend on each other share the workers.
    """
    chosen, plans = set(stages), {}
    order = TopologicalSorter(
        {s: chosen.intersection(run.upstream(s)) for s in run.stages if s in chosen}
    )
    order.prepare()

    def report(store: Store) -> None:
        stale = store.plan.stale
        unit = "plants" if stale[0].plant_id else "parts"
        progress(store.stage.name, store.received, len(stale), unit)

    def batches(ready: Iterable[Stage]) -> Iterator[tuple[Store, Batch]]:
        for stage in ready:
            plans[stage] = plan = plan_stage(run, stage, selection or Selection())
            store = Store(run, stage, plan)
            if plan.stale:
                report(store)
                yield from ((store, batch) for batch in _batched(stage, plan, workers))
            else:
                store.commit()

    while ready := order.get_ready():
        for store, batch, outcomes in workers.compute(batches(ready)):
            store.receive(batch.tasks, outcomes)
            report(store)
            if store.received == len(store.plan.stale):
                store.commit()
                store.plan.stale = []  # Their arguments may hold many rows.
        order.done(*ready)
    return plans


def _batched(stage: Stage, plan: Plan, workers: Workers) -> Iterator[Batch]:
    """Split the stale tasks, fewer to a batch as they run out, so that the workers end together."""
    left = plan.stale
    while left:
        shares = 2 * workers.size(distributed=stage.distributed) - 1
        count = min(_TASKS_A_BATCH, math.ceil(len(left) / shares))
        yield Batch(stage.writes, left[:count], stage.distributed)
        left = left[count:]
