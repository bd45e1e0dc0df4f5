"""Decision: each plant's options, and the plan."""

from assets.recording.stage_step import stage_step

DECISION = stage_step("decision", "Chooses the plan, and gives each job its action and range.")
