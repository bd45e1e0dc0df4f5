"""The programme, each job in its year, and what the plan adds up to."""

from collections.abc import Iterator

from tailrace.decision.appraisal import appraise_plant
from tailrace.decision.capital import capital_tables
from tailrace.decision.draws import Sampler
from tailrace.decision.portfolio import portfolio_tables
from tailrace.decision.programme import programme_tables
from tailrace.stages.valuation import CASE_TABLES, plant_cases
from tailrace.tables import decision, economics, futures, plan
from tailrace.tables.calibration import CALIBRATION_FITS
from tailrace.tables.increments import SIMULATED_DRAWS
from tailrace.tables.simulation import SIMULATED_SIZES, SIMULATED_WATER_YEARS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_SAMPLED = (SIMULATED_WATER_YEARS, CALIBRATION_FITS, SIMULATED_DRAWS)
_APPRAISED = (decision.INVESTMENT_OPTIONS, decision.OPTION_UNCERTAINTY, decision.OPTION_ARRAYS)
_BY_YEAR = (decision.OPTION_UNCERTAINTY, decision.OPTION_CASH_FLOWS, plan.PLANT_RISK)


def _fleets(run: Run) -> dict[str, str]:
    return {plant.id: plant.fleet for plant in run.plants}


def _plan_programme(run: Run) -> Iterator[Task]:
    terms = _fleets(run), run.settings.portfolio, run.rows(decision.OPTION_DATES)
    for scenario in run.scenarios:
        yield Task(scenario.name, programme_tables, [scenario], *terms)


def _plan_options(run: Run) -> Iterator[Task]:
    for plant_id, case in plant_cases(run):
        sampler = Sampler(*(run.rows(table, plant_id=plant_id) for table in _SAMPLED))
        rows = (run.rows(t, plant_id=plant_id) for t in (decision.OPTION_YEARS, SIMULATED_SIZES))
        yield Task(plant_id, appraise_plant, case, sampler, *rows, plant_id=plant_id)


def _plan_portfolio(run: Run) -> Iterator[Task]:
    rows = map(run.rows, (*_APPRAISED, plan.PLAN_SEARCHES))
    yield Task(
        "plans", portfolio_tables, run.scenarios, _fleets(run), run.settings.portfolio, *rows
    )


def _plan_capital(run: Run) -> Iterator[Task]:
    yield Task("plans", capital_tables, _fleets(run), *map(run.rows, _BY_YEAR))


PROGRAMME = Stage(
    "programme",
    group="decision",
    description="Chooses each fleet's jobs and their years, within its limits.",
    reads=(decision.OPTION_DATES,),
    writes=(decision.OPTION_YEARS, plan.PLAN_YEARS, plan.PLAN_SEARCHES),
    plan=_plan_programme,
    distributed=True,
)

OPTIONS = Stage(
    "options",
    group="decision",
    description="Values each job in its year, draws its range, and says what to do about it.",
    reads=(*CASE_TABLES, *_SAMPLED, decision.OPTION_YEARS, SIMULATED_SIZES),
    writes=(
        *_APPRAISED,
        decision.OPTION_SENSITIVITY,
        decision.OPTION_CASH_FLOWS,
        decision.REFURBISHMENT_JOBS,
        plan.PLANT_RISK,
        futures.PLANT_FUTURES,
        futures.OUTAGE_RATES,
        decision.BEST_SIZES,
        decision.SIZE_ECONOMICS,
        economics.UPRATE_ECONOMICS,
        economics.UPRATE_CASH_FLOWS,
        economics.UPRATE_DISCOUNT_RATES,
        economics.UPRATE_COST_MODELS,
    ),
    plan=_plan_options,
    distributed=True,
)

PORTFOLIO = Stage(
    "portfolio",
    group="decision",
    description="Adds up each fleet's plan, and finds what other budgets would buy.",
    reads=(*_APPRAISED, plan.PLAN_SEARCHES),
    writes=(
        plan.PORTFOLIO_FRONTIER,
        plan.PORTFOLIO_CHOICES,
        plan.PLAN_SUMMARY,
        plan.PLAN_RATES,
        plan.PLAN_STUDIES,
    ),
    plan=_plan_portfolio,
)

CAPITAL = Stage(
    "capital",
    group="decision",
    description="Lists each fleet's spending by job and year, and its failures with the plan and "
    "without.",
    reads=_BY_YEAR,
    writes=(plan.CAPITAL_PLAN, plan.FLEET_RISK),
    plan=_plan_capital,
)
