"""Bringing a home folder up to date, stage by stage, under its lock."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime

import duckdb
import pandas as pd
from filelock import FileLock, Timeout

from assets.execute import Plan, Selection, execute_stage, plan_stage
from assets.publish import publish
from assets.run import LakeRun
from tailrace.errors import TailraceError
from tailrace.home import Home
from tailrace.stages import all_stages
from tailrace.tables.runs import RUN_LOG
from tailrace.wiring.stage import Stage

Progress = Callable[[str], None]


class Refresh:
    """One run. The command line and Dagster both drive it, and so give the same tables."""

    def __init__(self, home: Home, selection: Selection, progress: Progress) -> None:
        self.run = LakeRun(home, all_stages())
        self.started_at = datetime.now(UTC).replace(tzinfo=None)
        self.run_id = f"{self.started_at:%Y%m%d-%H%M%S-%f}-{os.urandom(2).hex()}"
        self.plans: dict[Stage, Plan] = {}
        #: What the user should be told that is no failure.
        self.notices: list[str] = []
        self._selection = selection
        self._progress = progress
        self._published = False
        selection.check(self.run)

    def fetch(self, kinds: Sequence[str]) -> None:
        """Download these kinds of data. A source that fails keeps its last data, with a notice."""
        from tailrace.fetch import SourceStatus, fetch_all

        home, settings = self.run.home, self.run.settings.fetch
        plants = [p for p in self.run.catalog[0].values() if self._selection.has_plant(p.id)]
        with storage_errors(home):
            statuses = fetch_all(
                home,
                settings,
                plants,
                kinds,
                lambda done: self._progress(f"{done.source}: {done.state}"),
            )
        if any(stage.reads_downloads for stage in self.plans):
            # Dagster orders only the selected assets that depend directly on each other.
            self.run, self.plans, self._published = LakeRun(home, all_stages()), {}, False
        problems: dict[tuple[str, str], list[SourceStatus]] = {}
        for status in statuses:
            if status.state in ("stale", "skipped"):
                problems.setdefault((status.service, status.state), []).append(status)
        self.notices += [
            f"{service}: {len(found)} {state}, as listed in the table source_status. "
            f"{found[0].source}: {found[0].message}"
            for (service, state), found in problems.items()
        ]

    def reuse_everything(self) -> bool:
        """If no task has to run, settle every stage and return True."""
        for stage in self.run.stages:
            plan = plan_stage(self.run, stage, self._selection)
            if plan.stale or plan.parts != self.run.lake.manifest(stage.name):
                return False
            with storage_errors(self.run.home):
                # A run that was killed may have left files that its manifest no longer names.
                self.run.lake.commit(stage.name, stage.writes, plan.parts)
            self.plans[stage] = plan
        return True

    def execute(self, stage: Stage) -> Plan:
        """Bring `stage` up to date, after any stage upstream that has not been."""
        for each in (*reversed(self.run.upstream(stage)), stage):
            if each not in self.plans:
                self._progress(each.name)
                with storage_errors(self.run.home):
                    self.plans[each] = execute_stage(self.run, each, self._selection)
                self.notices += [
                    f"{path} changed while it was read: run again to be sure of its results."
                    for path in dict.fromkeys(self.plans[each].edited)
                ]
        return self.plans[stage]

    def publish(self) -> None:
        """Finish every stage and replace the warehouse, unless this run already has."""
        if self._published:
            return
        for stage in self.run.stages:
            self.execute(stage)
        self._progress("publish")
        with storage_errors(self.run.home):
            self.notices += publish(self.run, self.run_id, self.started_at, self._log())
        self._published = True

    @property
    def failures(self) -> list[str]:
        """A message for each task that failed."""
        return [message for stage in self.plans for message in self.failures_of(stage)]

    def failures_of(self, stage: Stage) -> list[str]:
        parts = self.plans[stage].parts.items()
        return [f"{name} failed at {stage.name}: {p.error}" for name, p in parts if p.error]

    def _log(self) -> pd.DataFrame:
        rows = [
            (self.run_id, stage.name, name, self.started_at, part.plant_id, action, part.error)
            for stage, plan in self.plans.items()
            for name, part in plan.parts.items()
            if (action := plan.actions.get(name))
        ]
        return pd.DataFrame(rows, columns=[column.name for column in RUN_LOG.columns])


@contextmanager
def refreshing(
    home: Home, selection: Selection | None = None, progress: Progress = lambda _: None
) -> Iterator[Refresh]:
    """Start a run, after any other on the same home folder has ended."""
    with storage_errors(home):
        home.prepare()
        lock = FileLock(home.root / ".lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            progress("waiting for another run on this home folder")
            lock.acquire()
    try:
        with storage_errors(home):
            home.remove_scratch_files()
        yield Refresh(home, selection or Selection(), progress)
    finally:
        lock.release()


@contextmanager
def storage_errors(home: Home) -> Iterator[None]:
    """Turn a full disk or a missing permission into a message."""
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise TailraceError(
            f"cannot write to {home.root}: {error}. The last warehouse is whole."
        ) from error
