"""A given schedule, checked and turned into the storage that it aims for."""

import numpy as np

from tailrace.studies.cascade.periods import step_name
from tailrace.studies.cascade.routing import Guide, route
from tailrace.studies.cascade.spec import Schedule
from tailrace.studies.cascade.system import System
from tailrace.studies.fields import (
    FieldError,
)
from tailrace.units import KW_PER_MW, Floats

_ROUNDING = 1e-6


def tolerance_af(system: System) -> Floats:
    return system.study.schedule_tolerance * system.river.storage_af + _ROUNDING


def schedule_guide(system: System) -> Guide:
    """Return the guide of the given schedule. A project without one holds its storage."""
    planned_af = np.column_stack(
        [
            _planned_af(system, at, f"projects.{key}.schedule", project.schedule or Schedule())
            for at, (key, project) in enumerate(system.projects.items())
        ]
    )
    course_af = np.vstack([system.start_af, planned_af])
    if system.years is None:
        _check_releases(system, course_af)
    gain_af = np.diff(course_af, axis=0)
    holds = ~gain_af.any(axis=0)
    return Guide(
        planned_af, (gain_af > _ROUNDING) | (holds & system.refilling[system.period, None])
    )


def _planned_af(system: System, at: int, field: str, schedule: Schedule) -> Floats:
    """Return a project's storage at the end of each step."""
    river, calendar, steps = system.river, system.calendar, len(system.river.days)
    spanning = {
        name: np.array(given)
        for name, given in schedule
        if system.year_count > 1 and isinstance(given, tuple) and len(given) == steps
    }
    days = river.days if spanning else calendar.days
    amounts = {
        name: spanning[name]
        if name in spanning
        else np.resize(calendar.values(given, f"{field}.{name}"), len(days))
        for name, given in schedule
    }
    cfs_days = (amounts["refill_cfs"] - amounts["draft_cfs"]) * days
    if amounts["draft_mw_days"].any():
        if not river.system_kw_per_cfs[at]:
            raise FieldError(f"{field}.draft_mw_days: there is no plant here or below")
        cfs_days -= amounts["draft_mw_days"] * KW_PER_MW / river.system_kw_per_cfs[at]
    gain_af = cfs_days * river.af_per_cfs_day + amounts["refill_af"] - amounts["draft_af"]
    planned_af = system.start_af[at] + gain_af.cumsum()

    slack_af = tolerance_af(system)[at]
    for verb, excess_af in (
        ("overdraws", -planned_af),
        ("overfills", planned_af - river.storage_af[at]),
    ):
        if (beyond := excess_af > slack_af).any():
            when = step_name(calendar, system.years if spanning else None, beyond.argmax())
            raise FieldError(
                f"{field}: {verb} storage by {excess_af[beyond][0]:,.0f} acre-feet in {when}, from "
                f"an initial_storage_af of {system.start_af[at]:,.0f}"
            )
    if not spanning and abs(gain_af.sum()) > slack_af:
        raise FieldError(
            f"{field}: changes storage by {gain_af.sum():+,.0f} acre-feet a year; the year "
            "repeats, so its refill must equal its draft"
        )
    return np.resize(planned_af, steps)


def _check_releases(system: System, course_af: Floats) -> None:
    """Refuse a schedule that stores water which a minimum release needs."""
    river, routing = system.river, route(system.river, course_af)
    owed_cfs = np.minimum(river.minimum_release_cfs, river.natural_flow_cfs)
    for step, at in np.argwhere(routing.release_cfs < owed_cfs - _ROUNDING)[:1]:
        ids = list(system.projects)
        storing = np.flatnonzero(river.reaches[:, at] & (routing.draft_cfs[step] < 0))[-1]
        when = step_name(system.calendar, None, step)
        raise FieldError(
            f"projects.{ids[storing]}.schedule: its refill in {when} leaves {ids[at]} "
            f"{routing.release_cfs[step, at]:,.6g} cfs to release, and its minimum_release_cfs is "
            f"{river.minimum_release_cfs[step, at]:,.6g}"
        )
