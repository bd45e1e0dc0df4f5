"""What an outage costs, by its length and the month it starts (Reclamation 2010, chapter 3)."""

import numpy as np
from numpy.typing import NDArray

from tailrace.units import Floats

_MONTHS = np.arange(12)
#: [length - 1, start, month] is 1 where an outage of that length and start covers that month.
COVERS = (_MONTHS - _MONTHS[:, None]) % 12 <= _MONTHS[:, None, None]


def lost_with_units_out(unit_monthly: Floats, most_units_out: int) -> Floats:
    """Return the monthly loss with 1, 2, ... units out, from a units-by-months array.

    The units that remain take the water first, so it is the last logical units that are lost.
    """
    return np.cumsum(unit_monthly[::-1][:most_units_out], axis=0)


def outage_totals(monthly: Floats) -> Floats:
    """Sum monthly losses, along the last axis, over outages of every length and start.

    The last two axes of the result are the length (1 to 12 months) and the starting month. An
    outage may run over the end of the year.
    """
    return np.asarray(np.einsum("...m,lsm->...ls", monthly, COVERS.astype(float)))


def cheapest_start(lost_usd: Floats) -> NDArray[np.intp]:
    """Return the start, along the last axis, that loses least; the earliest, to within a cent."""
    return np.asarray(lost_usd.round(2).argmin(axis=-1))
