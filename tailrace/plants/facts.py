"""A plant's entry in the catalog, as rows: the plant, its units, and each value with its source."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from tailrace.plants.catalog import unit_names
from tailrace.plants.origins import Source, source_of
from tailrace.plants.plant import Plant

_PLANT_FIELDS = {
    "name",
    "region",
    "fleet",
    "operator",
    "state",
    "latitude",
    "longitude",
    "price_region",
    "egrid_subregion",
    "pump_generating",
    "peaking",
    "rated_head_ft",
    "rated_flow_cfs",
    "in_service_year",
}


def describe_plant(plant: Plant, own: bool = True) -> dict[str, pd.DataFrame]:
    """Return the plant's rows of ``plants``, ``plant_units`` and ``plant_facts``."""
    summary = plant.model_dump(include=_PLANT_FIELDS) | {
        "capacity_kw": plant.nameplate_kw or plant.capacity_kw,
        "on_peak_share": plant.on_peak_share,
        "own": own,
        "modelled_kw": plant.capacity_kw,
        "unit_count": len(plant.logical_units),
        "turbine_type": plant.turbine_type,
        "eia_codes": ", ".join(map(str, plant.eia_codes)) or None,
    }
    units = [
        {"unit": place, "unit_name": name, "unit_capacity_kw": unit.capacity_kw}
        | unit.model_dump(include={"turbine_type", "runner_year", "runner_replaced_year"})
        for place, (name, unit) in enumerate(
            zip(unit_names(plant), plant.logical_units, strict=True), start=1
        )
    ]
    facts = [
        {
            "field": field,
            "value": value if isinstance(value, str) else json.dumps(value),
            "source": source.text,
            "estimated": source.origin in ("estimated", "default"),
            "origin": source.origin,
        }
        for field, value, source in _facts(plant)
    ]
    tables = {"plants": [summary], "plant_units": units, "plant_facts": facts}
    return {
        name: pd.DataFrame([{"plant_id": plant.id} | row for row in rows])
        for name, rows in tables.items()
    }


def _facts(plant: Plant) -> Iterator[tuple[str, Any, Source]]:
    def source(*names: str, is_set: bool = True) -> Source:
        return source_of(plant.sources, names, is_set=is_set)

    # The share is reported even where it is left out, because it moves every dollar figure.
    if "on_peak_share" not in plant.model_fields_set:
        yield "on_peak_share", plant.on_peak_share, source(is_set=False)
    given = plant.model_dump(
        exclude={"id", "sources", "units"}, exclude_unset=True, exclude_none=True
    )
    if plant.outage_log:
        # A log may have thousands of events, so the fact is their number.
        given["outage_log"]["events"] = len(plant.outage_log.events)
    for name, value in given.items():
        if isinstance(value, dict):
            yield from ((f"{name}.{k}", v, source(f"{name}.{k}", name)) for k, v in value.items())
        else:
            yield name, value, source(name)
    for place, (name, unit) in enumerate(
        zip(unit_names(plant), plant.logical_units, strict=True), start=1
    ):
        for key, value in unit.model_dump(exclude={"name", "count"}, exclude_none=True).items():
            if value not in ((), "") and value is not False:
                names, is_set = (f"unit.{name}.{key}", f"units.{key}"), key in unit.model_fields_set
                yield f"units[{place}].{key}", value, source(*names, is_set=is_set)
