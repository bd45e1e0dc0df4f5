"""One fetch: each service in a thread of its own, each source succeeding or failing alone."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from datetime import UTC, date, datetime
from pathlib import Path

from tailrace.errors import InputError, TailraceError
from tailrace.fetch import eia923, eia_api, flows, hourly, publications
from tailrace.fetch.certificates import certificate_bundle
from tailrace.fetch.source import Source, StoppedError
from tailrace.fetch.store import store
from tailrace.home import Home
from tailrace.plants.plant import Plant
from tailrace.settings.fetch import FetchSettings, Service
from tailrace.sources.fetch_status import (
    KINDS,
    SourceStatus,
    State,
    read_statuses,
    write_statuses,
)
from tailrace.sources.generation import read_generation
from tailrace.sources.http import Client, FetchError, Key, NotFoundError
from tailrace.sources.market import read_market_file
from tailrace.sources.raw_replies import RawReplies

Outcome = tuple[Source, State, str]

#: FRED answers at once or not at all, and is said to ignore clients that it does not know.
_FRED_TIMEOUT_SECONDS = 15.0
#: What must be able to read a file before it replaces one. Flows are parsed as they are merged.
_READERS: dict[str, Callable[[Path], object]] = {
    "generation": read_generation,
    "prices": read_market_file,
    "emissions": read_market_file,
}


def fetch_all(
    home: Home,
    settings: FetchSettings,
    plants: Iterable[Plant],
    kinds: Collection[str] = KINDS,
    progress: Callable[[SourceStatus], object] | None = None,
    *,
    today: date | None = None,
) -> list[SourceStatus]:
    """Bring ``fetched/`` up to date. A source that fails is marked stale and keeps its files.

    Parameters
    ----------
    plants
        Those whose flows and generation are fetched.
    kinds
        Any of flows, generation, prices and emissions.
    progress
        Called in this thread with each status as soon as it is known.
    today
        Data is asked for up to the day before.

    Returns
    -------
    The status of each source of these kinds, in order of kind and name.
    """
    from filelock import FileLock

    if unknown := set(kinds).difference(KINDS):
        raise TailraceError(f"cannot fetch {min(unknown)!r}; choose among {', '.join(KINDS)}")
    home.check_format()
    plants = list(plants)
    sources = [s for s in _sources(settings, plants, today or date.today()) if s.kind in kinds]
    home.fetched.mkdir(parents=True, exist_ok=True)
    with FileLock(home.fetched / ".lock"), ExitStack() as stack:
        known = _forget_dropped(home, sources, kinds, {plant.id for plant in plants})
        stack.callback(lambda: write_statuses(home.fetch_status, known.values()))
        for source, state, message in _outcomes(home, settings, sources, stack):
            known[source.name] = _status(source, state, message, known.get(source.name))
            if progress:
                progress(known[source.name])
    return sorted((known[s.name] for s in sources), key=lambda s: (s.kind, s.source))


def _sources(settings: FetchSettings, plants: Sequence[Plant], today: date) -> list[Source]:
    keyless = [] if _key("eia_api") else eia923.generation_sources(plants, today)
    return [
        *flows.flow_sources(settings, plants, today),
        *(keyless or eia_api.generation_sources(plants)),
        *eia_api.price_sources(settings, today),
        *publications.price_sources(settings, today),
        *hourly.price_sources(settings, {plant.price_region for plant in plants}, today),
        *publications.emission_sources(settings),
    ]


def _forget_dropped(
    home: Home, sources: Sequence[Source], kinds: Collection[str], plant_ids: Collection[str]
) -> dict[str, SourceStatus]:
    """Return the earlier statuses, less those of sources that are no longer asked for.

    A series that a plant no longer names was the wrong one, so its file goes too.
    """
    try:
        earlier = read_statuses(home.fetch_status)
    except InputError:
        earlier = []
    names = {source.name for source in sources}
    known = {}
    for status in earlier:
        in_scope = status.kind in kinds and status.plant_id in (None, *plant_ids)
        if status.source in names or not in_scope:
            known[status.source] = status
        elif status.kind == "flows" and status.plant_id:
            name = flows.file_name(status.source)
            (home.fetched / "flows" / status.plant_id / name).unlink(missing_ok=True)
    return known


def _outcomes(
    home: Home, settings: FetchSettings, sources: Sequence[Source], stack: ExitStack
) -> Iterator[Outcome]:
    """Call the services side by side, but each one call at a time: RISE falters otherwise."""
    pending = []
    certificates = certificate_bundle(home, settings.extra_certificates)
    for service in dict.fromkeys(source.service for source in sources):
        own = [source for source in sources if source.service == service]
        key = _key(service)
        if service in settings.skip:
            yield from ((source, "skipped", f"{service} is in fetch.skip") for source in own)
        elif service == "eia_api" and key is None:
            yield from ((source, "skipped", "EIA_API_KEY is not set") for source in own)
        else:
            clients = _clients(home, settings, service, key, certificates)
            worker = ThreadPoolExecutor(max_workers=1)
            stack.callback(worker.shutdown, wait=False, cancel_futures=True)
            for client in clients:
                stack.callback(client.close)
            pending += [worker.submit(_refresh, source, clients, home) for source in own]
    yield from (future.result() for future in as_completed(pending))


def _clients(
    home: Home,
    settings: FetchSettings,
    service: Service,
    key: Key | None,
    certificates: Path | None,
) -> list[Client]:
    """Return a client for each of the service's addresses, in the order in which to try them."""
    if service == "fred" and "timeout_seconds" not in settings.model_fields_set:
        settings = settings.model_copy(update={"timeout_seconds": _FRED_TIMEOUT_SECONDS})
    replies = RawReplies(home.fetched / "raw" / service)
    return [
        Client(
            base, settings, replies, key, plain_agent=service == "fred", certificates=certificates
        )
        for base in settings.addresses_in_turn(service)
    ]


def _key(service: Service) -> Key | None:
    if service == "eia_api" and (value := os.environ.get("EIA_API_KEY", "").strip()):
        return Key(value, "api_key")
    if service == "usgs" and (value := os.environ.get("USGS_API_KEY", "").strip()):
        return Key(value, "X-Api-Key", in_header=True)
    return None


def _refresh(source: Source, clients: Sequence[Client], home: Home) -> Outcome:
    """Fetch a source from the first address that serves it, or say why none does."""
    place = f"{source.kind}/{source.plant_id}" if source.kind == "flows" else source.kind
    failures: list[TailraceError] = []
    for client in clients:
        try:
            changed, notes = _download(source, client, home.fetched / place)
        except TailraceError as error:
            failures.append(error)
        else:
            return source, "updated" if changed else "unchanged", " ".join(notes)
    problem = clients[0].hide_key(". At the fallback address: ".join(map(str, failures)))
    if source.stand_in and isinstance(failures[0], NotFoundError | StoppedError):
        return source, "skipped", f"{problem}. {source.stand_in}"
    if any(isinstance(failure, StoppedError) for failure in failures):
        return source, "stale", f"{problem}. Put any later values in inputs/{place}/"
    advice = f"To get it by hand, download {source.by_hand} and put it in inputs/{place}/"
    return source, "stale", f"{problem}. {advice}"


def _download(source: Source, client: Client, folder: Path) -> tuple[bool, list[str]]:
    """Store a source's files. Return whether any changed, and the source's notes."""
    changes, notes = {}, []
    try:
        for item in source.download(client, folder):
            if isinstance(item, str):
                notes.append(item)
            else:
                name, body = item
                changes[name] = store(folder / name, body, _READERS.get(source.kind))
        if source.stopped_before:
            _check_not_stopped([folder / name for name in changes], source.stopped_before)
    except TailraceError:
        raise
    except OSError as error:
        raise FetchError(f"the data could not be saved: {error}") from None
    except Exception as error:  # Whatever one service sends must not stop the others.
        detail = f"{type(error).__name__}: {error!s:.200}"
        raise FetchError(f"the reply is not laid out as expected ({detail})") from None
    return any(changes.values()), notes


def _check_not_stopped(paths: Sequence[Path], stopped_before: date) -> None:
    ends = [file.rows["date"].max().date() for path in paths if (file := read_market_file(path))]
    if ends and max(ends) < stopped_before:
        raise StoppedError(max(ends))


def _status(
    source: Source, state: State, message: str, earlier: SourceStatus | None
) -> SourceStatus:
    now = datetime.now(UTC).replace(microsecond=0)
    success, change = (earlier.last_success_at, earlier.last_change_at) if earlier else (None, None)
    return SourceStatus(
        source=source.name,
        kind=source.kind,
        plant_id=source.plant_id,
        service=source.service,
        state=state,
        message=message,
        checked_at=now,
        last_success_at=now if state in ("updated", "unchanged") else success,
        last_change_at=now if state == "updated" else change,
    )
