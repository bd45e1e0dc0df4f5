"""Parametric costs of adding capacity at an existing plant, and of renewing its units.

References
----------
.. [1] Bureau of Reclamation (2010), Assessment of Potential Capacity Increases at Existing
   Hydropower Plants, chapter 6, after INEEL (2003).
.. [2] Oak Ridge National Laboratory (2015), Hydropower Baseline Cost Modeling, version 2, as
   restated in the documentation of Idaho National Laboratory's HydroGenerate.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.cash_flows import Costs
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.units import Renewal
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

#: Fitted: the geometric mean of what real projects cost, in dollars of `FITTED_DOLLAR_YEAR`, over
#: what each equation gives in its own. There are three new units, six runner jobs and four rewinds.
FITTED_DOLLAR_YEAR = 2025
REAL_OVER_INEEL, REAL_OVER_ORNL = 4.73, 2.24
REAL_OVER_EQUATION: dict[Renewal, float] = {"runner": 1.40, "rewind": 1.69}
#: The least and the greatest of those: of the units renewed, and of the additions.
RENEWED_MW: dict[Renewal, tuple[float, float]] = {"runner": (44, 165), "rewind": (6.75, 70)}
ADDED_MW = 3.0, 20.0
#: Estimated: the standard error of an equation's exponent. Published exponents differ by 0.05, and
#: the three additions alone would leave 0.3.
EXPONENT_ERROR = 0.15
#: Estimated: the owner's total over the contract, between Box Canyon's 1.2 and Wanapum's 1.64. The
#: runners and rewinds on record are contracts; the new units are totals already.
OWNERS_TOTAL_OVER_CONTRACT = 1.4
#: The GDP deflator of `FITTED_DOLLAR_YEAR` over that of `ORNL_DOLLAR_YEAR`.
_ORNL_TO_FITTED_DOLLARS = 129.0 / 96.4
#: Estimated: what stands in for a head that is not known.
USUAL_HEAD_FT: dict[TurbineType, float] = {
    "francis": 120,
    "kaplan": 45,
    "propeller": 35,
    "pelton": 1000,
}


def ineel_2003_costs(added_mw: ArrayLike) -> Costs:
    """Return construction, mitigation and O&M costs in 2002 dollars [1]_."""
    return Costs(
        construction_usd=INEEL_CONSTRUCTION(added_mw),
        mitigation_usd=np.asarray(sum(cost(added_mw) for cost in INEEL_MITIGATION.values())),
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


def real_project_costs(added_mw: ArrayLike) -> Costs:
    """Return the cost of an addition midway between the two equations, each fitted to real ones."""
    capital_usd = np.sqrt(np.multiply(*fitted_addition_usd(added_mw)))
    om_usd = ornl_2015_costs(added_mw).om_usd_per_year * _ORNL_TO_FITTED_DOLLARS
    return Costs(capital_usd, np.zeros_like(capital_usd), om_usd, FITTED_DOLLAR_YEAR)


def fitted_addition_usd(added_mw: ArrayLike) -> tuple[Floats, Floats]:
    """Return what INEEL's and ORNL's equations give once fitted. They part at large sizes."""
    ineel = ineel_2003_costs(added_mw)
    return (
        REAL_OVER_INEEL * (ineel.construction_usd + ineel.mitigation_usd),
        REAL_OVER_ORNL * ORNL_UNIT_ADDITION(added_mw),
    )


def beyond_real_sizes(mw: float, real_mw: tuple[float, float]) -> float:
    """Return the log of a size over the nearest of those on record: zero among them."""
    return math.log(mw / min(max(mw, real_mw[0]), real_mw[1]))


def renewal_costs(renewal: Renewal, unit_mw: float, head_ft: float, *, fitted: bool) -> Costs:
    """Return the cost of one unit's new runner, or of its rewind on its whole new rating [2]_.

    Runners for a low head are larger. A `fitted` cost is centred on real jobs and has the owner's
    own costs in it.
    """
    if renewal == "runner":
        usd, year = RUNNER_AT_ONE_FOOT(unit_mw) * head_ft**RUNNER_HEAD_EXPONENT, INEEL_DOLLAR_YEAR
    else:
        usd, year = ORNL_REWIND(unit_mw), ORNL_DOLLAR_YEAR
    if fitted:
        usd, year = (
            usd * REAL_OVER_EQUATION[renewal] * OWNERS_TOTAL_OVER_CONTRACT,
            FITTED_DOLLAR_YEAR,
        )
    return Costs(usd, np.zeros(()), np.zeros(()), year)


COST_MODELS: dict[str, Callable[[ArrayLike], Costs]] = {
    "ineel_2003": ineel_2003_costs,
    "ornl_2015": ornl_2015_costs,
    "real_projects": real_project_costs,
}


@lru_cache(maxsize=64)
def addition_costs(cost_model: str, added_mw: float) -> Costs:
    """Return the cost of one addition, which each of its plant's scenarios asks for."""
    return COST_MODELS[cost_model](added_mw)
