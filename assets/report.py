"""Report: the plan's page with its checks, and the HTML report and workbook."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from assets.cache.digests import digest
from assets.ingest import SOURCES_CHECK, SOURCES_CHECK_MEANING, stale_sources
from assets.publishing.record import Published, folder_stamps
from assets.recording.causes import causes
from assets.recording.plan_page import MOVED, own_fleet, plan_page, what_moved
from assets.recording.step import Call, Finding, Result, Step
from assets.running.lock import report_locked
from assets.warehouse import WAREHOUSE_KEY, run_summary
from tailrace.home import Home
from tailrace.report import words
from tailrace.report.paths import INDEX
from tailrace.report.rows import fetch
from tailrace.tables.plan import FUNDING_PLAN
from tailrace.warehouse.files import reading

PLAN = dg.AssetKey(FUNDING_PLAN.name)
REPORT = dg.AssetKey("report")
#: Where the folder ``report`` is served. A browser follows no link from a web page to a file.
REPORT_URL = "TAILRACE_REPORT_URL"

_FINDINGS = "SELECT plant_id, check_name, message FROM plant_checks WHERE severity = '{}'"
_PARTS = "SELECT part, stage, message FROM last_run WHERE action = '{}'"
#: The plan's checks on the warehouse: what passing means, and the query that lists the problems.
_CHECKS = {
    "no_blocked_plants": ("No check keeps a plant out of the plan.", _FINDINGS.format("blocking")),
    "no_plant_warnings": ("No plant has a warning in plant_checks.", _FINDINGS.format("warning")),
    "no_failures": ("No plant, project, study or file failed.", _PARTS.format("failed")),
    "nothing_left_out": ("No narrowed run has held back new data.", _PARTS.format("left_out")),
}


def _show_plan(call: Call) -> Iterator[Result]:
    refresh = call.refresh
    with reading(refresh.home) as connection:
        page, fleet = plan_page(connection), own_fleet(connection)
        problems = {name: fetch(connection, sql) for name, (_, sql) in _CHECKS.items()}
    problems[SOURCES_CHECK] = stale_sources(refresh.home)

    lead = {"Answer": page["Answer"]}
    for heading, check, column in (
        ("Stale sources", SOURCES_CHECK, "source"),
        ("Left out by a narrowed run", "nothing_left_out", "part"),
        ("Failed", "no_failures", "part"),
    ):
        if names := sorted({row[column] for row in problems[check]}):
            lead[heading] = words.some(names)
    was = _last_page(call.context.instance, PLAN)
    why = causes(refresh, fleet, was, page) if fleet else ""
    lead[MOVED] = what_moved(was, page, refresh.started_at, why)
    lead["This run"] = run_summary(refresh)

    warn, error = dg.AssetCheckSeverity.WARN, dg.AssetCheckSeverity.ERROR
    findings = [
        Finding(name, rows, warn if name == "no_plant_warnings" else error)
        for name, rows in problems.items()
    ]
    call.context.log.info(lead["This run"])
    yield Result(PLAN, digest(repr(page)), lambda: lead | page, findings)
    refresh.note_recorded(call.context.run.run_id)


def _last_page(instance: dg.DagsterInstance, key: dg.AssetKey) -> dict[str, Any]:
    event = instance.get_latest_materialization_event(key)
    metadata = event.asset_materialization.metadata if event and event.asset_materialization else {}
    return {name: entry.value for name, entry in metadata.items()}


def _write_report(call: Call) -> Iterator[Result]:
    from tailrace.report import build_report

    refresh, was = call.refresh, _last_page(call.context.instance, REPORT)
    out = Path(call.config["out"] or refresh.home.report)
    # To see that no page has changed takes a second. The sources' version covers the code.
    made_from = [Published.load(refresh.home).checksum, refresh.sources.version, str(out)]
    with report_locked(refresh.home):
        if was.get("state") == digest([made_from, folder_stamps(out)]):
            written, unchanged = 0, was["written"] + was["unchanged"]
        else:
            refresh.progress("report")
            built = build_report(refresh.home, out)
            written, unchanged = len(built.written), len(built.unchanged)
        state = digest([made_from, folder_stamps(out)])
    path = dg.MetadataValue.path(out / INDEX)
    page = {"path": path, "written": written, "unchanged": unchanged, "state": state}
    yield Result(REPORT, state, lambda: page)


def report_steps(home: Home) -> list[Step]:
    """Declare the plan's page and the report, which link to where the report is served or saved."""
    link, metadata = "", {"report": dg.MetadataValue.path(home.report / INDEX)}
    shared: dict[str, Any] = {"group_name": "report", "metadata": metadata}
    if url := os.environ.get(REPORT_URL):
        link = f"**[Open the report]({url})**"
        shared["metadata"] = {"report": dg.MetadataValue.url(url)}

    about = "What to do, how sure that is, and what has moved."
    meanings = {name: meaning for name, (meaning, _) in _CHECKS.items()}
    plan = Step(
        PLAN.to_user_string(),
        about,
        [dg.AssetSpec(PLAN, deps=[WAREHOUSE_KEY], description=f"{about} {link}", **shared)],
        _show_plan,
        checks=[
            dg.AssetCheckSpec(name, asset=PLAN, description=meaning)
            for name, meaning in (meanings | {SOURCES_CHECK: SOURCES_CHECK_MEANING}).items()
        ],
    )
    about = "The HTML report and the workbook. Only changed pages are rebuilt."
    report = Step(
        REPORT.to_user_string(),
        about,
        [dg.AssetSpec(REPORT, deps=[WAREHOUSE_KEY, PLAN], description=f"{about} {link}", **shared)],
        _write_report,
        config_schema={
            "out": dg.Field(str, default_value="", description="A folder; empty is <home>/report.")
        },
        optional=True,
    )
    return [plan, report]
