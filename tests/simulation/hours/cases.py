"""Small plants and runs of hours, built from plain numbers or drawn from a seed."""

import numpy as np
import pandas as pd

from tailrace import Plant
from tailrace.simulation.hours.timeline import Hours
from tailrace.simulation.hours.water import Water


def hours_from(stamps, price):
    local = stamps.tz_localize(None)
    return Hours(local.to_numpy().astype("datetime64[D]"), local.hour.to_numpy(np.intp), price)


def one_day(price):
    return hours_from(pd.date_range("2024-06-03", periods=24, freq="h"), np.array(price, float))


def awkward_hours(random):
    """Nine days across a clock change, with a day and some hours missing, and prices below 0."""
    start = random.choice(["2024-03-06", "2024-10-30"])
    stamps = pd.date_range(start, periods=9 * 24, freq="h", tz="America/Los_Angeles")
    kept = stamps.day != stamps.day[24 * random.choice([1, 2, 6])]
    stamps = stamps[kept & (random.random(len(stamps)) > random.choice([0, 0.03]))]
    price = (
        25 + 25 * np.cos((stamps.hour.to_numpy() - 19) / 3.8) + random.normal(0, 15, len(stamps))
    )
    return hours_from(stamps, price)


def water(turbine_cfs, capacity_cfs=1000.0, other_cfs=0.0, mw_per_cfs=0.01, month_kaf=50.0):
    given = np.atleast_1d(turbine_cfs), other_cfs, capacity_cfs, mw_per_cfs, month_kaf
    return Water(*(each.astype(float) for each in np.broadcast_arrays(*given)))


def plant(**fields):
    usual = {"capacity_kw": 10_000, "rated_head_ft": 100, "peaking": True}
    return Plant(
        name="Mill Creek", price_region="northwest", egrid_subregion="NWPP", **usual | fields
    )


def evening_prices(start="2023-01-01", days=365, zone=None):
    """A synthetic market with cheap nights and dear evenings."""
    stamps = pd.date_range(start, periods=24 * days, freq="h", tz=zone)
    noise = np.random.default_rng(0).normal(0, 3, len(stamps))
    price = 45 + 25 * np.cos(2 * np.pi * (stamps.hour.to_numpy() - 17) / 24) + noise
    return pd.DataFrame({"timestamp": stamps, "price": price})
