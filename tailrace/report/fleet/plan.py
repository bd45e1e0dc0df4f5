"""Each fleet's answer, and then its plan in full."""

from collections.abc import Mapping, Sequence

from tailrace.report import charts, shared, words
from tailrace.report.answer import AIMS, WHAT_TO_DO, Answer
from tailrace.report.blocks import Block, Column, Figure, Section, Stat, Stats, Table, Text
from tailrace.report.fleet.changes import changes_tables, what_changed
from tailrace.report.fleet.risk import against_failure
from tailrace.report.rows import Data, Row, Rows, ordered, values, where
from tailrace.report.words import MILLION, usd

_JOBS_CHARTED = 10


def answer_section(scenario: Row, answer: Answer, data: Data) -> Section:
    blocks: list[Block] = list(answer.paragraphs)
    if answer.total and answer.funded:
        to_do = [text.lead for text in answer.paragraphs].index(WHAT_TO_DO)
        blocks.insert(to_do + 1, _plan_table(scenario, answer.funded))
        blocks.insert(0, _totals(scenario, answer.total, answer.funded))
    if data["changes"]:
        blocks.append(Text(what_changed(data["changes"]), "What changed."))
    if answer.projects:
        blocks.append(_projects_table(scenario, answer.projects))
    return Section(answer.title, blocks, answer=True)


def _plan_table(scenario: Row, jobs: Rows) -> Table:
    columns = [shared.PLANT, *shared.job_columns(scenario, jobs), shared.NEXT_STEP]
    return Table("", columns, jobs, shared.scenario_basis(scenario, jobs))


def _projects_table(scenario: Row, jobs: Rows) -> Table:
    figures = [c for c in shared.job_columns(scenario, jobs) if c.label not in ("P10", "P90")]
    columns, basis = [shared.PLANT, *figures, shared.REASON], shared.scenario_basis(scenario, jobs)
    return Table("Your projects that are not in the plan", columns, jobs, basis)


def _totals(scenario: Row, total: Row, plan: Rows) -> Stats:
    gained = words.about(total["gained_mwh"] / words.MWH_PER_GWH)
    added = f", and {words.about(total['added_mw'])} MW" if total["added_mw"] else ""
    tonnes = float(f"{total['tonnes_co2e']:.3g}")
    chance = words.chance(total["chance_bcr_above_1"])
    return Stats(
        [
            Stat("NPV", usd(total["npv_mean_usd"]), f"{scenario['base_year']} dollars"),
            Stat("Chance it pays", chance, "the plan as a whole"),
            Stat("Cost", usd(total["capital_usd"]), words.cost_dollars(plan)),
            Stat("Energy gained", f"{gained} GWh", f"a year{added}"),
            Stat("CO2e avoided", f"{words.whole(tonnes)} t", "a year"),
        ]
    )


def _ranges(scenario: Row, name: str, plan: Rows) -> Figure:
    shown = plan[:_JOBS_CHARTED]
    tips = charts.hover(
        [
            f"{words.work_at(row)}\nNPV {usd(row['npv_mean_usd'])}, from "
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
        ),
        charts.dots(charts.BLUE, 11, name="NPV", x=values(shown, "npv_mean_usd", MILLION), **tips),
    ]
    chart = charts.rows_chart(traces, list(map(words.work_at, shown)), charts.amounts("NPV ($M)"))
    basis = shared.scenario_basis(scenario, shown)
    return Figure(f"{name}: NPV of the leading jobs", chart, "$ million", basis)


def plan_sections(
    scenario: Row, answers: Sequence[Answer], fleets: Mapping[str, Data]
) -> list[Section]:
    """Return each plan's risk and spending, any change of prices, and other budgets' plans."""
    plans: list[Block] = []
    budgets: list[Block] = []
    changes: list[Block] = []
    for answer in answers:
        name, data = words.fleet_name(answer.fleet), fleets[answer.fleet]
        if answer.funded and data["risk"]:
            plans += against_failure(scenario, name, data["risk"], answer.funded)
        if len(answer.funded) > 1:
            plans.append(_ranges(scenario, name, answer.funded))
        if answer.funded:
            plans += _programme(scenario, name, data)
        budgets += _frontier(scenario, name, data)
        changes += changes_tables(scenario, name, data["changes"], data["energy"])
    sections = [
        Section("The plan's risk and spending", plans, "Plan"),
        Section("Since the last prices", changes, "Changes"),
        Section("What other budgets would buy", budgets, "Budgets"),
    ]
    return [section for section in sections if section.blocks]


def _programme(scenario: Row, name: str, data: Data) -> list[Table]:
    years = [
        Column("Year", "year", str),
        Column("Spending", "spending_usd", words.millions, "$M of that year"),
        Column("Limit", "yearly_budget_usd", words.millions, "$M of that year"),
        *(
            Column(label, key, words.millions, "$M of that year")
            for label, key in (("Required work", "required_usd"), ("Short by", "shortfall_usd"))
            if any(values(data["years"], key))
        ),
        Column("Units out", "units_out", words.whole),
    ]
    rates = [
        Column("Nominal rate", "discount_rate", words.percent),
        Column("Real rate", "real_discount_rate", words.percent),
        Column("NPV", "npv_mean_usd", usd, f"{scenario['base_year']} dollars"),
        Column("Jobs that pay", "options_paying", words.whole),
    ]
    note = (
        "Spending includes the expected overrun and the rise in prices until it is paid, so it "
        "adds up to more than the plan's cost."
    )
    return [
        Table(
            f"{name}, spending by year",
            years,
            ordered(data["years"], "year"),
            note=note,
            folded=not data["short"],
            marked=lambda row: row["shortfall_usd"] > 0,
        ),
        Table(
            f"{name}, at other discount rates",
            rates,
            ordered(data["rates"], "discount_rate"),
            folded=True,
            marked=lambda row: row["is_own"],
        ),
    ]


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
        if row["options"] or row["is_plan"]
    ]
    columns = [
        Column("Budget", "budget"),
        Column("Jobs", "options", words.whole),
        Column("Cost", "capital_usd", usd, words.cost_dollars(data["closest"])),
        *shared.npv_columns(scenario),
        shared.CHANCE,
        shared.ADDED_MW,
        shared.GAINED_GWH,
        Column("CO2e avoided", "tonnes_co2e", words.whole, "t/yr"),
    ]
    note = (
        f"Each row is the best choice for {AIMS[aim]}, made afresh: a larger plan need not "
        "contain a smaller one. The shaded row is the plan above; set another under [portfolio] in "
        "tailrace.toml. The workbook lists the jobs of each."
    )
    if data["yearly_limits"]:
        note += " Only the shaded row keeps to the yearly limits."
    basis = shared.scenario_basis(scenario, data["energy"])
    return [Table(name, columns, rows, basis, note, marked=lambda row: row["is_plan"])]
