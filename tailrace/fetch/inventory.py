"""The national inventory: EIA's newest list of generators, and three tables of ORNL's."""

import calendar
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path, PurePosixPath

from filelock import FileLock

from tailrace.errors import TailraceError
from tailrace.fetch.certificates import certificate_bundle
from tailrace.fetch.eia_files import eia_file
from tailrace.fetch.store import store
from tailrace.home import Home
from tailrace.settings.fetch import FetchSettings, Service
from tailrace.sources.http import Client, NotFoundError
from tailrace.sources.inventory.layouts import read_inventory_file
from tailrace.sources.raw_replies import RawReplies

#: EIA-860M appears about two months late, and the annual form up to two years.
_MONTHS_TRIED, _YEARS_TRIED = 6, 3
_PAGES = {
    "eia": "https://www.eia.gov/electricity/data/eia860m/",
    "ornl": "https://hydrosource.ornl.gov",
}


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
        certificates = certificate_bundle(home, settings.extra_certificates)
        for service in [service for service in downloads if service not in settings.skip]:
            replies = RawReplies(home.fetched / "raw" / service)
            client = Client(settings.address(service), settings, replies, certificates=certificates)
            with closing(client):
                for name, download in downloads[service].items():
                    progress(name)
                    try:
                        download(client)
                    except TailraceError as error:
                        problems.append(
                            f"{name} was not fetched: {error}. To get it by hand, download it "
                            f"from {_PAGES[service]} and put it in inputs/inventory/"
                        )
    return problems


def _editions(today: date) -> Iterator[tuple[str, str]]:
    """List the form and file name of each edition that may be the newest, latest first."""
    for back in range(1, _MONTHS_TRIED + 1):
        year, month = divmod(today.year * 12 + today.month - 1 - back, 12)
        yield "eia860m", f"{calendar.month_name[month + 1].lower()}_generator{year}.xlsx"
    for back in range(1, _YEARS_TRIED + 1):
        yield "eia860", f"eia860{today.year - back}.zip"


def _generators(folder: Path, today: date, client: Client) -> None:
    for form, name in _editions(today):
        if (target := folder / name).is_file():
            return
        if body := eia_file(client, form, name):
            store(target, body, _known)
            held = {*folder.glob("*_generator*.xlsx"), *folder.glob("eia860*.zip")}
            # An annual form that was fetched because no month answered may be the older.
            for earlier in held - {target} if form == "eia860m" else ():
                earlier.unlink()
            return
    raise NotFoundError("no recent edition is at its usual address")


def _ornl(folder: Path, setting: str, path: str, client: Client) -> None:
    try:
        body = client.get(path)
    except TailraceError as error:
        raise TailraceError(f"{error}. If ORNL has moved it, set fetch.{setting}") from None
    store(folder / PurePosixPath(path).name, body, _known)


def _known(path: Path) -> object:
    return read_inventory_file(path) or None
