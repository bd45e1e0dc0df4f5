"""EIA's API, version 2: plant generation, monthly fuel costs and the Annual Energy Outlook."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from tailrace.fetch import eia923
from tailrace.fetch.publications import OUTLOOK_BY_HAND
from tailrace.fetch.source import Files, Source
from tailrace.plants.plant import Plant
from tailrace.settings.fetch import FetchSettings
from tailrace.sources.eia_reply import EiaReply
from tailrace.sources.http import Client, FetchError, NotFoundError, Query, unexpected
from tailrace.sources.market.eia_api import REGIONAL_TABLE
from tailrace.sources.tabular import items

Row = dict[str, Any]

_PAGE_ROWS = 5000
#: Prices, fuel use and generation: the rows of that table from which prices are built.
_AEO_SERIES = ("prce_na_elep_", "cnsm_na_elep_na_foss_", "gen_na_elep_na_")
#: There was no 2024 edition, and each comes out in spring.
_EDITIONS_TRIED = 3
_GAS_BY_HAND = "Henry Hub's prices from https://www.eia.gov/dnav/ng/hist/rngwhhdM.htm"


def generation_sources(plants: Sequence[Plant]) -> list[Source]:
    return [
        Source(
            f"{plant.id}/eia_generation",
            "generation",
            "eia_api",
            partial(_generation, plant.eia_codes),
            f"each year's EIA-923 archive from {eia923.PAGE}",
            plant.id,
        )
        for plant in plants
        if plant.eia_codes
    ]


def price_sources(settings: FetchSettings, today: date) -> list[Source]:
    first_year = today.year - settings.price_years + 1
    fuel_costs, a_year_ago = partial(_fuel_costs, first_year), today - timedelta(days=365)
    return [
        Source(
            "aeo_api", "prices", "eia_api", partial(_outlook, settings, today.year), OUTLOOK_BY_HAND
        ),
        Source(
            "fuel_costs", "prices", "eia_api", fuel_costs, _GAS_BY_HAND, stopped_before=a_year_ago
        ),
    ]


def _generation(codes: tuple[int, ...], client: Client, folder: Path) -> Files:
    route, key = "electricity/facility-fuel", ("plantCode", "primeMover", "period")
    for code in codes:
        # Without both facets the reply also holds totals, which would count the energy again.
        facets = {"plantCode": [str(code)], "fuel2002": ["WAT"], "primeMover": ["HY", "PS"]}
        rows = _rows(client, route, {"frequency": "monthly"}, ["generation"], facets, key)
        name = f"eia_facility_fuel_{code}.json"
        yield name, _document(route, "monthly", [*_held(folder / name).records, *rows], key)


def _fuel_costs(first_year: int, client: Client, folder: Path) -> Files:
    route = "electricity/electric-power-operational-data"
    key = ("location", "fueltypeid", "period")
    rows = _rows(
        client,
        route,
        {"frequency": "monthly", "start": f"{first_year}-01"},
        ["cost-per-btu", "generation", "consumption-for-eg-btu"],
        {"sectorid": ["98"], "fueltypeid": ["NG", "COW"]},
        key,
    )
    name = "eia_fuel_costs.json"
    yield name, _document(route, "monthly", [*_held(folder / name).records, *rows], key)


def _outlook(settings: FetchSettings, year: int, client: Client, folder: Path) -> Files:
    name, key = "eia_aeo.json", ("scenario", "regionId", "seriesId", "period")
    newest = settings.aeo_edition or year
    absent = []
    for edition in range(newest, newest - (1 if settings.aeo_edition else _EDITIONS_TRIED), -1):
        route = f"aeo/{edition}"
        # The base case was renamed in 2026. An id that an edition lacks just adds no rows.
        cases = [settings.aeo_case] if settings.aeo_case else [f"ref{edition}", f"cb{edition}"]
        facets = {"tableId": [REGIONAL_TABLE], "scenario": cases}
        try:
            rows = _rows(client, route, {"frequency": "annual"}, ["value"], facets, key)
        except NotFoundError as error:
            absent.append(f"AEO{edition}: {error}")
            if route in _held(folder / name).route:
                break
            continue
        case = next((c for c in cases if any(row["scenario"] == c for row in rows)), None)
        wanted = [
            row
            for row in rows
            if row["scenario"] == case and str(row["seriesId"]).lower().startswith(_AEO_SERIES)
        ]
        if not wanted:
            raise FetchError(f"table {REGIONAL_TABLE} of AEO{edition} has none of the price rows")
        yield name, _document(route, "annual", wanted, key)
        return
    raise FetchError(f"{'; '.join(absent)} (see fetch.aeo_edition and fetch.aeo_case)")


def _rows(
    client: Client,
    route: str,
    window: Mapping[str, str],
    columns: Sequence[str],
    facets: Mapping[str, Sequence[str]],
    key: Sequence[str],
) -> list[Row]:
    """Fetch every page. Sorting on the whole `key` keeps pages from overlapping."""
    query: list[tuple[str, object]] = [*window.items(), ("length", _PAGE_ROWS)]
    query += [(f"data[{i}]", column) for i, column in enumerate(columns)]
    query += [(f"facets[{facet}][]", value) for facet in facets for value in facets[facet]]
    for i, column in enumerate(key):
        query += [(f"sort[{i}][column]", column), (f"sort[{i}][direction]", "asc")]
    rows: list[Row] = []
    total = 0

    def following(page: Any) -> Query | None:
        more = items(page, "response", "data") and len(rows) < total
        return [*query, ("offset", len(rows))] if more else None

    for page in client.pages(f"{route}/data/", [*query, ("offset", 0)], following):
        if (reply := EiaReply.of(page)) is None or reply.total is None:
            raise unexpected(json.dumps(page).encode(), "a table of EIA's")
        rows += reply.records
        total = max(total, reply.total)
    if (distinct := len({_key_of(row, key) for row in rows})) < total:
        raise FetchError(f"the reply holds {distinct} of its {total} rows")
    if all(row.get(columns[0]) is None for row in rows):
        raise NotFoundError("the reply holds no values")
    return rows


def _key_of(row: Row, key: Sequence[str]) -> tuple[str, ...]:
    return tuple(str(row.get(column)) for column in key)


def _document(route: str, frequency: str, rows: list[Row], key: Sequence[str]) -> bytes:
    """Lay rows out as one reply, with nothing in it that varies from call to call.

    Of rows with the same key the last stands, so a revised value replaces the one held.
    """
    by_key = {_key_of(row, key): row for row in rows}
    data = [by_key[k] for k in sorted(by_key)]
    document = {
        "response": {"total": str(len(data)), "frequency": frequency, "data": data},
        "request": {"command": f"/v2/{route}/data/"},
    }
    return json.dumps(document, sort_keys=True).encode()


def _held(path: Path) -> EiaReply:
    """Return the reply that an earlier fetch left, or an empty one."""
    with suppress(OSError, ValueError):
        if reply := EiaReply.of(json.loads(path.read_bytes())):
            return reply
    return EiaReply([], 0, "", "")
