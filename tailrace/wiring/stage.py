"""A stage: the tables that it reads and writes, and the tasks that make them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from graphlib import TopologicalSorter

import pyarrow as pa

from tailrace.tables.arrow import to_arrow
from tailrace.tables.declare import Table
from tailrace.wiring.run import Run
from tailrace.wiring.task import Failure, Frames, Task


@dataclass(frozen=True, eq=False)
class Stage:
    """One calculation of the graph.

    Attributes
    ----------
    name
        As it appears in ``run_log``.
    group
        Decides which of Dagster's steps runs it. The notebook API runs whole groups too.
    plan
        Lists the tasks. It runs on every run, so it must be cheap: the work is the tasks'.
    essential
        A plant that fails here is left out of the stages downstream.
    distributed
        Its tasks go to Dask workers when a scheduler is set, so they must not open files.
        The tasks of any stage may go to another process of this computer.
    """

    name: str
    group: str
    description: str
    reads: tuple[Table, ...]
    writes: tuple[Table, ...]
    plan: Callable[[Run], Iterable[Task | Failure]]
    essential: bool = False
    distributed: bool = False

    def typed(self, frames: Frames) -> dict[Table, pa.Table]:
        """Give what a task returned the types of its tables."""
        return typed(self.writes, frames)

    def check_reads(self, table: Table) -> None:
        if table not in self.reads:
            raise ValueError(f"stage {self.name} does not declare that it reads {table.name}")


def typed(writes: Iterable[Table], frames: Frames) -> dict[Table, pa.Table]:
    tables = {table.name: table for table in writes}
    if undeclared := frames.keys() - tables.keys():
        raise ValueError(f"its stage does not declare that it writes {sorted(undeclared)}")
    return {tables[name]: to_arrow(tables[name], rows) for name, rows in frames.items()}


def in_order(stages: Iterable[Stage]) -> tuple[Stage, ...]:
    """Sort stages so that each comes after those whose tables it reads."""
    stages = list(stages)
    writers = {table: stage for stage in stages for table in stage.writes}
    upstream = {s: [writers[table] for table in s.reads if table in writers] for s in stages}
    return tuple(TopologicalSorter(upstream).static_order())
