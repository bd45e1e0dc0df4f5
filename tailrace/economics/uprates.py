"""Costs and benefits of capacity additions (Reclamation 2010, chapters 4 to 6)."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from tailrace.economics.ledger import Line, cash_flows, ledger_of
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.scenario_energy import Fleet, uprate_keys
from tailrace.economics.timing import ADDITION_SPENDING, Timing, timing
from tailrace.economics.uprate_costs import COST_MODELS
from tailrace.finance.cash_flows import CashFlows
from tailrace.frames import expand
from tailrace.markets.market import Market
from tailrace.settings.scenario import Scenario
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW, Floats


def added_capacity_factor(energy: PlantEnergy) -> Floats:
    incremental_mwh = energy.incremental_monthly_mwh.sum(axis=-1)
    return np.asarray(incremental_mwh / (energy.added_mw * HOURS_PER_YEAR))


def credited_mw(scenario: Scenario, energy: PlantEnergy) -> Floats:
    """Return the part of each increment that earns the value of capacity."""
    return np.minimum(energy.firm_mw, scenario.most_credited_mw)


def addition_benefits(calendar: Market, energy: PlantEnergy) -> dict[Line, Floats]:
    """Return what each increment brings in a year of service, as sizes by years."""
    plant, monthly_mwh = energy.plant, energy.incremental_monthly_mwh
    usd_per_kw = calendar.capacity_usd_per_kw_year(added_capacity_factor(energy))
    credited = credited_mw(calendar.scenario, energy)[:, None]
    capacity_usd = credited * KW_PER_MW * usd_per_kw
    price, shifted_usd = calendar.price_usd_per_mwh(plant), np.zeros_like(capacity_usd)
    if energy.shifted_mwh:
        # Spill comes on days of full load, around the clock; what is moved is valued apart.
        price = calendar.all_hours_usd_per_mwh(plant)
        shifted_usd = energy.shifted_mwh(energy.increments_pct) @ price.T
    return {
        Line.ADDED_MWH: monthly_mwh.sum(axis=1)[:, None] * np.ones_like(calendar.years),
        Line.ADDED_ENERGY: monthly_mwh @ price.T,
        Line.ADDED_CAPACITY: capacity_usd,
        Line.FLEXIBILITY: beside_capacity_usd(
            calendar.scenario, shifted_usd, capacity_usd, credited / energy.added_mw[:, None]
        ),
    }


def beside_capacity_usd(
    scenario: Scenario,
    shifted_usd: Floats,
    capacity_usd: Floats,
    credited_share: Floats | float = 1,
) -> Floats:
    """Return what moving water adds to the value of capacity.

    A plant whose whole fixed cost sets the price of capacity would earn the same dear hours, so
    there the credited megawatts earn the larger of the two.
    """
    if not scenario.has_capacity_price:
        return shifted_usd
    return shifted_usd - np.clip(shifted_usd * credited_share, 0, capacity_usd)


def addition_ledger(
    yearly: dict[Line, Floats], capital_usd: Floats, when: Timing, life_years: int
) -> Floats:
    """Return the ledger of something that brings `yearly` while it lasts, for each of its dates.

    `capital_usd` is its cost at each year's prices. The arrays broadcast against dates by years.
    """
    running, at_end = when.in_service(life_years), when.life_left(life_years)
    return ledger_of(
        {line: amounts * running for line, amounts in yearly.items()}
        | {Line.CAPITAL: capital_usd * when.spending, Line.RESIDUAL: capital_usd * at_end}
    )


def uprate_cash_flows(
    market: Market, energies: Sequence[PlantEnergy], cost_models: Iterable[str]
) -> dict[str, CashFlows]:
    """Return the cash flows of all the plants' increments, end to end, by each cost model.

    They cover the years of `Market.calendar`.
    """
    calendar, scenario = market.calendar, market.scenario
    benefits = [addition_benefits(calendar, energy) for energy in energies]
    yearly = {line: np.concatenate([each[line] for each in benefits]) for line in benefits[0]}
    sizes = [len(energy.increments_pct) for energy in energies]
    carbon = np.repeat([calendar.carbon_usd_per_mwh(e.plant) for e in energies], sizes, axis=0)
    added_mw = np.concatenate([energy.added_mw for energy in energies])
    when, flows = timing(scenario, ADDITION_SPENDING), {}
    for model in cost_models:
        costs = COST_MODELS[model](added_mw)
        yearly[Line.OM] = calendar.om_usd(costs.om_usd_per_year, costs.dollar_year)
        ledger = addition_ledger(yearly, calendar.capital_usd(costs), when, scenario.life_years)
        flows[model] = cash_flows(ledger, carbon)
    return flows


def online_capital_usd(market: Market, added_mw: Floats, cost_model: str | None = None) -> Floats:
    """Return the cost of additions at the prices of the online year."""
    return market.capital_usd(COST_MODELS[cost_model or market.scenario.cost_model](added_mw))[
        ..., 0
    ]


def economics_tables(market: Market, fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Tabulate each increment's economics, also at other discount rates and costs."""
    scenario, calendar = market.scenario, market.calendar
    energies = [energy for energy in fleet.energies(scenario) if len(energy.increments_pct)]
    if not energies:
        return {}
    keys = uprate_keys(scenario, energies)
    sizes = [len(energy.increments_pct) for energy in energies]
    added_mw = np.concatenate([energy.added_mw for energy in energies])
    incremental_mwh = np.concatenate([e.incremental_monthly_mwh.sum(axis=1) for e in energies])
    tonnes_per_mwh = np.repeat([market.tonnes_co2e_per_mwh(e.plant) for e in energies], sizes)

    by_model = uprate_cash_flows(market, energies, COST_MODELS)
    flows = by_model[scenario.cost_model]
    present = flows.discounted(calendar.discount_factors())
    rates = sorted({scenario.discount_rate, *scenario.comparison_discount_rates})
    at_rates = flows.discounted(calendar.discount_factors(np.array(rates)[:, None]))
    by_model_present = [each.discounted(calendar.discount_factors()) for each in by_model.values()]

    economics = keys.assign(
        energy_basis=np.repeat([energy.energy_basis for energy in energies], sizes),
        added_mw=added_mw,
        incremental_mwh=incremental_mwh,
        capacity_factor=np.concatenate([added_capacity_factor(energy) for energy in energies]),
        credited_mw=np.concatenate([credited_mw(scenario, energy) for energy in energies]),
        capital_usd=online_capital_usd(market, added_mw),
        pv_capital_usd=present.capital_usd,
        pv_cost_usd=present.cost_usd,
        pv_energy_usd=present.energy_usd,
        pv_capacity_usd=present.capacity_usd,
        pv_flexibility_usd=present.flexibility_usd,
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
        "flexibility_usd": flows.flexibility_usd,
        "carbon_usd": flows.carbon_usd,
        "net_usd": flows.net_usd,
        "discount_factor": calendar.discount_factors(),
    }
    begun = np.logical_or.accumulate(flows.capital_usd.any(axis=0))
    yearly = {name: amounts[..., begun] for name, amounts in yearly.items()}
    return {
        "uprate_economics": economics,
        "uprate_cash_flows": expand(keys, {"year": calendar.years[begun].astype(int)}, yearly),
        "uprate_discount_rates": expand(
            keys, {"discount_rate": rates}, {"npv_usd": at_rates.net_usd, "bcr": at_rates.bcr}
        ),
        "uprate_cost_models": expand(
            keys,
            {"cost_model": list(by_model)},
            {
                "capital_usd": np.transpose(
                    [online_capital_usd(market, added_mw, m) for m in by_model]
                ),
                "npv_usd": np.transpose([each.net_usd for each in by_model_present]),
                "bcr": np.transpose([each.bcr for each in by_model_present]),
            },
        ),
    }
