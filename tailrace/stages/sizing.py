"""Sizing studies."""

from collections.abc import Iterator

import pandas as pd

from tailrace.stages.study_tasks import named_plant, study_tasks
from tailrace.studies.fields import (
    FieldError,
)
from tailrace.studies.files import StudyFile
from tailrace.studies.sizing.market import Rates, find_rates
from tailrace.studies.sizing.site import Flows
from tailrace.studies.sizing.spec import SizingStudy
from tailrace.studies.sizing.tables import run_study
from tailrace.studies.sizing.water import RecordFile
from tailrace.tables.flows import DAILY_FLOWS
from tailrace.tables.prices import COST_LEVELS, EMISSION_RATES, ENERGY_PRICES
from tailrace.tables.sizing import SIZING_TABLES
from tailrace.tables.sizing_repayment import REPAYMENT_TABLES
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Rows, Task

_PRICE_TABLES = {table.name: table for table in (COST_LEVELS, EMISSION_RATES, ENERGY_PRICES)}


def _plan(run: Run) -> Iterator[Task | Failure]:
    return study_tasks(run, "sizing", _task)


def _task(run: Run, file: StudyFile) -> Task:
    study = file.parse(SizingStudy)
    records = {
        site_id: _record(run, file, f"sites.{site_id}.flows", site.flows)
        for site_id, site in study.sites.items()
    }
    name = run.file_name(file.path)
    return Task(file.id, run_study, file.id, name, study, _rates(run, study), records)


def _record(run: Run, file: StudyFile, field: str, flows: Flows) -> Rows | RecordFile:
    if flows.plant is None:
        data = file.data_file(str(flows.file), f"{field}.file")
        return RecordFile(data, flows.column, run.settings.screening)
    if not run.has_rows(DAILY_FLOWS, flows.plant):
        plant = named_plant(run, flows.plant, f"{field}.plant")
        raise FieldError(f"{field}.plant: {plant.id} has no flow record; put one in inputs/flows")
    return run.rows(DAILY_FLOWS, plant_id=flows.plant)


def _rates(run: Run, study: SizingStudy) -> Rates:
    """Pick out the few figures that the study uses, so that no other price re-runs it."""

    def read(table: str) -> pd.DataFrame:
        return run.rows(_PRICE_TABLES[table], scenario=study.market.scenario).load()

    return find_rates(
        study.market,
        study.dollar_year,
        study.economics.discount_rate,
        run.settings.scenarios,
        read,
        escalate_equipment=any(
            site.costs.equipment.coefficient_usd is None for site in study.sites.values()
        ),
    )


SIZING = Stage(
    "sizing",
    group="studies",
    description="Sizes new plants, and allocates and repays their project's costs.",
    reads=(DAILY_FLOWS, *_PRICE_TABLES.values()),
    writes=(*SIZING_TABLES, *REPAYMENT_TABLES),
    plan=_plan,
)
