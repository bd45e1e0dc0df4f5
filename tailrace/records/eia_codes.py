"""A plant's several EIA codes: parts that report side by side, or one that replaced another."""

from itertools import permutations

import pandas as pd


def first_months(rows: pd.DataFrame) -> pd.Series:
    """Count the months from year 0 to the start of each row's month or year."""
    return 12 * rows["year"] + rows["month"].astype(float).fillna(1) - 1


def code_spans(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the ``first`` and ``last`` month in which each of one plant's codes generates.

    ``last_period`` is the first month of its last row, which may be a whole year's.
    """
    rows = rows[rows["eia_code"].notna() & (rows["recorded_mwh"] != 0)]
    start = first_months(rows)
    months = pd.DataFrame({"start": start, "end": start + 11 * rows["month"].isna()})
    return months.groupby(rows["eia_code"]).agg(
        first=("start", "min"), last=("end", "max"), last_period=("start", "max")
    )


def code_changes(spans: pd.DataFrame) -> list[tuple[int, int]]:
    """List each code with the one that took its place, within a year of its last report.

    They may share the month or year of the change, but no more.
    """
    return [
        (int(old), int(new))
        for (old, before), (new, after) in permutations(spans.iterrows(), 2)
        if before["first"] < after["first"]
        and before["last"] < after["last"]
        and before["last_period"] <= after["first"] <= before["last"] + 13
    ]


def codes_not_in_use(rows: pd.DataFrame) -> pd.Series:
    """Count, for each of one plant's coded rows, the codes absent then because of a change."""
    spans, start = code_spans(rows), first_months(rows)
    changes = code_changes(spans)
    count = pd.Series(0, rows.index)
    for code in {code for change in changes for code in change}:
        retired = any(old == code for old, _ in changes) & (start > spans.loc[code, "last"])
        to_come = any(new == code for _, new in changes) & (start < spans.loc[code, "first"])
        listed = (rows["eia_code"] == code).groupby([start, rows["month"].isna()]).transform("any")
        count += (retired | to_come) & ~listed
    return count
