"""The jobs. Each covers the whole graph, since a step with nothing to do costs next to nothing."""

from collections.abc import Sequence
from typing import Any

import dagster as dg

from assets.ingest import DOWNLOAD

FULL_RUN = "full_run"
PRICE_REFRESH = "price_refresh"


def run_config(fetch: Sequence[str], log_level: str = "WARNING") -> dict[str, Any]:
    """Spell out every choice, so that the launchpad shows them."""
    return {
        "ops": {DOWNLOAD.name: {"config": {"fetch": list(fetch)}}},
        "resources": {"refresh": {"config": {"plants": [], "scenarios": []}}},
        # The run's page has every event. On the terminal they would bury the UI's address.
        "loggers": {"console": {"config": {"log_level": log_level}}},
    }


def jobs(price_sources: Sequence[str]) -> list[Any]:
    return [
        dg.define_asset_job(
            FULL_RUN,
            config=run_config(fetch=()),
            description="Brings every table and the report up to date from the files at hand.",
        ),
        dg.define_asset_job(
            PRICE_REFRESH,
            config=run_config(fetch=price_sources),
            description="Fetches prices and values the fleet again. Plants are not simulated "
            "again unless their records changed.",
        ),
    ]
