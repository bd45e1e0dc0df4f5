import html
import json
import re
from urllib.parse import urldefrag

import duckdb
import pytest
from python_calamine import CalamineWorkbook

import tailrace
from pipelines.summary import print_summary
from tailrace.errors import TailraceError
from tailrace.report import build_report, words
from tailrace.warehouse.files import reading
from tailrace.warehouse.headline import headline_scenario
from tests.report.pages import NASTY, changed, figures, html_files, source, table_rows, text
from tests.support import sql


def test_there_is_a_page_for_each_scenario_plant_and_study(default_home, default_report):
    assert set(html_files(default_report)) == {
        "index.html",
        "scenarios/study_2010.html",
        "scenarios/dry_future.html",
        *(
            f"{folder}plants/{id_}.html"
            for folder in ("", "scenarios/study_2010/", "scenarios/dry_future/")
            for id_ in sql(default_home, "FROM plants")["plant_id"]
        ),
        *(f"studies/{id_}.html" for id_ in sql(default_home, "FROM studies")["study"]),
    }


def test_every_link_leads_to_a_file_of_the_report(eventful_report):
    links = set()
    for page in html_files(eventful_report):
        path = eventful_report.out / page
        for link in re.findall(r' (?:href|src)="([^"]*)"', source(eventful_report, page)):
            file, anchor = urldefrag(html.unescape(link))
            if not file.startswith("data:"):
                links.add(((path.parent / file).resolve() if file else path, anchor))
    assert len(links) > 100
    for target, anchor in links:
        assert target.is_file() and target.is_relative_to(eventful_report.out)
        assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8")


def test_each_fleet_has_its_own_answer_with_the_warehouses_totals(default_home, default_report):
    page = text(default_report, "scenarios/study_2010.html")
    plans = sql(default_home, "FROM plan_summary WHERE scenario = 'study_2010' AND options > 0")
    assert len(plans)
    for plan in plans.itertuples():
        jobs, npv = words.count(plan.options, "job"), words.usd(plan.npv_mean_usd)
        assert re.search(
            rf"{words.fleet_name(plan.fleet)}: {jobs} pays?, with an NPV of \{npv}", page
        )
        assert f"NPV {npv} 2010 dollars" in page
        assert f"The whole plan costs {words.usd(plan.capital_usd)}" in page
        assert f"between {words.usd(plan.npv_p10_usd)} and {words.usd(plan.npv_p90_usd)}" in page
    assert page.index("What to do.") < page.index("How sure.") < page.index("capacity, ranked")
    assert "failed in the last run" not in page


def test_only_a_users_own_reference_plants_are_said_to_be_beaten(default_report, eventful_report):
    bundled, own = (text(each, "index.html") for each in (default_report, eventful_report))
    assert "plants costed in 2009" in bundled and "the cheapest is “" not in bundled
    assert "the cheapest is “" in own


def test_the_terminal_the_report_the_workbook_and_the_api_lead_with_one_plan(
    default_home, default_report
):
    plan = tailrace.plan(home=default_home.root)
    printed = (default_home.root / "printed.txt").read_text(encoding="utf-8")
    first_sheet = CalamineWorkbook.from_path(default_report.workbook).get_sheet_by_index(0)
    sheet = " ".join(" ".join(map(str, row)) for row in first_sheet.to_python())
    assert (plan.scenario, plan.fleet) == ("current", "reclamation")
    for place in (printed, text(default_report, "index.html"), sheet):
        for line in str(plan).splitlines():
            assert line.startswith("- ") or line in " ".join(place.split())
    assert "millers_ferry" not in printed


def test_no_page_speaks_of_a_second_npv(eventful_report):
    for page in html_files(eventful_report):
        if not page.startswith("studies/"):
            said = text(eventful_report, page).lower()
            assert not re.search("verdict|at stake|mean npv|central (npv|est|bcr)|parts last", said)


def test_the_same_work_in_another_scenario_is_on_the_same_units(few_home, tmp_path):
    def compared(home):
        rows = table_rows(build_report(home, home.report), "plants/shasta.html")
        return {row["Scenario"] for row in rows if "Dollars of" in row}

    kept = "DELETE FROM plants WHERE plant_id <> 'shasta'"
    assert "dry_future" in compared(changed(few_home, tmp_path, kept))
    others = "UPDATE investment_options SET unit_names = '9' WHERE scenario <> 'current'"
    assert compared(changed(few_home, tmp_path, others)) == {"current"}


@pytest.mark.parametrize("name", [None, "ours", "null"])
def test_any_scenario_can_be_the_headline(name):
    connection = duckdb.connect()
    connection.execute(
        "CREATE TABLE settings AS SELECT 'headline' AS setting, ? AS value", [json.dumps(name)]
    )
    assert headline_scenario(connection) == (name or "current")


def test_the_headline_setting_picks_every_page_and_links_keep_their_scenario(
    few_home, default_report, tmp_path
):
    assert "Scenario current · 2026 dollars" in text(default_report, "plants/shasta.html")
    other = "scenarios/study_2010"
    assert "Scenario study_2010 · 2010" in text(default_report, f"{other}/plants/shasta.html")
    assert f'href="../{other}/plants/shasta.html"' in source(default_report, f"{other}.html")
    assert '"plants/' not in source(default_report, f"{other}.html")
    assert f'href="../../../{other}.html"' in source(default_report, f"{other}/plants/shasta.html")

    home = changed(
        few_home,
        tmp_path,
        """UPDATE settings SET value = '"study_2010"' WHERE setting = 'headline'""",
        "DELETE FROM plants WHERE plant_id <> 'shasta'",
    )
    built = build_report(home, home.report)
    for page in ("index.html", "plants/shasta.html"):
        assert "Scenario study_2010 · 2010 dollars" in text(built, page)
    assert "scenarios/current/plants/shasta.html" in built.written


def test_a_blocking_check_comes_before_the_plan(few_home, tmp_path, capsys):
    home = changed(
        few_home,
        tmp_path,
        "DELETE FROM plants WHERE plant_id <> 'shasta'",
        "INSERT INTO plant_checks VALUES ('shasta', 'capacity', 'blocking', 'Megawatts, surely.')",
    )
    built = build_report(home, home.report)
    with reading(home) as connection:
        print_summary(connection, home)
    for page in (text(built, "index.html"), capsys.readouterr().out):
        assert page.index("Megawatts, surely.") < page.index("What it rests on.")
    assert "Megawatts, surely." in text(built, "plants/shasta.html")


def test_a_large_fleet_gets_other_scenarios_pages_only_where_they_matter(
    few_home, tmp_path, monkeypatch
):
    monkeypatch.setattr("tailrace.report.build._MOST_PLANTS_IN_FULL", 1)
    kept = "DELETE FROM plants WHERE plant_id NOT IN ('lewiston', 'sixth_water')"
    home = changed(few_home, tmp_path, kept)
    built = build_report(home, home.report)
    assert [page for page in built.written if "dry_future/" in page] == [
        "scenarios/dry_future/plants/sixth_water.html"
    ]
    assert 'href="../plants/lewiston.html"' in source(built, "scenarios/dry_future.html")


def test_the_users_fleet_comes_first_whatever_it_is_called(default_home, tmp_path):
    home = changed(default_home, tmp_path, "UPDATE plants SET own = fleet = 'central_utah'")
    assert tailrace.plan(home=home.root).fleet == "central_utah"


def test_each_fleets_supply_curve_ends_at_its_own_energy(default_home, default_report):
    totals = sql(
        default_home,
        """SELECT if(kind = 'new_plant', 'New plants', fleet) AS fleet, sum(gained_mwh) / 1000 gwh
        FROM supply_curve JOIN plants USING (plant_id)
        WHERE scenario = 'current' AND cumulative_mwh NOT NULL
        GROUP BY ALL""",
    )
    chart = figures(default_report, "index.html")["Cost of added energy, cheapest first"]
    ends = {trace["name"]: trace["x"][-1] for trace in chart["data"][1:]}
    expected = {words.fleet_name(row.fleet): row.gwh for row in totals.itertuples()}
    assert ends == pytest.approx(expected, rel=1e-5)


def test_every_figure_states_its_basis_and_has_something_drawn(eventful_report):
    stated = re.compile(r"Unit: [^·<]+ · [^·<]+ · [^·<]*dollar[^·<]* · Energy: \w")
    for page in html_files(eventful_report):
        for figure in re.findall(r"<figure.*?</figure>", source(eventful_report, page), re.DOTALL):
            assert stated.search(figure), page
        for title, chart in figures(eventful_report, page).items():
            assert any(t.get("x") or t.get("y") for t in chart["data"]), (page, title)
        assert not re.search(r"\b(None(?! has a quote)|nan|inf)\b", text(eventful_report, page)), (
            page
        )


def test_a_simulated_plant_shows_its_tables(eventful_home, eventful_report):
    charts = figures(eventful_report, "plants/canyon_ferry.html")
    mine = "WHERE plant_id = 'canyon_ferry'"
    months = sql(
        eventful_home,
        f"FROM plant_monthly_energy {mine} AND scenario = 'current' ORDER BY month",
    )
    existing = charts["Mean energy in each month"]["data"][0]
    assert existing["y"] == pytest.approx(list(months["energy_mwh"] / 1000), rel=1e-5)

    *units, release = charts["Flow duration, by unit and increment"]["data"]
    assert [unit["name"] for unit in units[2:4]] == ["Unit 3", "+10%"]
    for point, cfs in enumerate(release["y"]):
        assert 0 < sum(unit["y"][point] for unit in units) <= cfs * 1.0001

    recorded = charts["Energy in each year"]["data"][-1]
    assert dict(zip(recorded["x"], recorded["y"], strict=True))[2002] == 318

    outage = sql(
        eventful_home,
        f"""SELECT lost_usd FROM outage_losses {mine} AND scenario = 'current'
        AND units_out = 1 AND outage_months = 2 AND start_month = 6""",
    )
    grid = charts["Value lost with one unit out"]["data"][0]
    assert grid["z"][1][5] == pytest.approx(outage["lost_usd"][0] / 1000, rel=1e-5)

    assert {"Benefit-cost ratio", "NPV", "Spill by cause"} < charts.keys()
    assert any("one input at a time" in title for title in charts)
    assert "Fitted to its records" in text(eventful_report, "plants/canyon_ferry.html")


def test_a_plant_without_a_record_says_so_and_draws_no_water(default_report):
    page = text(default_report, "plants/shasta.html")
    assert "Not simulated." in page and "inputs/flows/shasta.csv" in page
    assert "estimated" in page
    assert not any("Flow" in title for title in figures(default_report, "plants/shasta.html"))
    assert "No results yet" in text(default_report, "plants/lewiston.html")
    assert "want of energy figures: Lewiston" in text(default_report, "index.html")


def test_failures_come_first_on_the_fleet_page_and_show_on_their_own(eventful_report):
    page = text(eventful_report, "index.html")
    assert page.index("2 steps failed") < page.index("shasta.csv") < page.index("What it rests on.")
    assert "1 step failed" in text(eventful_report, "plants/shasta.html")
    assert "unfinished.toml" in text(eventful_report, "studies/unfinished.html")
    assert "No results" in text(eventful_report, "studies/unfinished.html")
    assert "failed" not in text(eventful_report, "plants/hoover.html")


def test_new_prices_name_the_plants_whose_verdict_changed(eventful_home, eventful_report):
    gained = sql(
        eventful_home,
        """SELECT name FROM result_changes JOIN plants USING (plant_id)
        WHERE scenario = 'study_2010' AND fleet = 'reclamation'
        GROUP BY name HAVING max(previous_bcr) < 1 AND max(bcr) >= 1""",
    )
    assert len(gained)
    page = text(eventful_report, "scenarios/study_2010.html")
    assert f"An uprate now pays at {words.listed(sorted(gained['name']))}." in page
    assert "Since the last prices" in page
    assert "What changed." not in text(eventful_report, "index.html")


@pytest.mark.parametrize(
    "study",
    [
        *("central_utah", "millers_ferry", "salmon_river", "sixth_power_plan"),
        *("canal", "mine", "two_dams", "own_plants"),
    ],
)
def test_bundled_and_users_studies_of_each_kind_have_charts(eventful_report, study):
    assert figures(eventful_report, f"studies/{study}.html")


def test_a_study_page_leads_with_its_result(eventful_report):
    # 200 MWh a day at $50 is $3.65M, and a sixth of 100 MW at $100/kW-yr is $1.67M.
    assert "benefits foregone: $5.32M" in text(eventful_report, "studies/mine.html")


def test_users_text_stays_text(eventful_report):
    for page in ("index.html", "plants/mill_creek.html", "studies/salmon_river.html"):
        assert NASTY in text(eventful_report, page)
    for page in html_files(eventful_report):
        assert "<img" not in source(eventful_report, page)
        assert "<b>not" not in source(eventful_report, page)
        assert not re.search("<(?!br>)", str(figures(eventful_report, page)))


def test_a_warehouse_without_results_still_gives_a_report(few_home, tmp_path):
    tables = sql(few_home, "SELECT table_name FROM duckdb_tables()")["table_name"]
    kept = ("plants", "scenarios", "studies")
    home = changed(few_home, tmp_path, *(f"DELETE FROM {t}" for t in tables if t not in kept))
    assert "Reclamation: no plan" in text(build_report(home, home.report), "index.html")
    changed(few_home, tmp_path, *(f"DELETE FROM {table}" for table in kept))
    assert html_files(build_report(home, home.report)) == ["index.html"]


def test_an_outdated_or_missing_warehouse_asks_for_a_run(few_home, home, tmp_path):
    outdated = changed(few_home, tmp_path / "old", "DROP VIEW valued_jobs")
    for each in (outdated, home):
        with pytest.raises(TailraceError, match="tailrace run"):
            build_report(each, each.report)
        assert not each.report.exists()
        with pytest.raises(TailraceError, match="tailrace run"):
            tailrace.plan(home=each.root)


@pytest.mark.parametrize(
    ("amount", "said"),
    [
        (0, "$0"),
        (-0.2, "$0"),
        (999.7, "$1k"),
        (232_700, "$233k"),
        (999_700, "$1M"),
        (-87_740_000, "\N{MINUS SIGN}$87.7M"),
        (100e6, "$100M"),
        (1.291e9, "$1.29B"),
    ],
)
def test_amounts_are_said_to_three_figures(amount, said):
    assert words.usd(amount) == said


def test_the_plan_says_which_files_were_doubted_or_not_read(default_home, tmp_path):
    home = changed(
        default_home,
        tmp_path,
        "INSERT INTO unmatched_flows VALUES ('inputs/flows/6172.csv', 6172)",
        "UPDATE scenario_vintages SET prices_from_inputs = true",
        """INSERT INTO price_files BY NAME SELECT 'hub.csv' AS source_file, 1 AS rows_read,
        'x' AS layout, 'Read.' AS notes, 'every price is 1.5 $/MWh' AS doubt""",
    )
    said = str(tailrace.plan(home=home.root))
    assert "1 flow file, such as inputs/flows/6172.csv." in said
    assert "Check hub.csv, which looks wrong: every price is 1.5 $/MWh." in said


def test_a_plants_page_warns_of_a_flow_files_remarks_and_not_its_notes(default_home, tmp_path):
    home = changed(
        default_home,
        tmp_path,
        """INSERT INTO flow_files BY NAME SELECT 'shasta' AS plant_id, 'a.csv' AS source_file,
        'x' AS layout, DATE '2020-01-01' AS first_date, DATE '2020-01-01' AS last_date,
        1 AS rows_read, 'Check Dam is read.' AS notes, 'One.' || chr(10) || 'Two.' AS remarks""",
    )
    page = text(build_report(home, tmp_path / "out"), "plants/shasta.html")
    assert "a.csv: One." in page and "a.csv: Two." in page
    assert "Check Dam" not in page
