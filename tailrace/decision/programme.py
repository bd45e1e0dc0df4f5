"""Which jobs each fleet should do, and in which years, within its limits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailrace.decision.candidates import Candidate, candidates_of, shared_units
from tailrace.decision.shared_outages import borne_shares, outage_terms, units_out
from tailrace.decision.solver import Limit, best_programme
from tailrace.frames import stacked
from tailrace.settings.portfolio import PortfolioSettings
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats


def by_fleet(
    rows: pd.DataFrame, scenarios: Sequence[Scenario], fleets: Mapping[str, str]
) -> Iterator[tuple[Scenario, str, pd.DataFrame]]:
    """Split rows of jobs by scenario and fleet. `fleets` gives each plant's."""
    by_name = {scenario.name: scenario for scenario in scenarios}
    rows = rows[rows["scenario"].isin(by_name)]
    for (name, fleet), own in rows.groupby(["scenario", rows["plant_id"].map(fleets)]):
        yield by_name[name], fleet, own.reset_index(drop=True)


def programme_tables(
    scenarios: Sequence[Scenario],
    fleets: Mapping[str, str],
    settings: PortfolioSettings,
    option_dates: pd.DataFrame,
) -> dict[str, dict[str, Any]]:
    """Give every job its year, and tabulate what each fleet's programme does in each year."""
    return stacked(
        (table, {"scenario": scenario.name} | rows)
        for scenario, fleet, jobs in by_fleet(option_dates, scenarios, fleets)
        for table, rows in _programme(scenario, fleet, jobs, settings)
    )


def _programme(
    scenario: Scenario, fleet: str, jobs: pd.DataFrame, settings: PortfolioSettings
) -> Iterator[tuple[str, dict[str, Any]]]:
    shared = shared_units(jobs)
    candidates = [c for job in jobs.itertuples() for c in candidates_of(job, settings, shared)]
    spend_usd = np.zeros((len(candidates), max((len(c.spend_usd) for c in candidates), default=0)))
    required: dict[int, list[int]] = defaultdict(list)
    for row, each in enumerate(candidates):
        spend_usd[row, : len(each.spend_usd)] = each.spend_usd
        if each.job.is_required:
            required[each.job.Index].append(row)
    outages = outage_terms(candidates, shared, settings)
    chosen, gap = best_programme(
        np.array([each.worth for each in candidates]) + outages.pooled_usd,
        [
            *_exclusions(candidates),
            *_budgets(scenario.base_year, settings, candidates, spend_usd),
            *outages.limits,
        ],
        outages.excesses,
        [np.array(rows) for rows in required.values()],
    )

    plan = [each for each, taken in zip(candidates, chosen, strict=True) if taken]
    held = [each.job.Index for each in plan]
    year = jobs["best_year"].fillna(jobs["first_year"]).to_numpy(int, copy=True)
    outage_share = np.ones(len(jobs))
    year[held], outage_share[held] = [each.year for each in plan], borne_shares(plan, shared)
    dated = {"year": year, "is_chosen": jobs.index.isin(held), "outage_share": outage_share}
    kept = ("plant_id", "option", "best_year")
    yield "option_years", {name: jobs[name].to_numpy() for name in kept} | dated
    yield "plan_searches", {"fleet": fleet, "optimality_gap": gap}
    yield "plan_years", {"fleet": fleet} | _years(scenario, settings, plan, spend_usd[chosen])


def _years(
    scenario: Scenario, settings: PortfolioSettings, plan: Sequence[Candidate], spend_usd: Floats
) -> dict[str, Any]:
    """Add up each year with any spending or outage. `spend_usd` is by (job, year)."""
    total_usd, out = spend_usd.sum(axis=0), units_out(plan)
    required_usd = spend_usd[np.array([each.job.is_required for each in plan], bool)].sum(axis=0)
    years = sorted({*(scenario.base_year + np.flatnonzero(total_usd)).tolist(), *out})
    at = np.array(years, dtype=int) - scenario.base_year
    budget_usd = np.array([settings.budget_of(year) for year in years], dtype=float)
    return {
        "year": years,
        "spending_usd": total_usd[at],
        "units_out": [out.get(year, 0) for year in years],
        "yearly_budget_usd": budget_usd,
        "required_usd": required_usd[at],
        "shortfall_usd": np.fmax(required_usd[at] - budget_usd, 0).round(),
    }


def _exclusions(candidates: Sequence[Candidate]) -> Iterator[Limit]:
    """Yield the limits that no two candidates make the same claim. Claims are a line apiece."""
    claimed: dict[str, list[int]] = {}
    for place, each in enumerate(candidates):
        for claim in each.job.claims.splitlines():
            claimed.setdefault(claim, []).append(place)
    distinct = {tuple(members) for members in claimed.values() if len(members) > 1}
    return map(Limit.one_of, sorted(distinct))


def _budgets(
    base_year: int, settings: PortfolioSettings, candidates: Sequence[Candidate], spend_usd: Floats
) -> Iterator[Limit]:
    """Yield the limits on capital in all and in each year. `spend_usd` is by (candidate, year)."""
    every = np.arange(len(candidates))
    if settings.budget_usd is not None:
        capital_usd = np.array([each.job.capital_usd for each in candidates])
        yield Limit(every, capital_usd, settings.budget_usd)
    for year, usd in enumerate(spend_usd.T, base_year):
        if (most_usd := settings.budget_of(year)) is not None:
            yield Limit(every, usd, most_usd)
