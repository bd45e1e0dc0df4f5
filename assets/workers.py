"""Where batches are computed: in this process, on this computer's cores, or on a Dask cluster."""

import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Generic, Self, TypeVar

from assets.cluster import Cluster
from assets.cores import Cores, can_fork
from tailrace.workers.batch import Batch, Outcome

_T = TypeVar("_T")
#: A worker that cannot be forked takes about this long to start, so less work is done here.
_START_SECONDS = 3.0
#: One batch for a worker to compute and one waiting, so that it is never idle while we store rows.
_BATCHES_A_WORKER = 2
_POLL_SECONDS = 0.2


class Workers(Generic[_T]):
    """Takes batches, each with a label, and gives back their outcomes as they finish.

    No process is started, and no cluster contacted, until there is work for it.
    """

    def __init__(self, cores: int = 1, scheduler: str | None = None) -> None:
        self._core_count, self._scheduler = cores, scheduler
        self._cores: Cores | None = None
        self._cluster: Cluster | None = None
        self._seconds_here = 0.0
        self._under_way: dict[Future[list[Outcome]], tuple[_T, Cores | Cluster | None]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def size(self, *, distributed: bool) -> int:
        """Count the workers that would take a batch."""
        place = self._place(distributed)
        return place.size if place else 1

    def has_room(self, *, distributed: bool) -> bool:
        place = self._place(distributed)
        taken = sum(where is place for _, where in self._under_way.values())
        return taken < (_BATCHES_A_WORKER * place.size if place else 1)

    def submit(self, label: _T, batch: Batch, *, distributed: bool) -> None:
        if place := self._place(distributed):
            future = place.submit(batch)
        else:
            future, started = Future(), time.perf_counter()
            future.set_result(batch.compute())
            self._seconds_here += time.perf_counter() - started
        self._under_way[future] = label, place

    def finished(self) -> Iterator[tuple[_T, list[Outcome]]]:
        """Wait a moment for batches to finish, and yield those that have."""
        for future in wait(self._under_way, _POLL_SECONDS, FIRST_COMPLETED).done:
            label, place = self._under_way.pop(future)
            yield label, place.result(future) if isinstance(place, Cluster) else future.result()
        if self._cluster and any(place is self._cluster for _, place in self._under_way.values()):
            self._cluster.look()

    def close(self) -> None:
        places, self._cores, self._cluster = (self._cores, self._cluster), None, None
        self._under_way.clear()
        for place in places:
            if place:
                place.close()

    def _place(self, distributed: bool) -> Cores | Cluster | None:
        # The cores come first, as they cannot be forked once Dask has started its threads.
        worth_starting = can_fork() or self._seconds_here > _START_SECONDS
        if not self._cores and self._core_count > 1 and worth_starting:
            self._cores = Cores(self._core_count)
        if distributed and self._scheduler:
            self._cluster = self._cluster or Cluster(self._scheduler)
            return self._cluster
        return self._cores
