"""The national inventory: EIA's newest list of generators, and three tables of ORNL's."""

import calendar
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path, PurePosixPath

from filelock import FileLock

from tailrace.errors import TailraceError
from tailrace.fetch.store import store
from tailrace.home import Home
from tailrace.settings.fetch import FetchSettings, Service
from tailrace.sources.http import Client, NotFoundError
from tailrace.sources.inventory.layouts import read_inventory_file
from tailrace.sources.raw_replies import RawReplies

#: EIA-860M appears about two months late, and the annual form up to two years.
_MONTHS_TRIED, _YEARS_TRIED = 6, 3


def fetch_inventory(
    home: Home, settings: FetchSettings, today: date, progress: Callable[[str], object]
) -> list[str]:
    """Bring ``fetched/inventory`` up to date, and say what could not be had."""
    folder = home.fetched / "inventory"
    folder.mkdir(parents=True, exist_ok=True)
    ornl = {
        "eha_plants_path": settings.eha_plants_path,
        "eha_units_path": settings.eha_units_path,
        "hilarri_path": settings.hilarri_path,
    }
    downloads: dict[Service, dict[str, Callable[[Client], None]]] = {
        "eia": {"EIA-860": partial(_generators, folder, today)},
        "ornl": {
            PurePosixPath(path).name: partial(_ornl, folder, setting, path)
            for setting, path in ornl.items()
        },
    }
    problems = []
    with FileLock(home.fetched / ".lock"):
        for service in [service for service in downloads if service not in settings.skip]:
            replies = RawReplies(home.fetched / "raw" / service)
            with closing(Client(settings.address(service), settings, replies)) as client:
                for name, download in downloads[service].items():
                    progress(name)
                    try:
                        download(client)
                    except TailraceError as error:
                        problems.append(f"{name} was not fetched: {error}")
    return problems


def _eia_paths(today: date) -> Iterator[str]:
    """List the addresses at which the newest edition may be, newest first."""
    for back in range(1, _MONTHS_TRIED + 1):
        year, month = divmod(today.year * 12 + today.month - 1 - back, 12)
        name = f"{calendar.month_name[month + 1].lower()}_generator{year}.xlsx"
        yield from (f"electricity/data/eia860m/{at}/{name}" for at in ("xls", "archive/xls"))
    for year in range(today.year - 1, today.year - 1 - _YEARS_TRIED, -1):
        yield from (
            f"electricity/data/eia860/{at}/eia860{year}.zip" for at in ("xls", "archive/xls")
        )


def _generators(folder: Path, today: date, client: Client) -> None:
    for path in _eia_paths(today):
        target = folder / PurePosixPath(path).name
        if target.is_file():
            return
        try:
            body = client.get(path)
        except NotFoundError:
            continue
        # EIA answers a request for a file that does not exist with a web page.
        if body.startswith(b"PK"):
            store(target, body, _known)
            for earlier in {*folder.glob("*_generator*.xlsx"), *folder.glob("eia860*")} - {target}:
                earlier.unlink()
            return
    raise NotFoundError("no recent edition is at its usual address; put one in inputs/inventory")


def _ornl(folder: Path, setting: str, path: str, client: Client) -> None:
    try:
        body = client.get(path)
    except TailraceError as error:
        raise TailraceError(
            f"{error}. If ORNL has moved it, set fetch.{setting} or put it in inputs/inventory"
        ) from None
    store(folder / PurePosixPath(path).name, body, _known)


def _known(path: Path) -> object:
    return read_inventory_file(path) or None
