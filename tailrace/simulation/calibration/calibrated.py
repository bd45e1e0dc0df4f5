"""A plant as calibration leaves it."""

import pandas as pd

from tailrace.plants.plant import Plant


def calibrated_plant(plant: Plant, parameters: pd.DataFrame) -> Plant:
    """Return `plant` with its rows of ``calibration_parameters`` applied; without any, as it is."""
    if not len(parameters):
        return plant
    fitted = dict(zip(parameters["parameter"], map(float, parameters["fitted"]), strict=True))
    extra_cfs = fitted.pop("extra_bypass_cfs")
    bypass_cfs = tuple(required + extra_cfs for required in plant.bypass_cfs)
    return plant.model_copy(update={**fitted, "bypass_cfs": bypass_cfs, "past_runner_wear": True})
