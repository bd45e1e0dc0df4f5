"""Which jobs each fleet should do, and in which years, within its limits."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailrace.decision.solver import Limit, best_programme
from tailrace.economics.job_dates import LEAST_NPV_USD
from tailrace.economics.packing import unpacked
from tailrace.frames import stacked
from tailrace.settings.portfolio import PortfolioSettings
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: Of two years that are worth the same, the nearer to a job's own wins by this share a year.
_TIE_BREAK = 1e-7
#: No money goes to a job that avoids less than this in a year, even where there is no budget.
LEAST_TONNES = 1.0


class Candidate(NamedTuple):
    """A job in one year that the programme allows it.

    Attributes
    ----------
    worth
        What it adds to the plan's aim.
    spend_usd, units_out
        In each year from the base year.
    """

    job: Any
    year: int
    worth: float
    spend_usd: Floats
    units_out: Floats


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
    candidates = [each for job in jobs.itertuples() for each in _candidates(job, settings)]
    years = max((len(each.spend_usd) for each in candidates), default=0)
    spend_usd, units_out = np.zeros((2, len(candidates), years))
    for row, each in enumerate(candidates):
        spend_usd[row, : len(each.spend_usd)] = each.spend_usd
        units_out[row, : len(each.units_out)] = each.units_out.round(3)
    limits = list(_exclusions(each.job.claims for each in candidates))
    if settings.budget_usd is not None:
        capital_usd = np.array([each.job.capital_usd for each in candidates])
        limits.append(Limit(np.arange(len(candidates)), capital_usd, settings.budget_usd))
    plants = np.array([each.job.plant_id for each in candidates])
    limits += _yearly_limits(scenario.base_year, settings, plants, spend_usd, units_out)
    chosen, gap = best_programme(np.array([each.worth for each in candidates]), limits)

    planned = {
        each.job.Index: each.year for each, taken in zip(candidates, chosen, strict=True) if taken
    }
    own_year = jobs["best_year"].fillna(jobs["first_year"]).astype(int)
    dated = {
        "year": [planned.get(row, year) for row, year in own_year.items()],
        "is_chosen": jobs.index.isin(planned),
    }
    kept = ("plant_id", "option", "best_year")
    yield "option_years", {name: jobs[name].to_numpy() for name in kept} | dated
    yield "plan_searches", {"fleet": fleet, "optimality_gap": gap}

    total_usd, total_out = spend_usd[chosen].sum(axis=0), units_out[chosen].sum(axis=0)
    busy = np.flatnonzero(total_usd + total_out)
    calendar_years = (scenario.base_year + busy).tolist()
    by_year = {
        "fleet": fleet,
        "year": calendar_years,
        "spending_usd": total_usd[busy],
        "units_out": total_out[busy].round(),
        "yearly_budget_usd": [settings.budget_of(year) for year in calendar_years],
    }
    yield "plan_years", by_year


def _candidates(job: Any, settings: PortfolioSettings) -> Iterator[Candidate]:
    """Yield a row of ``option_dates`` in its best year, and in any that a yearly limit may need."""
    npv_usd = unpacked(job.dated_npv)
    best = 0 if pd.isna(job.best_year) else int(job.best_year) - job.first_year
    if settings.objective == "npv":
        worth = npv_usd * (npv_usd >= LEAST_NPV_USD) * (best < len(npv_usd))
    else:
        worth = np.full_like(npv_usd, job.tonnes_co2e * (job.tonnes_co2e > LEAST_TONNES))
    if not (job.is_possible and worth.any()):
        return
    spend_usd = unpacked(job.spending).reshape(len(npv_usd), -1)
    units_out = unpacked(job.units_out, "<f4").reshape(len(npv_usd), -1)
    best = min(best, len(npv_usd) - 1)
    for date in np.flatnonzero(worth).tolist() if settings.has_yearly_limits else [best]:
        nearest_wins = 1 - _TIE_BREAK * abs(date - best)
        year = job.first_year + date
        yield Candidate(job, year, worth[date] * nearest_wins, spend_usd[date], units_out[date])


def _exclusions(claims: Iterable[str]) -> Iterator[Limit]:
    """Yield the limits that no two candidates make the same claim. Claims are a line apiece."""
    claimed: dict[str, list[int]] = {}
    for place, own in enumerate(claims):
        for claim in own.splitlines():
            claimed.setdefault(claim, []).append(place)
    distinct = {tuple(members) for members in claimed.values() if len(members) > 1}
    return map(Limit.one_of, sorted(distinct))


def _yearly_limits(
    base_year: int, settings: PortfolioSettings, plants: Any, spend_usd: Floats, units_out: Floats
) -> Iterator[Limit]:
    """Yield each year's limits, from arrays with shape (candidate, year)."""
    every = np.arange(len(plants))
    for year, (usd, out) in enumerate(zip(spend_usd.T, units_out.T, strict=True), base_year):
        if (most_usd := settings.budget_of(year)) is not None:
            yield Limit(every, usd, most_usd)
        if settings.max_units_out is not None:
            yield Limit(every, out, settings.max_units_out)
        if settings.max_units_out_per_plant is not None:
            for plant in np.unique(plants[out > 0]):
                own = np.flatnonzero(plants == plant)
                yield Limit(own, out[own], settings.max_units_out_per_plant)
