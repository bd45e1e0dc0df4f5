"""Which step runs each stage, and what feeds what. All of it follows from the declarations."""

from functools import cache

import dagster as dg

from tailrace.stages import all_stages
from tailrace.tables.catalog import PLANTS
from tailrace.tables.declare import Table
from tailrace.tables.scenarios import SCENARIOS
from tailrace.wiring.stage import Stage

DOWNLOADS = dg.AssetKey("downloads")
#: A stage is run by the step that is named for its group, unless that group is one of these.
_STEP_OF_GROUP = {
    "catalog": "ingest",
    "reference_plants": "markets",
    "calibrate": "simulate",
    "supply_curve": "studies",
}
#: Stages take the plants and scenarios from the run, so these tables are not among their `reads`.
_LISTED_IN = {"plant_id": PLANTS, "scenario": SCENARIOS}


def step_of(stage: Stage) -> str:
    return _STEP_OF_GROUP.get(stage.group, stage.group)


def stages_of(step: str) -> list[Stage]:
    return [stage for stage in all_stages() if step_of(stage) == step]


def step_key(step: str) -> dg.AssetKey:
    """The prefix keeps a step apart from a table of the same name."""
    return dg.AssetKey(["steps", step])


def step_inputs(step: str) -> list[dg.AssetKey]:
    """Return the steps just before this one: those that feed it, less those that feed them."""
    return _nearest(_feeding(step)) or [DOWNLOADS]


def last_steps() -> list[dg.AssetKey]:
    """Return the steps that feed no other."""
    return _nearest({step_of(stage) for stage in all_stages()})


def table_inputs(stage: Stage, table: Table) -> list[dg.AssetKey]:
    """Return what a table is made from."""
    tables = list(stage.reads)
    for column, listing in _LISTED_IN.items():
        inherited = any(_has(read, column) for read in stage.reads)
        if _has(table, column) and stage.group != "catalog" and not inherited:
            tables.append(listing)
    fetched = [DOWNLOADS] if stage.group == "ingest" and not stage.reads else []
    return [*fetched, *(dg.AssetKey(each.name) for each in tables)]


def _has(table: Table, column: str) -> bool:
    return any(each.name == column for each in table.columns)


@cache
def _feeding(step: str) -> frozenset[str]:
    """Name the other steps whose tables this one reads."""
    reads = {table for stage in stages_of(step) for table in stage.reads}
    return frozenset({step_of(s) for s in all_stages() if reads.intersection(s.writes)} - {step})


def _upstream(step: str) -> set[str]:
    return {each for before in _feeding(step) for each in (before, *_upstream(before))}


def _nearest(steps: set[str] | frozenset[str]) -> list[dg.AssetKey]:
    return [step_key(step) for step in sorted(set(steps).difference(*map(_upstream, steps)))]
