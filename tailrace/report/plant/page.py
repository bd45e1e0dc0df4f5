"""A plant's page, under one scenario."""

import json
from collections.abc import Iterable, Iterator

import duckdb

from tailrace.report import shared, words
from tailrace.report.blocks import Basis, Block, Column, Page, Section, Stat, Stats, Table, Text
from tailrace.report.plant import economics, operation
from tailrace.report.rows import Data, Row, Rows, deal, fetch, ordered, values
from tailrace.report.words import usd
from tailrace.units import KW_PER_MW
from tailrace.warehouse.files import literal

#: What is the same under every scenario.
_QUERIES = {
    "plant": "FROM plants LEFT JOIN data_quality USING (plant_id)",
    "failures": "SELECT plant_id, part, stage, message FROM last_run WHERE action = 'failed'",
    "scenarios": """
        FROM investment_options LEFT JOIN option_uncertainty USING (scenario, plant_id, option)
        SELECT plant_id, scenario, option, energy_basis, npv_usd, bcr, chance_bcr_above_1,
               dollar_year""",
    "years": "FROM annual_energy WHERE complete AND in_service",
    "months": """SELECT plant_id, year, month, calibrated_mwh, recorded_mwh FROM monthly_energy
        WHERE monthly_split = 'reported' AND days = day(last_day(make_date(year, month, 1)))""",
    "fit": "FROM calibration_fits",
    "parameters": "FROM calibration_parameters",
    "facts": "FROM plant_facts",
    "files": """SELECT DISTINCT plant_id, input_name, input_version FROM lineage
        WHERE input_kind = 'file' AND plant_id NOT NULL""",
}


def _scenario_queries(scenario: str) -> dict[str, str]:
    chosen = f"WHERE scenario = {literal(scenario)}"
    simulated = f"WHERE hydrology IN (SELECT hydrology FROM scenarios {chosen})"
    return {
        "scenario": f"{shared.SCENARIOS_SQL} {chosen}",
        "assumptions": f"FROM scenario_assumptions {chosen}",
        "energy": f"FROM plant_energy {chosen}",
        "options": f"""FROM investment_options
            LEFT JOIN option_uncertainty USING (scenario, plant_id, option) {chosen}""",
        "funded": f"SELECT plant_id, option FROM funding_plan {chosen}",
        "jobs": f"FROM refurbishment_jobs {chosen}",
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
    if not (data["scenario"] and data["energy"]):
        why = (
            f"This plant has no energy figures, so it is not ranked. {plant['reasons'] or ''} "
            f"{operation.how_to_simulate(plant)}"
        )
        sections = [Section("No results yet", [Text(why)], answer=True)]
    else:
        [scenario] = data["scenario"]
        subtitle += f" Scenario {scenario['scenario']}. {shared.scenario_terms(scenario)}"
        basis = _basis(scenario, data)
        option = _leading_option(data)
        sections = [_answer(plant, option, data)]
        if option:
            sections += economics.sections(scenario, basis, option, data)
            sections.append(_other_scenarios(option, data["scenarios"]))
        sections += operation.sections(plant, basis, data)
    sections.append(_sources(data))
    tabs = [tab for each in data["scenario"] for tab in shared.scenario_tabs(each, data["tabs"])]
    return Page(plant["name"], subtitle, sections, shared.failure_notices(data["failures"]), tabs)


def _basis(scenario: Row, data: Data) -> Basis:
    energy = "published (2010 study)"
    if data["energy"][0]["energy_basis"] == "simulated":
        energy = "simulated"
        for run in data["simulation"]:
            energy += f", {run['first_year']} to {run['last_year']}"
            energy += ", fitted to recorded generation" if run["calibrated"] else ", not calibrated"
    return Basis(f"Scenario {scenario['scenario']}", scenario["base_year"], energy)


def _funded(data: Data) -> Rows:
    chosen = values(data["funded"], "option")
    options = [row for row in data["options"] if row["option"] in chosen]
    return ordered(options, "npv_usd", descending=True)


def _leading_option(data: Data) -> Row | None:
    """Pick the option to discuss: the best that is funded, or that pays, or that comes closest."""
    paying = [row for row in data["options"] if row["bcr"] >= 1]
    candidates = (
        _funded(data)
        or ordered(paying, "npv_usd", descending=True)
        or ordered(data["options"], "bcr", descending=True)
    )
    return candidates[0] if candidates else None


def _answer(plant: Row, option: Row | None, data: Data) -> Section:
    [energy] = data["energy"]
    generation = f"{words.about(energy['existing_mwh'] / words.MWH_PER_GWH)} GWh"
    stats = [
        Stat("Capacity", f"{words.about(plant['capacity_kw'] / KW_PER_MW)} MW", "nameplate"),
        Stat("Energy", generation, f"a year, {energy['energy_basis']}"),
        Stat("Capacity factor", f"{energy['capacity_factor']:.0%}", "of the modelled units"),
    ]
    if plant["rating"]:
        stats.append(Stat("Data rating", str(plant["rating"]), words.RATINGS[plant["rating"]]))
    for fit in data["fit"]:
        error = f"{words.tenths(fit['validation_error_pct'])}%"
        stats.append(Stat("Model error", error, "on years not fitted"))
    blocks: list[Block] = [Stats(stats)]
    if option is None:
        return Section("No investment was valued", blocks, answer=True)

    if funded := _funded(data):
        title = f"In the plan: {words.listed([words.work(r['option']).lower() for r in funded])}"
    elif option["bcr"] >= 1:
        title = "An investment pays here, but the fleet's plan chooses others"
    else:
        title = "No investment pays here"
    for row in funded or [option]:
        closest = " comes closest" if not funded and row["bcr"] < 1 else ""
        blocks.append(
            Text(_verdict(row, data["scenario"][0]), f"{words.work(row['option'])}{closest}.")
        )
    if flips := _reversals(option, data["scenarios"]):
        blocks.append(Text(flips, "It depends on the scenario."))
    if energy["energy_basis"] == "published":
        text = "Energy is the 2010 study's figure, so no draw or scenario varies river flows."
        blocks.append(Text(text, "Not simulated."))
    elif option["hydrology_varied"] is False:
        blocks.append(Text("The ranges leave out wet and dry years.", "Flows were not varied."))
    return Section(title, blocks, answer=True)


def _verdict(option: Row, scenario: Row) -> str:
    text = (
        f"It costs {usd(option['capital_usd'])} in {scenario['online_year']}, gains "
        f"{words.thousands(option['gained_mwh'])} GWh a year, and returns "
        f"${words.hundredths(option['bcr'])} on the dollar: an NPV of {usd(option['npv_usd'])}."
    )
    if option["npv_p10_usd"] is not None:
        text += (
            f" Eight times in ten that falls between {usd(option['npv_p10_usd'])} and "
            f"{usd(option['npv_p90_usd'])}, and the chance that it pays is "
            f"{words.chance(option['chance_bcr_above_1'])}."
        )
    if option["break_even_capital_usd"] > 0:
        return (
            f"{text} It breaks even at a capital cost of {usd(option['break_even_capital_usd'])}."
        )
    return f"{text} It would not pay even if it cost nothing to build."


def _reversals(option: Row, options: Rows) -> str:
    """Name the scenarios under which the option's verdict is the opposite, if there are any."""
    pays = option["bcr"] >= 1
    others = [
        f"{row['scenario']} (BCR {words.hundredths(row['bcr'])})"
        for row in options
        if row["option"] == option["option"] and (row["bcr"] >= 1) != pays
    ]
    verdict = "does not pay" if pays else "pays"
    return f"The same work {verdict} under {words.listed(others)}." if others else ""


def _other_scenarios(option: Row, options: Rows) -> Section:
    columns = [
        Column("Scenario", "scenario"),
        Column("NPV", "npv_usd", words.millions, "$M"),
        Column("Dollars of", "dollar_year", str),
        shared.BCR,
        shared.CHANCE,
        shared.ENERGY_BASIS,
    ]
    rows = [row for row in options if row["option"] == option["option"]]
    table = Table(words.work(option["option"]), columns, rows)
    return Section("Under each scenario", [table], "Scenarios")


def _sources(data: Data) -> Section:
    [plant] = data["plant"]
    blocks: list[Block] = []
    if plant["reasons"]:
        blocks.append(Text(plant["reasons"], f"Data rating {plant['rating']}."))
    for run in data["simulation"]:
        text = (
            f"It averages {words.whole(run['mean_net_head_ft'])} ft net. Its source on "
            f"{run['head_source_pct']:.0f}% of days: {words.label(run['head_source']).lower()}. "
            f"Tailwater: {words.label(run['tailwater_source']).lower()}."
        )
        blocks.append(Text(text, "Head."))
    fitted = [
        Column("Parameter", "parameter", text=words.label),
        Column("Catalog", "catalog", words.about),
        Column("Fitted", "fitted", words.about),
        Column("Standard error", "standard_error", words.about),
        Column("Stopped by a bound", "at_bound", text=lambda stopped: "yes" if stopped else "no"),
    ]
    facts = [
        Column("Fact", "field", text=_fact_name),
        Column("Value", "value", text=_fact_value, prose=True),
        Column("Status", "estimated", text=lambda estimated: "estimated" if estimated else ""),
        Column("Source", "source", prose=True),
    ]
    files = [
        Column("File", "input_name", prose=True),
        Column("SHA-256 begins", "input_version", text=lambda digest: digest[:12]),
    ]
    of_units = [row for row in data["facts"] if row["field"].startswith("units[")]
    of_plant = [row for row in data["facts"] if not row["field"].startswith("units[")]
    blocks += [
        Table("Fitted to recorded generation", fitted, data["parameters"]),
        Table(_facts_title("the plant", of_plant), facts, of_plant, folded=True),
        Table(_facts_title("its units", of_units), facts, of_units, folded=True),
        Table("Input files", files, data["files"], folded=True),
        *(
            shared.assumptions_table(scenario, data["assumptions"], folded=True)
            for scenario in data["scenario"]
        ),
    ]
    return Section("Assumptions and sources", blocks, "Sources")


def _facts_title(subject: str, facts: Rows) -> str:
    return f"Facts of {subject}: {sum(values(facts, 'estimated'))} of {len(facts)} are estimated"


def _fact_name(field: str) -> str:
    parts = field.replace("units[", "unit_").replace("]", "").split(".")
    return ": ".join(map(words.label, parts))


def _fact_value(value: str) -> str:
    """Write a list or table, which the warehouse holds as JSON, without its punctuation."""
    try:
        parsed = json.loads(value)
    except ValueError:
        return value
    return _plain(parsed) if isinstance(parsed, list | dict | float) else value


def _plain(value: object, separator: str = "; ") -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item, ', ')}" for key, item in value.items())
    if isinstance(value, list):
        return separator.join(_plain(item, ", ") for item in value)
    return f"{value:.10g}" if isinstance(value, float) else str(value)
