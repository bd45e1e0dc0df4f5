"""Files of prices, cost indexes and emission rates, recognised by their content."""

from pathlib import Path

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import (
    aeo,
    cambium,
    cost_index,
    egrid,
    egrid_summary,
    eia_api,
    ferc714,
    henry_hub,
    ice,
    miso,
    operators,
    plain,
)
from tailrace.sources.market.file import MarketFile
from tailrace.sources.market.one_series import one_series
from tailrace.sources.tabular import content_kind, read_grids, read_json

__all__ = ["NOT_A_MARKET_FILE", "MarketFile", "read_hourly_prices", "read_market_file"]

NOT_A_MARKET_FILE = (
    "is in no known layout of prices or emission rates: a US market's, EIA's, gridstatus's, "
    "Cambium's or FERC's hourly prices, an AEO regional workbook, an EIA API reply, a cost index, "
    "eGRID's subregion rates, or a table headed like 'year,on_peak,off_peak' or "
    "'timestamp,price'"
)

#: The loosest layouts come last. The first goes by sheet names, which spares a full eGRID
#: workbook the reading of its large sheets.
_READERS = (
    egrid.read,
    operators.refuse_look_alike,
    aeo.read,
    ferc714.read,
    operators.read,
    cambium.read,
    miso.read,
    ice.read,
    egrid_summary.read,
    henry_hub.read,
    plain.read,
    cost_index.read,
)


def read_market_file(path: Path, options: ReadingOptions | None = None) -> MarketFile | None:
    """Read a file in any of the market layouts; return None if it is in none of them.

    Raises
    ------
    InputError
        If the file cannot be opened, or is in one of the layouts and cannot be used.
    """
    if content_kind(path) == "json":
        return eia_api.read(read_json(path, options), path, options)
    grids = read_grids(path, options)
    return next(filter(None, (read(grids) for read in _READERS)), None)


def read_hourly_prices(
    path: Path, options: ReadingOptions | None = None, region: str | None = None
) -> pd.DataFrame:
    """Read one series of hourly prices, in order of time.

    Parameters
    ----------
    region
        Of several hubs, the one nearest this price region is taken, unless ``station`` is set.

    Returns
    -------
    ``timestamp``, the local clock at the hour's start, on which the autumn's 1:00 comes twice; and
    ``price``, in the file's own $/MWh. Cambium's hours are dated 2023, which has its weekdays.
    """
    if (file := read_market_file(path, options)) is None:
        raise InputError(NOT_A_MARKET_FILE, file=path)
    return one_series(file, path, options or ReadingOptions(), region)
