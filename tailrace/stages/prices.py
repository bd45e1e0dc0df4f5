"""The prices, cost levels and emission rates of each scenario."""

from collections.abc import Iterator

from tailrace.markets.prices.tables import current_tables, study_tables
from tailrace.markets.prices.terms import Terms
from tailrace.tables.market_inputs import (
    AEO_PROJECTIONS,
    COST_INDEXES,
    EGRID_RATES,
    FUEL_PRICES,
    HOURLY_PRICES,
    MARGINAL_EMISSION_RATES,
    MARKET_PRICES,
)
from tailrace.tables.prices import (
    COST_LEVELS,
    EMISSION_RATES,
    ENERGY_PRICES,
    OFFSET_RATES,
    SCENARIO_ASSUMPTIONS,
    SCENARIO_HOURLY_PRICES,
    SCENARIO_VINTAGES,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_INPUTS = (
    AEO_PROJECTIONS,
    MARKET_PRICES,
    HOURLY_PRICES,
    FUEL_PRICES,
    COST_INDEXES,
    EGRID_RATES,
    MARGINAL_EMISSION_RATES,
)


def _plan(run: Run) -> Iterator[Task]:
    plants = run.plants
    inputs = {table.name: run.rows(table) for table in _INPUTS}
    for scenario in run.scenarios:
        places = sorted({plant.regions(scenario.basis) for plant in plants})
        name, terms = scenario.name, Terms.of(scenario)
        if scenario.basis == "study_2010":
            yield Task(name, study_tables, terms, places, scenario=name)
        else:
            settings = run.settings.prices
            yield Task(name, current_tables, terms, places, settings, inputs, scenario=name)


PRICES = Stage(
    "prices",
    group="markets",
    description="Builds each scenario's energy prices, cost levels and emission rates.",
    reads=_INPUTS,
    writes=(
        ENERGY_PRICES,
        SCENARIO_HOURLY_PRICES,
        COST_LEVELS,
        EMISSION_RATES,
        OFFSET_RATES,
        SCENARIO_VINTAGES,
        SCENARIO_ASSUMPTIONS,
    ),
    plan=_plan,
)
