"""The options at each plant, how sure each is, the best size, and the portfolio."""

from collections.abc import Iterator

from tailrace.decision.best_size import best_size_tables
from tailrace.decision.options import option_tables
from tailrace.decision.portfolio import portfolio_tables
from tailrace.decision.uncertainty import Sampler, uncertainty_tables
from tailrace.markets.market import Market
from tailrace.stages.valuation import FLEET_TABLES, MARKET_TABLES, fleet, markets, scenario_tasks
from tailrace.tables.calibration import CALIBRATION_FITS
from tailrace.tables.decision import (
    BEST_SIZES,
    INVESTMENT_OPTIONS,
    OPTION_SENSITIVITY,
    OPTION_UNCERTAINTY,
    PORTFOLIO_CHOICES,
    PORTFOLIO_FRONTIER,
    REFURBISHMENT_JOBS,
    SIZE_ECONOMICS,
)
from tailrace.tables.simulation import SIMULATED_SIZES, SIMULATED_WATER_YEARS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task

_SAMPLED = (SIMULATED_WATER_YEARS, CALIBRATION_FITS)


def _sampler(run: Run, plant_id: str | None = None) -> Sampler:
    return Sampler(run.settings.uncertainty, *(run.rows(t, plant_id=plant_id) for t in _SAMPLED))


def _valued(run: Run) -> list[Market]:
    """Leave out a scenario that failed, which would fail each plant's task for the others too."""
    return [m for m in markets(run) if run.has_rows(INVESTMENT_OPTIONS, scenario=m.scenario.name)]


def _plan_options(run: Run) -> Iterator[Task | Failure]:
    yield from run.unknown_plants("refurbishment.plants", run.settings.refurbishment.plants)
    yield from scenario_tasks(run, option_tables, fleet(run), run.settings.refurbishment)


def _plan_uncertainty(run: Run) -> Iterator[Task]:
    priced = _valued(run)
    for plant in run.plants:
        arguments = priced, fleet(run, plant), run.settings.refurbishment, _sampler(run, plant.id)
        yield Task(plant.id, uncertainty_tables, *arguments, plant_id=plant.id)


def _plan_best_size(run: Run) -> Iterator[Task]:
    priced = _valued(run)
    for plant in run.plants:
        if run.has_rows(SIMULATED_SIZES, plant.id):
            arguments = priced, fleet(run, plant), run.rows(SIMULATED_SIZES, plant_id=plant.id)
            yield Task(plant.id, best_size_tables, *arguments, plant_id=plant.id)


def _plan_portfolio(run: Run) -> Iterator[Task]:
    arguments = fleet(run), run.settings.refurbishment, _sampler(run), run.settings.portfolio
    return scenario_tasks(run, portfolio_tables, *arguments)


OPTIONS = Stage(
    "options",
    group="decision",
    description="Values runner replacements and rewinds, and lists them with the uprates.",
    reads=(*FLEET_TABLES, *MARKET_TABLES),
    writes=(INVESTMENT_OPTIONS, REFURBISHMENT_JOBS),
    plan=_plan_options,
)

UNCERTAINTY = Stage(
    "uncertainty",
    group="decision",
    description="Draws hydrology, model error, prices, capital and discount rate for each option.",
    reads=(*FLEET_TABLES, *MARKET_TABLES, *_SAMPLED, INVESTMENT_OPTIONS),
    writes=(OPTION_UNCERTAINTY, OPTION_SENSITIVITY),
    plan=_plan_uncertainty,
    distributed=True,
)

BEST_SIZE = Stage(
    "best_size",
    group="decision",
    description="Finds the addition of highest NPV at each simulated plant.",
    reads=(*FLEET_TABLES, *MARKET_TABLES, SIMULATED_SIZES, INVESTMENT_OPTIONS),
    writes=(BEST_SIZES, SIZE_ECONOMICS),
    plan=_plan_best_size,
    distributed=True,
)

PORTFOLIO = Stage(
    "portfolio",
    group="decision",
    description="Chooses what to fund within each budget.",
    reads=(*FLEET_TABLES, *MARKET_TABLES, *_SAMPLED),
    writes=(PORTFOLIO_FRONTIER, PORTFOLIO_CHOICES),
    plan=_plan_portfolio,
)
