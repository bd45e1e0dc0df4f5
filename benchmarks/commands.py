"""Whole commands, in floors: multiples of the time to import the stack.

    python -m benchmarks.commands DATA [--repeats 3] [--against bc59afa] [--only owner]

DATA is a folder that holds ``daily/<plant_id>.csv`` and ``generation_*.csv``.
"""

import argparse
import compileall
import io
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from benchmarks.measure import CHECKOUT, IMPORT_THE_STACK, TAILRACE, show, usage_of

FIRST_RUN = "a first run on the real records"
#: The most that each case may take, in floors. That of `FIRST_RUN` is over the earlier commit's.
TARGETS = {
    FIRST_RUN: 4,
    "nothing changed": 1,
    "an owner's four plants: an edited quote": 4,
    "`tailrace --help`": 0.5,
    "`tailrace query`": 0.5,
}
OWNERS_PLANTS = ("canyon_ferry", "boysen", "seminoe", "yellowtail")
RUN = [*TAILRACE, "run"]
#: The job with its report. The launchpad selects every asset, and the sensor the steps alone.
FULL_RUN = """
import sys, dagster
from pipelines.build import build_definitions, chain_keys
from tailrace.home import Home
home = Home.locate(sys.argv[-1])
job = build_definitions(home).resolve_job_def("full_run")
with dagster.DagsterInstance.from_config(str(home.dagster)) as instance:
    job.execute_in_process(instance=instance, asset_selection={})
"""
JOBS = {
    "nothing changed, as a job with every asset selected": FULL_RUN.format(None),
    "nothing changed, as a job of the steps": FULL_RUN.format("chain_keys(home)"),
}
TARGETS |= dict.fromkeys(JOBS, 4)

#: Each case readies a home folder, then yields its name and the command to time.
Cases = Iterator[tuple[str, list[str]]]


def fleet(home: Path, data: Path) -> Cases:
    _copy_records(data, home, "*")
    yield FIRST_RUN, RUN
    yield "nothing changed", RUN
    yield "the first report", [*TAILRACE, "report"]
    yield from ((case, [sys.executable, "-c", program]) for case, program in JOBS.items())
    (home / "tailrace.toml").write_text("[scenarios.current]\ndiscount_rate = 0.07\n")
    yield "a new discount rate", RUN
    rows = "".join(f"{year},{year - 1975},30\n" for year in range(2026, 2051))
    (home / "inputs" / "prices" / "forecast.csv").write_text(f"year,on_peak,off_peak\n{rows}")
    yield "new prices", RUN


def owner(home: Path, data: Path) -> Cases:
    def quote(usd: float) -> None:
        (home / "inputs" / "projects" / "fourth_unit.toml").write_text(
            'plant = "canyon_ferry"\nkind = "new_unit"\nadded_kw = 15_000\n'
            f"capital_usd = {usd}\ndollar_year = 2026\nonline_year = 2031\n"
        )

    for words in (["init"], ["add", *OWNERS_PLANTS]):
        usage_of([*TAILRACE, *words, "--home", home])
    _copy_records(data, home, *OWNERS_PLANTS)
    quote(45e6)
    yield "an owner's four plants: first run", RUN
    quote(38e6)
    yield "an owner's four plants: an edited quote", RUN
    yield "`tailrace --help`", [*RUN, "--help"]
    yield "`tailrace query`", [*TAILRACE, "query", "FROM answers.options"]


def _copy_records(data: Path, home: Path, *plants: str) -> None:
    wanted = [("generation", "generation_*.csv"), *(("flows", f"daily/{p}.csv") for p in plants)]
    for kind, pattern in wanted:
        (folder := home / "inputs" / kind).mkdir(parents=True, exist_ok=True)
        for path in list(data.glob(pattern)) or sys.exit(f"{data} has no {pattern}"):
            shutil.copyfile(path, folder / path.name)


def _checked_out(commit: str, folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=CHECKOUT)
    ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


def main() -> None:
    groups = {group.__name__: group for group in (fleet, owner)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--against", default="bc59afa", help="the earlier commit")
    parser.add_argument("--only", nargs="+", choices=groups, default=list(groups))
    options = parser.parse_args()

    seconds: dict[str, list[float]] = defaultdict(list)
    floors: dict[str, list[float]] = defaultdict(list)

    def measure(case: str, command: list[object], code: Path = CHECKOUT) -> None:
        # The floor is timed on either side of each case, so that a passing load slows both.
        before, used, after = map(
            usage_of, (IMPORT_THE_STACK, command, IMPORT_THE_STACK), (CHECKOUT, code, CHECKOUT)
        )
        seconds[case].append(used.seconds)
        floors[case].append(2 * used.seconds / (before.seconds + after.seconds))

    with tempfile.TemporaryDirectory() as scratch:
        earlier = _checked_out(options.against, Path(scratch) / "earlier")
        for folder in (CHECKOUT, earlier):
            for package in ("tailrace", "schemas", "assets", "pipelines"):
                compileall.compile_dir(folder / package, quiet=1)
        usage_of([*RUN, "--home", Path(scratch) / "warm"])  # Libraries are compiled on first use.
        for group in [groups[name] for name in options.only] * options.repeats:
            home = Path(tempfile.mkdtemp(dir=scratch))
            for case, command in group(home, options.data):
                if case == FIRST_RUN:
                    copy = shutil.copytree(home, f"{home}-earlier")
                    measure(options.against, [*command, "--home", copy], earlier)
                measure(case, [*command, "--home", home])

    medians = {case: statistics.median(each) for case, each in floors.items()}
    for case, ratio in medians.items():
        measured = f"{ratio:.1f} floors ({statistics.median(seconds[case]):.1f} s)"
        if case in TARGETS:
            target = TARGETS[case] + (medians[options.against] if case == FIRST_RUN else 0)
            show(case, measured, f"{target:.1f}", ratio <= target)
        else:
            print(f"| {case} | {measured} | | |")


if __name__ == "__main__":
    main()
