"""Any piece of work at a plant, valued on one footing for each date that it could have."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace.decision.work import Work
from tailrace.economics.ledger import Line, ledger_of
from tailrace.economics.parts import like_units
from tailrace.economics.plant_energy import EVEN_MONTHS, PlantEnergy
from tailrace.economics.quotes import head_ft
from tailrace.economics.renewals import efficiency_lines, outage, renewed
from tailrace.economics.storage import storage_benefits
from tailrace.economics.timing import ADDITION_SPENDING, RENEWAL_SPENDING, Timing, timing
from tailrace.economics.uprate_costs import COST_MODELS, renewal_costs
from tailrace.economics.uprates import addition_benefits, addition_ledger, credited_mw
from tailrace.finance.cash_flows import Costs
from tailrace.markets.market import Market
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.units import KW_PER_MW, MONTHS_PER_YEAR, Floats

#: The best year of a runner or rewind is sought this far ahead.
YEARS_SEARCHED = 25
#: Estimated: how long the outages in a plant's record would go on if nothing were repaired.
REPAIR_LIFE_YEARS = 15
#: Stands in for a gain of nothing, so that a draw in which there is some can be a multiple of it.
_TRACE_MWH = 1e-6


class Job(NamedTuple):
    """What a runner or rewind finds and needs, at the first date that it could have."""

    age_years: float
    first_year_gain_mwh: float
    failure_chance: float
    outage_months: float
    start_month: int | None
    lost_mwh: float
    lost_usd: float


@dataclass(frozen=True)
class Option:
    """Work with its ledger, as hazards by dates by lines by years. One hazard may stand for all."""

    work: Work
    when: Timing
    ledger: Floats
    #: Its cost at each year's prices.
    capital_usd: Floats
    life_years: int
    #: As dates by years.
    units_out: Floats
    #: What it makes in a year of water that is now spilled, and the capacity that it is paid for.
    added_mwh: float = 0.0
    credited_mw: float = 0.0
    #: Whether a test or the owner gives its gain in efficiency.
    gain_known: bool = True
    #: Whether a date or a score on record says how near to failing each part that it renews is.
    state_known: bool = True
    job: Job | None = None


@dataclass(frozen=True)
class Site:
    """A plant under one scenario, at which work is valued."""

    calendar: Market
    energy: PlantEnergy
    settings: RefurbishmentSettings
    #: Equally likely factors on the hazard of the parts in place, in rising order.
    hazard_factors: Floats
    #: The monthly energy that the record shows to be lost to outages.
    recoverable_mwh: Floats = field(default_factory=lambda: np.zeros(12))
    #: The scenario's rows of ``scenario_hourly_prices``, at a pumped-storage plant with projects.
    hourly_prices: pd.DataFrame | None = None

    def can_value(self, work: Work) -> bool:
        """Say whether the scenario's years and the plant's records allow it."""
        scenario, plant = self.calendar.scenario, self.energy.plant
        if (work.online_year or scenario.online_year) not in self.calendar.years:
            return False
        if self._is_storage(work):
            prices = self.hourly_prices
            return prices is not None and bool((prices["price_region"] == plant.price_region).any())
        return self.energy.curve is not None or not (work.added_kw or plant.pumping)

    def value(self, work: Work) -> Option:
        if work.renewals:
            return self._renewal(work)
        return self._repair(work) if work.kind == "repair" else self._addition(work)

    def _addition(self, work: Work) -> Option:
        calendar, life_years = self.calendar, self.calendar.scenario.life_years
        when = self._timing(work, ADDITION_SPENDING, calendar.scenario.programme_years)
        costs = COST_MODELS[calendar.scenario.cost_model](work.added_kw / KW_PER_MW)
        yearly, added_mwh, firm_mw = self._added(work)
        if work.gain_pct:
            gain = np.full_like(calendar.years, work.gain_pct / 100)
            yearly |= efficiency_lines(calendar, self.energy, self._unit_kw(work).sum(), gain)
        yearly[Line.OM] = self._om_usd(work, costs)
        capital_usd = self._capital_usd(work, calendar.capital_usd(costs))
        ledger = addition_ledger(yearly, capital_usd, when, life_years)
        out = when.finished @ when.outages
        for unit_kw in self._unit_kw(work) if work.outage_months else ():
            needed = outage(calendar, self.energy, unit_kw, work.outage_months or 0, planned=True)
            ledger += ledger_of(needed.lines(-out))
        units_out = out * len(work.units) * bool(work.outage_months)
        return Option(
            work, when, ledger[None], capital_usd, life_years, units_out, added_mwh, firm_mw
        )

    def _repair(self, work: Work) -> Option:
        """Without a quote it is priced as a rewind of the largest unit, for want of any better."""
        calendar, energy, scenario = self.calendar, self.energy, self.calendar.scenario
        when = self._timing(work, RENEWAL_SPENDING, scenario.programme_years)
        if work.units:
            life_years, added_mwh = scenario.life_years, 0.0
            out = outage(
                calendar, energy, self._unit_kw(work).sum(), MONTHS_PER_YEAR, planned=False
            )
            yearly = out.lines(np.ones_like(calendar.years))
        else:
            life_years, added_mwh = (
                min(REPAIR_LIFE_YEARS, scenario.life_years),
                self.recoverable_mwh.sum(),
            )
            yearly = {
                Line.ADDED_MWH: np.full_like(calendar.years, added_mwh),
                Line.ADDED_ENERGY: calendar.price_usd_per_mwh(energy.plant) @ self.recoverable_mwh,
            }
        largest_mw = max(unit.capacity_kw for unit in energy.plant.units) / KW_PER_MW
        costs = renewal_costs("rewind", largest_mw, head_ft(energy.plant), fitted=True)
        capital_usd = self._capital_usd(work, calendar.capital_usd(costs))
        yearly[Line.OM] = self._om_usd(work, costs)
        ledger = addition_ledger(yearly, capital_usd, when, life_years)
        return Option(
            work, when, ledger[None], capital_usd, life_years, 0 * when.finished, added_mwh
        )

    def _renewal(self, work: Work) -> Option:
        calendar, energy, scenario = self.calendar, self.energy, self.calendar.scenario
        dates = max(YEARS_SEARCHED, scenario.programme_years) if scenario.programme_years > 1 else 1
        when = self._timing(work, RENEWAL_SPENDING, dates, len(work.units))
        groups = like_units(energy.plant, scenario, work.units)
        rerated = 1 + work.added_kw / self._unit_kw(work).sum()
        estimates = {
            (group.units, renewal): len(group.units)
            * calendar.capital_usd(
                renewal_costs(
                    renewal,
                    rerated * group.unit_kw / KW_PER_MW,
                    head_ft(energy.plant),
                    fitted=not scenario.follows_study,
                )
            )
            for group in groups
            for renewal in work.renewals
        }
        estimate_usd = np.sum(list(estimates.values()), axis=0)
        capital_usd = self._capital_usd(work, estimate_usd)
        quoted = capital_usd / estimate_usd
        months = work.outage_months
        if months is None:
            months = max(getattr(self.settings, f"{r}_outage_months") for r in work.renewals)

        yearly, added_mwh, firm_mw = self._added(work)
        yearly[Line.OM] = self._om_usd(work, Costs(*np.zeros(3), scenario.base_year))
        running = when.finished.cumsum(axis=1)
        entries = [{line: amounts * running for line, amounts in yearly.items()}]
        entries.append({Line.CAPITAL: capital_usd * when.spending})
        first, jobs = int(when.online_years[0]) - scenario.base_year, []
        for group in groups:
            parts = []
            for renewal in work.renewals:
                usd = estimates[group.units, renewal]
                part = renewed(
                    *(calendar, energy, self.settings, group, renewal),
                    when=when,
                    hazard_factors=self.hazard_factors,
                    # A dear quote must not make the failures that it avoids seem dear as well.
                    usual_usd=usd * np.minimum(quoted, 1),
                    gain_pct=work.gain_pct,
                )
                unspent = (when.finished - part.done) @ when.payments
                entries += [*part.lines, {Line.AVOIDED: unspent * usd * quoted}]
                parts.append(part)
            needed, count = (
                outage(calendar, energy, group.unit_kw, months, planned=True),
                len(group.units),
            )
            done = np.max([part.done for part in parts], axis=0)
            entries.append(needed.lines(-count * done @ when.outages))
            jobs.append(
                Job(
                    group.parts[work.renewals[0]].age_years,
                    sum(part.first_gain_mwh for part in parts),
                    1 - float(np.prod([1 - part.failure_chance for part in parts])),
                    months,
                    needed.start_month,
                    count * needed.lost_mwh,
                    count * needed.energy_usd[first],
                )
            )
        ledger = np.zeros((len(self.hazard_factors), len(running), len(Line), len(calendar.years)))
        for line, amounts in (item for lines in entries for item in lines.items()):
            ledger[:, :, line] += amounts
        tested = all(group.parts["runner"].tested_gain is not None for group in groups)
        return Option(
            *(work, when, ledger, capital_usd, len(calendar.years)),
            units_out=len(work.units) * bool(months) * when.finished @ when.outages,
            added_mwh=added_mwh,
            credited_mw=firm_mw,
            gain_known=tested or work.gain_pct is not None or "runner" not in work.renewals,
            state_known=all(
                group.parts[renewal].dated or group.parts[renewal].condition is not None
                for group in groups
                for renewal in work.renewals
            ),
            job=_whole_job(jobs, [group.unit_kw * len(group.units) for group in groups]),
        )

    def _added(self, work: Work) -> tuple[dict[Line, Floats], float, float]:
        """Return the yearly lines of the capacity that `work` adds, its energy and its credit."""
        if self._is_storage(work):
            assert self.hourly_prices is not None
            sizes = work.added_kw, work.added_pump_kw, work.added_storage_mwh
            lines, firm_mw = storage_benefits(
                self.calendar, self.energy.plant, self.hourly_prices, *sizes
            )
            return lines, 0.0, firm_mw
        if not work.added_kw:
            return {}, 0.0, 0.0
        energy, pct = self.energy, np.array([100 * work.added_kw / self.energy.capacity_kw])
        if (same := np.abs(energy.increments_pct - pct) < 1e-9).any():
            monthly_mwh = energy.incremental_monthly_mwh[same]
        else:
            monthly_mwh = energy.resized(pct).incremental_monthly_mwh
        if monthly_mwh.sum() < _TRACE_MWH:
            monthly_mwh = _TRACE_MWH * EVEN_MONTHS[None]
        sized = replace(energy, increments_pct=pct, incremental_monthly_mwh=monthly_mwh)
        lines = {line: row[0] for line, row in addition_benefits(self.calendar, sized).items()}
        return lines, monthly_mwh.sum(), credited_mw(self.calendar.scenario, sized)[0]

    def _is_storage(self, work: Work) -> bool:
        adds = work.added_kw or work.added_pump_kw or work.added_storage_mwh
        return bool(work.is_project and self.energy.plant.pumping and adds)

    def _timing(self, work: Work, lead: tuple[float, ...], dates: int, units: int = 1) -> Timing:
        """An owner's project has the one date, by which all of it is done."""
        return timing(
            self.calendar.scenario,
            lead,
            first_year=work.online_year,
            alternatives=1 if work.online_year else dates,
            units_in_turn=1 if work.online_year else units,
            spending=tuple((work.spending or {}).items()),
        )

    def _capital_usd(self, work: Work, estimate_usd: Floats) -> Floats:
        if work.quote is None:
            return estimate_usd
        year = self._dollar_year(work)
        return work.quote.usd * self.calendar.construction_escalation(year, self.calendar.years)

    def _om_usd(self, work: Work, estimate: Costs) -> Floats:
        if work.om_usd_per_year is not None:
            yearly_usd = np.array(work.om_usd_per_year)
            estimate = estimate._replace(
                om_usd_per_year=yearly_usd, dollar_year=self._dollar_year(work)
            )
        return self.calendar.om_usd(estimate)

    def _dollar_year(self, work: Work) -> int:
        return (work.quote and work.quote.dollar_year) or self.calendar.scenario.base_year

    def _unit_kw(self, work: Work) -> Floats:
        units = self.energy.plant.units
        return np.repeat([u.capacity_kw for u in units], [u.count for u in units])[list(work.units)]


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
