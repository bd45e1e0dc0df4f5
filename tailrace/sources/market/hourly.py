"""Hourly prices: their tidy form, and their reduction to on- and off-peak prices by day."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailrace.sources.market.file import MarketFile, prices_in, remark_on, span
from tailrace.sources.tabular import TextTable, without_repeats
from tailrace.units import ON_PEAK_HOURS, Floats

#: With fewer prices than this, a day's cheapest hours cannot be told from its dearest.
FEWEST_HOURS = 22
#: A lambda that is 0 for this many hours of a day was not reported.
_ZEROS_OF_A_GAP = 22
#: So many years of a series are kept by the hour.
_KEPT_YEARS = 3


def stacked(table: TextTable, days: pd.DataFrame, hour_columns: Sequence[str]) -> pd.DataFrame:
    """Turn a table of one row a day into one row an hour, each with its columns of `days`."""
    prices = np.column_stack([prices_in(table, column) for column in hour_columns])
    rows = days.loc[days.index.repeat(len(hour_columns))]
    hours = np.tile(np.arange(1, len(hour_columns) + 1), len(days))
    return rows.assign(hour=hours, usd_per_mwh=prices.ravel())


def hourly_file(table: TextTable, rows: pd.DataFrame, layout: str, market: str) -> MarketFile:
    """Finish a file from its rows, which are indexed by line."""
    rows = without_repeats(table, rows, ["series", "date", "hour"], ["usd_per_mwh"])
    if "clock_hour" not in rows:
        # The hour that comes twice when the clocks go back is filed as the 25th.
        rows["clock_hour"] = (rows["hour"] - 1).mask(rows["hour"] == 25, 1)
    remark_on(table, rows, "usd_per_mwh", observed=market in ("iso", "lambda"))
    hours = rows.groupby(["series", "date"]).size()
    if (short := int((hours < FEWEST_HOURS).sum())) == len(hours):
        raise table.error(f"has no day with prices for at least {FEWEST_HOURS} hours")
    if short:
        table.note(f"Days not used for having under {FEWEST_HOURS} hourly prices: {short:,}.")
    if negative := int((rows["usd_per_mwh"] < 0).sum()):
        table.note(f"Hours with a negative price, which are kept: {negative:,}.")
    if market == "lambda" and (zeros := int((rows["usd_per_mwh"] == 0).sum())):
        table.note(
            f"Hours with a lambda of 0: {zeros:,}. A day with {_ZEROS_OF_A_GAP} or more is a gap; "
            "prices.lambda_zeros decides the others."
        )
    return MarketFile(
        "hourly_prices", layout, (span(rows), *table.notes), rows.assign(market=market)
    )


def daily_peak_prices(hourly: ArrayLike) -> tuple[Floats, Floats]:
    """Return each day's mean over its 16 dearest hours, and over the rest (chapter 5).

    Parameters
    ----------
    hourly
        One row a day, with more than 16 prices; NaN for an hour that is missing or does not exist.
        When the clocks change, it is the off-peak period that has 7 or 9 hours.
    """
    dearest_first = -np.sort(-np.asarray(hourly, dtype=float), axis=-1)
    on_peak, off_peak = np.split(dearest_first, [ON_PEAK_HOURS], axis=-1)
    return on_peak.mean(axis=-1), np.nanmean(off_peak, axis=-1)


def without_gaps(hourly: pd.DataFrame, zeros_are_gaps: bool = False) -> pd.DataFrame:
    """Leave out the lambdas that were not reported, and then the days with too few prices."""
    day = hourly.groupby(["series", "date"]).ngroup().to_numpy()
    zero = ((hourly["usd_per_mwh"] == 0) & (hourly["market"] == "lambda")).to_numpy()
    known = ~(zero & (zeros_are_gaps | (np.bincount(day, zero)[day] >= _ZEROS_OF_A_GAP)))
    return hourly[known & (np.bincount(day, known)[day] >= FEWEST_HOURS)]


def latest_years(hourly: pd.DataFrame) -> pd.DataFrame:
    """Keep the last whole months of each series that are kept by the hour."""
    month = 12 * hourly["date"].dt.year + hourly["date"].dt.month
    return hourly[month > month.groupby(hourly["series"]).transform("max") - 12 * _KEPT_YEARS]


def daily_prices(hourly: pd.DataFrame, zeros_are_gaps: bool = False) -> pd.DataFrame:
    """Reduce the rows of an hourly file to one for each series and sufficiently complete day."""
    hourly = without_gaps(hourly, zeros_are_gaps)
    day = hourly.groupby(["series", "date"]).ngroup().to_numpy()
    days = hourly.drop(columns=["hour", "clock_hour", "usd_per_mwh"])
    days = days.iloc[np.unique(day, return_index=True)[1]]
    prices = np.full((len(days), 25), np.nan)
    prices[day, hourly["hour"] - 1] = hourly["usd_per_mwh"]
    on_peak, off_peak = daily_peak_prices(prices)
    return days.assign(
        period="day",
        on_peak_usd_per_mwh=on_peak,
        off_peak_usd_per_mwh=off_peak,
        all_hours_usd_per_mwh=np.nanmean(prices, axis=1),
    )
