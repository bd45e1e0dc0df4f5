"""Required work, the plan against running to failure, the sheet by year, and business cases."""

import re
import shutil

import openpyxl
import pytest

import tailrace
from pipelines.summary import print_summary
from tailrace.report import build_report
from tailrace.report.words import chance, usd
from tailrace.warehouse.files import reading
from tests.report.pages import NASTY, changed, figures, html_files, source, table_rows, text
from tests.report.utility import PROJECTS
from tests.support import sql


def current(home, table, condition="true"):
    return sql(home, f"FROM {table} WHERE scenario = 'current' AND {condition} ORDER BY ALL")


def test_the_headline_counts_required_work_and_names_the_years_that_are_short(
    utility_home, utility_report, capsys
):
    assert (current(utility_home, "valued_jobs", "action = 'required'")["npv_mean_usd"] < 0).all()
    short = current(utility_home, "plan_years", "shortfall_usd > 0")
    assert len(short)
    with reading(utility_home) as connection:
        print_summary(connection, utility_home)
    for said in (" ".join(capsys.readouterr().out.split()), text(utility_report, "index.html")):
        assert "2 of them are required, at a cost of $62M. Required work does not fit" in said
        assert not re.search("loses? money|jobs pay", said)
        for year in short.itertuples():
            assert f"{year.year} is short by {usd(year.shortfall_usd)}" in said


def test_required_work_is_held_against_the_whole_budget_too(utility_home, tmp_path):
    home = changed(utility_home, tmp_path, "UPDATE plan_years SET shortfall_usd = 0")
    assert not re.search("short|Over budget", str(tailrace.plan(home=home.root)))
    changed(utility_home, tmp_path, "UPDATE plan_summary SET budget_usd = 50e6")
    assert "the budget of $50M is short by $12M." in tailrace.plan(home=home.root).headline


def test_the_chart_against_running_to_failure_is_fleet_risk(utility_home, utility_report):
    chart = figures(utility_report, "index.html")[
        "Your plants: the plan against running to failure"
    ]
    traces = {trace["name"]: trace for trace in chart["data"]}
    for strategy, name in (("plan", "Plan"), ("run_to_failure", "Run to failure")):
        risk = current(utility_home, "fleet_risk", f"strategy = '{strategy}'")[:25]
        for what, expected in (
            ("spending", risk["planned_usd"] / 1e6),
            ("cost of failures", risk["expected_cost_usd"] / 1e6),
            ("expected failures", risk["expected_failures"]),
        ):
            assert traces[f"{name}: {what}"]["x"] == list(risk["year"])
            assert traces[f"{name}: {what}"]["y"] == pytest.approx(list(expected), rel=1e-5)


def test_the_sheet_by_year_adds_up_and_states_its_basis(utility_home, utility_report):
    book = openpyxl.load_workbook(utility_report.workbook, read_only=True)
    cells = [row for row in book["By year"].iter_rows() if row and row[0].value]
    book.close()
    assert {row[0].data_type for row in cells} == {"s"}
    rows = {row[0].value: [cell.value for cell in row[3:]] for row in cells}
    lines = {
        name: {year: amount for year, amount in zip(rows["Job"], row, strict=True) if amount}
        for name, row in rows.items()
    }

    def by_year(table, column, condition="true"):
        years = current(utility_home, table, condition).groupby("year")[column].sum()
        return pytest.approx({"Total": years.sum(), **years.to_dict()})

    for id_ in ("p01", "p02", "p03", "p04"):
        assert lines[PROJECTS[id_][0]] == by_year("capital_plan", "spend_usd", f"option = '{id_}'")
    assert lines["Total spending"] == by_year("capital_plan", "spend_usd")
    revenue = by_year("revenue_requirements", "revenue_requirement_usd")
    assert lines["Revenue requirement"] == revenue
    assert "At Alder, this is on the owner's terms of 50% debt at 5.00%" in " ".join(rows)
    assert "At Dogwood, this is on the scenario's nominal discount rate" in " ".join(rows)


def test_a_business_case_gives_the_warehouses_figures(utility_home, utility_report):
    page, own = "projects/p02.html", "option = 'p02'"
    [job] = current(utility_home, "valued_jobs", own).itertuples()
    said, rows = text(utility_report, page), table_rows(utility_report, page)
    assert NASTY in said and "<img" not in source(utility_report, page)
    assert "The runners are 71 years old." in said and "generator 1.5, turbine 2.5." in said
    assert f"within ten years is estimated at {chance(job.ten_year_failure_chance)}" in said
    assert f"NPV is {usd(job.npv_mean_usd)} (P10 {usd(job.npv_p10_usd)} to P90 " in said
    assert f"breaks even at a quote of {usd(job.break_even_quote_usd)}" in said

    timing = current(utility_home, "option_timing", own).set_index("online_year")["npv_mean_usd"]
    *dated, never = [row for row in rows if "Alternative" in row]
    assert dated[0]["Alternative"].startswith("Now") and "years later" in dated[-1]["Alternative"]
    assert (never["Alternative"], never["NPV"]) == ("Run to failure", "$0")
    assert [row["NPV"] for row in dated] == [usd(timing[int(row["In service"])]) for row in dated]

    [spending] = [row for row in rows if "Total" in row]
    for paid in current(utility_home, "capital_plan", own).itertuples():
        assert spending[str(paid.year)] == usd(paid.spend_usd)
    parts = {row["Part"]: row["Present value"] for row in rows if "Part" in row}
    assert parts["Reliability"] == usd(job.pv_reliability_usd)
    assert parts["Capital and O&M"] == usd(-job.pv_cost_usd)


def test_every_project_has_a_case_that_its_name_leads_to(utility_report):
    for id_, (name, plant, _) in PROJECTS.items():
        assert name in text(utility_report, f"projects/{id_}.html")
        assert f'href="projects/{id_}.html"' in source(utility_report, "index.html")
        assert f'href="../projects/{id_}.html"' in source(utility_report, f"plants/{plant}.html")
    required = text(utility_report, "projects/p01.html")
    assert "required by 2029" in required and "Do nothing (not allowed)" in required
    assert "Not assessed" in text(utility_report, "projects/p06.html")
    assert "none is valued here" in text(utility_report, "plants/birch.html")
    for page in html_files(utility_report):
        assert not re.search(r"\b(None(?! has a quote)|nan|inf)\b", text(utility_report, page))


def test_a_case_says_if_it_is_not_valued_and_goes_with_its_project(
    utility_home, utility_report, tmp_path
):
    home = changed(
        utility_home,
        tmp_path,
        "DELETE FROM investment_options WHERE option IN ('p05', 'p06')",
        "DELETE FROM projects WHERE option = 'p05'",
    )
    built = build_report(home, shutil.copytree(utility_report.out, home.report))
    assert "Not valued" in text(built, "projects/p06.html")
    assert built.removed == ("projects/p05.html",)
