"""Worker processes on this computer."""

import signal
import sys
import time
from contextlib import suppress
from subprocess import PIPE

import psutil
import pytest

from assets.running.cores import worker_count
from tailrace.errors import TailraceError
from tests.support import ROOT, cli, contents, did


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(
    ("kind", "victim", "how", "last_words"),
    [
        ("forked", "run", signal.SIGKILL, ""),
        ("beside a thread", "run", signal.SIGKILL, ""),
        ("forked", "run", signal.SIGINT, "KeyboardInterrupt"),
        ("forked", "worker", signal.SIGKILL, "a worker process was killed"),
    ],
)
def test_no_worker_outlives_its_run(home, kind, victim, how, last_words):
    command = [sys.executable, "-m", "tests.assets.toy", home.root, kind]

    def heed_interrupts():  # A shell's background jobs are started deaf to them.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    run = psutil.Popen(
        command, cwd=ROOT, stdout=PIPE, stderr=PIPE, text=True, preexec_fn=heed_interrupts
    )
    busy = {int(run.stdout.readline()) for _ in range(3)}
    family = [run, *run.children(recursive=True)]
    try:
        assert len(busy - {run.pid}) == 3
        (run if victim == "run" else psutil.Process(min(busy))).send_signal(how)
        deadline = time.monotonic() + 30
        while any(map(is_alive, family)) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not any(map(is_alive, family))
        assert last_words in run.communicate()[1]
    finally:
        for process in filter(is_alive, family):
            process.kill()


def test_workers_give_the_same_tables_as_one_process(whole_home, monkeypatch):
    in_process = contents(whole_home)
    for manifest in (whole_home.lake / "_manifests").glob("*.manifest"):
        manifest.unlink()
    monkeypatch.setenv("TAILRACE_WORKERS", "3")
    assert cli("run", "--home", whole_home.root).returncode == 0
    assert did(whole_home, "reused") == []
    assert contents(whole_home) == in_process


@pytest.mark.parametrize("given", ["0", "two", "-1"])
def test_a_bad_count_of_workers_is_named(monkeypatch, given):
    monkeypatch.setenv("TAILRACE_WORKERS", given)
    with pytest.raises(TailraceError, match="TAILRACE_WORKERS"):
        worker_count()
