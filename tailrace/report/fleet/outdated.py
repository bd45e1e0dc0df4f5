"""The inputs that are older than they should be: stale sources, and what a run left out."""

from tailrace.report import words
from tailrace.report.blocks import Notice
from tailrace.report.rows import Data, Row

QUERIES = {
    "stale": """SELECT source, kind, last_success_at::DATE AS last_success, message
        FROM source_status WHERE state = 'stale'""",
    "left_out": "SELECT stage, part, message FROM last_run WHERE action = 'left_out'",
}
#: More causes than this would push the answer off the screen.
_CAUSES_SHOWN = 3


def notices(data: Data) -> list[Notice]:
    """Name the stale sources and the data left out, from the rows of `QUERIES`."""
    found = []
    if stale := data["stale"]:
        title = (
            f"{words.count(len(stale), 'source')} could not be refreshed, so the results rest on "
            "earlier data or on defaults"
        )
        items = [_stale(row) for row in stale[:_CAUSES_SHOWN]]
        if others := [row["source"] for row in stale[_CAUSES_SHOWN:]]:
            items.append(f"Also {words.some(others, 30)}. The table source_status has each cause.")
        found.append(Notice(title, items))
    if left_out := data["left_out"]:
        title = "The last run was narrowed, and left out new data"
        found.append(Notice(title, [row["message"] for row in left_out]))
    return found


def _stale(row: Row) -> str:
    age = f"last current on {row['last_success']}" if row["last_success"] else "never current"
    return f"{row['source']} ({row['kind']}, {age}): {row['message']}"
