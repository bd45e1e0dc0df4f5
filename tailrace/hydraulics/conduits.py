"""Head lost in full, circular conduits (Central Utah Power Appendix 2004, Attachment A)."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import GRAVITY_FT_PER_S2, Floats

#: Kinematic viscosity of water at 50 F.
VISCOSITY_FT2_PER_S = 1.41e-5
_LAMINAR_REYNOLDS = 2000.0


def circle_area_ft2(diameter_ft: float) -> float:
    return np.pi * diameter_ft**2 / 4


def velocity_head_ft(flow_cfs: ArrayLike, area_ft2: float) -> Floats:
    """Return ``V^2 / 2g``.

    Parameters
    ----------
    flow_cfs
        Flow, of any shape.
    area_ft2
        The section through which it passes, so that ``V = flow / area``.

    Returns
    -------
    numpy.ndarray
        Head in ft, shaped as `flow_cfs`.
    """
    velocity_ft_per_s = np.asarray(flow_cfs, dtype=float) / area_ft2
    return np.asarray(velocity_ft_per_s**2 / (2 * GRAVITY_FT_PER_S2))


def friction_factor(reynolds: ArrayLike, relative_roughness: float) -> Floats:
    """Return the Darcy friction factor at a Reynolds number above zero.

    Turbulent flow follows Swamee and Jain's explicit form of the Colebrook equation,
    ``1.325 / ln(e/3.7D + 5.74/Re^0.9)^2``, and laminar flow ``64 / Re``.

    Parameters
    ----------
    reynolds
        ``V D / viscosity``, of any shape.
    relative_roughness
        The wall's roughness over the diameter, ``e / D``.

    Returns
    -------
    numpy.ndarray
        The dimensionless factor, shaped as `reynolds`.
    """
    number = np.asarray(reynolds, dtype=float)
    viscous = 5.74 / np.maximum(number, _LAMINAR_REYNOLDS) ** 0.9
    turbulent = 1.325 / np.log(relative_roughness / 3.7 + viscous) ** 2
    return np.asarray(np.where(number < _LAMINAR_REYNOLDS, 64 / number, turbulent))


def friction_loss_ft(
    flow_cfs: ArrayLike, length_ft: float, diameter_ft: float, roughness_ft: float
) -> Floats:
    """Return the Darcy-Weisbach loss, ``f (L / D) V^2 / 2g``.

    Parameters
    ----------
    flow_cfs
        Flow, of any shape.
    length_ft, diameter_ft
        The conduit's length ``L`` and inside diameter ``D``.
    roughness_ft
        The equivalent sand roughness of its wall.

    Returns
    -------
    numpy.ndarray
        Head lost in ft, shaped as `flow_cfs`.
    """
    flow, area_ft2 = np.asarray(flow_cfs, dtype=float), circle_area_ft2(diameter_ft)
    reynolds = flow / area_ft2 * diameter_ft / VISCOSITY_FT2_PER_S
    # Still water has no friction factor, and no loss whichever is used.
    factor = friction_factor(np.maximum(reynolds, 1e-9), roughness_ft / diameter_ft)
    return factor * length_ft / diameter_ft * velocity_head_ft(flow, area_ft2)


def form_loss_ft(
    flow_cfs: ArrayLike, coefficient: float, area_ft2: float, outlet_area_ft2: float | None = None
) -> Floats:
    """Return the loss at a rack, bend, valve or the like, ``K V^2 / 2g``.

    At a transition to `outlet_area_ft2`, K applies to the change in velocity head (Table A-21).

    Parameters
    ----------
    flow_cfs
        Flow, of any shape.
    coefficient
        The dimensionless ``K``.
    area_ft2, outlet_area_ft2
        The section at the fitting, and that after it if it is a transition.

    Returns
    -------
    numpy.ndarray
        Head lost in ft, shaped as `flow_cfs`.
    """
    head_ft = velocity_head_ft(flow_cfs, area_ft2)
    if outlet_area_ft2 is not None:
        head_ft = np.abs(velocity_head_ft(flow_cfs, outlet_area_ft2) - head_ft)
    return coefficient * head_ft
