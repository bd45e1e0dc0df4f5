"""Warehouse: publish to DuckDB, and record each table as an asset of its own.

A table is recorded once it is published, so Dagster's version of it is the one that a query finds,
and an asset of the user's that depends on it runs after it can be read.
"""

from collections.abc import Iterator
from functools import partial
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg

from assets.cache.digests import digest
from assets.cache.planning import ACTIONS, stage_version
from assets.cache.run import LakeRun
from assets.recording.lineage import last_steps, step_of, table_inputs
from assets.recording.pages import plain_table
from assets.recording.step import Call, Result, Step
from assets.running.refresh import Refresh
from assets.validate import ratings
from tailrace.home import Home
from tailrace.report import words
from tailrace.stages import all_stages
from tailrace.tables import all_tables
from tailrace.tables.declare import Table
from tailrace.tables.quality import DATA_QUALITY
from tailrace.warehouse.files import reading
from tailrace.wiring.stage import Stage

WAREHOUSE_KEY = dg.AssetKey("warehouse")
#: The metadata that lists what the user should be told about the run.
NOTICES = "Notices"
_PREVIEW_ROWS = 5


def _table_spec(stage: Stage, table: Table) -> dg.AssetSpec:
    columns = [
        dg.TableColumn(c.name, c.kind, c.comment, dg.TableColumnConstraints(c.nullable))
        for c in table.columns
    ]
    return dg.AssetSpec(
        table.name,
        deps=table_inputs(stage, table),
        description=table.description,
        group_name=step_of(stage),
        code_version=stage_version(stage)[:16],
        kinds={"duckdb" if table.published else "parquet"},
        skippable=True,
        metadata={"dagster/column_schema": dg.TableSchema(columns)},
    )


_TABLE_SPECS = [_table_spec(stage, table) for stage in all_stages() for table in stage.writes]


def _publish(call: Call) -> Iterator[Result]:
    refresh = call.refresh
    refresh.publish()
    run, versions = refresh.run, []
    inputs = {spec.key: [dep.asset_key for dep in spec.deps] for spec in _TABLE_SPECS}
    for key in filter(inputs.__contains__, TopologicalSorter(inputs).static_order()):
        table = all_tables()[key.to_user_string()]
        versions.append(run.version(table))
        yield Result(key, versions[-1], partial(_table_page, run, table), always_recorded=False)
    version = digest([sorted(versions), refresh.failures, refresh.count("left_out")])
    yield Result(WAREHOUSE_KEY, version, partial(_warehouse_page, refresh))


def _table_page(run: LakeRun, table: Table) -> dict[str, Any]:
    parts = run.parts(table)
    page: dict[str, Any] = {
        "dagster/row_count": sum(p.files[table.name][1] for p in parts.values())
    }
    if table == DATA_QUALITY:
        return page | ratings(run)
    first_parts = run.lake.stored(table, list(parts)[:_PREVIEW_ROWS])
    if rows := first_parts.arrow().slice(0, _PREVIEW_ROWS).to_pylist():
        page["First rows"] = plain_table(rows)
    return page


def _warehouse_page(refresh: Refresh) -> dict[str, Any]:
    page = {
        "This run": run_summary(refresh),
        "path": dg.MetadataValue.path(refresh.home.warehouse),
        "run_id": _last_run_id(refresh.home),
    }
    return page | ({NOTICES: dg.MetadataValue.json(refresh.notices)} if refresh.notices else {})


def _last_run_id(home: Home) -> str:
    with reading(home) as connection:
        return str(connection.sql("SELECT max(run_id) FROM run_log").fetchall()[0][0])


def run_summary(refresh: Refresh) -> str:
    """Say whether the run changed anything, and for which plants."""
    plants = {
        plant_id
        for plan in refresh.plans.values()
        for name, action in plan.actions.items()
        if action == "computed" and (plant_id := plan.parts[name].plant_id)
    }
    counts = {action: refresh.count(action) for action in ACTIONS}
    done = ", ".join(f"{n:,} {action.replace('_', ' ')}" for action, n in counts.items() if n)
    if plants:
        return f"Recomputed {words.some(sorted(plants))}. Results: {done}."
    changed = counts["computed"] or any(plan.removed for plan in refresh.plans.values())
    return f"{'No single plant was' if changed else 'Nothing was'} recomputed. Results: {done}."


WAREHOUSE = Step(
    WAREHOUSE_KEY.to_user_string(),
    "Publishes the tables that changed, all at once.",
    specs=[
        dg.AssetSpec(
            WAREHOUSE_KEY,
            deps=last_steps(),
            group_name="warehouse",
            kinds={"duckdb"},
            description="tailrace.duckdb: every table and view, with comments.",
        ),
        *_TABLE_SPECS,
    ],
    run=_publish,
)
