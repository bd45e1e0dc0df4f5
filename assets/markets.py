"""Markets: what energy, capacity and emissions are worth under each scenario."""

from assets.recording.stage_step import stage_step

MARKETS = stage_step(
    "markets", "Builds each scenario's prices, and costs the reference plants.", narrowed=True
)
