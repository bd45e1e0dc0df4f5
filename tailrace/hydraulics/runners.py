"""Efficiency that a new runner recovers (Reclamation 2010, chapter 9)."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats

MAX_WEAR = 0.05
#: Estimated: the study gives the cap but not its curve. This rate reaches the cap at 50 years.
WEAR_PER_YEAR = 0.001
MODERN_DESIGN_GAIN = 0.015
#: The study takes runners up to 15 years old in 2010 as modern. They do not cease to be with age.
FIRST_MODERN_YEAR = 1995
#: New runners at 14 plants gained 3.5% on average, where the study's curve gives 6.5% at that age
#: (Reclamation's Generation Gains register; Wanapum, Priest Rapids and Ice Harbor).
REALISED_SHARE = 0.035 / (MAX_WEAR + MODERN_DESIGN_GAIN)


def runner_wear(age_years: ArrayLike) -> Floats:
    """Return the share of its output as new that a runner has lost.

    Parameters
    ----------
    age_years
        Years in service, of any shape.

    Returns
    -------
    numpy.ndarray
        ``min(WEAR_PER_YEAR x age, MAX_WEAR)``, a fraction shaped as `age_years`.
    """
    return np.asarray(np.clip(WEAR_PER_YEAR * np.asarray(age_years, dtype=float), 0, MAX_WEAR))


def replacement_gain(runner_year: ArrayLike, year: ArrayLike) -> Floats:
    """Return the share of output gained by replacing a runner (Reclamation 2010, chapter 9).

    Parameters
    ----------
    runner_year, year
        Calendar years in which the runner was made, and is replaced.

    Returns
    -------
    numpy.ndarray
        Its wear, plus `MODERN_DESIGN_GAIN` if it was made before `FIRST_MODERN_YEAR`: a fraction in
        the arguments' broadcast shape.
    """
    outdated = np.asarray(runner_year) < FIRST_MODERN_YEAR
    return np.asarray(runner_wear(np.subtract(year, runner_year)) + MODERN_DESIGN_GAIN * outdated)
