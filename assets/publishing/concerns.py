"""A change between releases, and the tests of whether it bears on one user."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tailrace.config import read_toml
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.settings.scenario import Scenario
from tailrace.wiring.run import Run


class User:
    """What a user has written in their home folder."""

    def __init__(self, run: Run) -> None:
        self.run, path = run, run.home.settings_file
        self._written = read_toml(path) if path.exists() else {}

    @property
    def text(self) -> str:
        """The settings as written, for finding a name that may stand in any of their tables."""
        return str(self._written)

    def gives(self, setting: str) -> bool:
        """Say whether ``tailrace.toml`` has this dotted name."""
        table: Any = self._written
        for key in setting.split("."):
            if not isinstance(table, Mapping) or key not in table:
                return False
            table = table[key]
        return True

    def has_files(self, kind: str) -> bool:
        return bool(self.run.home.input_files(kind))


#: Returns None if a change does not bear on the user, or else those of their names that it does.
Concern = Callable[[User], list[str] | None]


@dataclass(frozen=True)
class Change:
    """Something that acts otherwise from format `since` on. `subject` and `now` make a sentence."""

    since: int
    subject: str
    now: str
    concerns: Concern = lambda _: []


def given(*settings: str) -> Concern:
    """Concern whoever gives any of these settings."""
    return lambda user: [name for name in settings if user.gives(name)] or None


def default(*settings: str) -> Concern:
    """Concern whoever leaves any of these settings to its default."""
    return lambda user: None if all(map(user.gives, settings)) else []


def scenario_gives(key: str, test: Callable[[Scenario], bool] = lambda _: True) -> Concern:
    """Concern each scenario that passes `test`, if it gives `key` or is based on one that does."""
    return _scenarios(lambda user, each: _gives(user, each, key) and test(each))


def scenario_default(key: str, value: object) -> Concern:
    """Concern each scenario in which `key` has this value by default."""
    return _scenarios(
        lambda user, each: getattr(each, key) == value and not _gives(user, each, key)
    )


def projects(test: Callable[[Project], bool]) -> Concern:
    return lambda user: [f"project {i}" for i, p in user.run.projects[0].items() if test(p)] or None


def plants(test: Callable[[Plant], bool]) -> Concern:
    return lambda user: [f"plant {i}" for i, p in user.run.catalog[0].items() if test(p)] or None


def _scenarios(test: Callable[[User, Scenario], bool]) -> Concern:
    return lambda user: [f"scenario {s.name}" for s in user.run.scenarios if test(user, s)] or None


def _gives(user: User, scenario: Scenario, key: str) -> bool:
    base = user.run.settings.scenarios.get(scenario.based_on or "")
    return user.gives(f"scenarios.{scenario.name}.{key}") or bool(base and _gives(user, base, key))
