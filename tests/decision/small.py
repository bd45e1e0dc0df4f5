"""Plants valued without a home folder, on flat prices and their published or recorded energy."""

from functools import cache, cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from tailrace import Plant
from tailrace.config import parse
from tailrace.decision.appraisal import appraise_plant, release_groups
from tailrace.decision.evidence import Findings
from tailrace.decision.portfolio import portfolio_tables
from tailrace.decision.uncertainty import Sampler
from tailrace.economics.scenario_energy import Fleet
from tailrace.frames import expand
from tailrace.markets.market import Market
from tailrace.settings import Settings
from tailrace.stages.decision import OPTIONS, PORTFOLIO
from tailrace.stages.valuation import FLEET_TABLES
from tailrace.tables.arrow import to_arrow, to_frame

READ = {table.name: to_frame(to_arrow(table, {})) for table in OPTIONS.reads}
NO_SPREAD = {"draws": 100, "model_error_scale": 0} | {
    name: {"low": 0, "high": 0}
    for name in ("price", "capacity_value", "capital", "discount_rate", "runner_gain", "failure")
}


#: Of units that have been assessed and found middling.
SCORED = {"turbine_condition": 5, "generator_condition": 5}


def mill(id_="mill", units=None, **fields):
    """Two units of 20 MW from 1965, unless others are given."""
    usual = {"capacity_kw": 20_000, "count": 2, "runner_year": 1965, "rewind_year": 1985}
    given = {"price_region": "rockies", "egrid_subregion": "RMPA", "rated_head_ft": 300} | fields
    return Plant(id=id_, name=id_, units=[usual | unit for unit in units or [{}]], **given)


def market(scenario, plants, usd_per_mwh, real_growth=0.0):
    places = frozenset(plant.regions(scenario.basis) for plant in plants)
    return _market(scenario, places, usd_per_mwh, real_growth)


@cache
def _market(scenario, places, usd_per_mwh, real_growth):
    years = np.arange(2002, scenario.operating_years.stop)
    level = (1 + scenario.inflation_rate) ** (years - scenario.base_year)
    price = (usd_per_mwh * level * (1 + real_growth) ** (years - scenario.base_year))[:, None]
    regions = pd.DataFrame(sorted(places), columns=["price_region", "egrid_subregion"])
    return Market(
        scenario,
        expand(
            regions[["price_region"]].drop_duplicates(),
            {"year": years, "month": np.arange(1, 13)},
            {"on_peak_usd_per_mwh": price, "off_peak_usd_per_mwh": price},
        ),
        pd.DataFrame({"year": years, "general_index": level, "construction_index": level}),
        expand(
            regions,
            {"year": years},
            {"on_peak_tonnes_co2e_per_mwh": 0.4, "off_peak_tonnes_co2e_per_mwh": 0.4},
        ),
    )


def valued(*plants, projects=(), usd_per_mwh=45, real_growth=0.0, rows=None, **settings):
    """Return the decision tables of `current`. Recorded energy is at a capacity factor of 60%."""
    settings = parse(Settings, settings)
    scenario = settings.scenarios["current"]
    priced, releases = [market(scenario, plants, usd_per_mwh, real_growth)], release_groups(plants)
    parts = []
    for plant in plants:
        recorded = {"plant_id": [plant.id], "year": 2020, "month": np.nan}
        recorded["recorded_mwh"] = plant.capacity_kw * 8.76 * 0.6
        read = READ | {"recorded_generation": pd.DataFrame(recorded)} | (rows or {})
        simulated = (read[table.name] for table in FLEET_TABLES)
        drawn = ("simulated_water_years", "calibration_fits", "simulated_draws")
        found = ("plant_checks", "simulated_repairs", "increment_ranges")
        tables = appraise_plant(
            priced,
            Fleet([plant], settings.increments_pct, settings.dependable, *simulated),
            settings.refurbishment,
            Sampler(settings.uncertainty, *map(read.get, drawn)),
            Findings(*map(read.get, found)),
            projects,
            releases[plant.id],
            None,
            read["simulated_sizes"],
        )
        parts.append({table.name: own for table, own in OPTIONS.typed(tables).items()})
    names = dict.fromkeys(name for part in parts for name in part)
    return Valued(
        {name: pa.concat_tables(part[name] for part in parts if name in part) for name in names},
        settings,
        plants,
    )


def _typed(stage, tables):
    return {table.name: to_frame(rows) for table, rows in stage.typed(tables).items()}


class Valued(dict):
    def __init__(self, tables, settings, plants):
        self.stored, self.settings, self.plants = tables, settings, plants

    def __missing__(self, name):
        return self.setdefault(name, to_frame(self.stored[name]))

    @cached_property
    def options(self):
        return self["investment_options"].merge(self["option_uncertainty"]).set_index("option")

    def plan(self, **portfolio):
        """Return the plan's tables, with only its own rows of ``portfolio_choices``."""
        settings = parse(
            Settings, {"portfolio": {"frontier_budgets_usd": []} | portfolio}
        ).portfolio
        fleets = {plant.id: plant.fleet for plant in self.plants}
        stored = (self[table.name] for table in PORTFOLIO.reads)
        scenarios = [self.settings.scenarios["current"]]
        tables = _typed(PORTFOLIO, portfolio_tables(scenarios, fleets, settings, *stored))
        aim = tables["plan_summary"][["objective", "budget_usd"]]
        return tables | {"portfolio_choices": tables["portfolio_choices"].merge(aim)}
