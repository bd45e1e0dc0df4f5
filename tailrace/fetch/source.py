"""A source: one thing that is fetched, and succeeds or goes stale on its own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from tailrace.settings.fetch import Service
from tailrace.sources.fetch_status import Kind
from tailrace.sources.http import Client

#: Names and contents of files for the source's folder.
Files = Iterator[tuple[str, bytes]]


@dataclass(frozen=True)
class Source:
    """One series, workbook or month of prices.

    Attributes
    ----------
    download
        Takes the service's client and the folder that holds what was fetched before. It yields
        nothing if there is no need to ask, and raises FetchError if there is no usable answer.
    stopped_before
        Of prices that are still being published: if they end before this day, they have stopped.
    """

    name: str
    kind: Kind
    service: Service
    download: Callable[[Client, Path], Files]
    plant_id: str | None = None
    stopped_before: date | None = None
