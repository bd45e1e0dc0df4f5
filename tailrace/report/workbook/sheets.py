"""The sheets of the workbook: which tables they hold, and how each is written."""

import io
import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import duckdb

from tailrace.report import words
from tailrace.report.workbook.about import Lead, leads, write_about
from tailrace.report.workbook.audit import AUDIT, Audit, AuditWriter, audit_data
from tailrace.report.workbook.capital import (
    BY_YEAR,
    BY_YEAR_HOLDS,
    ByYear,
    by_year_data,
    write_by_year,
)
from tailrace.report.workbook.cells import HEADING, Styles, write_text
from tailrace.warehouse.files import OWN_SCHEMA, identifier, literal

#: Excel's rows, less the heading. A longer table goes on in further sheets.
MOST_ROWS = 1_048_575
#: With more plants than this, their sheets hold the headline scenario alone, to stay quick.
MOST_PLANTS_IN_ALL_SCENARIOS = 200
#: Each sheet's table, and the order of its rows within a scenario.
_SHEETS = {
    "Plan": ("valued_jobs", "fleet, npv_mean_usd DESC, plant_id, option"),
    "Plan against failure": ("fleet_risk", "fleet, strategy, year"),
    "Projects": ("projects", "plant_id, option"),
    "After tax": ("owner_returns", "plant_id, option"),
    "Finances": ("owner_terms", "plant_id"),
    "Fleets": ("fleet_summary", "fleet"),
    "Ranking": ("uprate_ranking", "fleet, bcr_rank, plant_id"),
    "Jobs": ("valued_jobs", "plant_id, kind, increase_pct, option"),
    "Uprates": ("uprate_economics", "plant_id, increase_pct"),
    "Best sizes": ("best_sizes", "plant_id"),
    "Budgets": ("portfolio_frontier", "fleet, objective DESC, budget_usd"),
    "Budget choices": ("portfolio_choices", "fleet, objective DESC, budget_usd, plant_id, option"),
    "Price changes": ("result_changes", "plant_id, increase_pct"),
    "Plant energy": ("plant_energy", "plant_id"),
    "Unit monthly energy": ("unit_monthly_energy", "plant_id, unit, month"),
    "Unit dispatch": ("dispatch_by_plant", "fleet, plant_id"),
    "Emissions": ("ghg_offsets", "plant_id, source"),
    "Plants": ("plants", "plant_id"),
    "Data quality": ("data_quality", "plant_id"),
    "Scenarios": ("scenarios", "scenario"),
    "Assumptions": ("scenario_assumptions", "topic"),
    "Benefits foregone": ("foregone_benefits", "study, alternative"),
    "Sizing": ("sizing_alternatives", "study, plant_id, rated_flow_cfs"),
    "Cascades": ("cascade_energy", "study, project"),
    "Levelized costs": ("levelized_costs", "study, financing, service_year, resource"),
}
_LEFT_OUT_IF_EMPTY = ("Failures", "Projects", "After tax", "Finances")
#: These tables know a job by its id alone. Their sheets add its name.
_UNNAMED = ("owner_returns", "portfolio_choices")
#: What the sheet Plan shows of each job of the programme.
_PLAN = """
    SELECT scenario, fleet, name, job_name, action, action_year, capital_usd, capital_p10_usd,
           capital_p90_usd, break_even_capital_usd, npv_mean_usd, npv_p10_usd, npv_p90_usd,
           next_step, cost_basis, added_mw, gained_mwh, tonnes_co2e, required_by,
           capital_dollar_year, dollar_year, plant_id, option
    FROM valued_jobs WHERE in_programme"""
#: The sheet Jobs leaves these out: they repeat a job's action, year or NPV in another form.
_SUPERSEDED = re.compile(
    "npv_usd|(start|online)_year|verdict|unknown|measurement|(information|failure_stake)_usd"
    "|lasting_.*"
)
_AUDIT_HOLDS = "The jobs of the plan and your projects, each with its cash flows."
_UNIT = re.compile(r"\s*\[([^\[\]]+)\]$")
_CLEARER = {
    "npv_mean_usd": "NPV",
    "action_year": "Year in service",
    "job_name": "Job",
    "mwh": "Energy",
    "best_bcr_pct": "Size of best BCR",
    "best_npv_pct": "Size of best NPV",
}
_FRACTIONS = ("fraction", "1/yr")
_WIDEST_COLUMN = 60
_ROWS_MEASURED = 200


class Sheet(NamedTuple):
    name: str
    table: str
    description: str
    #: The warehouse's name for each column, and its comment.
    columns: list[tuple[str, str]]
    rows: list[tuple[Any, ...]]


Content = Lead | Sheet | ByYear | Audit


def workbook_data(connection: duckdb.DuckDBPyConnection, headline: str) -> list[Content]:
    """Read each sheet's table, with what the warehouse's catalog says of it."""
    ours = f"WHERE database_name = current_database() AND schema_name IN ('main', '{OWN_SCHEMA}')"
    # Where an analyst has one of our names, ours is in the second schema.
    last = "QUALIFY schema_name = max(schema_name) OVER (PARTITION BY table_name)"
    described = dict(
        connection.execute(
            "SELECT table_name, comment FROM (FROM duckdb_tables() UNION ALL BY NAME "
            f"SELECT *, view_name AS table_name FROM duckdb_views()) {ours} {last}"
        ).fetchall()
    )
    comments: dict[str, dict[str, str]] = {}
    query = f"SELECT table_name, column_name, comment FROM duckdb_columns() {ours} {last}"
    for table, column, comment in connection.execute(f"{query} ORDER BY column_index").fetchall():
        comments.setdefault(table, {})[column] = comment or ""

    def read(name: str, table: str, sql: str, note: str = "") -> Sheet:
        result = connection.execute(sql)
        columns = [(column[0], comments[table][column[0]]) for column in result.description]
        return Sheet(name, table, note + (described[table] or ""), columns, result.fetchall())

    failed = "SELECT stage, part, message FROM last_run WHERE action = 'failed' ORDER BY ALL"
    sheets = [read("Failures", "last_run", failed)]
    [(plants,)] = connection.execute("SELECT count(*) FROM plants").fetchall()
    for name, (table, order) in _SHEETS.items():
        source, note = table, ""
        if "npv_mean_usd" in comments.get(table, ()) and "npv_usd" in comments[table]:
            source = f"(SELECT * EXCLUDE npv_usd FROM {table})"
        if table in _UNNAMED:
            comments[table]["job_name"] = comments["investment_options"]["job_name"]
            source = f"""(SELECT scenario, job_name, own.* EXCLUDE scenario FROM {source} AS own
                LEFT JOIN investment_options USING (scenario, plant_id, option))"""
        elif name == "Plan":
            source, note = f"({_PLAN})", "The jobs of the plan. "
        elif name == "Jobs":
            columns = dict.fromkeys(["scenario", *comments[table]])
            shown = (column for column in columns if not _SUPERSEDED.fullmatch(column))
            source = f"(SELECT {', '.join(map(identifier, shown))} FROM {table})"
        if "scenario" in comments.get(table, ()):
            order = f"scenario <> {literal(headline)}, scenario, {order}"
            if plants > MOST_PLANTS_IN_ALL_SCENARIOS and "plant_id" in comments[table]:
                source += f" WHERE scenario = {literal(headline)}"
                note = f"Only the scenario {headline}; the warehouse has the others. "
        sheets.append(read(name, table, f"FROM {source} ORDER BY {order}", note))
    kept = [sheet for sheet in sheets if sheet.rows or sheet.name not in _LEFT_OUT_IF_EMPTY]
    by_year, audit = by_year_data(connection, headline), audit_data(connection, headline)
    return [
        *leads(connection, headline),
        *kept,
        *([by_year] if by_year.fleets else []),
        *([audit] if audit.jobs else []),
    ]


def workbook(headline: str, contents: Sequence[Content]) -> bytes:
    """Return the file. The sheets By year and Audit follow Plan, and the jobs' sheets come last."""
    import xlsxwriter

    sheets = [sheet for sheet in contents if isinstance(sheet, Sheet)]
    audit = next((item for item in contents if isinstance(item, Audit)), None)
    by_year = next((item for item in contents if isinstance(item, ByYear)), None)
    content, writer = io.BytesIO(), None
    with xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        # A fixed date keeps equal tables giving equal bytes.
        book.set_properties({"title": "Tailrace results", "created": datetime(2000, 1, 1)})
        styles, about = Styles(book), book.add_worksheet("About")
        index = []
        for sheet in (part for whole in sheets for part in _within_limit(whole)):
            _write_sheet(book, styles, sheet)
            index.append((sheet.name, sheet.table, sheet.description))
            if by_year and sheet.name == "Plan":
                write_by_year(book.add_worksheet(BY_YEAR), styles, by_year)
                index.append((BY_YEAR, "capital_plan", BY_YEAR_HOLDS))
            if audit and sheet.name == "Plan":
                writer = AuditWriter(book, styles, headline, audit)
                index.append((AUDIT, "option_cash_flows", _AUDIT_HOLDS))
        for sheet in _within_limit(_dictionary(sheets)):
            _write_sheet(book, styles, sheet)
        if writer:
            writer.write()
        write_about(about, styles, headline, [c for c in contents if isinstance(c, Lead)], index)
    return content.getvalue()


def _within_limit(sheet: Sheet) -> list[Sheet]:
    return [
        sheet._replace(
            name=f"{sheet.name} ({start // MOST_ROWS + 1})" if start else sheet.name,
            rows=sheet.rows[start : start + MOST_ROWS],
        )
        for start in range(0, max(len(sheet.rows), 1), MOST_ROWS)
    ]


def _heading(column: str, comment: str) -> str:
    text, unit = words.heading(column)[0], _unit(comment)
    text = _CLEARER.get(column, text.replace("Tonnes CO2e", "CO2e"))
    # Fractions are shown as percentages, which carry their own sign.
    if unit in ("", *_FRACTIONS) or text.endswith(f" {unit}"):
        return text
    return f"{text} ({unit})"


def _unit(comment: str) -> str:
    return found[1] if (found := _UNIT.search(comment)) else ""


def _dictionary(sheets: list[Sheet]) -> Sheet:
    rows = [
        (sheet.name, _heading(column, comment), f"{sheet.table}.{column}", _UNIT.sub("", comment))
        for sheet in sheets
        for column, comment in sheet.columns
    ]
    columns = [(name, "") for name in ("sheet", "heading", "in_the_warehouse", "meaning")]
    return Sheet("Columns", "", "", columns, rows)


def _number_format(column: str, comment: str, sample: object) -> str:
    unit = _unit(comment)
    if isinstance(sample, date):
        return "yyyy-mm-dd"
    if not isinstance(sample, float):
        return "General"
    if unit.startswith("degrees"):
        return "0.0000"
    if unit in _FRACTIONS:
        return "0.000%" if column.endswith("rate") else "0.0%"
    if "$" in unit and not re.search("/(MWh|t|kW-|\\()", unit):
        return "#,##0"
    return "#,##0.0" if unit.startswith(("MWh", "kW", "t CO2e/yr")) else "#,##0.00"


def _write_sheet(book: Any, styles: Styles, sheet: Sheet) -> None:
    page = book.add_worksheet(sheet.name)
    heading = styles(**HEADING, text_wrap=True, valign="top")
    for index, (column, comment) in enumerate(sheet.columns):
        cells = [(at, row[index]) for at, row in enumerate(sheet.rows, 1) if row[index] is not None]
        sample = cells[0][1] if cells else None
        style = styles(num_format=_number_format(column, comment, sample))
        width = 15
        if isinstance(sample, str):
            width = max(width, *(len(text) + 2 for _, text in cells[:_ROWS_MEASURED]))
        page.set_column(index, index, min(width, _WIDEST_COLUMN))
        page.write_string(0, index, _heading(column, comment), heading)
        write = page.write_number if isinstance(sample, float) else page.write
        for at, value in cells:
            if isinstance(value, str):
                write_text(page, styles, at, index, value)
            else:
                write(at, index, value, style)
    page.set_row(0, 48)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.columns) - 1)
