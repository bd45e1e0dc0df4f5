"""The command line."""

import csv
import io
import os
import re
import subprocess
import sys

import pytest

from pipelines import console
from tests.support import ROOT, cli, did, sql, typed_in


def rows_of(done):
    assert done.returncode == 0, done.stderr
    return list(csv.reader(io.StringIO(done.stdout)))


def test_the_default_run_shows_progress_the_answer_and_the_next_step(default_home):
    printed = (default_home.root / "printed.txt").read_text(encoding="utf-8")
    in_order = ["simulate", "publish", "Scenario current", "What it rests on.", "--fetch", "Next:"]
    positions = [printed.index(text) for text in in_order]
    assert positions == sorted(positions)
    assert "Highs" not in printed


def test_the_default_run_keeps_the_two_fleets_apart(default_home):
    fleets = sql(default_home, "FROM fleet_summary WHERE scenario = 'study_2010'").set_index(
        "fleet"
    )
    counts = fleets[["plant_count", "simulated_plant_count"]].T.to_dict("list")
    assert counts == {"reclamation": [57, 0], "central_utah": [2, 2]}
    ratings = sql(default_home, "FROM data_quality JOIN plants USING (plant_id)")
    assert list(ratings.query("fleet == 'reclamation'")["rating"]) == [4] * 58


def test_a_bad_file_fails_its_plant_alone_with_a_message(run_home):
    path = run_home.inputs / "flows" / "boysen.csv"
    lines = path.read_text().splitlines()
    lines[100] = "2000-04-09,12o0,4715"
    path.write_text("\n".join(lines))
    done = typed_in("run", "--home", run_home.root)
    assert done.returncode == 1
    assert "boysen.csv, line 101, column 'total_outflow_cfs', value '12o0'" in done.stderr
    assert "Traceback" not in done.stderr + done.stdout
    assert did(run_home, "failed", "ingest") == ["boysen"]
    valued = set(sql(run_home, "FROM uprate_economics")["plant_id"])
    assert "canyon_ferry" in valued
    assert "boysen" not in valued


def test_an_unknown_setting_is_refused_before_anything_runs(home):
    home.settings_file.write_text("[scenarios.current]\ndiscont_rate = 0.05")
    done = typed_in("--home", home.root, "run")
    assert (done.returncode, home.warehouse.exists()) == (1, False)
    assert "nearest valid name is 'discount_rate'" in done.stderr


def test_fetching_while_offline_still_publishes(run_home):
    done = typed_in("run", "--fetch", "--home", run_home.root)
    assert done.returncode == 0, done.stderr
    assert "stale, as listed in the table source_status" in done.stderr
    assert did(run_home, "computed", "simulate") == []


def test_csv_output_keeps_numbers_and_disarms_formulas(default_home):
    query = """SELECT '=1+1' AS "@a", -2.5 AS b, NULL AS c, 'x,"y"' AS d"""
    done = typed_in("query", query, "--csv", "--home", default_home.root)
    assert rows_of(done) == [["'@a", "b", "c", "d"], ["'=1+1", "-2.5", "", 'x,"y"']]


def test_a_table_shows_markup_as_text(default_home):
    done = typed_in("query", "SELECT '[bold]x[/] ' || chr(27) AS a", "--home", default_home.root)
    assert "[bold]x[/] ?" in done.stdout


@pytest.mark.parametrize(
    ("query", "cause"), [("FROM plant", "plants"), ("DROP TABLE plants", "read-only")]
)
def test_a_bad_query_gets_a_message(default_home, query, cause):
    done = typed_in("query", query, "--home", default_home.root)
    assert done.returncode == 1
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_a_query_before_any_run_says_what_to_do(tmp_path):
    assert "run `tailrace run` first" in cli("query", "FROM plants", cwd=tmp_path).stderr


def test_the_command_works_beside_a_users_packages_of_the_same_names(default_home, tmp_path):
    for name in ("pipelines", "assets"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("raise RuntimeError('theirs')")
    (tmp_path / "schemas.py").write_text("raise RuntimeError('theirs')")
    done = subprocess.run(
        [sys.executable, "-m", "tailrace", "query", "SELECT 7", "--home", default_home.root],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert (done.stderr, done.stdout.split()[-1]) == ("", "7")


def test_the_version_is_printed():
    assert re.fullmatch(r"tailrace \d+\.\d+\S*\n", cli("--version").stdout)


def test_a_terminal_shows_plants_done_and_time_left(monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with console.progress() as progress:
        progress("calibrate", 0, 1400, "plants")
        progress("calibrate", 350, 1400, "plants")
    assert re.search(r"calibrate.*350 of 1,400 plants, 0:00:\d\d left", capsys.readouterr().err)


def test_inspect_prints_the_rows_as_read(tmp_path):
    path = tmp_path / "gauge.txt"
    path.write_text("Date;Outflow (m3/s)\n14.02.2020;2,8316846592\n13.02.2020;\n")
    assert rows_of(typed_in("inspect", path, "--csv", "--home", tmp_path)) == [
        [
            "date",
            "total_outflow_cfs",
            "turbine_flow_cfs",
            "pool_elevation_ft",
            "tailwater_ft",
            "storage_af",
        ],
        ["2020-02-13", "", "", "", "", ""],
        ["2020-02-14", "100", "", "", "", ""],
    ]
    assert "is total_outflow_cfs, from" in typed_in("inspect", path, "--home", tmp_path).stdout


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("pipelines.cli, tailrace.warehouse.files", "pandas dagster numpy"),
        ("tailrace.api", "dagster schemas assets pipelines"),
        ("tailrace.workers.batch", "dagster schemas assets pipelines"),
        ("assets.publishing.record, assets.running.lock, pipelines.summary", "dagster pandas"),
    ],
)
def test_imports_point_one_way_and_the_command_starts_light(module, unwanted):
    script = f"import sys, {module}; print(*set(sys.modules) & set({unwanted.split()}))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
