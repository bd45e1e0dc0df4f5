"""What an owner pays for a runner, a rewind, a new unit or a higher rating, with its range.

Each estimate is the median of a lognormal cost. ``python -m benchmarks.costs`` fits the equations
to real jobs, which a model compiled from press reports. The method is in docs/methods/costs.md.

References
----------
.. [1] Idaho National Engineering and Environmental Laboratory (2003), Estimation of Economic
   Parameters of U.S. Hydropower Resources, INEEL/EXT-03-00662. Its exponents are recalled, and were
   not checked against the report.
.. [2] Oak Ridge National Laboratory (2015), Hydropower Baseline Cost Modeling, version 2, as
   restated in the documentation of Idaho National Laboratory's HydroGenerate.
.. [3] Renewable Energy World, "Washington utility upgrades units at 456-MW Noxon Rapids".
"""

import math
from typing import NamedTuple

from tailrace.hydraulics.turbines import TurbineType

DOLLAR_YEAR = 2025


class Estimate(NamedTuple):
    """A lognormal cost, whose P10 and P90 are ``usd * exp(-/+ 1.2816 * log_sd)``.

    Attributes
    ----------
    usd : float
        Median of the owner's total cost for one unit, in dollars of `DOLLAR_YEAR`.
    log_sd : float
        Standard deviation of ``ln(real cost / usd)`` for a new job.
    """

    usd: float
    log_sd: float


class Scaling(NamedTuple):
    """A factor of ``(value / reference) ** exponent``, with the exponent's standard error."""

    reference: float
    exponent: float
    exponent_se: float


class CostEquation(NamedTuple):
    """A power law in size and, optionally, head and the number of like units in the job.

    Attributes
    ----------
    usd : float
        Median cost of one unit at the references, in dollars of `DOLLAR_YEAR`.
    log_sd : float
        Standard deviation of the log of cost there: scatter between jobs, and the error of `usd`.
    size, head, series : Scaling
        How cost varies with MW, with head in feet and with the number of units. The references are
        where the fit is surest.
    """

    usd: float
    log_sd: float
    size: Scaling
    head: Scaling | None = None
    series: Scaling | None = None

    def estimate(self, mw: float, head_ft: float = math.nan, units: int = 1) -> Estimate:
        """Return the cost of one of `units` units. Its range widens away from the references."""
        usd, variance = self.usd, self.log_sd**2
        for name, value, scaling in (
            ("size", mw, self.size),
            ("head", head_ft, self.head),
            ("number of units", units, self.series),
        ):
            if scaling is None:
                continue
            if not 0 < value < math.inf:
                raise ValueError(f"a cost estimate needs a {name} above zero, not {value}")
            ratio = value / scaling.reference
            usd *= ratio**scaling.exponent
            variance += (scaling.exponent_se * math.log(ratio)) ** 2
        return Estimate(usd, math.sqrt(variance))


#: Fitted together to 30 jobs. The exponents of size and head are drawn toward their published
#: values [1]_, [2]_, and that of the series toward a 90% learning curve.
FIXED_RUNNER = CostEquation(
    usd=12.02e6,
    log_sd=0.510,
    size=Scaling(81.15, 0.681, 0.112),
    head=Scaling(227.7, -0.351, 0.124),
    series=Scaling(4.36, -0.205, 0.082),
)
#: The same exponents, at a level 1.9 times as high for the same size, head and series.
KAPLAN_RUNNER = CostEquation(
    usd=24.20e6,
    log_sd=0.516,
    size=Scaling(55.7, 0.681, 0.112),
    head=Scaling(76.4, -0.351, 0.124),
    series=Scaling(6.26, -0.205, 0.082),
)
WINDING = CostEquation(
    16.42e6, 0.505, Scaling(61.0, 0.640, 0.103), series=Scaling(2.16, -0.205, 0.082)
)
NEW_UNIT = CostEquation(100.0e6, 0.517, Scaling(24.5, 0.713, 0.088))

#: Estimated from one job: Noxon Rapids paid $3 million a unit in 2010 for transformers when it
#: added 7 MW a unit [3]_. The exponent is a new unit's. The range spans Reclamation's past uprates
#: (about $150/kW) and the median upgrade in NREL's ReEDS supply curves ($1,739/kW).
ADDED_CAPACITY = CostEquation(4.32e6, 0.95, Scaling(7.0, NEW_UNIT.size.exponent, 0.15))

#: Estimated, each from one job or none, with a winding's exponent of size and a wide range.
#: Noxon Rapids' four transformers of 93 MW cost $12 million in 2010 [3]_.
TRANSFORMER = CostEquation(4.32e6, 0.7, Scaling(93.0, WINDING.size.exponent, 0.15))
#: The Corps paid $4 million for 39 governors, which is taken for a fifth of their installed cost.
#: Controls cost much the same at any size.
GOVERNOR = CostEquation(0.6e6, 0.8, Scaling(60.0, 0.25, 0.15))
#: Reclamation's two exciters at Molina, of 5 and 9 MW, were awarded for $557,580 in 2012. The
#: owner's total is taken to be half as much again.
EXCITER = CostEquation(0.6e6, 0.8, Scaling(7.0, 0.25, 0.15))
#: No job is on record.
BREAKER = CostEquation(0.4e6, 0.9, Scaling(20.0, 0.4, 0.15))

#: Estimated: how much more than its rating a turbine can usually pass with a new runner in the same
#: water passages. Five real jobs gained 4% to 43%, with a median of 15% (Wanapum).
MOST_UPRATE_SHARE = 0.15

#: Estimated: what stands in for a head that is not known.
USUAL_HEAD_FT: dict[TurbineType, float] = {
    "francis": 120,
    "kaplan": 45,
    "propeller": 35,
    "pelton": 1000,
}
#: Fitted: what to add in quadrature to a runner's `log_sd` where its head is such a stand-in. It is
#: the head exponent times the root mean square of ln(rated head / stand-in) at 1,039 US plants.
UNKNOWN_HEAD_LOG_SD = 0.31


def runner_estimate(
    unit_mw: float, head_ft: float, turbine_type: TurbineType, units: int
) -> Estimate:
    """Return the cost of one unit's new runner, installed, with the turbine overhaul it needs.

    The equation is ``usd * (MW / MW0) ** a * (head / head0) ** b * (units / units0) ** c``, which
    is the form of [1]_ with a learning curve. A runner for a lower head is larger, and so dearer.

    Parameters
    ----------
    unit_mw : float
        The unit's rating after the work, in MW.
    head_ft : float
        Rated head, in feet.
    turbine_type : TurbineType
        A Kaplan runner, whose hub turns its blades, takes `KAPLAN_RUNNER`. The rest take
        `FIXED_RUNNER`.
    units : int
        Like units in the job, which share its design, model test and setting up.

    Returns
    -------
    Estimate
        The owner's total for one unit, in dollars of `DOLLAR_YEAR`.
    """
    equation = KAPLAN_RUNNER if turbine_type == "kaplan" else FIXED_RUNNER
    return equation.estimate(unit_mw, head_ft, units)


def winding_estimate(
    unit_mw: float, head_ft: float, turbine_type: TurbineType, units: int
) -> Estimate:
    """Return the cost of rewinding one generator, which in some real jobs included a new core.

    The equation is `WINDING`, ``usd * (MW / MW0) ** a * (units / units0) ** c``, which is the form
    of [2]_ with a learning curve.

    Parameters
    ----------
    unit_mw : float
        The unit's whole rating after the work, in MW.
    head_ft : float
        Rated head, in feet. Not used: the real jobs show no effect of head.
    turbine_type : TurbineType
        Not used. It is taken so that every part is priced by the same call.
    units : int
        Like units in the job, which share its design, tooling and setting up.

    Returns
    -------
    Estimate
        The owner's total for one unit, in dollars of `DOLLAR_YEAR`.
    """
    return WINDING.estimate(unit_mw, units=units)


def new_unit_estimate(added_mw: float) -> Estimate:
    """Return the cost of a new unit at an existing plant, with its civil works.

    The equation is `NEW_UNIT`, ``usd * (MW / MW0) ** a``, in the form of [2]_.

    Parameters
    ----------
    added_mw : float
        Capacity added, in MW. Units that are built together are priced as one, on their sum.

    Returns
    -------
    Estimate
        The owner's total, in dollars of `DOLLAR_YEAR`.
    """
    return NEW_UNIT.estimate(added_mw)


def added_capacity_estimate(added_mw: float) -> Estimate:
    """Return what a higher rating costs beyond the unit's new runner and winding.

    This stands for the transformer, bus, cooling and licence amendment. The equation is
    `ADDED_CAPACITY`, ``usd * (MW / MW0) ** a``. It is an estimate from one job [3]_, not a fit.

    Parameters
    ----------
    added_mw : float
        The rise in one unit's rating, in MW. No rise costs nothing.

    Returns
    -------
    Estimate
        The owner's total for one unit, in dollars of `DOLLAR_YEAR`.
    """
    return Estimate(0.0, 0.0) if added_mw == 0 else ADDED_CAPACITY.estimate(added_mw)
