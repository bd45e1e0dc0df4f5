"""Keeping each scenario's results under every set of prices it has had."""

from datetime import datetime

import pandas as pd

from assets.cache.run import LakeRun
from assets.publishing.journal import Journal
from tailrace.tables.economics import UPRATE_ECONOMICS
from tailrace.tables.prices import ENERGY_PRICES, SCENARIO_VINTAGES
from tailrace.wiring.task import Rows

ENTRY_SQL = "scenario || '-' || lpad(refresh::VARCHAR, 6, '0')"
_RESULTS = ["scenario", "plant_id", "increase_pct", "pv_energy_usd", "npv_usd", "bcr"]
_DIGEST_DIGITS = 12


def record_results(run: LakeRun, journal: Journal, now: datetime) -> None:
    """Start a new entry for each scenario whose prices changed; else keep its last up to date."""
    for scenario, rows in run.read(UPRATE_ECONOMICS)[_RESULTS].groupby("scenario"):
        if (prices := run.parts(ENERGY_PRICES).get(scenario)) is None:
            continue
        regions = _region_digests(run.rows(ENERGY_PRICES, scenario=scenario).load())
        price_digest = " ".join(f"{region}:{own}" for region, own in regions.items())
        results = rows.reset_index(drop=True)
        refresh = 1
        if earlier := [entry for entry in journal.entries if entry.rpartition("-")[0] == scenario]:
            last = journal.read(earlier[-1])
            last_digest = last["price_digest"].iloc[0]
            if last_digest == price_digest and last[_RESULTS].equals(results):
                continue
            revised = _revised(last_digest, regions, prices.files[ENERGY_PRICES.name][0])
            refresh = int(last["refresh"].iloc[0]) + revised
        vintage = run.rows(SCENARIO_VINTAGES, scenario=scenario).load()["price_vintage"].iloc[0]
        journal.write(
            f"{scenario}-{refresh:06d}",
            results.assign(
                refresh=refresh, price_vintage=vintage, price_digest=price_digest, recorded_at=now
            ),
        )


def _region_digests(prices: pd.DataFrame) -> dict[str, str]:
    return {
        str(region): Rows.of(rows, ENERGY_PRICES.name, "").version[:_DIGEST_DIGITS]
        for region, rows in prices.groupby("price_region")
    }


def _revised(last_digest: str, regions: dict[str, str], file_checksum: str) -> bool:
    """Say whether any region's prices moved. One that comes or goes with a plant is no revision."""
    if ":" not in last_digest:  # An earlier release kept one digest, of the whole file.
        return not file_checksum.startswith(last_digest)
    was = dict(each.split(":") for each in last_digest.split())
    return any(was[region] != regions[region] for region in was.keys() & regions.keys())
