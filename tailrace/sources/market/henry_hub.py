"""The spot price of gas at Henry Hub, as EIA's site and FRED give it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from tailrace.regions import NATION
from tailrace.sources.market.file import MarketFile, assuming, span
from tailrace.sources.tabular import Grid, dated_tables, only_dated, without_repeats

#: The name under which EIA's API gives it.
SERIES = "RNGWHHD"
_HEADING = re.compile(r"henry hub.*spot.*btu|^[dwm]hhngsp$", re.I)


def read(grids: Sequence[Grid]) -> MarketFile | None:
    found = {
        dated: at
        for dated in dated_tables(grids)
        for at in dated.others
        if _HEADING.search(dated.table.heading(at))
    }
    if not found:
        return None
    at = found[dated := only_dated(list(found))]
    table = assuming(dated.table, date_order="month_first")
    date, period = replace(dated, table=table).periods()
    if period not in ("day", "month"):
        raise table.error(f"has a price of gas for each {period}; give it by day, week or month")
    rows = pd.DataFrame({"date": date, "usd_per_mmbtu": table.numbers(at)})
    rows = without_repeats(table, rows, ["date"], ["usd_per_mmbtu"])
    month = rows["date"].dt.to_period("M").dt.start_time
    rows = rows.groupby(month)["usd_per_mmbtu"].mean().reset_index()
    rows = rows.assign(series=SERIES, fuel="gas", price_region=NATION, delivered=False)
    table.note("This is a price of gas in $/MMBtu, averaged by month.")
    return MarketFile("fuel_prices", "Henry Hub gas prices", (span(rows), *table.notes), rows)
