"""Periods that a file gives more than once, and rows that only seem to."""

import json
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions, setting_hint
from tailrace.sources.tabular.measures import name_key
from tailrace.sources.tabular.numbers import looks_like_number
from tailrace.sources.tabular.table import TextTable

#: What to say of repeats that differ, and the setting to offer: for a level or a rate...
CORRECTIONS = (
    "repeats an earlier date with another value; remove one or",
    'repeated_dates = "first", "last" or "mean"',
)
#: ...and for an amount, whose mean would be a fraction of the whole.
PARTS = (
    "is one of several rows of a plant and period. A correction must replace its row; if they are "
    "parts, such as prime movers, fuels or units,",
    'repeated_dates = "sum"',
)
_MOST_NAMES_SHOWN = 6
_PART = r"(unit|generator|turbine|penstock|gate|outlet)(_(id|no|number|name))?"
_PART_OF_HOUR = r"mi?n|minutes?|quarter_hour|(delivery_?)?interval"


def once_each(
    rows: pd.DataFrame,
    key: list[str],
    values: list[str],
    path: Path,
    options: ReadingOptions,
    error: Callable[[int, str], InputError],
    *,
    table: TextTable | None = None,
    advice: tuple[str, str] = CORRECTIONS,
) -> tuple[pd.DataFrame, list[str]]:
    """Keep one row for each key, and say how. A blank gives way to a value.

    Repeats that differ are refused, unless the option ``repeated_dates`` settles them. `error`
    makes the error for the row at a position. Given the `table` whose lines index `rows`, the error
    names any column that shows the rows to be of different things.
    """
    if not (repeats := int(rows.duplicated(key).sum())):
        return rows, []
    rule, groups = options.repeated_dates, rows.groupby(key, dropna=False)
    differs = (rows[values].notna() & (rows[values] != groups[values].transform("first"))).any(
        axis=1
    )
    if differs.any() and rule is None:
        problem = table and told_apart(table, groups.ngroup())
        raise error(
            int(differs.argmax()), problem or f"{advice[0]} {setting_hint(path, advice[1])}"
        )
    # A column that is the same in all the parts is the whole's, written again.
    if rule == "sum" and differs.any():
        settled = groups[values].transform("sum", min_count=1)
        notes = [f"Rows added to another of their period: {repeats:,}."]
    else:
        settled = groups[values].transform(rule if differs.any() else "first")
        notes = [f"Repeats counted once: {repeats:,}."]
        notes += [f"Where they differ, the {rule} value is taken."] * bool(differs.any())
    rows = rows.assign(**{name: settled[name].to_numpy() for name in values})
    return rows.drop_duplicates(key, keep="last" if rule == "last" else "first"), notes


def told_apart(table: TextTable, periods: pd.Series) -> str | None:
    """Say which column parts the rows of each period into series, and how to choose one.

    Parameters
    ----------
    periods
        Equal for rows that seem to repeat each other, and indexed by line.
    """
    shared = periods[periods.duplicated(keep=False)]
    # A series runs through a file, where a correction is here and there.
    if 2 * len(shared) < len(periods) and shared.nunique() < 12:
        return None
    shared, most = shared.iloc[:50_000], int(shared.value_counts().max())
    for at, heading in enumerate(table.headings):
        text = table.text(at).loc[shared.index]
        names = text.unique()
        if not heading or len(names) > 2 * most or is_part_of_hour(heading):
            continue
        if pd.MultiIndex.from_arrays([shared.array, text.array]).has_duplicates:
            continue
        if all(map(looks_like_number, names)) and 2 * len(names) > len(text):
            continue
        if set(names) - {"0", "24", "25"} == set(map(str, range(1, 24))):
            hint = setting_hint(table.grid.file, f"columns.clock = {json.dumps(heading)}")
            return f"is one of 24 rows of its day; if {heading!r} is the hour, {hint}"
        if re.fullmatch(_PART, name_key(heading)):
            hint = setting_hint(table.grid.file, 'repeated_dates = "sum"')
            return f"is one of a row for each {heading!r}; to add up these parts, {hint}"
        hint = setting_hint(table.grid.file, f"only_rows.{json.dumps(heading)}")
        listed = ", ".join(map(repr, names[:_MOST_NAMES_SHOWN]))
        return (
            f"is one of several rows of its period, one for each {heading!r} ({listed}), and these "
            f"are not repeats. Give the total if they are parts; to read one alone, {hint}"
        )
    return None


def is_part_of_hour(heading: str) -> bool:
    return bool(re.fullmatch(_PART_OF_HOUR, name_key(heading)))


def second_pass(rows: pd.DataFrame, key: list[str]) -> np.ndarray:
    """Mark the rows, dated by ``time``, of the hour that comes again when the clocks go back."""
    time = rows["time"].dt
    # The first Sunday of November, or the last of October in Europe and before 2007.
    autumn = (time.day_of_week == 6) & (time.month * 100 + time.day).between(1025, 1107)
    again = (rows.duplicated(key) & autumn).to_numpy()
    if not again.any() or (rows["time"] == time.normalize()).all():
        return np.zeros(len(rows), dtype=bool)
    days = rows["time"][again].groupby(time.normalize()[again].array)
    within_an_hour = days.transform("max") - days.transform("min") < pd.Timedelta(hours=1)
    marked = np.zeros(len(rows), dtype=bool)
    marked[again] = within_an_hour.to_numpy()
    return marked


def without_repeats(
    table: TextTable,
    rows: pd.DataFrame,
    key: list[str],
    values: list[str],
    column: int | None = None,
    *,
    advice: tuple[str, str] = CORRECTIONS,
) -> pd.DataFrame:
    """Sort a table's `rows`, indexed by line, and keep one for each key that has a value.

    An error names `column`, if the values come from one.
    """
    if empty := int(rows[values].isna().all(axis=1).sum()):
        table.note(f"Left out for having no value: {empty:,}.")
    given = rows.dropna(subset=values, how="all")
    if given.empty:
        raise table.error("holds no values")

    def error(at: int, problem: str) -> InputError:
        return table.error(problem, line=int(given.index[at]), column=column)

    grid = table.grid
    rows, notes = once_each(
        given, key, values, grid.file, grid.options, error, table=table, advice=advice
    )
    table.note(*notes)
    return rows.sort_values(key, kind="stable").reset_index(drop=True)
