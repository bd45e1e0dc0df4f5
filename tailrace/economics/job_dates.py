"""Each job at a plant, valued for every year in which it could be done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tailrace import streams
from tailrace.economics.cash_flows import CashFlows
from tailrace.economics.components import RUNNER, WINDING
from tailrace.economics.job_costs import job_cost, quote_slip
from tailrace.economics.jobs import Job
from tailrace.economics.offers import jobs_at
from tailrace.economics.packing import packed
from tailrace.economics.scenario_energy import Fleet
from tailrace.economics.site import Site, sites
from tailrace.economics.timing import SEASON_MONTHS
from tailrace.economics.valuation import cash_flows, job_timing, planned_months
from tailrace.frames import stacked
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import Floats

#: A job's best year is sought this far ahead, unless the programme is of one year.
YEARS_SEARCHED = 25
#: A smaller NPV is rounding, and does not make a job pay.
LEAST_NPV_USD = 1.0


@dataclass(frozen=True)
class PlantCase:
    """All that valuing one plant takes.

    Attributes
    ----------
    markets
        One for each scenario.
    fleet
        The plant alone, with its rows of the simulation's tables.
    release
        Names the plants that share its release, and so its spill. See `release_groups`.
    plant_checks
        Its rows of that table.
    hourly_prices
        ``scenario_hourly_prices``, if it is a pumped-storage plant with projects.
    generic_options
        Whether jobs are offered besides the owner's.
    """

    markets: Sequence[Market]
    fleet: Fleet
    refurbishment: RefurbishmentSettings
    uncertainty: UncertaintySettings
    projects: Sequence[Job]
    release: str
    plant_checks: pd.DataFrame
    hourly_prices: pd.DataFrame | None
    generic_options: bool = True

    def sites(self) -> Iterator[Site]:
        settings = self.refurbishment, self.uncertainty
        return sites(self.markets, self.fleet, *settings, self.hourly_prices)

    def jobs(self, site: Site) -> Iterator[tuple[Job, Site, str | None]]:
        """Yield each job, the site on which to value it, and any reason why it cannot be.

        A blocked plant's energy is not to be trusted, so its required work has its costs alone.
        """
        for job in jobs_at(site, self.projects, generic=self.generic_options):
            if self.blocked_by and job.needs_energy:
                yield job, site, f"The plant failed a check. {self.blocked_by}"
            else:
                own = site.without_energy if self.blocked_by else site
                yield job, own, quote_slip(site.plant, job)

    @cached_property
    def blocked_by(self) -> str | None:
        """The message of the first check that blocks the plant, if any does."""
        checks = zip(self.plant_checks["severity"], self.plant_checks["message"], strict=True)
        return next((message for severity, message in checks if severity == "blocking"), None)


def release_groups(plants: Sequence[Plant]) -> dict[str, str]:
    """Name for each plant the first of those that share its release, and so its spill."""
    release = {plant.id: plant.id for plant in plants}
    for plant in plants:
        shared = {release[id_] for id_ in (plant.id, *plant.shares_release_after) if id_ in release}
        if len(shared) > 1:
            release = {id_: min(shared) if to in shared else to for id_, to in release.items()}
    return release


def claims_of(job: Job, plant: Plant, release: str) -> list[str]:
    """Name what a job takes that no other can have: its water, and each part that it renews."""
    parts = [f"{plant.id} unit {place + 1} {kind}" for kind, place in job.claims]
    water = [f"{plant.id} bypass" if job.on_bypass else f"{release} spill"] * bool(job.added_kw)
    return water + parts or [f"{plant.id} {job.id}"]


def needs_a_running_plant(site: Site, job: Job) -> bool:
    """Say whether the job is ruled out because its plant or one of its units cannot run."""
    units = site.plant.logical_units
    idle = site.plant.out_of_service or any(units[at].out_of_service for at in job.units)
    return idle and job.kind not in ("repair", "other")


def capital_usd(site: Site, job: Job) -> float:
    """Return the job's quote or median estimate, in the dollars that the method states costs in."""
    year = site.method.capital_year(site.scenario) - site.scenario.base_year
    return float(job_cost(site, job).usd[year])


def service_years(site: Site, job: Job, online_year: int) -> Floats:
    """Return 1 for each year from the job's first in service to the end of its life, else 0."""
    age = site.calendar.years - online_year
    life_years = np.inf if job.components else site.scenario.life_years
    return ((age >= 0) & (age < life_years)).astype(float)


def tonnes_co2e(site: Site, job: Job, flows: CashFlows, online_year: int) -> float:
    """Return the mean emissions avoided in a year of service, from flows by (line, year)."""
    rates = site.calendar.yearly_tonnes_co2e_per_mwh(site.energy.plant)
    tonnes = flows.of_column(streams.MWH.column) @ rates
    return float(tonnes / service_years(site, job, online_year).sum())


def date_tables(case: PlantCase) -> dict[str, dict[str, Any]]:
    """Tabulate ``option_timing`` and ``option_dates``, for the jobs that can be assessed."""
    return stacked(
        (table, {"scenario": site.scenario.name, "plant_id": site.plant.id, "option": job.id} | row)
        for each in case.sites()
        for job, site, problem in case.jobs(each)
        if not problem
        for table, row in _rows(site, job, case.release).items()
    )


def _years_allowed(site: Site, job: Job) -> range:
    """Return the years in which to value a job's first unit entering service."""
    scenario = site.scenario
    first, searched = job.online_year or scenario.online_year, 1
    if job.required_by and not job.online_year:
        lasts = int(np.ptp(job_timing(site, job, range(first, first + 1)).entering))
        last = max(job.required_by - lasts, scenario.base_year)
        # Work that is due before the programme begins may be done from next year.
        return range(first if first <= last else min(scenario.base_year + 1, last), last + 1)
    if not job.online_year and scenario.programme_years > 1:
        searched = max(YEARS_SEARCHED, scenario.programme_years)
    return range(first, min(first + searched, scenario.operating_years.stop))


def _rows(site: Site, job: Job, release: str) -> dict[str, dict[str, Any]]:
    years, factors = _years_allowed(site, job), site.calendar.discount_factors()
    flows = cash_flows(site, job, years).at(0)
    npv_usd = flows.net_usd @ factors
    pays = bool(npv_usd.max() >= LEAST_NPV_USD)
    best = int(npv_usd.argmax()) if pays else 0

    programme = years if job.required_by else years[: site.scenario.programme_years]
    spend_usd = flows.of_column(streams.CAPITAL.column)[: len(programme)]
    lost = flows.total(lambda line: -line.stream.sign * (line.benefit is streams.PLANNED_OUTAGE))
    outages = _outages(site, job, programme, lost @ factors)
    last_out = outages[:, 2].max(initial=0) - site.scenario.base_year
    busy = slice(int(max(np.flatnonzero(spend_usd.any(axis=0))[-1], last_out)) + 1)
    season_share = min(planned_months(site, job) / SEASON_MONTHS, 1)
    timing = {"online_year": np.array(years), "npv_usd": npv_usd, "npv_mean_usd": npv_usd}
    dates = {
        "claims": "\n".join(claims_of(job, site.plant, release)),
        "is_possible": not needs_a_running_plant(site, job),
        "first_year": years[0],
        "best_year": years[best] if pays else None,
        "capital_usd": capital_usd(site, job),
        "tonnes_co2e": tonnes_co2e(site, job, flows.at(best), years[best]),
        "dated_npv": packed(npv_usd[: len(programme)]),
        "spending": packed(spend_usd[:, busy]),
        "outages": packed(outages),
        # Units that go out together for a part that they share count as one.
        "season_share": season_share * len(site.outage_groups(job)) / max(len(job.units), 1),
        "is_required": bool(job.required_by),
        "seeks_shared_outage": site.method.shares_outages
        and (job.is_project or not set(job.components) <= {RUNNER, WINDING}),
    }
    return {"option_timing": timing, "option_dates": dates}


def _outages(site: Site, job: Job, years: range, lost_usd: Floats) -> Floats:
    """Return a row of (date, unit, calendar year, present value lost) for each outage.

    Each date's `lost_usd` is shared among them by the units' capacity and the year's discount.
    """
    when, groups = job_timing(site, job, years), site.outage_groups(job)
    turn = [at for at, group in enumerate(groups) for _ in group]
    units = np.array([place for group in groups for place in group], dtype=int)
    kw = np.array(site.unit_kw(job))[np.searchsorted(job.units, units)]
    weights = when.outages[when.entering[:, turn]] * kw[:, None] * site.calendar.discount_factors()
    date, unit, year = np.nonzero(weights)
    share = weights[date, unit, year] / weights.sum(axis=(1, 2))[date]
    lost = np.maximum(lost_usd[date], 0) * share
    return np.column_stack([date, units[unit], site.calendar.years[year], lost])
