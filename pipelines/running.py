"""A command's run: the job ``full_run``, executed in this process."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dagster as dg
from sqlalchemy.exc import SQLAlchemyError

from assets.ingest import COMMAND_TAG
from assets.report import REPORT
from assets.warehouse import NOTICES, WAREHOUSE_KEY
from pipelines import console
from pipelines.build import build_definitions, chain_keys
from pipelines.instance import instance_folder
from pipelines.jobs import FULL_RUN, run_config
from tailrace.errors import TailraceError
from tailrace.home import Home


def run_job(
    home: Home, command: str, fetch: Sequence[str] = (), report_to: Path | None = None
) -> dict[str, Any]:
    """Bring the warehouse up to date, and print the run's notices.

    Given `report_to`, write the report there too, and return the metadata of its asset.
    """
    home.prepare()
    config = run_config(fetch, log_level="CRITICAL")
    if report_to:
        config["ops"][REPORT.to_user_string()] = {"config": {"out": str(report_to.absolute())}}
    with _instance(home) as instance, console.progress() as progress:
        job = build_definitions(home, progress).resolve_job_def(FULL_RUN)
        try:
            result = job.execute_in_process(
                config,
                instance=instance,
                asset_selection=[key for key in chain_keys(home) if report_to or key != REPORT],
                tags={COMMAND_TAG: command},
            )
        except dg.DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None
        except (dg.Failure, dg.DagsterResourceFunctionError) as error:
            cause = getattr(error, "user_exception", error)
            if not isinstance(cause, dg.Failure):
                raise
            raise TailraceError(cause.description) from None

    made = (event.materialization for event in result.get_asset_materialization_events())
    pages = {m.asset_key: {name: entry.value for name, entry in m.metadata.items()} for m in made}
    notices: Any = pages[WAREHOUSE_KEY].get(NOTICES, ())
    for notice in notices:
        console.warn(notice)
    return pages.get(REPORT, {})


@contextmanager
def _instance(home: Home) -> Iterator[dg.DagsterInstance]:
    """Open the instance at ``DAGSTER_HOME`` if that is set and works, else the home's own."""
    instance, folder = None, os.environ.get("DAGSTER_HOME")
    if folder:
        try:
            instance = dg.DagsterInstance.get()
        except Exception as error:  # Whatever its storage raises, the results can be published.
            console.warn(f"this run is not in the history at DAGSTER_HOME: {error}")
    try:
        if instance is None:
            folder = str(instance_folder(home))
            instance = dg.DagsterInstance.from_config(folder)
        with instance:
            yield instance
    except (SQLAlchemyError, OSError) as error:
        raise TailraceError(
            f"cannot write to {folder}, Dagster's history of runs: "
            f"{getattr(error, 'orig', error)}. The last warehouse is whole. If the disk is not "
            "full and the folder is damaged, move it away, and a new history starts."
        ) from error
