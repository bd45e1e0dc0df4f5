"""General and construction price levels, from the indexes in the home folder."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tailrace.finance.time_value import growth_factor
from tailrace.markets.cost_levels import (
    FIRST_YEAR,
    FITTED_CONSTRUCTION_LEVEL,
    FITTED_CONSTRUCTION_YEAR,
    fitted_construction_levels,
    mid_year_level,
    spliced_levels,
)
from tailrace.markets.prices.published import DEFLATOR
from tailrace.markets.prices.study import STUDY
from tailrace.markets.prices.terms import YEARS, Statements, Terms
from tailrace.units import Floats

_FITTED = (
    f"{FITTED_CONSTRUCTION_LEVEL} times the {FIRST_YEAR} level in {FITTED_CONSTRUCTION_YEAR}, "
    "fitted to the 2010 study's Appendix A, and general inflation after."
)


@dataclass(frozen=True)
class Levels:
    """Price levels by year, 2002 being 1."""

    general: Floats
    construction: Floats
    base_year: int

    def to_real(self, dollar_year: ArrayLike) -> Floats:
        """Return the factor that turns dollars of `dollar_year` into those of the base year."""
        base = np.interp(self.base_year, YEARS, self.general)
        return np.asarray(base / np.interp(np.asarray(dollar_year), YEARS, self.general))

    def frame(self, last_year: int) -> pd.DataFrame:
        levels = {"general_index": self.general, "construction_index": self.construction}
        return pd.DataFrame({"year": YEARS, **levels})[_between(FIRST_YEAR, last_year)]


def study_levels(terms: Terms, said: Statements) -> Levels:
    """Return the levels of the 2010 study."""
    general = growth_factor(terms.inflation_rate, YEARS - FIRST_YEAR)
    said.used("general prices", f"Inflation of {terms.inflation_rate:.2%} a year from 2002.")
    said.used("construction costs", _FITTED)
    return Levels(general, fitted_construction_levels(YEARS, general), terms.base_year)


def current_levels(terms: Terms, indexes: pd.DataFrame, said: Statements) -> Levels:
    """Return levels that follow the given indexes as far as they go, over the published one."""
    readings = dict(list(indexes.groupby("index_kind"))) if len(indexes) else {}
    after = f"{terms.inflation_rate:.2%} a year after"

    # A scenario's inflation is a view of the future, so it does not rewrite the past.
    deflator_end = max(DEFLATOR)
    past = growth_factor(STUDY.inflation_rate, np.minimum(YEARS, deflator_end) - FIRST_YEAR)
    general = past * growth_factor(terms.inflation_rate, np.maximum(YEARS - deflator_end, 0))
    general = spliced_levels(YEARS, general, list(DEFLATOR), list(DEFLATOR.values()))
    general = general / np.interp(FIRST_YEAR, YEARS, general)
    published = f"the published GDP deflator to {deflator_end}"
    if "general" in readings:
        if readings["general"]["date"].max().year < deflator_end:
            after = f"{published}, then {after}"
        outside = ("the published GDP deflator", after)
        general = _follow(readings["general"], general, "general prices", outside, terms, said)
    else:
        said.assumed("general prices", f"No index file was given: {published}, and {after}.")

    construction = fitted_construction_levels(YEARS, general)
    if "construction" in readings:
        outside = ("the level fitted to the 2010 study", "general inflation after")
        construction = _follow(
            readings["construction"], construction, "construction costs", outside, terms, said
        )
    else:
        said.assumed("construction costs", f"No construction cost index was given: {_FITTED}")
    return Levels(general, construction, terms.base_year)


def _follow(
    readings: pd.DataFrame,
    assumed: Floats,
    topic: str,
    outside: tuple[str, str],
    terms: Terms,
    said: Statements,
) -> Floats:
    """Splice in each file's index, the user's on top of fetched ones, then the latest on top.

    Files are chained by their growth and never mixed, as each may have another base year.
    """
    levels, files = assumed, []
    by_file = readings.groupby("source_file")
    for file, rows in sorted(by_file, key=lambda f: (f[0].partition("/")[0], f[1]["date"].max())):
        centre = (rows["date"].dt.month - 1 + rows["months"] / 2) / 12
        yearly = (
            rows.assign(centre=centre).groupby(rows["date"].dt.year)[["value", "centre"]].mean()
        )
        index = mid_year_level(yearly["value"], yearly["centre"], terms.inflation_rate)
        levels = spliced_levels(YEARS, levels, yearly.index, index)
        files.append(f"{file} ({yearly.index[0]}-{yearly.index[-1]})")
    starts_late = readings["date"].min().year > FIRST_YEAR
    before = f"{outside[0]} before, " if starts_late else ""
    statement = f"The index of {' and '.join(files)}, {before}and {outside[1]}."
    said.used(topic, statement, assumed=starts_late)
    return np.asarray(levels / np.interp(FIRST_YEAR, YEARS, levels))


def _between(first: int, last: int) -> NDArray[np.bool_]:
    return np.isin(YEARS, np.arange(first, last + 1))
