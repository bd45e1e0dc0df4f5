"""The units, head and pumps of a plant file, from the inventory."""

from typing import Any

from tailrace.plants.flexibility import estimated_pumping
from tailrace.plants.inventory.draft import Draft
from tailrace.plants.inventory.entries import Entry, total_mw
from tailrace.plants.inventory.rows import Kind, Row
from tailrace.units import KW_PER_MW

_TURBINES = {
    "francis": "francis",
    "kaplan": "kaplan",
    "propeller": "propeller",
    "pelton": "pelton",
    "impulse": "pelton",
}
#: `Unit.runner_year` is that of the runner in place in this year.
_RUNNER_CENSUS_YEAR = 2010
#: A first year in ORNL's table that is this much later than EIA's is that of a rebuilt unit.
_REBUILT_AFTER_YEARS = 10
#: Plants come back into service, so an older list does not shut one.
_STATUS_HOLDS_YEARS = 2
_HEADS_ALIKE = 1.25
_CAPACITIES_ALIKE = 0.02


def describe_machines(entry: Entry, this_year: int, draft: Draft) -> None:
    """Add to `draft` what is known of the plant's machines, and what is not."""
    _head(entry, draft)
    _units(entry, draft)
    _other_capacity(entry, draft)
    _service(entry, this_year, draft)
    if reversible_mw := total_mw(unit for unit in entry.units if unit.prime_mover == "PS"):
        draft.give("pump_generating", True, draft.sources["units.capacity_kw"])
        pumping, sources = estimated_pumping(reversible_mw * KW_PER_MW)
        for name, source in sources.items():
            draft.give(name, getattr(pumping, name.removeprefix("pumping.")), source)
        draft.gaps["storage"] = (
            "The upper reservoir's storage is not published: [pumping] holds estimates."
        )


def _head(entry: Entry, draft: Draft) -> None:
    rated = [(u.head_ft, u.capacity_mw or 0) for u in entry.units_in("eha_units") if u.head_ft]
    if not rated:
        draft.gaps["head"] = (
            "The head is unknown, and a dam's height is a poor guide to it. Give rated_head_ft or "
            "rated_head_m: a flow record without levels cannot be simulated until then."
        )
        return
    head_ft = sum(ft * mw for ft, mw in rated) / sum(mw for _, mw in rated)
    low_ft, high_ft, source = min(rated)[0], max(rated)[0], entry.cited("eha_units")
    if high_ft > _HEADS_ALIKE * low_ft:
        source = f"Estimated: the mean, by capacity, of unlike heads in {source}"
        draft.gaps["one head"] = (
            f"The units' rated heads run from {low_ft:g} to {high_ft:g} ft. If they draw on "
            "different water, give each powerhouse a file of its own."
        )
    draft.give("rated_head_ft", round(head_ft, 1), source)


def _units(entry: Entry, draft: Draft) -> None:
    # Smallest first, as in the bundled plants, so that low flows find a unit that can use them.
    rows = sorted(entry.units, key=lambda row: (row.capacity_mw, len(row.unit), row.unit))
    named = len({row.unit for row in rows} - {""}) == len(rows)
    types = {_turbine_type(row) for row in entry.rows.get("eha_units", ())} - {None}
    only_type = types.pop() if len(types) == 1 else None
    units, borrowed = [], False
    for row in rows:
        ornl = entry.in_ornl(row)
        own_type = _turbine_type(ornl) if ornl else None
        borrowed |= bool(only_type and not own_type)
        unit = {
            "name": row.unit if named else None,
            "capacity_kw": (row.capacity_mw or 0) * KW_PER_MW,
            "turbine_type": own_type or only_type,
            **_runner_years(row, ornl),
        }
        units.append({name: value for name, value in unit.items() if value})

    listed = entry.cited(entry.unit_list or "eha_plants")
    ornl_units = entry.cited("eha_units")
    of_sisters = f"Estimated: {ornl_units}, or the type of the other units where it has none"
    rehabilitated = f" or of rehabilitation in {ornl_units}" if "eha_units" in entry.rows else ""
    sources = {
        "capacity_kw": listed,
        "turbine_type": of_sisters if borrowed else ornl_units,
        "runner_year": f"Estimated: the year of first service in {listed}{rehabilitated}",
        "runner_replaced_year": f"Estimated: the year of rehabilitation in {ornl_units}",
    }
    draft.values["units"] = units
    for name, source in sources.items():
        if any(name in unit for unit in units):
            draft.sources[f"units.{name}"] = source
    if untyped := sum("turbine_type" not in unit for unit in units):
        draft.gaps["turbine type"] = (
            f"turbine_type is unknown for {_share(untyped, len(units))}: a Francis curve is used."
        )
    if any("runner_year" not in unit for unit in units):
        draft.gaps["years"] = "runner_year is unknown where a unit has none."
    if entry.unit_list == "eha_plants":
        draft.gaps["units"] = "Only the plant's total capacity is known: list its units."


def _turbine_type(row: Row) -> str | None:
    words = row.turbine_type.lower()
    # ORNL calls a reversible Francis runner a pump.
    reversible = "francis" if row.prime_mover == "PS" and "pump" in words else None
    return next((own for word, own in _TURBINES.items() if word in words), reversible)


def _runner_years(row: Row, ornl: Row | None) -> dict[str, Any]:
    built = row.first_year or (ornl.first_year if ornl else None)
    if not built:
        return {}
    work = [built]
    if ornl and ornl.first_year and ornl.first_year >= built + _REBUILT_AFTER_YEARS:
        work.append(ornl.first_year)
    if ornl and ornl.rehabilitation_year:
        work.append(ornl.rehabilitation_year)
    runner = max(year for year in work if year <= max(built, _RUNNER_CENSUS_YEAR))
    return {"runner_year": runner, "runner_replaced_year": max(work) > runner and max(work)}


def _other_capacity(entry: Entry, draft: Draft) -> None:
    units, listed = entry.units, draft.sources["units.capacity_kw"]
    mw, ornl_mw = total_mw(units), total_mw(entry.units_in("eha_units"))
    if (unrated := len(entry.rows[entry.unit_list or "eha_plants"]) - len(units)) > 0:
        draft.gaps["units"] = f"Units without a capacity in {listed} are left out: {unrated}."
    if ornl_mw and abs(ornl_mw / mw - 1) > _CAPACITIES_ALIKE:
        draft.gaps["capacity"] = (
            f"The units add up to {mw:g} MW in {listed}, which is used, and to {ornl_mw:g} MW in "
            f"{entry.cited('eha_units')}."
        )


def _service(entry: Entry, this_year: int, draft: Draft) -> None:
    kind: Kind = "eia_generators" if "eia_generators" in entry.rows else "eia_retired"
    rows = entry.rows.get(kind, [])
    # OS is out of service, and not expected back within the next calendar year.
    idle = [row for row in rows if kind == "eia_retired" or row.status == "OS"]
    if not idle:
        return
    state = "retired" if kind == "eia_retired" else "out of service"
    said = f"{entry.cited(kind)} lists {_share(len(idle), len(rows))} as {state}"
    if len(idle) == len(rows) and entry.editions[kind].number >= this_year - _STATUS_HOLDS_YEARS:
        draft.give("out_of_service", True, said)
    else:
        draft.gaps["units out"] = f"{said}. If the plant is shut today, set out_of_service = true."


def _share(count: int, units: int) -> str:
    return "every unit" if count == units else f"{count} of the {units} units"
