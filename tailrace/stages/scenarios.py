"""The scenarios and settings in force."""

from tailrace.economics.scenarios import settings_tables
from tailrace.tables.scenarios import SCENARIOS, SETTINGS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> list[Task]:
    return [Task("settings", settings_tables, run.settings)]


LIST_SETTINGS = Stage(
    "settings",
    group="catalog",
    description="Records the scenarios and settings of tailrace.toml, defaults included.",
    reads=(),
    writes=(SCENARIOS, SETTINGS),
    plan=_plan,
)
