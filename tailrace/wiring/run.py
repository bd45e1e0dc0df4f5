"""What a stage may ask for when it plans its tasks."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.home import Home
from tailrace.plants.catalog import plant_files
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.plants.projects import load_projects
from tailrace.records.input_files import data_files
from tailrace.records.register import load_register
from tailrace.settings import Settings
from tailrace.settings.scenario import Scenario
from tailrace.sources.register import Register
from tailrace.studies.files import StudyFile, find_studies
from tailrace.tables.declare import Table
from tailrace.wiring.task import Failure, Rows


class Run(ABC):
    """One pass over a set of plants. Its subclasses differ in where they keep the rows."""

    #: Only the stages that read users' files need it, and those never run in memory.
    home: Home
    settings: Settings

    @abstractmethod
    def rows(
        self, table: Table, *, plant_id: str | None = None, scenario: str | None = None
    ) -> Rows:
        """Refer to an upstream table, or to its rows of one plant, of one scenario, or of both."""

    @abstractmethod
    def has_rows(
        self, table: Table, plant_id: str | None = None, *, scenario: str | None = None
    ) -> bool:
        """Say whether `rows` would give any."""

    @property
    @abstractmethod
    def failed_plants(self) -> dict[str, str]:
        """The error of each plant that failed an essential stage upstream of this one."""

    @cached_property
    def register(self) -> Register:
        """The plants and projects as the owner's spreadsheets have them, and what to tell."""
        return load_register(self.home, self.settings)

    @cached_property
    def catalog(self) -> tuple[dict[str, Plant], dict[str, InputError]]:
        """The plants by id, and the error of each plant file that could not be used."""
        return self.register.catalog

    @property
    def plants(self) -> list[Plant]:
        """The plants in id order, less those that failed an essential stage upstream."""
        failed = self.failed_plants
        return [plant for _, plant in sorted(self.catalog[0].items()) if plant.id not in failed]

    @cached_property
    def projects(self) -> tuple[dict[str, Project], dict[str, InputError]]:
        """The user's projects by id, and the error of each file that could not be used."""
        projects, errors = load_projects(self.home.inputs / "projects", *self.catalog)
        return dict(sorted((projects | self.register.projects).items())), errors

    def projects_at(self, plant_id: str) -> tuple[Project, ...]:
        return tuple(project for project in self.projects[0].values() if project.plant == plant_id)

    def unknown_plants(self, setting: str, named: Iterable[str]) -> Iterator[Failure]:
        """Fail each table under `setting` that is named for a plant that the catalog lacks."""
        known = self.catalog[0].keys() | self.catalog[1].keys()
        for plant_id in sorted(set(named) - known):
            field = f"{setting}.{plant_id}"
            problem = f"{field}: no plant is called {plant_id!r}; {suggest(plant_id, known)}"
            yield Failure(field, str(InputError(problem, file=self.home.settings_file)))

    @property
    def scenarios(self) -> list[Scenario]:
        return list(self.settings.scenarios.values())

    @cached_property
    def study_files(self) -> tuple[list[StudyFile], dict[str, InputError]]:
        """The studies, and the error of each file that is not one."""
        return find_studies(self.home.inputs / "studies", with_bundled=self.settings.bundled)

    def studies(self, kind: str) -> list[StudyFile]:
        return [study for study in self.study_files[0] if study.kind == kind]

    def described_in(self) -> list[Path]:
        """List the files that are read to plan the tasks, and so are no task's argument."""
        folders = (self.home.inputs / kind for kind in ("plants", "projects", "studies"))
        files = [path for each in folders for paths in plant_files(each).values() for path in paths]
        return [*files, *data_files(self.home, "register")]

    def file_name(self, path: Path) -> str:
        """Name a file for a table or a part."""
        return self.home.name_of(path)
