"""When the sensor starts a run."""

import os

import dagster as dg

from assets.running.lock import locked
from tests.pipelines.recorded import instance_of, launch, sense


def test_it_compares_the_inputs_with_what_was_published(recorded_home):
    home, path = recorded_home, recorded_home.inputs / "flows" / "boysen.csv"
    with instance_of(home) as instance:
        os.utime(path, (0, 0))
        path.with_name("~$boysen.xlsx").write_text("Excel's lock")
        assert "Nothing has changed" in sense(home, instance)
        published = path.read_bytes()
        path.write_text("date,outflow_cfs\n2020-01-01,6\n")
        assert isinstance(sense(home, instance), dg.RunRequest)
        assert isinstance(sense(home, instance), dg.RunRequest)
        with locked(home):
            assert "under way" in sense(home, instance)
        path.write_bytes(published)
        assert "Nothing has changed" in sense(home, instance)


def test_it_fills_a_history_that_lacks_the_last_run(recorded_home):
    assert isinstance(sense(recorded_home, dg.DagsterInstance.ephemeral()), dg.RunRequest)


def test_inputs_that_failed_a_run_are_tried_again_once_they_change(home):
    home.settings_file.write_text("increment_pct = [5]")
    instance = dg.DagsterInstance.ephemeral()
    tags = sense(home, instance).tags
    assert not launch(home, assets=["downloads"], tags=tags, instance=instance).success
    assert "failed on these inputs" in sense(home, instance)
    home.settings_file.write_text("increments_pct = [5]")
    assert isinstance(sense(home, instance), dg.RunRequest)
