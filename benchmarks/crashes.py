"""Kill `tailrace run` at seeded random points, and check that nothing is lost.

    python -m benchmarks.crashes [--kills 50] [--seed 0] [--jobs 2]

Each trial starts from a home folder that has been run, that holds an analyst's table, and whose
inputs have since changed. After the kill its workers must be gone, and the warehouse wholly the old
one or wholly the new one. After the next run, the warehouse and the lake must equal those of a run
from nothing, and Dagster's record must agree with the warehouse.

A clock would almost never strike between writing a file and renaming it. So the run's own file
operations are counted, and it is killed at a chosen one, or a random moment after it.
"""

import _thread
import argparse
import multiprocessing
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import psutil

from benchmarks.synthetic import record, write_fleet
from pipelines.cli import app
from tailrace.home import Home, checksum
from tests.pipelines.recorded import assert_dagster_agrees, instance_of
from tests.support import contents

#: The share of kills at a write to the lake, at a step of publishing, at a random moment of
#: publishing and recording (mostly inside DuckDB and Dagster), and at a random moment of the run.
PHASES = {"lake": 0.34, "swap": 0.26, "publishing": 0.26, "anywhere": 0.14}
_EVENTS = {"open", "os.rename", "os.remove", "os.rmdir", "os.link", "os.symlink"}
_JOURNALS = {"run_log", "result_history"}
# Forking from a process that has loaded these halves the cost of a trial.
_PRELOADED = ["tests.support", "pipelines.cli", "pipelines.running", "pandera.pandas", "alembic"]
_WORKERS_GONE_SECONDS = 10


@dataclass(frozen=True)
class Kill:
    """Die `delay_seconds` after reaching the file operation of this number."""

    operation: int
    delay_seconds: float = 0


@dataclass(frozen=True)
class Operation:
    seconds: float
    name: str
    path: str


def run(home: Home, kill: Kill | None = None) -> tuple[int | None, list[Operation]]:
    """Run the command in a process of its own. Return its exit code and what it wrote to."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    trace = home.root.with_name(f"{home.root.name}.trace")
    process = context.Process(target=_watched_run, args=(home, kill, trace))
    process.start()
    process.join()
    _await_workers(process.pid)
    rows = [line.split("\t") for line in trace.read_text(encoding="utf-8").splitlines()]
    return process.exitcode, [Operation(float(at), name, path) for at, name, path in rows]


def _await_workers(group: int | None) -> None:
    def left() -> list[int]:
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                if os.getpgid(process.pid) == group and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process.pid)
        return found

    deadline = time.monotonic() + _WORKERS_GONE_SECONDS
    while pids := left():
        assert time.monotonic() < deadline, f"the processes {pids} outlived their run"
        time.sleep(0.02)


def _watched_run(home: Home, kill: Kill | None, trace: Path) -> None:
    log, inside, count = trace.open("w", encoding="utf-8"), f"{home.root}{os.sep}", 0

    os.setpgid(0, 0)  # So that its workers can be told from others' once it has gone.

    def die(delay_seconds: float = 0) -> None:
        time.sleep(delay_seconds)
        os.kill(os.getpid(), signal.SIGKILL)

    def watch(event: str, arguments: tuple[object, ...]) -> None:
        nonlocal count
        if event not in _EVENTS or not (path := str(arguments[0])).startswith(inside):
            return
        if ".dagster" in path:  # Kills at random moments reach Dagster's own writes.
            return
        if event == "open" and not int(str(arguments[2])) & (os.O_WRONLY | os.O_RDWR):
            return
        print(time.monotonic(), event, path.removeprefix(inside), sep="\t", file=log, flush=True)
        count += 1
        if kill and kill.operation == count - 1:
            # A thread that `threading` knew of would stop the run from forking its workers.
            _thread.start_new_thread(die, (kill.delay_seconds,)) if kill.delay_seconds else die()

    sys.stdout = sys.stderr = trace.with_suffix(".out").open("w", encoding="utf-8")
    sys.addaudithook(watch)
    app(["run", "--home", str(home.root)])


class Trials:
    """Kills of runs on copies of `start`, whose inputs have changed to those of `fresh`."""

    def __init__(self, folder: Path, start: Home, fresh: Home) -> None:
        self._folder, self._start = folder, start
        with duckdb.connect(start.warehouse) as connection:
            connection.execute("CREATE TABLE notes AS SELECT 'kept' AS note")
        self._old = contents(start)
        self._new, self._files = contents(fresh) | {"notes": self._old["notes"]}, _files(fresh)
        assert self._old != self._new
        self._operations = _succeed(self._copy())

    def choose(self, phase: str, chance: random.Random) -> Kill:
        """Draw a point in one of `PHASES`, from the operations of a run that was not killed."""
        operations = self._operations
        publishing = next(at for at, each in enumerate(operations) if "run_log" in each.path)
        if phase == "lake":
            return Kill(chance.randrange(publishing))
        if phase == "swap":
            return Kill(chance.randrange(publishing, len(operations)))
        first = operations[publishing if phase == "publishing" else 0]
        moment = chance.uniform(first.seconds, operations[-1].seconds)
        last = max(at for at, each in enumerate(operations) if each.seconds <= moment)
        return Kill(last, moment - operations[last].seconds)

    def attempt(self, kill: Kill) -> str | None:
        """Return which warehouse the kill left, old or new; None if the run outran it."""
        home = self._copy()
        code, operations = run(home, kill)
        if code == 0:
            return None
        assert code != 1, f"the run failed before {kill}"
        left, where = contents(home), f"{kill} at {operations[-1].name} {operations[-1].path}"
        assert left in (self._old, self._new), f"the warehouse is not whole after {where}"
        _succeed(home)
        assert contents(home) == self._new, f"the next run is not a fresh one after {where}"
        assert _files(home) == self._files, f"the files are not a fresh run's after {where}"
        with instance_of(home) as instance:
            assert_dagster_agrees(home, instance)
        return "new" if left == self._new else "old"

    def _copy(self) -> Home:
        root = self._folder / f"trial-{threading.get_ident()}"
        shutil.rmtree(root, ignore_errors=True)
        return Home(shutil.copytree(self._start.root, root))


def _homes(folder: Path) -> tuple[Home, Home]:
    """Run a home, change one record and remove another, and run those inputs in a new home."""
    start, fresh = Home(folder / "start"), Home(folder / "fresh")
    write_fleet(start.root, 4)
    _succeed(start)
    changed, removed, *_ = sorted((start.inputs / "flows").iterdir())
    record(np.random.default_rng(9), mean_cfs=1500, head_ft=60).to_csv(changed, index=False)
    removed.unlink()
    shutil.copytree(start.inputs, fresh.inputs)
    shutil.copy(start.settings_file, fresh.settings_file)
    _succeed(fresh)
    return start, fresh


def _succeed(home: Home) -> list[Operation]:
    code, operations = run(home)
    assert code == 0, home.root.with_suffix(".out").read_text(encoding="utf-8")
    return operations


def _files(home: Home) -> dict[Path, str]:
    """List every file that does not keep the past, with the checksum of each in the lake."""
    return {
        path.relative_to(home.root): checksum(path) if path.suffix == ".parquet" else ""
        for path in home.root.rglob("*")
        if path.is_file()
        and not {".dagster", "cache"} & set(path.relative_to(home.root).parts)
        and not (path.parent.name in _JOURNALS and path.suffix == ".parquet")
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2, help="trials at a time")
    options = parser.parse_args()
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"

    def trial(number: int) -> tuple[str, str]:
        chance, left = random.Random(f"{options.seed} {number}"), None
        [phase] = chance.choices(list(PHASES), list(PHASES.values()))
        while not left:
            left = trials.attempt(kill := trials.choose(phase, chance))
        print(f"{number:3} {phase:10} {kill}: {left} warehouse", flush=True)
        return phase, left

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        trials = Trials(root := Path(folder).resolve(), *_homes(root))
        tally = Counter(pool.map(trial, range(options.kills)))
    for (phase, left), count in sorted(tally.items()):
        print(f"{count:3} kills in phase {phase} left the {left} warehouse")
    print("No worker was left, each warehouse was whole, and each next run equalled a fresh one.")


if __name__ == "__main__":
    main()
