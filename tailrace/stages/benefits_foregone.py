"""Benefits-foregone studies."""

from collections.abc import Iterator
from typing import Any

from tailrace.plants.plant import Plant
from tailrace.stages.study_tasks import named_plant, study_tasks
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.benefits_foregone.tables import Upstream, run_study
from tailrace.studies.fields import (
    check_name,
)
from tailrace.studies.files import StudyFile
from tailrace.studies.regions import rows_of_region
from tailrace.tables.benefits_foregone import (
    DEPENDABLE_CAPACITY,
    FOREGONE_BENEFITS,
    FOREGONE_BLOCKS,
    FOREGONE_PRICE_CASES,
    FOREGONE_REPLACEMENT,
    FOREGONE_REVENUE,
    FOREGONE_SEASONS,
    FOREGONE_WARNINGS,
)
from tailrace.tables.calibration import CALIBRATION_PARAMETERS
from tailrace.tables.declare import Table
from tailrace.tables.flows import DAILY_FLOWS
from tailrace.tables.prices import COST_LEVELS, EMISSION_RATES, ENERGY_PRICES
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Rows, Task


def _plan(run: Run) -> Iterator[Task | Failure]:
    return study_tasks(run, "benefits_foregone", _task)


def _task(run: Run, file: StudyFile) -> Task:
    return Task(file.id, run_study, file, _upstream(run, file.parse(Study)))


def _upstream(run: Run, study: Study) -> Upstream:
    """Refer to just what the study asks for, so that nothing else re-runs it."""
    plant = named_plant(run, study.plant_id, "plant_id") if study.plant_id else None
    used: dict[str, Any] = {}
    if plant and study.of_form("rule"):
        used["plant"] = plant.physical()
        used["flows"] = run.rows(DAILY_FLOWS, plant_id=plant.id)
        if study.calibrated:
            used["parameters"] = run.rows(CALIBRATION_PARAMETERS, plant_id=plant.id)
    prices, emissions = study.prices, study.emissions
    if prices.scenario:
        used["energy_prices"] = _regional_rows(
            run, ENERGY_PRICES, prices.scenario, "prices", prices.price_region, plant
        )
        used["cost_levels"] = run.rows(COST_LEVELS, scenario=prices.scenario)
    if emissions and emissions.scenario:
        used["emission_rates"] = _regional_rows(
            run, EMISSION_RATES, emissions.scenario, "emissions", emissions.egrid_subregion, plant
        )
    return Upstream(**used)


def _regional_rows(
    run: Run, table: Table, scenario: str, section: str, region: str | None, plant: Plant | None
) -> Rows:
    """Refer to a scenario's rows for one region, by default the plant's."""
    scenarios, column = run.settings.scenarios, table.key[1].name
    check_name(f"{section}.scenario", scenario, "scenario", scenarios)
    if not region and plant:
        region = plant.regions(scenarios[scenario].basis)[table is EMISSION_RATES]
    own = rows_of_region(run.rows(table, scenario=scenario).load(), section, column, str(region))
    return Rows.of(own, table.name, scenario)


BENEFITS_FOREGONE = Stage(
    "benefits_foregone",
    group="studies",
    description="Values the energy and dependable capacity that a change of operations gives up.",
    reads=(DAILY_FLOWS, CALIBRATION_PARAMETERS, ENERGY_PRICES, COST_LEVELS, EMISSION_RATES),
    writes=(
        DEPENDABLE_CAPACITY,
        FOREGONE_BENEFITS,
        FOREGONE_BLOCKS,
        FOREGONE_SEASONS,
        FOREGONE_PRICE_CASES,
        FOREGONE_REPLACEMENT,
        FOREGONE_REVENUE,
        FOREGONE_WARNINGS,
    ),
    plan=_plan,
)
