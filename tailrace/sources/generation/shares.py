"""Plants with several owners, whose rows may be shares to add up or the whole plant repeated."""

import re

import numpy as np
import pandas as pd

from tailrace.settings.reading import setting_hint
from tailrace.sources.tabular import TextTable, name_key
from tailrace.sources.tabular.context import column_like

_OWNER = re.compile(
    r"(\w+_)?(owner|utility|participant|partner|shareholder|purchaser|offtaker|company|member)"
    r"(_(id|name|code|no|number))?(_(eia|pudl))?|ownership_id"
)
_SHARE = (
    r"(fraction|percent(age)?|pct|share)_(owned|ownership)|ownership|share(_(pct|percent))?"
    r"|(owner(ship)?|owned)_(fraction|percent(age)?|pct|share|interest)"
)
#: Small unequal shares can round to one value, in up to this share of the rows.
_STRAY_SHARE = 0.05


def owned_rows(table: TextTable) -> pd.Series:
    """Mark the rows to read. PUDL can list each owner twice: its share, and the plant's total."""
    if (at := column_like(table, "ownership_record_type", "ownership_record_type")) is None:
        return pd.Series(True, table.cells.index)
    owned = table.text(at).str.lower() == "owned"
    return owned | (not owned.any())


def with_shares_as_parts(table: TextTable, rows: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Make each owner's share a part of the plant, so that equal shares do not pass for repeats.

    Parameters
    ----------
    rows
        Values of ``mwh`` with their ``part``, indexed by line.
    key
        The columns that are equal in the rows of one part and period.
    """
    owners = [at for at, h in enumerate(table.headings) if _OWNER.fullmatch(name_key(h))]
    share_at = column_like(table, "ownership_share", _SHARE)
    if not (columns := [at for at in (*owners, share_at) if at is not None]):
        return rows
    period = rows.groupby(key, dropna=False).ngroup().to_numpy()
    owner = table.cells[columns].groupby(columns).ngroup().loc[rows.index]
    if not owners:
        # Nothing but its place tells one owner's row from another's.
        owner = owner.groupby(period).cumcount()
    number = owner.groupby(period).rank(method="dense").to_numpy(int)
    shared = owner.groupby(period).transform("nunique").to_numpy() > 1
    equal = shared & (rows["mwh"].groupby(period).transform("nunique") == 1).to_numpy()
    equal &= (rows["mwh"].fillna(0) != 0).to_numpy()
    rule = table.grid.options.repeated_dates

    if share_at is not None and rule is None:
        text = table.text(share_at).str.rstrip("% ").str.replace(",", ".")
        share = pd.to_numeric(text, errors="coerce")
        table.refuse((share < 0) | (share > 100), share_at, "is not a fraction or a percentage")
        share = share.loc[rows.index]
        whole = 1 if share.max() <= 1 else 100
        held = share.mask(pd.MultiIndex.from_arrays([period, number]).duplicated())
        total = held.groupby(period).transform("sum").to_numpy() / whole
        unlike = (share.groupby(period).transform("nunique") > 1).to_numpy()
        # Equal values cannot be shares where the fractions differ, or add up to over the whole.
        repeated = equal & (unlike | (total > 1.02))
        if equal.any() and (repeated == equal).all() and 2 * equal.sum() > shared.sum():
            table.note("Each owner's row repeats the whole plant's generation.")
            return rows
        if ((total > 0) & (total < 0.98)).any():
            table.note(
                "The owners' shares add up to less than the whole. If the values are shares too, "
                "they understate the plant: give every owner's rows, or the plant's total."
            )
        if share.notna().any() and repeated.sum() <= _STRAY_SHARE * shared.sum():
            rule = "sum"
    if rule is None and equal.any():
        hint = setting_hint(table.grid.file, "repeated_dates")
        raise table.error(
            f'is one of several equal rows, one row for each owner; {hint}: "sum" if each is a '
            'share, or "first" if each is the whole plant',
            line=int(rows.index[equal.argmax()]),
            column=columns[0],
        )
    if rule != "sum" or not shared.any():
        return rows
    table.note("There is one row for each owner, and their shares are added up.")
    labels = np.where(number > 1, np.char.add("share ", number.astype(str)), "")
    return rows.assign(part=labels + rows["part"])
