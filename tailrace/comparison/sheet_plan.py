"""A sheet of projects and years, valued on today's inputs and compared with today's plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tailrace.comparison.changes import Change, Entry, JobKey, changes_between, entries
from tailrace.comparison.revaluing import Dated, npvs_usd
from tailrace.comparison.sheet import SheetRow
from tailrace.comparison.today import Today
from tailrace.config import id_from_text
from tailrace.decision.candidates import candidates_of, shared_units
from tailrace.decision.shared_outages import borne_shares
from tailrace.economics.job_dates import PlantCase, date_tables
from tailrace.economics.jobs import Job
from tailrace.errors import TailraceError
from tailrace.settings.portfolio import PortfolioSettings
from tailrace.tables.arrow import to_arrow, to_frame
from tailrace.tables.decision import OPTION_DATES


class SheetComparison(NamedTuple):
    """The rows of the comparison, and a sentence on each row of the sheet that has no NPV."""

    changes: list[Change]
    notes: list[str]


def against_sheet(rows: Sequence[SheetRow], today: Today) -> SheetComparison:
    """Compare today's plan with a sheet's, in the fleets at which the sheet has work."""
    listed, notes = _matched(rows, today)
    if not listed:
        raise TailraceError(" ".join(["the sheet names none of today's jobs.", *notes]))
    was: dict[JobKey, Entry] = {}
    for plant_id, jobs in listed.items():
        plant, case = today.plants[plant_id], today.case(plant_id)
        npvs = npvs_usd(case, _as_planned(case, jobs))
        for job, year in jobs:
            was[plant_id, job.id] = Entry(plant.fleet, plant.name, job.name, year, npvs.get(job.id))
            if job.id not in npvs:
                notes.append(
                    f"{job.name} ({job.id}) counts for nothing: "
                    + (
                        "it is not assessed today."
                        if year in today.market.calendar.years
                        else f"{year} is outside the years that are valued."
                    )
                )
    now = today.of_fleets({entry.fleet for entry in was.values()}).plan
    return SheetComparison(changes_between(was, entries(now), {}), notes)


def _matched(rows: Sequence[SheetRow], today: Today) -> tuple[dict[str, Dated], list[str]]:
    """Find each row's job, by plant id, and say which rows have none or several."""
    projects = {(id_, job.id): job for id_, case in today.cases.items() for job in case.projects}
    valued = zip(today.options["plant_id"], today.options["option"], strict=True)
    plants_of: dict[str, list[str]] = defaultdict(list)
    for plant_id, option in sorted({*projects, *valued}):
        if plant_id in today.plants:
            plants_of[option].append(plant_id)

    listed: dict[str, list[tuple[Job, int]]] = defaultdict(list)
    unknown, ambiguous = [], []
    for row in rows:
        option = row.id.lower() if row.id.lower() in plants_of else id_from_text(row.id)
        found = plants_of.get(option, [])
        # An owner's project has an id of its own, and a generic job needs its plant.
        found = [id_ for id_ in found if (id_, option) in projects] or [
            id_
            for id_ in found
            if not row.plant
            or id_from_text(row.plant) in map(id_from_text, (id_, today.plants[id_].name))
        ]
        if len(found) == 1:
            job = projects.get((found[0], option)) or today.jobs(found[0])[option]
            listed[found[0]].append((job, row.year))
        elif found:
            ambiguous.append(row.id)
        else:
            unknown.append(row.id)
    left_out = {
        "no job has these ids": unknown,
        "several plants have these jobs, so they need a column Plant": ambiguous,
    }
    notes = [f"Left out, as {why}: {', '.join(ids)}." for why, ids in left_out.items() if ids]
    return dict(listed), notes


def _as_planned(case: PlantCase, jobs: Dated) -> Dated:
    """Fix each job that can be assessed in its year, and share outages as the programme does."""
    fixed = {job.id: _in_year(job, year) for job, year in jobs}
    tables = date_tables(replace(case, projects=list(fixed.values()), generic_options=False))
    dates = to_frame(to_arrow(OPTION_DATES, tables.get(OPTION_DATES.name, {})))
    # Marked as required, a job is a candidate whether or not it pays.
    dates = dates.assign(is_required=True)
    dates = dates[dates["option"].isin(fixed)]
    dates = dates[dates["first_year"] == [fixed[id_].online_year for id_ in dates["option"]]]
    shared, no_limits = shared_units(dates), PortfolioSettings()
    plan = [each for job in dates.itertuples() for each in candidates_of(job, no_limits, shared)]
    return [
        (replace(fixed[each.job.option], outage_share=share), each.year)
        for each, share in zip(plan, borne_shares(plan, shared).tolist(), strict=True)
    ]


def _in_year(job: Job, year: int) -> Job:
    """Move a job, and any spending that the owner has dated, to enter service in `year`."""
    later = year - (job.online_year or year)
    spending = tuple((paid + later, share) for paid, share in job.spending)
    return replace(job, online_year=year, spending=spending)
