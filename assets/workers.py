"""Where tasks are computed: in this process, or on Dask workers."""

import asyncio
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from assets.code_version import code_version
from tailrace.errors import TailraceError
from tailrace.wiring.task import Frames

Call = tuple[Callable[..., Frames], Sequence[Any]]
#: A task's rows, or the message of its error.
Outcome = Frames | str
Workers = Callable[[Sequence[Call]], list[Outcome]]

#: Calls sent to a worker together, which spreads the cost of a round trip.
_CALLS_PER_MESSAGE = 4
_CONNECT_SECONDS = 10
_POLL_SECONDS = 1
_WAIT_FOR_WORKERS_SECONDS = 60


def attempt(call: Call) -> Outcome:
    """Make one call. Whatever goes wrong in it fails that task alone."""
    function, arguments = call
    try:
        return function(*arguments)
    except TailraceError as error:
        return str(error)
    except Exception as error:
        if os.environ.get("TAILRACE_DEBUG"):
            raise
        return (
            f"unexpected {type(error).__name__} in {function.__name__}: {error} "
            "(set TAILRACE_DEBUG=1 to see where)"
        )


def in_process(calls: Sequence[Call]) -> list[Outcome]:
    return [attempt(call) for call in calls]


@contextmanager
def workers_at(scheduler: str | None) -> Iterator[Workers]:
    """Yield a function that computes a batch of calls, on the cluster at `scheduler` if given.

    Rows travel with the calls and come back with the results, so workers need no shared disk. The
    scheduler hands the calls of a worker that dies to another.
    """
    if scheduler is None:
        yield in_process
        return
    try:
        from distributed import Client
    except ImportError:
        raise TailraceError(
            "dask_scheduler is set, but Dask is not installed: install Tailrace's `dask` extra"
        ) from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise TailraceError(f"dask_scheduler: cannot reach {scheduler}: {error}") from None
    with client:
        yield partial(_on_cluster, client)


def _on_cluster(client: Any, calls: Sequence[Call]) -> list[Outcome]:
    from distributed import KilledWorker

    version = code_version(calls[0][0].__module__)
    messages = [
        calls[at : at + _CALLS_PER_MESSAGE] for at in range(0, len(calls), _CALLS_PER_MESSAGE)
    ]
    try:
        # Wrapped in partial, the calls are opaque to Dask, which would take tuples for tasks.
        futures = [
            client.submit(partial(_on_worker, version, message), pure=False) for message in messages
        ]
        return [outcome for future in futures for outcome in _result(client, future)]
    except (KilledWorker, CancelledError, OSError, ImportError, RuntimeError) as error:
        raise TailraceError(f"the Dask cluster did not finish its work: {error}") from None


def _result(client: Any, future: Any) -> list[Outcome]:
    """Wait for as long as the cluster has a worker. Dask alone would wait for ever."""

    async def gathered() -> list[Outcome]:
        task = asyncio.ensure_future(client.gather(future, asynchronous=True))
        while not (await asyncio.wait([task], timeout=_POLL_SECONDS))[0]:
            if client.status != "running":
                raise ConnectionError("its scheduler has gone")
            await client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_SECONDS)
        return list(task.result())

    return list(client.sync(gathered))


def _on_worker(version: str, calls: Sequence[Call]) -> list[Outcome]:
    if code_version(calls[0][0].__module__) != version:
        raise TailraceError("a Dask worker runs another version of Tailrace: install the same one")
    return in_process(calls)
