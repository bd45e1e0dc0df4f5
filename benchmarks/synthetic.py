"""Seeded synthetic plants and records. They resemble a snow-fed river and are no one's data."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

DATES = pd.date_range("1990-01-01", "2019-12-31")
#: A larger fleet repeats these, which saves writing them. Each plant is still computed by itself.
_RIVERS = 140


def record(random: np.random.Generator, mean_cfs: float, head_ft: float) -> pd.DataFrame:
    """Return 30 years of daily outflow, and of a pool that stands `head_ft` above 1,000 ft."""
    season = np.cos(2 * np.pi * (DATES.day_of_year.to_numpy() - random.uniform(130, 190)) / 365)
    wetness = random.lognormal(0, 0.3, 30)[DATES.year - DATES.year[0]]
    flow_cfs = mean_cfs * wetness * np.exp(0.6 * season + random.normal(0, 0.1, len(DATES)))
    pool_ft = 1000 + head_ft * (1 + 0.04 * season)
    return pd.DataFrame(
        {
            "date": DATES,
            "total_outflow_cfs": flow_cfs.round(1),
            "pool_elevation_ft": pool_ft.round(2),
        }
    )


def write_fleet(home: Path, plants: int) -> None:
    """Write a plant file and a record for each of `plants` plants, which are all that it has."""
    for kind in ("plants", "flows"):
        (home / "inputs" / kind).mkdir(parents=True)
    (home / "tailrace.toml").write_text("bundled = false\n")
    for number in range(plants):
        random, name = np.random.default_rng(number % _RIVERS), f"synthetic_{number:04d}"
        mean_cfs, head_ft = random.lognormal(7, 1), random.uniform(40, 500)
        units = random.integers(1, 7)
        unit_kw = 0.073 * mean_cfs * head_ft * random.uniform(0.9, 2.2) / units
        (home / "inputs" / "plants" / f"{name}.toml").write_text(
            f'price_region = "{random.choice(["northwest", "rockies", "southwest"])}"\n'
            f'egrid_subregion = "NWPP"\nrated_head_ft = {head_ft:.0f}\ntailwater_ft = 1000\n'
            f"units = [{{ capacity_kw = {unit_kw:.0f}, count = {units}, "
            f"runner_year = {random.integers(1940, 2015)} }}]\n"
        )
        path = home / "inputs" / "flows" / f"{name}.csv"
        if number < _RIVERS:
            record(random, mean_cfs, head_ft).to_csv(path, index=False)
        else:
            shutil.copyfile(path.with_stem(f"synthetic_{number % _RIVERS:04d}"), path)
