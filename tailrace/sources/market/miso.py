"""MISO's daily price reports: one row a node and component, 24 hours of fixed UTC-5."""

import re
from collections.abc import Sequence

import pandas as pd

from tailrace.sources.market.file import MarketFile, assuming
from tailrace.sources.market.hourly import hourly_file, stacked
from tailrace.sources.market.layouts import MISO
from tailrace.sources.market.operators import placed, wanted_nodes
from tailrace.sources.tabular import Grid, TextTable, table_in, table_of
from tailrace.sources.tabular.dates import looks_like_date

_HOURS = {f"he_{hour}": [re.compile(rf"he_?0?{hour}")] for hour in range(1, 25)}


def read(grids: Sequence[Grid]) -> MarketFile | None:
    columns = {"node": [], "value": [], "he_1": _HOURS["he_1"]}
    table = table_in(grids, columns, {**_HOURS, "market_day": []})
    if table is None:
        return None
    table = assuming(table, date_order="month_first")
    table = table.where(table.text("value").str.upper() == "LMP")
    if not len(table):
        raise table.error("has components of prices, and no row whose Value is LMP")
    table = table.where(wanted_nodes(table, table.text("node").str.upper(), MISO))
    node = table.text("node").str.upper()
    date = table.dates("market_day") if "market_day" in table else _day_in_title(table)
    days = pd.DataFrame({"series": node, "price_region": placed(node, MISO), "date": date})
    return hourly_file(table, stacked(table, days, list(_HOURS)), "MISO hourly prices", "iso")


def _day_in_title(table: TextTable) -> pd.Timestamp:
    written = next((title for title in table.titles if looks_like_date(title)), None)
    if written is None:
        raise table.error("has no market date above its header", line=table.header_line)
    title = table_of(table.grid.file, [{"market date": written}], table.grid.options)
    return title.dates("market_date").iloc[0]
