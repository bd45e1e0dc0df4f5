"""Per-plant work on a real Dask cluster of worker processes, on loopback."""

import os
import socket
import threading
import time
from contextlib import contextmanager

import pytest

from assets.cache.run import LakeRun
from assets.running import cluster as on_dask
from assets.running.execute import execute_stages
from assets.running.workers import Workers
from tailrace.errors import TailraceError
from tailrace.stages import all_stages
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task
from tailrace.workers.batch import compute_if_same_code, compute_packed
from tests.assets.toy import nothing
from tests.support import contents, did, refresh, sql

distributed = pytest.importorskip("distributed")

DISTRIBUTED = {stage.name for stage in all_stages() if stage.distributed}


@contextmanager
def cluster_of(n_workers, **options):
    with distributed.LocalCluster(
        n_workers=n_workers,
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
        **{"threads_per_worker": 1} | options,
    ) as cluster:
        yield cluster


@pytest.fixture
def cluster():
    with cluster_of(2) as started:
        yield started


def send_to(home, address):
    """Name the scheduler, and forget the results of the stages that use it."""
    text = home.settings_file.read_text()
    home.settings_file.write_text(f'dask_scheduler = "{address}"\n{text}')
    for stage in DISTRIBUTED:
        (home.lake / "_manifests" / f"{stage}.manifest").unlink(missing_ok=True)


def test_workers_without_the_home_folder_give_the_same_tables_though_one_is_killed(
    run_home, cluster, tmp_path
):
    from tests.assets.elsewhere import Elsewhere

    in_process, notes = contents(run_home), tmp_path / "tasks.txt"
    send_to(run_home, cluster.scheduler_address)
    with distributed.Client(cluster, set_as_default=False) as client:
        client.register_plugin(Elsewhere(run_home.root, notes, die_at=8))
        assert refresh(run_home).failures == []

    assert notes.with_suffix(".died").exists()
    assert len(set(notes.read_text().split()) - {str(os.getpid())}) >= 2
    assert {"validate", "simulate", "options"} <= set(did(run_home, "computed"))
    differ = {name for name, digest in contents(run_home).items() if digest != in_process[name]}
    assert differ == {"stage_inputs"}  # It has a digest of the settings, the address among them.


def test_no_stage_that_goes_to_workers_takes_a_file(synthetic_home):
    stages = sql(synthetic_home, "FROM stage_inputs WHERE input_kind = 'file'")["stage"]
    assert "ingest" in set(stages)
    assert not DISTRIBUTED & set(stages)


def test_an_unreachable_scheduler_is_named_and_the_warehouse_stays(run_home, monkeypatch):
    monkeypatch.setattr(on_dask, "_CONNECT_SECONDS", 0.2)
    before = run_home.warehouse.read_bytes()
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        send_to(run_home, address := f"tcp://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(TailraceError, match=f"dask_scheduler: cannot reach {address}"):
            refresh(run_home)
    assert run_home.warehouse.read_bytes() == before


def compute_on(address, home, count):
    """Run a stage of `count` tasks, and return its plan."""
    tasks = [Task(str(number), nothing) for number in range(count)]
    stage = Stage("toy", "toy", "", (), (), lambda _: tasks, distributed=True)
    with Workers(scheduler=address) as workers:
        return execute_stages(LakeRun(home, [stage]), [stage], workers)[stage]


def test_forty_workers_are_all_busy_at_once(home, monkeypatch):
    # The threads share this process, so each can wait until all forty have a batch.
    everyone, arrived = threading.Barrier(40, timeout=60), set()

    def meet(packed):
        if threading.get_ident() not in arrived:
            arrived.add(threading.get_ident())
            everyone.wait()
        return compute_packed(packed)

    monkeypatch.setattr("tailrace.workers.batch.compute_packed", meet)
    with cluster_of(1, threads_per_worker=40, processes=False) as threads:
        plan = compute_on(threads.scheduler_address, home, 100)
    assert list(plan.actions.values()) == ["computed"] * 100


def test_a_cluster_without_workers_is_an_error_and_not_a_hang(home, monkeypatch):
    monkeypatch.setattr(on_dask, "_WAIT_FOR_WORKERS_SECONDS", 0.2)
    with cluster_of(0) as empty, pytest.raises(TailraceError, match="no worker for"):
        compute_on(empty.scheduler_address, home, 1)


def test_a_scheduler_that_stops_mid_run_is_an_error_and_not_a_hang(home):
    def stop_once_asked(cluster):
        while not cluster.scheduler.tasks:
            time.sleep(0.01)
        cluster.close()

    with cluster_of(0) as empty:
        threading.Thread(target=stop_once_asked, args=[empty], daemon=True).start()
        with pytest.raises(TailraceError, match="did not finish"):
            compute_on(empty.scheduler_address, home, 1)


def test_a_worker_with_other_code_refuses_the_work():
    with pytest.raises(TailraceError, match="another version"):
        compute_if_same_code("tailrace.stages.simulate", "an older digest", b"")
