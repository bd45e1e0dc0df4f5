"""What feeds what: one module a stage or study.

A module declares the tables that its stage reads and writes, and the library calls that do the
work. The package ``assets`` runs them over a home folder, and the notebook API runs them in memory.
"""

import importlib
import pkgutil
from functools import cache

from tailrace.wiring.stage import Stage, in_order


@cache
def all_stages() -> tuple[Stage, ...]:
    """Return every stage that a module of this package declares."""
    modules = [
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
    ]
    declared = (value for module in modules for value in vars(module).values())
    return in_order(dict.fromkeys(value for value in declared if isinstance(value, Stage)))
