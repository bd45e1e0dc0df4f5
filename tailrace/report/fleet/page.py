"""A scenario's fleet page: the answer first, then the evidence. Fleets are never summed."""

import json
from collections.abc import Iterable

import duckdb

from tailrace.report import shared, words
from tailrace.report.answer import QUERIES, answer_of, by_fleet
from tailrace.report.blocks import Block, Column, Page, Section, Table, Text
from tailrace.report.fleet import evidence, outdated, plan, risk
from tailrace.report.fleet.plant_map import map_section
from tailrace.report.fleet.screen import screen_section
from tailrace.report.paths import Place, page_path
from tailrace.report.rows import Data, Row, Rows, deal, ordered

_NAMED = "JOIN (SELECT plant_id, name, fleet FROM plants) USING (plant_id)"
_QUERIES = QUERIES | {
    "assumptions": "FROM scenario_assumptions",
    "failures": "SELECT part, stage, message FROM last_run WHERE action = 'failed'",
    **outdated.QUERIES,
    "plants": "FROM plants LEFT JOIN data_quality USING (plant_id)",
    "energy": f"FROM plant_energy {_NAMED}",
    "screen": """
        SELECT screen.*, job_name, in_programme,
               if(stopped_by IS NULL, action, 'not_assessed') AS action
        FROM plant_screen AS screen LEFT JOIN valued_jobs AS job
        ON job.scenario = screen.scenario AND job.plant_id = screen.plant_id
           AND option = best_option
        """,
    "years": "FROM plan_years",
    "risk": risk.QUERY,
    "frontier": "FROM portfolio_frontier",
    "changes": f"FROM result_changes {_NAMED}",
    "ranking": "FROM uprate_ranking",
    "supply": f"""FROM supply_curve LEFT {_NAMED}
        LEFT JOIN (SELECT scenario, plant_id, option, job_name FROM valued_jobs)
        USING (scenario, plant_id, option) WHERE cumulative_mwh NOT NULL""",
    "references": """
        SELECT scenario, study, name, supply_curve.busbar_usd_per_mwh,
               study IN (SELECT study FROM studies WHERE is_bundled) AS bundled
        FROM supply_curve
        JOIN levelized_costs USING (study)
        WHERE kind = 'reference_plant' AND option = resource AND is_base_case
          AND supply_curve.busbar_usd_per_mwh NOT NULL""",
    "ghg": "FROM ghg_by_region",
    "studies": "FROM studies",
    "settings": "FROM settings WHERE setting LIKE 'uncertainty.%'",
}
_METHODS = {
    "benefits_foregone": "Benefits foregone",
    "cascade": "River cascade",
    "levelized_cost": "Levelized cost",
    "sizing": "Sizing",
}


def fleet_data(connection: duckdb.DuckDBPyConnection, scenarios: Iterable[str]) -> dict[str, Data]:
    """Return the rows of each scenario's page."""
    return deal(connection, _QUERIES, "scenario", scenarios)


def fleet_page(place: Place, data: Data) -> Page:
    notices = shared.failure_notices(data["failures"]) + outdated.notices(data)
    if not data["scenario"]:
        return Page("Investment plan", "The last run gave no scenario.", _studies(data), notices)
    [scenario] = data["scenario"]
    tabs = shared.scenario_tabs(scenario, data["tabs"])
    fleets = by_fleet(data)
    answers = [answer_of(fleet, own) for fleet, own in fleets.items()]
    notices += shared.blocked_notices([row for answer in answers for row in answer.blocked])
    sections = [
        *(plan.answer_section(scenario, answer, fleets[answer.fleet]) for answer in answers),
        *plan.plan_sections(scenario, answers, fleets),
        map_section(scenario, data, place),
        screen_section(scenario, fleets),
        evidence.ranking_section(scenario, fleets),
        evidence.supply_section(scenario, fleets, data),
        evidence.ghg_section(scenario, fleets, data),
        evidence.quality_section(scenario, fleets, data),
        *_studies(data),
        _assumptions(scenario, data),
    ]
    subtitle = scenario["description"] or f"Scenario {scenario['scenario']}"
    return Page("Investment plan", subtitle, sections, notices, tabs)


def _studies(data: Data) -> list[Section]:
    if not data["studies"]:
        return []
    columns = [
        Column("Study", "title", link=lambda row: page_path("studies", row["study"]), prose=True),
        Column("Method", "kind", text=lambda kind: _METHODS.get(kind, kind)),
        Column("Source of its inputs", "source", prose=True),
    ]
    blocks: list[Block] = [
        Text("Each study sets its own terms, whichever scenario is shown here."),
        Table("", columns, ordered(data["studies"], "title")),
    ]
    return [Section("Studies", blocks, "Studies")]


def _assumptions(scenario: Row, data: Data) -> Section:
    blocks: list[Block] = [
        Text(
            "Unless a job has a quote, its cost comes from equations fitted to past projects. "
            "Unless its units were tested or scored, the gain from new runners and the risk of "
            "failure come from their age, which is often estimated. A job is ready to approve only "
            "once it has a quote, and a condition score if the risk of failure decides it.",
            "This is a screening.",
        )
    ]
    if data["settings"]:
        blocks += _spreads(data["settings"])
    blocks.append(shared.assumptions_table(scenario, data["assumptions"], folded=False))
    return Section("Assumptions", blocks, "Assumptions")


def _spreads(settings: Rows) -> list[Block]:
    given = {row["setting"].partition(".")[2]: json.loads(row["value"]) for row in settings}
    text = (
        f"They come from {given['draws']:,} draws of river flows, of what each plant's records "
        "leave open, and of the spreads below, which are set under [uncertainty]."
    )
    rows = [
        {"input": label, **{key: given[f"{name}.{key}"] for key in ("low", "high", "distribution")}}
        for name, label in (words.INPUTS | {"quote": "Capital cost, if quoted"}).items()
        if f"{name}.low" in given
    ]
    columns = [
        Column("Input", "input"),
        Column("Low", "low", words.percent),
        Column("High", "high", words.percent),
        Column("Distribution", "distribution"),
    ]
    note = (
        "Changes are relative, but the discount rate's are added to it. For a normal or lognormal "
        "spread they are its 10th and 90th percentiles."
    )
    table = Table("The spreads", columns, rows, note=note, folded=True)
    return [Text(text, "The ranges are estimates."), table]
