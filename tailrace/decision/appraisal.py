"""Each job at a plant, valued in its year: that of the plan, or else its best."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tailrace.decision.actions import not_assessed
from tailrace.decision.assessment import Assessment
from tailrace.decision.draws import Sampler
from tailrace.decision.option_tables import job_rows, without_figures
from tailrace.decision.plant_tables import plant_rows
from tailrace.decision.uprate_tables import increment_rows, size_rows
from tailrace.economics.job_dates import PlantCase, claims_of
from tailrace.economics.scenario_energy import months_by_case
from tailrace.economics.site import Site
from tailrace.finance.time_value import internal_rate_of_return
from tailrace.frames import stacked

_Pieces = Iterator[tuple[str, dict[str, Any]]]


def appraise_plant(
    case: PlantCase, sampler: Sampler, option_years: pd.DataFrame, simulated_sizes: pd.DataFrame
) -> dict[str, dict[str, Any]]:
    """Tabulate one plant's jobs under every scenario, from its rows of the two tables."""
    years = {(row.scenario, row.option): row for row in option_years.itertuples()}
    curves = months_by_case(simulated_sizes)

    def pieces(site: Site) -> _Pieces:
        rows, assessed, planned = {}, [], []
        for job, own, problem in case.jobs(site):
            claims = claims_of(job, site.plant, case.release)
            if problem:
                rows[job.id] = without_figures(site, job, claims, not_assessed(problem))
                continue
            dated = years[site.scenario.name, job.id]
            as_planned = replace(job, outage_share=dated.outage_share)
            valued = Assessment(
                own, as_planned, dated.year, dated.best_year, sampler.draw(own, job)
            )
            rows[job.id] = job_rows(valued, claims, sampler, in_programme=dated.is_chosen)
            assessed.append(valued)
            planned += [valued] * dated.is_chosen

        # Finding a rate of return takes many trials, which the jobs can share.
        net_usd = np.reshape([a.flows.net_usd for a in assessed], (-1, len(site.calendar.years)))
        irr = dict(zip((a.job.id for a in assessed), internal_rate_of_return(net_usd), strict=True))
        for option, tables in rows.items():
            tables["investment_options"]["irr"] = irr.get(option)
            yield from ((table, {"option": option} | row) for table, row in tables.items())
        yield from increment_rows(site, assessed, irr)
        yield from plant_rows(site.without_energy if case.blocked_by else site, planned)
        curve = curves.get((site.scenario.hydrology.name, site.plant.id))
        if curve and not case.blocked_by:
            yield from size_rows(site, curve)

    return stacked(
        (table, {"scenario": site.scenario.name, "plant_id": site.plant.id} | rows)
        for site in case.sites()
        for table, rows in pieces(site)
    )
