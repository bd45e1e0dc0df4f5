"""Tables written by RiverWare and HEC-DSSVue. Both stamp a period at its end."""

import re
from dataclasses import replace

from tailrace.sources.agencies.channel import About, Contents, Stamp, about_parameter
from tailrace.sources.agencies.layout import RowLayout
from tailrace.sources.flow_headings import meaning_of
from tailrace.sources.tabular import Grid, TextTable, name_key
from tailrace.sources.tabular.body import is_written_date

#: The labels of a tabulation's header rows, as DSSVue and HEC's Excel add-in write them.
_DSS_LABEL = re.compile(r"(?:part_)?([a-f])(?:_part)?|(unit)s?|(?:data_)?(type)")
_DSS_TYPE = re.compile(r"(PER|INST)-[A-Z]+", re.I)
_DSS_HEADER_ROWS = 30


def _slot(rows: TextTable, name: str, owner: str, unit: str) -> About:
    if not owner:
        owner, _, name = name.rpartition(".")
    about = about_parameter("", name, f"{owner}.{name}", unit or None)
    monthly = "month" in unit.lower()
    return replace(about, station=owner, step="month" if monthly else None, stamp=Stamp.END)


RIVERWARE = RowLayout(
    "RiverWare CSV",
    needed={
        "object_slot": ["object_slot", "objectslot", "slot_name", "slotname"],
        "time": ["timestep"],
        "value": ["slot_value", "slotvalue", "value"],
    },
    optional={"object_name": ["objectname", "object"], "unit": ["units"]},
    keys=("object_slot", "object_name", "unit"),
    describe=_slot,
)


def dss_tabulation(grid: Grid) -> Contents | None:
    """Read the table whose header has a row for each part of a path, the units and the type."""
    if not ({"type", "data_type"} & grid.keys and {"units", "unit"} & grid.keys):
        return None
    rows = list(grid.rows(_DSS_HEADER_ROWS))
    labelled = {
        "".join(label.groups("")): index
        for index, (_, row) in enumerate(rows)
        if (label := _DSS_LABEL.fullmatch(name_key(next(filter(None, row)))))
    }
    if not {"unit", "type"} <= labelled.keys():
        return None
    units, types = (rows[labelled[name]][1] for name in ("unit", "type"))
    columns = [at for at, cell in enumerate(types) if _DSS_TYPE.fullmatch(cell)]
    start = 1 + max(labelled.values())
    start = next((i for i in range(start, len(rows)) if any(map(is_written_date, rows[i][1]))), 0)
    if not columns or not start:
        return None
    date = next(at for at, cell in enumerate(rows[start][1]) if is_written_date(cell))
    time = {"date": date}
    if date + 1 not in columns and re.fullmatch(
        r"\d\d?:?\d\d(:00)?", [*rows[start][1], ""][date + 1]
    ):
        time["clock"] = date + 1

    def about(at: int) -> About:
        if "c" in labelled:
            place, name, run = (rows[labelled[p]][1][at] if p in labelled else "" for p in "bcf")
            found = about_parameter(place, name, " ".join(filter(None, (place, name, run))), None)
        else:
            name = " ".join(filter(None, (row[at] for _, row in rows[: labelled["unit"]])))
            meaning = meaning_of(name)
            plain_flow = bool(meaning and not meaning.certain)
            found = About(
                "", "", name, None, meaning.variable if meaning else None, open_role=plain_flow
            )
        return replace(found, unit=units[at] or None, stamp=Stamp.END)

    series = {at: about(at) for at in columns}
    headings = tuple(series[at].label if at in series else "" for at in range(len(types)))
    table = TextTable(grid, grid.cells.iloc[start:], headings, {}, rows[start - 1][0])
    return Contents(
        "HEC-DSSVue tabulation", (), [a.at(table, time, at) for at, a in series.items()]
    )
