"""Values of generation added up to months and years."""

import numpy as np
import pandas as pd

from tailrace.sources.tabular import TextTable

KEY = ["plant", "eia_code", "year", "month"]
#: Ends the name of a part in the second pass of the hour that comes twice each autumn.
AGAIN = " again"
#: With fewer ordinary months than this, a plant's record gives no scale to judge a December by.
_LEAST_MONTHS_FOR_SCALE = 6
_LARGE_SHARE = 0.1
#: A month may lack this share of its readings: some 14 hours, and never a whole day.
_MOST_MISSING = 0.02


def spacing_hours(times: pd.Series) -> float:
    """Return the hours from one reading to the next, in a record of days or less."""
    gaps = np.diff(np.unique(times)) / np.timedelta64(1, "h")
    return float(np.median(gaps)) if len(gaps) and np.median(gaps) < 20 else 24.0


def with_all_parts(rows: pd.DataFrame, blanks: pd.DataFrame, table: TextTable) -> pd.DataFrame:
    """Leave out a period in which a large part of the plant is blank, as its sum would be short."""
    plant, part = ["plant", "eia_code"], ["plant", "eia_code", "part"]
    if blanks.empty or rows["part"].nunique() < 2:
        return rows
    sizes = rows.groupby(part, dropna=False, as_index=False)["mwh"].sum()
    whole = sizes["mwh"].abs().groupby([sizes[name] for name in plant], dropna=False)
    large = sizes.loc[sizes["mwh"].abs() > _LARGE_SHARE * whole.transform("sum"), part]
    lacking = blanks[[*part, "time"]].merge(large).merge(rows[[*part, "time"]], how="left_anti")
    kept = rows.merge(lacking[[*plant, "time"]], how="left_anti")
    if len(kept) < len(rows):
        table.note("Periods in which a large part of the plant has no value are left out.")
    return kept


def by_period(rows: pd.DataFrame, step: str, table: TextTable) -> pd.DataFrame:
    """Add up a plant's parts, and its days or hours. A month with a long gap is left out."""
    time = rows["time"].dt
    rows = rows.assign(
        year=time.year.astype("int64"), month=time.month.mask(rows["whole_year"]).astype(float)
    )
    # Splits sort from the least sure, so a sum is as sure as its least sure part.
    periods = rows.groupby(KEY, dropna=False).agg(
        recorded_mwh=("mwh", "sum"), split=("split", "min")
    )
    if step != "day":
        return _named(periods.assign(peak_mw=np.nan), "")
    hours, again = spacing_hours(rows["time"]), rows["part"].str.endswith(AGAIN)
    # A month is an hour short when the clocks go forward, which was in April until 2007.
    month_hours = 24 * time.days_in_month - (time.month == np.where(time.year < 2007, 4, 3))
    once = rows.assign(due=np.round(month_hours / hours))[~again]
    parts = once.groupby([*KEY, "part"], dropna=False).agg(
        given=("due", "size"), due=("due", "first"), mean_mwh=("mwh", "mean")
    )
    missing = (parts["due"] - parts["given"]).clip(lower=0)
    whole = (missing <= _MOST_MISSING * parts["due"]).groupby(KEY, dropna=False).all().to_numpy()
    filled_mwh = (missing * parts["mean_mwh"]).groupby(KEY, dropna=False).sum().to_numpy()
    periods["recorded_mwh"] += filled_mwh
    if filled := np.count_nonzero(filled_mwh[whole]):
        table.note(f"In {filled:,} months a few missing hours are taken at the month's mean.")
    at_once = once.groupby([*KEY, "time"], dropna=False)["mwh"].sum()
    periods["peak_mw"] = at_once.groupby(KEY, dropna=False).max().to_numpy() / hours
    table.note(f"Days are added up by month; {(~whole).sum()} incomplete months are left out.")
    return _named(periods[whole], "reported")


def _named(periods: pd.DataFrame, unstated: str) -> pd.DataFrame:
    rows = periods.reset_index()
    names = np.array(["imputed", "unproven", unstated, "reported"])[rows.pop("split").to_numpy()]
    return rows.assign(monthly_split=np.where(rows["month"].isna(), "annual", names))


def december_years(rows: pd.DataFrame, blanks: pd.DataFrame, table: TextTable) -> pd.DataFrame:
    """Make a year of each year's total that is filed under December, as annual respondents' are.

    A December that stands alone is a year if it dwarfs the plant's ordinary months. Where there are
    too few of those, it is one if the file lists the other months as empty, or has no other kind.

    Parameters
    ----------
    blanks
        The file's cells that have no value, by ``plant``, ``eia_code`` and ``time``.
    """
    plant, mwh = [rows["plant"], rows["eia_code"].fillna(0)], rows["recorded_mwh"]
    year, running = [*plant, rows["year"]], (mwh != 0) & rows["month"].notna()
    alone = (rows["month"] == 12) & running & (running.groupby(year).transform("sum") == 1)
    if not alone.any():
        return rows
    ordinary = mwh.abs().where(running & ~alone).groupby(plant)
    count = ordinary.transform("count")
    # Nearer to twelve ordinary months than to one, as ratios go.
    dwarfs = mwh.abs() > np.maximum(ordinary.transform("max"), 12**0.5 * ordinary.transform("mean"))
    empty = blanks.groupby(["plant", blanks["eia_code"].fillna(0), blanks["time"].dt.year]).size()
    listed = empty.reindex(pd.MultiIndex.from_arrays(year), fill_value=0).to_numpy()
    listed = listed + mwh.groupby(year).transform("size")
    habit = (count == 0) & ((listed >= 12) | (alone.groupby(plant).transform("sum") > 1))
    is_year = alone & (habit | (dwarfs & ((count >= _LEAST_MONTHS_FOR_SCALE) | (listed >= 12))))
    is_year &= ~rows["month"].isna().groupby(year).transform("any")
    if is_year.any():
        table.note(
            f"December holds the whole year's total, not one month, {is_year.sum():,} times."
        )
    rows = rows.assign(
        month=rows["month"].mask(is_year),
        monthly_split=rows["monthly_split"].mask(is_year, "annual"),
    )
    return rows[is_year | ~is_year.groupby(year).transform("any")]
