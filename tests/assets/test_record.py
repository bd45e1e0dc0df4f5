"""When the record of what was published lets a command say that nothing has changed."""

import duckdb
import pytest

from assets.publishing.record import nothing_changed
from assets.running.refresh import refreshing
from tests.pipelines.recorded import instance_of
from tests.support import typed_in


def publish(home, meanwhile=lambda refresh: None):
    with refreshing(home) as refresh:
        meanwhile(refresh)
        refresh.publish()
        refresh.note_recorded("a Dagster run")


def edit_the_warehouse(home):
    with duckdb.connect(home.warehouse) as connection:
        connection.execute("DELETE FROM plants")


def test_the_command_says_so_and_starts_no_run(run_home):
    publish(run_home)
    done = typed_in("run", "--home", run_home.root)
    assert (done.returncode, "Nothing has changed" in done.stdout) == (0, True)
    with instance_of(run_home) as instance:
        assert instance.get_runs() == []


@pytest.mark.parametrize(
    "change",
    [
        lambda home: home.settings_file.write_text(""),
        lambda home: (home.inputs / "flows" / "boysen.csv").write_text("date"),
        lambda home: (home.inputs / "projects" / "new.toml").touch(),
        lambda home: (home.lake / "daily_flows" / "boysen.parquet").write_bytes(b"PAR1"),
        lambda home: home.warehouse.unlink(),
        edit_the_warehouse,
    ],
)
def test_any_change_needs_a_run(run_home, change):
    publish(run_home)
    assert nothing_changed(run_home)
    change(run_home)
    assert not nothing_changed(run_home)


def test_an_edit_behind_a_linked_folder_is_seen(run_home, tmp_path):
    flows = run_home.inputs / "flows"
    flows.symlink_to(elsewhere := flows.rename(tmp_path / "elsewhere"))
    publish(run_home)
    assert nothing_changed(run_home)
    (elsewhere / "boysen.csv").write_text("date")
    assert not nothing_changed(run_home)


def test_a_file_saved_as_a_run_starts_and_then_put_back_needs_a_run(run_home):
    original = run_home.settings_file.read_text()

    def save_and_put_back(refresh):
        assert refresh.sources
        run_home.settings_file.write_text(f'headline = "study_2010"\n{original}')
        assert refresh.run.settings.headline == "study_2010"
        run_home.settings_file.write_text(original)

    publish(run_home, save_and_put_back)
    assert not nothing_changed(run_home)


def test_a_failure_is_tried_again(run_home):
    (run_home.inputs / "projects" / "new.toml").write_text("plant = 3")
    publish(run_home)
    assert not nothing_changed(run_home)


def test_changed_code_or_another_library_needs_a_run(run_home, tmp_path, monkeypatch):
    monkeypatch.setattr("assets.publishing.record._INSTALLED_IN", tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "tailrace").mkdir()
    for new in ("tailrace/units.py", "numpy-99.dist-info"):
        publish(run_home)
        assert nothing_changed(run_home)
        (tmp_path / new).touch()
        assert not nothing_changed(run_home)
