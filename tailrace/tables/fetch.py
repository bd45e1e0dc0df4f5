"""How fresh each fetched source is."""

from tailrace.tables.columns import PLANT_ID
from tailrace.tables.declare import Table, text, timestamp

SOURCE_STATUS = Table(
    "source_status",
    "The outcome of the latest fetch of each source. Empty until the first run with --fetch.",
    key=(text("source", "The series, workbook or month of prices."),),
    values=(
        text(
            "kind",
            "The folder under fetched/ that it fills.",
            values=("flows", "generation", "prices", "emissions"),
        ),
        PLANT_ID.optional(),
        text("service", "The service that is called, as named in the fetch settings."),
        text(
            "state",
            "A stale source gave nothing usable, and its last good data stays in use.",
            values=("updated", "unchanged", "stale", "skipped"),
        ),
        text("message", "Why the source is stale or was skipped, or a note on what was fetched."),
        timestamp("checked_at", "The time of the latest fetch."),
        timestamp("last_success_at", "When it was last known to be up to date.", nullable=True),
        timestamp("last_change_at", "When its data last changed.", nullable=True),
    ),
)
