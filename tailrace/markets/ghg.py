"""Greenhouse gas offset by hydropower (Reclamation 2010, chapter 7)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import LB_PER_TONNE, Floats, GwpSet


class Gwp(NamedTuple):
    """100-year global warming potentials, CO2 being 1."""

    ch4: float
    n2o: float


#: By IPCC assessment report. The second is Table 7-1 of Reclamation (2010); eGRID2023 uses the
#: fifth. The sixth's methane is that of fossil origin.
GWP_SETS: dict[GwpSet, Gwp] = {
    "sar": Gwp(21, 310),
    "ar4": Gwp(25, 298),
    "ar5": Gwp(28, 265),
    "ar6": Gwp(29.8, 273),
}

#: What 71,816 t CO2e amounts to (Reclamation 2010, chapter 7, after EPA 2009).
_EQUIVALENTS_BASIS_TONNES = 71_816
_EQUIVALENTS = {
    "vehicle_years": 13_732,
    "gasoline_gallons": 8_078_332,
    "oil_barrels": 167_015,
    "home_electricity_years": 8_716,
    "home_energy_years": 6_112,
    "coal_plant_years": 0.02,
}


def co2e_tonnes_per_mwh(
    co2_lb_per_mwh: ArrayLike, ch4_lb_per_mwh: ArrayLike, n2o_lb_per_mwh: ArrayLike, gwp: GwpSet
) -> Floats:
    """Combine the emission rates of three gases into metric tons of CO2e per MWh."""
    weights = GWP_SETS[gwp]
    co2e_lb_per_mwh = (
        np.asarray(co2_lb_per_mwh)
        + weights.ch4 * np.asarray(ch4_lb_per_mwh)
        + weights.n2o * np.asarray(n2o_lb_per_mwh)
    )
    return np.asarray(co2e_lb_per_mwh / LB_PER_TONNE)


def peak_weighted(on_peak_share: ArrayLike, on_peak: ArrayLike, off_peak: ArrayLike) -> Floats:
    """Blend an on-peak and an off-peak rate or price by the share of energy made on peak.

    On-peak energy displaces non-baseload generation, and off-peak energy the whole mix.
    """
    share = np.asarray(on_peak_share)
    return np.asarray(share * np.asarray(on_peak) + (1 - share) * np.asarray(off_peak))


def everyday_equivalents(tonnes_co2e: ArrayLike) -> dict[str, Floats]:
    """Express tonnes of CO2e as vehicles, fuel, homes and coal plants."""
    share = np.asarray(tonnes_co2e, dtype=float) / _EQUIVALENTS_BASIS_TONNES
    return {name: share * amount for name, amount in _EQUIVALENTS.items()}
