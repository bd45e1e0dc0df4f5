"""Greenhouse-gas offsets of each plant (Reclamation 2010, chapters 7 and 9)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailrace.frames import expand
from tailrace.markets.ghg import everyday_equivalents
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant


def offset_tables(
    market: Market,
    plants: Sequence[Plant],
    plant_energy: pd.DataFrame,
    uprate_economics: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Tabulate the offsets of new runners, of the best-BCR increment and of an avoided outage."""
    best = uprate_economics.sort_values(["bcr", "increase_pct"], ascending=[False, True])
    best_mwh = best.drop_duplicates("plant_id").set_index("plant_id")["incremental_mwh"]
    by_source = {
        "efficiency": plant_energy["efficiency_mwh"],
        "capacity": best_mwh.reindex(plant_energy["plant_id"]),
        "outage": plant_energy["outage_mwh"],
    }
    mwh = np.column_stack(list(by_source.values()))
    by_id = {plant.id: plant for plant in plants}
    shares = (plant_energy["on_peak_mwh"] / plant_energy["existing_mwh"]).fillna(0)
    rates = np.array(
        [
            market.tonnes_co2e_per_mwh(by_id[id_].model_copy(update={"on_peak_share": share}))
            for id_, share in zip(plant_energy["plant_id"], shares, strict=True)
        ]
    )
    tonnes_co2e = mwh * rates[:, None]
    offsets = expand(
        plant_energy[["scenario", "plant_id", "energy_basis"]],
        {"source": list(by_source)},
        {"mwh": mwh, "tonnes_co2e": tonnes_co2e, **everyday_equivalents(tonnes_co2e)},
    )
    return {"ghg_offsets": offsets.dropna(subset="mwh")}
