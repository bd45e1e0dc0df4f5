"""Every US plant's generation from EIA's yearly Form 923 archives, which need no key."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from tailrace.errors import InputError
from tailrace.fetch.eia_files import eia_file
from tailrace.fetch.source import Files, Source
from tailrace.plants.catalog import is_own
from tailrace.plants.plant import Plant
from tailrace.sources.generation import read_generation
from tailrace.sources.http import Client, FetchError, NotFoundError

#: Enough to calibrate on and to span wet and dry years. An archive is about 20 MB.
_YEARS = 8
#: A year's final figures come out late in the next.
_FINAL_AFTER_YEARS = 3
#: The name of a final workbook, which a zip holds as plain text.
_FINAL_MEMBER = re.compile(rb"Schedules.2_3_4_5[\w -]{0,40}Final", re.I)
PAGE = "https://www.eia.gov/electricity/data/eia923/"


def generation_sources(plants: Sequence[Plant], today: date) -> list[Source]:
    """List the last whole years, if the user has a plant of their own that reports to EIA."""
    if not any(plant.eia_codes and is_own(plant) for plant in plants):
        return []
    return [
        Source(
            f"eia923/{year}",
            "generation",
            "eia",
            partial(_year, year, today.year - year),
            f"f923_{year}.zip from {PAGE}",
        )
        for year in range(today.year - _YEARS, today.year)
    ]


def _year(year: int, age_years: int, client: Client, folder: Path) -> Files:
    # It sorts before the API's files, which are the later word where both are here.
    name = f"eia923_{year}.csv"
    if age_years > _FINAL_AFTER_YEARS and (folder / name).is_file():
        return
    archive = f"f923_{year}.zip"
    body = eia_file(client, "eia923", archive)
    # Until it is final, a year's archive lacks the plants that report once a year, as most do.
    unfinished = age_years < _FINAL_AFTER_YEARS and not (body and _FINAL_MEMBER.search(body))
    if unfinished and (early := eia_file(client, "eia923", f"f923_{year}er.zip")):
        archive, body = f"f923_{year}er.zip", early
        yield "This is EIA's early release, which a later fetch replaces with the final one."
    if body is None:
        raise NotFoundError(f"EIA has no archive for {year} at its usual addresses")
    rows = _rows(archive, body)
    # Hydropower is a hundredth of the workbook, and this is read again whenever a plant is added.
    kept = rows[["plant", "eia_code", "year", "month", "recorded_mwh", "monthly_split"]]
    text = kept.rename(columns={"recorded_mwh": "mwh"}).to_csv(index=False, float_format="%.12g")
    yield name, text.encode()


def _rows(name: str, body: bytes) -> pd.DataFrame:
    with TemporaryDirectory() as scratch:
        (archive := Path(scratch, name)).write_bytes(body)
        try:
            return read_generation(archive).rows
        except InputError as error:
            reason = str(error).replace(str(archive), name)
            raise FetchError(f"the reply cannot be used: {reason}") from None
