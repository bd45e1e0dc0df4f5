"""A whole study, from its file to its tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tailrace.frames import expand
from tailrace.markets.blocks import BLOCKS
from tailrace.plants.plant import Plant
from tailrace.simulation.dependable_capacity import PeakSeasons, supportable_capacity_mw
from tailrace.studies.benefits_foregone import checks, valuation
from tailrace.studies.benefits_foregone.capacity import Dependability, dependability, replacement
from tailrace.studies.benefits_foregone.daily import read_daily
from tailrace.studies.benefits_foregone.generation import (
    Generation,
    Summary,
    shared_days,
    side_by_side,
    summarize,
)
from tailrace.studies.benefits_foregone.prices import BlockPrices, block_prices
from tailrace.studies.benefits_foregone.readers import read_blocks, read_seasons
from tailrace.studies.benefits_foregone.rules import simulate_rules
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.fields import FieldError, fields_of
from tailrace.studies.files import StudyFile
from tailrace.studies.regions import displaced_tonnes_co2e_per_mwh
from tailrace.units import HOURS_PER_YEAR, Floats


@dataclass(frozen=True)
class Upstream:
    """What a study takes from the rest of the pipeline. What it does not ask for is None."""

    #: For rules: the plant, and its rows of ``daily_flows`` and ``calibration_parameters``.
    plant: Plant | None = None
    flows: pd.DataFrame = None
    parameters: pd.DataFrame = None
    #: Of its scenarios, for its price region and eGRID subregion only.
    energy_prices: pd.DataFrame = None
    cost_levels: pd.DataFrame = None
    emission_rates: pd.DataFrame = None


def run_study(file: StudyFile, upstream: Upstream) -> dict[str, pd.DataFrame]:
    """Compute the tables of one benefits-foregone study."""
    with fields_of(file.path):
        tables = _tables(file.parse(Study), file, upstream)
    return {name: table.assign(study=file.id) for name, table in tables.items()}


def _tables(study: Study, file: StudyFile, upstream: Upstream) -> dict[str, pd.DataFrame]:
    generation, cautions = _generation(study, file, upstream)
    block_mwh = generation.block_mwh
    found = dependability(study, generation.seasons)
    cautions += checks.capacity_against_energy(study, generation, found)
    cautions += checks.no_effect(study, generation)
    capacity_factor = block_mwh[0].sum() / (found.dependable_mw[0] * HOURS_PER_YEAR)
    capacity_value, thermal_plants = replacement(study, min(capacity_factor, 1.0))
    prices = block_prices(study, file, upstream.energy_prices, upstream.cost_levels)
    if (block_mwh.any(axis=0) & np.isnan(prices.ratios)).any():
        raise FieldError("schedule: gives no hours, and so no price, to a block that has energy")

    keys = pd.DataFrame({"alternative": study.names})
    case_prices = [np.nan_to_num(prices.usd_per_mwh(case)) for case in prices.levels]
    by_case = [
        valuation.benefits(study, block_mwh, found.dependable_mw, usd_per_mwh, capacity_value)
        for usd_per_mwh in case_prices
    ]
    tables = {
        "dependable_capacity": keys.assign(
            dependable_mw=found.dependable_mw,
            seasons=len(generation.seasons.years),
            critical_year=found.critical_year,
            marketable_mw=found.marketable_mw,
            required_weekly_hours=found.weekly_hours,
        ),
        "foregone_seasons": _seasons(keys, generation.seasons, found),
        "foregone_blocks": _blocks(keys, block_mwh, prices),
        "foregone_benefits": keys.join(by_case[0]).assign(
            description=[study.alternatives[name].description for name in study.names],
            is_baseline=keys.index == 0,
            form=[study.alternatives[name].form for name in study.names],
            added_tonnes_co2e=_added_tonnes(study, block_mwh, upstream.emission_rates),
            dollar_year=study.dollar_year,
        ),
        "foregone_price_cases": _price_cases(study, prices, by_case),
        "foregone_replacement": thermal_plants,
        "foregone_warnings": pd.DataFrame(cautions),
    }
    if study.revenue:
        tables["foregone_revenue"] = keys.join(
            valuation.revenue(
                study, study.revenue, block_mwh, found.dependable_mw, case_prices[0], capacity_value
            )
        )
    return tables


def _generation(
    study: Study, file: StudyFile, upstream: Upstream
) -> tuple[Generation, list[checks.Caution]]:
    summaries = {
        name: Summary(
            read_blocks(file.data_file(given.blocks, f"alternatives.{name}.blocks"), name),
            read_seasons(file.data_file(given.seasons, f"alternatives.{name}.seasons"), name),
        )
        for name, given in study.alternatives.items()
        if given.blocks is not None and given.seasons is not None
    }
    daily = {
        name: read_daily(file.data_file(given.daily, f"alternatives.{name}.daily"), name, given)
        for name, given in study.alternatives.items()
        if given.daily is not None
    }
    if upstream.plant:
        daily |= simulate_rules(study, upstream.plant, upstream.flows, upstream.parameters)
    cautions = list(checks.mixed_forms(study))
    if daily:
        days = shared_days(study, daily)
        cautions += checks.daily_records(study, daily, days)
        summaries |= {name: summarize(study, record.loc[days]) for name, record in daily.items()}
    return side_by_side(study, summaries), cautions


def _seasons(keys: pd.DataFrame, seasons: PeakSeasons, found: Dependability) -> pd.DataFrame:
    years, weekly_mwh, capability_mw = seasons
    values = {
        "weekly_mwh": weekly_mwh,
        "potential_mw": weekly_mwh / found.weekly_hours,
        "capability_mw": capability_mw,
        "supportable_mw": supportable_capacity_mw(weekly_mwh, capability_mw, found.weekly_hours),
    }
    return expand(keys, {"year": years}, values)


def _blocks(keys: pd.DataFrame, block_mwh: Floats, prices: BlockPrices) -> pd.DataFrame:
    values = {
        "energy_mwh": block_mwh,
        "price_ratio": prices.ratios,
        "price_usd_per_mwh": prices.usd_per_mwh(),
        "energy_value_usd": block_mwh * np.nan_to_num(prices.usd_per_mwh()),
    }
    return expand(keys, {"month": np.arange(1, 13), "block": BLOCKS}, values)


def _price_cases(study: Study, prices: BlockPrices, by_case: list[pd.DataFrame]) -> pd.DataFrame:
    cases = pd.DataFrame(prices.levels.items(), columns=["price_case", "annualized_usd_per_mwh"])
    columns = ("energy_value_usd", "energy_foregone_usd", "benefits_foregone_usd")
    return expand(
        cases.assign(is_reference=cases.index == 0, price_scale=study.prices.scale),
        {"alternative": study.names},
        {column: np.array([benefits[column] for benefits in by_case]) for column in columns},
    )


def _added_tonnes(study: Study, block_mwh: Floats, rates: pd.DataFrame) -> Floats | float:
    if study.emissions is None:
        return np.nan
    if (rate := study.emissions.tonnes_co2e_per_mwh) is not None:
        return valuation.added_tonnes_co2e(block_mwh, rate, rate)
    return valuation.added_tonnes_co2e(block_mwh, *displaced_tonnes_co2e_per_mwh(rates))
