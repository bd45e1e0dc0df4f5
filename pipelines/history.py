"""Filing command-line runs in Dagster's history, under the times at which they ran.

Dagster's public API can only report an event as happening now, and outside any run. So this module
alone uses its internal one, which is why Dagster's version is capped.
"""

import logging
import uuid
from datetime import UTC, datetime
from typing import Any

import dagster as dg
from dagster._core.definitions.asset_checks.asset_check_evaluation import AssetCheckEvaluation
from dagster._core.events import StepMaterializationData
from dagster._core.execution.api import create_execution_plan
from dagster._core.execution.plan.objects import StepSuccessData
from dagster._core.snap import snapshot_from_execution_plan
from filelock import FileLock

from assets.answer import PlanPage
from assets.plan_asset import PLAN, plan_checks, plan_metadata
from pipelines.receipts import Receipt, dagster_folder, read_receipt, receipt_files
from tailrace.home import Home

_JOB = "command_line"
_PUBLISH = "publish"
#: Of a backlog, only the latest runs are filed step by step, which takes five times as long.
_IN_DETAIL = 5
_HOME_TAG = "tailrace/home"
_RUN_TAG = "tailrace/run_id"
_Event = dg.DagsterEventType


def file_receipts(home: Home, instance: dg.DagsterInstance) -> int:
    """File the runs that came after the last that `instance` has, and count them."""
    if not (files := receipt_files(home)):
        return 0
    with FileLock(dagster_folder(home) / "commands.lock"):
        ours, last = dg.RunsFilter(tags={_HOME_TAG: str(home.root)}), ""
        for record in instance.get_run_records(ours, limit=1):
            last = record.dagster_run.tags[_RUN_TAG]
        receipts = list(filter(None, (read_receipt(path) for path in files if path.stem >= last)))
        for receipt in receipts[:-_IN_DETAIL]:
            receipt.steps = []
        return sum(_file(home, instance, receipt) for receipt in receipts)


def _file(home: Home, instance: dg.DagsterInstance, receipt: Receipt) -> bool:
    run_id = str(uuid.uuid5(uuid.NAMESPACE_OID, receipt.run_id))
    if filed := instance.get_run_by_id(run_id):
        if filed.is_finished:
            return False
        instance.delete_run(run_id)  # The filing was cut short.

    def log(at: float, text: str, kind: _Event, step: str | None = None, data: Any = None) -> None:
        event = dg.DagsterEvent(
            kind.value, _JOB, event_specific_data=data, message=text, step_key=step
        )
        level = logging.ERROR if kind is _Event.RUN_FAILURE else logging.INFO
        entry = dg.EventLogEntry(None, level, text, run_id, at, step, _JOB, event)
        instance.handle_new_event(entry)

    steps, ended = list(receipt.steps), receipt.ended
    if receipt.page:
        computed_at = max((step[2] for step in steps), default=receipt.started)
        steps.append((_PUBLISH, computed_at, ended, "Replaced the warehouse."))
    tags = {"command": receipt.command, _RUN_TAG: receipt.run_id, _HOME_TAG: str(home.root)}
    run = dg.DagsterRun(_JOB, run_id, tags=tags, **_snapshots(instance, [s[0] for s in steps]))
    instance.run_storage.add_historical_run(run, datetime.fromtimestamp(receipt.started, UTC))
    log(receipt.started, f"Started by `{receipt.command}`.", _Event.RUN_START)
    for name, start, end, did in steps:
        log(start, "Started.", _Event.STEP_START, name)
        log(end, did, _Event.STEP_SUCCESS, name, StepSuccessData(1000 * (end - start)))
    for text in receipt.warnings:
        instance.handle_new_event(dg.EventLogEntry(None, logging.WARNING, text, run_id, ended))
    if receipt.page:
        for kind, text, data in _plan_events(receipt.page):
            log(ended, text, kind, _PUBLISH, data)
        log(ended, "Finished.", _Event.RUN_SUCCESS)
    else:
        log(ended, str(receipt.error), _Event.RUN_FAILURE)
    return True


def _snapshots(instance: dg.DagsterInstance, steps: list[str]) -> dict[str, Any]:
    """Store a job of these steps, from which the run's page draws its chart."""
    ops = [dg.op(name=name, out={})(lambda: None) for name in steps]
    job = dg.GraphDefinition(_JOB, node_defs=ops).to_job(executor_def=dg.in_process_executor)
    job_id = instance.run_storage.add_job_snapshot(job.get_job_snapshot())
    plan = snapshot_from_execution_plan(create_execution_plan(job), job_id)
    plan_id = instance.run_storage.add_execution_plan_snapshot(plan)
    return {"job_snapshot_id": job_id, "execution_plan_snapshot_id": plan_id}


def _plan_events(page: PlanPage) -> list[tuple[_Event, str, Any]]:
    made = dg.AssetMaterialization(
        PLAN, metadata=plan_metadata(page), tags={"dagster/data_version": page.version}
    )
    return [
        (_Event.ASSET_MATERIALIZATION, page.shown["Answer"], StepMaterializationData(made)),
        *(
            (
                _Event.ASSET_CHECK_EVALUATION,
                f"Check {check.check_name} {'passed' if check.passed else 'did not pass'}.",
                AssetCheckEvaluation(
                    PLAN, str(check.check_name), check.passed, check.metadata, None, check.severity
                ),
            )
            for check in plan_checks(page)
        ),
    ]


def commands_sensor(home: Home) -> dg.SensorDefinition:
    @dg.sensor(
        name="commands_sensor",
        minimum_interval_seconds=5,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Files the runs of the command line in this history. It starts none.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        return dg.SkipReason(f"Command-line runs filed: {file_receipts(home, context.instance)}.")

    return sensor
