"""The annualized price of each block: a level from a forecast, times a ratio from the hours."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace.finance.time_value import discount_factor, levelize
from tailrace.markets.blocks import BLOCKS, ON_PEAK
from tailrace.studies.benefits_foregone.market import hourly_ratios, outlook_forecast
from tailrace.studies.benefits_foregone.readers import read_forecast, read_ratios
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.fields import FieldError, check_name
from tailrace.studies.files import StudyFile
from tailrace.units import Floats


class BlockPrices(NamedTuple):
    #: Annualized $/MWh by case, the reference case first.
    levels: dict[str, float]
    #: By month and block; NaN where hourly prices had no hour in a block.
    ratios: Floats

    def usd_per_mwh(self, case: str | None = None) -> Floats:
        """Return prices by month and block, by default those of the reference case."""
        return self.ratios * self.levels[case or next(iter(self.levels))]


def block_prices(
    study: Study, file: StudyFile, energy_prices: pd.DataFrame, cost_levels: pd.DataFrame
) -> BlockPrices:
    """Build a study's prices. The two frames are its scenario's, if it names one."""
    given = study.prices
    if given.scenario:
        levels, ratios = _from_scenario(study, energy_prices, cost_levels)
    else:
        forecast = _forecast(study, file)
        levels = {case: _annualized(study, prices, case) for case, prices in forecast.items()}
        ratios = np.ones((12, len(BLOCKS)))
    if given.ratios is not None:
        ratios = read_ratios(file.data_file(given.ratios, "prices.ratios"))
    if given.hourly:
        ratios = hourly_ratios(study, file, given.hourly)
    check_name("prices.reference_case", given.reference_case, "case", levels)
    cases = sorted(
        levels, key=lambda case: (case != given.reference_case, case[:3].lower() != "ref")
    )
    return BlockPrices({case: levels[case] * given.scale for case in cases}, ratios)


def _forecast(study: Study, file: StudyFile) -> dict[str, dict[int, float]]:
    given = study.prices
    if given.outlooks:
        return outlook_forecast(study, file, given.outlooks)
    if given.forecast_file is not None:
        return read_forecast(file.data_file(given.forecast_file, "prices.forecast_file"))
    return given.forecast or {}


def _annualized(study: Study, prices: Mapping[int, float], case: str) -> float:
    """Interpolate between the years given, hold the last in real terms, and levelize."""
    years = sorted(prices)
    if years[0] > study.period[0]:
        raise FieldError(
            f"first_year: the period starts in {study.period[0]}, but the prices of {case!r} start "
            f"in {years[0]}"
        )
    yearly = np.interp(study.period, years, [prices[year] for year in years])
    return float(levelize(yearly, discount_factor(study.discount_rate, range(len(yearly)))))


def _from_scenario(
    study: Study, prices: pd.DataFrame, cost_levels: pd.DataFrame
) -> tuple[dict[str, float], Floats]:
    """Price the contract and peak blocks on peak and the others off, in the study's dollars."""
    index = cost_levels.set_index("year")["general_index"]
    if study.dollar_year not in index.index:
        raise FieldError(
            f"dollar_year: a scenario's prices can be stated in dollars of {index.index.min()} to "
            f"{index.index.max()} only"
        )
    to_study_dollars = index[study.dollar_year] / index[prices["dollar_year"].iloc[0]]
    case = str(study.prices.scenario)

    def by_month(column: str) -> Floats:
        years_by_month = prices.pivot(index="year", columns="month", values=column)
        return np.array(
            [_annualized(study, years_by_month[m].to_dict(), case) for m in range(1, 13)]
        )

    on_peak, off_peak = by_month("on_peak_real_usd_per_mwh"), by_month("off_peak_real_usd_per_mwh")
    by_block = np.where(ON_PEAK, on_peak[:, None], off_peak[:, None]) * to_study_dollars
    level = float(np.average(by_block, weights=study.schedule.mean_month_hours()))
    return {case: level}, by_block / level if level else np.ones_like(by_block)
