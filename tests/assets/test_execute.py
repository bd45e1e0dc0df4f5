"""The cache on a toy graph: one stage that doubles each plant's file, and one that sums them."""

import importlib.metadata
import os

import pandas as pd
import pandera.pandas as pandera
import pytest

from assets.cache.planning import Selection
from assets.cache.run import LakeRun
from tailrace.errors import InputError
from tailrace.tables.columns import PLANT_ID
from tailrace.tables.declare import Table, number
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task
from tailrace.workers import code_version
from tailrace.workers.batch import Batch
from tests.support import run_stages

VALUE = number("value", "A number.", ge=0)
DOUBLED = Table("doubled", "Twice each file.", key=(PLANT_ID,), values=(VALUE,))
SHARES = Table("shares", "Each plant's part of the sum.", key=(PLANT_ID,), values=(VALUE,))
COPIES = Table("copies", "Each plant's share again.", key=(PLANT_ID,), values=(VALUE,))


def double(path):
    if path.read_text() == "bad":
        raise InputError("not a number", file=path)
    rows = {"plant_id": [path.stem.split("-")[0]], "value": [2 * float(path.read_text())]}
    return {"doubled": pd.DataFrame(rows)}


def share(doubled):
    return {"shares": doubled.assign(value=doubled["value"] > 10).astype({"value": float})}


def copy(rows):
    return {"copies": rows}


def plan_double(run):
    for path in run.home.input_files("flows"):
        yield Task(path.stem, double, path, plant_id=path.stem)


def plan_copy(run):
    for plant_id in ("hoover", "davis"):
        yield Task(plant_id, copy, run.rows(SHARES, plant_id=plant_id), plant_id=plant_id)


DOUBLE = Stage("double", "ingest", "", (), (DOUBLED,), plan_double, essential=True)
SHARE = Stage(
    "share", "toy", "", (DOUBLED,), (SHARES,), lambda run: [Task("all", share, run.rows(DOUBLED))]
)
COPY = Stage("copy", "toy", "", (SHARES,), (COPIES,), plan_copy)


@pytest.fixture
def flows(home):
    folder = home.inputs / "flows"
    (folder / "hoover.txt").write_text("1")
    (folder / "davis.txt").write_text("2")
    run_stages(home, COPY, SHARE, DOUBLE)
    return folder


def computed(home):
    ran = run_stages(home, COPY, SHARE, DOUBLE)
    return {stage: ran.parts(stage, "computed") for stage in ran.plans}


def test_touching_a_file_recomputes_nothing(home, flows):
    os.utime(flows / "hoover.txt", (0, 0))
    assert computed(home) == {"double": [], "share": [], "copy": []}


def test_a_change_reaches_only_the_plants_whose_rows_it_changes(home, flows):
    (flows / "hoover.txt").write_text("9")
    assert computed(home) == {"double": ["hoover"], "share": ["all"], "copy": ["hoover"]}


def test_a_change_stops_where_the_result_is_the_same(home, flows):
    (flows / "hoover.txt").write_text("1.0")
    assert computed(home) == {"double": ["hoover"], "share": [], "copy": []}


def test_a_removed_input_removes_its_rows_and_its_file(home, flows):
    (flows / "hoover.txt").unlink()
    assert list(run_stages(home, COPY, SHARE, DOUBLE).table(COPIES)["plant_id"]) == ["davis"]
    assert [path.name for path in (home.lake / "doubled").iterdir()] == ["davis.parquet"]


@pytest.mark.parametrize("damage", [b"", b"PAR1 nonsense", None])
def test_a_damaged_or_missing_lake_file_is_rebuilt(home, flows, damage):
    path = home.lake / "doubled" / "davis.parquet"
    whole = path.read_bytes()
    path.unlink() if damage is None else path.write_bytes(damage)
    assert computed(home) == {"double": ["davis"], "share": [], "copy": []}
    assert path.read_bytes() == whole


def test_a_damaged_manifest_recomputes_its_stage(home, flows):
    path = home.lake / "_manifests" / "double.manifest"
    path.write_bytes(path.read_bytes().replace(b"hoover", b"hooves"))
    assert computed(home)["double"] == ["davis", "hoover"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("bad", "not a number"),
        ("-1", "table doubled: at plant_id hoover: value is -2.0"),
        ("inf", "in_range"),
    ],
)
def test_a_bad_file_or_a_broken_schema_fails_that_plant_alone(home, flows, content, cause):
    (flows / "hoover.txt").write_text(content)
    (flows / "davis.txt").write_text("3")
    ran = run_stages(home, SHARE, DOUBLE)
    assert cause in ran.errors["double", "hoover"]
    assert list(ran.table(DOUBLED)["value"]) == [6]
    assert "hoover" not in [plant.id for plant in ran.run.plants]
    assert run_stages(home, DOUBLE).parts("double", "failed") == ["hoover"]


def test_pandera_is_called_once_for_each_table_that_has_new_rows(home, flows, monkeypatch):
    calls, validate = [], pandera.DataFrameSchema.validate

    def counted(schema, frame, **options):
        calls.append((schema.name, len(frame)))
        return validate(schema, frame, **options)

    monkeypatch.setattr(pandera.DataFrameSchema, "validate", counted)
    for number_ in range(20):
        (flows / f"plant{number_}.txt").write_text("9")
    (flows / "plant3.txt").write_text("-9")
    assert list(run_stages(home, COPY, SHARE, DOUBLE).errors) == [("double", "plant3")]
    assert calls == [("doubled", 20), ("shares", 21)]


def test_a_file_edited_while_it_is_read_is_read_again_even_if_the_edit_is_undone(home, monkeypatch):
    path, compute = home.inputs / "flows" / "hoover.txt", Batch.compute
    path.write_text("1")

    def edit_first(batch):
        path.write_text("40")
        return compute(batch)

    with monkeypatch.context() as patch:
        patch.setattr(Batch, "compute", edit_first)
        ran = run_stages(home, DOUBLE)
    assert (list(ran.table(DOUBLED)["value"]), ran.plans["double"].edited) == ([80], [path])
    path.write_text("1")
    assert list(run_stages(home, DOUBLE).table(DOUBLED)["value"]) == [2]


def test_another_version_of_a_library_recomputes_even_plants_outside_the_selection(
    home, flows, monkeypatch
):
    installed = importlib.metadata.version
    monkeypatch.setattr(
        importlib.metadata, "version", lambda name: "99" if name == "numpy" else installed(name)
    )
    monkeypatch.setattr(code_version, "_environment", code_version._environment.__wrapped__)
    monkeypatch.setattr("assets.cache.planning.code_version", code_version.code_version.__wrapped__)
    ran = run_stages(home, DOUBLE, selection=Selection(plants=frozenset({"davis"})))
    assert ran.plans["double"].actions == {"davis": "computed", "hoover": "computed"}


def test_two_tasks_cannot_write_the_same_key(home):
    for name in ("hoover-a.txt", "hoover-b.txt"):
        (home.inputs / "flows" / name).write_text("1")
    assert list(run_stages(home, DOUBLE).errors) == [("double", "hoover-b")]


def test_an_unexpected_error_becomes_a_message(monkeypatch):
    monkeypatch.delenv("TAILRACE_DEBUG")
    [outcome] = Batch((DOUBLED,), [Task("hoover", double, None)]).compute()
    assert "unexpected AttributeError in double" in outcome.error


def test_plants_outside_the_selection_keep_their_rows_until_the_next_full_run(home, flows):
    (flows / "hoover.txt").write_text("5")
    (flows / "davis.txt").write_text("7")
    ran = run_stages(home, DOUBLE, selection=Selection(plants=frozenset({"davis"})))
    assert list(ran.table(DOUBLED)["value"]) == [14, 2]
    assert ran.plans["double"].actions == {"davis": "computed", "hoover": "left_out"}
    assert run_stages(home, DOUBLE).parts("double", "computed") == ["hoover"]


def test_a_selection_names_the_nearest_plant(home):
    with pytest.raises(InputError, match=r"'hover'.*'hoover'"):
        Selection(plants=frozenset({"hover"})).check(LakeRun(home, []))


def test_no_part_name_leads_out_of_the_lake(home):
    path = LakeRun(home, []).lake.path("doubled", "../../outside")
    assert path.parent == home.lake / "doubled"
