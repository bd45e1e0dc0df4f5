"""Whole commands against the time to import the stack.

``python -m benchmarks.commands DATA`` takes a folder that holds ``daily/<plant_id>.csv`` and
``generation_*.csv``.
"""

import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from assets.run import LakeRun
from benchmarks.measure import IMPORT_THE_STACK, TAILRACE, median_seconds, show, usage_of
from benchmarks.synthetic import record
from tailrace.home import Home
from tailrace.plants.catalog import load_catalog, unit_names
from tailrace.settings.dispatch import PlantDispatch
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.dispatch.tables import dispatch_months
from tailrace.stages import all_stages
from tailrace.stages.decision import UNCERTAINTY
from tailrace.wiring.task import Task, loaded

REPEATS = 3


def against_floor(case: str, work: Callable[[], object], target: float) -> None:
    """Time `work` and the floor in turn, so that a passing load slows both."""
    pairs = [(median_seconds(work, 1), usage_of(IMPORT_THE_STACK).seconds) for _ in range(REPEATS)]
    seconds, floor = map(statistics.median, zip(*pairs, strict=True))
    ratio = seconds / floor
    show(case, f"{ratio:.2f}x ({seconds:.2f} s, {floor:.2f} s)", f"{target:g}x", ratio <= target)


def monte_carlo(home: Home) -> None:
    """Make every plant's draws for every scenario, from the rows in the lake."""
    run, shared = LakeRun(home, all_stages()), {}
    run.begin(UNCERTAINTY)
    for task in UNCERTAINTY.plan(run):
        assert isinstance(task, Task)
        task.function(*loaded(task.arguments, shared))


def dispatch_grand_coulee() -> None:
    """Dispatch its 27 units, each with a rough zone, over 30 synthetic years."""
    plant = load_catalog()[0]["grand_coulee"]
    flows = record(np.random.default_rng(0), mean_cfs=100_000, head_ft=320)
    flows["gross_head_ft"] = flows.pop("pool_elevation_ft") - 1000
    zones = {
        name: {"rough_zones_kw": [[0.4 * unit.capacity_kw, 0.6 * unit.capacity_kw]]}
        for name, unit in zip(unit_names(plant), plant.logical_units, strict=True)
    }
    assert dispatch_months(plant, flows, pd.DataFrame(), [Hydrology()], PlantDispatch(unit=zones))


def main(data: Path, home: Home) -> None:
    home.prepare()
    for kind, pattern in (("flows", "daily/*.csv"), ("generation", "generation_*.csv")):
        for path in list(data.glob(pattern)) or sys.exit(f"{data} has no {pattern}"):
            shutil.copyfile(path, home.inputs / kind / path.name)
    prices = count(50)

    def command(*words: str) -> None:
        usage_of([*TAILRACE, *words, "--home", home.root])

    def first_run() -> None:
        shutil.rmtree(home.lake)
        home.warehouse.unlink(missing_ok=True)
        command("run")

    def price_change() -> None:
        rows = [f"{year},{next(prices)},30" for year in range(2026, 2051)]
        (home.inputs / "prices" / "forecast.csv").write_text(
            "\n".join(["year,on_peak,off_peak", *rows])
        )
        command("run")

    usage_of(IMPORT_THE_STACK)  # Python compiles the libraries on first use.
    against_floor("first run", first_run, 15)
    against_floor("nothing changed", partial(command, "run"), 2)
    against_floor("after a price change", price_change, 6)
    against_floor("`tailrace --help`", partial(command, "--help"), 0.5)
    against_floor(
        "`tailrace query`", partial(command, "query", "FROM uprate_ranking LIMIT 20"), 0.5
    )
    against_floor("10,000 draws, every option of three scenarios", partial(monte_carlo, home), 2)
    against_floor("dispatch of Grand Coulee over 30 years", dispatch_grand_coulee, 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Home.locate(folder))
