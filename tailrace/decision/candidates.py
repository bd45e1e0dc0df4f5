"""What a programme chooses among: each job, in each year that it is allowed."""

from collections import defaultdict
from collections.abc import Iterator, Set
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailrace.economics.job_dates import LEAST_NPV_USD
from tailrace.economics.packing import unpacked
from tailrace.settings.portfolio import PortfolioSettings
from tailrace.units import Floats

#: Of two years that are worth the same, the nearer to a job's own wins by this share a year.
_TIE_BREAK = 1e-7
#: No money goes to a job that avoids less than this in a year, even where there is no budget.
LEAST_TONNES = 1.0
#: A plant's id, and a place among its logical units.
UnitAt = tuple[str, int]


class Outage(NamedTuple):
    """One unit's planned outage in one calendar year, and the present value that it loses."""

    unit: UnitAt
    year: int
    lost_usd: float


class Candidate(NamedTuple):
    """A job in one year.

    Attributes
    ----------
    job
        Its row of ``option_dates``.
    worth
        What it adds to the plan's aim, if it has its outages to itself.
    spend_usd
        In each year from the base year.
    """

    job: Any
    year: int
    worth: float
    spend_usd: Floats
    outages: list[Outage]


def shared_units(jobs: pd.DataFrame) -> set[UnitAt]:
    """Return the units at which two jobs could both be done, and so might share an outage."""
    on_unit: dict[UnitAt, list[Any]] = defaultdict(list)
    seeking = jobs["plant_id"].isin(jobs["plant_id"][jobs["seeks_shared_outage"]])
    for job in jobs[seeking].itertuples():
        for place in np.unique(_outage_rows(job)[:, 1]):
            on_unit[job.plant_id, int(place)].append(job)
    return {
        unit
        for unit, own in on_unit.items()
        if any(
            set(one.claims.splitlines()).isdisjoint(other.claims.splitlines())
            for one in own
            if one.seeks_shared_outage
            for other in own
        )
    }


def candidates_of(
    job: Any, settings: PortfolioSettings, shared: Set[UnitAt]
) -> Iterator[Candidate]:
    """Yield a job in its best year, and in any that a limit or a shared outage may call for."""
    npv_usd = unpacked(job.dated_npv)
    best = int(npv_usd.argmax()) if pd.isna(job.best_year) else int(job.best_year) - job.first_year
    rows = _outage_rows(job)
    on_shared = np.isin(rows[:, 1], [at for plant_id, at in shared if plant_id == job.plant_id])
    if settings.objective == "npv":
        spared_usd = np.bincount(rows[:, 0].astype(int), rows[:, 3] * on_shared, len(npv_usd))
        worth, useful = npv_usd, (npv_usd + spared_usd >= LEAST_NPV_USD) & (best < len(npv_usd))
    else:
        worth = np.full_like(npv_usd, job.tonnes_co2e)
        useful = worth > LEAST_TONNES
    dates = np.flatnonzero((useful & job.is_possible) | job.is_required).tolist()
    best = min(best, len(npv_usd) - 1)
    if not (settings.has_yearly_limits or on_shared.any()):
        dates = [best] if best in dates else []
    spend_usd = unpacked(job.spending).reshape(len(npv_usd), -1)
    for date in dates:
        outages = [
            Outage((job.plant_id, int(place)), int(year), lost_usd)
            for _, place, year, lost_usd in rows[rows[:, 0] == date].tolist()
        ]
        nearest_wins = worth[date] - _TIE_BREAK * abs(worth[date] * (date - best))
        yield Candidate(job, job.first_year + date, nearest_wins, spend_usd[date], outages)


def _outage_rows(job: Any) -> Floats:
    return unpacked(job.outages).reshape(-1, 4)
