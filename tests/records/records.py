"""Synthetic records, and a way to screen them."""

import numpy as np
import pandas as pd

from tailrace.records.screening import screen_flows
from tailrace.settings.screening import ScreeningSettings


def record(days=1461, start="2000-01-01"):
    """A seasonal reservoir whose inflow, outflow and end-of-day storage balance."""
    season = np.sin(2 * np.pi * np.arange(days) / 365.25)
    outflow = 1000 + 600 * season + np.random.default_rng(1).normal(0, 30, days)
    storage = 200_000 + 50_000 * season
    gain_cfs = np.diff(storage, prepend=storage[0]) * 43_560 / 86_400
    return pd.DataFrame(
        {
            "date": pd.date_range(start, periods=days),
            "time_step": "day",
            "total_outflow_cfs": outflow,
            "inflow_cfs": outflow + gain_cfs,
            "storage_af": storage,
            "pool_elevation_ft": 800 + 20 * season,
            "tailwater_ft": 600.0,
        }
    )


def monthly(months=24, start="2000-01-01", **values):
    dates = pd.date_range(start, periods=months, freq="MS")
    return pd.DataFrame({"date": dates, "time_step": "month", **values})


def screen(raw, **settings):
    return screen_flows("mill", raw, ScreeningSettings(**settings))
