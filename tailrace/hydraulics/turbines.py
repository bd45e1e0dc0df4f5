"""The power equation, and how turbines of each type behave at part load and off their rated head.

The curves are estimates: typical shapes for machines as new, not tests of any one unit. Load is
flow as a fraction of the most that the unit can take.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import KW_PER_CFS_FT, Floats

TurbineType = Literal["francis", "kaplan", "propeller", "pelton"]

#: Generator and step-up transformer together. Table A-5 of the Central Utah Project's Power
#: Appendix (2004) has generators at 96 to 98% above half load, and its transformer is 99.5%.
GENERATOR_EFFICIENCY = 0.97

# (load, turbine efficiency), from the least load at which the type runs. The Pelton curve keeps to
# what the same Power Appendix prints of its machines: a minimum of 10% of rated flow at 75%
# (Figure A-3), and 89% at rated flow (41,186 kW from 476 cfs at 1,149 ft).
# The Francis curve drops 4% from its peak to full load, as RETScreen's formula gives at mid heads.
_CURVES: dict[TurbineType, tuple[tuple[float, float], ...]] = {
    "francis": (
        (0.25, 0.66),
        (0.4, 0.79),
        (0.5, 0.845),
        (0.6, 0.88),
        (0.7, 0.905),
        (0.85, 0.925),
        (1.0, 0.89),
    ),
    "kaplan": ((0.15, 0.7), (0.25, 0.84), (0.4, 0.9), (0.7, 0.925), (0.85, 0.92), (1.0, 0.9)),
    "propeller": ((0.5, 0.66), (0.7, 0.82), (0.8, 0.88), (0.9, 0.92), (1.0, 0.9)),
    "pelton": ((0.1, 0.75), (0.2, 0.84), (0.3, 0.87), (0.5, 0.89), (0.75, 0.897), (1.0, 0.89)),
}

#: Estimated: the usual `loss` of `off_head_efficiency`. With fixed blades it costs 5% at 65% of the
#: rated head and 2.5% at 125%; Kaplan and Pelton machines are less affected.
USUAL_OFF_HEAD_LOSS: dict[TurbineType, float] = {
    "francis": 0.4,
    "kaplan": 0.16,
    "propeller": 0.4,
    "pelton": 0.16,
}
#: Within these two limits, a cfs always yields more power at a higher head.
MOST_OFF_HEAD_LOSS = 0.75
_MOST_HEAD_RATIO = 1.4


def minimum_load(turbine_type: TurbineType) -> float:
    """Return the fraction of its greatest flow below which a unit is shut down."""
    return _CURVES[turbine_type][0][0]


def best_load(turbine_type: TurbineType) -> float:
    """Return the fraction of its greatest flow at which a unit is most efficient."""
    return max(_CURVES[turbine_type], key=lambda point: point[1])[0]


def turbine_efficiency(turbine_type: TurbineType, load: ArrayLike) -> Floats:
    """Return shaft power over water power at `load`: zero below the minimum load.

    Parameters
    ----------
    turbine_type
        Chooses the estimated curve.
    load
        Flow as a fraction of the most that the unit can take, of any shape.

    Returns
    -------
    numpy.ndarray
        A fraction, shaped as `load`.
    """
    loads, efficiencies = zip(*_CURVES[turbine_type], strict=True)
    return np.asarray(np.interp(np.asarray(load, float), loads, efficiencies, left=0.0))


def full_load_efficiency(turbine_type: TurbineType) -> float:
    """Return the efficiency from water to wire at full load."""
    return _CURVES[turbine_type][-1][1] * GENERATOR_EFFICIENCY


def off_head_efficiency(head_ratio: Floats, loss: float) -> Floats:
    """Return efficiency as a share of that at the rated head: ``1 - loss (H / H_rated - 1)^2``.

    Parameters
    ----------
    head_ratio
        Net head over rated head, of any shape. Above 1.4 it counts as 1.4.
    loss
        The coefficient, from 0 to `MOST_OFF_HEAD_LOSS`; see `USUAL_OFF_HEAD_LOSS`.

    Returns
    -------
    numpy.ndarray
        A fraction, shaped as `head_ratio`.
    """
    departure = np.minimum(head_ratio, _MOST_HEAD_RATIO)
    departure -= 1
    return np.asarray(1 - loss * departure * departure)


def power_kw(flow_cfs: ArrayLike, net_head_ft: ArrayLike, efficiency: ArrayLike) -> Floats:
    """Return ``P = weight of water x Q x H x efficiency``, in kW.

    Parameters
    ----------
    flow_cfs
        Flow through the turbines, ``Q``.
    net_head_ft
        Head after losses in the waterway, ``H``.
    efficiency
        From water to wire, as a fraction.

    Returns
    -------
    numpy.ndarray
        Power in kW, in the arguments' broadcast shape.

    Notes
    -----
    In these units, ``P = Q H efficiency / 11.82``.
    """
    return np.asarray(KW_PER_CFS_FT * np.multiply(flow_cfs, net_head_ft) * np.asarray(efficiency))


def flow_for_power_cfs(
    output_kw: ArrayLike, net_head_ft: ArrayLike, efficiency: ArrayLike
) -> Floats:
    """Return the flow that yields `output_kw`: the inverse of `power_kw`.

    Parameters
    ----------
    output_kw
        Electrical output.
    net_head_ft, efficiency
        As in `power_kw`, and above zero.

    Returns
    -------
    numpy.ndarray
        Flow in cfs, in the arguments' broadcast shape.
    """
    return np.asarray(np.asarray(output_kw) / power_kw(1.0, net_head_ft, efficiency))


def full_gate_flow_cfs(
    rated_flow_cfs: ArrayLike, net_head_ft: ArrayLike, rated_head_ft: float
) -> Floats:
    """Return the flow of a fully open turbine, an orifice: ``Q = Q_rated sqrt(H / H_rated)``.

    Parameters
    ----------
    rated_flow_cfs
        Flow at full gate and the rated head.
    net_head_ft, rated_head_ft
        The head at which it runs, and that of its rating. A negative head passes nothing.

    Returns
    -------
    numpy.ndarray
        Flow in cfs, in the arguments' broadcast shape.
    """
    root_ft = np.sqrt(np.maximum(net_head_ft, 0.0))
    return np.asarray(np.asarray(rated_flow_cfs) / np.sqrt(rated_head_ft) * root_ft)
