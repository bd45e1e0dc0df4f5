import json
import shutil

import pytest

from tailrace.errors import TailraceError
from tailrace.report import build, build_report
from tailrace.report.folder import File, update_folder
from tests.report.pages import changed

MANIFEST = ".tailrace-report.json"
MARKED = '<meta name="generator" content="Tailrace">'


def pages_of(plant_id):
    folders = ("", "scenarios/dry_future/", "scenarios/study_2010/")
    return tuple(f"{folder}plants/{plant_id}.html" for folder in folders)


def times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def files(**contents):
    return {
        "index.html" if name == "index" else f"plants/{name}.html": File(content, content.encode)
        for name, content in contents.items()
    }


@pytest.fixture(scope="module")
def few_report(few_home, tmp_path_factory):
    return build_report(few_home, tmp_path_factory.mktemp("few_report"))


@pytest.fixture
def out(few_report, tmp_path):
    return shutil.copytree(few_report.out, tmp_path / "out")


def test_nothing_is_made_or_written_if_nothing_changed(few_home, out, monkeypatch):
    for maker in ("_render", "workbook"):
        monkeypatch.setattr(build, maker, lambda *_: pytest.fail("an unchanged file was made"))
    before = times(out)
    built = build_report(few_home, out)
    assert built.written == built.removed == ()
    assert times(out) == before


def test_only_the_pages_that_show_a_change_are_written(few_home, out, tmp_path):
    home = changed(
        few_home,
        tmp_path / "home",
        "UPDATE plant_facts SET source = 'A survey' WHERE plant_id = 'shasta'",
        "UPDATE run_log SET run_id = run_id || 'x', started_at = now(), action = 'reused'",
        "UPDATE foregone_warnings SET message = 'Look again.'",
    )
    assert build_report(home, out).written == (*pages_of("shasta"), "studies/millers_ferry.html")


def test_changed_code_makes_pages_again(few_home, out, monkeypatch):
    monkeypatch.setattr(build, "_code_digest", lambda: "another release")
    monkeypatch.setattr(build, "_render", lambda *_: b"a new look")
    monkeypatch.setattr(build, "workbook", lambda *_: b"a new look")
    assert all(name.startswith("static/") for name in build_report(few_home, out).unchanged)


def test_deleted_and_damaged_files_come_back_as_they_were(few_home, few_report, out):
    (out / "plants/hoover.html").unlink()
    (out / "static/plotly.min.js").write_text("")
    (out / "tailrace.xlsx").write_text("not a workbook")
    written = build_report(few_home, out).written
    assert sorted(written) == ["plants/hoover.html", "static/plotly.min.js", "tailrace.xlsx"]
    for name in written:
        assert (out / name).read_bytes() == (few_report.out / name).read_bytes()


def test_an_id_that_is_a_path_stays_in_the_folder(few_home, out, tmp_path):
    rename = "UPDATE plants SET plant_id = '../../escaped' WHERE plant_id = 'lewiston'"
    home = changed(few_home, tmp_path / "home", rename)
    built = build_report(home, out)
    assert built.removed == pages_of("lewiston")
    assert sum(name.startswith("plants/_") for name in built.written) == 1
    assert not list(tmp_path.rglob("escaped*"))


def test_only_its_own_untouched_pages_are_removed(tmp_path):
    update_folder(tmp_path, files(index="i", gone="g", annotated="a"))
    (tmp_path / "plants/annotated.html").write_text("a, with my notes")
    (tmp_path / "plants/mine.html").write_text("mine")
    assert update_folder(tmp_path, files(index="i")).removed == ("plants/gone.html",)
    assert sorted(p.name for p in (tmp_path / "plants").iterdir()) == [
        "annotated.html",
        "mine.html",
    ]


def test_a_manifest_cannot_have_a_file_outside_removed(tmp_path):
    out = tmp_path / "out"
    update_folder(out, files(index="same"))
    (tmp_path / "keep.html").write_text("same")
    manifest = json.loads((out / MANIFEST).read_text())
    manifest["plants/../../keep.html"] = manifest["../keep.html"] = manifest["index.html"]
    (out / MANIFEST).write_text(json.dumps(manifest))
    assert update_folder(out, files(index="same")).removed == ()
    assert (tmp_path / "keep.html").exists()


def test_somebody_elses_file_is_refused_before_anything_is_written(tmp_path):
    (tmp_path / "index.html").write_text("my home page")
    with pytest.raises(TailraceError, match=r"index\.html was not written by Tailrace"):
        update_folder(tmp_path, files(a="a", index="i"))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my home page"]


@pytest.mark.parametrize("damage", [None, b"", b"[1]", b'{"a": 1}', b"\xff\xfe\x00"])
def test_a_lost_or_damaged_manifest_is_made_again(tmp_path, damage):
    update_folder(tmp_path, files(index=MARKED, a="a"))
    (tmp_path / MANIFEST).unlink()
    if damage is not None:
        (tmp_path / MANIFEST).write_bytes(damage)
    assert update_folder(tmp_path, files(index=MARKED, a="b")).written == ("plants/a.html",)


def test_a_build_cut_short_is_finished_by_the_next(tmp_path):
    with pytest.raises(ZeroDivisionError):
        update_folder(tmp_path, files(a="a") | {"index.html": File("i", lambda: 1 / 0)})
    assert update_folder(tmp_path, files(a="a", index="i")).written == ("index.html",)


def test_a_file_in_place_of_the_folder_is_one_message(few_home, tmp_path):
    (tmp_path / "taken").write_text("")
    with pytest.raises(TailraceError, match="cannot write the report"):
        build_report(few_home, tmp_path / "taken")
