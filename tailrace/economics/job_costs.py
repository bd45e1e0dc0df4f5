"""What a job costs: the owner's quote or an estimate, with its range."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from tailrace.economics import cost_estimates as fitted
from tailrace.economics.components import RUNNER, WINDING, Component
from tailrace.economics.jobs import Amount, Job
from tailrace.economics.site import Site
from tailrace.economics.spreads import even_scores, factors
from tailrace.economics.uprate_costs import (
    COST_MODELS,
    ORNL_OM_CAP_SHARE_OF_CAPITAL,
    fitted_new_units,
)
from tailrace.finance.costs import Costs
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.plant import Plant
from tailrace.units import KW_PER_MW, Floats

#: Real costs lie within four times the estimate either way, and a slip moves one by a thousand.
_SLIP_FACTOR = 100


@dataclass(frozen=True)
class JobCost:
    """A job's cost at each year's prices. Yearly arrays have shape (year,), or (size, 1, year).

    Attributes
    ----------
    parts_usd
        The price of each of `Site.parts`, at its present rating. A quote is shared among the parts
        and the rest as their estimates are.
    rest_usd
        The price of the capacity that is added, or of a repair.
    levels
        Equally likely factors on those prices, in rising order, with shape (..., level).
    expected_factor
        The one that the mean cash flows take: the expected overrun.
    expected_estimates_usd
        The mean estimated price of each of the parts, which no quote changes.
    om_usd
        Yearly operation and maintenance added, as given or estimated.
    om_cap_usd
        The most that an estimate of it may be, in proportion to the quote; None if it has no cap.
    """

    parts_usd: tuple[Floats, ...]
    rest_usd: Floats
    levels: Floats
    expected_factor: Floats | float
    expected_estimates_usd: tuple[Floats, ...]
    om_usd: Floats
    om_cap_usd: Floats | None = None

    @property
    def usd(self) -> Floats:
        """The whole job's quote, or the median of its estimate."""
        return sum(self.parts_usd, self.rest_usd)


def job_cost(site: Site, job: Job) -> JobCost:
    """Return a job's cost: its quote if it has one, and else its estimate."""

    def work_out() -> JobCost:
        cost = _estimate(site, job)
        if job.yearly_om:
            cost = replace(cost, om_usd=site.calendar.om_usd(*job.yearly_om))
        return quoted(site, job, cost, job.quote) if job.quote else cost

    return site.remembered(job, work_out)


def quoted(site: Site, job: Job, cost: JobCost, quote: Amount) -> JobCost:
    """Put a quote in place of the price in `cost`. It follows the construction index."""
    calendar, spreads = site.calendar, site.uncertainty
    usd = quote.usd * calendar.construction_escalation(quote.dollar_year, calendar.years)
    levels = factors(spreads.quote)
    if spreads.capital:
        widest = factors(spreads.capital)
        levels = np.where(np.abs(levels - 1) < np.abs(widest - 1), levels, widest)
    cap_usd = calendar.om_usd(ORNL_OM_CAP_SHARE_OF_CAPITAL * quote.usd, quote.dollar_year)
    parts_usd = tuple(each * usd / cost.usd for each in cost.parts_usd)
    return replace(
        cost,
        parts_usd=parts_usd,
        rest_usd=cost.rest_usd * usd / cost.usd if parts_usd else usd,
        levels=levels,
        expected_factor=expected_factor(site, levels),
        om_cap_usd=None if job.yearly_om else cap_usd,
    )


def new_unit_cost(site: Site, added_mw: Floats, cost_model: str | None = None) -> JobCost:
    """Estimate new units of each size in `added_mw`, by the scenario's cost model or another."""
    calendar, costs = site.calendar, COST_MODELS[cost_model or site.scenario.cost_model](added_mw)
    levels = _levels(site, fitted_new_units(added_mw)[1])
    om_usd = calendar.om_usd(costs.om_usd_per_year, costs.dollar_year)
    return JobCost(
        (), calendar.capital_usd(costs), levels, expected_factor(site, levels), (), om_usd
    )


def expected_factor(site: Site, levels: Floats) -> Floats | float:
    """Return the multiple of an input's stated value that the cash flows take.

    For levels with shape (..., level), it is a number or has shape (..., 1).
    """
    if not site.method.expects_skew:
        return 1.0
    mean: Floats | float = levels.mean(axis=-1, keepdims=levels.ndim > 1)
    return mean


def _levels(site: Site, log_sd: Floats | float) -> Floats:
    if site.uncertainty.capital:
        return factors(site.uncertainty.capital)
    return np.exp(np.multiply.outer(log_sd, even_scores()))


def _estimate(site: Site, job: Job) -> JobCost:
    """Price each part at its unit's present rating, and a higher rating as the difference.

    The errors of a job's estimates move together, so its range is their mean, weighted by cost.
    """
    calendar, none = site.calendar, np.zeros_like(site.calendar.years)
    if job.added_kw and not job.units:
        return new_unit_cost(site, np.array(job.added_kw / KW_PER_MW))

    def priced(component: Component, kw: float, turbine_type: TurbineType) -> tuple[Floats, float]:
        mw, head = kw / KW_PER_MW, head_ft(site.plant)
        estimate = component.estimate(mw, head, turbine_type, len(job.units))
        guessed = component is RUNNER and not (site.plant.rated_head_ft or site.plant.gross_head_ft)
        usd = calendar.capital_usd(site.method.part_cost(component, estimate, mw, head))
        return usd, math.hypot(estimate.log_sd, fitted.UNKNOWN_HEAD_LOG_SD * guessed)

    parts = []
    for each in site.parts(job):
        usd, log_sd = priced(each.component, each.unit_kw, each.turbine_type)
        if each.cost_usd:
            level = calendar.construction_escalation(site.plant.dollar_year, calendar.years)
            usd = each.cost_usd * level
        parts.append((each.number * usd, log_sd))
    rest, logical = [], site.plant.logical_units
    sizes = Counter((logical[at].capacity_kw, logical[at].turbine_type) for at in job.units)
    for (unit_kw, turbine_type), count in sizes.items() if job.added_kw else ():
        added_kw = job.added_kw * unit_kw / sum(site.unit_kw(job))
        for component in job.components or (RUNNER, WINDING):
            before_usd, _ = priced(component, unit_kw, turbine_type)
            after_usd, log_sd = priced(component, unit_kw + added_kw, turbine_type)
            rest.append((count * (after_usd - before_usd), log_sd))
        beyond = fitted.added_capacity_estimate(added_kw / KW_PER_MW)
        costs = Costs(beyond.usd, 0.0, 0.0, fitted.DOLLAR_YEAR)
        rest.append((count * calendar.capital_usd(costs), beyond.log_sd))
    if not (items := parts + rest):
        return JobCost((), none + 1, np.ones(1), 1.0, (), none)  # Such work always has a quote.
    log_sd = np.average([sd for _, sd in items], weights=[usd[0] for usd, _ in items])
    levels = _levels(site, log_sd)
    return JobCost(
        tuple(usd for usd, _ in parts),
        sum((usd for usd, _ in rest), none),
        levels,
        expected_factor(site, levels),
        tuple(usd * expected_factor(site, _levels(site, log_sd)) for usd, log_sd in parts),
        none,
    )


def head_ft(plant: Plant) -> float:
    """Return the head at which a runner is priced: the plant's, or else a usual one."""
    return plant.rated_head_ft or plant.gross_head_ft or fitted.USUAL_HEAD_FT[plant.turbine_type]


def quote_slip(plant: Plant, job: Job) -> str | None:
    """Say what is wrong with a quote that is off by a unit's factor; None if it may be right.

    Nothing is too cheap to be a repair, or other work.
    """
    if job.quote is None:
        return None
    units, usd = [plant.logical_units[place] for place in job.units], job.quote.usd
    if job.components:
        usual_usd = sum(
            part.estimate(unit.capacity_kw / KW_PER_MW, head_ft(plant), unit.turbine_type, 1).usd
            for part in job.components
            for unit in units
        )
    elif units and job.added_kw:
        usual_usd = fitted.added_capacity_estimate(job.added_kw / KW_PER_MW).usd
    else:
        usual_usd = fitted.new_unit_estimate((job.added_kw or plant.capacity_kw) / KW_PER_MW).usd
    if usd > usual_usd * _SLIP_FACTOR:
        fix = "look for zeros too many"
    elif usd < usual_usd / _SLIP_FACTOR and (job.components or job.added_kw):
        fix = "write it in dollars, not in thousands or millions"
    else:
        return None
    about_usd = float(f"{usual_usd:.2g}")
    return f"The quote is ${usd:,.10g}, where such work costs about ${about_usd:,.0f}; {fix}."
