"""The vocabulary in which tables, columns and views are declared."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

Kind = Literal["text", "number", "integer", "flag", "date", "timestamp"]


@dataclass(frozen=True)
class Column:
    """A column: its type, meaning, unit and the values it may hold."""

    name: str
    kind: Kind
    description: str
    unit: str = ""
    nullable: bool = False
    ge: float | None = None
    le: float | None = None
    values: tuple[str, ...] = ()

    @property
    def comment(self) -> str:
        """The description as DuckDB and the data dictionary show it."""
        unit = f" [{self.unit}]" if self.unit else ""
        values = f" One of: {', '.join(self.values)}." if self.values else ""
        return f"{self.description}{unit}{values}"

    def optional(self) -> "Column":
        """Return the same column, allowed to be null."""
        return replace(self, nullable=True)


def text(
    name: str, description: str, *, values: tuple[str, ...] = (), nullable: bool = False
) -> Column:
    return Column(name, "text", description, nullable=nullable, values=values)


def number(
    name: str,
    description: str,
    unit: str = "",
    *,
    ge: float | None = None,
    le: float | None = None,
    nullable: bool = False,
) -> Column:
    return Column(name, "number", description, unit, nullable, ge, le)


def integer(
    name: str,
    description: str,
    unit: str = "",
    *,
    ge: int | None = None,
    le: int | None = None,
    nullable: bool = False,
) -> Column:
    return Column(name, "integer", description, unit, nullable, ge, le)


def flag(name: str, description: str, *, nullable: bool = False) -> Column:
    return Column(name, "flag", description, nullable=nullable)


def date(name: str, description: str, *, nullable: bool = False) -> Column:
    return Column(name, "date", description, nullable=nullable)


def timestamp(name: str, description: str, *, nullable: bool = False) -> Column:
    """Declare a moment in UTC, stored without a zone."""
    return Column(name, "timestamp", description, "UTC", nullable)


@dataclass(frozen=True)
class Table:
    """A table. The `key` columns come first and identify a row."""

    name: str
    description: str
    key: tuple[Column, ...]
    values: tuple[Column, ...]
    #: False keeps the table in the lake and out of the warehouse.
    published: bool = True
    #: Whether a task may leave out a column that is null in all its rows.
    omits_nulls: bool = False

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.key + self.values

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True, eq=False)
class View:
    """A view over tables and other views.

    A column that has the name of a column of a table or view in `sql` takes its comment; `comments`
    describes the others. A `name` with a point in it begins with its schema.
    """

    name: str
    description: str
    sql: str
    comments: Mapping[str, str] = field(default_factory=dict)
