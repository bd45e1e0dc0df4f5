"""The cost, and the chance of failure, at which a job's mean NPV is zero in a given year."""

import numpy as np

from tailrace import streams
from tailrace.economics.cash_flows import CashFlows, Line
from tailrace.economics.job_costs import JobCost, job_cost, quoted
from tailrace.economics.jobs import Amount, Job
from tailrace.economics.parts import Hazard, survival_by_age
from tailrace.economics.site import Site
from tailrace.economics.timing import Timing
from tailrace.units import Floats

#: The chance of failure that an engineer is asked to judge is over this many years from now.
JUDGED_YEARS = 10
#: Hazards from none to near certain failure, between which the break-even chance is interpolated.
TRIAL_HAZARDS = tuple(Hazard((f,), (f,)) for f in [0.0, *(2 ** np.arange(-5, 8, 0.5)).tolist()])


def quote_year(site: Site, job: Job) -> int:
    """Return the year in whose dollars the job's quote is, or would be."""
    return job.quote.dollar_year if job.quote else site.scenario.base_year


def break_even_quote_usd(site: Site, job: Job, present: CashFlows, when: Timing) -> float:
    """Return the quote, in dollars of `quote_year`, at which the job's mean NPV is zero.

    NPV is ``other + quote * per_dollar - O&M``. The lines that follow the price make `per_dollar`:
    the capital, less the replacements avoided and the life left. Estimated O&M is the lesser of its
    equation and a share of the quote, so NPV is the higher of two falling lines, and its root is
    the higher of theirs.

    Parameters
    ----------
    present
        The job's discounted cash flows at its date, with shape (line,).
    when
        Its timing at that one date.

    Returns
    -------
    float
        Below zero if the job would lose even for nothing. NaN if a dearer quote would not lower its
        NPV, as when money is discounted no faster than construction costs rise.
    """
    cost = job_cost(site, job)
    one_dollar = quoted(site, job, cost, Amount(1.0, quote_year(site, job)))
    factors = site.calendar.discount_factors()
    priced_usd = float(present.total(lambda line: line.stream.sign * _follows_price(line)))
    other_usd = float(present.net_usd + present.of_column(streams.OM.column)) - priced_usd
    per_dollar = priced_usd * _expected_usd(one_dollar) / _expected_usd(cost)
    if per_dollar >= 0:
        return np.nan
    annuity = when.in_service(site.scenario.life_years)[0] * factors
    roots = [(other_usd - annuity @ cost.om_usd) / -per_dollar]
    if one_dollar.om_cap_usd is not None and cost.om_usd.any():
        roots.append(other_usd / (annuity @ one_dollar.om_cap_usd - per_dollar))
    return float(max(roots))


def break_even_usd_per_kw(site: Site, job: Job, present: CashFlows, when: Timing) -> float:
    """Return the most that each added kW may cost, in dollars of `quote_year`; NaN if none is.

    For capacity that comes with new parts, it is what the higher rating may add to their price.
    """
    if not job.added_kw:
        return np.nan
    if not job.components:
        return break_even_quote_usd(site, job, present, when) / job.added_kw
    cost, added = job_cost(site, job), streams.ADDED_CAPACITY
    own = present.total(lambda line: line.stream.sign * (line.benefit is added))
    priced = present.total(lambda x: x.stream.sign * (x.benefit is added and _follows_price(x)))
    one_dollar = quoted(site, job, cost, Amount(1.0, quote_year(site, job)))
    rest_usd = cost.rest_usd[0] * cost.expected_factor
    per_dollar = priced * _expected_usd(one_dollar) / rest_usd
    return float((own - priced) / -per_dollar / job.added_kw) if per_dollar < 0 else np.nan


def failure_chances(site: Site, job: Job, hazards: tuple[Hazard, ...]) -> Floats:
    """Return the chance that a unit has one of the job's old parts fail within `JUDGED_YEARS`.

    It is the mean over the job's units, with shape (hazard,).
    """
    lasting = dict.fromkeys(job.components, np.zeros(len(hazards)))
    for parts in site.parts(job):
        survival, _ = survival_by_age(parts, site.curve(parts.component), hazards, JUDGED_YEARS)
        share = len(parts.units) / len(job.units)
        lasting[parts.component] = lasting[parts.component] + share * survival[..., -1].mean(axis=1)
    return np.asarray(1 - np.prod(list(lasting.values()), axis=0))


def break_even_failure_chance(site: Site, job: Job, npv_usd: Floats) -> float:
    """Return the least of `failure_chances` at which the job pays, from its NPV at each trial.

    The result is NaN where reliability does not decide: the job pays even if its old parts never
    fail, or does not however soon they do.

    Parameters
    ----------
    npv_usd
        Its mean NPV at each of `TRIAL_HAZARDS`.
    """
    first = int((npv_usd > 0).argmax())
    if first == 0:
        return np.nan
    between = slice(first - 1, first + 1)
    return float(np.interp(0, npv_usd[between], failure_chances(site, job, TRIAL_HAZARDS[between])))


def _follows_price(line: Line) -> bool:
    return "capital" in line.stream.inputs


def _expected_usd(cost: JobCost) -> float:
    """Return the job's cost with its expected overrun, at the prices of the base year."""
    return float(cost.usd[0] * cost.expected_factor)
