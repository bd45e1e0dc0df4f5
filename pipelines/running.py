"""A run from the command line."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from assets.ledger import Start, locked
from assets.unchanged import Watch
from pipelines import console
from pipelines.receipts import Receipt, receipted
from tailrace.home import Home


@contextmanager
def refreshed(home: Home, command: str, fetch: bool) -> Iterator[list[str]]:
    """Bring the warehouse up to date, yield its failures, and keep other runs out of the block."""
    with ExitStack() as stack:
        with console.progress() as progress:
            stack.enter_context(locked(home, progress))
            if os.environ.get("DAGSTER_HOME"):
                stack.callback(_file_with_dagster, home)
            start, watch, failures = Start.now(), Watch(home), []
            with receipted(home, start, command) as receipt:
                if not fetch and (notices := watch.log_if_unchanged(start)) is not None:
                    receipt.warnings = notices
                else:
                    failures = _refresh(home, start, fetch, progress, receipt)
                    if not (fetch or failures or receipt.warnings):
                        watch.remember()
        for notice in receipt.warnings:
            console.warn(notice)
        yield failures


def _refresh(
    home: Home, start: Start, fetch: bool, progress: Callable[..., None], receipt: Receipt
) -> list[str]:
    with _lasting_objects():
        from assets.cores import worker_count
        from assets.refresh import Refresh

        refresh = Refresh(home, start, None, progress, worker_count())
    with refresh.workers:
        if fetch:
            refresh.fetch(("flows", "generation", "prices", "emissions"))
        refresh.publish()
    receipt.warnings = refresh.notices
    receipt.steps = [
        (stage.name, plan.started, plan.ended, f"Ran {len(plan.seconds)} of {len(plan.parts)}.")
        for stage, plan in refresh.plans.items()
        if plan.seconds
    ]
    return refresh.failures


@contextmanager
def _lasting_objects() -> Iterator[None]:
    """Never search for cycles among what the block makes, such as modules."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _file_with_dagster(home: Home) -> None:
    """File the run at once in the instance that the user has named, which may have no daemon."""
    import dagster as dg

    from pipelines.history import file_receipts

    try:
        with dg.DagsterInstance.get() as instance:
            file_receipts(home, instance)
    except Exception as error:  # Whatever its storage raises, the results are published.
        console.warn(f"this run is not in the history at DAGSTER_HOME: {error}")
