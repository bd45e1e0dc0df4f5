"""What the plan's page in Dagster shows. It needs no Dagster, so that a command can note it too."""

from dataclasses import dataclass
from typing import Any

import duckdb

from assets.digests import digest
from tailrace.report.answer import answers
from tailrace.warehouse.headline import headline_scenario

#: The plan's checks: what passing means, and whether a failure is only a warning.
CHECKS = {
    "no_blocked_plants": ("No plant is kept out of the plan by a row of plant_checks.", False),
    "no_plant_warnings": ("No plant has a warning in plant_checks.", True),
    "no_failures": ("No plant, project, study or file failed to be read or computed.", False),
}
_ROWS_SHOWN = 50
_NUMBERS = ("npv_mean_usd", "npv_p10_usd", "npv_p90_usd", "capital_usd", "at_stake_usd")
_ITEM = ("name", "option", "start_year", "capital_usd", "npv_mean_usd")
_FINDINGS = "SELECT plant_id, check_name, message FROM plant_checks WHERE severity = ? ORDER BY ALL"
_FAILURES = "SELECT stage, part, message FROM last_run WHERE action = 'failed' ORDER BY ALL"

Listing = list[dict[str, str]]


@dataclass(frozen=True)
class PlanPage:
    """The leading fleet's plan under the headline scenario, in values that JSON can hold."""

    #: Words, numbers to plot, and a row for each project funded.
    shown: dict[str, Any]
    #: For each of `CHECKS`, how many problems it found and the first of them.
    problems: dict[str, tuple[int, Listing]]

    @property
    def version(self) -> str:
        return digest(self.shown)


def plan_page(connection: duckdb.DuckDBPyConnection) -> PlanPage:
    scenario = headline_scenario(connection)
    shown: dict[str, Any] = {"Answer": "There is no plan yet.", "scenario": scenario}
    if found := answers(connection, scenario):
        first, *others = found
        shown["Answer"] = first.title
        shown |= {each.lead.rstrip(".") or "Why": each.text for each in first.paragraphs}
        if others:
            shown["Other fleets"] = " ".join(f"{other.title}." for other in others)
        if first.total:
            shown |= {name: round(first.total[name] or 0) for name in _NUMBERS}
        if first.funded:
            shown["funded"] = [
                {name: _cell(row[name]) for name in _ITEM} for row in first.funded[:_ROWS_SHOWN]
            ]

    def listed(sql: str, *parameters: str) -> tuple[int, Listing]:
        rows = connection.execute(sql, parameters).fetchall()
        names = [column[0] for column in connection.description]
        return len(rows), [dict(zip(names, row, strict=True)) for row in rows[:_ROWS_SHOWN]]

    problems = listed(_FINDINGS, "blocking"), listed(_FINDINGS, "warning"), listed(_FAILURES)
    return PlanPage(shown, dict(zip(CHECKS, problems, strict=True)))


def _cell(value: object) -> str:
    return f"{value:,.0f}" if isinstance(value, float) else str(value)
