"""Ingest: download what was asked for, and read every input file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta

import dagster as dg

from assets.cache.digests import digest
from assets.recording.lineage import DOWNLOADS
from assets.recording.stage_step import stage_step
from assets.recording.step import Call, Finding, Result, Step
from tailrace.errors import InputError
from tailrace.home import Home
from tailrace.report.rows import Rows
from tailrace.sources.fetch_status import SourceStatus, read_statuses

FRESH_PRICES = dg.AssetKey("fresh_prices")
#: Prices are published monthly, so ones older than that have missed a refresh.
_MONTHLY = dg.FreshnessPolicy.time_window(
    warn_window=timedelta(days=35), fail_window=timedelta(days=70)
)
#: Marks a run that was started from the command line.
COMMAND_TAG = "command"
SOURCES_CHECK = "no_stale_sources"
SOURCES_CHECK_MEANING = "Every source gave usable data when it was last fetched."


def _download(call: Call) -> Iterator[Result]:
    refresh, kinds = call.refresh, call.config.get("fetch")
    statuses = refresh.fetch(kinds) if kinds else []
    refresh.notices += _notices(statuses)
    _ = refresh.run  # A bad setting or selection fails the run here, at its first step.
    counts = Counter(status.state for status in statuses)
    if counts.keys() - {"skipped"} == {"stale"} and COMMAND_TAG not in call.context.run.tags:
        # No one watches a scheduled run. A command prints the notices, and may be used offline.
        refresh.fails_because = (
            "Every download failed, so the results were published on earlier data. The check "
            f"{SOURCES_CHECK} gives each cause."
        )
    summary = ", ".join(f"{count} {state}" for state, count in sorted(counts.items()))
    yield Result(
        DOWNLOADS,
        refresh.sources.fetched,
        lambda: {"Sources": summary or "None was fetched in this run."},
        [Finding(SOURCES_CHECK, stale_sources(refresh.home))],
    )
    # A source that has never answered fails the check, but has left no prices to grow old.
    prices = [
        s for s in statuses if s.kind == "prices" and s.state != "skipped" and s.last_success_at
    ]
    if prices and not any(status.state == "stale" for status in prices):
        version = digest([str(status.last_change_at) for status in prices])
        yield Result(FRESH_PRICES, version, lambda: {"Sources": len(prices)})


def stale_sources(home: Home) -> Rows:
    """List the sources whose latest fetch failed, whichever run made it."""
    try:
        statuses = read_statuses(home.fetch_status) if home.fetch_status.is_file() else []
    except InputError as error:
        return [{"source": "all", "last_success_at": None, "message": str(error)}]
    columns = {"source", "last_success_at", "message"}
    return [status.model_dump(include=columns) for status in statuses if status.state == "stale"]


def _notices(statuses: Sequence[SourceStatus]) -> list[str]:
    problems: dict[tuple[str, str], list[SourceStatus]] = {}
    for status in statuses:
        if status.state in ("stale", "skipped"):
            problems.setdefault((status.service, status.state), []).append(status)
    return [
        f"{service}: {len(found)} {state}, as listed in the table source_status. "
        f"{found[0].source}: {found[0].message}"
        for (service, state), found in problems.items()
    ]


DOWNLOAD = Step(
    DOWNLOADS.to_user_string(),
    "Fetches from the data services. It uses the network only when asked to.",
    specs=[
        dg.AssetSpec(
            DOWNLOADS, group_name="ingest", description="The files fetched from the data services."
        ),
        dg.AssetSpec(
            FRESH_PRICES,
            deps=[DOWNLOADS],
            group_name="ingest",
            description="Recorded only by a fetch that brings all the fetched prices up to date, "
            "so its freshness is their age.",
            freshness_policy=_MONTHLY,
            skippable=True,
        ),
    ],
    run=_download,
    checks=[dg.AssetCheckSpec(SOURCES_CHECK, asset=DOWNLOADS, description=SOURCES_CHECK_MEANING)],
    config_schema={
        "fetch": dg.Field(
            [str], default_value=[], description="Any of flows, generation, prices and emissions."
        )
    },
)

INGEST = stage_step("ingest", "Reads the plants, the settings and every data file.", narrowed=True)
