"""The tables of a cascade study that need no prices."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tailrace.studies.cascade.operate import Outcome
from tailrace.studies.cascade.rule import refill_capability_af, refillable_storage_af
from tailrace.studies.cascade.spec import Operation
from tailrace.studies.cascade.system import System
from tailrace.units import KW_PER_MW, Floats

#: By way of operating and stage, counted from 0.
Outcomes = Mapping[tuple[Operation, int], Outcome]


def project_rows(system: System, outcome: Outcome) -> pd.DataFrame:
    """Return each project's storage, as water and as energy (Tables III and IV of the report)."""
    river, projects, present = outcome.river, system.projects, outcome.present
    usable_af = present * np.array([project.usable_storage_af for project in projects.values()])
    capability_af = refill_capability_af(river, system.refilling[system.period], system.year_count)
    refillable_af = refillable_storage_af(river, capability_af)
    mw_days_per_af = river.system_kw_per_cfs / river.af_per_cfs_day / KW_PER_MW
    kept = [key for key, here in zip(projects, present, strict=True) if here]
    below = [[p for p in system.study.path_from(key)[1:] if p in kept] for key in projects]
    columns = {
        "project": list(projects),
        "name": [project.name or key for key, project in projects.items()],
        "downstream": [path[0] if path else None for path in below],
        "natural_flow_cfs": river.mean(river.natural_flow_cfs),
        "kw_per_cfs": river.kw_per_cfs,
        "system_kw_per_cfs": river.system_kw_per_cfs,
        "usable_storage_af": usable_af,
        "cumulative_storage_af": usable_af @ river.reaches,
        "refill_capability_af": capability_af,
        "refillable_storage_af": refillable_af,
        "cumulative_refillable_af": refillable_af @ river.reaches,
        "usable_cfs_days": usable_af / river.af_per_cfs_day,
        "usable_mw_days": usable_af * mw_days_per_af,
        "refillable_mw_days": refillable_af * mw_days_per_af,
    }
    return pd.DataFrame(columns)[present]


def energy_rows(system: System, outcome: Outcome) -> pd.DataFrame:
    columns = {
        "project": list(system.projects),
        "operation": system.study.operations[0],
        "average_kw": outcome.average_kw,
        "annual_mwh": outcome.annual_mwh,
        "installed_kw": system.installed_kw[-1],
    }
    return pd.DataFrame(columns)[outcome.present]


def period_rows(system: System, outcomes: Outcomes) -> pd.DataFrame:
    steps, count = system.river.local_inflow_cfs.shape
    step = np.repeat(np.arange(steps), count)
    years = np.array(system.years or [np.nan])
    labels = {
        "project": np.tile(list(system.projects), steps),
        "step": step + 1,
        "year": years[step // len(system.calendar.names)],
        "period": np.array(system.calendar.names)[system.period[step]],
        "days": system.river.days[step],
    }
    frames = []
    for (operation, stage), outcome in outcomes.items():
        river, routing = outcome.river, outcome.routing
        values = {
            "natural_flow_cfs": river.natural_flow_cfs,
            "upstream_draft_cfs": routing.draft_cfs @ river.reaches - routing.draft_cfs,
            "draft_cfs": routing.draft_cfs,
            "release_cfs": routing.release_cfs,
            "turbine_cfs": routing.turbine_cfs,
            "spill_cfs": routing.spill_cfs,
            "shortfall_cfs": routing.shortfall_cfs,
            "start_storage_af": routing.storage_af[:-1],
            "end_storage_af": routing.storage_af[1:],
            "head_ratio": routing.head_ratio,
            "average_kw": routing.power_kw,
        }
        columns = {name: _tidy(value).ravel() for name, value in values.items()}
        frame = pd.DataFrame({"operation": operation, "stage": stage + 1, **labels, **columns})
        frames.append(frame[np.tile(outcome.present, steps)])
    return pd.concat(frames)


def operation_rows(system: System, outcomes: Outcomes) -> pd.DataFrame:
    rows, af_per_cfs = [], system.river.af_per_cfs.T / system.year_count
    for (operation, stage), outcome in outcomes.items():
        routing = outcome.routing
        rows.append(
            {
                "operation": operation,
                "stage": stage + 1,
                "is_selected": operation == system.study.operations[0],
                "average_kw": outcome.average_kw.sum(),
                "annual_mwh": outcome.annual_mwh.sum(),
                "valued_kw": outcome.valued_kw.sum(),
                "lowest_kw": routing.power_kw.sum(axis=1).min(),
                "highest_kw": routing.power_kw.sum(axis=1).max(),
                "spill_af": _tidy(af_per_cfs @ routing.spill_cfs).sum(),
                "shortfall_af": _tidy(af_per_cfs @ _tidy(routing.shortfall_cfs)).sum(),
                "storage_change_af": _tidy(routing.storage_af[-1] - routing.storage_af[0]).sum(),
            }
        )
    return pd.DataFrame(rows)


def _tidy(values: Floats) -> Floats:
    """Clear the dust of floating-point sums, so that a query for ``spill_cfs > 0`` finds spill."""
    return np.where(np.abs(values) < 1e-6, 0.0, values)
