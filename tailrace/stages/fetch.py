"""How fresh the fetched sources are. The fetch itself comes before the graph."""

from collections.abc import Iterator

from tailrace.sources.fetch_status import status_frames
from tailrace.tables.fetch import SOURCE_STATUS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    if (path := run.home.fetch_status).is_file():
        yield Task("status", status_frames, path)


# No other stage may read this table: its times change with every fetch.
PUBLISH_SOURCE_STATUS = Stage(
    "source_status",
    group="ingest",
    description="Says when each source was last fetched, and why any is stale.",
    reads=(),
    writes=(SOURCE_STATUS,),
    plan=_plan,
)
