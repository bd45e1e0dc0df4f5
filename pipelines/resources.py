"""The one resource: a run over the home folder, holding its lock."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import dagster as dg

from assets.cache.planning import Selection
from assets.recording.recorder import Recorder
from assets.running.cores import worker_count
from assets.running.execute import Progress
from assets.running.lock import storage_errors
from assets.running.refresh import refreshing
from pipelines.jobs import FULL_RUN, PRICE_REFRESH
from tailrace.errors import TailraceError
from tailrace.home import Home, write_whole


def log_progress(step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
    """Log waits and downloads. A stage's count of plants would be an event for every few."""
    if not total:
        dg.get_dagster_logger().info(step)


def refresh_resource(home: Home, progress: Progress) -> dg.ResourceDefinition:
    def names(description: str) -> dg.Field:
        return dg.Field([str], default_value=[], description=f"{description}; empty is all.")

    @dg.resource(
        description=f"The home folder {home.root}.",
        config_schema={
            "plants": names("Fetch and read new flow records for these plants only"),
            "scenarios": names("Take new prices into these scenarios only"),
        },
    )
    def refresh(context: dg.InitResourceContext) -> Iterator[Recorder]:
        chosen = context.resource_config
        selection = Selection(frozenset(chosen["plants"]), frozenset(chosen["scenarios"]))
        try:
            with (
                refreshing(home, selection, progress, worker_count()) as started,
                _failing_a_killed_run(home, context),
            ):
                yield Recorder(started, (FULL_RUN, PRICE_REFRESH))
        except TailraceError as error:
            raise dg.Failure(str(error)) from None

    return refresh


@contextmanager
def _failing_a_killed_run(home: Home, context: dg.InitResourceContext) -> Iterator[None]:
    """Note which run holds the lock. Dagster would show a killed one as under way for ever."""
    assert context.instance and context.run, "a resource is made within a run"
    note = home.run_under_way
    with suppress(OSError, ValueError):
        killed = context.instance.get_run_by_id(note.read_text())
        if killed and not killed.is_finished and killed.run_id != context.run.run_id:
            context.instance.report_run_failed(killed, "Its process was killed.")
    with storage_errors(home):
        write_whole(note, context.run.run_id.encode())
    try:
        yield
    finally:
        note.unlink(missing_ok=True)
