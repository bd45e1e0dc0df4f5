"""Planning every file of the report, and rendering those that changed."""

import hashlib
import json
from collections.abc import Callable
from functools import cache, partial
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from tailrace.errors import TailraceError
from tailrace.home import Home, files_in
from tailrace.report.blocks import Page
from tailrace.report.charts import for_plotly, legend
from tailrace.report.fleet.page import fleet_data, fleet_page
from tailrace.report.folder import Built, File, update_folder
from tailrace.report.paths import WORKBOOK, Place, page_path
from tailrace.report.plant.page import plant_data, plant_page
from tailrace.report.project.page import project_data, project_page
from tailrace.report.rows import Data, Rows, fetch, reading_results, values, where
from tailrace.report.studies.page import study_data, study_page
from tailrace.report.workbook import workbook, workbook_data
from tailrace.warehouse.headline import headline_scenario

if TYPE_CHECKING:
    import jinja2

_HERE = Path(__file__).parent
#: With more plants, those that are neither simulated nor worth a closer look under any scenario
#: get a page under the headline scenario alone.
_MOST_PLANTS_IN_FULL = 200


def build_report(home: Home, out: Path) -> Built:
    """Write the HTML report and the workbook of a home folder's warehouse into `out`.

    A file is made again only if its rows or the report's code have changed, or if it is missing or
    damaged. Files in `out` that the report did not write are never changed or removed.
    """
    with reading_results(home) as connection:
        planned = _plan(connection)
    try:
        return update_folder(out, planned)
    except OSError as error:
        raise TailraceError(
            f"cannot write the report to {out}: {error.strerror} ({error.filename})"
        ) from error


def _plan(connection: duckdb.DuckDBPyConnection) -> dict[str, File]:
    headline = headline_scenario(connection)
    plotly = files("plotly") / "package_data" / "plotly.min.js"
    planned = {"static/plotly.min.js": File(version("plotly"), plotly.read_bytes)}
    for file in files_in(_HERE / "static"):
        planned[f"static/{file.name}"] = File(_code_digest(), file.read_bytes)

    def add(path: str, place: Place, compose: Callable[[Data], Page], data: Data) -> None:
        make = partial(_render, path, place, compose, data)
        planned[path] = File(_fingerprint([place, data]), make)

    studies = study_data(connection)
    places = _places(connection, headline, has_studies=bool(studies))
    tabs: Rows = [{"name": name, "path": place.fleet_page} for name, place in places.items()]
    for name, data in fleet_data(connection, places).items():
        place = places[name]
        shown: Data = {
            "tabs": tabs,
            "pages": [{"page": page} for page in sorted(place.plant_pages)],
        }
        add(place.fleet_page, place, partial(fleet_page, place), data | shown)
    for name, plant_id, data in plant_data(connection, places):
        path = page_path("plants", plant_id)
        having = {other: place for other, place in places.items() if path in place.plant_pages}
        if name in having:
            tabs = [{"name": other, "path": place.keep(path)} for other, place in having.items()]
            add(places[name].keep(path), places[name], plant_page, data | {"tabs": tabs})
    for project, data in project_data(connection, headline).items():
        add(page_path("projects", project), places[headline], project_page, data)
    for study, data in studies.items():
        add(page_path("studies", study), places[headline], study_page, data)
    # Last, since Windows refuses to replace a workbook that is open in Excel.
    sheets = workbook_data(connection, headline)
    planned[WORKBOOK] = File(_fingerprint(sheets), partial(workbook, headline, sheets))
    return planned


def _places(
    connection: duckdb.DuckDBPyConnection, headline: str, *, has_studies: bool
) -> dict[str, Place]:
    """Place each scenario's pages, the headline scenario first."""
    plants = fetch(
        connection,
        """SELECT plant_id, bool_or(closer_look OR energy_basis = 'simulated') AS notable
        FROM plants LEFT JOIN plant_screen USING (plant_id) GROUP BY plant_id""",
    )
    others = plants if len(plants) <= _MOST_PLANTS_IN_FULL else where(plants, notable=True)
    names = [headline, *values(fetch(connection, "SELECT scenario FROM scenarios"), "scenario")]

    def place(name: str) -> Place:
        shown = plants if name == headline else others
        pages = frozenset(page_path("plants", plant["plant_id"]) for plant in shown)
        return Place(name, name == headline, has_studies, pages)

    return {name: place(name) for name in names}


def _fingerprint(data: object) -> str:
    return hashlib.sha256((_code_digest() + json.dumps(data, default=str)).encode()).hexdigest()


@cache
def _code_digest() -> str:
    """Digest the code, templates and static files that make the report."""
    sources = [path for path in files_in(_HERE) if "__pycache__" not in path.parts]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _render(path: str, place: Place, compose: Callable[[Data], Page], data: Data) -> bytes:
    root = "../" * path.count("/")
    return _template().render(page=compose(data), root=root, place=place).encode()


@cache
def _template() -> "jinja2.Template":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        for_plotly=for_plotly, legend=legend, kind=lambda block: type(block).__name__
    )
    return environment.get_template("page.html", globals={"workbook": WORKBOOK})
