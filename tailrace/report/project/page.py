"""A project's business case under the headline scenario, which prints on two pages."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import duckdb

from tailrace.report import shared, words
from tailrace.report.answer import SCENARIOS_SQL
from tailrace.report.blocks import Basis, Block, Column, Page, Section, Stat, Stats, Table, Text
from tailrace.report.plant.answer import UNSIMULATED, present_values_note, reversals, worth
from tailrace.report.plant.economics import largest_swings, tornado
from tailrace.report.project.alternatives import alternatives_section
from tailrace.report.project.need import CONDITIONS_SQL, need_section
from tailrace.report.rows import Data, Row, Rows, deal, fetch, ordered, values
from tailrace.report.words import usd
from tailrace.streams import BENEFITS
from tailrace.warehouse.files import literal

_PROJECTS = "SEMI JOIN projects USING (scenario, plant_id, option)"
#: These keep the case to two pages.
_YEARS_ACROSS, _MOST_RISKS, _MOST_WARNINGS = 12, 6, 2
_RECOMMENDED = {
    "required": "Required: schedule it for {year}",
    "go": "Approve it, for service in {year}",
    "develop": "Develop it, for service in {year}",
    "later": "Wait: it pays best in {year}",
    "no": "Do not approve it",
}
_GAINS = {"owner": "is your own figure", "test": "comes from a test", "estimate": "is estimated"}


def project_data(connection: duckdb.DuckDBPyConnection, scenario: str) -> dict[str, Data]:
    """Return the rows of each project's page, by its id."""
    chosen = f"WHERE scenario = {literal(scenario)}"
    queries = {
        "scenario": f"{SCENARIOS_SQL} {chosen}",
        "project": f"""SELECT option, project_name, why_not_valued, name
            FROM projects JOIN plants USING (plant_id) {chosen}""",
        "job": f"FROM valued_jobs {chosen} AND is_project",
        "scenarios": """SELECT option, scenario, unit_names, action, in_programme
            FROM valued_jobs WHERE is_project""",
        "parts": f"FROM refurbishment_jobs {_PROJECTS} {chosen}",
        "conditions": f"FROM ({CONDITIONS_SQL}) {chosen}",
        "timing": f"FROM option_timing {_PROJECTS} {chosen}",
        "sensitivity": f"FROM option_sensitivity {_PROJECTS} {chosen}",
        "spending": f"""SELECT option, year, capital_usd FROM option_cash_flows {_PROJECTS}
            {chosen} AND capital_usd > 0""",
        "warnings": f"""
            SELECT option, message FROM plant_checks JOIN projects USING (plant_id)
            {chosen} AND severity = 'warning' AND ends_with(check_name, ':' || option)""",
    }
    every = "SELECT option FROM projects UNION SELECT option FROM valued_jobs WHERE is_project"
    return deal(connection, queries, "option", values(fetch(connection, every), "option"))


def project_page(data: Data) -> Page:
    if not data["job"]:
        return _not_valued(data["project"])
    job, [scenario] = data["job"][0], data["scenario"]
    subtitle = " · ".join(
        filter(None, ("Business case", job["name"], _units(job), f"Scenario {job['scenario']}"))
    )
    if job["action"] == "not_assessed":
        sections = [Section("Not assessed", [Text(job["reason"])], answer=True)]
    else:
        basis = shared.scenario_basis(scenario, [job])
        sections = [
            _recommendation(job),
            need_section(job, data),
            alternatives_section(basis, job, data),
            _cost_by_year(job, data["spending"]),
            _benefits(job),
            Section("NPV and break-even", [Text(" ".join(worth(job)))]),
            _risks(basis, job, data),
            Section("What it rests on", [Text(" ".join(_rests_on(scenario, job, data)))]),
        ]
    return Page(job["job_name"], subtitle, sections, handout=True)


def _not_valued(found: Rows) -> Page:
    unknown: Row = {"project_name": "Project", "why_not_valued": None}
    project = found[0] if found else unknown
    why = project["why_not_valued"] or "the last run gave it no figures; see the table last_run"
    section = Section("Not valued", [Text(f"{why}.", "Why.")], answer=True)
    return Page(project["project_name"], "Business case", [section], handout=True)


def _units(job: Row) -> str:
    names = job["unit_names"].split(", ") if job["unit_names"] else []
    return f"Unit{'s' * (len(names) > 1)} {words.some(names, 6)}" if names else ""


def _recommendation(job: Row) -> Section:
    title = _RECOMMENDED[job["action"]].format(year=job["action_year"])
    if job["action"] in ("go", "develop") and not job["in_programme"]:
        title = "It pays, but the plan leaves it out"
    cost_basis = "quoted" if job["cost_basis"] == "quote" else "estimated"
    stats = [
        Stat("Cost", usd(job["capital_usd"]), f"{cost_basis}, {words.cost_dollars([job])}"),
        Stat("NPV", usd(job["npv_mean_usd"]), f"{job['dollar_year']} dollars"),
        Stat("Chance it pays", words.chance(job["chance_bcr_above_1"]), "over all the draws"),
        Stat("Break-even", shared.break_even_cost(job["break_even_capital_usd"]), "cost"),
    ]
    text = Text(f"{job['reason']} Next step: {job['next_step']}.")
    return Section(title, [Stats(stats), text], answer=True)


def _cost_by_year(job: Row, spending: Rows) -> Section:
    years = ordered(spending, "year")
    row = {"label": "Spending"} | {str(each["year"]): each["capital_usd"] for each in years}
    row["Total"] = sum(values(years, "capital_usd"))
    columns = [Column(key, key, usd) for key in row if key != "label"]
    starts = [*range(0, len(columns), _YEARS_ACROSS), len(columns)]
    tables = [
        Table("", [Column("Year", "label"), *columns[a:b]], [row]) for a, b in pairwise(starts)
    ]
    note = (
        f"Nominal dollars, for service in {job['action_year']}. Spending includes the expected "
        "overrun and the rise in prices until it is paid."
    )
    return Section("Cost by year", [*tables[:-1], replace(tables[-1], note=note)])


def _benefits(job: Row) -> Section:
    lines = [(b.label, b.description, job[b.column]) for b in BENEFITS if abs(job[b.column]) >= 1]
    lines += [
        ("Capital and O&M", "what it costs to build and to run", -job["pv_cost_usd"]),
        ("NPV", "benefits less costs", job["npv_mean_usd"]),
    ]
    columns = [
        Column("Part", "part"),
        Column("What it is", "meaning", prose=True),
        Column("Present value", "usd", usd),
    ]
    rows = [{"part": part, "meaning": meaning, "usd": amount} for part, meaning, amount in lines]
    note = present_values_note(job)
    table = Table("", columns, rows, note=note, marked=lambda row: row is rows[-1])
    return Section("Benefits", [table], new_sheet=True)


def _risks(basis: Basis, job: Row, data: Data) -> Section:
    swings, said = largest_swings(data["sensitivity"]), []
    if swings:
        said.append(f"The largest uncertainty is in {words.INPUTS[swings[0]['input']].lower()}.")
    turning = [
        words.INPUTS[row["input"]].lower()
        for row in swings
        if row["npv_at_p10_usd"] * row["npv_at_p90_usd"] < 0
    ]
    if turning:
        said.append(f"Whether it pays can turn on one input alone: {', or '.join(turning)}.")
    elif job["action"] != "required":
        said.append("No one input, from its P10 to its P90, changes whether it pays.")
    said.append(reversals(job, data["scenarios"]))
    said += values(data["warnings"][:_MOST_WARNINGS], "message")
    blocks: list[Block] = [Text(" ".join(filter(None, said)))]
    if swings:
        figure = tornado(basis, job, swings[:_MOST_RISKS])
        blocks.append(replace(figure, title="NPV as one input at a time swings"))
    return Section("Risks", blocks)


def _rests_on(scenario: Row, job: Row, data: Data) -> Iterator[str]:
    yield words.terms(scenario)
    if job["cost_basis"] == "estimate":
        yield "The cost is estimated from past projects, not quoted."
    if job["kind"] == "other":
        yield "Any yearly benefit is your own figure."
    else:
        yield UNSIMULATED.get(job["energy_basis"], "Energy is simulated from the plant's flows.")
    for parts in data["parts"]:
        scores = "and condition scores" if parts["is_scored"] else "alone, where there is no score"
        yield f"The chance of failure is estimated, from the parts' age {scores}."
        if abs(job["pv_efficiency_usd"]) >= 1:
            yield f"The gain in efficiency {_GAINS[parts['gain_basis']]}."
    yield "The ranges are estimates. The workbook works out this NPV again, with live formulas."
