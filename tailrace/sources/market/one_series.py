"""One file of hourly prices as one series, for a plant to be scheduled against."""

from pathlib import Path

import pandas as pd

from tailrace.errors import InputError
from tailrace.regions import nearest_regions, same_grid
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market.cambium import on_model_weekdays
from tailrace.sources.market.file import MarketFile, squeezed
from tailrace.sources.market.hourly import without_gaps


def one_series(
    file: MarketFile, path: Path, options: ReadingOptions, region: str | None
) -> pd.DataFrame:
    """Return ``timestamp`` and ``price`` of the file's one series, or of that nearest `region`."""
    if file.kind != "hourly_prices":
        raise InputError(
            f"has no prices by the hour: it is in the layout {file.layout!r}", file=path
        )
    if file.clock_problem:
        raise InputError(
            "has times in UTC alone; name the local clock with the option time_zone", file=path
        )
    rows = file.rows[file.rows["series"] == _series(file.rows, path, options, region)]
    market = rows["market"].iloc[0]
    rows = without_gaps(rows) if market == "lambda" else rows
    rows = rows.sort_values(["date", "clock_hour", "hour"], ignore_index=True)
    days = on_model_weekdays(rows["date"]) if market == "model" else rows["date"]
    start = days + pd.to_timedelta(rows["clock_hour"], unit="h")
    return pd.DataFrame({"timestamp": start.dt.as_unit("s"), "price": rows["usd_per_mwh"]})


def _series(rows: pd.DataFrame, path: Path, options: ReadingOptions, region: str | None) -> str:
    places = rows.drop_duplicates("series").set_index("series")["price_region"].sort_index()
    named = [name for name in places.index if squeezed(name) == squeezed(options.station or "")]
    if named or len(places) == 1:
        return str((named or places.index)[0])
    for near in (*nearest_regions(region), *same_grid(region)) if region else ():
        if (places == near).any():
            return str(places.index[places == near][0])
    listed = ", ".join(places.index[:8])
    raise InputError(
        f"has several series ({listed}); choose one with the option station", file=path
    )
