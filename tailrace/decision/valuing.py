"""Additions, repairs and renewals, valued on one footing."""

import numpy as np

from tailrace.decision.options import Job, Option
from tailrace.decision.site import Site
from tailrace.decision.work import Work
from tailrace.economics.ledger import Line, ledger_of
from tailrace.economics.parts import Alike, like_units
from tailrace.economics.quotes import head_ft
from tailrace.economics.renewals import efficiency_lines, outage, planned_months, renewed
from tailrace.economics.timing import ADDITION_SPENDING, RENEWAL_SPENDING, Timing
from tailrace.economics.uprate_costs import addition_costs, renewal_costs
from tailrace.economics.uprates import addition_ledger
from tailrace.plants.units import Renewal
from tailrace.units import KW_PER_MW, MONTHS_PER_YEAR, Floats

#: The best year of a runner or rewind is sought this far ahead.
YEARS_SEARCHED = 25
#: Estimated: how long the outages in a plant's record would go on if nothing were repaired.
REPAIR_LIFE_YEARS = 15


def value(site: Site, work: Work) -> Option:
    if work.renewals:
        return _renewal(site, work)
    return _repair(site, work) if work.kind == "repair" else _addition(site, work)


def _addition(site: Site, work: Work) -> Option:
    calendar, life_years = site.calendar, site.calendar.scenario.life_years
    months = work.outage_months or 0
    when = site.timing(work, ADDITION_SPENDING, calendar.scenario.programme_years, months=months)
    costs = addition_costs(calendar.scenario.cost_model, work.added_kw / KW_PER_MW)
    yearly, added_mwh, firm_mw = site.added(work)
    if work.gain_pct:
        gain = np.full_like(calendar.years, work.gain_pct / 100)
        yearly = yearly | efficiency_lines(calendar, site.energy, site.unit_kw(work).sum(), gain)
    yearly = yearly | {Line.OM: site.om_usd(work, costs)}
    capital_usd = site.capital_usd(work, calendar.capital_usd(costs))
    ledger = addition_ledger(yearly, capital_usd, when, life_years)
    for unit_kw in site.unit_kw(work) if months else ():
        needed = outage(calendar, site.energy, unit_kw, months, planned=True)
        ledger += ledger_of(needed.lines(-when.outage_shares(when.finished)))
    units_out = len(work.units) * bool(months) * when.finished @ when.outages
    return Option(work, when, ledger[None], capital_usd, life_years, units_out, added_mwh, firm_mw)


def _repair(site: Site, work: Work) -> Option:
    """Without a quote it is priced as a rewind of the largest unit, for want of any better."""
    calendar, energy, scenario = site.calendar, site.energy, site.calendar.scenario
    when = site.timing(work, RENEWAL_SPENDING, scenario.programme_years)
    if work.units:
        life_years, added_mwh = scenario.life_years, 0.0
        out = outage(calendar, energy, site.unit_kw(work).sum(), MONTHS_PER_YEAR, planned=False)
        yearly = out.lines(np.ones_like(calendar.years))
    else:
        life_years = min(REPAIR_LIFE_YEARS, scenario.life_years)
        added_mwh = site.recoverable_mwh.sum()
        yearly = {
            Line.ADDED_MWH: np.full_like(calendar.years, added_mwh),
            Line.ADDED_ENERGY: calendar.price_usd_per_mwh(energy.plant) @ site.recoverable_mwh,
        }
    largest_mw = max(unit.capacity_kw for unit in energy.plant.units) / KW_PER_MW
    costs = renewal_costs("rewind", largest_mw, head_ft(energy.plant), fitted=True)
    capital_usd = site.capital_usd(work, calendar.capital_usd(costs))
    yearly[Line.OM] = site.om_usd(work)
    ledger = addition_ledger(yearly, capital_usd, when, life_years)
    return Option(work, when, ledger[None], capital_usd, life_years, 0 * when.finished, added_mwh)


def _renewal(site: Site, work: Work) -> Option:
    calendar, scenario = site.calendar, site.calendar.scenario
    dates = max(YEARS_SEARCHED, scenario.programme_years) if scenario.programme_years > 1 else 1
    groups = like_units(site.energy.plant, scenario, work.units)
    months = max(_outage_months(site, work, group) for group in groups)
    when = site.timing(work, RENEWAL_SPENDING, dates, len(work.units), months)
    estimates = [_estimates_usd(site, work, group) for group in groups]
    estimate_usd = np.sum([usd for each in estimates for usd in each.values()], axis=0)
    capital_usd = site.capital_usd(work, estimate_usd)

    yearly, added_mwh, firm_mw = site.added(work)
    if work.yearly_om:
        yearly = yearly | {Line.OM: site.om_usd(work)}
    running = when.finished.cumsum(axis=1)
    entries = [
        {line: amounts * running for line, amounts in yearly.items()},
        {Line.CAPITAL: capital_usd * when.spending},
    ]
    jobs = []
    for group, own_usd in zip(groups, estimates, strict=True):
        lines, job = _renew_group(site, work, when, group, own_usd, capital_usd / estimate_usd)
        entries += lines
        jobs.append(job)
    ledger = np.zeros((len(site.hazard_factors), len(running), len(Line), len(calendar.years)))
    for line, amounts in (item for lines in entries for item in lines.items()):
        ledger[:, :, line] += amounts

    unscored = [r for r in work.renewals if any(g.parts[r].condition is None for g in groups)]
    runners = [group.parts["runner"] for group in groups if "runner" in work.renewals]
    return Option(
        work,
        when,
        ledger,
        capital_usd,
        life_years=len(calendar.years),
        units_out=len(work.units) * bool(months) * when.finished @ when.outages,
        added_mwh=added_mwh,
        credited_mw=firm_mw,
        gain_known=work.gain_pct is not None or all(r.tested_gain is not None for r in runners),
        history_known=all(runner.has_history for runner in runners),
        unscored=tuple(unscored),
        job=_whole_job(jobs, [group.unit_kw * len(group.units) for group in groups]),
    )


def _outage_months(site: Site, work: Work, group: Alike) -> float:
    if work.outage_months is not None:
        return work.outage_months
    terms = site.settings, site.calendar.scenario
    return max(planned_months(*terms, each, group.unit_kw) for each in work.renewals)


def _estimates_usd(site: Site, work: Work, group: Alike) -> dict[Renewal, Floats]:
    """Price each part of like units on their new rating, at each year's prices."""
    unit_mw = group.unit_kw / KW_PER_MW * (1 + work.added_kw / site.unit_kw(work).sum())
    head, fitted = head_ft(site.energy.plant), not site.calendar.scenario.follows_study
    costs = {each: renewal_costs(each, unit_mw, head, fitted=fitted) for each in work.renewals}
    return {each: len(group.units) * site.calendar.capital_usd(usd) for each, usd in costs.items()}


def _renew_group(
    site: Site,
    work: Work,
    when: Timing,
    group: Alike,
    estimates_usd: dict[Renewal, Floats],
    quoted: Floats,
) -> tuple[list[dict[Line, Floats]], Job]:
    """Return all the lines of like units but their capital. `quoted` is cost over estimate."""
    calendar, energy, count = site.calendar, site.energy, len(group.units)
    entries, parts = list[dict[Line, Floats]](), []
    for renewal, usd in estimates_usd.items():
        part = renewed(
            calendar,
            energy,
            site.settings,
            group,
            renewal,
            when=when,
            hazard_factors=site.hazard_factors,
            # A dear quote must not make the failures that it avoids seem dear as well.
            usual_usd=usd * np.minimum(quoted, 1),
            gain_pct=work.gain_pct,
        )
        # The capital stands in full, so what a failure has already forced is given back.
        unspent = (when.finished - part.done) @ when.payments
        entries += [*part.lines, {Line.AVOIDED: unspent * usd * quoted}]
        parts.append(part)
    months = _outage_months(site, work, group)
    needed = outage(calendar, energy, group.unit_kw, months, planned=True)
    done = np.max([part.done for part in parts], axis=0)
    entries.append(needed.lines(-count * when.outage_shares(done)))
    return entries, Job(
        age_years=group.parts[work.renewals[0]].age_years,
        first_year_gain_mwh=sum(part.first_gain_mwh for part in parts),
        failure_chance=1 - float(np.prod([1 - part.failure_chance for part in parts])),
        outage_months=months,
        start_month=needed.start_month,
        lost_mwh=count * needed.lost_mwh,
        lost_usd=count * needed.energy_usd[when.online_years[0] - calendar.scenario.base_year],
    )


def _whole_job(jobs: list[Job], kw: list[float]) -> Job:
    """Sum the amounts of unlike groups of units, and average their states by capacity."""
    shares = np.array(kw) / sum(kw)
    return jobs[int(shares.argmax())]._replace(
        age_years=shares @ [job.age_years for job in jobs],
        failure_chance=shares @ [job.failure_chance for job in jobs],
        first_year_gain_mwh=sum(job.first_year_gain_mwh for job in jobs),
        lost_mwh=sum(job.lost_mwh for job in jobs),
        lost_usd=sum(job.lost_usd for job in jobs),
    )
