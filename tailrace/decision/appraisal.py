"""Each job at a plant, valued in its year: that of the plan, or else its best."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from tailrace.decision import option_tables, uprate_tables
from tailrace.decision.actions import not_assessed
from tailrace.decision.assessment import Assessment
from tailrace.decision.draws import Sampler
from tailrace.economics.job_costs import quote_slip
from tailrace.economics.job_dates import PlantCase, claims_of
from tailrace.economics.offers import jobs_at
from tailrace.economics.scenario_energy import months_by_case
from tailrace.economics.site import Site
from tailrace.frames import stacked

_Pieces = Iterator[tuple[str, dict[str, Any]]]


def appraise_plant(
    case: PlantCase, sampler: Sampler, option_years: pd.DataFrame, simulated_sizes: pd.DataFrame
) -> dict[str, dict[str, Any]]:
    """Tabulate one plant's jobs under every scenario, from its rows of the two tables."""
    years = {(row.scenario, row.option): row for row in option_years.itertuples()}
    curves = months_by_case(simulated_sizes)

    def pieces(site: Site) -> _Pieces:
        assessed = []
        for job in jobs_at(site, case.projects):
            claims = claims_of(job, site.plant, case.release)
            if message := case.blocked_by:
                message = f"The plant failed a check. {message}"
            if problem := message or quote_slip(site.plant, job):
                rows = option_tables.without_figures(site, job, claims, not_assessed(problem))
            else:
                dated = years[site.scenario.name, job.id]
                valued = Assessment(site, job, dated.year, dated.best_year, sampler.draw(site, job))
                rows = option_tables.job_rows(valued, claims, sampler, in_programme=dated.is_chosen)
                assessed.append(valued)
            yield from ((table, {"option": job.id} | row) for table, row in rows.items())
        yield from uprate_tables.increment_rows(site, assessed)
        curve = curves.get((site.scenario.hydrology.name, site.plant.id))
        if curve and not case.blocked_by:
            yield from uprate_tables.size_rows(site, curve)

    return stacked(
        (table, {"scenario": site.scenario.name, "plant_id": site.plant.id} | rows)
        for site in case.sites()
        for table, rows in pieces(site)
    )
