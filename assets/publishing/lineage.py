"""From the manifests, the tables that say what each result was computed from."""

import pandas as pd

from assets.cache.run import LakeRun
from tailrace.tables.declare import Table
from tailrace.tables.runs import STAGE_INPUTS, TABLE_STAGES
from tailrace.workers.code_version import code_version


def lineage_tables(run: LakeRun) -> dict[Table, pd.DataFrame]:
    inputs = {}
    for stage in run.stages:
        module = stage.plan.__module__
        for name, part in run.lake.manifest(stage.name).items():
            own = [*part.inputs, ("code", module, "", code_version(module))]
            for kind, what, which, version in [] if part.error else own:
                plant_id = which if what == "Plant" else part.plant_id
                scenario = which if what == "Scenario" else part.scenario
                key = stage.name, name, kind, f"{what} {which}".strip()
                inputs[key] = *key, plant_id, scenario, version
    stages = [
        (table.name, source.name)
        for stage in run.stages
        for source in (stage, *run.upstream(stage))
        for table in stage.writes
        if table.published
    ]
    return {
        table: pd.DataFrame(rows, columns=[column.name for column in table.columns])
        for table, rows in ((STAGE_INPUTS, list(inputs.values())), (TABLE_STAGES, stages))
    }
