# /// script
# requires-python = ">=3.11"
# dependencies = ["highspy>=1.12", "pydantic>=2.10", "pypsa==1.4.0", "tomli"]
# ///
"""The hourly optimum against PyPSA's: ``uv run --script benchmarks/schedule.py``.

The script has an environment of its own, and takes the models from the checkout. Each case is one
plant-year, solved by HiGHS on one thread in PyPSA. Both sides are timed in CPU seconds from arrays
to a schedule, and Tailrace's time includes its flat and practice schedules. Prices are synthetic,
or SP-15's where a CAISO file in EIA's layout is named.
"""

import logging
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.measure import show
from tailrace.plants.flexibility import Limits, Pumping
from tailrace.simulation.hours.practice import FITTED
from tailrace.simulation.hours.schedules import peaking, pumped_storage
from tailrace.simulation.hours.timeline import Hours
from tailrace.simulation.hours.water import Water
from tailrace.units import AF_PER_CFS_DAY

CAPACITY_CFS, MW_PER_CFS = 20_000.0, 0.01
CAPACITY_MW = CAPACITY_CFS * MW_PER_CFS
PUMPING = Pumping(capacity_kw=200_000, storage_mwh=1600, round_trip=0.78)


def prices():
    """Return date, hour of the clock and price. Synthetic noons are cheap, at times negative."""
    if sys.argv[1:]:
        rows = pd.read_csv(sys.argv[1], skiprows=3)
        start, price = pd.DatetimeIndex(rows.iloc[:, 1]), rows["SP-15 LMP"].to_numpy()
    else:
        start = pd.date_range("2023-01-01", periods=8760, freq="h")
        hour, noise = start.hour.to_numpy(), np.random.default_rng(0).normal(0, 10, len(start))
        price = 45 + 35 * np.exp(-((hour - 19) ** 2) / 6) - 40 * np.exp(-((hour - 12) ** 2) / 10)
        price += noise
    return start.to_numpy().astype("datetime64[D]"), start.hour.to_numpy(np.intp), price


PRICES = prices()
HOURS = Hours(*PRICES)
DAY = np.arange(len(HOURS.days))
DAILY_CFS = 9500 + 3000 * np.sin(DAY / 58) + np.random.default_rng(1).uniform(-800, 800, len(DAY))


def ours(plant, daily_cfs):
    hours, same = Hours(*PRICES), np.ones(len(DAY))
    water = Water(daily_cfs, 0 * same, CAPACITY_CFS * same, MW_PER_CFS * same, 600 * same)
    if isinstance(plant, Pumping):
        return pumped_storage(plant, hours, water).optimum_mw @ hours.price
    return peaking(plant, hours, water, 0.3 * FITTED.shape(hours)).optimum_mw @ hours.price


def market():
    network = pypsa.Network()
    network.set_snapshots(range(len(HOURS)))
    network.add("Bus", "grid")
    network.add(
        "Generator", "market", bus="grid", p_nom=1e4, p_min_pu=-1, marginal_cost=HOURS.price
    )
    return network


def solved(network, extra=None):
    options = {"threads": 1, "output_flag": False}
    status, _ = network.optimize(
        solver_name="highs", solver_options=options, io_api="direct", extra_functionality=extra
    )
    assert status == "ok"
    return -network.generators_t.p["market"].to_numpy() @ HOURS.price


def their_river(limits, daily_cfs):
    """A pond that is half full as each period ends, its release, a turbine and a spillway."""
    network = market()
    network.add("Bus", ["pond", "intake"])
    network.add("Load", "inflow", bus="pond", p_set=-HOURS.days.spread(daily_cfs) * MW_PER_CFS)
    half_mwh = (limits.pondage_af or 1e6) / 2 / AF_PER_CFS_DAY * 24 * MW_PER_CFS
    free = np.ones(len(HOURS))
    free[(HOURS.weeks if limits.volume_kept == "week" else HOURS.days).last] = 0
    network.add("Store", "pond", bus="pond", e_nom=half_mwh, e_min_pu=-free, e_max_pu=free)
    ramps = {}
    if limits.ramp_up_cfs_per_hour:
        tied = np.isin(np.arange(len(HOURS)), HOURS.steps)
        ramps = {
            "ramp_limit_up": np.where(tied, limits.ramp_up_cfs_per_hour / CAPACITY_CFS, 1),
            "ramp_limit_down": np.where(tied, limits.ramp_down_cfs_per_hour / CAPACITY_CFS, 1),
        }
    least = np.array(limits.minimum_cfs)[HOURS.clock_hour] / CAPACITY_CFS
    network.add(
        "Link", "release", bus0="pond", bus1="intake", p_nom=CAPACITY_MW, p_min_pu=least, **ramps
    )
    network.add("Link", "turbine", bus0="intake", bus1="grid", p_nom=CAPACITY_MW)
    network.add("Generator", "spillway", bus="intake", p_nom=CAPACITY_MW, p_min_pu=-1, p_max_pu=0)
    return solved(network)


def their_storage(pumping, daily_cfs, one_machine=True):
    network, pump_mw = market(), pumping.capacity_kw / 1000
    network.add(
        "StorageUnit",
        "plant",
        bus="grid",
        p_nom=CAPACITY_MW,
        p_min_pu=-pump_mw / CAPACITY_MW,
        max_hours=pumping.storage_mwh / CAPACITY_MW,
        efficiency_store=pumping.round_trip,
        inflow=HOURS.days.spread(daily_cfs) * MW_PER_CFS,
    )

    def share_the_hour(network, snapshots):
        model = network.model
        busy = (
            model["StorageUnit-p_dispatch"] / CAPACITY_MW + model["StorageUnit-p_store"] / pump_mw
        )
        model.add_constraints(busy <= 1, name="one machine")

    return solved(network, share_the_hour if one_machine else None)


def their_plain_storage(pumping, daily_cfs):
    """PyPSA as it comes, in which a unit may pump and generate at full power together."""
    return their_storage(pumping, daily_cfs, one_machine=False)


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def main():
    logging.disable(logging.WARNING)
    by_day = (2000,) * 7 + (4000,) * 12 + (2000,) * 5
    ramped = Limits(minimum_cfs=by_day, ramp_up_cfs_per_hour=4000, ramp_down_cfs_per_hour=2500)
    their_river(Limits(), DAILY_CFS)  # PyPSA's first solve pays for its imports.
    for name, peer, plant, daily_cfs, target in (
        ("daily volumes", their_river, Limits(), DAILY_CFS, 50),
        (
            "weekly, minimums",
            their_river,
            Limits(minimum_cfs=by_day, volume_kept="week"),
            DAILY_CFS,
            50,
        ),
        ("pondage", their_river, Limits(pondage_af=4000), DAILY_CFS, 50),
        ("ramps, minimums", their_river, ramped, DAILY_CFS, 5),
        ("pumped storage", their_storage, PUMPING, 0 * DAILY_CFS, 50),
        ("pumped storage, plain PyPSA", their_plain_storage, PUMPING, 0 * DAILY_CFS, 50),
        ("pumped storage with inflow", their_storage, PUMPING, DAILY_CFS / 4, 50),
    ):
        their_usd, theirs = timed(peer, plant, daily_cfs)
        runs = [timed(ours, plant, daily_cfs) for _ in range(5)]
        seconds, apart = statistics.median(s for _, s in runs), abs(runs[0][0] / their_usd - 1)
        measured = f"{theirs / seconds:,.0f}x ({theirs:.2f} s, {1000 * seconds:.1f} ms)"
        show(f"faster than PyPSA: {name}", measured, f"{target}x", theirs / seconds >= target)
        show(f"optimum against PyPSA: {name}", f"{apart:.4%}", "0.5%", apart <= 0.005)


if __name__ == "__main__":
    main()
