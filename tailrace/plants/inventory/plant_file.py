"""The plant file of an entry in the inventory."""

import re
from collections.abc import Sequence

from tailrace.plants.inventory.draft import Draft
from tailrace.plants.inventory.entries import Entry, total_mw
from tailrace.plants.inventory.machines import describe_machines
from tailrace.plants.inventory.places import regions_at
from tailrace.plants.plant import Plant
from tailrace.plants.series import Series
from tailrace.regions import NATION

_FEDERAL = re.compile(
    r"\b(USA?CE|Corps of Engineers|Bureau of Recl\w*|^Reclamation|TVA|Tennessee Valley Auth\w*"
    r"|(US)?BIA|Indian (Affairs|Irr\w*)|International Bound\w*|IBWC)\b",
    re.I,
)
#: By words of ORNL's type of owner or EIA's sector. EIA's "Electric Utility" may be any of them.
_OWNER_TYPES = {
    "cooperative": re.compile("cooperative", re.I),
    "public": re.compile("publicly|state|municipal|political", re.I),
    "private": re.compile("private|investor|marketer|industrial|ipp", re.I),
}
#: Of the plants this large whose mode ORNL gives, two in three peak; of the smaller, one in five.
_USUALLY_PEAKING_MW = 30


def plant_file(entry: Entry, corps_series: Sequence[Series], this_year: int) -> Draft:
    """Describe a plant. `corps_series`, the dam's own records, come before any river gauge."""
    river = f" ({entry.first('river')})" if entry.first("river") else ""
    draft = Draft(
        f"{entry.name}{river}, from the national inventory. It is yours to edit, and is never "
        "overwritten. If you change a value, change its line under [sources] too."
    )
    _identity(entry, draft)
    _regions(entry, draft)
    _operation(entry, draft)
    describe_machines(entry, this_year, draft)
    _series(entry, corps_series, draft)
    _ownership(entry, this_year, draft)
    return draft


def bundled_plant_file(plant: Plant, entry: Entry | None, this_year: int) -> Draft:
    """Bring a bundled plant into the user's fleet. Its own file knows more than the inventory."""
    draft = Draft(
        f"{plant.name} is bundled with Tailrace, with its units, levels and flow series. "
        "Whatever you write here is laid over those."
    )
    draft.give("name", plant.name, plant.sources.get("name", "Bundled"))
    draft.values["fleet"] = Plant.model_fields["fleet"].default
    if plant.eia_codes:
        draft.give("eia_codes", list(plant.eia_codes), plant.sources.get("eia_codes", "Bundled"))
    if entry:
        _copy(entry, draft, "operator")
        _ownership(entry, this_year, draft)
    return draft


def _copy(entry: Entry, draft: Draft, *names: str) -> None:
    for name in names:
        if found := next(entry.said(name), None):
            draft.give(name, *found)


def _identity(entry: Entry, draft: Draft) -> None:
    draft.values["name"] = entry.name
    _copy(entry, draft, "name", "operator", "state", "latitude", "longitude")
    if entry.eia_code:
        draft.give("eia_codes", [entry.eia_code], next(entry.said("eia_code"))[1])
    else:
        draft.gaps["EIA code"] = (
            "The plant has no EIA code, so no published record of its generation: put your own in "
            "inputs/generation."
        )
    if years := list(entry.said("first_year", "eia_generators", "eha_plants", "eha_units")):
        draft.give("in_service_year", *min(years))


def _regions(entry: Entry, draft: Draft) -> None:
    names = ("state", "balancing_authority", "latitude", "longitude")
    state, authority, latitude, longitude = map(entry.first, names)
    price_region, subregion = regions_at(state, authority, latitude, longitude)
    source = "Estimated: from the location" + (f" and the grid ({authority})" if authority else "")
    if price_region == NATION:
        source = "Estimated: the whole country stands in"
        draft.gaps["regions"] = "The state is unknown: give price_region and egrid_subregion."
    draft.give("price_region", price_region, source)
    draft.give("egrid_subregion", subregion, source)


def _operation(entry: Entry, draft: Draft) -> None:
    if (mode := entry.first("mode")) and mode.lower() != "unknown":
        # Below a peaking plant, a run-of-river one only passes on what it is sent.
        peaks = "peaking" in mode.lower() and "upstream" not in mode.lower()
        draft.give("peaking", peaks, f"{entry.cited('eha_plants')}: {mode}")
    else:
        peaks = total_mw(entry.units) >= _USUALLY_PEAKING_MW
        draft.give("peaking", peaks, "Estimated: as is usual at this size; its mode is unpublished")


def _series(entry: Entry, corps_series: Sequence[Series], draft: Draft) -> None:
    if corps_series:
        series = [each.model_dump(exclude_defaults=True) for each in corps_series]
        draft.give("series", series, "The Corps of Engineers' records of the dam")
        return
    if all(unit.prime_mover == "PS" for unit in entry.units):
        return
    links = [row for row in entry.rows.get("hilarri", ()) if row.gauge]
    gauges = sorted({row.gauge for row in links})
    flag = next((row.gauge_flag for row in links if row.gauge_flag), "").lower()
    turbines_only = "power releases only" in flag
    if not gauges:
        reason = "No gauge is known."
    elif len(gauges) > 1:
        reason = f"Its dams have several USGS gauges ({', '.join(gauges)}), so none was chosen."
    elif flag and not turbines_only:
        reason = f"USGS gauge {gauges[0]} was left out, as ORNL says of it: {flag}."
    elif all(row.project_type.lower().startswith("canal") for row in links):
        reason = f"USGS gauge {gauges[0]} was left out, as the plant is on a canal or conduit."
    else:
        variable = "turbine_flow_cfs" if turbines_only else "total_outflow_cfs"
        usgs = {"variable": variable, "service": "usgs", "station": gauges[0], "code": "00060"}
        draft.give("series", [usgs], entry.cited("hilarri"))
        draft.gaps["gauge"] = (
            "A gauge may miss the turbines. Each run checks it against recorded generation, where "
            "there is any: see the table plant_checks."
        )
        return
    draft.gaps["flows"] = (
        f"{reason} To have uprates assessed, put a daily record in inputs/flows, or give `series`."
    )


def _ownership(entry: Entry, this_year: int, draft: Draft) -> None:
    classes = list(entry.said("owner_class", "eha_plants", "eia_plants", "eia_generators"))
    found = [
        ("federal", source)
        for text, source in (*classes, *entry.said("operator"))
        if _FEDERAL.search(text)
    ] + [
        (owner_type, source)
        for text, source in classes
        for owner_type, words in _OWNER_TYPES.items()
        if words.search(text)
    ]
    if found:
        draft.give("finances.owner_type", *found[0])
    else:
        draft.gaps["owner type"] = "The type of owner is unknown: give owner_type under [finances]."

    expires = entry.first("licence_expires") or ""
    if not (year := re.search(r"\b(19|20|21)\d\d\b", expires)):
        return
    source = entry.cited("eha_plants")
    if int(year[0]) >= this_year:
        draft.give("finances.licence_end_year", int(year[0]), source)
        draft.gaps["relicensing"] = (
            "The owner's NPV stops when the licence ends, unless [finances] has relicensed = true."
        )
    else:
        draft.gaps["licence"] = (
            f"The licence in {source} ended in {year[0]}. A plant runs on while it is relicensed, "
            "so no end is assumed: give licence_end_year under [finances]."
        )
