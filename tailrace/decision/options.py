"""Everything that could be funded at a plant, on one footing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tailrace.decision.refurbishment import Job, jobs
from tailrace.economics.scenario_energy import Fleet, PlantEnergy
from tailrace.economics.uprates import cash_flows, uprate_cash_flows
from tailrace.finance.cash_flows import CashFlows
from tailrace.finance.time_value import levelize
from tailrace.markets.market import Market
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.units import KW_PER_MW, Floats


@dataclass(frozen=True)
class Options:
    """A plant's uprates and then its refurbishments. Arrays have a row for each."""

    energy: PlantEnergy
    jobs: list[Job]
    ids: list[str]
    added_mw: Floats
    #: Net energy gained, by operating year.
    yearly_mwh: Floats
    flows: CashFlows

    @property
    def kinds(self) -> list[str]:
        return ["uprate"] * len(self.energy.increments_pct) + [job.kind for job in self.jobs]

    @property
    def increase_pct(self) -> Floats:
        added_pct = [100 * job.added_mw * KW_PER_MW / self.energy.capacity_kw for job in self.jobs]
        return np.append(self.energy.increments_pct, added_pct)


def plant_options(market: Market, energy: PlantEnergy, settings: RefurbishmentSettings) -> Options:
    work = list(jobs(market, energy, settings))
    uprate_mwh = np.outer(energy.incremental_monthly_mwh.sum(axis=1), np.ones_like(market.years))
    job_flows = [
        cash_flows(market, energy.plant, job.costs, job.net_mwh[None], job.capacity_usd[None])
        for job in work
    ]
    return Options(
        energy,
        work,
        ids=[f"uprate_{pct:.10g}" for pct in energy.increments_pct] + [job.kind for job in work],
        added_mw=np.append(energy.added_mw, [job.added_mw for job in work]),
        yearly_mwh=np.vstack([uprate_mwh, *(job.net_mwh.sum(axis=1) for job in work)]),
        flows=CashFlows.stacked([uprate_cash_flows(market, energy), *job_flows]),
    )


def fleet_options(
    market: Market, fleet: Fleet, settings: RefurbishmentSettings
) -> Iterator[Options]:
    """Yield the options of each plant that has any."""
    for energy in fleet.energies(market.scenario):
        if (options := plant_options(market, energy, settings)).ids:
            yield options


def exclusion_groups(found: Sequence[Options]) -> list[str]:
    """Name a group for each option. At most one option of a group can be built.

    Whatever adds capacity uses the same spill, at one plant or at several that share a release.
    Work that adds none gains on water already used, and goes with anything.
    """
    plants = [options.energy.plant for options in found]
    release = {plant.id: plant.id for plant in plants}
    for plant in plants:
        joined = {release[id_] for id_ in (plant.id, *plant.shares_release_after) if id_ in release}
        if len(joined) > 1:
            release = {id_: min(joined) if to in joined else to for id_, to in release.items()}
    return [
        f"{release[plant.id]} spill" if added_mw > 0 else f"{plant.id} {name}"
        for plant, options in zip(plants, found, strict=True)
        for name, added_mw in zip(options.ids, options.added_mw, strict=True)
    ]


def option_tables(
    market: Market, fleet: Fleet, settings: RefurbishmentSettings
) -> dict[str, pd.DataFrame]:
    """Tabulate every option with its break-even values, and the details of each refurbishment."""
    found = list(fleet_options(market, fleet, settings))
    if not found:
        return {}
    sizes, factors = [len(options.ids) for options in found], market.discount_factors()
    flows = CashFlows.stacked([options.flows for options in found])
    present = flows.discounted(factors)
    yearly_mwh = np.concatenate([options.yearly_mwh for options in found])
    present_mwh = yearly_mwh @ factors
    present_mwh[present_mwh <= 0] = np.nan
    tonnes_per_mwh = [market.tonnes_co2e_per_mwh(options.energy.plant) for options in found]
    to_real = 1 / market.inflation(market.scenario.base_year, market.years)
    table = pd.DataFrame(
        {
            "scenario": market.scenario.name,
            "plant_id": np.repeat([options.energy.plant.id for options in found], sizes),
            "option": [name for options in found for name in options.ids],
            "kind": [kind for options in found for kind in options.kinds],
            "exclusion_group": exclusion_groups(found),
            "energy_basis": np.repeat([options.energy.energy_basis for options in found], sizes),
            "increase_pct": np.concatenate([options.increase_pct for options in found]),
            "added_mw": np.concatenate([options.added_mw for options in found]),
            "gained_mwh": yearly_mwh.mean(axis=1),
            "levelized_mwh": levelize(yearly_mwh, factors / to_real),
            "tonnes_co2e": yearly_mwh.mean(axis=1) * np.repeat(tonnes_per_mwh, sizes),
            "capital_usd": flows.capital_usd[:, 0],
            "real_capital_usd": flows.capital_usd[:, 0] * to_real[0],
            "real_om_usd_per_year": levelize(flows.om_usd * to_real, factors / to_real),
            "pv_cost_usd": present.cost_usd,
            "pv_benefit_usd": present.benefit_usd,
            "npv_usd": present.net_usd,
            "bcr": present.bcr,
            "irr": flows.irr(),
            "energy_usd_per_mwh": present.energy_usd / present_mwh,
            "break_even_usd_per_mwh": (present.energy_usd - present.net_usd) / present_mwh,
            "break_even_capital_usd": (present.capital_usd + present.net_usd) / factors[0],
            "dollar_year": market.scenario.base_year,
        }
    )
    details = [
        {
            "scenario": market.scenario.name,
            "plant_id": options.energy.plant.id,
            "option": job.kind,
            "units": job.units,
            "age_years": job.age_years,
            "first_year_gain_mwh": job.gained_mwh[0].sum(),
            "outage_months": job.outage_months,
            "start_month": job.start_month,
            "lost_mwh": job.lost_mwh.sum(),
            "lost_usd": job.lost_mwh @ market.price_usd_per_mwh(options.energy.plant)[0],
        }
        for options in found
        for job in options.jobs
    ]
    return {"investment_options": table, "refurbishment_jobs": pd.DataFrame(details)}
