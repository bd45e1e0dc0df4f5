"""What each plant earns in a mean year under one scenario: flat, in practice and at best."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailrace.economics.flexibility import Flexibility
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.scenario_energy import Fleet
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.simulation.hours.schedules import shapes_its_release
from tailrace.units import Floats


def flexibility_tables(market: Market, fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Return the scenario's rows of ``flexibility_value``."""
    scenario, flexibility = market.scenario, Flexibility(fleet.scheduled_months)
    plants = [plant for plant in fleet.plants if flexibility.is_valued(scenario.name, plant.id)]
    if not plants:
        return {}
    energies = {energy.plant.id: energy for energy in fleet.energies(scenario)}
    rows = [
        row for plant in plants for row in _rows(market, plant, energies.get(plant.id), flexibility)
    ]
    return {"flexibility_value": pd.DataFrame(rows)}


def _rows(
    market: Market, plant: Plant, energy: PlantEnergy | None, flexibility: Flexibility
) -> Sequence[dict[str, object]]:
    scenario = market.scenario
    to_real = 1 / market.inflation(scenario.base_year, market.years)
    usd_per_mwh = (market.all_hours_usd_per_mwh(plant) * to_real[:, None]).mean(axis=0)

    def months(column: str) -> Floats:
        return flexibility.months(scenario.name, plant.id, column)

    sizes_pct = months("increase_pct")[:, 0]
    # The sample of weeks gives the gains; the energy is that of the whole record.
    flat_mwh = np.zeros((len(sizes_pct), 12))
    if energy is not None and energy.energy_basis == "simulated":
        flat_mwh = energy.monthly_mwh + np.vstack([np.zeros(12), energy.incremental_monthly_mwh])
    flat_usd, gain_usd = flat_mwh @ usd_per_mwh, months("practice_gain_mwh") @ usd_per_mwh
    on_peak_mwh, all_mwh = months("on_peak_mwh").sum(axis=1), months("generation_mwh").sum(axis=1)
    by_size = {
        "increase_pct": sizes_pct,
        "flat_usd": flat_usd,
        "practice_usd": flat_usd + gain_usd,
        "optimum_usd": flat_usd + months("optimum_gain_mwh") @ usd_per_mwh,
        "shifted_usd": gain_usd - gain_usd[0],
        "foregone_usd": months("practice_foregone_mwh") @ usd_per_mwh,
        "optimum_foregone_usd": months("optimum_foregone_mwh") @ usd_per_mwh,
        "on_peak_share": np.minimum(on_peak_mwh / np.where(all_mwh > 0, all_mwh, np.nan), 1.0),
        "eased_days": months("eased_days").sum(axis=1),
    }
    river = "peaking" if shapes_its_release(plant) else "run_of_river"
    shared = {
        "scenario": scenario.name,
        "plant_id": plant.id,
        "operation": "pumped_storage" if plant.pumping else river,
        "storage_estimated": plant.is_estimated("pumping.storage_mwh", "pumping"),
        "dollar_year": scenario.base_year,
    }
    return [
        shared | dict(zip(by_size, size, strict=True))
        for size in zip(*by_size.values(), strict=True)
    ]
