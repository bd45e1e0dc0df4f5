"""Studies: the other kinds of study, and the supply curve."""

from assets.recording.stage_step import stage_step

STUDIES = stage_step("studies", "Runs the studies, and sets the options beside other resources.")
