"""A region's peak ratios and monthly shape, from its own prices or the nearest at hand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailrace.markets.price_patterns import monthly_shape, peak_ratios
from tailrace.markets.prices.observed import PRICES, describe, stand_in_note
from tailrace.markets.prices.terms import Statements
from tailrace.regions import nearest_regions
from tailrace.units import Floats

_ON_PEAK, _OFF_PEAK, _ALL_HOURS = PRICES
#: A month counts toward the shape with half its days, and a year with this many such months.
_FEWEST_MONTHS = 10
#: A series whose year averages less than this, in $/MWh, has no meaningful relative shape.
_LOWEST_MEAN_PRICE = 5.0


def lambda_ratios(
    monthly: pd.DataFrame, region: str, years: int, said: Statements
) -> tuple[float, float] | None:
    """Return on- and off-peak prices over their 24-hour mean; None without any such prices."""
    for rows in _candidates(monthly.dropna(subset=[_ON_PEAK, _OFF_PEAK]), region, years):
        on_peak, off_peak = np.average(rows[[_ON_PEAK, _OFF_PEAK]], axis=0, weights=rows["weight"])
        if rows["weight"].sum() >= 1 and (ratios := peak_ratios(on_peak, off_peak)):
            stand_in = stand_in_note(rows, region)
            statement = (
                f"On peak {ratios[0]:.3f} and off peak {ratios[1]:.3f} times the daily mean, "
                f"from {describe(rows)}."
            )
            said.used("peak ratios", statement + stand_in, region, assumed=bool(stand_in))
            return ratios
    statement = "No month of hourly prices gives a ratio: the fuel-cost method is used alone."
    said.assumed("peak ratios", statement, region)
    return None


def monthly_factors(monthly: pd.DataFrame, region: str, years: int, said: Statements) -> Floats:
    """Return the on- and off-peak factors of each calendar month, as 2 by 12."""
    usable = monthly[~monthly["yearly"] & (monthly["weight"] >= 0.5)]
    for rows in _candidates(usable, region, years):
        on_peak = _shape(rows, rows[_ON_PEAK].fillna(rows[_ALL_HOURS]))
        if on_peak is not None:
            off_peak = _shape(rows, rows[_OFF_PEAK])
            stand_in = stand_in_note(rows, region)
            shared = " Off-peak values take the same shape." if off_peak is None else ""
            statement = f"From {describe(rows)}.{shared}{stand_in}"
            said.used("monthly shape", statement, region, assumed=bool(stand_in))
            return np.array([on_peak, on_peak if off_peak is None else off_peak])
    said.assumed("monthly shape", "No year of prices was given: all months are alike.", region)
    return np.ones((2, 12))


def _candidates(monthly: pd.DataFrame, region: str, years: int) -> Iterator[pd.DataFrame]:
    """Yield the latest years of the region's rows, then of its neighbours', then of all."""
    places, month = monthly["place"].to_numpy(), monthly["month"].to_numpy()
    for place in (*nearest_regions(region), None):
        here = (places == place) | (place is None)
        if here.any():
            yield monthly[here & (month > month[here].max() - 12 * years)]


def _shape(rows: pd.DataFrame, prices: pd.Series) -> Floats | None:
    """Cut each series into years that end at its last month, and find their common shape."""
    month, known = rows["month"].to_numpy(), prices.notna().to_numpy()
    last = rows.groupby("series")["month"].transform("max").to_numpy()
    year = last // 12 - (last - month) // 12
    keys, row = np.unique(pd.factorize(rows["series"])[0] * 10_000 + year, return_inverse=True)
    sums, counts = np.zeros((2, len(keys), 12))
    np.add.at(sums, (row[known], month[known] % 12), prices.to_numpy()[known])
    np.add.at(counts, (row[known], month[known] % 12), 1)
    table, months = sums / np.where(counts, counts, np.nan), np.count_nonzero(counts, axis=1)
    full = (months >= _FEWEST_MONTHS) & (np.nansum(table, axis=1) >= _LOWEST_MEAN_PRICE * months)
    return monthly_shape(table[full], len(set(keys[full] % 10_000))) if full.any() else None
