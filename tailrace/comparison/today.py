"""Today's plan under the headline scenario, and what its jobs are valued on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import pandas as pd

from tailrace.comparison.prices import saved_prices
from tailrace.comparison.saved import FORMAT_VERSION, SavedJob, SavedPlan, SavedPlant, SavedWork
from tailrace.economics.job_dates import PlantCase
from tailrace.economics.jobs import Job
from tailrace.errors import TailraceError
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings import Settings
from tailrace.stages.valuation import plant_cases
from tailrace.tables.decision import OPTION_UNCERTAINTY, OPTION_YEARS
from tailrace.wiring.run import Run
from tailrace.wiring.task import loaded


@dataclass(frozen=True)
class Today:
    """The plan, and the means to value any job as the plan's are.

    Attributes
    ----------
    cases
        By plant id, each under the one scenario. Their rows are read when first needed.
    options
        That scenario's rows of ``option_years``, with each job's ``npv_mean_usd``.
    """

    settings: Settings
    cases: Mapping[str, PlantCase]
    options: pd.DataFrame
    _loaded: dict[int, Any] = field(default_factory=dict, init=False, repr=False)
    _jobs: dict[str, dict[str, Job]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def market(self) -> Market:
        market: Market = loaded(next(iter(self.cases.values())).markets[0], self._loaded)
        return market

    @cached_property
    def plants(self) -> dict[str, Plant]:
        return {plant_id: case.fleet.plants[0] for plant_id, case in self.cases.items()}

    def case(self, plant_id: str) -> PlantCase:
        case: PlantCase = loaded(self.cases[plant_id], self._loaded)
        return case

    def jobs(self, plant_id: str) -> dict[str, Job]:
        """Return the jobs that can be assessed at a plant, by id."""
        if plant_id not in self._jobs:
            case = self.case(plant_id)
            offered = case.jobs(next(case.sites()))
            self._jobs[plant_id] = {job.id: job for job, _, problem in offered if not problem}
        return self._jobs[plant_id]

    @cached_property
    def plan(self) -> dict[str, SavedPlant]:
        """The plan's jobs, by plant id."""
        chosen = self.options[self.options["is_chosen"] & self.options["plant_id"].isin(self.cases)]
        return {id_: self._planned_at(id_, rows) for id_, rows in chosen.groupby("plant_id")}

    def as_saved(self, at: datetime) -> SavedPlan:
        """Return the plan with all that it rests on but the plants' energy."""
        return SavedPlan(
            format_version=FORMAT_VERSION,
            saved_at=at,
            scenario=self.market.scenario,
            refurbishment=self.settings.refurbishment,
            uncertainty=self.settings.uncertainty,
            plants=self.plan,
            prices=saved_prices(self.market, (self.plants[id_] for id_ in self.plan)),
        )

    def of_fleets(self, fleets: Collection[str]) -> "Today":
        """Return the same for some fleets alone."""
        own = {id_: case for id_, case in self.cases.items() if self.plants[id_].fleet in fleets}
        return replace(self, cases=own)

    def _planned_at(self, plant_id: str, rows: pd.DataFrame) -> SavedPlant:
        plant, offered = self.plants[plant_id], self.jobs(plant_id)
        if not offered.keys() >= set(rows["option"]):
            raise TailraceError(f"{plant.name} has changed since its plan was made: run again")
        jobs = [
            SavedJob(
                work=SavedWork.of(replace(offered[row.option], outage_share=row.outage_share)),
                year=row.year,
                npv_usd=row.npv_mean_usd,
            )
            for row in rows.itertuples()
        ]
        kept = "name", "fleet", "price_region", "egrid_subregion", "dollar_year", "outage_log"
        own = {name: getattr(plant, name) for name in kept}
        return SavedPlant(**own, units=plant.logical_units, jobs=tuple(jobs))


def today_of(run: Run) -> Today:
    """Read today's plan from a run whose stages are up to date."""
    name = run.settings.headline or "current"
    cases = {
        plant_id: replace(case, markets=own)
        for plant_id, case in plant_cases(run)
        if (own := [market for market in case.markets if market.scenario.name == name])
    }
    if not cases:
        raise TailraceError(f"there is no plan: no plant has been valued under {name!r}")
    key = ["plant_id", "option"]
    years, valued = (run.rows(t, scenario=name).load() for t in (OPTION_YEARS, OPTION_UNCERTAINTY))
    return Today(run.settings, cases, years.merge(valued[[*key, "npv_mean_usd"]], on=key))
