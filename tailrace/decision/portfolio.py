"""What each fleet's plan adds up to, how sure that is, and what other budgets would buy."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd

from tailrace.decision.candidates import LEAST_TONNES
from tailrace.decision.frontier import best_portfolios
from tailrace.decision.programme import by_fleet
from tailrace.decision.sampling import PERCENTILES, percentiles
from tailrace.decision.stakes import at_stake_usd
from tailrace.economics.job_dates import LEAST_NPV_USD
from tailrace.economics.packing import unpacked
from tailrace.frames import stacked
from tailrace.settings.portfolio import Objective, PortfolioSettings
from tailrace.settings.scenario import Scenario

_KEY = ["scenario", "plant_id", "option"]
_SUMMED = ("capital_usd", "added_mw", "gained_mwh", "tonnes_co2e", "npv_usd", "npv_mean_usd")
_CHOICES = ("plant_id", "option", "start_year", "online_year", "npv_usd", "npv_mean_usd")
_Rows = dict[str, Any]


def portfolio_tables(
    scenarios: Sequence[Scenario],
    fleets: Mapping[str, str],
    settings: PortfolioSettings,
    investment_options: pd.DataFrame,
    option_uncertainty: pd.DataFrame,
    option_arrays: pd.DataFrame,
    plan_searches: pd.DataFrame,
) -> dict[str, _Rows]:
    """Tabulate each fleet's plan, and its best portfolio for each other aim and budget.

    Every job keeps its year and its figures, whichever portfolio it is in. `fleets` is by plant.
    """
    jobs = investment_options.merge(option_uncertainty, on=_KEY).merge(option_arrays, "left", _KEY)
    gaps = plan_searches.set_index(["scenario", "fleet"])["optimality_gap"].to_dict()
    return stacked(
        (table, {"scenario": scenario.name, "fleet": fleet} | rows)
        for scenario, fleet, own in by_fleet(jobs, scenarios, fleets)
        for table, rows in _tables(scenario, own, settings, gaps.get((scenario.name, fleet), 0.0))
    )


def _tables(
    scenario: Scenario, jobs: pd.DataFrame, settings: PortfolioSettings, plan_gap: float
) -> Iterator[tuple[str, _Rows]]:
    plan_usd = math.inf if settings.budget_usd is None else settings.budget_usd
    columns = {name: jobs[name].to_numpy() for name in (*_SUMMED, *_CHOICES, "claims", "npv_draws")}
    # Required work is in every portfolio, and takes its money and its parts first.
    required = np.flatnonzero(jobs["action"] == "required")
    required_usd = columns["capital_usd"][required].sum()
    taken = {claim for claims in columns["claims"][required] for claim in claims.splitlines()}
    is_free = [taken.isdisjoint(claims.splitlines()) for claims in jobs["claims"].fillna("")]
    for objective in get_args(Objective):
        budgets_usd = sorted({*settings.frontier_budgets_usd, plan_usd, math.inf})
        offered = _worth(jobs, objective) * is_free, columns["capital_usd"], columns["claims"]
        best = best_portfolios(*offered, [max(usd - required_usd, 0) for usd in budgets_usd])
        for budget_usd, (optional, gap) in zip(budgets_usd, best, strict=True):
            rows = np.union1d(required, optional)
            if is_plan := (objective, budget_usd) == (settings.objective, plan_usd):
                rows, gap = np.flatnonzero(jobs["in_programme"]), plan_gap
            key = {
                "objective": objective,
                "budget_usd": None if math.isinf(budget_usd) else budget_usd,
            }
            total = _total({name: each[rows] for name, each in columns.items()})
            total["optimality_gap"] = gap
            yield "portfolio_choices", key | {name: columns[name][rows] for name in _CHOICES}
            yield "portfolio_frontier", key | total | {"is_plan": is_plan}
            if is_plan:
                plan = jobs.take(rows)
                studies = _studies(plan)
                yield "plan_summary", key | total | _summary(scenario, jobs, plan, studies)
                yield "plan_rates", _at_rates(scenario, plan)
                yield "plan_studies", studies


def _worth(jobs: pd.DataFrame, objective: Objective) -> Any:
    """Return what each job adds to an aim, or zero if it is not to be chosen for it."""
    if objective == "npv":
        worth = jobs["npv_mean_usd"]
        return worth.where((jobs["verdict"] != "no") & (worth >= LEAST_NPV_USD), 0).to_numpy()
    worth = jobs["tonnes_co2e"]
    return worth.where(jobs["is_possible"].eq(True) & (worth > LEAST_TONNES), 0).to_numpy()


def _total(chosen: _Rows) -> _Rows:
    """Plants share their draws of prices and of wet and dry years, so draws can be summed."""
    draws = [unpacked(text, "<f4") for text in chosen["npv_draws"]]
    kept = min(map(len, draws), default=1)
    total_usd = sum((each[:kept] for each in draws), np.zeros(kept))
    spread = zip(PERCENTILES, percentiles(total_usd), strict=True)
    return {
        "options": len(draws),
        **{name: chosen[name].sum() for name in _SUMMED},
        **{f"npv_p{percentile}_usd": usd for percentile, usd in spread},
        "chance_bcr_above_1": (total_usd > 0).mean(),
    }


def _studies(plan: pd.DataFrame) -> _Rows:
    """List the plan's jobs to develop, in order of what is at stake."""
    jobs = plan[plan["action"] == "develop"]
    columns = ("npv_mean_usd", "information_usd", "failure_stake_usd")
    npv_usd, information_usd, by_failures_usd = (jobs[name].to_numpy(float) for name in columns)
    stake_usd = at_stake_usd(npv_usd, information_usd, by_failures_usd)
    order = np.lexsort((-npv_usd, -stake_usd))
    return {
        **{name: jobs[name].to_numpy()[order] for name in ("plant_id", "option")},
        "information_usd": information_usd[order],
        "at_stake_usd": stake_usd[order],
        "study_rank": np.arange(len(order)) + 1,
    }


def _summary(scenario: Scenario, jobs: pd.DataFrame, plan: pd.DataFrame, studies: _Rows) -> _Rows:
    def share(part: float, whole: float) -> float | None:
        return part / whole if whole > 0 else None

    benefit_usd, capital_usd = plan["pv_benefit_usd"].sum(), plan["capital_usd"]
    quoted, simulated = plan["cost_basis"] == "quote", plan["energy_basis"] == "simulated"
    funded = plan["verdict"] == "fund"
    by_plant = plan["npv_mean_usd"].groupby(plan["plant_id"]).sum()
    drivers = (plan["npv_p90_usd"] - plan["npv_p10_usd"]).groupby(plan["main_driver"]).sum()
    open_plants = jobs["is_possible"].eq(True).groupby(jobs["plant_id"]).any()
    return {
        "first_start_year": min(plan["start_year"], default=None),
        "options_considered": len(jobs),
        "options_funded": int(funded.sum()),
        "options_quoted": int(quoted.sum()),
        "options_to_study": len(studies["option"]),
        "funded_capital_usd": capital_usd[funded].sum(),
        "information_usd": studies["information_usd"].sum(),
        "at_stake_usd": studies["at_stake_usd"].sum(),
        "plants_barred": int((~open_plants).sum()),
        "capacity_share": share(plan["pv_capacity_usd"].sum(), benefit_usd),
        "avoided_share": share(plan["pv_avoided_usd"].sum(), benefit_usd),
        "quoted_share": share(capital_usd[quoted].sum(), capital_usd.sum()),
        "simulated_share": share(capital_usd[simulated].sum(), capital_usd.sum()),
        "largest_plant_id": by_plant.idxmax() if len(by_plant) else None,
        "largest_plant_npv_usd": by_plant.max(),
        "largest_plant_share": share(by_plant.max(), by_plant.sum()),
        "main_driver": drivers.idxmax() if len(drivers) else None,
        "dollar_year": scenario.base_year,
    }


def _at_rates(scenario: Scenario, plan: pd.DataFrame) -> _Rows:
    rates = np.array(scenario.plan_rates)
    npv_usd = np.reshape([unpacked(text) for text in plan["npv_at_rates"]], (-1, len(rates)))
    return {
        "discount_rate": rates,
        "real_discount_rate": np.round((1 + rates) / (1 + scenario.inflation_rate) - 1, 10),
        "is_own": rates == scenario.discount_rate,
        "npv_usd": npv_usd.sum(axis=0),
        "npv_mean_usd": npv_usd.sum(axis=0),
        "options_paying": (npv_usd > 0).sum(axis=0),
    }
