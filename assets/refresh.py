"""Bringing a home folder up to date, stage by stage, under its lock."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pandas as pd

from assets.execute import Label, Progress, execute_stages, unwatched
from assets.ledger import Start, locked, storage_errors
from assets.planning import Plan, Selection
from assets.publish import publish
from assets.run import LakeRun
from assets.workers import Workers
from tailrace.home import Home
from tailrace.stages import all_stages
from tailrace.tables.runs import RUN_LOG
from tailrace.wiring.stage import Stage


class Refresh:
    """One run. The command line and Dagster both drive it, and so give the same tables."""

    def __init__(
        self, home: Home, start: Start, selection: Selection | None, progress: Progress, cores: int
    ) -> None:
        self.run, self.start = LakeRun(home, all_stages()), start
        self.plans: dict[Stage, Plan] = {}
        #: What the user should be told that is no failure.
        self.notices: list[str] = []
        self._selection = selection or Selection()
        self._progress = progress
        self._cores = cores
        self.workers: Workers[Label] = Workers(cores, self.run.settings.dask_scheduler)
        self._published = False
        self._selection.check(self.run)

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

    def execute(self, *stages: Stage) -> None:
        """Bring `stages` up to date, after any stage upstream that has not been."""
        needed = set(stages).union(*map(self.run.upstream, stages)) - self.plans.keys()
        with storage_errors(self.run.home):
            for stage, plan in execute_stages(
                self.run, needed, self.workers, self._selection, self._progress
            ):
                self.plans[stage] = plan
                self.notices += [
                    f"{path} changed while it was read: run again to be sure of its results."
                    for path in dict.fromkeys(plan.edited)
                ]

    def publish(self) -> None:
        """Finish every stage and replace the warehouse, unless this run already has."""
        if self._published:
            return
        self.execute(*self.run.stages)
        self.workers.close()
        self._progress("publish")
        with storage_errors(self.run.home):
            self.notices += publish(self.run, self.start, self._log(), self._cores)
        self._published = True

    @property
    def failures(self) -> list[str]:
        """A message for each task that failed."""
        done = [stage for stage in self.run.stages if stage in self.plans]
        return [message for stage in done for message in self.failures_of(stage)]

    def failures_of(self, stage: Stage) -> list[str]:
        parts = self.plans[stage].parts.items()
        return [f"{name} failed at {stage.name}: {p.error}" for name, p in parts if p.error]

    def _log(self) -> pd.DataFrame:
        rows = []
        for stage in self.run.stages:
            plan = self.plans[stage]
            for name, action in sorted(plan.actions.items()):
                key, part = (self.start.run_id, stage.name, name), plan.parts[name]
                done = action, part.error, plan.seconds.get(name), plan.plants.get(name)
                rows.append((*key, self.start.at, part.plant_id, *done))
        return pd.DataFrame(rows, columns=[column.name for column in RUN_LOG.columns])


@contextmanager
def refreshing(
    home: Home, selection: Selection | None = None, progress: Progress = unwatched, cores: int = 1
) -> Iterator[Refresh]:
    """Start a run, after any other on the same home folder has ended."""
    with locked(home, progress):
        refresh = Refresh(home, Start.now(), selection, progress, cores)
        with refresh.workers:
            yield refresh
