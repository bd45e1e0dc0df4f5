"""Economics: from energy to dollars."""

from assets.recording.stage_step import stage_step

ECONOMICS = stage_step(
    "economics", "Values each plant's energy and outages, and each job in every year."
)
