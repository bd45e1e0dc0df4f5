"""A plant's expected failures year by year, with its planned jobs and without them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tailrace import streams
from tailrace.economics import valuation
from tailrace.economics.components import AUXILIARIES, COMPONENTS
from tailrace.economics.failures import failures_if_left_alone
from tailrace.economics.job_costs import job_cost
from tailrace.economics.jobs import Job
from tailrace.economics.parts import left_alone
from tailrace.economics.site import Site
from tailrace.units import Floats


class Yearly(NamedTuple):
    """Columns of ``fleet_risk``, each with shape (year,)."""

    expected_failures: Floats
    expected_cost_usd: Floats
    planned_usd: Floats


class Risk(NamedTuple):
    """A plant under its plan, with only the work that is required, and with no work at all."""

    plan: Yearly
    required_only: Yearly
    nothing_done: Yearly


def risk_of(site: Site, planned: Sequence[tuple[Job, int]]) -> Risk:
    """Add up the plant's parts, given each job of the plan and its year."""
    totals = np.zeros((len(Risk._fields), len(Yearly._fields), len(site.calendar.years)))
    for job, year in [*planned, *((job, None) for job in _the_rest(site, planned))]:
        alone = _yearly(site, job, None)
        done = alone if year is None else _yearly(site, job, year)
        totals += np.stack([done, done if job.required_by else alone, alone])
    return Risk(*(Yearly(*each) for each in np.maximum(totals, 0)))


def _the_rest(site: Site, planned: Sequence[tuple[Job, int]]) -> Iterator[Job]:
    """Yield, as a job, each component of the running units that the plan does not renew."""
    renewed = {(c, at) for job, _ in planned for c in job.components for at in job.units}
    running = [
        not (site.plant.out_of_service or u.out_of_service) for u in site.plant.logical_units
    ]
    for component in COMPONENTS:
        units = tuple(
            at
            for at, history in enumerate(site.histories(component))
            if running[at]
            and (component, at) not in renewed
            and not history.committed
            and (history.is_on_record or component not in AUXILIARIES)
        )
        if units:
            yield Job("", "", component.kind, units)


def _yearly(site: Site, job: Job, year: int | None) -> Floats:
    """Return `Yearly` with shape (column, year), if the job is done in `year` or never.

    A failure costs the parts' price, its premium and the forced outage, as in `valuation`.
    """
    cost, years = job_cost(site, job), len(site.calendar.years)
    failures, lost_usd, planned_usd = amounts = np.zeros((len(Yearly._fields), years))
    when = valuation.job_timing(site, job, range(year, year + 1)) if year else None
    if when:
        planned_usd += when.spending[0] * cost.rest_usd * cost.expected_factor
    for parts, price_usd, estimate_usd in zip(
        site.parts(job), cost.parts_usd, cost.expected_estimates_usd, strict=True
    ):
        curve, hazards = site.curve(parts.component), (site.hazard,)
        old = left_alone(parts, curve, hazards, np.zeros((len(parts.worn_years), years)))
        [each] = failures_if_left_alone(old, curve)
        if when:
            change = valuation.replacement(site, job, parts, hazards, when)
            each = each - change.failures_avoided[0, 0]
            planned_usd += change.done[0, 0] @ when.payments * price_usd * cost.expected_factor
        months = valuation.forced_months(site, job, parts)
        outage = site.outage(parts.unit_kw, months, planned=False).yearly
        output_usd = sum(usd for stream, usd in outage.items() if stream is not streams.MWH)
        part_usd = price_usd * cost.expected_factor + valuation.premium_usd(
            site, parts, estimate_usd
        )
        failures += parts.number * each
        lost_usd += each * (part_usd + parts.number * output_usd)
    return amounts
