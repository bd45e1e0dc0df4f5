"""Hourly system lambdas of FERC Form 714, 2006-2020: one row a respondent and day."""

import re
from collections.abc import Sequence

import pandas as pd

from tailrace.sources.market.clock import hours_in_day
from tailrace.sources.market.file import MarketFile, assuming
from tailrace.sources.market.hourly import hourly_file, stacked
from tailrace.sources.tabular import Grid, table_in

#: By FERC's own respondent id, which is not PUDL's.
_RESPONDENTS = {
    "northwest": (119, 122, 139, 217, 229, 232, 237, 238, 239, 240, 247),
    "basin": (180, 210, 228, 249, 307),
    "rockies": (143, 231, 235, 273),
    "southwest": (116, 160, 236, 244, 266, 274),
    "california": (125,),
    "california_north": (243, 267),
    "california_south": (182, 194),
    "texas": (165,),
    "florida": (171, 234),
    "new_england": (185,),
    "pjm_west": (230,),
    "serc_east": (157,),
    "serc_southeast": (253,),
    "serc_central": (263,),
    "spp_south": (257,),
    "midcontinent_central": (321,),
}
_REGIONS = {number: region for region, numbers in _RESPONDENTS.items() for number in numbers}
#: A file with more respondents is FERC's whole table, not a user's choice from it.
_MOST_RESPONDENTS = 20
_HOURS = {f"hour{hour:02d}": [re.compile(rf"hour_?0?{hour}")] for hour in range(1, 26)}
#: Where filers put the hour that a spring day lacks.
_SKIPPED_HOURS = (2, 3, 24)


def read(grids: Sequence[Grid]) -> MarketFile | None:
    table = table_in(grids, ["respondent_id", "lambda_date"], _HOURS)
    if table is None:
        return None
    table = assuming(table, date_order="month_first")
    respondent = table.integers("respondent_id")
    if respondent.nunique() > _MOST_RESPONDENTS:
        placed = respondent.isin(_REGIONS)
        table.note(f"Respondents left out for having no region: {respondent[~placed].nunique()}.")
        table, respondent = table.where(placed), respondent[placed]
    days = pd.DataFrame(
        {
            "series": "FERC " + respondent.astype(str),
            "price_region": respondent.map(_REGIONS).astype("str"),
            "date": table.dates("lambda_date"),
        }
    )
    hours = list(_HOURS)[: 25 if "hour25" in table else 24]
    rows = stacked(table, days.assign(length=hours_in_day(days["date"])), hours)
    # Every row has the same columns, so an hour that a day does not have is filed as 0 or blank.
    unfilled = rows["usd_per_mwh"].fillna(0) == 0
    skipped = (rows["length"] == 23) & rows["hour"].isin(_SKIPPED_HOURS) & unfilled
    skipped &= skipped.groupby(level=0).cumsum() == 1
    extra = (rows["hour"] == 25) & (unfilled | (rows["length"] != 25))
    rows = rows[~(skipped | extra)].drop(columns="length")
    return hourly_file(table, rows, "FERC Form 714 system lambda", "lambda")
