"""A caller's hourly prices, from a file or a frame, on the plant's clock."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.simulation.hours.timeline import Hours
from tailrace.sources.market import read_hourly_prices
from tailrace.sources.market.clock import ZONES

MOST_HOURS = 25 * 8784
#: The clock that most of a price region keeps, where it is not Eastern.
_CLOCKS = {
    "pacific": ("northwest", "california"),
    "mountain": ("basin", "rockies"),
    "arizona": ("southwest",),
    "central": ("texas", "midcontinent", "mro", "spp", "pjm_comed", "serc_central"),
    "alaska": ("alaska",),
    "hawaii": ("hawaii",),
}


def hours_given(
    prices: pd.DataFrame | Path | str, region: str, options: ReadingOptions
) -> tuple[pd.Series, Hours]:
    """Return the start of each hour that has a price, and those hours.

    Times in UTC are put on the clock of `region`, unless `options` name another.
    """
    usual = next((name for name, starts in _CLOCKS.items() if region.startswith(starts)), "eastern")
    options = options.model_copy(update={"time_zone": options.time_zone or usual})
    if not isinstance(prices, pd.DataFrame):
        rows = read_hourly_prices(Path(prices).absolute(), options, region)
    elif (rows := _as_it_is(prices, ZONES[options.time_zone or usual])) is None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "prices.csv"
            _stamped(prices).to_csv(path, index=False)
            rows = read_hourly_prices(path, options, region)
    if len(rows) > MOST_HOURS:
        raise InputError(f"prices: {len(rows):,} hours are more than the limit of {MOST_HOURS:,}")
    local = rows["timestamp"].dt.tz_localize(None).to_numpy().astype("datetime64[h]")
    hours = Hours(
        local.astype("datetime64[D]"), local.astype(np.intp) % 24, rows["price"].to_numpy(float)
    )
    return rows["timestamp"].reset_index(drop=True), hours


def _stamped(prices: pd.DataFrame) -> pd.DataFrame:
    indexed = isinstance(prices.index, pd.DatetimeIndex) and "timestamp" not in prices
    prices = prices.reset_index(names="timestamp") if indexed else prices
    if not {"timestamp", "price"} <= set(prices.columns):
        found = ", ".join(map(str, prices.columns[:8])) or "none"
        raise InputError(f"prices: needs the columns timestamp and price ($/MWh); it has {found}")
    if prices["price"].isna().all():
        raise InputError("prices: no hour has a price")
    return prices[["timestamp", "price"]]


def _as_it_is(prices: pd.DataFrame, zone: str) -> pd.DataFrame | None:
    """Take a frame that has one number for each whole hour. Any other is read as a file is."""
    rows = _stamped(prices)
    if rows["timestamp"].dtype.kind != "M" or rows["price"].dtype.kind not in "fiu":
        return None
    rows = rows[rows["price"].notna()].sort_values("timestamp", kind="stable")
    stamps = rows["timestamp"]
    local = stamps.dt.tz_localize(None)
    # Without a zone, the autumn's 1:00 comes twice.
    again = local[stamps.duplicated()]
    repeats = (again.dt.hour != 1) | (again.dt.day_of_week != 6) | again.duplicated()
    whole = local.to_numpy() == local.to_numpy().astype("datetime64[h]")
    if repeats.any() or not whole.all() or not np.isfinite(rows["price"].to_numpy(float)).all():
        return None
    if stamps.dt.tz is not None and local.equals(stamps.dt.tz_convert(None)):
        return rows.assign(timestamp=stamps.dt.tz_convert(zone))
    return rows
