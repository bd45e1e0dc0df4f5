"""Each stage as Dagster sees it: an asset for each table, with its schema check."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

import dagster as dg

from assets.digests import digest
from assets.planning import stage_version
from assets.refresh import Refresh
from assets.run import LakeRun
from tailrace.errors import TailraceError
from tailrace.home import INPUT_KINDS, Home, checksum, files_in
from tailrace.stages import all_stages
from tailrace.tables.declare import Table
from tailrace.wiring.stage import Stage

DOWNLOADS = "downloads"
WAREHOUSE = "warehouse"
_PREVIEW_ROWS = 5
#: Prices are published monthly, so results older than that have missed a refresh.
FRESHNESS = dg.FreshnessPolicy.time_window(
    warn_window=timedelta(days=35), fail_window=timedelta(days=70)
)


def stage_assets(stage: Stage) -> dg.AssetsDefinition:
    """Present a stage as one step that materializes its tables."""
    upstream = [table.name for table in stage.reads]
    if stage.reads_downloads:
        upstream.append(DOWNLOADS)
    specs = [
        dg.AssetSpec(
            table.name,
            deps=upstream,
            description=table.description,
            group_name=stage.group,
            code_version=stage_version(stage)[:16],
            kinds={"parquet"},
            skippable=True,
            freshness_policy=FRESHNESS,
            metadata={"dagster/column_schema": _column_schema(table)},
        )
        for table in stage.writes
    ]
    how = "Pandera has checked every row."
    if not stage.holds_users_data:
        how = "The same rules are tested in Arrow, and pandera judges any rows that seem to fail."
    checks = [
        dg.AssetCheckSpec("schema", asset=table.name, description=f"Rows meet the schema. {how}")
        for table in stage.writes
    ]
    first = stage.writes[0].name
    checks.append(
        dg.AssetCheckSpec("no_failures", asset=first, description="No plant, study or file failed.")
    )

    @dg.multi_asset(
        name=f"{stage.name}_stage",
        description=stage.description,
        specs=specs,
        check_specs=checks,
        can_subset=True,
    )
    def step(
        context: dg.AssetExecutionContext, refresh: dg.ResourceParam[Refresh]
    ) -> Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]:
        with reported(context, refresh):
            refresh.execute(stage)
            if (chosen := context.run.asset_selection) and dg.AssetKey(WAREHOUSE) not in chosen:
                # Analysts read the warehouse, so a run of a few assets must not leave it behind.
                refresh.publish()
        for table in stage.writes:
            if dg.AssetKey(table.name) in context.selected_asset_keys:
                yield _materialization(refresh, stage, table)
        parts = refresh.plans[stage].parts.values()
        for check in checks:
            if check.key in context.selected_asset_check_keys:
                table_name = check.asset_key.to_user_string()
                broken = [part.error for part in parts if part.invalid_table == table_name]
                yield _check(
                    check, broken if check.name == "schema" else refresh.failures_of(stage)
                )

    return step


@contextmanager
def reported(context: dg.AssetExecutionContext, refresh: Refresh) -> Iterator[None]:
    """Log the notices of a step, and fail it with the message of an error that is the user's."""
    earlier = len(refresh.notices)
    try:
        yield
    except TailraceError as error:
        raise dg.Failure(str(error), allow_retries=False) from None
    for notice in refresh.notices[earlier:]:
        context.log.warning(notice)


def _materialization(refresh: Refresh, stage: Stage, table: Table) -> dg.MaterializeResult[Any]:
    run, actions = refresh.run, list(refresh.plans[stage].actions.values())
    metadata: dict[str, Any] = {
        "dagster/row_count": sum(part.files[table.name][1] for part in run.parts(table).values()),
        **{action: actions.count(action) for action in ("computed", "reused", "failed")},
        "seconds": round(sum(refresh.plans[stage].seconds.values(), 0.0), 3),
        "preview": _preview(run, table),
    }
    return dg.MaterializeResult(
        asset_key=table.name, data_version=dg.DataVersion(run.version(table)), metadata=metadata
    )


def _check(check: dg.AssetCheckSpec, problems: list[Any]) -> dg.AssetCheckResult:
    metadata = {"problems": dg.MetadataValue.json(problems)} if problems else {}
    return dg.AssetCheckResult(
        asset_key=check.asset_key, check_name=check.name, passed=not problems, metadata=metadata
    )


def _column_schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(c.name, c.kind, c.comment, dg.TableColumnConstraints(c.nullable))
            for c in table.columns
        ]
    )


def _preview(run: LakeRun, table: Table) -> dg.TableMetadataValue:
    """Show the first rows as a table, not as Markdown, so that users' text stays text."""
    first_parts = list(run.parts(table))[:_PREVIEW_ROWS]
    rows = run.lake.stored(table, first_parts).arrow().slice(0, _PREVIEW_ROWS).to_pylist()
    return dg.MetadataValue.table(
        [
            dg.TableRecord({name: "" if v is None else str(v) for name, v in row.items()})
            for row in rows
        ],
        schema=dg.TableSchema([dg.TableColumn(column.name) for column in table.columns]),
    )


class DownloadConfig(dg.Config):
    """Which kinds of data to fetch: any of flows, generation, prices and emissions."""

    fetch: list[str] = []  # noqa: RUF012  (Pydantic copies the default.)


@dg.asset(
    name=DOWNLOADS,
    group_name="ingest",
    description="Files fetched from the data services. It uses the network only when asked to.",
)
def downloads(
    context: dg.AssetExecutionContext, config: DownloadConfig, refresh: dg.ResourceParam[Refresh]
) -> dg.MaterializeResult[Any]:
    with reported(context, refresh):
        if config.fetch:
            refresh.fetch(config.fetch)
    return dg.MaterializeResult(
        data_version=dg.DataVersion(_fetched_version(refresh.run.home)),
        metadata={"services_with_problems": len(refresh.notices)},
    )


def _fetched_version(home: Home) -> str:
    """Digest what was fetched, so that Dagster does not call the tables stale after every run."""
    files = (path for kind in INPUT_KINDS for path in files_in(home.fetched / kind))
    return digest([checksum(path) for path in files])


def warehouse_asset() -> dg.AssetsDefinition:
    """Present the DuckDB file, which depends on every published table."""
    published = [table for stage in all_stages() for table in stage.writes if table.published]

    @dg.asset(
        name=WAREHOUSE,
        deps=[table.name for table in published],
        group_name="publish",
        kinds={"duckdb"},
        freshness_policy=FRESHNESS,
        description="tailrace.duckdb: every table and view, with comments.",
    )
    def warehouse(
        context: dg.AssetExecutionContext, refresh: dg.ResourceParam[Refresh]
    ) -> dg.MaterializeResult[Any]:
        with reported(context, refresh):
            refresh.publish()
        for failure in refresh.failures:
            context.log.warning(failure)
        return dg.MaterializeResult(
            data_version=dg.DataVersion(digest([refresh.run.version(t) for t in published])),
            metadata={
                "path": dg.MetadataValue.path(refresh.run.home.warehouse),
                "run_id": refresh.start.run_id,
            },
        )

    return warehouse
