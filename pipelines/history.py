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
from filelock import FileLock

from assets.answer import PlanPage
from assets.plan_asset import PLAN, plan_checks, plan_metadata
from pipelines.jobs import FULL_RUN
from pipelines.receipts import Receipt, dagster_folder, read_receipt, receipt_files
from tailrace.home import Home

_HOME_TAG = ".tailrace/home"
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
        receipts = [read_receipt(path) for path in files if path.stem >= last]
        return sum(_file(home, instance, receipt) for receipt in receipts if receipt)


def _file(home: Home, instance: dg.DagsterInstance, receipt: Receipt) -> bool:
    run_id = str(uuid.uuid5(uuid.NAMESPACE_OID, receipt.run_id))
    if filed := instance.get_run_by_id(run_id):
        if filed.is_finished:
            return False
        instance.delete_run(run_id)  # The filing was cut short.

    def log(at: float, text: str, level: int, kind: _Event | None = None, data: Any = None) -> None:
        step = PLAN.to_user_string() if data else None
        event = kind and dg.DagsterEvent(
            kind.value, FULL_RUN, event_specific_data=data, message=text, step_key=step
        )
        entry = dg.EventLogEntry(None, level, text, run_id, at, step, FULL_RUN, event)
        instance.handle_new_event(entry)

    tags = {"command": receipt.command, _RUN_TAG: receipt.run_id, _HOME_TAG: str(home.root)}
    run = dg.DagsterRun(job_name=FULL_RUN, run_id=run_id, tags=tags)
    instance.run_storage.add_historical_run(run, datetime.fromtimestamp(receipt.started, UTC))
    log(receipt.started, f"Started by `{receipt.command}`.", logging.INFO, _Event.RUN_START)
    for lines, level in ((receipt.log, logging.INFO), (receipt.warnings, logging.WARNING)):
        for line in lines:
            log(receipt.ended, line, level)
    if receipt.page:
        for kind, text, data in _plan_events(receipt.page):
            log(receipt.ended, text, logging.INFO, kind, data)
        log(receipt.ended, "Finished.", logging.INFO, _Event.RUN_SUCCESS)
    else:
        log(receipt.ended, str(receipt.error), logging.ERROR, _Event.RUN_FAILURE)
    return True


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
