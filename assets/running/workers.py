"""Where batches are computed: in this process, on this computer's cores, or on a Dask cluster."""

import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Self, TypeVar

from assets.running.cluster import Cluster
from assets.running.cores import Cores, can_fork
from tailrace.workers.batch import Batch, Outcome

_T = TypeVar("_T")
#: A worker that cannot be forked takes about this long to start, so less work is done here.
_START_SECONDS = 3.0
#: Enough to keep a worker busy while this process checks and stores rows.
_BATCHES_A_WORKER = 4
_POLL_SECONDS = 0.2


class Workers:
    """No process is started, and no cluster contacted, until there is work for it."""

    def __init__(self, cores: int = 1, scheduler: str | None = None) -> None:
        self._core_count, self._scheduler = cores, scheduler
        self._cores: Cores | None = None
        self._cluster: Cluster | None = None
        self._seconds_here = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def size(self, *, distributed: bool) -> int:
        """Count the workers that would take a batch."""
        place = self._place(distributed)
        return place.size if place else 1

    def compute(
        self, batches: Iterable[tuple[_T, Batch]]
    ) -> Iterator[tuple[_T, Batch, list[Outcome]]]:
        """Compute labelled batches, and yield each with its outcomes as it finishes."""
        under_way: dict[Future[list[Outcome]], tuple[_T, Batch, Cores | Cluster]] = {}

        def finished() -> Iterator[tuple[_T, Batch, list[Outcome]]]:
            for future in wait(under_way, _POLL_SECONDS, FIRST_COMPLETED).done:
                label, batch, place = under_way.pop(future)
                yield label, batch, place.result(future)
            if self._cluster and under_way:
                self._cluster.look()

        for label, batch in batches:
            if place := self._place(batch.distributed):
                under_way[place.submit(batch)] = label, batch, place
                while len(under_way) >= _BATCHES_A_WORKER * place.size:
                    yield from finished()
            else:
                started = time.perf_counter()
                outcomes = batch.compute()
                self._seconds_here += time.perf_counter() - started
                yield label, batch, outcomes
        while under_way:
            yield from finished()

    def close(self) -> None:
        places, self._cores, self._cluster = (self._cores, self._cluster), None, None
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
