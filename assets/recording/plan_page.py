"""What the plan's page shows: the leading fleet's answer, and what has moved in it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import duckdb

from assets.recording.pages import folded_table
from tailrace.report import words
from tailrace.report.answer import QUERIES, answers, by_fleet
from tailrace.report.rows import Row, fetch, where
from tailrace.warehouse.headline import headline_scenario

#: Dagster plots these over the runs.
_FIGURES = {
    "npv_mean_usd": "NPV",
    "npv_p10_usd": "Low NPV (P10)",
    "npv_p90_usd": "High NPV (P90)",
    "capital_usd": "Capital",
}
_LABELS = {"scenario": "The scenario", "price_vintage": "The price vintage"}
_JOB_COLUMNS = ("name", "job_name", "action", "action_year", "capital_usd", "npv_mean_usd")
_YEARS = "years_in_service"
MOVED = "What moved"
_UNMOVED = "Nothing, in this run. "


def plan_page(connection: duckdb.DuckDBPyConnection) -> dict[str, Any]:
    """Return the answer in words, its figures, and its jobs."""
    scenario = headline_scenario(connection)
    page: dict[str, Any] = {"Answer": "There is no plan yet."}
    if found := answers(connection, scenario):
        first, *others = found
        page["Answer"] = first.title
        page |= {each.lead.rstrip(".") or "Why": each.text for each in first.paragraphs}
        if others:
            page["Other fleets"] = " ".join(other.title for other in others)
        if first.total:
            page |= {name: round(first.total[name] or 0) for name in _FIGURES}
        if first.funded:
            page["funded"] = folded_table([_job(row) for row in first.funded])
        page[_YEARS] = {words.work_at(job): job["action_year"] for job in first.funded}
    for vintage in where(fetch(connection, "FROM scenario_vintages"), scenario=scenario):
        page["price_vintage"] = vintage["price_vintage"]
    return page | {"scenario": scenario}


def own_fleet(connection: duckdb.DuckDBPyConnection) -> str | None:
    """Name the fleet that the page shows, if it is the user's own."""
    own = where(fetch(connection, QUERIES["fleets"]), own=True)
    return next(iter(by_fleet({"fleets": own})), None)


def what_moved(
    was: Mapping[str, Any], now: Mapping[str, Any], at: datetime, causes: str = ""
) -> str:
    """Compare two pages. If they agree, repeat the last move, which has its date."""
    if not was:
        return "Nothing: this is the first plan in this history."
    sentences = [
        f"{label} was “{was[name]}”, and is “{now[name]}”."
        for name, label in _LABELS.items()
        if name in was and name in now and was[name] != now[name]
    ]
    for name, label in _FIGURES.items():
        if (before := was.get(name, 0)) != (after := now.get(name, 0)):
            change = f"{'up' if after > before else 'down'} {words.usd(abs(after - before))}"
            sentences.append(
                f"{label} was {words.usd(before)}, and is {words.usd(after)} ({change})."
            )
    if causes:
        sentences.append(causes)
    if _YEARS in was:
        sentences += _moved_jobs(was[_YEARS], now.get(_YEARS, {}))
    if sentences:
        return f"On {at:%Y-%m-%d at %H:%M} UTC: {' '.join(sentences)}"
    last_move = str(was.get(MOVED, "")).removeprefix(_UNMOVED)
    return (_UNMOVED + (last_move if last_move.startswith("On ") else "")).strip()


def _moved_jobs(was: Mapping[str, int], now: Mapping[str, int]) -> list[str]:
    moves = {
        "Now in the plan": sorted(now.keys() - was.keys()),
        "No longer in the plan": sorted(was.keys() - now.keys()),
        "New years": [
            f"{job} (was {was[job]}, is {year})"
            for job, year in sorted(now.items())
            if was.get(job, year) != year
        ],
    }
    return [f"{move}: {words.some(jobs)}." for move, jobs in moves.items() if jobs]


def _job(row: Row) -> Row:
    return {n: f"{row[n]:,.0f}" if isinstance(row[n], float) else row[n] for n in _JOB_COLUMNS}
