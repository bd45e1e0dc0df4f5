"""Parametric costs of adding capacity at an existing plant, and of renewing its units.

References
----------
.. [1] Bureau of Reclamation (2010), Assessment of Potential Capacity Increases at Existing
   Hydropower Plants, chapter 6, after INEEL (2003).
.. [2] Oak Ridge National Laboratory (2015), Hydropower Baseline Cost Modeling, version 2, as
   restated in the documentation of Idaho National Laboratory's HydroGenerate.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.cash_flows import Costs
from tailrace.units import Floats


class PowerLaw(NamedTuple):
    """A cost of ``usd * MW ** exponent``."""

    usd: float
    exponent: float

    def __call__(self, capacity_mw: ArrayLike) -> Floats:
        return np.asarray(self.usd * np.asarray(capacity_mw, dtype=float) ** self.exponent)


INEEL_CONSTRUCTION = PowerLaw(1_400_000, 0.81)
INEEL_MITIGATION = {
    "fish and wildlife": PowerLaw(83_000, 0.96),
    "recreation": PowerLaw(63_000, 0.97),
    "historical and archaeological": PowerLaw(63_000, 0.72),
    "water quality monitoring": PowerLaw(70_000, 0.44),
}
INEEL_FIXED_OM = PowerLaw(24_000, 0.75)
INEEL_VARIABLE_OM = PowerLaw(24_000, 0.80)

#: Estimated: the form of INEEL's Francis turbine upgrade, not checked against its report.
RUNNER_AT_ONE_FOOT = PowerLaw(3_000_000, 0.71)
RUNNER_HEAD_EXPONENT = -0.42
INEEL_DOLLAR_YEAR = 2002

ORNL_DOLLAR_YEAR = 2014
ORNL_UNIT_ADDITION = PowerLaw(4_163_746, 0.741)
ORNL_REWIND = PowerLaw(250_147, 0.817)
ORNL_OM = PowerLaw(225_417, 0.547)
ORNL_OM_CAP_SHARE_OF_CAPITAL = 0.025


def ineel_2003_costs(added_mw: ArrayLike) -> Costs:
    """Return construction, mitigation and O&M costs in 2002 dollars [1]_."""
    return Costs(
        construction_usd=INEEL_CONSTRUCTION(added_mw),
        mitigation_usd=np.sum([cost(added_mw) for cost in INEEL_MITIGATION.values()], axis=0),
        om_usd_per_year=INEEL_FIXED_OM(added_mw) + INEEL_VARIABLE_OM(added_mw),
        dollar_year=INEEL_DOLLAR_YEAR,
    )


def ornl_2015_costs(added_mw: ArrayLike) -> Costs:
    """Return the cost of a unit addition in 2014 dollars [2]_. It has no line for mitigation."""
    capital_usd = ORNL_UNIT_ADDITION(added_mw)
    return Costs(
        construction_usd=capital_usd,
        mitigation_usd=np.zeros_like(capital_usd),
        om_usd_per_year=np.minimum(ORNL_OM(added_mw), ORNL_OM_CAP_SHARE_OF_CAPITAL * capital_usd),
        dollar_year=ORNL_DOLLAR_YEAR,
    )


def job_costs(construction_usd: float, dollar_year: int) -> Costs:
    """Return the costs of one job that needs no mitigation and adds no O&M."""
    return Costs(np.array([construction_usd]), np.zeros(1), np.zeros(1), dollar_year)


def runner_costs(unit_mw: ArrayLike, head_ft: float) -> Costs:
    """Return the cost of new runners for these units. Runners for a low head are larger."""
    usd = RUNNER_AT_ONE_FOOT(unit_mw).sum() * head_ft**RUNNER_HEAD_EXPONENT
    return job_costs(usd, INEEL_DOLLAR_YEAR)


def rewind_costs(rewound_unit_mw: ArrayLike) -> Costs:
    """Return the cost of rewinding these units, each priced on its whole new rating [2]_."""
    return job_costs(ORNL_REWIND(rewound_unit_mw).sum(), ORNL_DOLLAR_YEAR)


COST_MODELS: dict[str, Callable[[ArrayLike], Costs]] = {
    "ineel_2003": ineel_2003_costs,
    "ornl_2015": ornl_2015_costs,
}
