"""What to fund within each budget and when, how sure the total is, and what it rests on."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd

from tailrace.decision.candidates import Candidates, Choice
from tailrace.decision.packing import unpacked
from tailrace.decision.sampling import PERCENTILES, percentiles
from tailrace.decision.verdicts import stake_usd
from tailrace.frames import joined
from tailrace.settings.portfolio import Objective, PortfolioSettings
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

_SUMMED = ("capital_usd", "added_mw", "gained_mwh", "tonnes_co2e")
_Rows = dict[str, Any]


def portfolio_tables(
    scenarios: Sequence[Scenario],
    fleets: Mapping[str, str],
    settings: PortfolioSettings,
    investment_options: pd.DataFrame,
    option_uncertainty: pd.DataFrame,
    option_arrays: pd.DataFrame,
) -> dict[str, _Rows]:
    """Tabulate each fleet's best portfolio for each aim and budget. `fleets` is by plant."""
    key = ["scenario", "plant_id", "option"]
    rows = investment_options.merge(option_uncertainty, on=key).merge(option_arrays, on=key)
    by_name, pieces = {scenario.name: scenario for scenario in scenarios}, dict[str, list[_Rows]]()
    rows = rows[rows["scenario"].isin(by_name)]
    for (name, fleet), own in rows.groupby(["scenario", rows["plant_id"].map(fleets)]):
        scenario = by_name[name]
        found = Candidates(own.reset_index(drop=True), scenario.base_year)
        for table, columns in _portfolios(scenario, found, settings):
            pieces.setdefault(table, []).append({"scenario": name, "fleet": fleet} | columns)
    return {table: joined(parts) for table, parts in pieces.items()}


def _portfolios(
    scenario: Scenario, found: Candidates, settings: PortfolioSettings
) -> list[tuple[str, _Rows]]:
    plan_usd = math.inf if settings.budget_usd is None else settings.budget_usd
    draws: dict[int, Floats] = {}
    tables: list[tuple[str, _Rows]] = []
    for objective in get_args(Objective):
        for budget_usd in sorted({*settings.frontier_budgets_usd, plan_usd, math.inf}):
            is_plan = (objective, budget_usd) == (settings.objective, plan_usd)
            choice = found.best(objective, budget_usd, settings if is_plan else None)
            items, total = _items(found, choice), _total(found, choice, draws)
            key = {
                "objective": objective,
                "budget_usd": budget_usd if budget_usd < math.inf else None,
            }
            tables += [
                ("portfolio_choices", key | items),
                ("portfolio_frontier", key | total | {"is_plan": is_plan}),
            ]
            if is_plan:
                studies = _studies(found, choice)
                summary = _summary(found, choice, items, studies)
                tables += [
                    ("plan_summary", key | total | summary),
                    ("plan_rates", _at_rates(scenario, found, choice)),
                    ("plan_years", _by_year(found, choice, settings)),
                    ("plan_studies", studies),
                ]
    return tables


def _items(found: Candidates, choice: Choice) -> _Rows:
    rows, (central_usd, mean_usd) = choice.rows, found.shifts_usd(choice).T
    online_year = found.column("first_year")[rows] + choice.dates
    start_year = found.column("start_year")[rows].copy()
    for at in np.flatnonzero(online_year != found.column("online_year")[rows]):
        spent = found.dates(rows[at]).spending_usd[choice.dates[at]] > 0
        start_year[at] = found.base_year + spent.argmax()
    return {
        "plant_id": found.column("plant_id")[rows],
        "option": found.column("option")[rows],
        "start_year": start_year,
        "online_year": online_year,
        "npv_usd": found.column("npv_usd")[rows] + central_usd,
        "npv_mean_usd": found.column("npv_mean_usd")[rows] + mean_usd,
    }


def _total(found: Candidates, choice: Choice, draws: dict[int, Floats]) -> _Rows:
    """Plants share their draws of price, discount rate and hydrology, so draws can be summed."""
    rows, (central_usd, mean_usd) = choice.rows, found.shifts_usd(choice).sum(axis=0)
    for row in set(rows) - draws.keys():
        draws[row] = unpacked(found.column("npv_draws")[row], "<f4")
    kept = min((len(draws[row]) for row in rows), default=1)
    total_usd = sum((draws[row][:kept] for row in rows), np.zeros(kept)) + mean_usd
    return {
        "options": len(rows),
        **{name: found.column(name)[rows].sum() for name in _SUMMED},
        "npv_usd": found.column("npv_usd")[rows].sum() + central_usd,
        "npv_mean_usd": found.column("npv_mean_usd")[rows].sum() + mean_usd,
        **{
            f"npv_p{p}_usd": usd for p, usd in zip(PERCENTILES, percentiles(total_usd), strict=True)
        },
        "chance_bcr_above_1": (total_usd > 0).mean(),
        "optimality_gap": choice.gap,
    }


def _studies(found: Candidates, choice: Choice) -> _Rows:
    """Of options that exclude each other, the one most worth studying, unless another is funded."""
    mean_usd, information_usd = found.column("npv_mean_usd"), found.column("information_usd")
    hoped_usd = stake_usd(information_usd, mean_usd)
    at_stake_usd = np.maximum(hoped_usd - found.column("failure_stake_usd"), 0)
    open_ = np.flatnonzero(found.column("verdict") == "study")
    taken, rows = {claim for row in choice.rows for claim in found.claims[row]}, []
    for row in open_[np.lexsort((-mean_usd[open_], -hoped_usd[open_], -at_stake_usd[open_]))]:
        if taken.isdisjoint(found.claims[row]):
            taken.update(found.claims[row])
            rows.append(row)
    return {
        **{name: found.column(name)[rows] for name in ("plant_id", "option", "information_usd")},
        "at_stake_usd": at_stake_usd[rows],
        "study_rank": np.arange(len(rows)) + 1,
    }


def _summary(found: Candidates, choice: Choice, items: _Rows, studies: _Rows) -> _Rows:
    funded = found.rows.take(choice.rows)

    def share(part: float, whole: float) -> float | None:
        return part / whole if whole > 0 else None

    benefit_usd, capital_usd = funded["pv_benefit_usd"].sum(), funded["capital_usd"]
    by_plant = pd.Series(items["npv_mean_usd"]).groupby(items["plant_id"]).sum()
    drivers = (funded["npv_p90_usd"] - funded["npv_p10_usd"]).groupby(funded["main_driver"]).sum()
    return {
        "first_start_year": min(items["start_year"], default=None),
        "options_considered": len(found.rows),
        "options_to_study": len(studies["option"]),
        "information_usd": studies["information_usd"].sum(),
        "at_stake_usd": studies["at_stake_usd"].sum(),
        "plants_barred": int(found.rows.groupby("plant_id")["barred"].all().sum()),
        "capacity_share": share(funded["pv_capacity_usd"].sum(), benefit_usd),
        "avoided_share": share(funded["pv_avoided_usd"].sum(), benefit_usd),
        "quoted_share": share(
            capital_usd[funded["cost_basis"] == "quote"].sum(), capital_usd.sum()
        ),
        "simulated_share": share(
            capital_usd[funded["energy_basis"] == "simulated"].sum(), capital_usd.sum()
        ),
        "largest_plant_id": by_plant.idxmax() if len(by_plant) else None,
        "largest_plant_share": share(by_plant.max(), by_plant.sum()),
        "main_driver": drivers.idxmax() if len(drivers) else None,
        "dollar_year": found.base_year,
    }


def _at_rates(scenario: Scenario, found: Candidates, choice: Choice) -> _Rows:
    rates = np.array(scenario.plan_rates)

    def values_usd(name: str) -> Floats:
        dated = zip(found.column(name)[choice.rows], choice.dates, strict=True)
        own = [unpacked(text).reshape(-1, len(rates))[date] for text, date in dated]
        return np.reshape(own, (-1, len(rates)))

    mean_usd = values_usd("mean_at_rates")
    return {
        "discount_rate": rates,
        "real_discount_rate": np.round((1 + rates) / (1 + scenario.inflation_rate) - 1, 10),
        "is_own": rates == scenario.discount_rate,
        "npv_usd": values_usd("central_at_rates").sum(axis=0),
        "npv_mean_usd": mean_usd.sum(axis=0),
        "options_paying": (mean_usd > 0).sum(axis=0),
    }


def _by_year(found: Candidates, choice: Choice, settings: PortfolioSettings) -> _Rows:
    spending_usd, units_out = (each.sum(axis=0) for each in found.by_year(choice))
    years = np.flatnonzero(spending_usd + units_out)
    return {
        "year": found.base_year + years,
        "spending_usd": spending_usd[years],
        "units_out": units_out[years].round(),
        "yearly_budget_usd": [settings.budget_of(found.base_year + int(year)) for year in years],
    }
