"""A step over the fleet computes only the plants that changed, and gives a fresh run's rows."""

import pandas as pd
import pytest

from assets.run import LakeRun
from tailrace.stages import all_stages
from tailrace.tables.columns import PLANT_ID, SCENARIO
from tailrace.tables.declare import Table, number
from tailrace.wiring.stage import Stage, typed
from tailrace.wiring.task import FleetTask, loaded
from tailrace.workers.parquet import parquet_bytes
from tailrace.workers.patch import patched
from tests.support import run_stages

SHARE = number("share", "The plant's on-peak share, times the factor.")
SHARES = Table("shares", "Of plants that have one.", key=(SCENARIO, PLANT_ID), values=(SHARE,))


def shares(increments_pct, plants):
    rows = [("current", p.id, increments_pct[0] * p.on_peak_share) for p in plants]
    rows = [row for row in rows if row[2]]
    return {"shares": pd.DataFrame(rows, columns=["scenario", "plant_id", "share"])}


def plan(run):
    def arguments_for(plant):
        return ([plant] if plant else run.plants,)

    yield FleetTask("current", shares, run.settings.increments_pct, arguments_for, run.plants)


STAGE = Stage("shares", "toy", "", (), (SHARES,), plan)


def edit(home, **on_peak_shares):
    for plant_id, share in on_peak_shares.items():
        (home.inputs / "plants" / f"{plant_id}.toml").write_text(f"on_peak_share = {share}")


def computed(home):
    """Run, and count the plants computed; the file must be that of a run from nothing."""
    count, path = run_stages(home, STAGE).plans["shares"].plants, home.lake / "shares"
    stored = {file.name: file.read_bytes() for file in path.iterdir()}
    (home.lake / "_manifests" / "shares.manifest").unlink()
    run_stages(home, STAGE)
    assert stored == {file.name: file.read_bytes() for file in path.iterdir()}
    return count["current"]


@pytest.fixture
def fleet(home):
    home.settings_file.write_text("bundled = false")
    edit(home, boysen=0.5, davis=0.5, hoover=0.5, shasta=0.5)
    assert computed(home) == 4
    return home


@pytest.mark.parametrize("change", [{"davis": 0.7}, {"davis": 0}, {"alcova": 0.5}])
def test_a_plant_that_changes_or_is_added_is_computed_alone(fleet, change):
    edit(fleet, **change)
    assert computed(fleet) == 1


def test_a_removed_plant_loses_its_rows_and_none_is_computed(fleet):
    (fleet.inputs / "plants" / "davis.toml").unlink()
    assert computed(fleet) == 0


def test_all_are_computed_if_many_change_or_what_they_share(fleet):
    edit(fleet, boysen=0.6, davis=0.6, hoover=0.6)
    assert computed(fleet) == 4
    fleet.settings_file.write_text("bundled = false\nincrements_pct = [5]")
    assert computed(fleet) == 4


def test_no_rows_are_kept_from_a_damaged_file(fleet):
    path = fleet.lake / "shares" / "current.parquet"
    path.write_bytes(path.read_bytes().replace(b"hoover", b"shasta"))
    edit(fleet, davis=0.7)
    assert computed(fleet) == 4


@pytest.mark.parametrize("name", ["energy", "economics", "outages", "ghg", "dispatch_value"])
def test_a_plant_alone_gets_the_very_rows_that_it_has_in_the_fleet(default_home, name):
    run = LakeRun(default_home, all_stages())
    [stage] = [stage for stage in run.stages if stage.name == name]
    run.begin(stage)
    for task in stage.plan(run):
        shared = {}
        whole = typed(stage.writes, task.function(*loaded(task.arguments, shared)))
        assert all(map(len, whole.values())) and len(whole) == len(stage.writes)
        stored = {table.name: rows.to_pandas() for table, rows in whole.items()}
        some = [plant for plant in task.plants if plant.id[0] in "gu"]
        alone = {p.id: loaded((task.shared, *task.arguments_for(p)), shared) for p in some}
        again = patched(task.function, alone, stored, [plant.id for plant in task.plants])
        for table, rows in typed(stage.writes, again).items():
            assert parquet_bytes(rows) == parquet_bytes(whole[table])
