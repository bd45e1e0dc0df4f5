"""The owner's register: spreadsheets of units, projects and outages, known by their headings.

`headings` says what each column is, `sheets` finds the rows and reads their cells, and `units`,
`outages` and `projects` each lay one kind of sheet over the catalog. `template` writes a register.
"""

from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from pathlib import Path

from tailrace.plants.catalog import Catalog
from tailrace.plants.project import Project
from tailrace.settings.reading import ReadingSettings
from tailrace.sources.register.outages import with_outages
from tailrace.sources.register.projects import projects_in
from tailrace.sources.register.sheets import Findings, sheets_in
from tailrace.sources.register.units import with_units


@dataclass(frozen=True)
class Register:
    """The plants with the register laid over them, its projects by id, and what to tell."""

    catalog: Catalog
    projects: dict[str, Project] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)


def read_register(
    files: Iterable[tuple[Path, str]],
    catalog: Catalog,
    reading: ReadingSettings,
    taken_ids: Set[str] = frozenset(),
) -> Register:
    """Read workbooks and CSV files. A file or row that cannot be used fails alone.

    Parameters
    ----------
    files
        Each file's path, and its name in messages and in the plants' sources.
    catalog
        The plants as their files describe them.
    taken_ids
        The ids of the projects that have files of their own.
    """
    findings = Findings()
    sheets = [
        sheet
        for path, name in files
        for sheet in sheets_in(path, name, reading.for_file(path), findings)
    ]
    units, outages, projects = (
        [sheet for sheet in sheets if sheet.kind == kind]
        for kind in ("units", "outages", "projects")
    )
    plants, errors = catalog
    listed = with_units(units, catalog, findings)
    plants = plants | listed
    plants |= with_outages(outages, (plants, errors), listed.keys(), findings)
    found = projects_in(projects, (plants, errors), taken_ids, findings)
    return Register((plants, errors), found, findings)
