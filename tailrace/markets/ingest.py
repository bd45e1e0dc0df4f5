"""One file of prices or emission rates, as rows of the ingested tables."""

from pathlib import Path

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import NOT_A_MARKET_FILE, MarketFile, read_market_file
from tailrace.sources.market.cambium import MARGINAL, as_emission_rates
from tailrace.sources.market.hourly import daily_prices, latest_years, without_gaps

_TABLES = {
    "prices": {
        "outlook": "aeo_projections",
        "hourly_prices": "hourly_prices",
        "prices": "market_prices",
        "fuel_prices": "fuel_prices",
        "cost_index": "cost_indexes",
    },
    "emissions": {
        "emission_rates": "egrid_rates",
        "marginal_emission_rates": "marginal_emission_rates",
    },
}
#: Columns that a reader leaves out where its layout has nothing for them.
_OPTIONAL = {
    "market_prices": (
        "only_scenario",
        "on_peak_usd_per_mwh",
        "off_peak_usd_per_mwh",
        "all_hours_usd_per_mwh",
        "dollar_year",
    ),
    "hourly_prices": ("only_scenario", "dollar_year", MARGINAL),
}
_UNKNOWN = {
    "prices": NOT_A_MARKET_FILE,
    "emissions": (
        "is not an eGRID full, metric or summary workbook, the GHG Emission Factors Hub, or "
        "Cambium's marginal rates"
    ),
}


def ingest_price_file(
    path: Path, name: str, options: ReadingOptions, lambda_zeros: str
) -> dict[str, pd.DataFrame]:
    """Read a file of the prices folder, which the tables call `name`."""
    file = _read(path, options, "prices")
    frames = {_TABLES["prices"][file.kind]: file.rows}
    if file.kind == "hourly_prices":
        hours = without_gaps(file.rows, zeros_are_gaps=lambda_zeros == "gaps")
        if hours.empty:
            raise InputError("has no day with enough lambdas other than 0", file=path)
        days = daily_prices(hours.drop(columns=MARGINAL, errors="ignore"))
        by_hour = {} if file.clock_problem else {"hourly_prices": latest_years(hours)}
        frames = {**by_hour, "market_prices": days}
    for table, rows in frames.items():
        absent = {column: None for column in _OPTIONAL.get(table, ()) if column not in rows}
        frames[table] = rows.assign(source_file=name, **absent)
    return {**frames, "price_files": _about(file, name).assign(doubt=file.doubt)}


def ingest_emission_file(path: Path, name: str, options: ReadingOptions) -> dict[str, pd.DataFrame]:
    """Read a file of the emissions folder, which the tables call `name`."""
    file = _read(path, options, "emissions")
    rows = file.rows.assign(source_file=name)
    return {_TABLES["emissions"][file.kind]: rows, "emission_files": _about(file, name)}


def _read(path: Path, options: ReadingOptions, folder: str) -> MarketFile:
    file = read_market_file(path, options)
    if file is None:
        raise InputError(_UNKNOWN[folder], file=path)
    if folder == "emissions":
        file = as_emission_rates(file)
    if file.kind not in _TABLES[folder]:
        (other,) = _TABLES.keys() - {folder}
        raise InputError(f"is in the layout {file.layout!r}; move it to inputs/{other}", file=path)
    return file


def _about(file: MarketFile, name: str) -> pd.DataFrame:
    about = {"layout": file.layout, "rows_read": len(file.rows), "notes": " ".join(file.notes)}
    return pd.DataFrame([{"source_file": name, **about}])
