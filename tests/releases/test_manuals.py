"""Every SQL and Python example in a released manual still runs."""

import re
from pathlib import Path

import duckdb
import pytest

import tailrace
from assets.cache.run import LakeRun
from tailrace.records.screening import screen_flows
from tailrace.stages import all_stages
from tailrace.tables.flows import RAW_FLOWS
from tailrace.warehouse.files import reading
from tailrace.wiring.task import Task
from tests.support import synthetic_flows

BROKEN = {
    "format-1 docs/queries.md 4": pytest.mark.xfail(
        raises=duckdb.BinderException,
        strict=True,
        reason="format 2 gave portfolio_choices an npv_usd, so this join's is ambiguous; "
        "removing it would break the programs of format 2",
    )
}
#: These ask for faults, for a study that the reader has just been told to add, or for jobs with a
#: quote, which ``funding_plan`` needs from format 3 on. The test's home has none of those.
MAY_BE_EMPTY = re.compile(
    "'stale'|'keswick'|answers.problems|'canyon_ferry_bypass'|'two_forks'|'my_plants'|'canal_drop'"
    "|cost_basis = 'quote'|funding_plan"
)
EXAMPLES = {
    f"{path.stem} {place}": (language, code)
    for path in sorted(Path(__file__).with_name("manuals").iterdir())
    for place, language, code in re.findall(
        r"^## ([^\n]*)\n\n```(\w+)\n(.*?)```", path.read_text("utf-8"), flags=re.M | re.S
    )
}


def run(name, **names):
    exec(EXAMPLES[name][1], names)
    return names


@pytest.fixture(scope="module")
def warehouse(synthetic_home):
    with reading(synthetic_home, as_analyst=True) as connection:
        yield connection


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=BROKEN.get(name, ()))
        for name, (language, _) in EXAMPLES.items()
        if language == "sql"
    ],
)
def test_a_released_query_runs(warehouse, name):
    query = EXAMPLES[name][1]
    assert warehouse.execute(query).fetchall() or MAY_BE_EMPTY.search(query)


def test_each_python_example_has_a_test_below():
    source = Path(__file__).read_text("utf-8")
    programs = [name for name, (language, _) in EXAMPLES.items() if language == "python"]
    assert programs
    assert [name for name in programs if f'"{name}"' not in source] == []


@pytest.mark.parametrize("name", ["format-1 docs/python.md 1", "format-2 docs/how-to/python.md 1"])
def test_a_released_appraisal_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    synthetic_flows(5000, 3790, 0, years=3).to_csv("canyon_ferry.csv", index=False)
    names = run(name)
    assert list(names["appraisal"].uprates["increase_pct"]) == [15, 30]
    assert set(names["with_bypass"].bypass_cfs) == {500}


def test_the_released_loading_of_units_runs():
    assert run("format-1 docs/dispatch.md 3")["plant"] == tailrace.load_plant("grand_coulee")


def test_the_released_building_of_a_report_runs(run_home, monkeypatch):
    monkeypatch.setenv("TAILRACE_HOME", str(run_home.root))
    assert run("format-1 docs/report.md 1")["built"].written
    assert (run_home.report / "index.html").exists()


@pytest.mark.parametrize(
    "name", ["format-1 docs/architecture.md 1", "format-2 docs/architecture.md 1"]
)
def test_the_released_plan_of_a_stage_runs(name, small_home):
    """It is an excerpt, so the names that its module imported are supplied."""
    imported = {"Task": Task, "RAW_FLOWS": RAW_FLOWS, "screen_flows": screen_flows}
    plan = run(name, Run=LakeRun, Iterator=list, **imported)["_plan"]
    tasks = list(plan(LakeRun(small_home, all_stages())))
    assert "mill_creek" in [task.plant_id for task in tasks]
