"""Files that agencies publish whole: the AEO and hub workbooks, eGRID, Form 714, the deflator."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path

from tailrace.fetch.archives import csv_bytes, csv_members
from tailrace.fetch.source import Files, Source
from tailrace.settings.fetch import FetchSettings
from tailrace.sources.http import Client, FetchError, NotFoundError, unexpected

#: EPA's addresses follow no pattern. These are from its StEWI package, ``stewi/config.yaml``.
EGRID_PATHS = {
    2023: "system/files/documents/2025-06/egrid2023_data_rev2.xlsx",
    2022: "system/files/documents/2024-01/egrid2022_data.xlsx",
    2021: "system/files/documents/2023-01/eGRID2021_data.xlsx",
    2020: "system/files/documents/2022-09/eGRID2020_Data_v2.xlsx",
    2019: "sites/production/files/2021-02/egrid2019_data.xlsx",
    2018: "sites/production/files/2020-03/egrid2018_data_v2.xlsx",
}
#: Well past the usual age of the newest value.
_DEFLATOR_LAG, _HUB_LAG = timedelta(days=550), timedelta(days=120)
OUTLOOK_BY_HAND = (
    "sup_elec.xlsx, the regional electricity tables, from https://www.eia.gov/outlooks/aeo/"
)
_FERC_BY_HAND = "Form 714's table of hourly system lambdas (CSV) from https://www.ferc.gov"


def price_sources(settings: FetchSettings, today: date) -> list[Source]:
    sources = [
        Source(
            "aeo_workbook",
            "prices",
            "eia",
            partial(_outlook, settings.aeo_workbook_path),
            OUTLOOK_BY_HAND,
        ),
        Source(
            "gdp_deflator",
            "prices",
            "fred",
            partial(_deflator, settings.deflator_path),
            "the CSV file from https://fred.stlouisfed.org/series/GDPDEF",
            stopped_before=today - _DEFLATOR_LAG,
        ),
    ]
    for year in range(today.year, today.year - settings.price_years, -1):
        download = partial(_hubs, year, today.year)
        due = today - _HUB_LAG if year == today.year else None
        by_hand = f"the workbook of {year} from https://www.eia.gov/electricity/wholesale/"
        sources.append(
            Source(f"hub_prices/{year}", "prices", "eia", download, by_hand, stopped_before=due)
        )
    if settings.ferc_respondents:
        sources.append(
            Source("system_lambda", "prices", "ferc", partial(_lambdas, settings), _FERC_BY_HAND)
        )
    return sources


def emission_sources(settings: FetchSettings) -> list[Source]:
    paths = EGRID_PATHS | settings.egrid_paths
    by_hand = "the newest eGRID workbook from https://www.epa.gov/egrid"
    return [Source("egrid", "emissions", "epa", partial(_egrid, paths), by_hand)]


def _workbook(client: Client, path: str) -> bytes:
    body = client.get(path)
    if not body.startswith(b"PK"):
        raise NotFoundError(str(unexpected(body, "a workbook")))
    return body


def _outlook(path: str, client: Client, folder: Path) -> Files:
    yield "aeo_regional.xlsx", _workbook(client, path)


def _hubs(year: int, this_year: int, client: Client, folder: Path) -> Files:
    running = f"electricity/wholesale/xls/ice_electric-{year}.xlsx"
    final = f"electricity/wholesale/xls/archive/ice_electric-{year}final.xlsx"
    try:
        body = _workbook(client, running if year == this_year else final)
    except NotFoundError:
        # Last year's workbook moves to the archive some time into the new year.
        if year != this_year - 1:
            raise
        body = _workbook(client, running)
    yield f"ice_electric_{year}.xlsx", body


def _deflator(path: str, client: Client, folder: Path) -> Files:
    name, body = "gdp_deflator.csv", client.get(path)
    if b"date" not in body[:40].lower():
        raise unexpected(body, "a dated series")
    held = len((folder / name).read_bytes().splitlines()) if (folder / name).is_file() else 0
    if (lines := len(body.splitlines())) < held:
        raise FetchError(f"the reply has {lines} lines, and the file already here has {held}")
    yield name, body


def _lambdas(settings: FetchSettings, client: Client, folder: Path) -> Files:
    try:
        body = client.get(settings.ferc_path)
    except FetchError as error:
        raise FetchError(f"{error}. FERC may admit only browsers") from None
    wanted = set(map(str, settings.ferc_respondents))
    # The members' names have been found swapped, so the header decides.
    for header, rows in csv_members(body, settings):
        names = [name.strip().lower() for name in header]
        if {"respondent_id", "lambda_date", "hour01"} <= set(names):
            at = names.index("respondent_id")
            kept = [row for row in rows if len(row) > at and row[at].strip() in wanted]
            if not kept:
                raise FetchError("the lambda table has no row for any of fetch.ferc_respondents")
            yield "ferc714_lambda.csv", csv_bytes([header, *kept])
            return
    raise FetchError("the archive holds no table of hourly system lambdas")


def _named_by_epa(client: Client, path: str) -> tuple[str, bytes]:
    """Keep the file's own name, which may be the only mark of its revision."""
    return f"{Path(path).stem.lower()}.xlsx", _workbook(client, path)


def _egrid(paths: dict[int, str], client: Client, folder: Path) -> Files:
    """Fetch the newest year. If it has moved and none is here yet, an older one is a start."""
    newest, *older = sorted(paths, reverse=True)
    try:
        yield _named_by_epa(client, paths[newest])
    except NotFoundError as error:
        reason = f"eGRID{newest}: {error}; give its present address in fetch.egrid_paths"
        for year in [] if any(folder.glob("*.xlsx")) else older:
            try:
                yield _named_by_epa(client, paths[year])
            except NotFoundError:
                continue
            reason += f". eGRID{year} was fetched in its place"
            break
        raise FetchError(reason) from None
