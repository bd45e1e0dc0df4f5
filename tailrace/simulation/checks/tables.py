"""Plants' rows of ``plant_checks``."""

import pandas as pd

from tailrace.plants.plant import Plant


def check_plant(plant: Plant, generation: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Compare a plant's capacity with what it has generated."""
    yearly_mwh = generation.dropna(subset="month").groupby("year")["recorded_mwh"].sum().max()
    if not yearly_mwh > 2 * 8.76 * plant.capacity_kw:
        return {}
    message = "It has generated over twice what its capacity allows. Is capacity_kw in MW?"
    row = {"plant_id": plant.id, "check_name": "capacity", "severity": "blocking"}
    return {"plant_checks": pd.DataFrame([row | {"message": message}])}
