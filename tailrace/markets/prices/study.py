"""The 2010 study's energy values."""

from tailrace.data import bundled_csv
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
