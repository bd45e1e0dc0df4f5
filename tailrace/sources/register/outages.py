"""The sheets of forced outages, as each plant's log."""

import re
from collections.abc import Iterable, Set
from datetime import datetime, timedelta

from tailrace.config import parse
from tailrace.plants.catalog import Catalog
from tailrace.plants.origins import REGISTER_FOLDER
from tailrace.plants.outage_log import ForcedOutage, OutageLog
from tailrace.plants.plant import Plant
from tailrace.sources.register.headings import components_in
from tailrace.sources.register.names import plant_of, units_of
from tailrace.sources.register.sheets import Findings, Row, Sheet

#: NERC GADS's codes, and the words, for planned and maintenance outages, deratings and shutdowns.
_NOT_FORCED = re.compile(
    r"(po|mo|pe|me|se|pd|d[1-4mpe]|rs|nc|ir|mb|ru)\b|planned|scheduled|maintenance|reserve|.*derat",
    re.I,
)


def with_outages(
    sheets: Iterable[Sheet], catalog: Catalog, listed: Set[str], findings: Findings
) -> dict[str, Plant]:
    """Return the plants that the sheets cover, by id, each with its log.

    A sheet covers the whole years from its first event to its last, at the plants in it and at
    those `listed` in the register of units. A plant that has no rows had no outages, unless its
    file has a log of its own.
    """
    plants = catalog[0]
    years: dict[str, set[int]] = {}
    events: dict[str, list[ForcedOutage]] = {}
    first_seen: dict[tuple[str, str, datetime], Row] = {}
    for sheet in sheets:
        covered, dated, not_forced = set(listed), set(), 0
        for row in sheet.rows:
            with findings.failing_alone(row.place):
                plant = plant_of(row, catalog)
                if not (start := row.time("start")):
                    raise row.error("start", "needs a date")
                if _NOT_FORCED.match(row.text("event")):
                    not_forced += 1
                else:
                    outages = _outages(row, plant, start)
                    for outage in outages:
                        first = first_seen.setdefault((plant.id, outage.unit, start), row)
                        if first.sheet is not sheet:
                            raise row.error("start", f"is the same outage as {first.place}")
                    events.setdefault(plant.id, []).extend(outages)
                covered.add(plant.id)
                dated.add(start.year)
        if not_forced:
            findings.note(sheet.place, f"Events left out as not forced outages: {not_forced}.")
        for plant_id in covered if dated else ():
            years.setdefault(plant_id, set()).update(dated)

    logged = {}
    for plant_id, span in sorted(years.items()):
        plant = plants[plant_id]
        if plant.outage_log and plant_id not in events:
            continue
        if plant.outage_log:
            findings.note(plant_id, "The register's outage log wins over the plant file's.")
        fields = {"first_year": min(span), "last_year": max(span)}
        with findings.failing_alone(f"the outages of {plant_id}"):
            log = parse(OutageLog, {**fields, "events": events.get(plant_id, ())})
            sources = plant.sources | {"outage_log": REGISTER_FOLDER}
            logged[plant_id] = plant.model_copy(update={"outage_log": log, "sources": sources})
    return logged


def _outages(row: Row, plant: Plant, start: datetime) -> list[ForcedOutage]:
    """Return an outage for each of a row's units."""
    if not (units := units_of(row, "unit", plant)):
        raise row.error("unit", 'needs the units that were out, or "all"')
    if (hours := row.number("hours")) is None:
        if not (end := row.time("end")) or end <= start:
            column = "end" if row.heading("end") else "hours"
            raise row.error(column, "needs the hours out, or an end that is after the start")
        hours = (end - start) / timedelta(hours=1)
    component = next(iter(components_in(row.text("component"))), "other")
    fields = {"component": component, "start": start.date(), "hours": hours}
    return [row.build(ForcedOutage, {"unit": unit, **fields}) for unit in units]
