"""The sheet Audit: the inputs that all options share, and each option's live results."""

import re
from typing import Any, NamedTuple

import duckdb

from tailrace.report.rows import Row, Rows
from tailrace.report.workbook.cells import DOLLARS, HEADING, INPUT, TITLE, Styles, write_text
from tailrace.report.workbook.formulas import RATIO, SHARED_INPUTS

AUDIT = "Audit"
#: Funded options past this many, the smallest by capital, get no sheet. Projects always do.
MOST_FUNDED = 200
#: So do this many options to study: those with most at stake.
MOST_STUDIED = 10

_OPTIONS = """
    WITH chosen AS (
        SELECT scenario, plant_id, option, online_year AS planned_year, npv_usd AS planned_usd,
               npv_mean_usd AS planned_mean_usd,
               row_number() OVER (ORDER BY capital_usd DESC, plant_id, option) AS place
        FROM funding_plan WHERE scenario = $scenario
    ), studied AS (
        SELECT scenario, plant_id, option, true AS is_studied
        FROM study_first WHERE scenario = $scenario
        ORDER BY at_stake_usd DESC, study_rank, fleet LIMIT $most_studied
    )
    SELECT item.plant_id, item.option, name, project_name, item.kind, cost_basis, verdict,
           is_project, place IS NOT NULL AS funded, start_year, item.online_year, npv_usd, bcr, irr,
           planned_year, planned_usd, planned_mean_usd, discount_rate, base_year, inflation_rate,
           1.0::DOUBLE AS capital_scale, 1.0::DOUBLE AS price_scale, 1.0::DOUBLE AS capacity_scale,
           terms.* EXCLUDE (scenario, plant_id), owner.* EXCLUDE (scenario, plant_id, option)
    FROM investment_options AS item
    JOIN scenarios USING (scenario)
    JOIN plants USING (plant_id)
    LEFT JOIN chosen USING (scenario, plant_id, option)
    LEFT JOIN studied USING (scenario, plant_id, option)
    LEFT JOIN projects USING (scenario, plant_id, option)
    LEFT JOIN option_uncertainty USING (scenario, plant_id, option)
    LEFT JOIN owner_terms AS terms USING (scenario, plant_id)
    LEFT JOIN owner_returns AS owner USING (scenario, plant_id, option)
    WHERE scenario = $scenario AND (is_project OR is_studied OR place <= $most)
    ORDER BY is_project DESC, funded DESC, npv_usd DESC, item.plant_id, item.option
"""
#: Value that comes with no net energy has no price, and is shown as flexibility.
_YEARS = """
    SELECT * EXCLUDE (scenario, energy_usd, flexibility_usd),
           flows.energy_usd / nullif(gained_mwh, 0) AS usd_per_mwh,
           if(gained_mwh = 0, 0, flows.energy_usd) AS energy_usd,
           flows.flexibility_usd + if(gained_mwh = 0, flows.energy_usd, 0) AS flexibility_usd,
           capital_usd + om_usd AS cost_usd,
           net_usd + capital_usd + om_usd AS benefit_usd,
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
_HEADINGS = (
    *("Sheet", "Plant", "Option", "Cost", "Verdict", "In the plan"),
    *(heading for heading, _ in _LISTED.values()),
    *(
        "Tailrace's NPV ($)",
        "Difference ($)",
        "NPV in the plan's year ($)",
        "Mean of its draws ($)",
    ),
)
_TEXT_COLUMNS = 6
_LONGEST_SHEET_NAME = 31


class Audit(NamedTuple):
    """The options that get a sheet of formulas, each with its years."""

    options: list[tuple[Row, Rows]]
    #: How many options the plan funds, with a sheet or not.
    funded: int


def audit_data(connection: duckdb.DuckDBPyConnection, scenario: str) -> Audit:
    """Read the user's projects, and one scenario's options to fund and to study first."""

    def read(sql: str, **parameters: object) -> Rows:
        result = connection.execute(sql, {"scenario": scenario, **parameters})
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    options = read(_OPTIONS, most=MOST_FUNDED, most_studied=MOST_STUDIED)
    years: dict[tuple[str, str], Rows] = {(o["plant_id"], o["option"]): [] for o in options}
    for year in read(_YEARS, plants=[k[0] for k in years], options=[k[1] for k in years]):
        years[year["plant_id"], year["option"]].append(year)
    funded = read("SELECT count(*) AS n FROM funding_plan WHERE scenario = $scenario")[0]["n"]
    return Audit([_completed(*pair) for pair in zip(options, years.values(), strict=True)], funded)


def _completed(option: Row, years: Rows) -> tuple[Row, Rows]:
    """Add the values of the steps that only the sheet takes."""
    owned = [year for year in years if year["after_tax_usd"] is not None]
    for year in owned:
        age = year["year"] - option["base_year"]
        year["owner_factor"] = (1 + option["owner_discount_rate"]) ** -(age + 0.5)
        year["loan_factor"] = (1 + option["debt_rate"]) ** -age
        year["repaying"] = int(year["debt_payment_usd"] > 0)
    built = (year["capital_usd"] for year in years if year["year"] <= option["online_year"])
    option["first_cost_usd"] = sum(built)
    if first := next((year for year in owned if year["repaying"]), None):
        option["finish_year"] = first["year"] - 1
        option["level_payment_usd"] = first["debt_payment_usd"]
    return option, years


class AuditWriter:
    """Takes the next place in the book for the sheet Audit; the options' follow on `write`."""

    def __init__(self, book: Any, styles: Styles, scenario: str, audit: Audit) -> None:
        self._book, self._styles, self._scenario, self._audit = book, styles, scenario, audit
        self._page = book.add_worksheet(AUDIT)

    def write(self) -> None:
        from tailrace.report.workbook.option import OptionSheet

        self._write_inputs()
        for column, heading in enumerate(_HEADINGS):
            align = "left" if column < _TEXT_COLUMNS else "right"
            style = self._styles(**HEADING, text_wrap=True, align=align)
            self._page.write_string(_TABLE_ROW, column, heading, style)
        self._page.set_row(_TABLE_ROW, 32)
        for number, (option, years) in enumerate(self._audit.options, start=1):
            words = re.sub(
                r"[^a-z0-9_. -]", "_", f"{number} {option['plant_id']} {option['option']}"
            )
            name, sheet = words[:_LONGEST_SHEET_NAME].strip(), OptionSheet(option, years)
            title = f"{option['name']}: {option['project_name'] or option['option']}"
            sheet.write(self._book.add_worksheet(name), self._styles, title, self._notes(option))
            cells = {result: sheet.result_cell(result) for result in _LISTED}
            self._write_option(_TABLE_ROW + number, name, option, cells)
        self._write_total(_TABLE_ROW + len(self._audit.options) + 1)

    def _write_inputs(self) -> None:
        page, styles, first = self._page, self._styles, self._audit.options[0][0]
        page.hide_gridlines(2)
        page.set_column(0, 0, 34)
        page.set_column(1, 2, 24)
        page.set_column(3, len(_HEADINGS) - 1, 14)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.write_string(0, 0, f"Audit of the scenario {self._scenario}", styles(**TITLE))
        page.write_string(
            1, 0, "Type over a blue cell, here or in an option's sheet, and all follow."
        )
        page.write_string(
            2,
            0,
            "These are central cash flows; the plan is chosen on the mean of the draws. Options, "
            "years and verdicts change only when Tailrace is run again. Totals span all fleets.",
        )
        page.write_row(4, 0, ("Inputs", ""), styles(**HEADING))
        for row, item in enumerate(SHARED_INPUTS, start=5):
            page.write_string(row, 0, item.label)
            page.write_number(
                row, 1, first[item.name], styles(num_format=item.number_format, **INPUT)
            )
            self._book.define_name(item.name, f"={AUDIT}!$B${row + 1}")

    def _notes(self, option: Row) -> list[str]:
        cost = "your quote" if option["cost_basis"] == "quote" else "an estimate"
        moved = option["funded"] and option["planned_year"] != option["online_year"]
        remarks = [
            f"A yearly limit moves it to {option['planned_year']} in the plan." if moved else None,
            option["owner_note"],
        ]
        return [
            f"Scenario {self._scenario}. Spending starts in {option['start_year']} and service in "
            f"{option['online_year']}. The cost is {cost}. Present values are at the start of the "
            "base year. Blue cells may be typed over.",
            " ".join(filter(None, remarks)),
        ]

    def _write_option(self, row: int, name: str, option: Row, cells: dict[str, str | None]) -> None:
        page, styles = self._page, self._styles
        page.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        texts = [option[column] for column in ("name", "option", "cost_basis", "verdict")]
        for column, text in enumerate([*texts, "yes" if option["funded"] else "no"], start=1):
            write_text(page, styles, row, column, text or "")
        for column, (result, (_, shown)) in enumerate(_LISTED.items(), start=_TEXT_COLUMNS):
            if cells[result]:
                value = "none" if option[result] is None else option[result]
                style = styles(num_format=shown, align="right")
                page.write_formula(row, column, f"'{name}'!{cells[result]}", style, value)
        at, dollars = row + 1, styles(num_format=DOLLARS)
        page.write_number(f"L{at}", option["npv_usd"], dollars)
        page.write_formula(f"M{at}", f"ROUND(G{at}-L{at},0)", dollars, 0)
        page.write_row(f"N{at}", (option["planned_usd"], option["planned_mean_usd"]), dollars)

    def _write_total(self, row: int) -> None:
        funded = [option for option, _ in self._audit.options if option["funded"]]
        style = self._styles(num_format=DOLLARS, bold=True, top=1)
        self._page.write_row(row, 0, ["In the plan", *[""] * (len(_HEADINGS) - 1)], style)
        summed = {
            "G": "npv_usd",
            "L": "npv_usd",
            "M": "",
            "N": "planned_usd",
            "O": "planned_mean_usd",
        }
        first = _TABLE_ROW + 2
        for letter, name in summed.items():
            formula = f'SUMIF(F{first}:F{row},"yes",{letter}{first}:{letter}{row})'
            value = sum(option.get(name, 0) for option in funded)
            self._page.write_formula(f"{letter}{row + 1}", formula, style, value)
        if left_out := self._audit.funded - len(funded):
            self._page.write_string(
                row + 1,
                0,
                f"The plan funds {left_out:,} smaller options too, which are in the sheet Plan and "
                "the table option_cash_flows, and not in this total.",
            )
