"""What an outage costs, by its length and the month it starts (Reclamation 2010, chapter 3)."""

import numpy as np
from numpy.typing import NDArray

from tailrace.units import Floats

_MONTHS = np.arange(12)
#: [length - 1, start, month] is 1 where an outage of that length and start covers that month.
COVERS = (_MONTHS - _MONTHS[:, None]) % 12 <= _MONTHS[:, None, None]


def outage_totals(monthly: Floats) -> Floats:
    """Sum monthly losses over outages of every length and start.

    Parameters
    ----------
    monthly
        The loss in each calendar month, in MWh or dollars, with shape (..., month).

    Returns
    -------
    numpy.ndarray
        In the same unit, with shape (..., length, start), for lengths of 1 to 12 months. An outage
        may run over the end of the year.
    """
    return np.asarray(np.einsum("...m,lsm->...ls", monthly, COVERS.astype(float)))


def cheapest_start(lost_usd: Floats) -> NDArray[np.intp]:
    """Find the start that loses least. Of starts that tie to the cent, the earliest is taken.

    Parameters
    ----------
    lost_usd
        The loss in dollars, with shape (..., start).

    Returns
    -------
    numpy.ndarray
        The starting month, with January as 0, with shape (...).
    """
    return np.asarray(lost_usd.round(2).argmin(axis=-1))
