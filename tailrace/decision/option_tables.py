"""The rows that describe one job in its year."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tailrace import streams
from tailrace.decision.actions import VERDICTS, Action, action_of
from tailrace.decision.assessment import Assessment
from tailrace.decision.draws import Sampler
from tailrace.decision.sampling import PERCENTILES, percentiles
from tailrace.decision.stakes import information, stake_columns
from tailrace.economics import break_even, valuation
from tailrace.economics.job_costs import job_cost
from tailrace.economics.job_dates import (
    LEAST_NPV_USD,
    capital_usd,
    needs_a_running_plant,
    service_years,
    tonnes_co2e,
)
from tailrace.economics.jobs import Job
from tailrace.economics.packing import packed
from tailrace.economics.parts import survival_by_age
from tailrace.economics.site import Site
from tailrace.economics.spreads import P10, P90
from tailrace.plants.unit_edits import names_of
from tailrace.streams import BENEFITS, DOLLAR_COLUMNS, INPUTS
from tailrace.units import KW_PER_MW

#: Draws that are kept for summing over portfolios: of a job that pays, and of one that only the aim
#: of least emissions can choose.
_DRAWS_KEPT, _FEW_DRAWS_KEPT = 2000, 250
#: The first six inputs have a row for every job, and the rest only where they move it.
_ALWAYS_LISTED = 6
_Row = dict[str, Any]


def job_rows(
    valued: Assessment, claims: Sequence[str], sampler: Sampler, *, in_programme: bool
) -> dict[str, _Row]:
    """Return the job's columns of each table, less its key. One value stands for every row."""
    site, job = valued.site, valued.job
    quote_usd = break_even.break_even_quote_usd(site, job, valued.present, valued.when)
    action = action_of(valued, quote_usd, in_programme=in_programme)
    tables = {
        "investment_options": _scope(site, job, claims)
        | _dates(valued)
        | _worth(valued, quote_usd),
        "option_uncertainty": _decided(action, in_programme=in_programme)
        | _break_evens(valued, quote_usd)
        | _spread(valued, sampler)
        | stake_columns(valued, action),
        "option_sensitivity": _sensitivity(valued),
        "option_cash_flows": _yearly(valued),
        "option_arrays": _arrays(valued, claims, action),
    }
    return tables | {"refurbishment_jobs": _parts(valued)} if job.components else tables


def without_figures(site: Site, job: Job, claims: Sequence[str], action: Action) -> dict[str, _Row]:
    """Return the rows of a job that is not assessed."""
    return {
        "investment_options": _scope(site, job, claims),
        "option_uncertainty": _decided(action, in_programme=False),
    }


def _scope(site: Site, job: Job, claims: Sequence[str]) -> _Row:
    names = site.remembered("names", lambda: names_of(site.plant.units))
    return {
        "job_name": job.name,
        "kind": job.kind,
        "exclusion_group": claims[0],
        "energy_basis": site.energy.energy_basis,
        "increase_pct": round(100 * job.added_kw / site.energy.capacity_kw, 9),
        "added_mw": job.added_kw / KW_PER_MW,
        "unit_names": ", ".join(names[place] for place in job.units) or None,
        "is_project": job.is_project,
        "required_by": job.required_by,
        "outage_share": job.outage_share,
        "cost_basis": "quote" if job.quote else "estimate",
        "quoted_usd": job.quote.usd if job.quote else None,
        "quote_dollar_year": break_even.quote_year(site, job),
        "dollar_year": site.scenario.base_year,
        "capital_dollar_year": site.method.capital_year(site.scenario),
    }


def _decided(action: Action, *, in_programme: bool) -> _Row:
    return {
        "action": action.name,
        "verdict": VERDICTS[action.name],
        "reason": action.reason,
        "next_step": action.next_step,
        "in_programme": in_programme,
    }


def _dates(valued: Assessment) -> _Row:
    first_paid = int((valued.when.spending[0] > 0).argmax())
    return {
        "start_year": valued.site.scenario.base_year + first_paid,
        "online_year": valued.year,
        "best_year": None if valued.job.online_year else valued.best_year,
    }


def _worth(valued: Assessment, break_even_quote_usd: float) -> _Row:
    site, job, present = valued.site, valued.job, valued.present
    calendar, base_year = site.calendar, site.scenario.base_year
    factors, inflation = calendar.discount_factors(), calendar.inflation(base_year, calendar.years)
    in_service = service_years(site, job, valued.year)
    annuity = in_service @ (factors * inflation)
    mwh = valued.flows.of_column(streams.MWH.column)
    present_mwh = mwh @ factors if mwh @ factors >= 1e-3 else np.nan

    totals = dict.fromkeys((s.present_column for s in streams.STREAMS if s.present_column), 0.0)
    totals |= dict.fromkeys((benefit.column for benefit in BENEFITS), 0.0)
    for (benefit, stream), usd in zip(present.lines, present.amounts.tolist(), strict=True):
        if stream.sign > 0:
            for column in filter(None, (benefit.column, stream.present_column)):
                totals[column] += usd

    cost_usd, at, capital_year = (
        job_cost(site, job).usd,
        valued.year - base_year,
        site.method.capital_year(site.scenario),
    )
    stated_usd = capital_usd(site, job)
    carried = valued.when.payments[at] @ (factors * cost_usd) / (factors[at] * cost_usd[at])
    to_capital = calendar.construction_escalation(break_even.quote_year(site, job), capital_year)
    benefit_usd, energy_usd = float(present.benefit_usd), totals["pv_energy_usd"]
    return totals | {
        "credited_mw": float(site.added(job).firm_kw) / KW_PER_MW if job.adds_capacity else 0.0,
        "gained_mwh": mwh.sum() / in_service.sum(),
        "levelized_mwh": mwh @ (factors * inflation) / annuity,
        "tonnes_co2e": tonnes_co2e(site, job, valued.flows, valued.year),
        "capital_usd": stated_usd,
        "real_capital_usd": stated_usd / inflation[capital_year - base_year],
        "interest_usd": round(stated_usd * (carried - 1), 2),
        "real_om_usd_per_year": float(present.of_column(streams.OM.column)) / annuity,
        "pv_cost_usd": float(present.cost_usd),
        "pv_benefit_usd": benefit_usd,
        "capacity_share": totals["pv_capacity_usd"] / benefit_usd if benefit_usd > 1 else None,
        "npv_usd": valued.npv_usd,
        "bcr": float(present.bcr),
        "energy_usd_per_mwh": energy_usd / present_mwh,
        "break_even_usd_per_mwh": (energy_usd - valued.npv_usd) / present_mwh,
        "break_even_capital_usd": float(break_even_quote_usd * to_capital),
    }


def _break_evens(valued: Assessment, quote_usd: float) -> _Row:
    site, job = valued.site, valued.job
    per_kw = break_even.break_even_usd_per_kw(site, job, valued.present, valued.when)
    chances = break_even.failure_chances(site, job, (site.hazard,)) if valued.can_fail else [None]
    return {
        "break_even_quote_usd": quote_usd,
        "break_even_usd_per_kw": per_kw,
        "ten_year_failure_chance": chances[0],
        "break_even_failure_chance": valued.break_even_failure_chance,
    }


def _spread(valued: Assessment, sampler: Sampler) -> _Row:
    site, job, draws = valued.site, valued.job, valued.npv_draws_usd
    swings_usd = np.abs(valued.informed_usd[:, P90] - valued.informed_usd[:, P10])
    low_mwh, _, high_mwh = (
        percentiles(valued.mwh_draws) / service_years(site, job, valued.year).sum()
    )
    low_usd, high_usd = capital_usd(site, job) * job_cost(site, job).levels[[P10, P90]]
    return {
        **{f"npv_p{p}_usd": usd for p, usd in zip(PERCENTILES, percentiles(draws), strict=True)},
        "action_year": valued.year,
        "npv_mean_usd": valued.npv_usd,
        "chance_bcr_above_1": np.count_nonzero(draws > 0) / len(draws),
        "capital_p10_usd": low_usd,
        "capital_p90_usd": high_usd,
        "gained_p10_mwh": low_mwh,
        "gained_p90_mwh": high_mwh,
        "main_driver": INPUTS[swings_usd.argmax()] if swings_usd.max() > 1e-3 else None,
        "hydrology_varied": sampler.varies_hydrology(site),
        "model_error_pct": 100 * sampler.model_error(site),
    }


def _sensitivity(valued: Assessment) -> _Row:
    informed_usd = valued.informed_usd
    listed = np.abs(informed_usd[:, P90] - informed_usd[:, P10]) > 1
    listed[:_ALWAYS_LISTED] = True
    worth_usd, flip_chance = information(informed_usd[listed])
    return {
        "input": np.array(INPUTS, dtype=object)[listed],
        "npv_at_p10_usd": informed_usd[listed, P10],
        "npv_at_p90_usd": informed_usd[listed, P90],
        "information_usd": worth_usd,
        "flip_chance": flip_chance,
    }


def _yearly(valued: Assessment) -> _Row:
    calendar, flows = valued.site.calendar, valued.flows
    begun = slice(int(flows.amounts.any(axis=0).argmax()), None)
    added_mwh = flows.total(lambda line: line == (streams.ADDED_CAPACITY, streams.MWH))
    return {
        "year": calendar.years[begun].astype(int),
        **{s.column: flows.of_column(s.column)[begun] for s in (*DOLLAR_COLUMNS, streams.MWH)},
        "net_usd": flows.net_usd[begun],
        "added_mwh": added_mwh[begun],
        "discount_factor": calendar.discount_factors()[begun],
    }


def _arrays(valued: Assessment, claims: Sequence[str], action: Action) -> _Row:
    site, calendar = valued.site, valued.site.calendar
    at_rates = site.remembered(
        "plan rates", lambda: calendar.discount_factors(np.array(site.scenario.plan_rates)[:, None])
    )
    kept = _DRAWS_KEPT if valued.npv_usd >= LEAST_NPV_USD else _FEW_DRAWS_KEPT
    return {
        "claims": "\n".join(claims),
        "is_possible": not needs_a_running_plant(site, valued.job),
        "npv_draws": packed(valued.npv_draws_usd[:kept], "<f4"),
        "npv_at_rates": packed(at_rates @ valued.flows.net_usd),
    }


def _parts(valued: Assessment) -> _Row:
    """Describe the old parts, what their failure would cost, and the outage that the job needs."""
    site, job = valued.site, valued.job
    every, cost, at = site.parts(job), job_cost(site, job), valued.year - site.scenario.base_year
    capital_at = site.method.capital_year(site.scenario) - site.scenario.base_year
    first = [parts for parts in every if parts.component is job.components[0]]
    made = np.average([np.mean(parts.made_years) for parts in first], weights=[p.kw for p in first])
    gain = sum(p.kw * valuation.loss_by_age(site, job, p)[:, at].mean() for p in every)
    lasting = dict.fromkeys(job.components, 0.0)
    for parts in every:
        survival, _ = survival_by_age(parts, site.curve(parts.component), (site.hazard,), at + 1)
        before, after = survival[0].mean(axis=0)[-2:]
        lasting[parts.component] += len(parts.units) / len(job.units) * after / max(before, 1e-300)
    after_failure_usd = sum(
        (price_usd + valuation.premium_usd(site, parts, estimate_usd))[capital_at]
        for parts, price_usd, estimate_usd in zip(
            every, cost.parts_usd, cost.expected_estimates_usd, strict=True
        )
    )
    months = valuation.planned_months(site, job)
    outages = [site.outage(kw, months, planned=True) for kw in sorted(site.outage_kw(job))]
    lost = streams.ENERGY, streams.FLEXIBILITY
    tested = "test" if valuation.is_gain_measured(site, job) and first[0].component.wears else None
    return {
        "units": len(job.units),
        "age_years": site.scenario.base_year - made,
        "age_basis": "record" if all(parts.dated for parts in every) else "estimate",
        "gain_basis": "owner" if job.gain_pct is not None else tested or "estimate",
        "is_scored": all(parts.condition is not None for parts in every),
        "first_year_gain_mwh": gain / site.plant.capacity_kw * site.energy.below_limit_mwh.sum(),
        "failure_chance": 1 - np.prod(list(lasting.values())),
        "failure_cost_usd": after_failure_usd,
        "outage_months": months,
        "forced_outage_months": max(valuation.forced_months(site, job, p) for p in every),
        "start_month": outages[-1].start_month,
        "lost_mwh": sum(each.yearly[streams.MWH][at] for each in outages),
        "lost_usd": sum(each.yearly[s][at] for each in outages for s in lost if s in each.yearly),
    }
