"""The library's stages, run over a home folder and presented to Dagster as assets."""
