"""What a file most looks like, by the words at its top. It words messages and decides no value."""

import re
from contextlib import suppress
from pathlib import Path

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.tabular import content_kind, read_grids, read_text
from tailrace.sources.tabular.measures import station_codes, without_bookkeeping

#: Kinds of file and their telling words, the most telling first. They count wherever they stand.
_SIGNS = (
    ("generation", r"page 1 generation and fuel"),
    ("emissions", r"\bsrl\d\d\b|egrid|\bco2e?\b.*\blb"),
    (
        "flows",
        r"\b(k?cfs|cms|m3/s|ft3/s|ac(re)?.?f(ee)?t|(in|out|stream)flows?|forebay|tailwater|00060)\b",
    ),
    (
        "prices",
        r"lb?mp|\bprices?\b(?! (river|creek|dam|lake|reservoir))|"
        r"\$ ?/|(usd|dollars) ?(/|per)|\blambda\b|settlement ?point",
    ),
    ("cost_index", r"\b(cpi|ppi|deflator|gdpdef|cost index|series id)\b"),
)
#: Everyday words, which tell more in a table's cells than in the text above it.
_WEAK_SIGNS = (
    ("generation", r"generation|netgen|\b[kmg]wh\b(?! fnf)|watt.?hours"),
    ("flows", r"\b(flows?|discharge|releases?(?! date)|elevation|storage|reservoir)\b"),
)
#: What each kind is called, and its folder under ``inputs``.
KINDS = {
    "flows": ("flows", "flows"),
    "generation": ("generation", "generation"),
    "prices": ("prices", "prices"),
    "cost_index": ("a cost index", "prices"),
    "emissions": ("emission rates", "emissions"),
    "plant": ("a plant's description", "plants"),
    "project": ("a project", "projects"),
}
_TOP_ROWS = 40
_TOML_LINE = re.compile(r"""\[\[?[\w."-]+\]\]?$|[\w."-]+ *= *\S""")


def likely_kinds(path: Path, options: ReadingOptions) -> list[str]:
    """List the kinds of which the file shows signs, the likeliest first."""
    with suppress(InputError):
        if kind := _toml_kind(path, options):
            return [kind]
        if grids := read_grids(path, options):
            cells = [grid.sheet or "" for grid in grids]
            titles: list[str] = []
            # A large workbook is told by its sheets' names, without reading any.
            for grid in grids if len(grids) < 4 else ():
                for _, row in grid.rows(_TOP_ROWS):
                    is_title = row[0].startswith("#") or sum(map(bool, row)) < 2
                    (titles if is_title else cells).append(_telling(row))
            table, whole = "\n".join(cells), "\n".join(cells + titles)
            searches = ((_SIGNS, whole), (_WEAK_SIGNS, table), (_WEAK_SIGNS, whole))
            found = (k for signs, text in searches for k, sign in signs if re.search(sign, text))
            return list(dict.fromkeys(found))
    return []


def _telling(row: list[str]) -> str:
    """Return a row's words, less those that only look like signs of generation."""
    codes = station_codes(row)
    cells = [cell.replace("_", " ") for cell in row if cell and cell not in codes]
    # A name and its value are one phrase; a header's cells are not.
    phrases = [" ".join(cells)] if len(cells) < 3 else cells
    return " ".join(map(without_bookkeeping, phrases)).lower()


def has_station_codes(path: Path, options: ReadingOptions) -> bool:
    """Say whether a header has KWH or the like as a station's code."""
    with suppress(InputError):
        grids = read_grids(path, options)[:3]
        return any(station_codes(row) for grid in grids for _, row in grid.rows(_TOP_ROWS))
    return False


def _toml_kind(path: Path, options: ReadingOptions) -> str | None:
    if content_kind(path) in ("workbook", "dss"):
        return None
    lines = [line.strip() for line in read_text(path, options)[:4000].splitlines()]
    lines = [line for line in lines if line and not line.startswith("#")][:3]
    settings = lines and all(map(_TOML_LINE.match, lines)) and path.suffix.lower() != ".csv"
    if path.suffix.lower() != ".toml" and not (settings and len(lines) > 1):
        return None
    return "project" if re.search(r"^plant *=", read_text(path, options), re.M) else "plant"


def misplaced(path: Path, options: ReadingOptions, kind: str) -> str | None:
    """Say what a file that failed as `kind` looks like, if that is something else."""
    likely = likely_kinds(path, options)
    if not likely or KINDS[likely[0]][1] == KINDS[kind][1]:
        return None
    name, folder = KINDS[likely[0]]
    return f"looks like {name}, not {KINDS[kind][0]}; such a file belongs in inputs/{folder}/"
