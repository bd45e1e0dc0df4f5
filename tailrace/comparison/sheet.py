"""Reading a plan that a planner keeps as a sheet of projects and years."""

from pathlib import Path
from typing import NamedTuple

from tailrace.settings.reading import ReadingOptions
from tailrace.sources.tabular import read_table

_COLUMNS = {
    "id": ["project id", "option", "project no", "project number"],
    "year": ["in service", "in service year", "online year", "action year", "planned year"],
}
_OPTIONAL = {"plant": ["plant id", "station"]}


class SheetRow(NamedTuple):
    """A project's id as written, its first year in service, and its plant if the sheet says."""

    id: str
    year: int
    plant: str = ""


def read_sheet(path: Path, options: ReadingOptions | None = None) -> list[SheetRow]:
    """Read the rows that have a year. A project without one is not in that plan."""
    table = read_table(path, _COLUMNS, optional=_OPTIONAL, options=options)
    table = table.where(table.numbers("year").notna())
    ids, years = table.text("id"), table.integers("year", low=1900, high=2200)
    plants = table.text("plant") if "plant" in table else ids.str[:0]
    table.refuse(ids == "", "id", "needs the project's id")
    table.refuse((plants + "\n" + ids).str.lower().duplicated(), "id", "is listed twice")
    return list(map(SheetRow, ids, years.tolist(), plants))
