"""The prices, cost levels and emission rates of each scenario."""

from collections.abc import Iterator

from tailrace.markets.prices.tables import current_tables, study_tables
from tailrace.markets.prices.terms import Terms
from tailrace.tables.market_inputs import (
    AEO_PROJECTIONS,
    COST_INDEXES,
    EGRID_RATES,
    FUEL_PRICES,
    MARKET_PRICES,
)
from tailrace.tables.prices import (
    COST_LEVELS,
    EMISSION_RATES,
    ENERGY_PRICES,
    SCENARIO_ASSUMPTIONS,
    SCENARIO_VINTAGES,
)
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_INPUTS = (AEO_PROJECTIONS, MARKET_PRICES, FUEL_PRICES, COST_INDEXES, EGRID_RATES)


def _plan(run: Run) -> Iterator[Task]:
    plants = run.plants
    inputs = {table.name: run.rows(table) for table in _INPUTS}
    for scenario in run.scenarios:
        pairs = {plant.regions(scenario.basis) for plant in plants}
        places = [sorted({pair[at] for pair in pairs}) for at in (0, 1)]
        name, terms = scenario.name, Terms.of(scenario)
        if scenario.basis == "study_2010":
            yield Task(name, study_tables, terms, *places, scenario=name)
        else:
            settings = run.settings.prices
            yield Task(name, current_tables, terms, *places, settings, inputs, scenario=name)


PRICES = Stage(
    "prices",
    group="economics",
    description="Builds each scenario's energy prices, cost levels and emission rates.",
    reads=_INPUTS,
    writes=(ENERGY_PRICES, COST_LEVELS, EMISSION_RATES, SCENARIO_VINTAGES, SCENARIO_ASSUMPTIONS),
    plan=_plan,
)
