"""The sheet Audit: the inputs that all jobs share, and each job's live results."""

import re
from string import ascii_uppercase
from typing import Any, NamedTuple

import duckdb

from tailrace.report import words
from tailrace.report.rows import Row, Rows
from tailrace.report.workbook.cells import DOLLARS, HEADING, INPUT, TITLE, Styles, write_text
from tailrace.report.workbook.formulas import RATIO, SHARED_INPUTS
from tailrace.streams import DOLLAR_COLUMNS

AUDIT = "Audit"
#: Jobs of the plan past this many, the smallest by cost, get no sheet. Projects always do.
MOST_PLANNED = 200

_JOBS = """
    SELECT job.* EXCLUDE (owner_npv_usd, owner_irr, owner_note),
           discount_rate, base_year, inflation_rate,
           1.0::DOUBLE AS capital_scale, 1.0::DOUBLE AS price_scale, 1.0::DOUBLE AS capacity_scale,
           terms.* EXCLUDE (scenario, plant_id), owner.* EXCLUDE (scenario, plant_id, option)
    FROM valued_jobs AS job
    JOIN scenarios USING (scenario)
    LEFT JOIN owner_terms AS terms USING (scenario, plant_id)
    LEFT JOIN owner_returns AS owner USING (scenario, plant_id, option)
    WHERE scenario = $scenario AND (is_project OR in_programme) AND action <> 'not_assessed'
    QUALIFY is_project OR $most >= row_number() OVER (
        PARTITION BY in_programme ORDER BY capital_usd DESC, job.plant_id, job.option
    )
    ORDER BY in_programme DESC, npv_mean_usd DESC, job.plant_id, job.option
"""
_COSTS = " + ".join(f"flows.{each.column}" for each in DOLLAR_COLUMNS if each.sign < 0)
#: Value that comes with no net energy has no price, and is shown as flexibility.
_YEARS = f"""
    SELECT * EXCLUDE (scenario, energy_usd, flexibility_usd),
           flows.energy_usd / nullif(gained_mwh, 0) AS usd_per_mwh,
           if(gained_mwh = 0, 0, flows.energy_usd) AS energy_usd,
           flows.flexibility_usd + if(gained_mwh = 0, flows.energy_usd, 0) AS flexibility_usd,
           {_COSTS} AS cost_usd,
           net_usd + {_COSTS} AS benefit_usd,
           operating_cash_usd / nullif(debt_payment_usd, 0) AS cover,
           sum(debt_drawn_usd + interest_usd - debt_payment_usd)
               OVER (PARTITION BY plant_id, option ORDER BY year) AS balance_usd
    FROM option_cash_flows AS flows
    SEMI JOIN (SELECT unnest($plants::TEXT[]) AS plant_id, unnest($options::TEXT[]) AS option)
        USING (plant_id, option)
    LEFT JOIN owner_cash_flows USING (scenario, plant_id, option, year)
    WHERE scenario = $scenario
    ORDER BY plant_id, option, year
"""
_TABLE_ROW = len(SHARED_INPUTS) + 7
#: The live results that the sheet lists, with their headings and formats.
_LISTED = {
    "npv_usd": ("NPV ($)", DOLLARS),
    "bcr": ("BCR", RATIO),
    "irr": ("IRR", "0.00%"),
    "owner_npv_usd": ("Owner's after-tax NPV ($)", DOLLARS),
    "least_debt_cover": ("Least debt cover", RATIO),
}
_TEXTS = ("Sheet", "Plant", "Job", "Action", "In the plan")
_HEADINGS = (
    *(*_TEXTS, "Year", "Cost ($)"),
    *(heading for heading, _ in _LISTED.values()),
    *("Tailrace's NPV ($)", "Difference ($)"),
)
_LETTERS = dict(zip(_HEADINGS, ascii_uppercase, strict=False))
_LONGEST_SHEET_NAME = 31


class Audit(NamedTuple):
    """The jobs that get a sheet of formulas, each with its years."""

    jobs: list[tuple[Row, Rows]]
    #: How many jobs the plan holds, with a sheet or not.
    planned: int


def audit_data(connection: duckdb.DuckDBPyConnection, scenario: str) -> Audit:
    """Read one scenario's programme and the owner's projects, each in its own year."""

    def read(sql: str, **parameters: object) -> Rows:
        result = connection.execute(sql, {"scenario": scenario, **parameters})
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    jobs = read(_JOBS, most=MOST_PLANNED)
    years: dict[tuple[str, str], Rows] = {(job["plant_id"], job["option"]): [] for job in jobs}
    for year in read(_YEARS, plants=[k[0] for k in years], options=[k[1] for k in years]):
        years[year["plant_id"], year["option"]].append(year)
    [plan] = read(
        "SELECT count(*) AS n FROM valued_jobs WHERE scenario = $scenario AND in_programme"
    )
    return Audit([_completed(*pair) for pair in zip(jobs, years.values(), strict=True)], plan["n"])


def _completed(job: Row, years: Rows) -> tuple[Row, Rows]:
    """Add the values of the steps that only the sheet takes."""
    owned = [year for year in years if year["after_tax_usd"] is not None]
    for year in owned:
        age = year["year"] - job["base_year"]
        year["owner_factor"] = (1 + job["owner_discount_rate"]) ** -(age + 0.5)
        year["loan_factor"] = (1 + job["debt_rate"]) ** -age
        year["repaying"] = int(year["debt_payment_usd"] > 0)
    built = (year["capital_usd"] for year in years if year["year"] <= job["online_year"])
    job["first_cost_usd"] = sum(built)
    if first := next((year for year in owned if year["repaying"]), None):
        job["finish_year"] = first["year"] - 1
        job["level_payment_usd"] = first["debt_payment_usd"]
    return job, years


class AuditWriter:
    """Takes the next place in the book for the sheet Audit; the jobs' follow on `write`."""

    def __init__(self, book: Any, styles: Styles, scenario: str, audit: Audit) -> None:
        self._book, self._styles, self._scenario, self._audit = book, styles, scenario, audit
        self._page = book.add_worksheet(AUDIT)

    def write(self) -> None:
        from tailrace.report.workbook.option import OptionSheet

        self._write_inputs()
        for column, heading in enumerate(_HEADINGS):
            align = "left" if column < len(_TEXTS) else "right"
            style = self._styles(**HEADING, text_wrap=True, align=align)
            self._page.write_string(_TABLE_ROW, column, heading, style)
        self._page.set_row(_TABLE_ROW, 32)
        for number, (job, years) in enumerate(self._audit.jobs, start=1):
            called = job["job_name"] if job["is_project"] else f"{job['plant_id']} {job['option']}"
            ids = re.sub(r"[^A-Za-z0-9_. -]", "_", f"{number} {called}")
            name, sheet = ids[:_LONGEST_SHEET_NAME].strip(), OptionSheet(job, years)
            title = words.work_at(job)
            sheet.write(self._book.add_worksheet(name), self._styles, title, self._notes(job))
            cells = {result: sheet.result_cell(result) for result in _LISTED}
            self._write_job(_TABLE_ROW + number, name, job, cells)
        self._write_total(_TABLE_ROW + len(self._audit.jobs) + 1)

    def _write_inputs(self) -> None:
        page, styles, first = self._page, self._styles, self._audit.jobs[0][0]
        page.hide_gridlines(2)
        page.set_column(0, 0, 34)
        page.set_column(1, 1, 24)
        page.set_column(2, 2, 44)
        page.set_column(3, len(_HEADINGS) - 1, 14)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.write_string(0, 0, f"Audit of the scenario {self._scenario}", styles(**TITLE))
        page.write_string(1, 0, "Type over a blue cell, here or in a job's sheet, and all follow.")
        page.write_string(
            2,
            0,
            "Each NPV comes from the job's mean cash flows. Actions, years and costs change only "
            "when Tailrace is run again. Totals span all fleets.",
        )
        page.write_row(4, 0, ("Inputs", ""), styles(**HEADING))
        for row, item in enumerate(SHARED_INPUTS, start=5):
            page.write_string(row, 0, item.label)
            page.write_number(
                row, 1, first[item.name], styles(num_format=item.number_format, **INPUT)
            )
            self._book.define_name(item.name, f"={AUDIT}!$B${row + 1}")

    def _notes(self, job: Row) -> list[str]:
        return [
            f"Scenario {self._scenario}. Action: {words.action(job)}. It is in service in "
            f"{job['action_year']}, and {words.cost(job)}. {job['owner_note'] or ''}".strip(),
            "These are mean cash flows, so capital includes the expected overrun and escalation. "
            "Present values are at the start of the base year. Blue cells may be typed over.",
        ]

    def _write_job(self, row: int, name: str, job: Row, cells: dict[str, str | None]) -> None:
        page, styles = self._page, self._styles
        at = {heading: f"{letter}{row + 1}" for heading, letter in _LETTERS.items()}
        dollars = styles(num_format=DOLLARS)
        page.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        texts = job["name"], job["job_name"], job["action"], "yes" if job["in_programme"] else "no"
        for column, text in enumerate(texts, start=1):
            write_text(page, styles, row, column, text)
        page.write_number(at["Year"], job["action_year"])
        page.write_number(at["Cost ($)"], job["capital_usd"], dollars)
        for result, (heading, shown) in _LISTED.items():
            if cells[result]:
                value = "none" if job[result] is None else job[result]
                style = styles(num_format=shown, align="right")
                page.write_formula(at[heading], f"'{name}'!{cells[result]}", style, value)
        live, stored = at["NPV ($)"], at["Tailrace's NPV ($)"]
        page.write_number(stored, job["npv_mean_usd"], dollars)
        page.write_formula(at["Difference ($)"], f"ROUND({live}-{stored},0)", dollars, 0)

    def _write_total(self, row: int) -> None:
        planned = [job for job, _ in self._audit.jobs if job["in_programme"]]
        style = self._styles(num_format=DOLLARS, bold=True, top=1)
        self._page.write_row(row, 0, ["In the plan", *[""] * (len(_HEADINGS) - 1)], style)
        summed = {
            "Cost ($)": "capital_usd",
            "NPV ($)": "npv_usd",
            "Tailrace's NPV ($)": "npv_mean_usd",
            "Difference ($)": "",
        }
        cells = {heading: f"{x}{_TABLE_ROW + 2}:{x}{row}" for heading, x in _LETTERS.items()}
        for heading, name in summed.items():
            formula = f'SUMIF({cells["In the plan"]},"yes",{cells[heading]})'
            value = sum(job.get(name, 0) for job in planned)
            self._page.write_formula(f"{_LETTERS[heading]}{row + 1}", formula, style, value)
        if left_out := self._audit.planned - len(planned):
            self._page.write_string(
                row + 1,
                0,
                f"The plan holds {left_out:,} smaller jobs too, which are in the sheet Plan and "
                "the table option_cash_flows, and not in this total.",
            )
