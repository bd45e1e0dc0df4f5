"""A scenario's fleet page: the answer first, then the evidence. Fleets are never summed."""

import json
from collections import Counter
from collections.abc import Iterable

import duckdb

from tailrace.report import shared
from tailrace.report.blocks import Block, Column, Notice, Page, Section, Table, Text
from tailrace.report.fleet import answer, evidence
from tailrace.report.fleet.plant_map import map_section
from tailrace.report.paths import page_path
from tailrace.report.rows import Data, Row, Rows, deal, ordered, values, where

_NAMED = "JOIN (SELECT plant_id, name, fleet FROM plants) USING (plant_id)"
_QUERIES = {
    "scenario": shared.SCENARIOS_SQL,
    "assumptions": "FROM scenario_assumptions",
    "failures": "SELECT part, stage, message FROM last_run WHERE action = 'failed'",
    "plants": "FROM plants LEFT JOIN data_quality USING (plant_id)",
    "energy": f"FROM plant_energy {_NAMED}",
    "summary": "FROM fleet_summary",
    "plan": "FROM funding_plan",
    "frontier": "FROM portfolio_frontier",
    "changes": f"FROM result_changes {_NAMED}",
    "ranking": "FROM uprate_ranking",
    "supply": f"FROM supply_curve LEFT {_NAMED} WHERE cumulative_mwh NOT NULL",
    "references": """
        SELECT scenario, study, name, supply_curve.busbar_usd_per_mwh FROM supply_curve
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


def fleet_page(data: Data) -> Page:
    notices = shared.failure_notices(data["failures"])
    if not data["scenario"]:
        return Page("What to fund", "The last run gave no scenario.", _studies(data), notices)
    [scenario] = data["scenario"]
    tabs = shared.scenario_tabs(scenario, data["tabs"])
    fleets = {fleet: _of_fleet(data, fleet) for fleet in _fleets(data["plants"])}
    sections = [
        *(answer.answer_section(scenario, fleet, own) for fleet, own in fleets.items()),
        *answer.plan_sections(scenario, fleets),
        evidence.ranking_section(scenario, fleets),
        map_section(scenario, data),
        evidence.supply_section(scenario, fleets, data),
        evidence.ghg_section(scenario, fleets, data),
        evidence.quality_section(scenario, fleets, data),
        *_studies(data),
        _assumptions(scenario, data),
    ]
    description = scenario["description"].rstrip(".")
    subtitle = f"{description + '. ' if description else ''}{shared.scenario_terms(scenario)}"
    return Page("What to fund", subtitle, sections, notices + _caveats(scenario), tabs)


def _fleets(plants: Rows) -> list[str]:
    """List the fleets: the user's own first, then the largest."""
    sizes, own = Counter(values(plants, "fleet")), values(where(plants, own=True), "fleet")
    return sorted(sizes, key=lambda fleet: (fleet not in own, -sizes[fleet], fleet))


def _of_fleet(data: Data, fleet: str) -> Data:
    return {
        name: where(rows, fleet=fleet) if rows and "fleet" in rows[0] else rows
        for name, rows in data.items()
    }


def _caveats(scenario: Row) -> list[Notice]:
    if scenario["basis"] != "current" or scenario["prices_from_inputs"] is not False:
        return []
    advice = (
        "The home folder has no price forecast, so prices follow a few published figures, listed "
        "under Assumptions. `tailrace run --fetch` gets each region's own."
    )
    return [Notice("Prices rest on published figures", [advice])]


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
            "Costs come from equations fitted to past projects, not from site estimates, and the "
            "gain from new runners or a rewind from the age of the old parts, which is often "
            "estimated. Use these results to choose what to study in detail. Capital is in "
            f"dollars of {scenario['online_year']}, when it is spent.",
            "This is a screening.",
        )
    ]
    if data["settings"]:
        blocks.append(Text(_spreads(data["settings"]), "The ranges are estimates."))
    blocks.append(shared.assumptions_table(scenario, data["assumptions"], folded=False))
    return Section("Assumptions", blocks, "Assumptions")


def _spreads(settings: Rows) -> str:
    given = {row["setting"].partition(".")[2]: json.loads(row["value"]) for row in settings}

    def spread(name: str, unit: str) -> str:
        low, high = (100 * given[f"{name}.{end}"] for end in ("low", "high"))
        ends = f"{low:+g}{unit} to {high:+g}{unit}".replace("-", "\N{MINUS SIGN}")
        return f"{ends} ({given[f'{name}.distribution']})"

    return (
        f"They come from {given['draws']:,} draws of river flows, model error and three spreads "
        f"that are judgements, set under [uncertainty]: prices {spread('price', '%')}, capital "
        f"cost {spread('capital', '%')} and the discount rate {spread('discount_rate', ' pt')}. "
        "For a normal or lognormal spread those are its 10th and 90th percentiles. Plans are "
        "chosen on the central estimate, not on the draws."
    )
