"""A few tasks of one stage, computed together: here, or in another process."""

import dataclasses
import io
import os
import pickle
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pyarrow as pa

from tailrace.errors import TailraceError
from tailrace.tables.arrow import SchemaError
from tailrace.tables.declare import Table
from tailrace.wiring.stage import typed
from tailrace.wiring.task import Rows, Task, loaded
from tailrace.workers.code_version import code_version
from tailrace.workers.parquet import Stored, parquet_bytes

#: Enough for one batch's own arguments not to push out those that all batches share.
_ARGUMENTS_KEPT = 48


@dataclass(frozen=True)
class Piece:
    """One task's rows of one table: to check, and to store."""

    rows: pa.Table
    parquet: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        # Arrow's own pickling goes column by column, and takes ten times as long.
        with pa.ipc.new_stream(sink := pa.BufferOutputStream(), self.rows.schema) as stream:
            stream.write_table(self.rows)
        return _piece, (sink.getvalue().to_pybytes(), self.parquet)


def _piece(stream: bytes, parquet: bytes) -> Piece:
    return Piece(pa.ipc.open_stream(stream).read_all(), parquet)


@dataclass
class Outcome:
    """What came of one task."""

    #: Its rows in each table where it has any.
    tables: dict[str, Piece] = field(default_factory=dict)
    error: str | None = None
    #: The table whose schema its rows broke, if that was the error.
    invalid_table: str | None = None
    seconds: float = 0

    def refuse(self, error: SchemaError) -> None:
        self.tables, self.error, self.invalid_table = {}, str(error), error.table.name


@dataclass(frozen=True)
class Batch:
    writes: tuple[Table, ...]
    tasks: Sequence[Task]
    #: Whether it may go to a Dask worker, which has none of our files.
    distributed: bool = False

    def compute(self) -> list[Outcome]:
        shared: dict[int, Any] = {}
        return [self._attempt(task, shared) for task in self.tasks]

    def packed(self, *, portable: bool) -> bytes:
        """Pickle it for `compute_packed`. If `portable`, the worker needs none of our files."""
        return _Packer(self, portable).packed()

    def _attempt(self, task: Task, shared: dict[int, Any]) -> Outcome:
        """Whatever goes wrong in a task's function fails that task alone."""
        outcome, started = Outcome(), time.perf_counter()
        arguments = loaded(task.arguments, shared)
        try:
            tables = typed(self.writes, task.function(*arguments))
            outcome.tables = {
                t.name: Piece(rows, parquet_bytes(rows)) for t, rows in tables.items() if len(rows)
            }
        except SchemaError as error:
            outcome.refuse(error)
        except TailraceError as error:
            outcome.error = str(error)
        except Exception as error:
            if os.environ.get("TAILRACE_DEBUG"):
                raise
            outcome.error = (
                f"unexpected {type(error).__name__} in {task.function.__name__}: {error} "
                "(set TAILRACE_DEBUG=1 to see where)"
            )
        outcome.seconds = time.perf_counter() - started
        return outcome


def compute_packed(packed: bytes) -> list[Outcome]:
    batch: Batch = pickle.loads(packed)
    return batch.compute()


def compute_if_same_code(module: str, version: str, packed: bytes) -> list[Outcome]:
    """Compute a batch on another installation, if its `module` is the one that the sender has."""
    if code_version(module) != version:
        raise TailraceError("a Dask worker runs another version of Tailrace: install the same one")
    return compute_packed(packed)


@lru_cache(maxsize=_ARGUMENTS_KEPT)
def _loaded_once(packed: bytes) -> Any:
    """Keep an argument such as a market, with all that it has cached, between batches."""
    return loaded(pickle.loads(packed), {})


class _Packer(pickle.Pickler):
    def __init__(self, value: object, portable: bool) -> None:
        self._value, self._portable, self._buffer = value, portable, io.BytesIO()
        super().__init__(self._buffer, pickle.HIGHEST_PROTOCOL)

    def packed(self) -> bytes:
        self.dump(self._value)
        return self._buffer.getvalue()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Rows):
            if not isinstance(value.load, Stored):
                load = value.load().copy
            else:
                load = value.load.portable() if self._portable else value.load
            return Rows, (value.table, value.selection, value.version, load)
        if value is not self._value and _holds_rows(value):
            return _loaded_once, (_Packer(value, self._portable).packed(),)
        return NotImplemented


def _holds_rows(value: object) -> bool:
    members = getattr(value, "__dict__", {}).values() if dataclasses.is_dataclass(value) else ()
    return any(isinstance(member, Rows) for member in members)
