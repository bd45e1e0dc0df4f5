import io
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest

from tailrace.report.workbook import audit, sheets
from tailrace.warehouse.files import reading
from tests.report.pages import NASTY, changed
from tests.samples.projects import project_home  # noqa: F401
from tests.support import sql

#: 7% real, one of the rates at which the plan is shown.
OTHER_RATE = 0.08926
_RESULTS = """
    FROM investment_options LEFT JOIN owner_returns USING (scenario, plant_id, option)
    JOIN plants USING (plant_id) WHERE scenario = 'current'
"""


def audited(home):
    """Return a workbook of the sheets Plan and Audit, and those of the options."""
    with reading(home) as connection:
        plan = sheets.Sheet("Plan", "funding_plan", "", [("n", "")], [])
        return sheets.workbook("current", [plan, audit.audit_data(connection, "current")])


def listed(book):
    """Return the rows of the sheet Audit by plant and option, and its total."""
    rows = [row for row in book["Audit"].values if row[0]]
    top = next(at for at, row in enumerate(rows) if row[0] == "Sheet")
    records = [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :]]
    total = next(record for record in records if record["Sheet"] == "In the plan")
    return {(r["Plant"], r["Option"]): r for r in records if r["Plant"]}, total


@pytest.fixture(scope="module")
def content(project_home):  # noqa: F811
    return audited(project_home)


@pytest.fixture(scope="module")
def recalculated(content, tmp_path_factory):
    """LibreOffice's values, as the workbook is and at another rate. No stored value is left."""
    if not (soffice := shutil.which("soffice")):
        pytest.skip("LibreOffice (soffice) is not on the path")
    folder, book = tmp_path_factory.mktemp("calc"), openpyxl.load_workbook(io.BytesIO(content))
    book.save(folder / "same.xlsx")
    [(sheet, cell)] = book.defined_names["discount_rate"].destinations
    book[sheet][cell] = OTHER_RATE
    book.save(folder / "other.xlsx")
    names, profile = ["same.xlsx", "other.xlsx"], f"-env:UserInstallation={folder.as_uri()}/user"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *names]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    return [openpyxl.load_workbook(folder / "out" / name, data_only=True) for name in names]


def test_libreoffice_gives_the_warehouses_results(project_home, recalculated):  # noqa: F811
    found, _ = listed(recalculated[0])
    expected = sql(project_home, _RESULTS).set_index(["name", "option"])
    funded = sql(project_home, "FROM funding_plan WHERE scenario = 'current'")
    projects = expected.index[expected["is_project"]]
    studied = sql(project_home, "FROM study_first WHERE scenario = 'current'")
    chosen = pd.concat([funded, studied.nlargest(audit.MOST_STUDIED, "at_stake_usd")])
    assert set(found) == {*zip(chosen["name"], chosen["option"], strict=True), *projects}
    assert set(expected.loc[list(found), "credit_taken"]) >= {"45Y", "48E"}
    for key, row in found.items():
        for heading, column, within in (
            ("NPV ($)", "npv_usd", 0.01),
            ("BCR", "bcr", 1e-9),
            ("IRR", "irr", 1e-6),
            ("Owner's after-tax NPV ($)", "owner_npv_usd", 0.01),
            ("Least debt cover", "least_debt_cover", 1e-9),
        ):
            value = float("nan") if row[heading] in (None, "none") else row[heading]
            assert value == pytest.approx(expected.loc[key, column], abs=within, nan_ok=True)


def test_the_values_shown_before_a_calculation_are_those_of_the_formulas(content, recalculated):
    for sheet in openpyxl.load_workbook(io.BytesIO(content), data_only=True):
        for row in sheet.iter_rows():
            stored = [cell for cell in row if isinstance(cell.value, int | float)]
            found = [recalculated[0][sheet.title][cell.coordinate].value for cell in stored]
            assert found == pytest.approx([cell.value for cell in stored], abs=1e-4), row[0].value


def test_another_discount_rate_typed_in_gives_the_warehouses_npv_at_it(
    project_home,  # noqa: F811
    recalculated,
):
    found, total = listed(recalculated[1])
    at_rate = """SELECT name, option, sum(net_usd / (1 + ?) ** (year - 2026 + 0.5)) AS npv_usd
        FROM option_cash_flows JOIN plants USING (plant_id) WHERE scenario = 'current'
        GROUP BY ALL"""
    expected = sql(project_home, at_rate, OTHER_RATE).set_index(["name", "option"])["npv_usd"]
    for key, row in found.items():
        assert row["NPV ($)"] == pytest.approx(expected[key], abs=0.01)
    plans = sql(
        project_home, "FROM plan_rates WHERE scenario = 'current' AND discount_rate = ?", OTHER_RATE
    )
    assert len(plans)
    assert total["NPV ($)"] == pytest.approx(plans["npv_usd"].sum(), abs=1)
    assert total["Difference ($)"] < -1000


def test_a_projects_name_stays_text(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    [sheet] = [sheet for sheet in book if sheet.title.endswith("third")]
    assert (sheet["A1"].value, sheet["A1"].data_type) == (f"Mill Creek: {NASTY}", "s")


def test_past_the_limit_projects_keep_their_sheets_and_the_rest_are_counted(
    project_home,  # noqa: F811
    monkeypatch,
):
    monkeypatch.setattr(audit, "MOST_FUNDED", 0)
    monkeypatch.setattr(audit, "MOST_STUDIED", 0)
    book = openpyxl.load_workbook(io.BytesIO(audited(project_home)), data_only=True)
    found, total = listed(book)
    assert {option for _, option in found} == {"third", "cheap", "mended", "bigger"}
    funded = sql(project_home, "FROM funding_plan WHERE scenario = 'current'")
    assert total["NPV ($)"] == pytest.approx(funded.query("is_project")["npv_usd"].sum())


def test_work_that_a_limit_moves_is_reconciled_with_the_plan(project_home, tmp_path):  # noqa: F811
    later = "UPDATE portfolio_choices SET online_year = 2040, npv_usd = 5 WHERE option = 'mended'"
    content = audited(changed(project_home, tmp_path, later))
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    row = listed(book)[0]["Boysen", "mended"]
    assert row["NPV in the plan's year ($)"] == 5
    assert "moves it to 2040" in book[row["Sheet"]]["A3"].value


def test_a_scenario_with_no_plan_and_no_projects_has_nothing_to_audit(project_home):  # noqa: F811
    with reading(project_home) as connection:
        assert audit.audit_data(connection, "unpriced") == ([], 0)
