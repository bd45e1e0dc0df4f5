"""How much a file may hold. A century of hourly flows is 900,000 rows and about 30 MB."""

from pathlib import Path

from tailrace.errors import InputError

MAX_FILE_BYTES = 200_000_000
#: Of a gzip, or of those members of a zip or sheets of a workbook that are read.
MAX_UNPACKED_BYTES = 200_000_000
#: Parsed JSON takes many times the memory of its text.
MAX_JSON_BYTES = 50_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 2_000
#: Rows times columns, filled or not.
MAX_CELLS = 30_000_000
MAX_SHEET_CELLS = 10_000_000
MAX_LINE_CHARACTERS = 100_000


def check_limit(amount: int, limit: int, what: str, file: Path | str) -> None:
    """Refuse a file that has more than `limit` of `what`."""
    if amount > limit:
        raise InputError(
            f"is over the limit of {limit:,} {what}; split it, or cut what is not needed", file=file
        )
