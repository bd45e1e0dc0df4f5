"""Observed electricity and fuel prices, by month and in real dollars.

Months are counted as ``12 * year + month - 1``.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailrace.markets.prices.levels import Levels
from tailrace.regions import NATION

PRICES = ["on_peak_usd_per_mwh", "off_peak_usd_per_mwh", "all_hours_usd_per_mwh"]
#: The place of a spot fuel price, which is used only where no delivered price is as recent.
SPOT = "spot"
#: A hub trades on about this many days a month. A month with fewer prices counts for less.
_DAYS_OF_A_FULL_MONTH = 20
#: A place gives way to a farther one whose prices are newer by more than this.
_STALE_MONTHS = 6


def monthly_prices(prices: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    """Average rows of ``market_prices`` by series and month. `weight` is 1 for a full month."""
    rows = _latest_of_overlaps(prices, ["series", "period", "date"])
    dollar_year = rows["dollar_year"].fillna(rows["date"].dt.year)
    rows[PRICES] = rows[PRICES].mul(levels.to_real(dollar_year), axis=0)
    rows["weight"] = np.where(rows["period"] == "day", 1 / _DAYS_OF_A_FULL_MONTH, 1.0)
    rows["place"] = rows["price_region"].fillna("")
    rows["yearly"] = rows["period"] == "year"
    rows = rows.loc[rows.index.repeat(np.where(rows["yearly"], 12, 1))]
    rows["month"] += rows.groupby(level=0).cumcount()
    groups = rows.groupby(["place", "series", "yearly", "month"])
    return groups[PRICES].mean().assign(weight=groups["weight"].sum().clip(upper=1)).reset_index()


def monthly_fuel_prices(prices: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    """Put rows of ``fuel_prices`` in real dollars."""
    rows = _latest_of_overlaps(prices, ["series", "date"])
    rows["usd_per_mmbtu"] *= levels.to_real(rows["date"].dt.year)
    return rows.assign(place=rows["price_region"].where(rows["delivered"], SPOT), weight=1.0)


def _latest_of_overlaps(rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Keep one row for each key. By name, ``inputs/`` comes after ``fetched/`` and so wins."""
    kept = rows.sort_values("source_file", kind="stable").drop_duplicates(key, keep="last")
    month = 12 * kept["date"].dt.year + kept["date"].dt.month - 1
    return kept.assign(month=month).reset_index(drop=True)


def latest_year(monthly: pd.DataFrame, places: Sequence[str]) -> pd.DataFrame:
    """Return the last twelve months of the first of `places` whose prices are up to date.

    Weights come back as shares of a year. They sum to 1 when every month is fully observed.
    """
    if set(places).isdisjoint(monthly["place"].tolist()):
        return monthly.iloc[:0]
    last = monthly.groupby("place")["month"].max().reindex(places).dropna()
    place = last.index[last >= last.max() - _STALE_MONTHS][0]
    rows = monthly[(monthly["place"] == place) & (monthly["month"] > last[place] - 12)]
    shared = rows.groupby("month")["weight"].transform("sum").clip(lower=1)
    return rows.assign(weight=rows["weight"] / shared / 12)


def month_name(month: int) -> str:
    return f"{int(month) // 12}-{int(month) % 12 + 1:02d}"


def describe(rows: pd.DataFrame) -> str:
    """Name the series in `rows` and the months that they span."""
    first, *others = names = sorted(set(rows["series"]))
    series = ", ".join(names) if len(others) < 4 else f"{first} and {len(others)} other series"
    return f"{series}, {month_name(rows['month'].min())} to {month_name(rows['month'].max())}"


def stand_in_note(rows: pd.DataFrame, region: str) -> str:
    """Return a sentence to add if `rows` are from outside the region; else nothing."""
    own = rows["place"].isin(own_places(region)).all()
    return "" if own else " These prices stand in for the region's own."


def own_places(region: str) -> tuple[str, ...]:
    """List the region and the larger ones that contain it."""
    return (region, *(["california"] if region.startswith("california_") else []), NATION)
