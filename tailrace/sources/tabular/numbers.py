"""Numbers as people write them: either decimal mark, grouped thousands, codes for no value."""

import re
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

#: Numbers that water agencies write for no value. A price or a net generation can be one of them.
AGENCY_CODES = (
    *(-999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -9998.0, -9997.0, -99999.0, -999999.0),
    *(998877.0, -998877.0, -901.0, -902.0),
)
#: HEC-DSS writes the largest single-precision number, which exports round in many ways.
DSS_MISSING = 3.4028235e38
MISSING_WORDS = (
    *("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "nm", "no data"),
    *("\u2013", "\u2014", ".", "?", "n/d", "nr", "missing", "no record", "m", "brt", "art"),
    *("-" * length for length in range(1, 31)),
    # A workbook's error cells, once saved as text.
    *("#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!"),
    # Why a USGS gauge has no value.
    *("ice", "eqp", "ssn", "bkw", "dis", "rat", "mnt", "fld", "***"),
)

_GROUP = r"[1-9]\d{0,2}(?:[%s]\d{3})+"
_LAKHS = r"[1-9]\d?(?:,\d\d)+,\d{3}"
_WRITTEN_WITH = {
    ".": rf"[-+]?(?:(?:\d+|{_GROUP % ', _'}|{_LAKHS})(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?",
    ",": rf"[-+]?(?:(?:\d+|{_GROUP % '. _'})(?:,\d*)?|,\d+)(?:[eE][-+]?\d+)?",
}
_ANY_NUMBER = re.compile("|".join(_WRITTEN_WITH.values()))
_EITHER_WAY = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
#: How a sheet's true numbers come: never as in `_EITHER_WAY`, which only its text cells can be.
SHEET_NUMBER = r"-?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d{3}|[\d.]+e[-+]\d+)"


class BadCell(Exception):
    """A cell cannot be read. The table that holds it adds the file, column and value."""

    def __init__(self, line: int, problem: str, setting: str | None = None) -> None:
        super().__init__(problem)
        self.line, self.problem, self.setting = int(line), problem, setting


def looks_like_number(text: str) -> bool:
    return bool(_ANY_NUMBER.fullmatch(text))


def is_missing(text: pd.Series, also: Iterable[str] = ()) -> pd.Series:
    return text.str.lower().isin([*MISSING_WORDS, *(word.lower() for word in also)])


def _tidy(text: pd.Series) -> pd.Series:
    if not text.str.isascii().all():
        text = text.str.normalize("NFKC").str.replace("[\u2212\u2013]", "-", regex=True)
    # A footnote's mark, or the "e" with which agencies print an estimate.
    text = text.str.replace("^e ?(\\d)|(\\d) ?(?:[eE]|[*\u2020]+)$", r"\1\2", regex=True)
    text = text.str.replace(r"^(-?)\$ ?", r"\1", regex=True)
    text = text.str.replace(r"^\(\$?([\d.,]+)\)$", r"-\1", regex=True)
    return text.str.replace("(\\d)['\u2019](\\d)", r"\1 \2", regex=True)


def marks_shown(text: pd.Series) -> pd.Series:
    """Return the decimal mark of each cell that is a number with only one of the two."""
    point, comma = (text.str.fullmatch(pattern) for pattern in _WRITTEN_WITH.values())
    return pd.Series(np.where(point, ".", ","), index=text.index)[point != comma]


def _floats(text: pd.Series) -> pd.Series:
    cells = pa.array(text)
    filled = pc.cast(pc.binary_length(cells), pa.bool_())
    values = np.full(len(text), np.nan)
    values[np.asarray(filled)] = pc.cast(cells.filter(filled), pa.float64())
    return pd.Series(values, index=text.index, copy=False)


def parse_numbers(
    text: pd.Series,
    decide_mark: Callable[[pd.Series], str | None],
    missing_words: Iterable[str] = (),
    in_sheet: bool = False,
) -> pd.Series:
    """Read a column of text, indexed by line, as floats with NaN for no value.

    Parameters
    ----------
    decide_mark
        Given a column that does not show its decimal mark, returns the mark, or None if unknown.
    in_sheet
        A sheet's true numbers are written with a point, whatever its text cells use.
    """
    try:
        values = _floats(text)
        # A point three places from the end is found much faster than the pattern is matched.
        point = pc.equal(pc.binary_slice(pa.array(text).cast(pa.large_binary()), -4, -3), b".")
        unclear = pc.any(point).as_py() and text.str.fullmatch(_EITHER_WAY).any()
    except pa.ArrowInvalid:
        unclear = True
    if unclear:
        text = _tidy(text.mask(is_missing(text, missing_words), ""))
        plain = text.str.fullmatch(SHEET_NUMBER) & in_sheet
        values = _floats(text.mask(~plain, _with_point(text[~plain], decide_mark)))
    if (infinite := np.isinf(values.to_numpy())).any():
        raise BadCell(text.index[infinite.argmax()], "is not a finite number")
    return values


def _with_point(text: pd.Series, decide_mark: Callable[[pd.Series], str | None]) -> pd.Series:
    if (bad := ~(text.str.fullmatch(f"(?:{_ANY_NUMBER.pattern})?") & text.str.isascii())).any():
        raise BadCell(bad.idxmax(), "is not a number")
    shown, either = marks_shown(text), text.str.fullmatch(_EITHER_WAY)
    if len(shown):
        mark = shown.mode().iloc[-1]
        if (other := shown != mark).any():
            raise BadCell(other.idxmax(), f"is not a number with the column's decimal {mark!r}")
    elif not either.any():
        mark = "."
    elif (mark := decide_mark(text)) is None:
        raise BadCell(
            either.idxmax(),
            "may have a decimal mark or a thousands separator",
            'decimal_mark = "." or ","',
        )
    if mark == ".":
        return text.str.replace("[, _]", "", regex=True)
    return text.str.replace("[. _]", "", regex=True).str.replace(",", ".")
