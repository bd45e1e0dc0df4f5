"""Simulate: each plant on its record, before any price."""

from assets.recording.stage_step import stage_step

SIMULATE = stage_step("simulate", "Calibrates each plant, and runs it on its record.")
