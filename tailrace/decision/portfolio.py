"""What to fund within each budget, and how sure the total is."""

import math
from typing import get_args

import numpy as np
import pandas as pd

from tailrace.decision.knapsack import best_choice
from tailrace.decision.options import Options, exclusion_groups, fleet_options
from tailrace.decision.uncertainty import PERCENTILES, Sampler, npv_usd, percentiles
from tailrace.economics.scenario_energy import Fleet
from tailrace.markets.market import Market
from tailrace.settings.portfolio import Objective, PortfolioSettings
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.units import Floats

_VALUE_COLUMNS: dict[Objective, str] = {"npv": "npv_usd", "co2e": "tonnes_co2e"}
_SUMMED = ("capital_usd", "npv_usd", "added_mw", "gained_mwh", "tonnes_co2e")


def portfolio_tables(
    market: Market,
    fleet: Fleet,
    refurbishment: RefurbishmentSettings,
    sampler: Sampler,
    settings: PortfolioSettings,
) -> dict[str, pd.DataFrame]:
    """Tabulate the best portfolio of each fleet for each aim and budget."""
    by_fleet: dict[str, list[Options]] = {}
    for options in fleet_options(market, fleet, refurbishment):
        by_fleet.setdefault(options.energy.plant.fleet, []).append(options)
    frontiers = [_frontier(market, found, sampler, settings) for found in by_fleet.values()]
    names = ("portfolio_frontier", "portfolio_choices")
    return dict(zip(names, map(pd.concat, zip(*frontiers, strict=True)), strict=False))


def _frontier(
    market: Market, found: list[Options], sampler: Sampler, settings: PortfolioSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    columns = _columns(market, found)
    groups = np.unique(exclusion_groups(found), return_inverse=True)[1]
    plan_usd = math.inf if settings.budget_usd is None else settings.budget_usd
    budgets = sorted({*settings.frontier_budgets_usd, plan_usd, math.inf})
    cases = [(objective, budget) for objective in get_args(Objective) for budget in budgets]
    chosen = np.array(
        [
            best_choice(columns[_VALUE_COLUMNS[objective]], columns["capital_usd"], groups, budget)
            for objective, budget in cases
        ]
    )

    # Plants share their draws of price, discount rate and hydrology, so the draws can be summed.
    draws, start = np.zeros((len(cases), sampler.settings.draws)), 0
    for options in found:
        own = chosen[:, start : (start := start + len(options.ids))]
        if own.any():
            draws += own @ npv_usd(market, options, sampler.draw(market.scenario, options))

    keys = pd.DataFrame(cases, columns=["objective", "budget_usd"]).replace(math.inf, np.nan)
    keys = keys.assign(scenario=market.scenario.name, fleet=found[0].energy.plant.fleet)
    frontier = keys.assign(
        is_plan=[case == (settings.objective, plan_usd) for case in cases],
        options=chosen.sum(axis=1),
        **{name: chosen @ columns[name] for name in _SUMMED},
        **{f"npv_p{p}_usd": usd for p, usd in zip(PERCENTILES, percentiles(draws).T, strict=True)},
        chance_bcr_above_1=(draws > 0).mean(axis=1),
    )
    case, option = np.nonzero(chosen)
    names = np.array([(each.energy.plant.id, name) for each in found for name in each.ids])
    return frontier, keys.take(case).assign(plant_id=names[option, 0], option=names[option, 1])


def _columns(market: Market, found: list[Options]) -> dict[str, Floats]:
    factors = market.discount_factors()
    per_plant = [
        (
            options.flows.capital_usd[:, 0],
            options.flows.net_usd @ factors,
            options.added_mw,
            options.yearly_mwh.mean(axis=1),
            options.yearly_mwh.mean(axis=1) * market.tonnes_co2e_per_mwh(options.energy.plant),
        )
        for options in found
    ]
    return dict(zip(_SUMMED, map(np.concatenate, zip(*per_plant, strict=True)), strict=True))
