"""The sheets of projects."""

import difflib
import math
import re
from collections.abc import Iterable, Set
from typing import get_args

from tailrace.config import check_id, id_from_text, words_in
from tailrace.errors import InputError
from tailrace.plants.catalog import Catalog
from tailrace.plants.project import Project, ProjectKind
from tailrace.plants.projects import placed
from tailrace.sources.register.headings import components_in, dollar_year_in
from tailrace.sources.register.names import plant_of, units_of
from tailrace.sources.register.sheets import Findings, Row, Sheet

KINDS: tuple[str, ...] = get_args(ProjectKind)
_OTHER_WORK = re.compile(
    r"\b(dam safety|licen[cs]\w*|relicens\w*|cranes?|civil|spillway|gates?|valves?|penstocks?|fish"
    r"|environmental|compliance|regulatory|safety|security|recreation|roof|trash ?racks?|other)\b"
)
_NEW_UNIT = re.compile(r"\b(new|additional|added|flow|bypass) (generating )?unit\b")
_BYPASS = re.compile(r"\b(min(imum)?|environmental|instream|e|fish) (flow|release)|\bbypass")
_YES, _NO = ("y", "yes", "true", "1", "x", "mandatory", "required"), ("", "n", "no", "false", "0")
#: No work costs less, so a smaller quote is in thousands or millions.
_LEAST_QUOTE_USD = 1000
_AMOUNTS = ("capital_usd", "om_usd_per_year", "benefit_usd_per_year")


def projects_in(
    sheets: Iterable[Sheet], catalog: Catalog, taken_ids: Set[str], findings: Findings
) -> dict[str, Project]:
    """Return the projects by id. `taken_ids` are those that files in inputs/projects have."""
    projects = {}
    places = {project_id: f"inputs/projects/{project_id}.toml" for project_id in taken_ids}
    for row in (row for sheet in sheets for row in sheet.rows):
        with findings.failing_alone(row.place):
            project = _project(row, catalog)
            if (first := places.setdefault(project.id, row.place)) != row.place:
                raise row.error("id", f"{first} has the id {project.id!r} too; give each its own")
            projects[project.id] = project
            if not _kind_in(row.text("kind")):
                findings.note(row.sheet.place, f"Row {row.line} is taken as {project.kind!r} work.")
    return projects


def _project(row: Row, catalog: Catalog) -> Project:
    plant, kind = plant_of(row, catalog), _kind(row)
    amounts = {name: row.dollars(name) or None for name in _AMOUNTS}
    if 0 < (amounts["capital_usd"] or 0) < _LEAST_QUOTE_USD:
        raise row.error("capital_usd", "is too small to be dollars; put $M or $k in the heading")
    months = row.number("outage_months")
    years = (dollar_year_in(row.heading(name)) for name in _AMOUNTS)
    fields = {
        "id": _id(row, plant.id),
        "name": row.text("name") or None,
        "plant": plant.id,
        "kind": kind,
        # A new unit's number is not yet one of the plant's.
        "units": None if kind == "new_unit" else units_of(row, "units", plant),
        "added_kw": row.kilowatts("added_kw") or None,
        "efficiency_gain_pct": _gain_pct(row),
        "outage_months": math.ceil(months) if months and months > 0 else months,
        "water": row.text("water").lower() or _water(row, kind),
        "dollar_year": row.year("dollar_year") or next(filter(None, years), None),
    }
    project = row.build(Project, fields | amounts | _dates(row))
    try:
        return placed(project, ({plant.id: plant}, {}))
    except InputError as error:
        raise row.blame(error) from None


def _id(row: Row, plant_id: str) -> str:
    if not (text := row.text("id")):
        if not row.text("name"):
            raise row.error("id" if row.heading("id") else "name", "needs an id or a description")
        return id_from_text(f"{plant_id} {row.text('units')} {row.text('name')}")
    try:
        return check_id(text.lower())
    except ValueError:
        return id_from_text(text)


def _kind(row: Row) -> str:
    """Take the kind from the type; where that does not settle it, from the description."""
    written, description = row.text("kind"), row.text("name")
    kind = _kind_in(written)
    if kind == "uprate" and {"turbine", "generator"} <= set(components_in(description)):
        return "runner_rewind"
    if not kind and (near := difflib.get_close_matches(written.lower(), KINDS, n=1, cutoff=0.8)):
        raise row.error("kind", f"is not a type of work; the nearest is {near[0]!r}")
    kind = kind or _kind_in(description) or "other"
    if kind not in KINDS:
        raise row.error("kind", f"names {kind}; give each a row, and they will share an outage")
    return kind


def _kind_in(text: str) -> str | None:
    """Return the kind of work that some words name, or the names of several that are apart."""
    words = " ".join(words_in(text))
    if (exact := words.replace(" ", "_")) in KINDS:
        return exact
    if _NEW_UNIT.search(words):
        return "new_unit"
    if _OTHER_WORK.search(words):
        return "other"
    # The turbine in "turbine governor" only says which governor.
    named = components_in(re.sub(r"\b(turbine|generator) (?=gov|exc|step|transf)", "", words))
    if named == ["turbine", "generator"]:
        return "runner_rewind"
    if not named:
        return "uprate" if re.search(r"\buprat", words) else None
    kinds = {"turbine": "runner", "generator": "rewind"}
    return " and ".join(kinds.get(name, name) for name in named)


def _water(row: Row, kind: str) -> str | None:
    words = " ".join(words_in(f"{row.text('kind')} {row.text('name')}"))
    return "bypass" if kind == "new_unit" and _BYPASS.search(words) else None


def _gain_pct(row: Row) -> float | None:
    gain = row.number("efficiency_gain_pct")
    # A cell that a workbook shows as 3% holds 0.03.
    if gain and 0 < gain < 0.1 and not row.text("efficiency_gain_pct").endswith("%"):
        raise row.error("efficiency_gain_pct", "may be a fraction; write 3% as the plain number 3")
    return gain


def _dates(row: Row) -> dict[str, int | None]:
    """Mandatory work is required by its year. Other work comes into service in its year."""
    due, online = row.year("required_by"), row.year("online_year")
    if (answer := row.text("mandatory").lower()) not in (*_YES, *_NO):
        raise row.error("mandatory", "should be Y or N")
    is_mandatory = answer in _YES if row.heading("mandatory") else due is not None
    if not is_mandatory:
        return {"online_year": online or due}
    if not (due or online):
        column = "required_by" if row.heading("required_by") else "online_year"
        raise row.error(column, "mandatory work needs the year by which it must be in service")
    return {"required_by": due or online, "online_year": online if due else None}
