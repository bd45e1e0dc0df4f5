"""One file of prices or emission rates, as rows of the ingested tables."""

from pathlib import Path

import pandas as pd

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.market import MarketFile, read_market_file
from tailrace.sources.market.hourly import daily_prices

_TABLES = {
    "outlook": "aeo_projections",
    "hourly_prices": "market_prices",
    "prices": "market_prices",
    "fuel_prices": "fuel_prices",
    "cost_index": "cost_indexes",
}
_OPTIONAL_PRICE_COLUMNS = (
    "only_scenario",
    "on_peak_usd_per_mwh",
    "off_peak_usd_per_mwh",
    "all_hours_usd_per_mwh",
    "dollar_year",
)
_LAYOUTS = {
    "prices": (
        "an AEO regional workbook, an EIA API reply of prices, hub, FERC 714, CAISO or MISO "
        "prices, a cost index, or a table headed like 'year,on_peak,off_peak' or 'date,price'"
    ),
    "emissions": "an eGRID full, metric or summary workbook, or the GHG Emission Factors Hub",
}


def ingest_price_file(
    path: Path, name: str, options: ReadingOptions, lambda_zeros: str
) -> dict[str, pd.DataFrame]:
    """Read a file of the prices folder, which the tables call `name`."""
    file = _read(path, options, "prices")
    rows = file.rows
    if file.kind == "hourly_prices":
        rows = daily_prices(rows, zeros_are_gaps=lambda_zeros == "gaps")
        if rows.empty:
            raise InputError("has no day with enough lambdas other than 0", file=path)
    if _TABLES[file.kind] == "market_prices":
        rows = rows.assign(**{c: None for c in _OPTIONAL_PRICE_COLUMNS if c not in rows})
    return {_TABLES[file.kind]: rows.assign(source_file=name), "price_files": _about(file, name)}


def ingest_emission_file(path: Path, name: str, options: ReadingOptions) -> dict[str, pd.DataFrame]:
    """Read a file of the emissions folder, which the tables call `name`."""
    file = _read(path, options, "emissions")
    return {"egrid_rates": file.rows.assign(source_file=name), "emission_files": _about(file, name)}


def _read(path: Path, options: ReadingOptions, folder: str) -> MarketFile:
    file = read_market_file(path, options)
    if file is None:
        raise InputError(
            f"is not {_LAYOUTS[folder]}. Flows belong in inputs/flows, and plant generation in "
            "inputs/generation",
            file=path,
        )
    belongs = "emissions" if file.kind == "emission_rates" else "prices"
    if belongs != folder:
        raise InputError(
            f"is in the layout {file.layout!r}; move it to inputs/{belongs}", file=path
        )
    return file


def _about(file: MarketFile, name: str) -> pd.DataFrame:
    about = {"layout": file.layout, "rows_read": len(file.rows), "notes": " ".join(file.notes)}
    return pd.DataFrame([{"source_file": name, **about}])
