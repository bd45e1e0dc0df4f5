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
from tailrace.report.rows import Data, fetch, values
from tailrace.report.studies.page import study_data, study_page
from tailrace.report.workbook import workbook, workbook_data
from tailrace.warehouse.files import reading
from tailrace.warehouse.headline import headline_scenario

if TYPE_CHECKING:
    import jinja2

_HERE = Path(__file__).parent


def build_report(home: Home, out: Path) -> Built:
    """Write the HTML report and the workbook of a home folder's warehouse into `out`.

    A file is made again only if its rows or the report's code have changed, or if it is missing or
    damaged. Files in `out` that the report did not write are never changed or removed.
    """
    with reading(home) as connection:
        try:
            planned = _plan(connection)
        except (duckdb.CatalogException, duckdb.BinderException) as error:
            raise TailraceError(
                f"{home.warehouse} lacks something that the report needs "
                f"({str(error).splitlines()[0]}): `tailrace run` brings it up to date"
            ) from error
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
    for path in files_in(_HERE / "static"):
        planned[f"static/{path.name}"] = File(_code_digest(), path.read_bytes)

    def add(path: str, place: Place, compose: Callable[[Data], Page], data: Data) -> None:
        make = partial(_render, path, place, compose, data)
        planned[path] = File(_fingerprint([place, data]), make)

    names = [headline, *values(fetch(connection, "SELECT scenario FROM scenarios"), "scenario")]
    studies = study_data(connection)
    places = {name: Place(name, name == headline, bool(studies)) for name in names}
    tabs = [{"name": name, "path": place.fleet_page} for name, place in places.items()]
    for name, data in fleet_data(connection, places).items():
        add(places[name].fleet_page, places[name], fleet_page, data | {"tabs": tabs})
    for name, plant_id, data in plant_data(connection, places):
        path = page_path("plants", plant_id)
        tabs = [{"name": other, "path": place.keep(path)} for other, place in places.items()]
        add(places[name].keep(path), places[name], plant_page, data | {"tabs": tabs})
    for study, data in studies.items():
        add(page_path("studies", study), places[headline], study_page, data)
    # Last, since Windows refuses to replace a workbook that is open in Excel.
    sheets = workbook_data(connection, headline)
    planned[WORKBOOK] = File(_fingerprint(sheets), partial(workbook, headline, sheets))
    return planned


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
