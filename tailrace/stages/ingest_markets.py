"""Reading the files of prices and emission rates."""

from collections.abc import Iterator

from tailrace.markets.ingest import ingest_emission_file, ingest_price_file
from tailrace.records.input_files import data_files
from tailrace.tables.market_inputs import (
    AEO_PROJECTIONS,
    COST_INDEXES,
    EGRID_RATES,
    EMISSION_FILES,
    FUEL_PRICES,
    HOURLY_PRICES,
    MARGINAL_EMISSION_RATES,
    MARKET_PRICES,
    PRICE_FILES,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan_prices(run: Run) -> Iterator[Task]:
    for path in data_files(run.home, "prices"):
        name, options = run.file_name(path), run.settings.reading.for_file(path)
        yield Task(name, ingest_price_file, path, name, options, run.settings.prices.lambda_zeros)


def _plan_emissions(run: Run) -> Iterator[Task]:
    for path in data_files(run.home, "emissions"):
        name = run.file_name(path)
        yield Task(name, ingest_emission_file, path, name, run.settings.reading.for_file(path))


INGEST_PRICES = Stage(
    "ingest_prices",
    group="ingest",
    description="Reads outlooks, electricity and fuel prices, and cost indexes.",
    reads=(),
    writes=(PRICE_FILES, AEO_PROJECTIONS, MARKET_PRICES, HOURLY_PRICES, FUEL_PRICES, COST_INDEXES),
    plan=_plan_prices,
)

INGEST_EMISSIONS = Stage(
    "ingest_emissions",
    group="ingest",
    description="Reads the emission rates of eGRID's subregions, and Cambium's marginal rates.",
    reads=(),
    writes=(EMISSION_FILES, EGRID_RATES, MARGINAL_EMISSION_RATES),
    plan=_plan_emissions,
)
