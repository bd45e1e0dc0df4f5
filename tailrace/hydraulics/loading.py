"""How well a row of units uses a flow that does not fill it."""

from functools import lru_cache

import numpy as np

from tailrace.hydraulics.turbines import TurbineType, best_load, turbine_efficiency
from tailrace.units import Floats

#: Efficiency is a straight line in all but a few of this many equal steps of flow.
_STEPS = 2048


def part_load(
    edges: Floats, turbine_type: TurbineType, peaking: bool, reach: Floats
) -> tuple[Floats, Floats]:
    """Return efficiency over that at full load, and the share of capacity that the flow fills.

    The fewest units that can pass the flow share it, or one more if that is better. A peaking plant
    runs at its best load for as many hours as the water lasts. The straight stretches are read from
    a table, which is several times quicker and gives the same result.

    Parameters
    ----------
    edges
        Where each unit starts and ends along the row, from 0 to 1, with shape (unit + 1,).
    turbine_type, peaking
        As in `tailrace.Plant`.
    reach
        Flow as a share of what the whole row can take, of any shape.

    Returns
    -------
    efficiency
        Efficiency as a share of that at full load, shaped as `reach`.
    filled
        The share of capacity in the units that the flow could run at full load, shaped as `reach`.
    """
    intercept, slope, filled = _table(tuple(edges.tolist()), turbine_type, peaking)
    step = (reach * _STEPS).astype(np.intp)
    efficiency, whole = slope.take(step, mode="clip"), filled.take(step, mode="clip")
    efficiency *= reach
    efficiency += intercept.take(step, mode="clip")
    bent = np.flatnonzero(np.isnan(efficiency))
    if len(bent):
        exact = exact_part_load(edges, turbine_type, peaking, reach.take(bent))
        efficiency.put(bent, exact[0])
        whole.put(bent, exact[1])
    return efficiency, whole


def exact_part_load(
    edges: Floats, kind: TurbineType, peaking: bool, reach: Floats
) -> tuple[Floats, Floats]:
    """Compute `part_load` without its table, which is quicker for a row that is used once."""
    last = np.searchsorted(edges[1:-1], reach)
    if peaking:
        efficiency = turbine_efficiency(kind, np.maximum(reach, best_load(kind)))
    else:
        running = edges.take((last + 1, last + 2), mode="clip")
        efficiency = turbine_efficiency(kind, reach / running).max(axis=0)
    return efficiency / turbine_efficiency(kind, 1.0), edges[last]


@lru_cache(maxsize=16)
def _table(
    edges: tuple[float, ...], kind: TurbineType, peaking: bool
) -> tuple[Floats, Floats, Floats]:
    """Return each step's line, with a NaN slope where it bends. The last step is a full row."""
    reach = (np.arange(_STEPS + 1) + np.array([[0.0], [0.5], [1.0]])) / _STEPS
    (start, middle, end), filled = exact_part_load(np.array(edges), kind, peaking, reach)
    straight = (np.abs(start + end - 2 * middle) < 1e-14) & (filled[0] == filled[2])
    slope = np.where(straight, (end - start) * _STEPS, np.nan)
    return start - slope * reach[0], slope, filled[0]
