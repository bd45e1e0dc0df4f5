"""A job's expected cash flows against running to failure. Every figure of a job comes from them.

docs/methods/decisions.md works one job through by hand.
"""

from collections import Counter
from collections.abc import Iterator
from math import prod

import numpy as np

from tailrace import streams
from tailrace.economics.cash_flows import CashFlows, Line
from tailrace.economics.failures import Change, planned_replacement
from tailrace.economics.job_costs import JobCost, expected_factor, job_cost, new_unit_cost
from tailrace.economics.jobs import Job
from tailrace.economics.parts import Hazard, Parts, efficiency_loss, left_alone
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.site import Site, Worth
from tailrace.economics.spreads import factors
from tailrace.economics.timing import Timing, timing
from tailrace.streams import Benefit, Input, inputs_of
from tailrace.units import MONTHS_PER_YEAR, Floats

#: A unit of up to this size has its component's usual outage.
_USUAL_KW = 100_000
#: Estimated: the share of the doubt about a gain in efficiency that a test or a guarantee leaves.
_DOUBT_LEFT_BY_TEST = 1 / 3
_Entries = Iterator[tuple[Line, Floats]]


def cash_flows(
    site: Site,
    job: Job,
    online_years: range,
    hazards: tuple[Hazard, ...] | None = None,
    cost: JobCost | None = None,
) -> CashFlows:
    """Return what a job changes each year, against replacing its parts only when they fail.

    Parameters
    ----------
    online_years
        The dates to value: calendar years in which its first unit could be in service.
    hazards
        The cases to value. By default there is one, the scenario's own.
    cost
        In place of the job's own.

    Returns
    -------
    CashFlows
        Expected amounts in nominal dollars and MWh, with shape (line, hazard, date, year).
    """
    hazards, cost = hazards or (site.hazard,), cost or job_cost(site, job)
    when, entries = job_timing(site, job, online_years), list[tuple[Line, Floats]]()
    done = []
    for parts, price_usd, estimate_usd in zip(
        site.parts(job), cost.parts_usd, cost.expected_estimates_usd, strict=True
    ):
        change = replacement(site, job, parts, hazards, when)
        entries += _renewal(site, job, parts, change, when, price_usd, estimate_usd)
        done.append((parts, change.done))
    entries += _planned_outage(site, job, when, done)
    if not job.components:
        entries += _lasting_gains(site, job, when)
    if job.adds_capacity:
        entries += _new_equipment(site, streams.ADDED_CAPACITY, site.added(job), cost, when)
    elif job.yearly_om or not job.components:
        entries += _new_equipment(site, streams.REPLACEMENT, Worth({}), cost, when)
    if job.yearly_benefit:
        running = when.in_service(site.scenario.life_years)
        stated_usd = job.yearly_benefit.usd * site.calendar.inflation(
            job.yearly_benefit.dollar_year, site.calendar.years
        )
        entries.append((Line(streams.OTHER, streams.STATED), running * stated_usd))
    shape = len(hazards), len(online_years), len(site.calendar.years)
    return _expected(site, job, cost, CashFlows.of(entries, shape))


def new_unit_cash_flows(
    site: Site, sizes: PlantEnergy, online_year: int, cost_model: str | None = None
) -> tuple[CashFlows, JobCost]:
    """Return `cash_flows` for a generic new unit of each increment of `sizes` at once.

    The amounts have shape (line, size, 1, year).
    """
    job = Job("", "", site.method.addition_kind)
    cost = new_unit_cost(site, sizes.added_mw[:, None], cost_model)
    added = Worth({stream: each[:, None] for stream, each in site.sizes(sizes).yearly.items()})
    when = job_timing(site, job, range(online_year, online_year + 1))
    entries = _new_equipment(site, streams.ADDED_CAPACITY, added, cost, when)
    shape = len(sizes.added_mw), 1, len(site.calendar.years)
    return _expected(site, job, cost, CashFlows.of(entries, shape)), cost


def job_timing(site: Site, job: Job, online_years: range) -> Timing:
    """Lay out a job's work, payments and outages for each of `online_years`."""
    now = site.scenario.base_year
    return timing(
        len(site.calendar.years),
        range(online_years.start - now, online_years.stop - now),
        site.method.pace,
        units=len(site.outage_groups(job)),
        outage_months=planned_months(site, job),
        spending=tuple((year - now, share) for year, share in job.spending),
    )


def planned_months(site: Site, job: Job) -> float:
    """Return how long a job keeps each of its units out. Its parts are renewed side by side."""
    if job.outage_months is not None:
        return job.outage_months if job.units and job.kind != "repair" else 0
    return max((_usual_months(site, parts) for parts in site.parts(job)), default=0)


def forced_months(site: Site, job: Job, parts: Parts) -> float:
    """Return how long a unit is out after one of `parts` fails.

    Whatever makes planned work on such parts longer than usual adds to it, and it is never shorter
    than the job's own outage.
    """
    longer = max(_usual_months(site, parts) - parts.component.usual_outage_months, 0)
    after_failure = parts.component.terms(site.refurbishment).failures.outage_months
    return max(after_failure + longer, planned_months(site, job))


def premium_usd(site: Site, parts: Parts, estimate_usd: Floats) -> Floats:
    """Return what renewing `parts` after a failure costs above the planned price, by year."""
    return (parts.component.terms(site.refurbishment).failures.cost_ratio - 1) * estimate_usd


def loss_by_age(site: Site, job: Job, parts: Parts) -> Floats:
    """Return the share of output that `parts` lose against new ones, with shape (age, year).

    The owner's `gain_pct` is the whole job's gain in the scenario's online year.
    """
    terms = parts.component.terms(site.refurbishment)
    loss = efficiency_loss(parts, terms, site.wear_scale, len(site.calendar.years))
    if job.gain_pct is not None:
        own_gain = job.gain_pct / 100 * (parts.component is job.components[0])
        loss += own_gain - loss[:, [site.scenario.online_year - site.scenario.base_year]]
    return loss


def is_gain_measured(site: Site, job: Job) -> bool:
    """Say whether the owner or a test gives the gain of every part that wears."""
    wearing = [parts for parts in site.parts(job) if parts.component.wears]
    return job.gain_pct is not None or all(parts.tested_gain is not None for parts in wearing)


def stated_levels(site: Site, *, measured_gain: bool) -> dict[Input, Floats]:
    """Return equally likely multiples of the inputs, cost aside, that have a spread setting."""
    spreads = site.uncertainty
    doubt = _DOUBT_LEFT_BY_TEST if measured_gain else 1
    return {
        "price": factors(spreads.price),
        "capacity_value": factors(spreads.capacity_value),
        "flexibility": factors(spreads.flexibility),
        "runner_gain": 1 + doubt * (factors(spreads.runner_gain) - 1),
        "spill": np.maximum(1 + spreads.model_error_scale * (factors(spreads.spill) - 1), 0),
    }


def expected_factors(site: Site, *, measured_gain: bool) -> dict[Input, Floats | float]:
    """Return the multiple of each of `stated_levels` that the cash flows take."""

    def work_out() -> dict[Input, Floats | float]:
        levels = stated_levels(site, measured_gain=measured_gain)
        if site.energy.energy_basis == "simulated":
            del levels["spill"]  # What is simulated is already the best estimate of the mean.
        return {name: expected_factor(site, each) for name, each in levels.items()}

    return site.remembered(("means", measured_gain), work_out)


def _expected(site: Site, job: Job, cost: JobCost, stated: CashFlows) -> CashFlows:
    """Take each line from its inputs' stated values to their means.

    The inputs are independent, so the mean of their product is the product of their means.
    """
    means = expected_factors(site, measured_gain=is_gain_measured(site, job))
    means = means | {"capital": cost.expected_factor}
    if job.on_bypass:
        means["spill"] = 1.0
    for line, amounts in zip(stated.lines, stated.amounts, strict=True):
        amounts *= prod(means[name] for name in inputs_of(*line) if name in means)
    return stated


def _times(benefit: Benefit, worth: Worth, multiple: Floats) -> _Entries:
    return ((Line(benefit, stream), multiple * each) for stream, each in worth.yearly.items())


def _usual_months(site: Site, parts: Parts) -> int:
    size = max(parts.unit_kw / _USUAL_KW, 1) ** site.method.pace.outage_exponent
    given = parts.component.terms(site.refurbishment).outage_months
    return given or round(parts.component.usual_outage_months * size)


def replacement(
    site: Site, job: Job, parts: Parts, hazards: tuple[Hazard, ...], when: Timing
) -> Change:
    """Return what renewing `parts` at the job's dates changes, against leaving them alone."""
    curve = site.curve(parts.component)
    old = left_alone(parts, curve, hazards, loss_by_age(site, job, parts))
    return planned_replacement(old, curve, site.wear_scale * parts.component.wears, when.finished)


def _renewal(
    site: Site,
    job: Job,
    parts: Parts,
    change: Change,
    when: Timing,
    price_usd: Floats,
    estimate_usd: Floats,
) -> _Entries:
    """Yield what new `parts` cost, gain and avoid. A plant's units share its work equally."""
    share, avoided = parts.kw / site.plant.capacity_kw, change.failures_avoided
    yield from _times(streams.EFFICIENCY, site.efficiency, share * change.efficiency_gained)

    forced = site.outage(parts.unit_kw, forced_months(site, job, parts), planned=False)
    yield from _times(streams.RELIABILITY, forced, parts.number * avoided)
    yield (
        Line(streams.RELIABILITY, streams.PREMIUM),
        avoided * premium_usd(site, parts, estimate_usd),
    )

    # The capital stands in full, so the share that an earlier failure has forced is given back.
    already_forced = (when.finished - change.done) @ when.payments
    life_gained = np.zeros_like(avoided)
    life_gained[..., -1] = change.life_gained
    yield Line(streams.REPLACEMENT, streams.CAPITAL), when.spending * price_usd
    yield Line(streams.REPLACEMENT, streams.AVOIDED), (avoided + already_forced) * price_usd
    yield Line(streams.REPLACEMENT, streams.RESIDUAL), life_gained * price_usd


def _planned_outage(
    site: Site, job: Job, when: Timing, done: list[tuple[Parts, Floats]]
) -> _Entries:
    """Yield what the job's own outage loses. A unit is spared it if nothing is left to do there."""
    if not (months := planned_months(site, job)):
        return
    needed = when.finished
    if done and not job.adds_capacity:
        by_component = [
            np.sum([share * len(p.units) for p, share in done if p.component is component], axis=0)
            for component in job.components
        ]
        needed = np.max(by_component, axis=0) / len(job.units)
    borne = job.outage_share * needed @ when.outages
    for out_kw, count in Counter(site.outage_kw(job)).items():
        outage = site.outage(out_kw, months, planned=True)
        yield from _times(streams.PLANNED_OUTAGE, outage, -count * borne)


def idle_units(site: Site, job: Job) -> list[int]:
    """Return the places of the job's units that are out of service."""
    units = site.plant.logical_units
    return [at for at in job.units if site.plant.out_of_service or units[at].out_of_service]


def _lasting_gains(site: Site, job: Job, when: Timing) -> _Entries:
    """Yield the gains of work that renews no part: units back in service, and a stated gain."""
    running = when.in_service(site.scenario.life_years)
    if job.gain_pct:
        share = sum(site.unit_kw(job)) / site.plant.capacity_kw
        yield from _times(streams.EFFICIENCY, site.efficiency, share * job.gain_pct / 100 * running)
    if job.kind == "repair" and (idle := idle_units(site, job)):
        idle_kw = sum(site.plant.logical_units[at].capacity_kw for at in idle)
        restored = site.outage(idle_kw, MONTHS_PER_YEAR, planned=False)
        yield from _times(streams.RELIABILITY, restored, running)


def _new_equipment(
    site: Site, reason: Benefit, earned: Worth, cost: JobCost, when: Timing
) -> _Entries:
    """Yield the cost and earnings of what lasts the scenario's `life_years` and never fails."""
    life_years = site.scenario.life_years
    running = when.in_service(life_years)
    om_usd = cost.om_usd if cost.om_cap_usd is None else np.minimum(cost.om_usd, cost.om_cap_usd)
    yield from _times(reason, earned, running)
    yield Line(reason, streams.OM), running * om_usd
    yield Line(reason, streams.CAPITAL), when.spending * cost.rest_usd
    yield Line(reason, streams.RESIDUAL), when.life_left(life_years) * cost.rest_usd
