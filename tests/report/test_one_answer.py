"""Every surface gives each job the same action, year, cost and NPV."""

import re
import shutil
from functools import partial
from itertools import pairwise

import openpyxl
import pytest

import tailrace
from pipelines.summary import print_summary
from tailrace.home import Home
from tailrace.report import build_report
from tailrace.report.words import percent, usd
from tailrace.warehouse.files import reading
from tests.report.pages import (
    audit_rows,
    changed,
    figures,
    html_files,
    recalculate,
    table_rows,
    text,
)
from tests.support import built_once, made_once, refresh, sql, synthetic_flows, typed_in

_SETTINGS = "\n[uncertainty]\ndraws = 400\n[portfolio]\nyearly_budget_usd = 40e6\n"
_PLANT = """name = "{name}"\ncapacity_kw = {kw}\nrated_head_ft = 300\ntailwater_ft = 700
price_region = "northwest"\negrid_subregion = "NWPP"\n"""
#: Each plant's capacity and mean flow. The last has its megawatts given as kilowatts.
_PLANTS = {"alder": (200_000, 16_000), "birch": (200_000, 16_000), "cedar": (60, 3000)}
_PROJECTS = {
    "fifth": 'plant = "alder"\nkind = "new_unit"\nadded_mw = 60\ncapital_usd = 45e6',
    "old_quote": 'plant = "birch"\nkind = "new_unit"\nadded_mw = 60\ncapital_usd = 40e6\n'
    "dollar_year = 2020",
    "dear": 'plant = "alder"\nkind = "rewind"\ncapital_usd = 300e6',
    "unchecked": 'plant = "cedar"\nkind = "runner"\ncapital_usd = 1e6',
}
_JOBS = "FROM valued_jobs WHERE scenario = 'current'"


def _run(home):
    assert typed_in("init", "--home", home.root).returncode == 0
    with home.settings_file.open("a", encoding="utf-8") as file:
        file.write(_SETTINGS)
    for seed, (id_, (kw, cfs)) in enumerate(_PLANTS.items()):
        plant = _PLANT.format(name=id_.title(), kw=kw)
        units = f"[[units]]\ncapacity_kw = {kw / 2}\nrunner_year = 1950\n" * 2
        (home.inputs / "plants" / f"{id_}.toml").write_text(plant + units)
        synthetic_flows(cfs, 1000, seed).to_csv(home.inputs / "flows" / f"{id_}.csv", index=False)
    years = "".join(f"cedar,{year},300000\n" for year in range(2002, 2010))
    generation = home.inputs / "generation" / "recorded.csv"
    generation.write_text(f"plant_id,year,net_generation_mwh\n{years}")
    for id_, fields in _PROJECTS.items():
        (home.inputs / "projects" / f"{id_}.toml").write_text(f'name = "The {id_} job"\n{fields}')
    refresh(home)


@pytest.fixture(scope="session")
def owner(tmp_path_factory):
    return built_once(tmp_path_factory, "one answer", _run)


@pytest.fixture(scope="session")
def report(owner, tmp_path_factory):
    return made_once(tmp_path_factory, "one answer report", partial(build_report, owner))


@pytest.fixture
def printed(owner, capsys, monkeypatch):
    def at_width(columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        with reading(owner) as connection:
            print_summary(connection, owner)
        return capsys.readouterr().out

    return at_width


def test_each_job_of_the_plan_has_one_action_year_cost_and_npv(owner, report, printed, tmp_path):
    jobs = sql(owner, f"{_JOBS} AND in_programme")
    assert set(jobs["action"]) == {"go", "develop"}
    assert (jobs["quote_dollar_year"] != jobs["dollar_year"]).any()
    assert (jobs["action_year"] != jobs["best_year"]).any() and jobs["best_year"].notna().all()

    lines = [re.split(r"\s{2,}", line.strip()) for line in printed(400).splitlines()]
    terminal = {(first[0], second[0]): first[1:] for first, second in pairwise(lines)}
    fleet_page = table_rows(report, "index.html")
    [book] = recalculate(tmp_path, openpyxl.load_workbook(report.workbook))
    audit, total = audit_rows(book)
    sheet = {row[2:4]: row[4:] for row in book["Plan"].values if row[0] == "current"}
    programme = tailrace.plan(home=owner.root).programme.set_index(["plant_id", "option"])
    answers = sql(owner, "FROM answers.options").set_index(["plant_id", "option"])
    assert len(programme) == len(sheet) == len(jobs)

    columns = ["action", "action_year", "capital_usd", "npv_mean_usd"]
    for job in jobs.itertuples():
        key, named = (job.plant_id, job.option), (job.name, job.job_name)
        exact = pytest.approx([getattr(job, column) for column in columns], abs=0.01)
        assert list(programme.loc[key, columns]) == exact
        assert list(answers.loc[key, columns]) == exact
        assert [audit[named][each] for each in ("Action", "Year", "Cost ($)", "NPV ($)")] == exact
        assert [sheet[named][at] for at in (0, 1, 2, 6)] == exact

        cost, npv = usd(job.capital_usd), usd(job.npv_mean_usd)
        said = {"Action": job.action, "Year": str(job.action_year), "Cost": cost, "NPV": npv}
        assert [terminal[named][at] for at in (0, 1, 2, 4)] == list(said.values())
        page = f"plants/{job.plant_id}.html"
        on_fleet_page = [row for row in fleet_page if row.get("Plant") == job.name]
        for rows in (on_fleet_page, table_rows(report, page)):
            its = [row for row in rows if job.job_name in (row.get("Job"), row.get("Best job"))]
            found = {(name, row[name]) for row in its for name in said if name in row}
            assert found == set(said.items())
        case = text(report, page).partition(f"{job.job_name}: {job.action}.")[2]
        case = case.partition("Next step")[0]
        assert f"In service in {job.action_year}, its NPV is {npv} " in case and cost in case

    assert total["NPV ($)"] == pytest.approx(jobs["npv_mean_usd"].sum(), abs=1)
    assert f"an NPV of {usd(total['NPV ($)'])}" in tailrace.plan(home=owner.root).headline


def test_the_plan_at_its_own_rate_is_the_headline(owner, report):
    [rate] = sql(owner, "FROM scenarios WHERE scenario = 'current'")["discount_rate"]
    rows = table_rows(report, "index.html")
    [own] = [row for row in rows if row.get("Nominal rate") == percent(rate)]
    assert f"with an NPV of {own['NPV']}" in tailrace.plan(home=owner.root).headline


def test_a_quote_is_said_as_it_was_given(owner, report):
    assert "Its cost is quoted at $45M (" in text(report, "plants/alder.html")
    assert "quoted at $40M in 2020 dollars, which is" in text(report, "plants/birch.html")
    assert "quoted at $45M." in str(tailrace.plan(home=owner.root))
    rows = table_rows(report, "index.html")
    assert [row["Cost"] for row in rows if row.get("Job") == "The fifth job"] == ["$45M"]


def test_the_tornado_is_centred_on_the_npv(owner, report):
    best = sql(owner, f"{_JOBS} AND plant_id = 'alder' AND in_programme").iloc[0]
    title = f"{best['job_name']}: NPV as one input at a time swings"
    centre = figures(report, "plants/alder.html")[title]["data"][0]["base"]
    assert centre == pytest.approx(best["npv_mean_usd"] / 1e6, rel=1e-5)


def test_a_blocked_plant_has_no_figures_or_rank_on_any_page(report, printed):
    for page in html_files(report):
        if page.endswith("cedar.html"):
            said = text(report, page).partition("Not assessed")[2]
            assert "The unchecked job not assessed" in said
            assert not re.search(r"\$\d", said) and not figures(report, page)
        elif "plants/" not in page and "projects/" not in page:
            rows = [row for row in table_rows(report, page) if row.get("Plant") == "Cedar"]
            assert {row["Action"] for row in rows if "Action" in row} == {"not assessed"}
            for name in ("Rank", "Year", "Cost", "Break-even", "NPV", "BCR", "Best NPV"):
                assert {row[name] for row in rows if name in row} <= {"\N{EN DASH}"}
            assert "Cedar:" not in str(figures(report, page))
    [line] = [line for line in printed(100).splitlines() if "The unchecked job" in line]
    assert "Action: not assessed." in line and "$" not in line


def test_the_terminal_fits_its_table_in_100_columns_and_explains_other_projects(printed):
    said = printed(100)
    table = said[said.index("Plant and job") : said.index("What to do.")]
    assert max(map(len, table.splitlines())) <= 100
    assert re.search(r"The dear job\. Action: no\..*It does not pay at its quote\.", said)


def test_the_headline_says_that_a_limit_leaves_out_jobs_that_pay(owner, tmp_path):
    shutil.copytree(owner.root, (home := Home(tmp_path / "home")).root)
    settings = home.settings_file.read_text(encoding="utf-8")
    for budget, headline in (
        (50e6, r"\d+ jobs? pays? and fits? within the budget of \$50M, with an NPV of "),
        (1e3, r"No job that pays fits within the budget of \$1k\.$"),
    ):
        limited = settings.replace("yearly_budget_usd = 40e6", f"budget_usd = {budget}")
        home.settings_file.write_text(limited, encoding="utf-8")
        refresh(home)
        plan = tailrace.plan(home=home.root)
        assert re.match(f"Your plants: {headline}", plan.headline)
        assert "would pay, but there is no room within the budget" in str(plan)


def test_a_plan_for_emissions_does_not_say_that_all_its_jobs_pay(owner, tmp_path):
    home = changed(
        owner,
        tmp_path,
        "UPDATE plan_summary SET objective = 'co2e'",
        "UPDATE option_uncertainty SET npv_mean_usd = -1e6 WHERE option = 'fifth'",
    )
    headline = tailrace.plan(home=home.root).headline
    assert "To avoid the most CO2e, the plan holds" in headline and "1 job loses money." in headline


def test_an_empty_plan_says_what_comes_closest_and_how_many_pay_later(owner, tmp_path):
    home = changed(
        owner,
        tmp_path,
        """UPDATE option_uncertainty SET in_programme = false,
        action = if(option = 'fifth', 'later', 'no') WHERE action <> 'not_assessed'""",
    )
    [quote_usd] = sql(home, f"{_JOBS} AND option = 'fifth'")["break_even_quote_usd"]
    said = str(tailrace.plan(home=home.root))
    assert "Your plants: No job is in the plan yet." in said
    assert "What comes closest. Alder: The fifth job. Action: later." in said
    assert f"It breaks even at a quote of {usd(quote_usd)}." in said
    assert "1 job pays best after the programme ends." in said
