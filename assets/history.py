"""Keeping each scenario's results under every set of prices it has had."""

from datetime import datetime

from assets.journal import Journal
from assets.run import LakeRun
from tailrace.tables.economics import UPRATE_ECONOMICS
from tailrace.tables.prices import ENERGY_PRICES, SCENARIO_VINTAGES

ENTRY_SQL = "scenario || '-' || lpad(refresh::VARCHAR, 6, '0')"
_RESULTS = ["scenario", "plant_id", "increase_pct", "pv_energy_usd", "npv_usd", "bcr"]
_DIGEST_DIGITS = 12


def record_results(run: LakeRun, journal: Journal, now: datetime) -> None:
    """Start a new entry for each scenario whose prices changed; else keep its last up to date."""
    for scenario, rows in run.read(UPRATE_ECONOMICS)[_RESULTS].groupby("scenario"):
        if (prices := run.parts(ENERGY_PRICES).get(scenario)) is None:
            continue
        price_digest = prices.files[ENERGY_PRICES.name][0][:_DIGEST_DIGITS]
        results = rows.reset_index(drop=True)
        refresh = 1
        if earlier := [entry for entry in journal.entries if entry.rpartition("-")[0] == scenario]:
            last = journal.read(earlier[-1])
            same_prices = last["price_digest"].iloc[0] == price_digest
            if same_prices and last[_RESULTS].equals(results):
                continue
            refresh = int(last["refresh"].iloc[0]) + (not same_prices)
        vintage = run.rows(SCENARIO_VINTAGES, scenario=scenario).load()["price_vintage"].iloc[0]
        journal.write(
            f"{scenario}-{refresh:06d}",
            results.assign(
                refresh=refresh, price_vintage=vintage, price_digest=price_digest, recorded_at=now
            ),
        )
