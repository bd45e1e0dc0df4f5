"""One plant's options under every scenario: offered, valued, drawn and judged."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailrace.decision import offers
from tailrace.decision.assessment import Assessment
from tailrace.decision.best_size import best_size_rows
from tailrace.decision.evidence import Findings, judged, why_barred
from tailrace.decision.inputs import discount_levels, hazard_factors
from tailrace.decision.option_tables import option_rows
from tailrace.decision.site import Site
from tailrace.decision.uncertainty import Sampler
from tailrace.decision.valuing import value
from tailrace.decision.verdicts import information
from tailrace.decision.work import Work
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.scenario_energy import Fleet, months_by_case
from tailrace.frames import joined
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import RefurbishmentSettings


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
    hourly_prices: pd.DataFrame | None,
    simulated_sizes: pd.DataFrame,
) -> dict[str, dict[str, Any]]:
    """Tabulate the options of the one plant in `fleet`; `release` is from `release_groups`."""
    pieces, done = [], dict[Hashable, dict[str, dict[str, Any]]]()
    curves = months_by_case(simulated_sizes)
    for market in markets:
        site = _site(market, fleet, settings, sampler, findings, hourly_prices)
        if site is None:
            continue
        if (case := _case(site)) not in done:
            done[case] = _appraise(site, sampler, findings, projects, release)
        key = {"scenario": market.scenario.name, "plant_id": site.energy.plant.id}
        pieces += [(table, key | rows) for table, rows in done[case].items() if len(rows["option"])]
        if curve := curves.get((market.scenario.hydrology.name, site.energy.plant.id)):
            sized = best_size_rows(market, site.energy, curve)
            pieces += [(table, key | rows) for table, rows in sized.items()]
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
    barred = [why_barred(energy.plant, option.work, findings) for option in options]
    verdicts = list(judged(assessed, learnt, barred, sampler.settings, findings))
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
