"""A plant as calibration leaves it."""

import numpy as np
import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.simulation.calibration.parameters import BYPASS_CFS, BYPASS_SHARE, EXTRA, PARAMETERS
from tailrace.units import Floats


def fitted_values(parameters: pd.DataFrame) -> Floats:
    """Return a plant's rows of ``calibration_parameters`` in the order of `PARAMETERS`."""
    fitted = dict(zip(parameters["parameter"].tolist(), parameters["fitted"].tolist(), strict=True))
    return np.array([fitted[name] for name in PARAMETERS])


def calibrated_plant(plant: Plant, parameters: pd.DataFrame) -> Plant:
    """Return `plant` with its rows of ``calibration_parameters`` applied; without any, as it is."""
    if not len(parameters):
        return plant
    values = fitted_values(parameters)
    bypass_cfs = values[BYPASS_CFS] + values[EXTRA] + plant.bypass_cfs
    bypass_share = np.minimum(values[BYPASS_SHARE] + plant.bypass_share, 1.0)
    return plant.model_copy(
        update=dict(zip(PARAMETERS[:EXTRA], values.tolist(), strict=False))
        | {
            "bypass_cfs": tuple(bypass_cfs.tolist()),
            "bypass_share": tuple(bypass_share.tolist()),
            "past_runner_wear": True,
        }
    )
