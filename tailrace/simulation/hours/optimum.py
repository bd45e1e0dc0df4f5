"""The release that earns most when every price is known beforehand: a ceiling."""

import numpy as np

from tailrace.simulation.hours.linear import Restart, best_flow_cfs
from tailrace.simulation.hours.reservoir import best_draws
from tailrace.simulation.hours.room import Room
from tailrace.units import Floats


def optimum_flow_cfs(room: Room, mw_per_cfs: Floats, restart: Restart | None = None) -> Floats:
    """Return the best flow by the quickest exact method that the limits allow.

    Water released at a negative price earns nothing, since it can be spilled.

    Parameters
    ----------
    room
        The bounds on turbine flow.
    mw_per_cfs
        What the units make of the water, with shape (hour,).
    restart
        Keeps the solver's last solution, to start a like problem from it.

    Returns
    -------
    numpy.ndarray
        Turbine flow in cfs, with shape (hour,).
    """
    hours, periods = room.hours, room.periods
    usd_per_cfs = np.maximum(hours.price, 0.0) * mw_per_cfs
    if room.step_cfs is not None or room.range_cfs is not None:
        return best_flow_cfs(room, usd_per_cfs, restart)
    spare_cfs, headroom_cfs = room.recorded_cfs - room.low_cfs, room.high_cfs - room.low_cfs
    if (pond := room.pond_cfs_hours) is not None:
        [drawn_cfs] = best_draws(spare_cfs, -pond, pond, [(usd_per_cfs, headroom_cfs)])
        return np.asarray(room.low_cfs + drawn_cfs)

    # With nothing to tie the hours together, the dearest are filled until the water runs out.
    order = hours.dearest_first if periods is hours.days else periods.descending(usd_per_cfs)
    wanted_cfs = headroom_cfs[order]
    left_cfs = periods.spread(periods.total(spare_cfs)) - periods.running_total(wanted_cfs)
    flow_cfs = room.low_cfs.copy()
    flow_cfs[order] += np.clip(left_cfs + wanted_cfs, 0.0, wanted_cfs)
    return flow_cfs
