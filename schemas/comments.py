"""The order in which views are made, and the comments of their columns."""

from graphlib import TopologicalSorter

from tailrace.tables import all_tables, all_views, named_in
from tailrace.tables.declare import View


def views_in_order() -> list[View]:
    """Return every view, each after those it selects from."""
    views = all_views()
    needs = {name: [s for s in named_in(view.sql) if s in views] for name, view in views.items()}
    return [views[name] for name in TopologicalSorter(needs).static_order()]


def column_comments(name: str) -> dict[str, str]:
    """Return the comment for each column of a table, or each that a view might have."""
    if table := all_tables().get(name):
        return {column.name: column.comment for column in table.columns}
    view, comments = all_views()[name], {}
    for source in reversed(named_in(view.sql)):
        comments.update(column_comments(source))
    return comments | dict(view.comments)
