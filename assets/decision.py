"""Decision: each plant's options, and the plan."""

from assets.recording.stage_step import stage_step

DECISION = stage_step("decision", "Values each option with its uncertainty, and chooses the plan.")
