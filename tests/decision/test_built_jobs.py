"""The valuation against twelve jobs that were really done."""

import pytest

from benchmarks import built_jobs
from tailrace.economics.components import RENEWED_BY
from tailrace.settings import Settings
from tests.support import ROOT, shared


@pytest.fixture(scope="module")
def jobs():
    shared(built_jobs.JOBS)
    return built_jobs.jobs()


@pytest.fixture(scope="module")
def found(jobs):
    for folder in ("hydrology/daily", "hourly/plants"):
        shared(folder)
    shared("national/generation_monthly.csv")
    return built_jobs.results()


def test_the_valuation_sees_each_part_as_old_as_it_was_at_its_job(jobs):
    shared("national/plants.csv")
    now = Settings().scenarios["current"].base_year
    for job in jobs:
        plant, (component,) = built_jobs.plant_before(job), RENEWED_BY[job["kind"]]
        for unit in plant.logical_units[: job["units"]]:
            history = component.history(plant, unit, now)
            assert (now - history.year, history.dated) == (job["part_age_years"], True), job["job"]


@pytest.mark.slow
def test_the_jobs_that_clearly_paid_pay_at_their_real_cost(found):
    clear = found.xs("real", level="cost").head(built_jobs.CLEARLY_PAYING)
    assert set(clear["action"]) <= {"go", "develop"}
    assert (clear["npv_usd"] > 0).all()


@pytest.mark.slow
def test_a_job_pays_just_where_its_real_cost_is_below_its_break_even_quote(jobs, found):
    for job, row in zip(jobs, found.xs("real", level="cost").itertuples(), strict=True):
        assert (row.npv_usd > 0) == (job["cost_usd"] < row.break_even_quote_usd), job["job"]


@pytest.mark.slow
def test_the_manual_lists_every_job_as_it_is_valued(found):
    page = (ROOT / "docs/validation.md").read_text("utf-8").splitlines()
    assert [row for row in built_jobs.table_rows(found) if row not in page] == []
