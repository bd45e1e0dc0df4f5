"""The Dagster instance that keeps a home folder's history."""

from pathlib import Path

from tailrace.home import Home, write_whole

# Runs take turns by the home's lock. A limit in Dagster's queue would, after a crash, be used up
# for ever by a run that it still takes to be under way.
_SETTINGS = b"""\
telemetry:
  enabled: false
nux:
  enabled: false
"""
WORKSPACE = b"""\
load_from:
  - python_module:
      module_name: pipelines.definitions
      location_name: tailrace
"""


def instance_folder(home: Home) -> Path:
    """Return the folder of the home's instance, with its settings written if it had none."""
    with home.writing():
        for name, content in (("dagster.yaml", _SETTINGS), ("workspace.yaml", WORKSPACE)):
            if not (home.dagster / name).exists():
                write_whole(home.dagster / name, content)
    return home.dagster
