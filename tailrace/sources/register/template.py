"""A register to fill in: a workbook that holds what the plant files say of their units."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

import xlsxwriter

from tailrace.errors import InputError
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.catalog import Catalog, find_plant
from tailrace.plants.outage_log import Cause
from tailrace.plants.plant import USUAL_DOLLAR_YEAR, Plant
from tailrace.report.workbook.cells import HEADING, Styles, write_text
from tailrace.sources.register.headings import COMPONENTS
from tailrace.sources.register.names import unit_labels
from tailrace.sources.register.projects import KINDS
from tailrace.sources.register.units import is_estimate, value_in
from tailrace.units import KW_PER_MW

#: The rows below those that are filled in which still have drop-down lists.
_SPARE_ROWS = 2000
#: A hidden sheet, which is therefore not read back.
_LISTS = "Lists"


class _Column(NamedTuple):
    heading: str
    note: str
    #: XlsxWriter's rule for what may be typed.
    rule: dict[str, Any] | None = None
    #: The field of `Unit` that fills it.
    field: str = ""
    #: A spreadsheet would make a date of the units "1-3".
    is_text: bool = False


def _one_of(choices: Sequence[str]) -> dict[str, Any]:
    return {"validate": "list", "source": list(choices)}


def _between(sort: str, low: int, high: int) -> dict[str, Any]:
    return {"validate": sort, "criteria": "between", "minimum": low, "maximum": high}


_YEAR, _SCORE = _between("integer", 1800, 2200), _between("decimal", 0, 10)
_UNIT = _Column("Unit", "Its name or number.", is_text=True)


def _unit_columns() -> list[_Column]:
    columns = [
        _Column("MW", "With this in every row, a plant has just these units.", None, "capacity_kw"),
        _Column("Turbine type", "", _one_of(get_args(TurbineType)), "turbine_type"),
    ]
    for name in ("turbine", "generator", "transformer", "governor", "exciter", "breaker"):
        part, title = COMPONENTS[name], name.title()
        work = part.year.removesuffix("_year").title()
        score = "Condition index: good from 7, fair from 3, and poor below that."
        cost = "Your estimate for renewing it, in dollars of the plant's dollar_year."
        columns += [
            _Column(f"{work} year", "When the one in place was new.", _YEAR, part.year),
            _Column(f"{title} CI", score, _SCORE, part.condition),
            _Column(f"{work} cost $", cost, None, part.cost),
        ]
    return [
        *columns,
        _Column("Overhaul year", "The last that kept the runner.", _YEAR, "overhaul_year"),
        _Column("Transformer name", "Units with the same name share one.", None, "transformer"),
    ]


_PROJECT_COLUMNS = (
    _Column("ID", "Such as P01. In lower case, it is the option in the tables.", is_text=True),
    _Column("Units", "Such as 2, 1,2 or 1-3. Blank is all, or none for other work.", is_text=True),
    _Column("Description", "Its name in the report.", is_text=True),
    _Column("Type", "Dam safety, licence conditions and cranes are other.", _one_of(KINDS)),
    _Column(f"Quote {USUAL_DOLLAR_YEAR} $M", "The whole work. If blank, it is estimated."),
    _Column("Outage months", "How long each unit is out.", _between("integer", 0, 60)),
    _Column("Added MW", "Over all its units."),
    _Column("Required in service", "If blank, the plan chooses the year.", _YEAR),
    _Column("Mandatory", "Y: it is done by that year, whatever it is worth.", _one_of("YN")),
    _Column("Water", "What a new unit runs on.", _one_of(("spill", "bypass"))),
)
_OUTAGE_COLUMNS = (
    _UNIT,
    _Column("Start", "A date. List every forced outage, from the first year to the last."),
    _Column("Hours", "How long the unit was out."),
    _Column("Component", "What failed.", _one_of(get_args(Cause))),
)


def register_workbook(plants: Sequence[Plant], catalog: Catalog) -> bytes:
    """Return an .xlsx file with the units of `plants`, and empty sheets of projects and outages.

    A value that is only an estimate is left blank, so that it is not read back as the owner's.
    """
    names = [_name(plant, catalog) for plant in plants]
    choice = {"validate": "list", "source": f"={_LISTS}!$A$1:$A${len(names)}"}
    plant_column = _Column("Plant", "Its name, id or EIA code.", choice, is_text=True)
    columns = _unit_columns()
    units = [
        [name, label, *(_cell(plant, label, at, column.field) for column in columns)]
        for name, plant in zip(names, plants, strict=True)
        for at, label in enumerate(unit_labels(plant))
    ]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        styles = Styles(book)
        first, *others = _PROJECT_COLUMNS
        _write(book.add_worksheet("Units"), styles, [plant_column, _UNIT, *columns], units)
        _write(book.add_worksheet("Projects"), styles, [first, plant_column, *others], [])
        _write(book.add_worksheet("Outages"), styles, [plant_column, *_OUTAGE_COLUMNS], [])
        lists = book.add_worksheet(_LISTS)
        for row, name in enumerate(names):
            write_text(lists, styles, row, 0, name)
        lists.hide()
    return content.getvalue()


def _name(plant: Plant, catalog: Catalog) -> str:
    """Return the plant's name if that finds it again, and else its id."""
    try:
        return plant.name if find_plant(plant.name, catalog).id == plant.id else plant.id
    except InputError:
        return plant.id


def _cell(plant: Plant, label: str, at: int, field: str) -> Any:
    value = None if is_estimate(plant, label, field) else value_in(plant.logical_units[at], field)
    return value / KW_PER_MW if value and field == "capacity_kw" else value


def _write(page: Any, styles: Styles, columns: list[_Column], rows: list[list[Any]]) -> None:
    page.freeze_panes(1, 2)
    for at, column in enumerate(columns):
        width = 28 if column.heading in ("Plant", "Description") else len(column.heading) + 4
        page.set_column(at, at, max(width, 12), styles(num_format="@") if column.is_text else None)
        write_text(page, styles, 0, at, column.heading, **HEADING)
        if column.note:
            page.write_comment(0, at, column.note)
        if column.rule:
            page.data_validation(1, at, len(rows) + _SPARE_ROWS, at, dict(column.rule))
    for line, row in enumerate(rows, start=1):
        for at, value in enumerate(row):
            if isinstance(value, str):
                write_text(page, styles, line, at, value)
            elif value is not None:
                page.write_number(line, at, value)
