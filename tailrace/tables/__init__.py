"""Every table and view, declared once. Parquet types, pandera checks, DuckDB comments and the data
dictionary all derive from these declarations.
"""

import importlib
import pkgutil
import re
from functools import cache
from typing import TypeVar

from tailrace.tables.declare import Table, View

_T = TypeVar("_T", Table, View)


def _declared(kind: type[_T]) -> dict[str, _T]:
    found: dict[str, _T] = {}
    for module in pkgutil.iter_modules(__path__):
        for value in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            if isinstance(value, kind) and found.setdefault(value.name, value) is not value:
                raise ValueError(f"{value.name} is declared twice")
    return dict(sorted(found.items()))


@cache
def all_tables() -> dict[str, Table]:
    """Return every table that a module of this package declares, by name."""
    return _declared(Table)


@cache
def all_views() -> dict[str, View]:
    """Return every view that a module of this package declares, by name."""
    return _declared(View)


def named_in(sql: str) -> list[str]:
    """Name the declared tables and views that `sql` selects from, in order of appearance."""
    names = re.findall(r"\b(?:FROM|JOIN|PIVOT|UNPIVOT)\s+(\w+)", sql, flags=re.IGNORECASE)
    return [name for name in dict.fromkeys(names) if name in all_tables() or name in all_views()]
