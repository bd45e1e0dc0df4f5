"""The plan in words. The terminal, the report, the workbook and the API all lead with these."""

from collections import Counter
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
    "plan": "FROM funding_plan",
    "to_study": "FROM study_first",
    "rates": "FROM plan_rates",
    "blocked": """SELECT fleet, plant_id, name, check_name, message
        FROM plant_checks JOIN plants USING (plant_id) WHERE severity = 'blocking'""",
    "projects": """
        SELECT scenario, fleet, plant_id, name, option, capital_usd, npv_mean_usd, npv_p10_usd,
               npv_p90_usd, lasting_npv_mean_usd, verdict, reason, measurement, owner_npv_usd,
               owner_note
        FROM investment_options JOIN option_uncertainty USING (scenario, plant_id, option)
        JOIN plants USING (plant_id) LEFT JOIN owner_returns USING (scenario, plant_id, option)
        WHERE is_project""",
    "closest": """
        SELECT scenario, fleet, name, option, unit_names, bcr, npv_mean_usd, reason
        FROM investment_options JOIN option_uncertainty USING (scenario, plant_id, option)
        JOIN plants USING (plant_id) ANTI JOIN (FROM plant_checks WHERE severity = 'blocking')
        USING (plant_id)
        QUALIFY row_number() OVER (
            PARTITION BY scenario, fleet
            ORDER BY chance_bcr_above_1 DESC, bcr DESC, plant_id, option
        ) = 1""",
    "doubts": "SELECT source_file, doubt FROM price_files WHERE doubt NOT NULL",
    "unread": "SELECT count(*) AS files, min(source_file) AS example FROM unmatched_flows",
    "looks": """SELECT scenario, fleet, count(*) AS plants, count(*) FILTER (closer_look) AS closer
        FROM plant_screen GROUP BY ALL""",
    "scheduled": """SELECT DISTINCT scenario, fleet
        FROM flexibility_value JOIN plants USING (plant_id)""",
}
AIMS = {"npv": "the highest mean NPV", "co2e": "the most CO2e avoided"}
_NPVS = ("npv_mean_usd", "npv_p10_usd", "npv_p90_usd")
_NAMED = 3
_PROJECTS_NAMED = 10
_LEAST_TO_SCREEN = 100


@dataclass(frozen=True)
class Answer:
    """One fleet's plan under one scenario."""

    fleet: str
    title: str
    paragraphs: list[Text]
    #: Its row of ``plan_summary``, if any of its plants has results.
    total: Row | None
    #: Its rows of ``funding_plan``, best first.
    funded: Rows
    #: Those of ``study_first`` that have something at stake, each as `lasting` gives it.
    to_study: Rows
    #: And the rest, which could pay only through Tailrace's failure curves.
    unproven: Rows
    #: The blocking checks that keep plants out of it.
    blocked: Rows

    def __str__(self) -> str:
        paragraphs = (f"{each.lead} {each.text}".strip() for each in self.paragraphs)
        return "\n".join([*map(kept_out, self.blocked), self.title, *paragraphs])


def kept_out(check: Row) -> str:
    """Say why a blocking check keeps its plant out of the plan."""
    return f"{check['name']} is kept out of the plan. {check['message']}"


def lasting(option: Row) -> Row:
    """Give an option the NPV that it has if its parts with no condition score never fail."""
    if option["lasting_npv_mean_usd"] is None:
        return option
    return option | {key: option[f"lasting_{key}"] for key in _NPVS}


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
        text = Text(" ".join([why, *_unread(data)]))
        return Answer(fleet, f"{name}: no plan", [text], None, [], [], [], data["blocked"])
    [total] = data["total"]
    funded = ordered(data["plan"], "npv_mean_usd", descending=True)
    studies = ordered(data["to_study"], "study_rank")
    to_study = [lasting(row) for row in studies if row["at_stake_usd"]]
    unproven = where(studies, at_stake_usd=0)
    said = {
        "What to fund.": _what(total, funded) + ("" if funded or studies else _closest(data)),
        "Your projects.": _projects(data["projects"], funded),
        "What to study first.": " ".join(_studies(total, to_study, unproven)),
        "Where to look.": _where_to_look(data["looks"]),
        "How sure.": " ".join(_how_sure(total, funded)),
        "At other rates.": _rates(data["rates"]) if funded else "",
        "What it rests on.": " ".join(_rests_on(scenario, total, funded, data)),
    }
    paragraphs = [Text(text, lead) for lead, text in said.items() if text]
    title = f"{name}: {_headline(total)}"
    return Answer(fleet, title, paragraphs, total, funded, to_study, unproven, data["blocked"])


def _headline(total: Row) -> str:
    funded, studies = total["options"], total["options_to_study"]
    if not funded:
        return f"nothing to fund yet; study {studies:,} first" if studies else "nothing to fund"
    fund = f"fund {words.count(funded, 'project')} for {usd(total['capital_usd'])}"
    return f"{fund}, and study {studies:,} more" if studies else fund


def _what(total: Row, funded: Rows) -> str:
    budget = "" if total["budget_usd"] is None else f" within {usd(total['budget_usd'])}"
    if not funded:
        considered = words.count(total["options_considered"], "option")
        return f"Of {considered}, none is fit to fund{budget} on what is known today."
    named = "; ".join(
        [
            f"{words.work_at(row)}, "
            f"from {row['start_year']} with a mean NPV of {usd(row['npv_mean_usd'])}"
            for row in funded[:_NAMED]
        ]
    )
    aim = f"{AIMS[total['objective']]}{budget} of the options fit to fund"
    if len(funded) <= _NAMED:
        return f"{named}. That gives {aim}."
    kinds = Counter(values(funded, "kind")).most_common()
    mix = words.listed([words.count(number, words.KINDS[kind]) for kind, number in kinds])
    return f"{mix} give {aim}. Worth most: {named}."


def _closest(data: Data) -> str:
    return "".join(
        f" Closest is {words.work_at(row)}, with a mean NPV of {usd(row['npv_mean_usd'])}. "
        f"{row['reason']}"
        for row in data["closest"]
    )


def _projects(projects: Rows, funded: Rows) -> str:
    def said(row: Row) -> str:
        chosen = where(funded, plant_id=row["plant_id"], option=row["option"])
        verdict = "in the plan" if chosen else words.VERDICTS[row["verdict"]]
        if row["verdict"] == "fund" and not chosen:
            verdict += ", but the plan does better with other work"
        owners = row["owner_npv_usd"]
        after_tax = (
            "" if owners is None else f"; at central inputs, {usd(owners)} to the owner after tax"
        )
        mean = usd(row["npv_mean_usd"])
        if (least_usd := row["lasting_npv_mean_usd"]) is not None:
            mean = f"{usd(least_usd)} if the old parts last, {mean} at estimated rates of failure"
        return (
            f"{words.work_at(row)}: {verdict} (mean NPV {mean}{after_tax}). "
            f"{row['reason']} {row['owner_note'] or ''}"
        ).strip()

    shown = ordered(projects, "npv_mean_usd", descending=True)[:_PROJECTS_NAMED]
    more = [f"There are {len(projects) - len(shown):,} more."] * (len(projects) > len(shown))
    return " ".join([*map(said, shown), *more])


def _studies(total: Row, to_study: Rows, unproven: Rows) -> Iterator[str]:
    def needs(rows: Rows) -> str:
        return "; ".join(
            f"{words.work_at(row)} needs {row['measurement']}"
            + (f", with {usd(row['at_stake_usd'])} at stake" if row["at_stake_usd"] else "")
            for row in rows[:_NAMED]
        )

    if len(to_study) > _NAMED:
        yield (
            f"One unknown could change the verdict on each of {len(to_study):,} options, which "
            f"have {usd(total['at_stake_usd'])} of mean NPV at stake. First:"
        )
    if to_study:
        yield f"{needs(to_study)}."
    if any(values(to_study, "lasting_npv_mean_usd")):
        yield "Their figures count no failure avoided in a part that has no condition score."
    if unproven:
        which = words.count(len(unproven), "more option" if to_study else "option")
        named = f": {needs(unproven)}" if len(to_study) < _NAMED else ""
        yield f"{which} could pay only if parts are near failure, which no score yet shows{named}."


def _where_to_look(looks: Rows) -> str:
    return " ".join(
        f"{row['closer']:,} of {row['plants']:,} plants are worth a closer look. The report and "
        "the view plant_screen rank them, and say what record each lacks."
        for row in looks
        if row["plants"] >= _LEAST_TO_SCREEN
    )


def _how_sure(total: Row, funded: Rows) -> Iterator[str]:
    if not funded:
        return
    yield (
        f"The plan's mean NPV is {usd(total['npv_mean_usd'])}. Eight times in ten it falls between "
        f"{usd(total['npv_p10_usd'])} and {usd(total['npv_p90_usd'])}, and the chance that it pays "
        f"is {words.chance(total['chance_bcr_above_1'])}."
    )
    if total["objective"] == "npv" and any(values(funded, "lasting_npv_mean_usd")):
        least_usd = sum(row["lasting_npv_mean_usd"] or row["npv_mean_usd"] for row in funded)
        yield f"If parts that have no condition score never fail, the mean is {usd(least_usd)}."
    if len(set(values(funded, "plant_id"))) > 1 and (total["largest_plant_share"] or 0) > 0.5:
        largest = where(funded, plant_id=total["largest_plant_id"])[0]
        yield f"{largest['name']} has {total['largest_plant_share']:.0%} of the plan's NPV."
    if total["main_driver"]:
        yield f"The largest uncertainty is in {words.INPUTS[total['main_driver']].lower()}."


def _rates(rates: Rows) -> str:
    others = [
        f"{usd(row['npv_mean_usd'])} at {words.percent(round(row['real_discount_rate'], 4))}"
        for row in ordered(where(rates, is_own=False), "discount_rate")
    ]
    return f"The same plan has a mean NPV of {words.listed(others)} real." if others else ""


def _rests_on(scenario: Row, total: Row, funded: Rows, data: Data) -> Iterator[str]:
    yield f"{words.terms(scenario)} {_capacity(scenario)}"
    if funded:
        shares = {"capacity": "capacity_share", "replacements avoided": "avoided_share"}
        parts = [f"{total[key]:.0%} is {name}" for name, key in shares.items() if total[key]]
        if parts:
            yield f"Of the plan's benefits, {words.listed(parts)}."
        quoted = total["quoted_share"] or 0
        if quoted < 1:
            which = f"{1 - quoted:.0%} of its capital is" if quoted else "Its costs are"
            yield f"{which} estimated from past projects, not quoted."
        if unsimulated := len(funded) - len(where(funded, energy_basis="simulated")):
            which = words.count(unsimulated, "project") if unsimulated < len(funded) else "it"
            yield f"No flow record lies behind {which}."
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
