"""Bringing a home folder up to date, stage by stage, under its lock."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from functools import cached_property

import pandas as pd

from assets.cache.planning import ACTIONS, Action, Plan, Selection
from assets.cache.run import LakeRun
from assets.publishing.publish import publish
from assets.publishing.record import Published, Sources, nothing_changed, output_stamps
from assets.running.execute import Progress, execute_stages, unwatched
from assets.running.lock import locked, storage_errors
from assets.running.workers import Workers
from tailrace.home import Home
from tailrace.records.unread import unread_inputs
from tailrace.sources.fetch_status import SourceStatus
from tailrace.stages import all_stages
from tailrace.tables.runs import RUN_LOG
from tailrace.wiring.stage import Stage


class Refresh:
    """The work of one run. Dagster's steps each ask it for their part."""

    def __init__(
        self, home: Home, selection: Selection, progress: Progress, cores: int, exits: ExitStack
    ) -> None:
        self.home, self.progress = home, progress
        self.started_at = datetime.now(UTC).replace(tzinfo=None)
        #: The run's id in ``run_log``, which sorts by time.
        self.run_id = f"{self.started_at:%Y%m%d-%H%M%S-%f}-{os.urandom(2).hex()}"
        self.plans: dict[Stage, Plan] = {}
        #: What the user should be told that is no failure.
        self.notices: list[str] = []
        #: Why the run is to end as failed, though it goes on to publish all that it can.
        self.fails_because: str | None = None
        self._selection, self._cores, self._exits = selection, cores, exits
        self._published = False

    @cached_property
    def sources(self) -> Sources:
        """The inputs as they were before the run read any of them."""
        return Sources.of(self.home)

    @cached_property
    def run(self) -> LakeRun:
        """The settings, plants and cache. They are read on first use, which follows any fetch."""
        _ = self.sources
        return self._read()

    @cached_property
    def _workers(self) -> Workers:
        return self._exits.enter_context(Workers(self._cores, self.run.settings.dask_scheduler))

    def fetch(self, kinds: Sequence[str]) -> list[SourceStatus]:
        """Download these kinds of data. A source that fails keeps its last data."""
        from tailrace.fetch import fetch_all

        run = self._read()
        plants = [p for p in run.catalog[0].values() if self._selection.has_plant(p.id)]
        with storage_errors(self.home):
            return fetch_all(
                self.home,
                run.settings.fetch,
                plants,
                kinds,
                lambda done: self.progress(f"{done.source}: {done.state}"),
            )

    def execute(self, stages: Iterable[Stage]) -> None:
        """Bring `stages` up to date, after any stage upstream that has not been."""
        needed = {each for stage in stages for each in (stage, *self.run.upstream(stage))}
        with storage_errors(self.home):
            plans = execute_stages(
                self.run, needed - self.plans.keys(), self._workers, self._selection, self.progress
            )
        self.plans |= plans
        self.notices += [
            f"{path} changed while it was read: run again to be sure of its results."
            for path in dict.fromkeys(path for plan in plans.values() for path in plan.edited)
        ]

    def publish(self) -> None:
        """Finish every stage and replace the warehouse, unless that would change nothing in it."""
        if self._published:
            return
        self.execute(self.run.stages)
        self._workers.close()
        self._published = self.count("reused") == self.count(*ACTIONS) and nothing_changed(
            self.home
        )
        if self._published:
            return
        self.progress("publish")
        with storage_errors(self.home):
            self.notices += publish(
                self.run, self.run_id, self.started_at, self._log(), self._cores
            )
        self._published = True

    def note_recorded(self, dagster_run_id: str) -> None:
        """Complete the record of what was published, now that Dagster has all of it too."""
        record = Published.load(self.home)
        record.dagster_run_id = dagster_run_id
        if Sources.of(self.home) == self.sources and not self.count("left_out"):
            record.sources = self.sources.version
        if not (self.failures or self.notices):
            record.outputs = output_stamps(self.home)
        record.save(self.home)

    def count(self, *actions: Action) -> int:
        """Count the parts so far for which one of these was done."""
        return sum(
            done in actions for plan in self.plans.values() for done in plan.actions.values()
        )

    @property
    def failures(self) -> list[str]:
        """A message for each task that failed."""
        return [
            f"{name} failed at {stage.name}: {part.error}"
            for stage in self.run.stages
            if stage in self.plans
            for name, part in self.plans[stage].parts.items()
            if part.error
        ]

    def _read(self) -> LakeRun:
        run = LakeRun(self.home, all_stages())
        self._selection.check(run)
        return run

    def _files_read(self) -> set[str]:
        """Name the files that the stages took, or that one has failed by name."""
        parts = [item for plan in self.plans.values() for item in plan.parts.items()]
        taken = {name for _, part in parts for kind, name, *_ in part.inputs if kind == "file"}
        failed = {name for name, part in parts if part.error}
        return taken | failed | set(map(self.home.name_of, self.run.described_in()))

    def _log(self) -> pd.DataFrame:
        rows: list[tuple[object, ...]] = []
        for stage in self.run.stages:
            plan = self.plans[stage]
            for name, action in sorted(plan.actions.items()):
                key, part = (self.run_id, stage.name, name), plan.parts[name]
                plants = part.fleet_size if action == "computed" else None
                done = action, plan.message(name), plan.seconds.get(name), plants
                rows.append((*key, self.started_at, part.plant_id, *done))
        for name, message in unread_inputs(self.home, self._files_read()).items():
            unread = "unread", message, None, None
            rows.append((self.run_id, "inputs", name, self.started_at, None, *unread))
        for subject, message in self.run.register.findings.notes.items():
            note = "note", message, None, None
            rows.append((self.run_id, "register", subject, self.started_at, None, *note))
        return pd.DataFrame(rows, columns=[column.name for column in RUN_LOG.columns])


@contextmanager
def refreshing(
    home: Home, selection: Selection | None = None, progress: Progress = unwatched, cores: int = 1
) -> Iterator[Refresh]:
    """Start a run, after any other on the same home folder has ended."""
    with locked(home, progress), ExitStack() as exits:
        yield Refresh(home, selection or Selection(), progress, cores, exits)
