"""Made-up plants and records, seeded."""

import numpy as np
import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.simulation.energy import simulate_days
from tailrace.tables.flows import FLOW_VARIABLES

NO_ROWS = pd.DataFrame()


def plant(**changes):
    usual = {
        "id": "mill",
        "name": "Mill",
        "price_region": "northwest",
        "egrid_subregion": "NWPP",
        "rated_head_ft": 100,
        "units": [{"capacity_kw": 5000, "count": 2}],
    }
    return Plant.model_validate(usual | changes)


def record(first="2001-01-01", last="2001-12-31", **columns):
    dates = pd.date_range(first, last)
    blank = {column.name: np.nan for column in FLOW_VARIABLES}
    return pd.DataFrame({"date": dates, "time_step": "day"} | blank | columns)


def river(seed, first="2007-01-01", last="2014-12-31"):
    """A snowmelt river that spills in wet summers, under a swinging pool."""
    rng, dates = np.random.default_rng(seed), pd.date_range(first, last)
    year, day = (dates.year - dates.year[0]).to_numpy(), dates.day_of_year.to_numpy()
    melt = np.exp(-(((day - 170) / 50) ** 2)) * rng.uniform(0.4, 1.8, year.max() + 1)[year]
    flow = (450 + 1800 * melt) * rng.lognormal(0, 0.15, len(dates))
    pool = 1100 + 17 * np.sin(np.arange(len(dates)) / 140)
    return record(first, last, total_outflow_cfs=flow, pool_elevation_ft=pool)


def generation(true_plant, flows, noise=0.0, seed=0):
    daily = simulate_days(true_plant, flows, as_it_stood=True)
    keys = [daily["date"].dt.year.rename("year"), daily["date"].dt.month.rename("month")]
    months = daily.groupby(keys)["energy_mwh"].sum().rename("recorded_mwh").reset_index()
    months["recorded_mwh"] *= np.random.default_rng(seed).normal(1, noise, len(months))
    return months.assign(monthly_split="reported")
