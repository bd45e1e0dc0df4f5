"""Increments against hourly records and synthetic plants: ``python -m benchmarks.increments``."""

import numpy as np
import pandas as pd

from benchmarks.measure import show
from benchmarks.records import (
    HOURLY_PLANTS,
    Case,
    hourly_record,
    inventory_plant,
    screened,
    simulated,
)
from tailrace.plants.plant import Plant
from tailrace.records.days import days_of
from tailrace.simulation.energy import MWH_PER_KW_DAY, powerhouse_of, run_days
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW

SYNTHETIC_SEEDS = range(1000, 1200)


def band_mwh(hours: pd.DataFrame, added_mw: float) -> tuple[float, float]:
    """Return a year's energy of the spill in hours at 90% and at 70% of the greatest load."""
    hours = hours.dropna(subset=["turbine_kcfs", "spill_kcfs", "generation_mw"])
    loads = hours[["turbine_kcfs", "generation_mw"]]
    load = (loads / loads.quantile(0.999)).max(axis=1)
    mw_per_kcfs = hours["generation_mw"] / hours["turbine_kcfs"]
    caught_mw = (hours["spill_kcfs"] * mw_per_kcfs).clip(0, added_mw).fillna(0)
    low, high = ((caught_mw * (load >= least)).mean() * HOURS_PER_YEAR for least in (0.9, 0.7))
    return low, high


def from_daily_means(name: str, hours: pd.DataFrame, *, turbine_flow: bool, levels: bool) -> Case:
    """Reduce an hourly record to what an owner usually has: daily means and monthly energy."""
    daily = hours.groupby("date").mean()
    raw = pd.DataFrame({"total_outflow_cfs": 1000 * daily["outflow_kcfs"]})
    if turbine_flow:
        raw["turbine_flow_cfs"] = 1000 * daily["turbine_kcfs"]
    plant = inventory_plant(HOURLY_PLANTS[name])
    if levels:
        raw["pool_elevation_ft"], raw["tailwater_ft"] = daily["forebay_ft"], daily["tailwater_ft"]
    elif not plant.rated_head_ft:
        usual_ft = (daily["forebay_ft"] - daily["tailwater_ft"]).median()
        plant = plant.model_copy(update={"rated_head_ft": usual_ft})
    dates = hours["date"].dt
    months = hours.groupby([dates.year.rename("year"), dates.month.rename("month")])
    mwh = months["generation_mw"].mean() * months.size()
    generation = mwh.rename("recorded_mwh").reset_index().assign(monthly_split="reported")
    return Case(plant, screened(plant.id, raw.reset_index()), generation)


def gain_mwh(case: Case) -> tuple[float, float, float]:
    """Return the 10% increment's central estimate, P10 and P90."""
    tables = simulated(case)
    central = tables["simulated_steps"].query("increase_pct == 10")["energy_mwh"].sum()
    low, high = tables["increment_ranges"].loc[0, ["gained_p10_mwh", "gained_p90_mwh"]]
    return central, low, high


def synthetic(seed: int) -> tuple[Case, float]:
    """Return a plant as its owner would describe it, and the true gain of 10% more capacity.

    The true plant differs from its file, hides a seasonal bypass seven times in ten, loses units
    for weeks or months at a time, and reports annual totals only. None of this is drawn from the
    fit's own priors.
    """
    rng, dates = np.random.default_rng(seed), pd.date_range("2003-01-01", "2014-12-31")
    year, day = (dates.year - 2003).to_numpy(), dates.day_of_year.to_numpy()
    melt = np.exp(-(((day - rng.uniform(110, 190)) / rng.uniform(35, 80)) ** 2))
    weather = np.convolve(rng.normal(0, 0.6, len(dates)), np.ones(10) / 10, "same")
    river = (1 + rng.uniform(1, 5) * melt) * np.exp(rng.normal(0, 0.3, 12)[year] + weather)
    head_ft, units = rng.uniform(40, 300), int(rng.integers(2, 6))
    described = Plant.model_validate(
        {
            "id": "synthetic",
            "name": "Synthetic",
            "price_region": "northwest",
            "egrid_subregion": "NWPP",
            "units": [{"capacity_kw": 10_000, "count": units}],
            "rated_head_ft": head_ft,
            "tailwater_ft": 1000,
            "peaking": bool(rng.integers(2)),
        }
    )
    full_cfs = 10_000 * units / (0.073 * head_ft)
    raw = pd.DataFrame(
        {
            "date": dates,
            "total_outflow_cfs": river * full_cfs / np.percentile(river, rng.uniform(55, 85)),
            "pool_elevation_ft": 1000 + head_ft * (1.02 + 0.05 * np.sin((day - 90) / 58)),
        }
    )
    season = (np.arange(12) - rng.integers(2, 7)) % 12 < rng.integers(3, 7)
    bypass_cfs = season * full_cfs * rng.uniform(0.05, 0.3) * (rng.random() < 0.7)
    true = described.model_copy(
        update={
            "bypass_cfs": tuple(bypass_cfs),
            "rated_flow_cfs": full_cfs * rng.uniform(0.88, 1.12),
            "head_offset_ft": head_ft * rng.uniform(-0.04, 0.04),
            "efficiency_scale": rng.uniform(0.92, 1.0),
        }
    )
    days = days_of(true, raw)
    house = powerhouse_of(true, days)
    whole = run_days(house, days)
    gain_kw = whole.capability_kw * np.clip(whole.power_reach - 1, 0, 0.1)

    in_service = np.ones((units, len(dates)))
    for _ in range(rng.poisson(rng.uniform(0.2, 0.8) * units * 12)):
        start = rng.integers(len(dates))
        in_service[rng.integers(units), start : start + int(rng.lognormal(3.3, 1))] = 0
    power_kw = np.minimum(whole.power_kw, whole.capability_kw * in_service.mean(axis=0))
    mwh = np.bincount(year, power_kw) * MWH_PER_KW_DAY * rng.normal(1, 0.015, 12)
    generation = pd.DataFrame(
        {"year": np.arange(2007, 2015), "month": np.nan, "recorded_mwh": mwh[4:]}
    ).assign(monthly_split="annual")
    case = Case(described, screened(described.id, raw), generation)
    return case, gain_kw.mean() * HOURS_PER_YEAR / KW_PER_MW


def truths_in_range(seeds: range) -> list[bool]:
    held = []
    for case, true_mwh in map(synthetic, seeds):
        _, low, high = gain_mwh(case)
        held.append(low <= true_mwh <= high)
    return held


def main() -> None:
    records = {"turbine flow": (True, True), "levels": (False, True), "rated head": (False, False)}
    print(f"| plant | band, GWh | {' | '.join(records)} |")
    inside = dict.fromkeys(records, 0)
    for name, code in HOURLY_PLANTS.items():
        hours = hourly_record(name)
        least, most = band_mwh(hours, 0.1 * inventory_plant(code).capacity_kw / KW_PER_MW)
        cells = []
        for given, (turbine_flow, levels) in records.items():
            mwh = gain_mwh(from_daily_means(name, hours, turbine_flow=turbine_flow, levels=levels))
            inside[given] += least <= mwh[0] <= most
            cells.append("{:.0f} ({:.0f}-{:.0f})".format(*np.divide(mwh, 1000)))
        print(f"| {name} | {least / 1000:.0f}-{most / 1000:.0f} | {' | '.join(cells)} |")
    for (given, count), target in zip(inside.items(), (6, 5, 5), strict=True):
        show(f"in the band, given {given}", f"{count} of 7", str(target), count >= target)
    share = float(np.mean(truths_in_range(SYNTHETIC_SEEDS)))
    show("synthetic truths within P10-P90", f"{share:.1%}", "70-90%", 0.7 <= share <= 0.9)


if __name__ == "__main__":
    main()
