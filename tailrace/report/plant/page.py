"""A plant's page, under one scenario."""

from collections.abc import Iterable, Iterator

import duckdb

from tailrace.report import shared, words
from tailrace.report.answer import QUERIES, SCENARIOS_SQL
from tailrace.report.blocks import (
    Basis,
    Column,
    Notice,
    Page,
    Section,
    Table,
    Text,
)
from tailrace.report.plant import answer, economics, flexibility, operation
from tailrace.report.plant.sources import sources_section
from tailrace.report.rows import Data, Row, Rows, deal, fetch, values, where
from tailrace.warehouse.files import literal

#: What is the same under every scenario.
_QUERIES = {
    "plant": "FROM plants LEFT JOIN data_quality USING (plant_id)",
    "failures": "SELECT plant_id, part, stage, message FROM last_run WHERE action = 'failed'",
    "scenarios": """
        SELECT plant_id, scenario, option, unit_names, action, in_programme, action_year,
               npv_mean_usd, dollar_year, bcr, chance_bcr_above_1, energy_basis
        FROM valued_jobs""",
    "own_list": QUERIES["own_list"],
    "checks": "FROM plant_checks JOIN (SELECT plant_id, name FROM plants) USING (plant_id)",
    "read": "SELECT plant_id, source_file, remarks FROM flow_files WHERE remarks NOT NULL",
    "years": "FROM annual_energy WHERE complete AND in_service",
    "months": """SELECT plant_id, year, month, calibrated_mwh, recorded_mwh FROM monthly_energy
        WHERE monthly_split = 'reported' AND days = day(last_day(make_date(year, month, 1)))""",
    "fit": "FROM calibration_fits",
    # A month's bypass is shown only where the fit found one.
    "parameters": """FROM calibration_parameters
        WHERE NOT regexp_full_match(parameter, 'bypass_(cfs|share)_...') OR fitted > 4 * prior""",
    "facts": "FROM plant_facts",
    "files": """SELECT DISTINCT plant_id, input_name, input_version FROM lineage
        WHERE input_kind = 'file' AND plant_id NOT NULL""",
}


def _scenario_queries(scenario: str) -> dict[str, str]:
    chosen = f"WHERE scenario = {literal(scenario)}"
    simulated = f"WHERE hydrology IN (SELECT hydrology FROM scenarios {chosen})"
    return {
        "scenario": f"{SCENARIOS_SQL} {chosen}",
        "assumptions": f"FROM scenario_assumptions {chosen}",
        "energy": f"FROM plant_energy {chosen}",
        "jobs": f"FROM valued_jobs {chosen}",
        "timing": f"""FROM option_timing SEMI JOIN refurbishment_jobs
            USING (scenario, plant_id, option) {chosen}""",
        "flexibility": f"FROM flexibility_value {chosen}",
        "week": f"FROM typical_weeks {chosen}",
        "spill": f"FROM spill_causes {simulated}",
        "range": f"FROM increment_ranges {simulated}",
        "renewals": f"FROM refurbishment_economics {chosen}",
        "dispatch": f"FROM dispatch_gains {chosen}",
        "sensitivity": f"FROM option_sensitivity {chosen}",
        "sizes": f"FROM size_economics {chosen}",
        "best_size": f"FROM best_sizes {chosen}",
        "simulation": f"FROM simulated_plants {simulated}",
        "duration": f"SELECT * EXCLUDE hydrology FROM flow_duration {simulated}",
        "unit_months": f"FROM unit_monthly_energy {chosen}",
        "outages": f"FROM outage_losses {chosen} AND units_out = 1",
    }


def plant_data(
    connection: duckdb.DuckDBPyConnection, scenarios: Iterable[str]
) -> Iterator[tuple[str, str, Data]]:
    """Yield each scenario and plant, with the rows of that page."""
    ids = values(fetch(connection, "SELECT plant_id FROM plants"), "plant_id")
    common = deal(connection, _QUERIES, "plant_id", ids)
    for name in scenarios:
        for plant_id, data in deal(connection, _scenario_queries(name), "plant_id", ids).items():
            yield name, plant_id, common[plant_id] | data


def plant_page(data: Data) -> Page:
    [plant] = data["plant"]
    units = words.count(plant["unit_count"], f"{plant['turbine_type'].capitalize()} unit")
    place = ", ".join(filter(None, (plant["region"], plant["state"])))
    subtitle = f"{words.fleet_name(plant['fleet'])} · {place} · {units}."
    sections, tabs = [], []
    for scenario in data["scenario"]:
        subtitle += f" Scenario {scenario['scenario']}. {words.terms(scenario)}"
        sections = _results(plant, scenario, data)
        tabs = shared.scenario_tabs(scenario, data["tabs"])
    if not sections:
        why = (
            f"This plant has no energy figures, so it is not ranked. {plant['reasons'] or ''} "
            f"{operation.how_to_simulate(plant)}"
        )
        sections = [Section("No results yet", [Text(why)], answer=True)]
    return Page(plant["name"], subtitle, [*sections, sources_section(data)], _notices(data), tabs)


def _results(plant: Row, scenario: Row, data: Data) -> list[Section]:
    if where(data["checks"], severity="blocking"):
        return [answer.not_assessed_section(data["jobs"])]
    if not (data["energy"] or data["jobs"] or data["flexibility"]):
        return []
    basis, jobs = _basis(scenario, data), answer.in_order(data["jobs"])
    sections = [answer.answer_section(plant, jobs, data)]
    if jobs:
        sections += economics.sections(scenario, basis, jobs, data)
        sections.append(_other_scenarios(jobs[0], data["scenarios"]))
    if data["energy"]:
        sections += operation.sections(plant, basis, data)
    return [*sections, *flexibility.sections(basis, data)]


def _notices(data: Data) -> list[Notice]:
    warnings = values(where(data["checks"], severity="warning"), "message")
    warnings += [
        f"{file['source_file']}: {remark}"
        for file in data["read"]
        for remark in file["remarks"].splitlines()
    ]
    return [
        *shared.blocked_notices(where(data["checks"], severity="blocking")),
        *shared.failure_notices(data["failures"]),
        *([Notice("Check these before relying on the results", warnings)] if warnings else []),
    ]


def _basis(scenario: Row, data: Data) -> Basis:
    otherwise = "scheduled by the hour" if data["flexibility"] else "none"
    energy = next(iter(values(data["energy"], "energy_basis")), otherwise)
    if energy == "published":
        energy += " (2010 study)"
    if energy == "simulated":
        for run in data["simulation"]:
            energy += f", {run['first_year']} to {run['last_year']}"
            energy += ", fitted to recorded generation" if run["calibrated"] else ", not calibrated"
    return Basis(f"Scenario {scenario['scenario']}", scenario["base_year"], energy)


def _other_scenarios(job: Row, scenarios: Rows) -> Section:
    columns = [
        Column("Scenario", "scenario"),
        shared.ACTION,
        shared.YEAR,
        Column("NPV", "npv_mean_usd", words.usd),
        Column("Dollars of", "dollar_year", str),
        shared.BCR,
        shared.CHANCE,
        shared.ENERGY_BASIS,
    ]
    table = Table(job["job_name"], columns, answer.same_work(job, scenarios))
    return Section("Under each scenario", [table], "Scenarios")
