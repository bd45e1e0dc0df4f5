"""Tasks: calls of library functions, and the upstream rows that they take."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tailrace.tables.arrow import Columns

#: What a task returns: rows by table name. A table that it leaves out gets no rows.
Frames = Mapping[str, Columns]


@dataclass(frozen=True)
class Rows:
    """Rows of an upstream table. They are read only if the task that takes them has to run."""

    table: str
    #: The plant or scenario that they are limited to, if any.
    selection: str
    version: str
    load: Callable[[], pd.DataFrame]

    @classmethod
    def of(cls, frame: pd.DataFrame, table: str, selection: str) -> "Rows":
        """Refer to rows that a plan has picked out, so that no others re-run its task."""
        hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()
        return cls(table, selection, hashlib.sha256(hashes.tobytes()).hexdigest(), lambda: frame)


class Task:
    """One call of a library function, whose result is stored as one part of each table.

    The arguments are the fingerprint: the call is skipped when they and the stage's code are
    unchanged. So `function` must depend on nothing else. An argument may be `Run.rows` (passed on
    as a DataFrame), a Path (fingerprinted by content), a Pydantic model, a plain value, or a
    dataclass, list, tuple or dict of these.

    Parameters
    ----------
    part
        Names the task within its stage: a plant, scenario or study id, or a file.
    plant_id, scenario
        Set where the task is about one plant or one scenario.
    """

    def __init__(
        self,
        part: str,
        function: Callable[..., Frames],
        *arguments: Any,
        plant_id: str | None = None,
        scenario: str | None = None,
    ) -> None:
        self.part = part
        self.function = function
        self.arguments = arguments
        self.plant_id = plant_id
        self.scenario = scenario


@dataclass(frozen=True)
class Failure:
    """Stands in for a task whose input is already known to be bad."""

    part: str
    message: str
    plant_id: str | None = None


def loaded(argument: Any, shared: dict[int, Any]) -> Any:
    """Replace each `Rows` in an argument by its DataFrame.

    A dataclass that several tasks take is loaded once, and kept in `shared`.
    """
    if isinstance(argument, Rows):
        return argument.load()
    if type(argument) in (list, tuple):
        return type(argument)(loaded(item, shared) for item in argument)
    if isinstance(argument, dict):
        return {key: loaded(value, shared) for key, value in argument.items()}
    if dataclasses.is_dataclass(argument) and not isinstance(argument, type):
        if id(argument) not in shared:
            given = {f.name: getattr(argument, f.name) for f in dataclasses.fields(argument)}
            rows = {name: loaded(v, shared) for name, v in given.items() if _holds_rows(v)}
            # Holding the argument keeps its id from being reused.
            ready = dataclasses.replace(argument, **rows) if rows else argument
            shared[id(argument)] = argument, ready
        return shared[id(argument)][1]
    return argument


def _holds_rows(value: Any) -> bool:
    if dataclasses.is_dataclass(value) and not isinstance(value, Rows):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    return isinstance(value, Rows) or (
        type(value) in (list, tuple) and any(map(_holds_rows, value))
    )
