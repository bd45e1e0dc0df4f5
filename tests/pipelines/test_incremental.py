"""Only what changed is recomputed, and the result is that of a fresh run."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from assets.cache.planning import Selection
from assets.running.refresh import refreshing
from tailrace.home import Home, files_in
from tailrace.workers.code_version import code_version
from tests.support import ROOT, contents, did, refresh, sql, synthetic_flows

PER_PLANT = {"ingest", "validate", "calibrate", "simulate", "dispatch", "dependable"}


def append(path, text):
    path.write_text(path.read_text() + text)


def write_prices(home, usd_per_mwh):
    rows = "".join(f"{year},{usd_per_mwh},{usd_per_mwh / 2}\n" for year in range(2026, 2051))
    (home.inputs / "prices" / "mine.csv").write_text(f"year,on_peak,off_peak\n{rows}")


def test_a_second_run_recomputes_nothing_even_if_files_were_touched_and_moved(run_home):
    before = contents(run_home)
    for path in [run_home.settings_file, *files_in(run_home.inputs)]:
        os.utime(path, (0, 0))
    refresh(run_home)
    assert did(run_home, "computed") == []
    assert "canyon_ferry" in did(run_home, "reused", "simulate")
    assert sql(run_home, "SELECT DISTINCT run_id FROM run_log").size == 2
    assert contents(run_home) == before


def test_one_changed_record_simulates_that_plant_alone(run_home):
    synthetic_flows(6000, 3790, 9).to_csv(run_home.inputs / "flows/canyon_ferry.csv", index=False)
    refresh(run_home)
    for stage in ("ingest", "validate", "simulate", "economics", "options"):
        assert did(run_home, "computed", stage) == ["canyon_ferry"]
    valued = sql(run_home, "FROM last_run WHERE plants_computed IS NOT NULL")
    assert set(valued["stage"]) >= {"energy", "outages"}
    assert set(valued["plants_computed"]) == {len(sql(run_home, "FROM plants"))}


def test_a_changed_discount_rate_simulates_nothing(run_home):
    append(run_home.settings_file, "[scenarios.study_2010]\ndiscount_rate = 0.06\n")
    refresh(run_home)
    assert did(run_home, "computed", "outages") == ["study_2010"]
    assert "economics" in did(run_home, "computed")
    assert not PER_PLANT & set(did(run_home, "computed"))


def test_changed_prices_simulate_nothing_and_the_history_shows_what_moved(run_home):
    write_prices(run_home, 400)
    refresh(run_home)
    assert did(run_home, "computed", "outages") == ["current", "dry_future"]
    assert not PER_PLANT & set(did(run_home, "computed"))
    moved = sql(run_home, "FROM result_changes WHERE plant_id = 'canyon_ferry'")
    assert set(moved["scenario"]) == {"current", "dry_future"}
    assert (moved["npv_change_usd"] > 0).all()
    assert (moved["price_vintage"] != moved["previous_price_vintage"]).all()

    history = sql(run_home, "FROM result_history ORDER BY ALL")
    for path in [*files_in(run_home.lake / "result_history"), *files_in(run_home.lake / "run_log")]:
        path.write_bytes(b"damaged")
    refresh(run_home)
    assert sql(run_home, "FROM result_history ORDER BY ALL").equals(history)
    assert len(files_in(run_home.lake / "run_log")) == 3


def test_a_plant_in_a_new_region_is_no_revision_of_prices(run_home):
    regions = "SELECT DISTINCT price_region FROM energy_prices"
    before = len(sql(run_home, regions))
    (run_home.inputs / "plants" / "shasta.toml").touch()
    refresh(run_home)
    assert len(sql(run_home, regions)) > before
    assert sql(run_home, "FROM result_changes").empty
    assert "shasta" in set(sql(run_home, "FROM result_history")["plant_id"])


def test_removed_inputs_remove_their_rows(run_home):
    for name in ("flows/boysen.csv", "flows/mill_creek.csv", "plants/mill_creek.toml"):
        (run_home.inputs / name).unlink()
    refresh(run_home)
    basis = sql(
        run_home, "SELECT DISTINCT energy_basis FROM plant_energy WHERE plant_id = 'boysen'"
    )
    assert list(basis["energy_basis"]) == ["published"]
    having = "SELECT schema_name || '.' || table_name AS name FROM duckdb_columns()"
    tables = sql(run_home, f"{having} WHERE column_name = 'plant_id'")["name"]
    found = (
        f"SELECT '{name}' AS name FROM {name} WHERE plant_id = 'mill_creek'" for name in tables
    )
    assert list(sql(run_home, " UNION ".join(found))["name"]) == ["main.run_log"]


def changes(home, random):
    """Things a user might do between runs."""
    flows, plants = home.inputs / "flows", home.inputs / "plants"
    record = synthetic_flows(random.uniform(800, 3000), 4715, random.integers(99))
    years = "".join(f"canyon_ferry,{y},{random.uniform(3e5, 4e5):.0f}\n" for y in range(2003, 2010))
    return [
        lambda: record.to_csv(flows / "boysen.csv", index=False),
        lambda: (flows / "mill_creek.csv").unlink(),
        lambda: (plants / "hoover.toml").write_text(f"on_peak_share = {random.uniform():.2f}"),
        lambda: (home.inputs / "generation/all.csv").write_text(f"plant_id,year,mwh\n{years}"),
        lambda: write_prices(home, random.uniform(30, 90)),
        lambda: append(home.settings_file, "[scenarios.wet]\nhydrology.flow_scale = 1.2\n"),
        lambda: random.choice(files_in(home.lake / "daily_flows")).write_bytes(b"PAR1"),
        lambda: (plants / "davis.toml").write_text("rated_hed_ft = 3"),
        lambda: (plants / "shasta.toml").touch(),
        lambda: (home.inputs / "projects/unit.toml").write_text(
            'plant = "canyon_ferry"\nkind = "new_unit"\nadded_mw = 10\ndollar_year = 2026\n'
            f"capital_usd = {random.uniform(2e7, 4e7):.0f}\n"
        ),
    ]


def test_an_incremental_run_equals_a_fresh_one(run_home, tmp_path):
    random = np.random.default_rng(1)
    possible = changes(run_home, random)
    for batch in np.array_split(random.permutation(len(possible)), 3):
        for index in batch:
            possible[index]()
        before = {path: path.read_bytes() for path in files_in(run_home.inputs)}
        with refreshing(run_home, Selection(plants=frozenset({"hoover"}))) as narrowed:
            narrowed.publish()
        refresh(run_home)
        assert {path: path.read_bytes() for path in files_in(run_home.inputs)} == before
    fresh = Home(tmp_path / "fresh")
    shutil.copytree(run_home.inputs, fresh.inputs)
    shutil.copy(run_home.settings_file, fresh.settings_file)
    refresh(fresh)
    assert contents(run_home) == contents(fresh)


@pytest.mark.parametrize(
    ("changed", "invalidated"),
    [
        ("tailrace/economics/uprate_costs.py", {"economics"}),
        ("tailrace/hydraulics/powerhouse.py", {"simulate", "economics"}),
        ("tailrace/records/suspects.py", {"validate"}),
        ("tailrace/data/study_2010_prices.csv", {"prices"}),
    ],
)
def test_changed_code_invalidates_its_own_stage(tmp_path, changed, invalidated):
    shutil.copytree(ROOT / "tailrace", tmp_path / "tailrace")
    append(tmp_path / changed, "\n")
    stages = ["validate", "simulate", "prices", "economics"]
    script = (
        "from tailrace.workers.code_version import code_version\n"
        f"for stage in {stages}: print(code_version('tailrace.stages.' + stage))"
    )
    edited = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, text=True
    ).split()
    differ = {
        s
        for s, new in zip(stages, edited, strict=True)
        if new != code_version(f"tailrace.stages.{s}")
    }
    assert differ == invalidated
