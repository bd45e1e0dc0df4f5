"""Validate: screen each plant's record, and rate it."""

from typing import Any

from assets.cache.run import LakeRun
from assets.recording.pages import folded_table
from assets.recording.stage_step import stage_step
from tailrace.tables.quality import DATA_QUALITY

_RATINGS = {1: "complete", 2: "omissions", 3: "shortcomings", 4: "cannot be simulated"}


def ratings(run: LakeRun) -> dict[str, Any]:
    """Count the plants with each rating, and list every plant's with its reasons."""
    rated = run.read(DATA_QUALITY).sort_values(["rating", "plant_id"], ascending=[False, True])
    page: dict[str, Any] = {
        f"Rated {rating} ({meaning})": int((rated["rating"] == rating).sum())
        for rating, meaning in _RATINGS.items()
    }
    if rows := rated[["plant_id", "rating", "reasons"]].to_dict("records"):
        page["Every plant's rating"] = folded_table(rows)
    return page


VALIDATE = stage_step("validate", "Screens each plant's record, and rates it.", details=ratings)
