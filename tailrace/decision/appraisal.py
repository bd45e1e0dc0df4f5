"""One plant's options under every scenario: offered, valued, drawn and judged."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tailrace.decision import offers
from tailrace.decision.assessment import INPUTS, Assessment
from tailrace.decision.option_tables import option_rows
from tailrace.decision.options import Option
from tailrace.decision.site import Site
from tailrace.decision.uncertainty import Input, Sampler, discount_levels, hazard_factors
from tailrace.decision.valuing import value
from tailrace.decision.verdicts import MEASUREMENTS, Information, Verdict, information, judge
from tailrace.decision.work import Work
from tailrace.economics.ledger import Line
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.quotes import quote_slip
from tailrace.economics.scenario_energy import Fleet
from tailrace.economics.uprate_costs import LARGEST_ADDITION_MW, LARGEST_RENEWAL_MW
from tailrace.frames import joined
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.settings.scenario import Scenario
from tailrace.units import KW_PER_MW, Floats

#: Nothing is funded on an estimate for more than this times the largest real project.
_MOST_EXTRAPOLATION = 2


@dataclass(frozen=True)
class Findings:
    """A plant's rows of the tables that say what is wrong with it, or unsure."""

    plant_checks: pd.DataFrame
    simulated_repairs: pd.DataFrame
    increment_ranges: pd.DataFrame

    @cached_property
    def blocked_by(self) -> str | None:
        checks = zip(self.plant_checks["severity"], self.plant_checks["message"], strict=True)
        return next((message for severity, message in checks if severity == "blocking"), None)

    def recoverable_mwh(self, hydrology: str) -> Floats:
        rows = self.simulated_repairs
        own = rows["hydrology"].to_numpy() == hydrology
        months = rows["month"].to_numpy(int)[own] - 1
        return np.bincount(months, rows["energy_mwh"].to_numpy(float)[own], 12).astype(float)

    def measurements(self, hydrology: str) -> dict[Input, str]:
        rows = self.increment_ranges
        own = dict(zip(rows["hydrology"], rows["measurement"], strict=True))
        return MEASUREMENTS | {"spill": own.get(hydrology, MEASUREMENTS["spill"])}


def release_groups(plants: Sequence[Plant]) -> dict[str, str]:
    """Name for each plant the first of those that share its release, and so its spill."""
    release = {plant.id: plant.id for plant in plants}
    for plant in plants:
        shared = {release[id_] for id_ in (plant.id, *plant.shares_release_after) if id_ in release}
        if len(shared) > 1:
            release = {id_: min(shared) if to in shared else to for id_, to in release.items()}
    return release


def appraise_plant(
    markets: Sequence[Market],
    fleet: Fleet,
    settings: RefurbishmentSettings,
    sampler: Sampler,
    findings: Findings,
    projects: Sequence[Work],
    release: str,
    hourly_prices: pd.DataFrame | None = None,
) -> dict[str, dict[str, Any]]:
    """Tabulate the options of the one plant in `fleet`; `release` is from `release_groups`."""
    pieces, done = [], dict[Hashable, dict[str, dict[str, Any]]]()
    for market in markets:
        site = _site(market, fleet, settings, sampler, findings, hourly_prices)
        if site is None:
            continue
        if (case := _case(site)) not in done:
            done[case] = _appraise(site, sampler, findings, projects, release)
        key = {"scenario": market.scenario.name, "plant_id": site.energy.plant.id}
        pieces += [(table, key | rows) for table, rows in done[case].items() if len(rows["option"])]
    tables = dict.fromkeys(table for table, _ in pieces)
    return {name: joined([rows for table, rows in pieces if table == name]) for name in tables}


def _site(
    market: Market,
    fleet: Fleet,
    settings: RefurbishmentSettings,
    sampler: Sampler,
    findings: Findings,
    hourly_prices: pd.DataFrame | None,
) -> Site | None:
    scenario = market.scenario
    energy = next(fleet.energies(scenario), None)
    if hourly_prices is not None:
        hourly_prices = hourly_prices[hourly_prices["scenario"] == scenario.name]
        # Pumped storage needs no flows.
        energy = energy or PlantEnergy.without_water(fleet.plants[0], "simulated", np.zeros(12))
    if energy is None:
        return None
    hazards = np.ones(1) if scenario.follows_study else hazard_factors(sampler.settings)
    recoverable_mwh = findings.recoverable_mwh(scenario.hydrology.name)
    return Site(market.calendar, energy, settings, hazards, recoverable_mwh, hourly_prices)


def _case(site: Site) -> Hashable:
    """Scenarios that differ only in their flows are one case to a plant that has none."""
    calendar, energy = site.calendar, site.energy
    if energy.energy_basis == "simulated" or energy.plant.pumping:
        return calendar.scenario.name
    terms = calendar.scenario.model_dump_json(
        exclude={"name", "description", "based_on", "hydrology"}
    )
    return terms, energy.monthly_mwh.tobytes(), calendar.price_usd_per_mwh(energy.plant).tobytes()


def _appraise(
    site: Site, sampler: Sampler, findings: Findings, projects: Sequence[Work], release: str
) -> dict[str, dict[str, Any]]:
    if not (options := [value(site, work) for work in _works(site, projects)]):
        return {}
    scenario, energy = site.calendar.scenario, site.energy
    assessed = Assessment(
        site,
        options,
        sampler.draw(scenario, energy, options),
        discount_levels(sampler.settings, scenario),
        site.calendar.discount_factors(np.array(scenario.plan_rates)[:, None]).T,
    )
    learnt = information(assessed.informed())
    barred = [_barred(energy.plant, option.work, findings) for option in options]
    verdicts = list(_verdicts(assessed, learnt, barred, sampler, findings))
    error = sampler.model_error(scenario, energy)
    return option_rows(assessed, verdicts, barred, learnt, error, release)


def _works(site: Site, projects: Sequence[Work]) -> list[Work]:
    """List the generic work and then the projects. One with the name of another replaces it."""
    energy, scenario = site.energy, site.calendar.scenario
    works = offers.uprates(energy)
    if not energy.plant.out_of_service:
        works += offers.renewals(energy.plant, scenario, site.settings)
        if site.recoverable_mwh.any():
            works.append(Work("repair", "repair"))
    works = [work for work in (*works, *projects) if site.can_value(work)]
    return list({work.id: work for work in works}.values())


def _barred(plant: Plant, work: Work, findings: Findings) -> str | None:
    """Say why an option is kept out of every portfolio, whatever its figures."""
    if plant.out_of_service and work.kind != "repair":
        return "The plant is out of service."
    if message := findings.blocked_by:
        return f"The plant failed a check. {message}"
    return work.quote and quote_slip(plant, work.kind, work.units, work.added_kw, work.quote.usd)


def _verdicts(
    assessed: Assessment,
    learnt: tuple[Floats, Floats],
    barred: Sequence[str | None],
    sampler: Sampler,
    findings: Findings,
) -> Iterator[Verdict]:
    scenario, mean_usd = assessed.site.calendar.scenario, assessed.npv_draws.mean(axis=1)
    measurements = findings.measurements(scenario.hydrology.name)
    for row, (option, dated) in enumerate(zip(assessed.options, assessed.dates, strict=True)):
        if reason := barred[row]:
            yield Verdict("no", reason)
            continue
        learnable = {
            name: Information(learnt[0][row, place], learnt[1][row, place])
            for place, name in enumerate(INPUTS)
            if name in MEASUREMENTS and not (name == "capital" and option.work.quote)
        }
        best = int(dated.mean_usd.argmax())
        later = best >= scenario.programme_years and dated.mean_usd[best] > 0
        yield judge(
            mean_usd[row],
            assessed.ledger[row, 0, Line.CAPITAL] @ assessed.discount_levels[:, -1],
            learnable,
            sampler.settings,
            guessed=_guessed(assessed.site, option, learnable["failure"]),
            wait_until=int(option.when.online_years[best]) if later else None,
            measurements=measurements,
        )


def _guessed(site: Site, option: Option, failure: Information) -> Input | None:
    """Name an input that it rests on, though no record of this plant or of like work gives it."""
    work, scenario = option.work, site.calendar.scenario
    # The study counted all spill as there to be caught, whatever its cause or whoever else uses it.
    if site.energy.energy_basis == "published" and option.added_mwh and not scenario.follows_study:
        return "spill"
    if not work.quote and not _can_estimate(site.energy.plant, work, scenario):
        return "capital"
    return "failure" if failure.flip_chance and not option.state_known else None


def _can_estimate(plant: Plant, work: Work, scenario: Scenario) -> bool:
    """Whether the cost equations have their inputs, and real projects of about this size."""
    headless = "runner" in work.renewals and not (plant.rated_head_ft or plant.gross_head_ft)
    if headless or work.kind == "repair":
        return False
    if scenario.follows_study:
        return True
    if work.renewals:
        unit_kw = max(plant.logical_units[at].capacity_kw for at in work.units)
        return unit_kw / KW_PER_MW <= _MOST_EXTRAPOLATION * LARGEST_RENEWAL_MW
    return work.added_kw / KW_PER_MW <= _MOST_EXTRAPOLATION * LARGEST_ADDITION_MW
