"""Tailrace: which hydropower investments are worth making, and the evidence.

For notebooks, without Dagster::

    import tailrace

    simulation = tailrace.simulate("canyon_ferry", "canyon_ferry.csv")
    tailrace.appraise(simulation, discount_rate=0.06).uprates
"""

import importlib
from typing import TYPE_CHECKING, Any

from tailrace.errors import InputError, TailraceError

if TYPE_CHECKING:
    from tailrace.api import (
        Appraisal,
        Plan,
        Plant,
        Project,
        Schedule,
        Simulation,
        appraise,
        load_plant,
        load_units,
        plan,
        query,
        schedule,
        simulate,
    )

__all__ = [
    "Appraisal",
    "InputError",
    "Plan",
    "Plant",
    "Project",
    "Schedule",
    "Simulation",
    "TailraceError",
    "appraise",
    "load_plant",
    "load_units",
    "plan",
    "query",
    "schedule",
    "simulate",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line starts without pandas.
    if name in __all__:
        return getattr(importlib.import_module("tailrace.api"), name)
    raise AttributeError(f"module 'tailrace' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
