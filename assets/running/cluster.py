"""Workers of a Dask cluster."""

import time
from concurrent.futures import CancelledError, Future
from functools import partial

from tailrace.errors import TailraceError
from tailrace.workers.batch import Batch, Outcome, compute_if_same_code
from tailrace.workers.code_version import code_version

_CONNECT_SECONDS = 10.0
_WAIT_FOR_WORKERS_SECONDS = 60.0
_LOOK_EVERY_SECONDS = 1.0


class Cluster:
    """Rows travel with the batches and come back with the results, so workers need no shared disk.

    The scheduler hands the batches of a worker that dies to another.
    """

    def __init__(self, scheduler: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise TailraceError(
                "dask_scheduler is set, but Dask is not installed: install Tailrace's `dask` extra"
            ) from None
        try:
            self._client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise TailraceError(f"dask_scheduler: cannot reach {scheduler}: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        self._had_workers_at, self._looked_at = time.monotonic(), -_LOOK_EVERY_SECONDS
        #: The batches that it can compute at once, when last looked at.
        self.size = 1
        self.look()

    def submit(self, batch: Batch) -> Future[list[Outcome]]:
        module = batch.tasks[0].function.__module__
        # Wrapped in partial, the arguments are opaque to Dask.
        call = partial(
            compute_if_same_code, module, code_version(module), batch.packed(portable=True)
        )
        try:
            future: Future[list[Outcome]] = self._executor.submit(call)
        except (OSError, RuntimeError) as error:
            raise _unfinished(error) from None
        return future

    def result(self, future: Future[list[Outcome]]) -> list[Outcome]:
        from distributed import KilledWorker

        try:
            return future.result()
        except (KilledWorker, CancelledError, OSError, ImportError, RuntimeError) as error:
            raise _unfinished(error) from None

    def look(self) -> None:
        """Count the workers, and give up if they or the scheduler have gone: Dask never would."""
        if (now := time.monotonic()) - self._looked_at < _LOOK_EVERY_SECONDS:
            return
        self._looked_at = now
        try:
            if self._client.status != "running":
                raise ConnectionError("its scheduler has gone")
            threads = sum(self._client.nthreads(callback_timeout=_CONNECT_SECONDS).values())
        except (CancelledError, OSError, RuntimeError) as error:
            raise _unfinished(error) from None
        if threads:
            self.size, self._had_workers_at = threads, now
        elif now - self._had_workers_at > _WAIT_FOR_WORKERS_SECONDS:
            raise _unfinished(f"it has had no worker for {_WAIT_FOR_WORKERS_SECONDS:g} seconds")

    def close(self) -> None:
        self._client.close()


def _unfinished(cause: object) -> TailraceError:
    return TailraceError(f"the Dask cluster did not finish its work: {cause}")
