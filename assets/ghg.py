"""GHG: from energy to emissions avoided."""

from assets.recording.stage_step import stage_step

GHG = stage_step("ghg", "Counts the greenhouse gases that the energy displaces.")
