"""What a table's titles and columns say about its values: what, whose and in which unit."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from tailrace.config import suggest
from tailrace.settings.reading import setting_hint
from tailrace.sources.tabular.measures import Unit, find_unit, name_key
from tailrace.sources.tabular.table import TextTable

_UNIT_IN_TITLE = re.compile(r"[(\[]([^()\[\]]*)[)\]]|(?:\bin|\bunits?\b:?|,) +([^,;()]+)", re.I)

_ANY_UNITS = r"(meas\w*|value|result|data)_units?|uom|unit_of_measure"
_FACT_OF_SITE = re.compile(
    r"\b(altitude|elevation|datum|area|capacity|storage)\b[^:=]{0,30}[:=] *-?\d", re.I
)


def column_like(table: TextTable, name: str, pattern: str) -> int | None:
    """Return the column that the settings choose for `name`, else the first that fits `pattern`."""
    if (chosen := chosen_column(table, name)) is not None:
        return chosen
    return next(
        (at for at, h in enumerate(table.headings) if re.fullmatch(pattern, name_key(h))), None
    )


def with_columns(table: TextTable, patterns: Mapping[str, str], among: list[int]) -> TextTable:
    """Name the columns that the settings choose, or else whose `name_key` fits a pattern."""
    found: dict[str, int] = {}
    for name, pattern in patterns.items():
        free = [at for at in among if at not in found.values()]
        fitting = [at for at in free if name_key(table.heading(at)) == name]
        fitting = fitting or [
            at for at in free if re.fullmatch(pattern, name_key(table.heading(at)))
        ]
        if (chosen := chosen_column(table, name)) is not None:
            found[name] = chosen
        elif fitting:
            found[name] = sole_column(table, name, fitting)
    return replace(table, positions=found)


def sole_column(table: TextTable, name: str, fitting: list[int]) -> int:
    """Return the first of the columns that could be `name`, unless another differs from it."""
    first, *others = fitting
    if any(not table.text(at).equals(table.text(first)) for at in others):
        hint = setting_hint(table.grid.file, f"columns.{name}")
        problem = f"several columns could be {name!r}; rename one or {hint}"
        raise table.error(problem, line=table.header_line, column=first)
    return first


def chosen_column(table: TextTable, name: str) -> int | None:
    """Return the column that ``columns.<name>`` names, with or without its unit, if it is there."""
    if not (key := name_key(table.grid.options.columns.get(name, ""))):
        return None
    return _position([name_key(heading) for heading in table.headings], key)


def chosen_columns(table: TextTable, name: str) -> list[int]:
    """Like `chosen_column`, where the setting may also name several to add up, as "A + B"."""
    keys = [name_key(heading) for heading in table.headings]
    parts = table.grid.options.columns.get(name, "").split(" + ")
    if (whole := chosen_column(table, name)) is not None:
        return [whole]
    found = [at for part in parts if (at := _position(keys, name_key(part))) is not None]
    return found if len(set(found)) == len(parts) else []


def _position(keys: list[str], key: str) -> int | None:
    starts = [at for at, other in enumerate(keys) if other.startswith(f"{key}_")]
    return keys.index(key) if key and key in keys else starts[0] if len(starts) == 1 else None


def only_rows(table: TextTable) -> TextTable:
    """Keep the rows that the setting ``only_rows`` asks for, under the headings that are there."""
    keys = [name_key(heading) for heading in table.headings]
    for heading, wanted in table.grid.options.only_rows.items():
        if name_key(heading) in keys:
            text = table.text(at := keys.index(name_key(heading)))
            if not (keep := text.str.lower() == str(wanted).strip().lower()).any():
                hint = suggest(str(wanted), text.unique()[:1000])
                raise table.error(f"no row is {wanted!r}, as only_rows asks; {hint}", column=at)
            table = table.where(keep)
            table.note(f"Only the rows whose {heading!r} is {wanted!r} are read.")
    return table


def is_unit_column(table: TextTable, column: int) -> bool:
    """Say whether a column like ``Streamflow Units`` gives the unit of another's values."""
    if not re.search(r"(^|_)(units?|uom|unit_of_measure)$", name_key(table.heading(column))):
        return False
    text = table.text(column)
    return any(map(find_unit, text[text != ""].iloc[:1]))


def unit_beside(table: TextTable, column: int) -> Unit | None:
    """Return the unit in a column of units that is named for this one, or that follows it."""
    units = [at for at in range(len(table.headings)) if is_unit_column(table, at)]
    words = [name_key(heading).split("_") for heading in table.headings]
    own = [at for at in units if words[at][0] == words[column][0]]
    own = own if len(own) == 1 else [at for at in units if at == column + 1 and len(units) > 1]
    return _sole_unit(table, own[0]) if own else None


def unit_in_column(table: TextTable) -> Unit | None:
    """Return the one unit of a column of units, if there is such a column."""
    if (column := column_like(table, "unit", "units?")) is None:
        found = [at for at in range(len(table.headings)) if is_unit_column(table, at)]
        plain = len(found) == 1 and re.fullmatch(_ANY_UNITS, name_key(table.heading(found[0])))
        return _sole_unit(table, found[0]) if plain else None
    return _sole_unit(table, column)


def _sole_unit(table: TextTable, column: int) -> Unit | None:
    text = table.text(column)[table.text(column) != ""]
    units = {name: find_unit(name) for name in text.unique()}
    table.refuse(text.isin([name for name in units if not units[name]]), column, "is no known unit")
    first = next(iter(units.values()), None)
    others = [name for name, unit in units.items() if unit != first]
    table.refuse(text.isin(others), column, "is not the unit of the rows above")
    return first


def about_values(table: TextTable) -> list[str]:
    """Return the titles, less those that give a figure about the site, such as its altitude."""
    return [title for title in table.titles if not _FACT_OF_SITE.search(title)]


def legend(table: TextTable, column: int) -> str:
    """Return what a line above the table, like ``level: feet above datum``, says of a column."""
    heading = name_key(table.heading(column))
    lines = (re.split(r":|=| - |\s\s", t[:300].lstrip("# "), maxsplit=1) for t in table.titles)
    return next((p[1] for p in lines if len(p) > 1 and name_key(p[0]) == heading), "")


def unit_in_titles(table: TextTable, quantities: tuple[str, ...]) -> Unit | None:
    """Return the unit of one of these quantities, if the text above the table names just one."""
    titles = about_values(table)
    phrases = ["".join(groups) for title in titles for groups in _UNIT_IN_TITLE.findall(title)]
    phrases += [title for title in titles if len(title.split()) <= 5]
    units = {unit for phrase in phrases if (unit := find_unit(phrase[:200]))}
    fitting = [unit for unit in units if unit.quantity in quantities]
    return fitting[0] if len(fitting) == 1 else None


def group_names(table: TextTable) -> list[str]:
    """Return the row above the header, each name spread to the right as a merged cell's is."""
    above = [row for _, row in table.grid.rows(len(table.titles))][-1:] if table.titles else []
    if not above or above[0][0].startswith("#") or not any(above[0][1:]):
        return [""] * len(table.headings)
    return list(pd.Series(above[0]).replace("", None).ffill().fillna(""))


def one_station(table: TextTable, column: int, default: str) -> pd.Series:
    """Mark the rows of the station chosen, or else of `default`, where a column names several."""
    text = table.text(column)
    names = {name_key(name): name for name in text.unique() if name}
    if len(names) <= 1:
        return pd.Series(True, index=text.index)
    chosen = name_key(table.grid.options.station or default)
    if chosen not in names:
        listed = ", ".join(list(names.values())[:6])
        hint = setting_hint(table.grid.file, "station")
        if table.grid.options.station:
            hint = f"none is {table.grid.options.station!r}; {suggest(chosen, names.values())}"
        raise table.error(f"has the rows of several stations ({listed}); {hint}", column=column)
    table.note(f"Only the rows of {names[chosen]!r} are read.")
    return text.isin([name for name in text.unique() if name_key(name) == chosen])
