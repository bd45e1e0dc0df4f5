"""`tailrace save` and `tailrace compare` on a home folder of one invented plant."""

import csv

import pytest

from assets.recording.causes import causes
from assets.running.refresh import refreshing
from tailrace.home import write_whole
from tests.support import refresh, sql, typed_in

PLANT = """
name = "=Mill"
rated_head_ft = 300
price_region = "northwest"
egrid_subregion = "NWPP"
units = [{capacity_kw = 20000, count = 2, runner_year = 1965, rewind_year = 1970}]
"""
PROJECT = """
plant = "mill"
name = "Rewind unit 1"
kind = "rewind"
units = [1]
capital_usd = 4e6
dollar_year = 2026
online_year = 2031
required_by = 2031
"""
SETTINGS = """
bundled = false
uncertainty.draws = 20
portfolio.generic_options = false
"""


def test_a_saved_plan_is_compared_after_prices_rise(home, monkeypatch):
    # Dagster's record of each run would take most of the time.
    monkeypatch.setattr("pipelines.commands.plans._refresh", lambda _, folder: refresh(folder))

    def tailrace(*arguments):
        return typed_in(*arguments, "--home", home.root)

    home.settings_file.write_text(SETTINGS)
    (home.inputs / "plants" / "mill.toml").write_text(PLANT)
    (home.inputs / "projects" / "p01.toml").write_text(PROJECT)
    months = "".join(f"2020,{month},17000\n" for month in range(1, 13))
    (home.inputs / "generation" / "mill.csv").write_text(f"year,month,generation_mwh\n{months}")
    done = tailrace("save", "Budget")
    assert done.returncode == 0, done.stderr
    kept = (home.plans / "budget.json").read_bytes()
    assert "already saved" in tailrace("save", "budget").stderr

    home.settings_file.write_text(f"{SETTINGS}scenarios.current.energy_price_scale = 1.5\n")
    [row] = csv.DictReader(tailrace("compare", "budget", "--csv").stdout.splitlines())
    assert (row["option"], row["change"], row["name"]) == ("p01", "kept", "'=Mill")
    assert row["prices_usd"] == row["npv_change_usd"] != "0"
    [npv_usd] = sql(home, "SELECT npv_mean_usd FROM plan_summary WHERE scenario = 'current'").iloc[
        0
    ]
    assert int(row["npv_usd"]) == round(npv_usd)
    assert (home.plans / "budget.json").read_bytes() == kept

    write_whole(home.cache / "last-plan.json", kept)
    pages = [{"npv_mean_usd": int(row[name])} for name in ("was_npv_usd", "npv_usd")]
    with refreshing(home) as started:
        assert causes(started, "user", *pages).startswith("By cause: prices ")
        # The plan that is kept is now today's, which that earlier page did not show.
        assert causes(started, "user", *pages) == ""

    (sheet := home.root / "last year.csv").write_text("ID,In service\nP01,2029\nP77,2030\n")
    done = tailrace("compare", sheet)
    assert "1 moved" in done.stdout
    assert "Rewind unit 1" in done.stdout
    assert "P77" in done.stderr


@pytest.mark.parametrize("name", ["../up", "a b", "con", "", "x" * 65])
def test_a_name_that_is_no_file_name_is_refused_before_anything_runs(home, name):
    done = typed_in("save", name, "--home", home.root)
    assert (done.returncode, "cannot name a plan" in done.stderr) == (1, True)
    assert not home.warehouse.exists()


def test_an_unknown_plan_is_refused_with_those_that_are_saved(home):
    home.plans.mkdir()
    (home.plans / "budget.json").touch()
    done = typed_in("compare", "bugdet", "--home", home.root)
    assert (done.returncode, "saved plans: budget" in done.stderr) == (1, True)
