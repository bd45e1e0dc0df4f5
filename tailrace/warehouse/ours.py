"""Which tables and views of a warehouse are Tailrace's, and where each one goes.

The file holds a record of what was published in it. An object is ours only if that record lists it
as it now stands. Everything else is an analyst's, whatever its name or comment.
"""

import csv
import hashlib
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import duckdb

from tailrace.data import bundled
from tailrace.errors import TailraceError
from tailrace.warehouse.files import OWN_SCHEMA, identifier, literal

_RELATIONS = """
    SELECT schema_name, name, kind, sql, coalesce(columns, '') FROM (
        SELECT database_name, schema_name, table_name AS name, 'TABLE' AS kind, sql
        FROM duckdb_tables()
        UNION ALL SELECT database_name, schema_name, view_name, 'VIEW', sql
        FROM duckdb_views() WHERE NOT internal
    ) LEFT JOIN (
        SELECT database_name, schema_name, table_name AS name,
               string_agg(column_name, ' ' ORDER BY column_index) AS columns
        FROM duckdb_columns() WHERE NOT internal GROUP BY ALL
    ) USING (database_name, schema_name, name)
    WHERE database_name = current_database() ORDER BY ALL
"""


class Place(NamedTuple):
    """Where a table or view is, in lower case, since DuckDB ignores the case of names."""

    schema: str
    name: str

    @classmethod
    def usual(cls, declared: str) -> "Place":
        schema, _, name = declared.rpartition(".")
        return cls(schema or "main", name)

    @classmethod
    def spare(cls, declared: str) -> "Place":
        """Where ours goes if an analyst has its usual name."""
        return cls(OWN_SCHEMA, declared.replace(".", "_"))

    @property
    def sql(self) -> str:
        return identifier(*self)


_RECORD = Place(OWN_SCHEMA, "_published")


class Relation(NamedTuple):
    """A table or view, as a row of the record."""

    schema: str
    name: str
    kind: str
    #: Digests of the names of its columns, and of its SQL as this version of DuckDB words it.
    columns: str
    definition: str
    duckdb_version: str

    @property
    def place(self) -> Place:
        return Place(self.schema.lower(), self.name.lower())

    def is_still(self, recorded: "Relation") -> bool:
        if self.duckdb_version == recorded.duckdb_version:
            return self.definition == recorded.definition
        return (self.kind, self.columns) == (recorded.kind, recorded.columns)


def relations(connection: duckdb.DuckDBPyConnection) -> dict[Place, Relation]:
    """Return every table and view of the file, ours or not."""
    found = []
    for schema, name, kind, sql, columns in connection.execute(_RELATIONS).fetchall():
        # On reloading a view, DuckDB may drop brackets, reorder the list of an EXCLUDE, and write
        # a cross join as a comma.
        words = " ".join(sorted(re.findall(r"[^\s(),;]+", sql.replace("CROSS JOIN", ","))))
        digests = (hashlib.sha256(text.encode()).hexdigest()[:10] for text in (columns, words))
        found.append(Relation._make((schema, name, kind, *digests, duckdb.__version__)))
    return {relation.place: relation for relation in found}


def published_in(
    connection: duckdb.DuckDBPyConnection,
    spare_record: Iterable[Sequence[str]] = (),
    vouched_for: Collection[str] = (),
) -> dict[Place, Relation]:
    """Return the tables and views that are ours.

    A file without a record is held against `spare_record` and against what the releases of formats
    1 and 2 published, and the best match counts. `vouched_for` names what is known to be ours in
    such a file, because nobody has changed it since it was published.
    """
    present = relations(connection)

    def matching(rows: Iterable[Sequence[str]]) -> dict[Place, Relation]:
        listed = [each for each in map(Relation._make, rows) if each.place in present]
        return {e.place: present[e.place] for e in listed if present[e.place].is_still(e)}

    if _RECORD in present:
        rows = connection.execute(f"FROM {_RECORD.sql}").fetchall()
        return matching(rows) | {_RECORD: present[_RECORD]}
    if vouched_for:
        return {at: present[at] for at in map(Place.usual, vouched_for) if at in present}
    return max(map(matching, (*_released_records(), spare_record)), key=len)


def _released_records() -> list[list[list[str]]]:
    """Return the record of formats 1 and 2. A name has a row for each definition that it had."""
    with bundled("published_objects.csv").open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [[row[1:] for row in release] for _, release in groupby(rows, lambda row: row[0])]


def choose_places(
    names: Iterable[str], ours: Collection[Place], theirs: Collection[Place]
) -> dict[str, Place]:
    """Give each name its usual place, unless an analyst has that.

    One that has gone to its spare place stays there, since queries may by now read it there.
    """
    places = {}
    for name in names:
        usual, spare = Place.usual(name), Place.spare(name)
        places[name] = spare if usual in theirs or spare in ours else usual
        if places[name] in theirs:
            raise TailraceError(
                f"{'.'.join(spare)} in the warehouse is not as Tailrace made it, and Tailrace "
                "needs that name: rename it or drop it. The warehouse was not changed."
            )
    return places


def clear(
    connection: duckdb.DuckDBPyConnection,
    ours: dict[Place, Relation],
    needed: Iterable[Place] = (),
) -> None:
    """Drop what is ours, and make the schemas of the places that are `needed`."""
    schemas = sorted({identifier(place.schema) for place in needed})
    statements = [f"DROP {relation.kind} {place.sql}" for place, relation in ours.items()]
    statements += [f"CREATE SCHEMA IF NOT EXISTS {schema}" for schema in schemas]
    connection.execute("; ".join(statements))


def write_record(
    connection: duckdb.DuckDBPyConnection, theirs: Collection[Place]
) -> list[Relation]:
    """Record that every table and view but `theirs` is ours, and return the rows."""
    rows = [relation for place, relation in relations(connection).items() if place not in theirs]
    values = ", ".join(f"({', '.join(map(literal, row))})" for row in rows)
    comment = literal("Tailrace's record of the tables and views that it may replace.")
    connection.execute(
        f"CREATE SCHEMA IF NOT EXISTS {OWN_SCHEMA}; "
        f"CREATE VIEW {_RECORD.sql} ({', '.join(map(identifier, Relation._fields))}) "
        f"AS VALUES {values}; COMMENT ON VIEW {_RECORD.sql} IS {comment}"
    )
    for column in Relation._fields:
        connection.execute(f"COMMENT ON COLUMN {identifier(*_RECORD, column)} IS {comment}")
    return rows
