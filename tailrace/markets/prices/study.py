"""The 2010 study's energy values, which also stand in where there is no forecast."""

import numpy as np

from tailrace.data import bundled_csv
from tailrace.finance.time_value import growth_factor, levelize, mid_year_discount_factor
from tailrace.regions import nearest_regions
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: A scenario's defaults are the study's assumptions.
STUDY = Scenario(name="study_2010")
FITTED_VINTAGE = "2010 study (fitted)"


def fitted_prices(region: str) -> tuple[Floats, str]:
    """Return the levelized nominal on- and off-peak $/MWh, and a sentence on any stand-in."""
    prices = bundled_csv("study_2010_prices.csv").set_index("price_region")
    source = next((near for near in nearest_regions(region) if near in prices.index), None)
    if source is None:
        return prices.mean().to_numpy(), " The mean of the study's three regions stands in."
    stand_in = "" if source == region else f" Its region {source} stands in."
    return prices.loc[source].to_numpy(), stand_in


def level_real_prices(levelized_nominal: Floats) -> Floats:
    """Return the constant 2010 dollars that have the same present value on the study's terms."""
    years = np.array(STUDY.operating_years)
    inflation = growth_factor(STUDY.inflation_rate, years - STUDY.base_year)
    discount = mid_year_discount_factor(STUDY.discount_rate, years, STUDY.base_year)
    return levelized_nominal / levelize(inflation, discount)
