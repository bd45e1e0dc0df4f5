"""Whole commands, beside an earlier commit and the time to import the stack.

    python -m benchmarks.commands DATA [--repeats 3] [--against 47b9781] [--only owner]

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

#: The most that each case may take, as a multiple of the earlier commit's time, or of the floor.
AGAINST_EARLIER = {
    "first run on the real records": 0.6,
    "nothing changed": 1.0,
    "a new discount rate": 0.5,
    "new prices": 0.5,
    "the default run, no files": 0.6,
}
AGAINST_FLOOR = {
    "an owner's four plants: first run": 5,
    "an owner's four plants: an edited project": 3,
    "`tailrace --help`": 0.5,
    "`tailrace query`": 0.5,
}
OWNERS_PLANTS = ("canyon_ferry", "boysen", "seminoe", "yellowtail")

#: Each case readies a home folder, then yields its name and the command to time.
Cases = Iterator[tuple[str, list[str]]]


def fleet(home: Path, data: Path) -> Cases:
    _copy_records(data, home, "*")
    yield "first run on the real records", ["run"]
    yield "nothing changed", ["run"]
    (home / "tailrace.toml").write_text("[scenarios.current]\ndiscount_rate = 0.07\n")
    yield "a new discount rate", ["run"]
    rows = "".join(f"{year},{year - 1975},30\n" for year in range(2026, 2051))
    (home / "inputs" / "prices" / "forecast.csv").write_text(f"year,on_peak,off_peak\n{rows}")
    yield "new prices", ["run"]


def default(home: Path, data: Path) -> Cases:
    yield "the default run, no files", ["run"]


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
    yield "an owner's four plants: first run", ["run"]
    quote(38e6)
    yield "an owner's four plants: an edited project", ["run"]
    yield "`tailrace --help`", ["run", "--help"]
    yield "`tailrace query`", ["query", "FROM answers.options"]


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
    groups = {group.__name__: group for group in (fleet, default, owner)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--against", default="47b9781", help="the earlier commit")
    parser.add_argument("--only", nargs="+", choices=groups, default=list(groups))
    options = parser.parse_args()

    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as scratch:
        code = {"now": CHECKOUT, "then": _checked_out(options.against, Path(scratch) / "earlier")}
        for folder in code.values():
            for package in ("tailrace", "schemas", "assets", "pipelines"):
                compileall.compile_dir(folder / package, quiet=1)
        usage_of(IMPORT_THE_STACK)  # Python compiles the libraries on first use.
        for group in [groups[name] for name in options.only] * options.repeats:
            sides = ["now"] if group is owner else ["now", "then"]
            homes = [Path(tempfile.mkdtemp(dir=scratch)) for _ in sides]
            # The two are timed in turn, so that a passing load slows both.
            for cases in zip(*(group(home, options.data) for home in homes), strict=True):
                for side, home, (case, words) in zip(sides, homes, cases, strict=True):
                    used = usage_of([*TAILRACE, *words, "--home", home], code[side])
                    times[case][side].append(used.seconds)
                    times[case][f"{side} cpu"].append(used.cpu_seconds)
                if group is owner:
                    floor = usage_of(IMPORT_THE_STACK)
                    times[case]["then"].append(floor.seconds)
                    times[case]["then cpu"].append(floor.cpu_seconds)

    for case, measured in times.items():
        now, then, cpu, cpu_then = (
            statistics.median(measured[key]) for key in ("now", "then", "now cpu", "then cpu")
        )
        target = (AGAINST_EARLIER | AGAINST_FLOOR)[case]
        basis = options.against if case in AGAINST_EARLIER else "the floor"
        details = f"{now:.1f} s, {then:.1f} s; CPU {cpu:.1f} s, {cpu_then:.1f} s"
        show(case, f"{now / then:.2f}x {basis} ({details})", f"{target:g}x", now <= target * then)


if __name__ == "__main__":
    main()
