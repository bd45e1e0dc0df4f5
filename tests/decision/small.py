"""Plants valued without a home folder, on flat prices and their published or recorded energy."""

from functools import cache, cached_property

import numpy as np
import pandas as pd
import pyarrow as pa

from tailrace import Plant
from tailrace.config import parse
from tailrace.decision.appraisal import appraise_plant
from tailrace.decision.capital import capital_tables
from tailrace.decision.draws import Sampler
from tailrace.decision.portfolio import portfolio_tables
from tailrace.decision.programme import programme_tables
from tailrace.economics.job_dates import PlantCase, date_tables, release_groups
from tailrace.economics.jobs import Amount, Job
from tailrace.economics.packing import unpacked
from tailrace.economics.scenario_energy import Fleet
from tailrace.frames import expand
from tailrace.markets.market import Market
from tailrace.settings import Settings
from tailrace.stages.decision import CAPITAL, OPTIONS, PORTFOLIO, PROGRAMME
from tailrace.stages.economics import ECONOMICS
from tailrace.stages.valuation import FLEET_TABLES
from tailrace.tables import all_tables
from tailrace.tables.arrow import to_arrow, to_frame

READ = {table.name: to_frame(to_arrow(table, {})) for table in OPTIONS.reads}
NO_SPREAD = {"draws": 100, "model_error_scale": 0} | {
    name: {"low": 0, "high": 0}
    for name in ("price", "capacity_value", "capital", "spill", "runner_gain", "failure")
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


def project(kind, units=(), usd=None, id_="mine", **fields):
    quote = {"quote": Amount(usd, 2026)} if usd else {}
    return Job(id_, id_, kind, units, is_project=True, **quote | fields)


def current(**changes):
    return {"current": changes}


def valued(
    *plants, projects=(), usd_per_mwh=45, real_growth=0.0, rows=None, under="current", **settings
):
    """Return one scenario's decision tables. Recorded energy is at a capacity factor of 60%."""
    settings = parse(Settings, settings)
    scenario, releases = settings.scenarios[under], release_groups(plants)
    priced, cases = [market(scenario, plants, usd_per_mwh, real_growth)], []
    for plant in plants:
        recorded = {"plant_id": [plant.id], "year": 2020, "month": np.nan}
        recorded["recorded_mwh"] = plant.capacity_kw * 8.76 * 0.6
        read = READ | {"recorded_generation": pd.DataFrame(recorded)} | (rows or {})
        simulated = (read[table.name] for table in FLEET_TABLES)
        case = PlantCase(
            priced,
            Fleet([plant], settings.increments_pct, settings.dependable, *simulated),
            settings.refurbishment,
            settings.uncertainty,
            projects,
            releases[plant.id],
            read["plant_checks"],
            None,
            settings.portfolio.generic_options,
        )
        drawn = ("simulated_water_years", "calibration_fits", "simulated_draws")
        cases.append((case, Sampler(*map(read.get, drawn))))
    return Valued(scenario, plants, cases, settings.portfolio)


class Valued(dict):
    """The tables by name. Those that add up the plan are made when one is first asked for."""

    def __init__(self, scenario, plants, cases, portfolio):
        self.scenario, self.plants, self.cases, self.stored = scenario, plants, cases, {}
        self.terms = [scenario], {plant.id: plant.fleet for plant in plants}, portfolio
        self._store(ECONOMICS, *(date_tables(case) for case, _ in cases))
        self._store(PROGRAMME, programme_tables(*self.terms, self["option_dates"]))
        years, no_sizes = self["option_years"], READ["simulated_sizes"]
        appraised = (
            appraise_plant(*case, years[years["plant_id"] == plant.id], no_sizes)
            for plant, case in zip(plants, cases, strict=True)
        )
        self._store(OPTIONS, *appraised)

    def _store(self, stage, *results):
        parts = [stage.typed(result) for result in results]
        for table in stage.writes:
            rows = [part[table] for part in parts if table in part] or [to_arrow(table, {})]
            self.stored[table.name] = pa.concat_tables(rows)

    def __missing__(self, name):
        if name not in self.stored and all_tables()[name] in PORTFOLIO.writes:
            read = (self[table.name] for table in PORTFOLIO.reads)
            self._store(PORTFOLIO, portfolio_tables(*self.terms, *read))
        if name not in self.stored and all_tables()[name] in CAPITAL.writes:
            read = (self[table.name] for table in CAPITAL.reads)
            self._store(CAPITAL, capital_tables(self.terms[1], *read))
        return self.setdefault(name, to_frame(self.stored[name]))

    @cached_property
    def options(self):
        return self["investment_options"].merge(self["option_uncertainty"]).set_index("option")

    @property
    def chosen(self):
        return self.options.query("in_programme").reset_index()

    @property
    def draws(self):
        rows = self["option_arrays"].itertuples()
        return {row.option: unpacked(row.npv_draws, "<f4") for row in rows}

    def plan(self, **portfolio):
        """Return the same plants' tables under other settings of ``[portfolio]``."""
        settings = parse(Settings, {"portfolio": {"frontier_budgets_usd": []} | portfolio})
        return Valued(self.scenario, self.plants, self.cases, settings.portfolio)
