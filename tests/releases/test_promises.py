"""What a release offered keeps working, and what users stored with it still opens."""

from pathlib import Path

import pytest

import tailrace
from tailrace.home import FORMAT_VERSION
from tests.pipelines.recorded import assert_dagster_agrees, instance_of, key
from tests.releases.homes import stored, unpacked
from tests.releases.surface import surface
from tests.support import built_once, refresh, sql, typed_in
from tests.warehouse.old_client import row_counts

HERE = Path(__file__).parent
PROMISED = set((HERE / "surface.txt").read_text().splitlines())


def test_every_promised_name_still_exists():
    assert sorted(PROMISED - surface()) == []


def test_every_name_is_recorded():
    assert sorted(surface() - PROMISED) == [], "run python -m tests.releases.record"


def run_again(version, tmp_path_factory):
    def build(home):
        done = refresh(stored(version, home.root))
        assert done.failures == []
        upgraded = f"This home folder was upgraded from format {version} to {FORMAT_VERSION}"
        expected = [upgraded] if version < FORMAT_VERSION else []
        assert [notice.partition(".")[0] for notice in done.notices] == expected
        assert home.stored_format() == FORMAT_VERSION

    return built_once(tmp_path_factory, f"format-{version}", build)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_home_folder_of_each_format_opens_whole(tmp_path, tmp_path_factory, version):
    home = stored(version, tmp_path)
    assert len(tailrace.query("FROM noted", home=tmp_path)) == 15
    runs = sql(home, "FROM run_log ORDER BY ALL")
    earlier_prices = "FROM result_history WHERE scenario = 'current' AND refresh = 1 ORDER BY ALL"
    history = sql(home, earlier_prices)

    home = run_again(version, tmp_path_factory)
    assert sql(home, "FROM run_log ORDER BY ALL").loc[runs.index, runs.columns].equals(runs)
    assert sql(home, earlier_prices)[history.columns].equals(history)
    assert list(sql(home, "FROM noted")["note"]) == ["visit"] * 15
    current = sql(
        home, "FROM scenarios JOIN scenario_vintages USING (scenario) WHERE scenario = 'current'"
    )
    assert (current["discount_rate"][0], current["prices_from_inputs"][0]) == (0.05, True)


def test_duckdb_1_1_reads_all_of_a_converted_home(tmp_path, tmp_path_factory, read_with_duckdb_1_1):
    with pytest.raises(AssertionError, match="version"):
        read_with_duckdb_1_1(stored(1, tmp_path).warehouse)
    home = run_again(1, tmp_path_factory)
    counts = read_with_duckdb_1_1(home.warehouse)
    assert counts == row_counts(home)
    assert counts["main.noted"] == 15


def test_an_earlier_dagster_history_opens_and_goes_on(run_home):
    unpacked("dagster-history", run_home.root)
    with instance_of(run_home) as instance:
        earlier = {run.run_id: len(instance.all_logs(run.run_id)) for run in instance.get_runs()}
    assert len(earlier) == 2

    assert typed_in("run", "--home", run_home.root).returncode == 0
    with instance_of(run_home) as instance:
        assert {run_id: len(instance.all_logs(run_id)) for run_id in earlier} == earlier
        assert [run.job_name for run in instance.get_runs()][1:] == ["full_run", "command_line"]
        assert len(instance.fetch_materializations(key("funding_plan"), limit=9).records) == 3
        assert_dagster_agrees(run_home, instance)
