"""A study file as arrays: its river, its time steps and its stages."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tailrace.hydraulics.turbines import power_kw
from tailrace.studies.cascade.inflows import given_flows, local_inflow_cfs
from tailrace.studies.cascade.periods import Calendar, calendar_of, seasons
from tailrace.studies.cascade.routing import Flags, HeadCurve, River
from tailrace.studies.cascade.spec import ByPeriod, Project, Study
from tailrace.studies.fields import (
    FieldError,
)
from tailrace.studies.files import StudyFile
from tailrace.units import Floats

#: Time steps times projects.
MOST_CELLS = 50_000


@dataclass(frozen=True, eq=False)
class System:
    """Every project of a study, farthest from its outlet first.

    Attributes
    ----------
    years
        Those of the record; None for an average year, which repeats.
    refilling, draft_share
        By period of the year.
    relative_value, average_weights
        By step: the first has a mean of 1, and the second a sum of 1.
    """

    study: Study
    projects: dict[str, Project]
    calendar: Calendar
    years: range | None
    river: River
    refilling: Flags
    draft_share: Floats
    relative_value: Floats
    average_weights: Floats

    @property
    def year_count(self) -> int:
        return len(self.years) if self.years else 1

    @property
    def period(self) -> NDArray[np.intp]:
        """The period of the year that each step is."""
        return np.tile(np.arange(len(self.calendar.names)), self.year_count)

    @property
    def start_af(self) -> Floats:
        given = [project.initial_storage_af for project in self.projects.values()]
        return np.asarray(np.fmin(np.array(given, dtype=float), self.river.storage_af))

    @property
    def installed_kw(self) -> Floats:
        """By stage and project; NaN where a plant has no limit."""
        installed = np.empty((len(self.study.stage_years), len(self.projects)))
        for at, project in enumerate(self.projects.values()):
            installed[:, at] = project.installed_kw or (0.0 if project.kw_per_cfs == 0 else np.nan)
        return installed

    def marked(self, project_ids: tuple[str, ...]) -> Flags:
        return np.isin(list(self.projects), project_ids)

    def absent(self, stage: int) -> Flags:
        """Mark the projects that the study leaves out, and those first built in a later stage."""
        installed = self.installed_kw
        later = (installed[stage] == 0) & (installed[-1] > 0)
        return np.asarray(later | self.marked(self.study.leave_out))

    def river_in(self, stage: int, absent: Flags) -> River:
        """Return the river with a stage's turbines, and without some projects."""
        river = self.river
        with np.errstate(divide="ignore", invalid="ignore"):
            rated_cfs = self.installed_kw[stage] / river.kw_per_cfs
        limit_cfs = np.fmin(river.turbine_limit_cfs, rated_cfs)
        return replace(river, turbine_limit_cfs=limit_cfs).without(absent)


def build_system(file: StudyFile, study: Study) -> System:
    """Read a study's records and check that its parts fit together."""
    ids = sorted(study.projects, key=lambda key: -len(study.path_from(key)))
    projects = {key: study.projects[key] for key in ids}
    calendar = calendar_of(study.periods)
    years, days, given_cfs = given_flows(file, study, projects, calendar)
    if given_cfs.size > MOST_CELLS:
        raise FieldError(
            f"record.years: {len(days):,} steps of {len(ids)} projects pass the limit of "
            f"{MOST_CELLS:,} in all; take fewer years or longer periods"
        )
    period = np.arange(len(days)) % len(calendar.names)
    minimums = [
        calendar.values(project.minimum_release_cfs, f"projects.{key}.minimum_release_cfs")
        for key, project in projects.items()
    ]
    river = River(
        downstream=tuple(
            ids.index(p.downstream) if p.downstream else None for p in projects.values()
        ),
        days=days,
        local_inflow_cfs=local_inflow_cfs(study, projects, given_cfs, calendar, years),
        minimum_release_cfs=np.column_stack(minimums)[period],
        storage_af=np.array([project.draftable_af for project in projects.values()]),
        kw_per_cfs=np.array([_kw_per_cfs(project) for project in projects.values()]),
        turbine_limit_cfs=np.array([p.max_turbine_cfs or np.inf for p in projects.values()]),
        head_curves=tuple(_head_curve(study, project) for project in projects.values()),
        af_per_cfs_day=study.af_per_cfs_day,
    )
    usual_cfs = river.local_inflow_cfs.sum(axis=1).reshape(-1, len(calendar.names)).mean(axis=0)
    refilling, share = seasons(study.periods, calendar, usual_cfs)
    value = _weights(calendar, study.periods.relative_value, "periods.relative_value")[period]
    weights = days
    if study.periods.average_weights is not None:
        weights = _weights(calendar, study.periods.average_weights, "periods.average_weights")[
            period
        ]
    value, weights = value / river.mean(value), weights / weights.sum()
    return System(study, projects, calendar, years, river, refilling, share, value, weights)


def _weights(calendar: Calendar, given: ByPeriod, field: str) -> Floats:
    weights = calendar.values(given, field, default=None)
    if not weights.any():
        raise FieldError(f"{field}: is 0 in every period")
    return weights


def _kw_per_cfs(project: Project) -> float:
    if project.kw_per_cfs is not None:
        return project.kw_per_cfs
    return float(power_kw(1.0, project.gross_head_ft or 0.0, project.efficiency))


def _head_curve(study: Study, project: Project) -> HeadCurve | None:
    if study.head == "full_pool" or not project.head_curve or not project.draftable_af:
        return None
    storage_af, head_ft = np.array(project.head_curve).T
    full_ft = np.interp(project.usable_storage_af, storage_af, head_ft)
    return storage_af, head_ft / full_ft
