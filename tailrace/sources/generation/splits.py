"""Which months were measured, and which are EIA's shares of a year's total.

Most plants report to EIA once a year, and EIA spreads the total over the months in a pattern
borrowed from other plants. That leaves two marks: fractions of a megawatt-hour, where plants report
whole ones, and monthly shares that equal another plant's.
"""

import re

import numpy as np
import pandas as pd

from tailrace.sources.tabular import TextTable, name_key
from tailrace.sources.tabular.context import chosen_column

IMPUTED, UNPROVEN, UNSTATED, REPORTED = range(4)
_YES, _NO = ("1", "1.0", "true", "yes", "y", "t"), ("0", "0.0", "false", "no", "n", "f")
#: The columns that state the split: a name, a pattern of headings, and what each word means.
_FLAGS: tuple[tuple[str, str, dict[str, int]], ...] = (
    (
        "monthly_split",
        "monthly_split",
        {"reported": REPORTED, "imputed": IMPUTED, "annual": UNSTATED, "unproven": UNPROVEN},
    ),
    ("imputed", "(is_)?imputed", dict.fromkeys(_YES, IMPUTED) | dict.fromkeys(_NO, REPORTED)),
    (
        "frequency",
        r"(respondent|reporting|eia_obs)_freq(uency)?(_code)?",
        # An "AM" respondent files once a year, but gives each month.
        {"a": IMPUTED, "annual": IMPUTED, "m": REPORTED, "monthly": REPORTED, "am": REPORTED},
    ),
)
#: Other headings of a flag like ``imputed``. They count only if they hold nothing but yes and no.
_ESTIMATED = re.compile(r"(\w+_)?(imputed|estimated?|allocated)(_flag)?")
_EIA = re.compile(r"(?<![a-z])eia(?![a-z])|energy information admin|all primemovers", re.I)
_BLANK = ("", ".", "na", "nan", "null", "<na>")
#: Two plants whose shares of the year differ by less than this in every month share a pattern.
_SAME_SHARE = 2e-4
_LEAST_MONTHS_FOR_A_PATTERN = 6


def stated_splits(table: TextTable) -> pd.Series | int:
    """Return what the file says of each row. Where its columns disagree, the least sure stands.

    A column ``imputed`` may mean only that a gap was filled, so it does not vouch for the months of
    a plant that reports once a year.
    """
    stated, blank = {}, UNSTATED
    keys = [name_key(heading) for heading in table.headings]
    for name, pattern, meanings in _FLAGS:
        chosen = chosen_column(table, name)
        fitting = [at for at, key in enumerate(keys) if re.fullmatch(pattern, key)]
        for at in fitting if chosen is None else [chosen]:
            stated[at] = _flags(table, at, name, meanings)
            blank = UNPROVEN if name == "imputed" else blank
    for at, key in enumerate(keys):
        if at not in stated and _ESTIMATED.fullmatch(key):
            words = table.text(at).str.lower()
            if words.isin([*_YES, *_NO, *_BLANK]).all() and words.isin(_YES).any():
                stated[at] = words.map(dict.fromkeys(_YES, IMPUTED))
    if not stated:
        return UNSTATED
    flags = pd.DataFrame(stated, dtype=float)
    least = flags.min(axis=1)
    if disputed := ((flags.max(axis=1) == REPORTED) & (least == IMPUTED)).sum():
        names = " and ".join(repr(table.heading(at)) for at in stated)
        table.note(f"{names} disagree in {disputed:,} rows, which are taken as imputed.")
    return least.fillna(blank).astype("int64")


def _flags(table: TextTable, at: int, name: str, meanings: dict[str, int]) -> pd.Series:
    """Read one column that states the split; NaN where it is blank."""
    words = table.text(at).str.lower()
    *usual, last = list(meanings)[:3] if name == "monthly_split" else _examples(meanings)
    table.refuse(~words.isin([*meanings, *_BLANK]), at, f"is not {', '.join(usual)} or {last}")
    if name == "monthly_split" and "month" in table:
        undated = (table.text("month") == "") & words.isin(["reported", "imputed"])
        table.refuse(undated, "month", "needs a month, as the row is not annual")
    return words.map(meanings)


def cites_eia(table: TextTable, columns: list[int]) -> bool:
    """Say whether the values' headings, the text around them or the file's name speak of EIA."""
    texts = [*map(table.heading, columns), *table.titles, *table.footnotes, table.grid.file.stem]
    return any(map(_EIA.search, texts))


def _examples(meanings: dict[str, int]) -> list[str]:
    return list({split: word.upper() for word, split in reversed(meanings.items())}.values())


def inferred_splits(rows: pd.DataFrame, table: TextTable, *, from_eia: bool) -> pd.DataFrame:
    """Settle the months of which the file says nothing.

    Figures under an EIA code, or in a file that is `from_eia`, are taken for EIA's: a shared
    pattern makes them imputed, and fractions alone unproven. Other figures are the owner's own
    unless they have both marks.
    """
    if not (open_ := rows["monthly_split"] == "").any():
        return rows
    months = rows[rows["month"].notna()]
    plant_year = months.groupby(["plant", "eia_code", "year"], dropna=False).ngroup().to_numpy()
    mwh = np.zeros((plant_year.max() + 1, 12))
    mwh[plant_year, months["month"].to_numpy(int) - 1] = months["recorded_mwh"]
    years = np.zeros(len(mwh))
    years[plant_year] = months["year"]
    fractions = 2 * (np.abs(mwh - mwh.round()) > 1e-6).sum(axis=1) > (mwh != 0).sum(axis=1)
    shared, fractional = _has_twin(mwh, years)[plant_year], fractions[plant_year]
    of_eia = months["eia_code"].notna().to_numpy() | from_eia
    marks = [shared & (of_eia | fractional), of_eia & fractional]
    found = pd.Series(np.select(marks, ["imputed", "unproven"], "reported"), months.index)
    found = found[open_[months.index]]
    if imputed := (found == "imputed").sum():
        table.note(f"{imputed:,} months follow another plant's pattern, so are taken as imputed.")
    if unproven := (found == "unproven").sum():
        table.note(
            f"{unproven:,} months have fractions of a MWh, as EIA's shares of a year do, so count "
            "only as annual totals. If they were measured, add a column imputed that is 0."
        )
    return rows.assign(monthly_split=rows["monthly_split"].mask(open_, found))


def _has_twin(mwh: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Mark the rows of twelve months whose shares are those of another plant in the same year."""
    twinned, totals = np.zeros(len(mwh), dtype=bool), mwh.sum(axis=1)
    usable = ((mwh != 0).sum(axis=1) >= _LEAST_MONTHS_FOR_A_PATTERN) & (totals > 0)
    # The same figures under two names are a copy, not a pattern.
    distinct, copy_of = np.unique(np.c_[years, mwh][usable], axis=0, return_inverse=True)
    if len(distinct) > len(set(distinct[:, 0])):
        from scipy.spatial import KDTree

        points = np.c_[distinct[:, 0], distinct[:, 1:] / distinct[:, 1:].sum(axis=1)[:, None]]
        nearest = KDTree(points).query(points, [2], p=np.inf, distance_upper_bound=_SAME_SHARE)[0]
        twinned[usable] = np.isfinite(nearest[:, 0])[copy_of]
    return twinned
