"""A source: one thing that is fetched, and succeeds or goes stale on its own."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from tailrace.settings.fetch import Service
from tailrace.sources.fetch_status import Kind
from tailrace.sources.http import Client, FetchError

#: Names and contents of files for the source's folder, and any notes for its status.
Files = Iterator[tuple[str, bytes] | str]


class StoppedError(FetchError):
    """The service answers, but its series ended some time ago."""

    def __init__(self, last: date) -> None:
        super().__init__(f"the series has stopped: its last value is of {last:%Y-%m-%d}")


@dataclass(frozen=True)
class Source:
    """One series, workbook or month of prices.

    Attributes
    ----------
    download
        Takes the service's client and the folder that holds what was fetched before. It yields
        nothing if there is no need to ask, and raises FetchError if there is no usable answer.
    by_hand
        What to download in a browser, and from where, if the fetch fails.
    stand_in
        What is used in its place. With one, a file that is absent or has stopped is no failure.
    stopped_before
        Of prices that are still being published: if they end before this day, they have stopped.
    """

    name: str
    kind: Kind
    service: Service
    download: Callable[[Client, Path], Files]
    by_hand: str
    plant_id: str | None = None
    stand_in: str | None = None
    stopped_before: date | None = None
