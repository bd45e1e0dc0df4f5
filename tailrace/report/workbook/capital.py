"""The sheet By year: what each job of the plan spends in each year, and the revenue that needs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import duckdb

from tailrace.report import words
from tailrace.report.answer import QUERIES, by_fleet
from tailrace.report.rows import Data, Rows, deal, grouped, ordered, values
from tailrace.report.workbook.cells import DOLLARS, HEADING, TITLE, Styles, write_text

BY_YEAR = "By year"
BY_YEAR_HOLDS = "Each job's spending by year, in nominal dollars, and its revenue requirement."
_QUERIES = {
    "fleets": QUERIES["fleets"],
    "spending": """
        SELECT scenario, fleet, start_year, name, job_name, plant_id, option, action, year,
               spend_usd
        FROM capital_plan JOIN valued_jobs USING (scenario, fleet, plant_id, option, action)""",
    "years": "FROM plan_years",
    "revenue": """SELECT scenario, fleet, year, sum(COLUMNS('_usd$') ORDER BY plant_id)
        FROM revenue_requirements GROUP BY ALL""",
    "bases": """SELECT DISTINCT scenario, fleet, basis, name
        FROM revenue_requirements JOIN plants USING (fleet, plant_id)""",
}
_NOTES = (
    "Nominal dollars, with the expected overrun and the rise in prices until each payment.",
    "A payment joins the rate base in the next year, or when its work enters service. Until then "
    "it gathers interest. It is repaid in equal parts. O&M, benefits and tax credits are left out.",
)
_LABELS = ("Job", "Plant", "Action", "Total")
_LIMITS = {
    "required_usd": "Of which required work",
    "yearly_budget_usd": "Budget",
    "shortfall_usd": "Required work beyond the budget",
}
_CHARGES = {
    "return_on_usd": "Return on capital",
    "return_of_usd": "Return of capital",
    "income_tax_usd": "Income tax",
}


class ByYear(NamedTuple):
    """One scenario's rows of `_QUERIES`, for each fleet whose plan spends anything."""

    scenario: str
    fleets: dict[str, Data]


class _Line(NamedTuple):
    labels: tuple[str, ...]
    usd_by_year: dict[int, float]
    total: bool = False


def by_year_data(connection: duckdb.DuckDBPyConnection, scenario: str) -> ByYear:
    fleets = by_fleet(deal(connection, _QUERIES, "scenario", [scenario])[scenario])
    return ByYear(scenario, {fleet: data for fleet, data in fleets.items() if data["spending"]})


def write_by_year(page: Any, styles: Styles, by_year: ByYear) -> None:
    dated = [
        row["year"]
        for data in by_year.fleets.values()
        for row in (*data["spending"], *data["years"], *data["revenue"])
    ]
    years = range(min(dated), max(dated) + 1)
    page.hide_gridlines(2)
    page.set_column(0, 0, 44)
    page.set_column(1, 1, 24)
    page.set_column(2, len(_LABELS) + len(years), 14)
    page.set_landscape()
    page.write_string(0, 0, f"The plan by year, scenario {by_year.scenario}", styles(**TITLE))
    page.write_column(1, 0, _NOTES)
    row = len(_NOTES) + 2
    page.write_row(row, 0, _LABELS[:-1], styles(**HEADING))
    page.write_row(row, len(_LABELS) - 1, [_LABELS[-1], *years], styles(**HEADING, align="right"))
    page.freeze_panes(row + 1, 1)
    for fleet, data in by_year.fleets.items():
        write_text(page, styles, row + 1, 0, words.fleet_name(fleet), bold=True, font_size=13)
        row += 2
        for line in _lines(data):
            _write_line(page, styles, row, line, years)
            row += 1


def _lines(data: Data) -> Iterator[_Line]:
    def amounts(rows: Rows, key: str) -> dict[int, float]:
        return {row["year"]: row[key] for row in rows if row[key] is not None}

    jobs = grouped([r | {"job": (r["plant_id"], r["option"])} for r in data["spending"]], "job")
    for paid in jobs.values():
        labels = tuple(paid[0][key] for key in ("job_name", "name", "action"))
        yield _Line(labels, amounts(paid, "spend_usd"))
    yield _Line(("Total spending",), amounts(data["years"], "spending_usd"), total=True)
    for key, label in _LIMITS.items():
        if any(values(data["years"], key)):
            yield _Line((label,), amounts(data["years"], key))
    yield _Line((), {})
    for key, label in _CHARGES.items():
        yield _Line((label,), amounts(data["revenue"], key))
    revenue = amounts(data["revenue"], "revenue_requirement_usd")
    yield _Line(("Revenue requirement",), revenue, total=True)
    for basis, plants in grouped(ordered(data["bases"], "name"), "basis").items():
        yield _Line((f"At {words.some(values(plants, 'name'))}, this is on {basis}.",), {})


def _write_line(page: Any, styles: Styles, row: int, line: _Line, years: range) -> None:
    ruled: dict[str, object] = {"bold": True, "top": 1} if line.total else {}
    style = styles(num_format=DOLLARS, **ruled)
    if line.total:
        page.write_row(row, 0, [None] * (len(_LABELS) + len(years)), style)
    for column, label in enumerate(line.labels):
        write_text(page, styles, row, column, label, **ruled)
    if line.usd_by_year:
        page.write_number(row, len(_LABELS) - 1, sum(line.usd_by_year.values()), style)
    for year, usd in line.usd_by_year.items():
        page.write_number(row, len(_LABELS) + years.index(year), usd, style)
