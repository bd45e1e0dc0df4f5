"""Each job at a plant, valued for every year in which it could be done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tailrace import streams
from tailrace.economics.cash_flows import CashFlows
from tailrace.economics.job_costs import job_cost, quote_slip
from tailrace.economics.jobs import Job
from tailrace.economics.offers import jobs_at
from tailrace.economics.packing import packed
from tailrace.economics.scenario_energy import Fleet
from tailrace.economics.site import Site, sites
from tailrace.economics.valuation import cash_flows, job_timing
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
    """

    markets: Sequence[Market]
    fleet: Fleet
    refurbishment: RefurbishmentSettings
    uncertainty: UncertaintySettings
    projects: Sequence[Job]
    release: str
    plant_checks: pd.DataFrame
    hourly_prices: pd.DataFrame | None

    def sites(self) -> Iterator[Site]:
        settings = self.refurbishment, self.uncertainty
        return sites(self.markets, self.fleet, *settings, self.hourly_prices)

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
    """Name what a job takes that no other can have: the spill, and each part that it renews."""
    parts = [f"{plant.id} unit {place + 1} {kind}" for kind, place in job.claims]
    return [f"{release} spill"] * bool(job.added_kw) + parts or [f"{plant.id} {job.id}"]


def needs_a_running_plant(site: Site, job: Job) -> bool:
    """Say whether the job is ruled out because its plant or one of its units cannot run."""
    units = site.plant.logical_units
    idle = site.plant.out_of_service or any(units[at].out_of_service for at in job.units)
    return idle and job.kind != "repair"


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
    """Tabulate ``option_timing`` and ``option_dates``. A blocked plant has no rows."""
    if case.blocked_by:
        return {}
    return stacked(
        (table, {"scenario": site.scenario.name, "plant_id": site.plant.id, "option": job.id} | row)
        for site in case.sites()
        for job in jobs_at(site, case.projects)
        if not quote_slip(site.plant, job)
        for table, row in _rows(site, job, case.release).items()
    )


def _rows(site: Site, job: Job, release: str) -> dict[str, dict[str, Any]]:
    scenario = site.scenario
    first, searched = job.online_year or scenario.online_year, 1
    if not job.online_year and scenario.programme_years > 1:
        searched = max(YEARS_SEARCHED, scenario.programme_years)
    years = range(first, min(first + searched, scenario.operating_years.stop))
    flows = cash_flows(site, job, years).at(0)
    npv_usd = flows.net_usd @ site.calendar.discount_factors()
    pays = bool(npv_usd.max() >= LEAST_NPV_USD)
    best = int(npv_usd.argmax()) if pays else 0

    programme = slice(scenario.programme_years)
    spend_usd = flows.of_column(streams.CAPITAL.column)[programme]
    units_out = len(job.units) * job_timing(site, job, years).share_out[programme]
    busy = slice(np.flatnonzero((spend_usd + units_out).any(axis=0))[-1] + 1)
    timing = {"online_year": np.array(years), "npv_usd": npv_usd, "npv_mean_usd": npv_usd}
    dates = {
        "claims": "\n".join(claims_of(job, site.plant, release)),
        "is_possible": not needs_a_running_plant(site, job),
        "first_year": first,
        "best_year": years[best] if pays else None,
        "capital_usd": capital_usd(site, job),
        "tonnes_co2e": tonnes_co2e(site, job, flows.at(best), years[best]),
        "dated_npv": packed(npv_usd[programme]),
        "spending": packed(spend_usd[:, busy]),
        "units_out": packed(units_out[:, busy], "<f4"),
    }
    return {"option_timing": timing, "option_dates": dates}
