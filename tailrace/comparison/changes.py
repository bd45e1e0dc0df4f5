"""Two plans side by side: a row for each job that either of them holds."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tailrace.comparison.revaluing import STEPS, step_changes_usd
from tailrace.comparison.saved import SavedPlan, SavedPlant
from tailrace.comparison.today import Today

CHANGES = ("added", "dropped", "moved", "kept")
#: What a change in NPV is split into.
PARTS = (*STEPS, "rest")
#: A plant's id, and a job's.
JobKey = tuple[str, str]


class Entry(NamedTuple):
    """A job in one plan. Its mean NPV is None if it cannot be valued."""

    fleet: str
    plant_name: str
    job_name: str
    year: int
    npv_usd: float | None


class Change(NamedTuple):
    """One job in the earlier plan and in today's.

    Amounts are present values in whole dollars, and are None in a plan that lacks the job. The
    last five add up to `npv_change_usd`.
    """

    fleet: str
    plant_id: str
    name: str
    option: str
    job_name: str
    change: str
    was_year: int | None
    year: int | None
    was_npv_usd: int | None
    npv_usd: int | None
    npv_change_usd: int
    prices_usd: int
    quotes_usd: int
    condition_usd: int
    settings_usd: int
    rest_usd: int


def against_saved(saved: SavedPlan, today: Today) -> list[Change]:
    """Compare today's plan with a saved one."""
    return changes_between(
        entries(saved.plants), entries(today.plan), step_changes_usd(saved, today)
    )


def entries(plants: Mapping[str, SavedPlant]) -> dict[JobKey, Entry]:
    """List the jobs of a plan."""
    return {
        (id_, job.work.id): Entry(plant.fleet, plant.name, job.work.name, job.year, job.npv_usd)
        for id_, plant in plants.items()
        for job in plant.jobs
    }


def changes_between(
    was: Mapping[JobKey, Entry],
    now: Mapping[JobKey, Entry],
    steps_usd: Mapping[JobKey, Sequence[int]],
) -> list[Change]:
    """Pair two plans' jobs. Whatever `steps_usd` does not explain of a change is its rest."""
    rows = [
        _change(key, was.get(key), now.get(key), steps_usd.get(key, [0] * len(STEPS)))
        for key in sorted({*was, *now})
    ]
    return sorted(rows, key=lambda r: (r.fleet, CHANGES.index(r.change), r.year or r.was_year))


def total_usd(changes: Iterable[Change], name: str) -> int:
    """Add up the column ``<name>_usd``."""
    return sum(getattr(row, f"{name}_usd") or 0 for row in changes)


def _change(key: JobKey, was: Entry | None, now: Entry | None, steps_usd: Sequence[int]) -> Change:
    latest = now or was
    assert latest is not None
    if was and now:
        change = "kept" if was.year == now.year else "moved"
    else:
        change = "added" if now else "dropped"
    before, after = (round(e.npv_usd) if e and e.npv_usd is not None else None for e in (was, now))
    change_usd = (after or 0) - (before or 0)
    prices_usd, quotes_usd, condition_usd, settings_usd = steps_usd
    return Change(
        fleet=latest.fleet,
        plant_id=key[0],
        name=latest.plant_name,
        option=key[1],
        job_name=latest.job_name,
        change=change,
        was_year=was.year if was else None,
        year=now.year if now else None,
        was_npv_usd=before,
        npv_usd=after,
        npv_change_usd=change_usd,
        prices_usd=prices_usd,
        quotes_usd=quotes_usd,
        condition_usd=condition_usd,
        settings_usd=settings_usd,
        rest_usd=change_usd - sum(steps_usd),
    )
