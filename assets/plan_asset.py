"""The answer as Dagster sees it: the plan, with its checks, and the report."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any

import dagster as dg

from assets.answer import CHECKS, Listing, PlanPage, plan_page
from assets.dagster_assets import FRESHNESS, WAREHOUSE, reported
from assets.ledger import storage_errors
from assets.refresh import Refresh
from tailrace.home import Home
from tailrace.tables.plan import FUNDING_PLAN
from tailrace.warehouse.files import reading

PLAN = dg.AssetKey(FUNDING_PLAN.name)
#: Where the folder ``report`` is served. A browser follows no link from a web page to a file.
REPORT_URL = "TAILRACE_REPORT_URL"


def plan_asset(home: Home) -> dg.AssetsDefinition:
    link, metadata = _report_link(home)

    @dg.asset(
        key=PLAN,
        deps=[WAREHOUSE],
        group_name="answer",
        kinds={"duckdb"},
        freshness_policy=FRESHNESS,
        description=f"What to fund, how sure that is, and what to study first. {link}",
        metadata=metadata,
        check_specs=[
            dg.AssetCheckSpec(name, asset=PLAN, description=meaning)
            for name, (meaning, _) in CHECKS.items()
        ],
    )
    def plan(
        context: dg.AssetExecutionContext, refresh: dg.ResourceParam[Refresh]
    ) -> Iterator[dg.MaterializeResult[Any]]:
        with reported(context, refresh):
            refresh.publish()
            with reading(home) as connection:
                page = plan_page(connection)
        yield dg.MaterializeResult(
            data_version=dg.DataVersion(page.version),
            metadata=plan_metadata(page),
            check_results=list(plan_checks(page)),
        )

    return plan


def plan_metadata(page: PlanPage) -> dict[str, Any]:
    return {name: _folded(v) if isinstance(v, list) else v for name, v in page.shown.items()}


def _folded(rows: Listing) -> dg.MarkdownMetadataValue:
    """Make a table that opens on a click: one shown in place would push the words off the page."""

    def line(cells: Iterable[str]) -> str:
        # Users' text stays text.
        return "|".join(re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(c.split())) for c in cells)

    rule = "|".join("-" * len(rows[0]))
    return dg.MetadataValue.md("\n".join([line(rows[0]), rule, *(line(r.values()) for r in rows)]))


def plan_checks(page: PlanPage) -> Iterator[dg.AssetCheckResult]:
    for name, (count, first) in page.problems.items():
        severities = dg.AssetCheckSeverity
        yield dg.AssetCheckResult(
            asset_key=PLAN,
            check_name=name,
            passed=not count,
            severity=severities.WARN if CHECKS[name][1] else severities.ERROR,
            metadata={"count": count, **({"problems": _table(first)} if first else {})},
        )


def _table(rows: Listing) -> dg.TableMetadataValue:
    schema = dg.TableSchema([dg.TableColumn(name) for name in rows[0]])
    return dg.MetadataValue.table([dg.TableRecord(dict(row)) for row in rows], schema=schema)


def _report_link(home: Home) -> tuple[str, dict[str, Any]]:
    if url := os.environ.get(REPORT_URL):
        return f"**[Open the report]({url})**", {"report": dg.MetadataValue.url(url)}
    return "", {"report": dg.MetadataValue.path(home.report / "index.html")}


def report_asset(home: Home) -> dg.AssetsDefinition:
    link, metadata = _report_link(home)

    @dg.asset(
        deps=[PLAN],
        group_name="answer",
        kinds={"plotly"},
        freshness_policy=FRESHNESS,
        description=f"The HTML report and the workbook. Only changed pages are rebuilt. {link}",
        metadata=metadata,
    )
    def report(
        context: dg.AssetExecutionContext, refresh: dg.ResourceParam[Refresh]
    ) -> dg.MaterializeResult[Any]:
        from tailrace.report import build_report

        with reported(context, refresh), storage_errors(home):
            refresh.publish()
            built = build_report(home, home.report)
        return dg.MaterializeResult(
            metadata={
                "path": dg.MetadataValue.path(home.report / "index.html"),
                "written": len(built.written),
                "unchanged": len(built.unchanged),
            }
        )

    return report
