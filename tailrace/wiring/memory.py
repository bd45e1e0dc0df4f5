"""The stages run in memory for one plant, each when a table of its own is first asked for."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa

from tailrace.errors import InputError
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.settings import Settings
from tailrace.sources.register import Register
from tailrace.tables.arrow import arrow_schema, to_arrow, to_frame
from tailrace.tables.declare import Table
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Rows, loaded

#: Gives the rows of a table that none of the chosen stages writes, or None if it has none.
Outside = Callable[[Table], pd.DataFrame | None]


class MemoryRun(Run):
    """A run of some stages, which writes nothing. A task's error is raised."""

    def __init__(
        self,
        plant: Plant,
        settings: Settings,
        stages: Iterable[Stage],
        outside: Outside,
        projects: Iterable[Project] = (),
    ) -> None:
        self.settings = settings
        self.register = Register(({plant.id: plant}, {}))
        self.projects = {project.id: project for project in projects}, {}
        self.study_files = [], {}
        self.writers = {table: stage for stage in stages for table in stage.writes}
        self._outside = outside
        self._made: dict[Stage, dict[Table, pd.DataFrame]] = {}

    @property
    def failed_plants(self) -> dict[str, str]:
        return {}

    def unknown_plants(self, setting: str, named: Iterable[str]) -> Iterator[Failure]:
        """Fail none: the settings may name any plant of a fleet, and this run knows one."""
        return iter(())

    def rows(
        self, table: Table, *, plant_id: str | None = None, scenario: str | None = None
    ) -> Rows:
        selected = partial(self._selected, table, plant_id=plant_id, scenario=scenario)
        return Rows(table.name, plant_id or scenario or "", "", selected)

    def has_rows(
        self, table: Table, plant_id: str | None = None, *, scenario: str | None = None
    ) -> bool:
        return len(self._selected(table, plant_id=plant_id, scenario=scenario)) > 0

    def frame(self, table: Table) -> pd.DataFrame | None:
        """Return `table`, running whatever it needs first; None if nothing makes it."""
        if stage := self.writers.get(table):
            if stage not in self._made:
                self._made[stage] = self._execute(stage)
            return self._made[stage].get(table)
        given = self._outside(table)
        return None if given is None else to_frame(to_arrow(table, given))

    def _selected(self, table: Table, **keys: str | None) -> pd.DataFrame:
        if (frame := self.frame(table)) is None:
            return _empty(table)
        for column, key in keys.items():
            if key is not None:
                frame = frame[frame[column] == key]
        return frame.reset_index(drop=True)

    def _execute(self, stage: Stage) -> dict[Table, pd.DataFrame]:
        pieces: dict[Table, list[pa.Table]] = {}
        for task in stage.plan(self):
            if isinstance(task, Failure):
                raise InputError(task.message)
            for table, rows in stage.typed(task.function(*loaded(task.arguments, {}))).items():
                pieces.setdefault(table, []).append(rows)
        return {table: to_frame(pa.concat_tables(rows)) for table, rows in pieces.items()}


class Tables(Mapping[str, pd.DataFrame]):
    """The tables of a run by name, after those that it started from. Each is made on first use."""

    def __init__(self, run: MemoryRun, given: Mapping[str, pd.DataFrame]) -> None:
        self._run = run
        self._given = given
        self._own = {table.name: table for table in run.writers}

    def __getitem__(self, name: str) -> pd.DataFrame:
        """Return a table, which is empty if its stage had nothing to say of this plant."""
        if name not in self._own:
            return self._given[name]
        frame = self._run.frame(self._own[name])
        return _empty(self._own[name]) if frame is None else frame

    def __contains__(self, name: Any) -> bool:
        if name not in self._own:
            return name in self._given
        return self._run.frame(self._own[name]) is not None

    def __iter__(self) -> Iterator[str]:
        return (name for name in dict.fromkeys([*self._given, *self._own]) if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __or__(self, other: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        return {**other, **self}

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle and copy as a plain dict."""
        return dict, (dict(self),)


def _empty(table: Table) -> pd.DataFrame:
    return to_frame(arrow_schema(table).empty_table())
