"""Costs and benefits of capacity additions (Reclamation 2010, chapters 4 to 6)."""

import numpy as np
import pandas as pd

from tailrace.economics.scenario_energy import Fleet, PlantEnergy, uprate_keys
from tailrace.economics.uprate_costs import COST_MODELS
from tailrace.finance.cash_flows import CashFlows, Costs
from tailrace.frames import expand
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW, Floats


def cash_flows(
    market: Market,
    plant: Plant,
    costs: Costs,
    gained_mwh: Floats,
    capacity_usd: Floats,
) -> CashFlows:
    """Return the nominal cash flows of investments at one plant, as options by years.

    Parameters
    ----------
    gained_mwh
        Energy gained, broadcasting to options by years by months.
    capacity_usd
        Value of the capacity gained, as options by years.
    """
    energy_usd = np.einsum("...ym,ym->...y", gained_mwh, market.price_usd_per_mwh(plant))
    tonnes_co2e = gained_mwh.sum(axis=-1) * market.tonnes_co2e_per_mwh(plant)
    return CashFlows(
        capital_usd=np.outer(market.capital_usd(costs), market.years == market.years[0]),
        om_usd=market.om_usd(costs),
        energy_usd=energy_usd,
        capacity_usd=capacity_usd,
        carbon_usd=tonnes_co2e * market.carbon_usd_per_tonne,
    )


def added_capacity_factor(energy: PlantEnergy) -> Floats:
    incremental_mwh = energy.incremental_monthly_mwh.sum(axis=-1)
    return np.asarray(incremental_mwh / (energy.added_mw * HOURS_PER_YEAR))


def capacity_benefit_usd(market: Market, energy: PlantEnergy) -> Floats:
    """Return the nominal value of each increment's capacity, as sizes by years."""
    usd_per_kw = market.capacity_usd_per_kw_year(added_capacity_factor(energy))
    return energy.credited_mw[:, None] * KW_PER_MW * usd_per_kw


def uprate_cash_flows(
    market: Market, energy: PlantEnergy, cost_model: str | None = None
) -> CashFlows:
    """Return the cash flows of a plant's increments, by `cost_model` or else the scenario's."""
    costs = COST_MODELS[cost_model or market.scenario.cost_model](energy.added_mw)
    gained_mwh = energy.incremental_monthly_mwh[:, None, :]
    return cash_flows(market, energy.plant, costs, gained_mwh, capacity_benefit_usd(market, energy))


def economics_tables(market: Market, fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Tabulate each increment's economics, also at other discount rates and costs."""
    scenario = market.scenario
    energies = [energy for energy in fleet.energies(scenario) if len(energy.increments_pct)]
    if not energies:
        return {}
    keys = uprate_keys(scenario, energies)
    sizes = [len(energy.increments_pct) for energy in energies]
    added_mw = np.concatenate([energy.added_mw for energy in energies])
    incremental_mwh = np.concatenate([e.incremental_monthly_mwh.sum(axis=1) for e in energies])
    tonnes_per_mwh = np.repeat([market.tonnes_co2e_per_mwh(e.plant) for e in energies], sizes)

    by_model = {
        model: CashFlows.stacked([uprate_cash_flows(market, e, model) for e in energies])
        for model in COST_MODELS
    }
    flows = by_model[scenario.cost_model]
    present = flows.discounted(market.discount_factors())
    rates = sorted({scenario.discount_rate, *scenario.comparison_discount_rates})
    at_rates = flows.discounted(np.transpose([market.discount_factors(rate) for rate in rates]))
    by_model_present = [each.discounted(market.discount_factors()) for each in by_model.values()]

    economics = keys.assign(
        energy_basis=np.repeat([energy.energy_basis for energy in energies], sizes),
        added_mw=added_mw,
        incremental_mwh=incremental_mwh,
        capacity_factor=np.concatenate([added_capacity_factor(energy) for energy in energies]),
        credited_mw=np.concatenate([energy.credited_mw for energy in energies]),
        capital_usd=flows.capital_usd[:, 0],
        pv_capital_usd=present.capital_usd,
        pv_cost_usd=present.cost_usd,
        pv_energy_usd=present.energy_usd,
        pv_capacity_usd=present.capacity_usd,
        pv_carbon_usd=present.carbon_usd,
        npv_usd=present.net_usd,
        bcr=present.bcr,
        irr=flows.irr(),
        tonnes_co2e=incremental_mwh * tonnes_per_mwh,
        dollar_year=scenario.base_year,
    )
    yearly = {
        "capital_usd": flows.capital_usd,
        "om_usd": flows.om_usd,
        "energy_usd": flows.energy_usd,
        "capacity_usd": flows.capacity_usd,
        "carbon_usd": flows.carbon_usd,
        "net_usd": flows.net_usd,
        "discount_factor": market.discount_factors(),
    }
    return {
        "uprate_economics": economics,
        "uprate_cash_flows": expand(keys, {"year": scenario.operating_years}, yearly),
        "uprate_discount_rates": expand(
            keys, {"discount_rate": rates}, {"npv_usd": at_rates.net_usd, "bcr": at_rates.bcr}
        ),
        "uprate_cost_models": expand(
            keys,
            {"cost_model": list(by_model)},
            {
                "capital_usd": np.transpose([f.capital_usd[:, 0] for f in by_model.values()]),
                "npv_usd": np.transpose([each.net_usd for each in by_model_present]),
                "bcr": np.transpose([each.bcr for each in by_model_present]),
            },
        ),
    }
