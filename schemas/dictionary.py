"""The data dictionary. ``python -m schemas.dictionary docs/data-dictionary.md`` writes it."""

import importlib
import pkgutil
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

import schemas
from schemas.comments import column_comments, views_in_order
from tailrace.tables.arrow import arrow_schema
from tailrace.tables.declare import Table, View

_INTRODUCTION = """\
# Data dictionary

Every table and view of `tailrace.duckdb`. Key columns are in bold, and `?` marks a column that may
be null. The same text is in the file itself: `FROM duckdb_columns()`.

This page is generated from `schemas/` by `python -m schemas.dictionary docs/data-dictionary.md`.
"""


def view_columns() -> dict[str, list[str]]:
    """Name the columns of each view, by making it over empty tables."""
    with duckdb.connect() as connection:
        for table in schemas.all_tables().values():
            connection.from_arrow(arrow_schema(table).empty_table()).create(table.name)
        for view in views_in_order():
            connection.execute(f"CREATE VIEW {view.name} AS {view.sql}")
        return {name: connection.view(name).columns for name in schemas.all_views()}


def _subjects() -> Iterator[tuple[str, list[Table | View]]]:
    """Yield the subject of each module, with the published tables and views it declares."""
    for found in pkgutil.iter_modules(schemas.__path__):
        module = importlib.import_module(f"schemas.{found.name}")
        source = Path(str(module.__file__)).read_text(encoding="utf-8")
        own = [
            value
            for name, value in vars(module).items()
            if f"\n{name} = " in source
            and (isinstance(value, View) or (isinstance(value, Table) and value.published))
        ]
        if own:
            yield found.name.replace("_", " ").capitalize().replace("Ghg", "GHG"), own


def _section(relation: Table | View, columns_of_views: dict[str, list[str]]) -> Iterator[str]:
    kind = "View. " if isinstance(relation, View) else ""
    yield f"\n### {relation.name}\n\n{kind}{relation.description}\n"
    if isinstance(relation, View):
        comments = column_comments(relation.name)
        rows = [(name, "", comments[name]) for name in columns_of_views[relation.name]]
    else:
        rows = [
            (f"**{c.name}**" if c in relation.key else c.name, c.kind + "?" * c.nullable, c.comment)
            for c in relation.columns
        ]
    yield "| column | type | meaning |\n| --- | --- | --- |"
    for row in rows:
        yield "| " + " | ".join(cell.replace("|", r"\|").replace("$", r"\$") for cell in row) + " |"


def data_dictionary() -> str:
    subjects, columns = list(_subjects()), view_columns()
    lines = [_INTRODUCTION, "| subject | tables and views |\n| --- | --- |"]
    for subject, relations in subjects:
        links = ", ".join(f"[{each.name}](#{each.name})" for each in relations)
        lines.append(f"| {subject} | {links} |")
    for subject, relations in subjects:
        lines.append(f"\n## {subject}")
        for relation in relations:
            lines.extend(_section(relation, columns))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(data_dictionary(), encoding="utf-8", newline="\n")
