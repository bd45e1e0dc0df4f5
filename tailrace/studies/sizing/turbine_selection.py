"""Rules of thumb for a turbine that has not been designed yet: where it suits, and its speed."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.hydraulics.turbines import TurbineType
from tailrace.units import M_PER_FT, Floats

#: The heads at which each type is built, generously drawn.
HEAD_RANGE_FT: dict[TurbineType, tuple[float, float]] = {
    "pelton": (100.0, 6500.0),
    "francis": (25.0, 2500.0),
    "kaplan": (5.0, 260.0),
    "propeller": (5.0, 260.0),
}

#: ``a`` and ``b`` of ``a / head_m ** b``: the fits to built units that go by de Siervo's name,
#: written from memory and not checked against a source. Pelton's is for one jet; propellers take
#: Kaplan's.
_SPECIFIC_SPEED: dict[TurbineType, tuple[float, float]] = {
    "pelton": (85.49, 0.243),
    "francis": (3470.0, 0.625),
    "kaplan": (2419.0, 0.489),
    "propeller": (2419.0, 0.489),
}


def typical_specific_speed(turbine_type: TurbineType, head_ft: ArrayLike, jets: int) -> Floats:
    """Return the usual specific speed at a head, in rpm, kW and metres. Only Peltons have jets."""
    scale, exponent = _SPECIFIC_SPEED[turbine_type]
    per_jet = scale / (np.asarray(head_ft, dtype=float) * M_PER_FT) ** exponent
    return np.asarray(per_jet * np.sqrt(jets if turbine_type == "pelton" else 1))


def speed_rpm(specific_speed: ArrayLike, head_ft: ArrayLike, shaft_kw: ArrayLike) -> Floats:
    """Return ``n_s H^1.25 / sqrt(P)``, not rounded to a synchronous speed."""
    head_m = np.asarray(head_ft, dtype=float) * M_PER_FT
    return np.asarray(np.asarray(specific_speed) * head_m**1.25 / np.sqrt(shaft_kw))
