"""The scenarios and settings in force, as tables."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from tailrace.settings import Settings

_SCENARIO_COLUMNS = {
    "description",
    "basis",
    "base_year",
    "online_year",
    "life_years",
    "discount_rate",
    "inflation_rate",
    "cost_model",
    "capacity_basis",
    "gwp",
    "carbon_price_usd_per_tonne",
}
#: Where and how data is fetched or computed does not decide a result, and may be private.
_NOT_PUBLISHED = {"fetch", "dask_scheduler", "schedule"}


def settings_tables(settings: Settings) -> dict[str, pd.DataFrame]:
    scenarios = [
        {
            "scenario": scenario.name,
            "hydrology": scenario.hydrology.name,
            "real_discount_rate": round(
                (1 + scenario.discount_rate) / (1 + scenario.inflation_rate) - 1, 10
            ),
            "capacity_usd_per_kw_year": (
                None if scenario.capacity_reference_plant else scenario.capacity_usd_per_kw_year
            ),
            "capacity_limit_mw": None if math.isinf(mw := scenario.most_credited_mw) else mw,
            **scenario.model_dump(include=_SCENARIO_COLUMNS),
        }
        for scenario in settings.scenarios.values()
    ]
    values = _flattened(settings.model_dump(mode="json", exclude=_NOT_PUBLISHED))
    return {
        "scenarios": pd.DataFrame(scenarios),
        "settings": pd.DataFrame(values, columns=["setting", "value"]),
    }


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", json.dumps(value, ensure_ascii=False)
