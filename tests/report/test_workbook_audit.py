import io

import openpyxl
import pytest

from tailrace.report.workbook import audit, sheets
from tailrace.warehouse.files import reading
from tests.report.pages import NASTY, audit_rows, recalculate
from tests.samples.projects import project_home  # noqa: F401
from tests.support import sql

#: 7% real, one of the rates at which the plan is shown.
OTHER_RATE = 0.08926
_RESULTS = """
    FROM valued_jobs
    LEFT JOIN (SELECT scenario, plant_id, option, credit_taken, least_debt_cover FROM owner_returns)
    USING (scenario, plant_id, option) WHERE scenario = 'current'
"""


def audited(home):
    """Return a workbook of the sheets Plan and Audit, and those of the jobs."""
    with reading(home) as connection:
        plan = sheets.Sheet("Plan", "valued_jobs", "", [("n", "")], [])
        return sheets.workbook("current", [plan, audit.audit_data(connection, "current")])


@pytest.fixture(scope="module")
def content(project_home):  # noqa: F811
    return audited(project_home)


@pytest.fixture(scope="module")
def recalculated(content, tmp_path_factory):
    """LibreOffice's values, as the workbook is and at another rate. No stored value is left."""
    same, other = (openpyxl.load_workbook(io.BytesIO(content)) for _ in range(2))
    [(sheet, cell)] = other.defined_names["discount_rate"].destinations
    other[sheet][cell] = OTHER_RATE
    return recalculate(tmp_path_factory.mktemp("calc"), same, other)


def test_libreoffice_gives_the_warehouses_results(project_home, recalculated):  # noqa: F811
    found, _ = audit_rows(recalculated[0])
    expected = sql(project_home, _RESULTS).set_index(["name", "job_name"])
    assert set(found) == set(expected.query("is_project or in_programme").index)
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
    found, total = audit_rows(recalculated[1])
    at_rate = """SELECT name, job_name, sum(net_usd / (1 + ?) ** (year - 2026 + 0.5)) AS npv_usd
        FROM option_cash_flows JOIN valued_jobs USING (scenario, plant_id, option)
        WHERE scenario = 'current' GROUP BY ALL"""
    expected = sql(project_home, at_rate, OTHER_RATE).set_index(["name", "job_name"])["npv_usd"]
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
    [sheet] = [sheet for sheet in book if "_1_1 _Q_ _R_" in sheet.title]
    assert (sheet["A1"].value, sheet["A1"].data_type) == (f"Mill Creek: {NASTY}", "s")


def test_past_the_limit_projects_keep_their_sheets_and_the_rest_are_counted(
    project_home,  # noqa: F811
    monkeypatch,
):
    monkeypatch.setattr(audit, "MOST_PLANNED", 0)
    book = openpyxl.load_workbook(io.BytesIO(audited(project_home)), data_only=True)
    found, total = audit_rows(book)
    projects = sql(project_home, f"{_RESULTS} AND is_project")
    assert {job for _, job in found} == set(projects["job_name"]) and len(projects) == 4
    assert total["NPV ($)"] == pytest.approx(projects.query("in_programme")["npv_usd"].sum())


def test_a_scenario_with_no_plan_and_no_projects_has_nothing_to_audit(project_home):  # noqa: F811
    with reading(project_home) as connection:
        assert audit.audit_data(connection, "unpriced") == ([], 0)
