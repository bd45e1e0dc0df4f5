"""Every US plant's generation from EIA's yearly Form 923 archives, which need no key."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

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


def generation_sources(plants: Sequence[Plant], today: date) -> list[Source]:
    """List the last whole years, if the user has a plant of their own that reports to EIA."""
    if not any(plant.eia_codes and is_own(plant) for plant in plants):
        return []
    return [
        Source(f"eia923/{year}", "generation", "eia", partial(_year, year, today.year - year))
        for year in range(today.year - _YEARS, today.year)
    ]


def _year(year: int, age_years: int, client: Client, folder: Path) -> Files:
    # It sorts before the API's files, which are the later word where both are here.
    name = f"eia923_{year}.csv"
    if age_years > _FINAL_AFTER_YEARS and (folder / name).is_file():
        return
    if (body := eia_file(client, "eia923", f"f923_{year}.zip")) is None:
        raise NotFoundError(f"EIA has no archive for {year} at its usual addresses")
    with TemporaryDirectory() as scratch:
        (archive := Path(scratch, f"f923_{year}.zip")).write_bytes(body)
        try:
            rows = read_generation(archive).rows
        except InputError as error:
            reason = str(error).replace(str(archive), archive.name)
            raise FetchError(f"the reply cannot be used: {reason}") from None
    # Hydropower is a hundredth of the workbook, and this is read again whenever a plant is added.
    kept = rows[["plant", "eia_code", "year", "month", "recorded_mwh", "monthly_split"]]
    text = kept.rename(columns={"recorded_mwh": "mwh"}).to_csv(index=False, float_format="%.12g")
    yield name, text.encode()
