"""The plan in words. The terminal, the report, the workbook and the API all lead with these."""

from collections.abc import Iterator
from dataclasses import dataclass

import duckdb

from tailrace.report import words
from tailrace.report.blocks import Text
from tailrace.report.rows import Data, Row, Rows, deal, ordered, values, where
from tailrace.report.words import usd

SCENARIOS_SQL = "FROM scenarios LEFT JOIN scenario_vintages USING (scenario)"
QUERIES = {
    "scenario": SCENARIOS_SQL,
    "fleets": "SELECT fleet, bool_or(own) AS own, count(*) AS plants FROM plants GROUP BY fleet",
    "total": "FROM plan_summary",
    "plan": "FROM valued_jobs WHERE in_programme",
    "projects": "FROM valued_jobs WHERE is_project AND NOT in_programme",
    "others": """
        SELECT scenario, fleet, count(*) FILTER (action IN ('go', 'develop')) AS left_out,
               count(*) FILTER (action = 'later') AS later,
               count(*) FILTER (action <> 'not_assessed') AS assessed
        FROM valued_jobs WHERE NOT in_programme GROUP BY ALL""",
    "closest": """
        FROM valued_jobs WHERE action <> 'not_assessed'
        QUALIFY 1 = row_number() OVER (
            PARTITION BY scenario, fleet
            ORDER BY action IN ('go', 'develop') DESC, action = 'later' DESC,
                     if(action = 'no', bcr, npv_mean_usd) DESC, plant_id, option
        )""",
    "yearly_limits": """SELECT setting FROM settings
        WHERE regexp_matches(setting, '^portfolio.(yearly_budget|max_units)') AND value <> 'null'
        """,
    "own_list": """SELECT setting FROM settings
        WHERE setting = 'portfolio.generic_options' AND value = 'false'""",
    "required": """
        SELECT scenario, fleet, count(*) AS jobs, sum(capital_usd) AS capital_usd,
               sum(npv_mean_usd) AS npv_mean_usd
        FROM valued_jobs WHERE in_programme AND action = 'required' GROUP BY ALL""",
    "short": "FROM plan_years WHERE shortfall_usd > 0",
    "rates": "FROM plan_rates",
    "blocked": """SELECT fleet, plant_id, name, check_name, message
        FROM plant_checks JOIN plants USING (plant_id) WHERE severity = 'blocking'""",
    "doubts": "SELECT source_file, doubt FROM price_files WHERE doubt NOT NULL",
    "unread": "SELECT count(*) AS files, min(source_file) AS example FROM unmatched_flows",
    "looks": """SELECT scenario, fleet, count(*) AS plants, count(*) FILTER (closer_look) AS closer
        FROM plant_screen GROUP BY ALL""",
    "scheduled": """SELECT DISTINCT scenario, fleet
        FROM flexibility_value JOIN plants USING (plant_id)""",
}
AIMS = {"npv": "the highest NPV", "co2e": "the most CO2e avoided"}
WHAT_TO_DO = "What to do."
#: What each action of the plan asks of its reader.
_TO_DO = {
    "required": "Schedule {jobs} marked “required”.",
    "go": "Approve {jobs} marked “go”.",
    "develop": "Before approving {jobs} marked “develop”, get the missing quotes or condition "
    "scores.",
}
_JOBS_PRINTED = 25
_SHORT_YEARS_IN_HEADLINE = 3
_LEAST_TO_SCREEN = 100


@dataclass(frozen=True)
class Answer:
    """One fleet's plan under one scenario."""

    fleet: str
    #: The fleet's name and its headline.
    title: str
    paragraphs: list[Text]
    #: Its row of ``plan_summary``, if any of its plants has results.
    total: Row | None
    #: The programme: its rows of ``valued_jobs``, best first.
    funded: Rows
    #: The owner's projects that are not in the programme, best first.
    projects: Rows
    #: The blocking checks that keep plants out of it.
    blocked: Rows

    def __str__(self) -> str:
        paragraphs = (f"{each.lead} {each.text}".strip() for each in self.paragraphs)
        lines = [*map(kept_out, self.blocked), self.title, *_job_lines(self.funded), *paragraphs]
        if self.projects:
            lines += ["Your projects that are not in the plan:", *_job_lines(self.projects)]
        return "\n".join(lines)


def kept_out(check: Row) -> str:
    """Say why a blocking check keeps its plant out of the plan."""
    return f"{check['name']} is not assessed. {check['message']}"


def job_line(job: Row) -> str:
    """Give a job's action and figures, and its next step if it is in the plan, else the reason."""
    said = f"{words.work_at(job)}. Action: {words.action(job)}."
    if job["action"] != "not_assessed":
        said += (
            f" Its cost is {words.cost(job)}. In service in {job['action_year']}, its NPV is "
            f"{usd(job['npv_mean_usd'])}."
        )
    why = f"Next step: {job['next_step']}." if job["in_programme"] else job["reason"]
    return f"{said} {why}"


def _job_lines(jobs: Rows) -> Iterator[str]:
    yield from (f"- {job_line(job)}" for job in jobs[:_JOBS_PRINTED])
    if len(jobs) > _JOBS_PRINTED:
        yield f"- The report has {len(jobs) - _JOBS_PRINTED:,} more."


def answers(connection: duckdb.DuckDBPyConnection, scenario: str) -> list[Answer]:
    """Return each fleet's answer, the user's own first."""
    data = deal(connection, QUERIES, "scenario", [scenario])[scenario]
    return [answer_of(fleet, own) for fleet, own in by_fleet(data).items() if data["scenario"]]


def by_fleet(data: Data) -> dict[str, Data]:
    """Give each fleet its own rows: the user's fleets first, then the largest."""
    fleets = sorted(data["fleets"], key=lambda row: (not row["own"], -row["plants"], row["fleet"]))
    return {
        fleet: {
            name: where(rows, fleet=fleet) if rows and "fleet" in rows[0] else rows
            for name, rows in data.items()
        }
        for fleet in values(fleets, "fleet")
    }


def answer_of(fleet: str, data: Data) -> Answer:
    """Word the plan of one fleet, from its rows of `QUERIES`."""
    name, [scenario] = words.fleet_name(fleet), data["scenario"]
    if not data["total"]:
        why = "No plant has results. Each needs a record of flows or of generation."
        if data["own_list"]:
            why = (
                "With generic_options = false only your projects are planned, and none was valued."
            )
        text = Text(" ".join([why, *_unread(data)]))
        return Answer(fleet, f"{name}: no plan.", [text], None, [], [], data["blocked"])
    [total] = data["total"]
    plan, projects = (
        ordered(data[key], "npv_mean_usd", descending=True) for key in ("plan", "projects")
    )
    [others] = data["others"] or [{"left_out": 0, "later": 0, "assessed": 0}]
    limit = _limit(total, data) if others["left_out"] else ""
    headline = " ".join(_headline(total, plan, limit, data) if plan else [_empty(others, limit)])
    said = {
        "Over budget.": " ".join(_over_budget(total, data)),
        WHAT_TO_DO: " ".join(_what_to_do(total, plan)),
        "Required work.": " ".join(_required(total, each) for each in data["required"]),
        "What comes closest.": "" if plan else " ".join(map(_closest, data["closest"])),
        "How sure.": " ".join(_how_sure(total, data["rates"])) if plan else "",
        "Not in the plan.": " ".join(_not_in_plan(others, limit)),
        "Where to look.": _where_to_look(data["looks"]),
        "What it rests on.": " ".join(_rests_on(scenario, total, plan, data)),
    }
    paragraphs = [Text(text, lead) for lead, text in said.items() if text]
    return Answer(fleet, f"{name}: {headline}", paragraphs, total, plan, projects, data["blocked"])


def _jobs(number: int, verb: str) -> str:
    """Count jobs as the subject of a regular verb: "1 job pays", "2 jobs pay"."""
    return f"{words.count(number, 'job')} {verb}{'s' * (number == 1)}"


def _limit(total: Row, data: Data) -> str:
    """Name what limits the plan, if anything does."""
    budget = [] if total["budget_usd"] is None else [f"the budget of {usd(total['budget_usd'])}"]
    return words.listed(budget + ["the yearly limits"] * bool(data["yearly_limits"]))


def _headline(total: Row, plan: Rows, limit: str, data: Data) -> Iterator[str]:
    """Yield its sentences: what the plan is worth, what is quoted, and what is required."""
    shortfalls = _shortfalls(total, data)
    yield _worth(total, plan, "" if shortfalls else limit)
    yield _quotes(total["options"], total["options_quoted"])
    for required in data["required"]:
        number, cost = required["jobs"], usd(required["capital_usd"])
        which = f"{number:,} of them {'is' if number == 1 else 'are'}"
        if number == len(plan):
            which = "It is" if number == 1 else "All are"
        yield f"{which} required, at a cost of {cost}."
    if shortfalls:
        yield f"Required work does not fit: {words.some(shortfalls, _SHORT_YEARS_IN_HEADLINE)}."


def _worth(total: Row, plan: Rows, limit: str) -> str:
    jobs = total["options"]
    npv = f"an NPV of {usd(total['npv_mean_usd'])}"
    largest = where(plan, plant_id=total["largest_plant_id"])
    is_most = total["npv_mean_usd"] > 0 and 0.5 < (total["largest_plant_share"] or 0) < 1
    if is_most and 0 < len(largest) < len(plan):
        npv += f", {usd(total['largest_plant_npv_usd'])} of it at {largest[0]['name']}"
    chosen = [job for job in plan if job["action"] != "required"]
    losing = sum(job["npv_mean_usd"] < 0 for job in chosen)
    if losing or len(chosen) < len(plan) or total["objective"] == "co2e":
        aim = "To avoid the most CO2e, the" if total["objective"] == "co2e" else "The"
        held = words.count(jobs, "job") + f" within {limit}" * bool(limit)
        first = f"{aim} plan holds {held}, with {npv}"
        if losing:
            first += f"; {_jobs(losing, 'lose')} money"
    elif limit:
        first = f"{_jobs(jobs, 'pay')} and fit{'s' * (jobs == 1)} within {limit}, with {npv}"
    else:
        first = f"{_jobs(jobs, 'pay')}, with {npv}"
    return f"{first}."


def _quotes(jobs: int, quoted: int) -> str:
    if jobs == 1:
        return f"It has {'a quote' if quoted else 'no quote yet'}."
    if quoted in (0, jobs):
        return "Each has a quote." if quoted else "None has a quote yet."
    return f"{quoted:,} of the {jobs:,} {'has' if quoted == 1 else 'have'} a quote."


def _shortfalls(total: Row, data: Data) -> list[str]:
    """Name each budget that required work alone exceeds, and say by how much."""
    budget_usd = total["budget_usd"]
    whole = [
        f"the budget of {usd(budget_usd)} is short by {usd(row['capital_usd'] - budget_usd)}"
        for row in data["required"]
        if budget_usd is not None and row["capital_usd"] > budget_usd
    ]
    years = ordered(data["short"], "year")
    return whole + [f"{row['year']} is short by {usd(row['shortfall_usd'])}" for row in years]


def _over_budget(total: Row, data: Data) -> Iterator[str]:
    for row in ordered(data["short"], "year"):
        yield (
            f"In {row['year']}, required work needs {usd(row['required_usd'])} of a budget of "
            f"{usd(row['yearly_budget_usd'])}, which is {usd(row['shortfall_usd'])} short."
        )
    if _shortfalls(total, data):
        yield "The plan holds all required work even so. Raise the budget, or change that work."


def _required(total: Row, required: Row) -> str:
    said = f"It is done whatever it is worth, and its NPV is {usd(required['npv_mean_usd'])}."
    if required["jobs"] == total["options"]:
        return said
    rest_usd = total["npv_mean_usd"] - required["npv_mean_usd"]
    return f"{said} That of the rest of the plan is {usd(rest_usd)}."


def _empty(others: Row, limit: str) -> str:
    if limit:
        return f"No job that pays fits within {limit}."
    if others["later"] or others["left_out"]:
        return "No job is in the plan yet."
    return "No job pays." if others["assessed"] else "No job was assessed."


def _what_to_do(total: Row, plan: Rows) -> Iterator[str]:
    for action, sentence in _TO_DO.items():
        if jobs := where(plan, action=action):
            yield sentence.format(jobs=f"the {len(jobs):,} jobs" if jobs[1:] else "the job")
    if plan:
        yield f"The whole plan costs {usd(total['capital_usd'])}, in {words.cost_dollars(plan)}."


def _closest(job: Row) -> str:
    return f"{job_line(job)} {words.break_even(job)}"


def _not_in_plan(others: Row, limit: str) -> Iterator[str]:
    if others["left_out"]:
        rivals = "the plan's jobs need the same units or water"
        why = f"there is no room within {limit}, or {rivals}" if limit else rivals
        yield f"{words.count(others['left_out'], 'job')} would pay, but {why}."
    if others["later"]:
        yield f"{_jobs(others['later'], 'pay')} best after the programme ends."


def _where_to_look(looks: Rows) -> str:
    return " ".join(
        f"{row['closer']:,} of {row['plants']:,} plants are worth a closer look. The report and "
        "the view plant_screen rank them, and say what record each lacks."
        for row in looks
        if row["plants"] >= _LEAST_TO_SCREEN
    )


def _how_sure(total: Row, rates: Rows) -> Iterator[str]:
    yield (
        f"Eight times in ten the plan's NPV falls between {usd(total['npv_p10_usd'])} and "
        f"{usd(total['npv_p90_usd'])}, and the chance that it pays is "
        f"{words.chance(total['chance_bcr_above_1'])}."
    )
    if total["main_driver"]:
        yield f"The largest uncertainty is in {words.INPUTS[total['main_driver']].lower()}."
    others = [
        f"{usd(row['npv_mean_usd'])} at {words.percent(round(row['real_discount_rate'], 4))}"
        for row in ordered(where(rates, is_own=False), "discount_rate")
    ]
    if others:
        yield f"At other real discount rates, its NPV is {words.listed(others)}."


def _rests_on(scenario: Row, total: Row, plan: Rows, data: Data) -> Iterator[str]:
    yield f"{words.terms(scenario)} {_capacity(scenario)}"
    if plan:
        quoted = total["quoted_share"] or 0
        if quoted < 1:
            which = f"{1 - quoted:.0%} of the cost is" if quoted else "Costs are"
            yield f"{which} estimated from past projects, not quoted."
        on_water = [job for job in plan if job["kind"] != "other"]
        if unsimulated := len(on_water) - len(where(on_water, energy_basis="simulated")):
            which = words.count(unsimulated, "job") if unsimulated < len(plan) else "the plan"
            yield f"No flow record lies behind {which}."
    if data["own_list"]:
        yield "Only your own projects were considered."
    if scenario["prices_from_inputs"]:
        for file in data["doubts"]:
            yield f"Check {file['source_file']}, which looks wrong: {file['doubt']}."
    yield from _unread(data)
    if not data["scheduled"]:
        yield "Flexibility is not valued: that needs hourly prices and daily flows."


def _unread(data: Data) -> Iterator[str]:
    for row in data["unread"]:
        if row["files"]:
            yield (
                f"Not read, as no plant has that EIA code: {words.count(row['files'], 'flow file')}"
                f", such as {row['example']}. `tailrace add` brings a plant in."
            )


def _capacity(scenario: Row) -> str:
    credited = {"nameplate": "Nameplate", "dependable": "Dependable"}[scenario["capacity_basis"]]
    if (usd_per_kw_year := scenario["capacity_usd_per_kw_year"]) is None:
        return f"{credited} capacity is valued as a thermal plant that would take its place."
    return f"{credited} capacity is worth ${words.whole(usd_per_kw_year)}/kW a year."
