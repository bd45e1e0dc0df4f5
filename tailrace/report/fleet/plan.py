"""Each fleet's answer, and then its plan in full."""

from collections.abc import Mapping, Sequence

from tailrace.report import charts, shared, words
from tailrace.report.answer import AIMS, Answer
from tailrace.report.blocks import Block, Column, Figure, Section, Stat, Stats, Table, Text
from tailrace.report.fleet.changes import changes_tables, what_changed
from tailrace.report.rows import Data, Row, Rows, ordered, values, where
from tailrace.report.words import MILLION, usd

_PROJECTS_CHARTED = 10
_STUDIES_LISTED = 50


def answer_section(scenario: Row, answer: Answer, data: Data) -> Section:
    blocks: list[Block] = list(answer.paragraphs)
    if answer.total and answer.funded:
        blocks.insert(0, _totals(scenario, answer.total))
    elif answer.total and answer.to_study:
        blocks.insert(0, _stakes(scenario, answer.total, len(answer.unproven)))
    if data["changes"]:
        blocks.append(Text(what_changed(data["changes"]), "What changed."))
    if len(answer.funded) + len(answer.to_study) > 1:
        blocks.append(_ranges(scenario, answer))
    return Section(answer.title, blocks, answer=True)


def _totals(scenario: Row, total: Row) -> Stats:
    gained = words.about(total["gained_mwh"] / words.MWH_PER_GWH)
    added = f", and {words.about(total['added_mw'])} MW" if total["added_mw"] else ""
    tonnes = float(f"{total['tonnes_co2e']:.3g}")
    chance = words.chance(total["chance_bcr_above_1"])
    return Stats(
        [
            Stat("Mean NPV", usd(total["npv_mean_usd"]), f"{scenario['base_year']} dollars"),
            Stat("Chance it pays", chance, "the plan as a whole"),
            Stat("Capital", usd(total["capital_usd"]), f"{scenario['online_year']} dollars"),
            Stat("Energy gained", f"{gained} GWh", f"a year{added}"),
            Stat("CO2e avoided", f"{words.whole(tonnes)} t", "a year"),
        ]
    )


def _stakes(scenario: Row, total: Row, unproven: int) -> Stats:
    dollars = f"{scenario['base_year']} dollars"
    why = f"{unproven:,} only if parts are near failure" if unproven else "one unknown decides each"
    return Stats(
        [
            Stat("Options valued", f"{total['options_considered']:,}", "none yet fit to fund"),
            Stat("To study", f"{total['options_to_study']:,}", why),
            Stat("Mean NPV at stake", usd(total["at_stake_usd"]), dollars),
        ]
    )


def _ranges(scenario: Row, answer: Answer) -> Figure:
    funded = answer.funded[:_PROJECTS_CHARTED]
    shown = funded + answer.to_study[: _PROJECTS_CHARTED - len(funded)]
    tips = charts.hover(
        [
            f"{words.work_at(row)}\nMean NPV {usd(row['npv_mean_usd'])}, from "
            f"{usd(row['npv_p10_usd'])} to {usd(row['npv_p90_usd'])}"
            for row in shown
        ]
    )
    traces = [
        charts.bars(
            charts.PALE_BLUE,
            name="Eight draws in ten (P10 to P90)",
            base=values(shown, "npv_p10_usd", MILLION),
            x=[(row["npv_p90_usd"] - row["npv_p10_usd"]) / MILLION for row in shown],
            width=0.45,
            **tips,
        )
    ]
    means = values(shown, "npv_mean_usd", MILLION)
    for name, colour, rows in (
        ("Mean: fund", charts.BLUE, range(len(funded))),
        ("Mean: study first", charts.ORANGE, range(len(funded), len(shown))),
    ):
        if rows:
            x = [mean if at in rows else None for at, mean in enumerate(means)]
            traces.append(charts.dots(colour, 11, name=name, x=x, **tips))
    chart = charts.rows_chart(traces, list(map(words.work_at, shown)), charts.amounts("NPV ($M)"))
    basis = shared.scenario_basis(scenario, shown)
    return Figure("Net present value of the leading options", chart, "$ million", basis)


def plan_sections(
    scenario: Row, answers: Sequence[Answer], fleets: Mapping[str, Data]
) -> list[Section]:
    """Return the plan in full, what to study, any change of prices, and other budgets' plans."""
    plans: list[Block] = []
    studies: list[Block] = []
    budgets: list[Block] = []
    changes: list[Block] = []
    for answer in answers:
        name, data = words.fleet_name(answer.fleet), fleets[answer.fleet]
        if answer.funded:
            plans += [_plan_table(scenario, name, answer.funded), *_programme(scenario, name, data)]
        if answer.to_study:
            studies.append(_study_table(scenario, name, answer.to_study))
        if answer.unproven:
            studies.append(_unproven_table(scenario, name, answer.unproven))
        budgets += _frontier(scenario, name, data)
        changes += changes_tables(scenario, name, data["changes"], data["energy"])
    sections = [
        Section("The plan, project by project", plans, "Plan"),
        Section("What to find out before deciding", studies, "To study"),
        Section("Since the last prices", changes, "Changes"),
        Section("What other budgets would buy", budgets, "Budgets"),
    ]
    return [section for section in sections if section.blocks]


def _plan_table(scenario: Row, name: str, funded: Rows) -> Table:
    columns = [
        shared.PLANT,
        shared.WORK,
        Column("Start", "start_year", str),
        *shared.option_money(scenario),
        *shared.owners_npv(scenario, funded),
        shared.CHANCE,
        shared.GAINED_GWH,
        shared.CAPACITY_SHARE,
        Column("Cost", "cost_basis"),
    ]
    return Table(name, columns, funded, shared.scenario_basis(scenario, funded))


def _programme(scenario: Row, name: str, data: Data) -> list[Table]:
    years = [
        Column("Year", "year", str),
        Column("Spending", "spending_usd", words.millions, "$M of that year"),
        Column("Limit", "yearly_budget_usd", words.millions, "$M of that year"),
        Column("Units out", "units_out", words.whole),
    ]
    rates = [
        Column("Nominal rate", "discount_rate", words.percent),
        Column("Real rate", "real_discount_rate", words.percent),
        shared.money("Mean NPV", "npv_mean_usd", scenario["base_year"]),
        Column("Projects that still pay", "options_paying", words.whole),
    ]
    return [
        Table(f"{name}, year by year", years, ordered(data["years"], "year"), folded=True),
        Table(
            f"{name}, at other discount rates",
            rates,
            ordered(data["rates"], "discount_rate"),
            folded=True,
            marked=lambda row: row["is_own"],
        ),
    ]


def _study_table(scenario: Row, name: str, to_study: Rows) -> Table:
    columns = [
        shared.money("At stake", "at_stake_usd", scenario["base_year"]),
        *shared.option_money(scenario),
        shared.money("Worth knowing", "information_usd", scenario["base_year"]),
    ]
    note = (
        "At stake is the mean NPV of learning the unknown, and then building only if it pays. It "
        "and the NPVs count no failure avoided in a part that has no condition score. Worth "
        "knowing is the most that it makes sense to pay for the study: the lesser of its worth "
        "with those failures and without."
    )
    rows = [row | {"information_usd": _least_information_usd(row)} for row in to_study]
    return _listed(scenario, name, columns, rows, note)


def _least_information_usd(study: Row) -> float:
    """Of what is at stake, building unstudied would win any mean NPV above zero."""
    lasting_usd = max(study["at_stake_usd"] - max(study["npv_mean_usd"], 0), 0)
    return float(min(study["information_usd"], lasting_usd))


def _unproven_table(scenario: Row, name: str, unproven: Rows) -> Table:
    columns = [
        shared.money("Capital", "capital_usd", scenario["online_year"]),
        shared.money("Mean NPV if the parts last", "lasting_npv_mean_usd", scenario["base_year"]),
        shared.money("At estimated rates of failure", "npv_mean_usd", scenario["base_year"]),
    ]
    note = "No data support those rates. Give the units' condition scores in the plant's file."
    title = f"{name}: could pay only if parts are near failure"
    return _listed(scenario, title, columns, unproven, note)


def _listed(scenario: Row, title: str, figures: list[Column], studies: Rows, note: str) -> Table:
    columns = [shared.PLANT, shared.WORK, Column("What to get", "measurement", prose=True)]
    shown = studies[:_STUDIES_LISTED]
    if len(shown) < len(studies):
        note += f" These are the first {len(shown)} of {len(studies):,}; see study_first."
    return Table(title, columns + figures, shown, shared.scenario_basis(scenario, shown), note)


def _frontier(scenario: Row, name: str, data: Data) -> list[Block]:
    """Show the plans that differ from one budget to the next, if there is a choice to make."""
    aim = next((row["objective"] for row in data["frontier"] if row["is_plan"]), "npv")
    distinct: dict[float, Row] = {}
    for row in ordered(where(data["frontier"], objective=aim), "budget_usd"):
        if row["is_plan"] or row["capital_usd"] not in distinct:
            distinct[row["capital_usd"]] = row
    if sum(row["options"] > 0 for row in distinct.values()) < 2:
        return []
    rows = [
        row | {"budget": "No limit" if row["budget_usd"] is None else usd(row["budget_usd"])}
        for row in distinct.values()
    ]
    columns = [
        Column("Budget", "budget"),
        Column("Projects", "options", words.whole),
        *shared.option_money(scenario),
        shared.CHANCE,
        shared.ADDED_MW,
        shared.GAINED_GWH,
        Column("CO2e avoided", "tonnes_co2e", words.whole, "t/yr"),
    ]
    note = (
        f"Each row is the best choice for {AIMS[aim]}, made afresh: a larger plan need not "
        "contain a smaller one. The shaded row is the plan above; set another under [portfolio] in "
        "tailrace.toml. The workbook lists the projects of each."
    )
    basis = shared.scenario_basis(scenario, data["energy"])
    return [Table(name, columns, rows, basis, note, marked=lambda row: row["is_plan"])]
