import io
import re
import zipfile

import pandas as pd
import pytest

from tailrace.report.answer import answers
from tailrace.report.workbook import sheets as writer
from tailrace.warehouse.files import reading
from tests.report.pages import NASTY
from tests.support import sql


@pytest.fixture(scope="module")
def sheets(eventful_report):
    return pd.read_excel(eventful_report.workbook, sheet_name=None, engine="calamine")


def test_the_ranking_is_the_warehouses_with_units_and_the_headline_first(eventful_home, sheets):
    ranking = sheets["Ranking"]
    assert list(ranking["Scenario"].unique()) == ["current", "dry_future", "study_2010"]
    found = ranking.set_index(["Scenario", "Plant id"])["Max NPV ($ of the base year)"]
    expected = sql(eventful_home, "FROM uprate_ranking").set_index(["scenario", "plant_id"])
    assert found.to_dict() == pytest.approx(expected["max_npv_usd"].to_dict())


def test_unit_months_add_up_to_each_simulated_plants_energy(eventful_home, sheets):
    units = sheets["Unit monthly energy"].query("`Unit kind` == 'existing'")
    totals = units.groupby(["Scenario", "Plant id"])[["On peak (MWh)", "Off peak (MWh)"]].sum()
    plants = sql(eventful_home, "FROM plant_energy WHERE energy_basis = 'simulated'")
    plants = plants.set_index(["scenario", "plant_id"])
    assert totals["On peak (MWh)"].to_dict() == pytest.approx(plants["on_peak_mwh"].to_dict())
    assert totals["Off peak (MWh)"].to_dict() == pytest.approx(plants["off_peak_mwh"].to_dict())


def test_every_heading_is_distinct_and_explained(sheets):
    explained = sheets["Columns"].dropna(subset="Meaning").groupby("Sheet")["Heading"].agg(list)
    not_tables = {"About", "Audit", "By year", "Columns"}
    for name in {name for name in sheets if name[0].isalpha()} - not_tables:
        assert list(sheets[name].columns) == explained[name]


def test_failures_come_straight_after_the_about_sheet(sheets):
    assert list(sheets)[:2] == ["About", "Failures"]
    assert set(sheets["Failures"]["Part"]) == {"shasta", "unfinished"}


def test_users_text_stays_text(eventful_report, sheets):
    names = sheets["Plants"].set_index("Plant id")["Name"]
    assert names["mill_creek"] == NASTY
    assert names["boysen"] == "<r><t>Boysen</t></r>"
    with zipfile.ZipFile(eventful_report.workbook) as book:
        formulas = [
            f for name in book.namelist() for f in re.findall(b"<f>.*?</f>", book.read(name))
        ]
    assert not any(b"1+1" in formula for formula in formulas)


def test_it_opens_with_the_answer_of_the_terminal_and_the_report(eventful_home, sheets):
    with reading(eventful_home) as connection:
        first = answers(connection, "current")[0]
    assert sheets["About"].iloc[1, 0] == first.title
    assert {text.text for text in first.paragraphs} <= set(sheets["About"].iloc[:, 1])


def test_a_large_fleet_gets_the_headline_scenario_alone(eventful_home, monkeypatch):
    monkeypatch.setattr(writer, "MOST_PLANTS_IN_ALL_SCENARIOS", 10)
    with reading(eventful_home) as connection:
        found = {str(item[0]): item for item in writer.workbook_data(connection, "current")}
    assert {row[0] for row in found["Jobs"].rows} == {"current"}
    assert found["Jobs"].description.startswith("Only the scenario current")
    assert len(found["Scenarios"].rows) == 3


def test_a_table_longer_than_excel_allows_goes_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(writer, "MOST_ROWS", 2)
    long = writer.Sheet("Long", "t", "", [("n", "")], [(n,) for n in range(5)])
    content = io.BytesIO(writer.workbook("current", [long]))
    found = pd.read_excel(content, sheet_name=None, engine="calamine")
    parts = [list(found[name]["N"]) for name in ("Long", "Long (2)", "Long (3)")]
    assert parts == [[0, 1], [2, 3], [4]]


def test_the_sheets_of_jobs_have_one_npv_and_one_year(sheets):
    for name in ("Plan", "Jobs"):
        headings = list(sheets[name].columns)
        assert [each for each in headings if each.startswith("NPV (")] == [
            "NPV ($ of the base year)"
        ]
        assert "Year in service" in headings
        assert not re.search("Verdict|Lasting|stake|Information|Start year|Online", str(headings))
