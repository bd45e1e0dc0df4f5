"""Published equations for the cost of a new unit, a runner and a rewind.

Those fitted to real jobs are in `cost_estimates`.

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

from tailrace.economics import cost_estimates
from tailrace.finance.costs import Costs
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

#: The GDP deflator of `cost_estimates.DOLLAR_YEAR` over that of `ORNL_DOLLAR_YEAR`.
_ORNL_TO_FITTED_DOLLARS = 129.0 / 96.4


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
    """Return the cost of a new unit as fitted to real ones, with ORNL's O&M [2]_."""
    median_usd, _ = fitted_new_units(added_mw)
    om_usd = np.multiply(ornl_2015_costs(added_mw).om_usd_per_year, _ORNL_TO_FITTED_DOLLARS)
    return Costs(median_usd, 0.0 * median_usd, om_usd, cost_estimates.DOLLAR_YEAR)


def fitted_new_units(added_mw: ArrayLike) -> tuple[Floats, Floats]:
    """Return the two fields of `cost_estimates.new_unit_estimate`, in the shape of `added_mw`."""
    estimates = np.array([*map(cost_estimates.new_unit_estimate, np.ravel(added_mw).tolist())])
    median_usd, log_sd = estimates.T.reshape(2, *np.shape(added_mw))
    return median_usd, log_sd


def ineel_runner_costs(unit_mw: float, head_ft: float) -> Costs:
    """Return the cost of one new runner in 2002 dollars [1]_. A low head needs a larger one."""
    usd = RUNNER_AT_ONE_FOOT(unit_mw) * head_ft**RUNNER_HEAD_EXPONENT
    return Costs(usd, 0.0, 0.0, INEEL_DOLLAR_YEAR)


def ornl_rewind_costs(unit_mw: float, head_ft: float) -> Costs:
    """Return the cost of one rewind in 2014 dollars [2]_. It does not depend on the head."""
    return Costs(ORNL_REWIND(unit_mw), 0.0, 0.0, ORNL_DOLLAR_YEAR)


#: The cost of a new unit by each `cost_model`, from the MW added.
COST_MODELS: dict[str, Callable[[ArrayLike], Costs]] = {
    "ineel_2003": ineel_2003_costs,
    "ornl_2015": ornl_2015_costs,
    "real_projects": real_project_costs,
}
