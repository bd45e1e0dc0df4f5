"""The order in which views are made, and the comments of their columns."""

import re
from graphlib import TopologicalSorter

from tailrace.tables import all_tables, all_views
from tailrace.tables.declare import View


def sources_of(view: View) -> list[str]:
    """Name the tables and views that `view` selects from, in order of appearance."""
    names = re.findall(r"\b(?:FROM|JOIN|PIVOT|UNPIVOT)\s+(\w+)", view.sql, flags=re.IGNORECASE)
    declared = all_tables().keys() | all_views().keys()
    return [name for name in dict.fromkeys(names) if name in declared and name != view.name]


def views_in_order() -> list[View]:
    """Return every view, each after those it selects from."""
    views = all_views()
    needs = {name: [s for s in sources_of(view) if s in views] for name, view in views.items()}
    return [views[name] for name in TopologicalSorter(needs).static_order()]


def column_comments(name: str) -> dict[str, str]:
    """Return the comment for each column of a table, or each that a view might have."""
    if table := all_tables().get(name):
        return {column.name: column.comment for column in table.columns}
    view, comments = all_views()[name], {}
    for source in reversed(sources_of(view)):
        comments.update(column_comments(source))
    return comments | dict(view.comments)
