"""Timing whole commands, and printing ratios against their targets."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).parents[1]
IMPORT_THE_STACK = [sys.executable, "-c", "import dagster, pandas, pandera, duckdb, pyarrow"]
TAILRACE = [sys.executable, "-m", "pipelines"]
_SAMPLE_SECONDS = 0.5


class Usage(NamedTuple):
    seconds: float
    #: Of the command and its workers together, as is the next.
    cpu_seconds: float
    #: The most memory seen, if it was watched.
    gib: float


def usage_of(command: Sequence[object], code: Path = CHECKOUT, *, memory: bool = False) -> Usage:
    """Run a command that must succeed, with the packages in the folder `code`."""
    environment = os.environ | {"PYTHONPATH": str(code), "DAGSTER_DISABLE_TELEMETRY": "1"}
    for name in ("DAGSTER_HOME", "PYTHONDONTWRITEBYTECODE"):
        environment.pop(name, None)
    start, cpu_before, peak_bytes = time.perf_counter(), sum(os.times()[2:4]), 0
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            list(map(str, command)), cwd=code, env=environment, stdout=output, stderr=output
        )
        while memory and process.poll() is None:
            peak_bytes = max(peak_bytes, _bytes_used(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_SECONDS)
        if process.wait():
            output.seek(0)
            sys.exit(output.read().decode(errors="replace"))
    return Usage(time.perf_counter() - start, sum(os.times()[2:4]) - cpu_before, peak_bytes / 2**30)


def _bytes_used(pid: int) -> int:
    """Add up a process and its workers. On Linux a page that they share counts once."""
    import psutil

    total = 0
    with suppress(psutil.Error):
        for process in (parent := psutil.Process(pid), *parent.children(recursive=True)):
            used = process.memory_full_info()
            total += getattr(used, "pss", used.rss)
    return total


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def show(case: str, measured: str, target: str, met: bool) -> None:
    print(f"| {case} | {measured} | {target} | {'met' if met else 'MISSED'} |", flush=True)
