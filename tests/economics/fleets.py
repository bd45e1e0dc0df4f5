"""A plant's energy as valuation sees it, computed without a home folder."""

import pandas as pd

from benchmarks.records import frames
from tailrace.economics.scenario_energy import Fleet
from tailrace.settings import Settings
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.tables import calibrate_plant
from tailrace.simulation.dependable_tables import dependable_tables
from tailrace.simulation.hours.tables import PriceHours, scheduled_tables
from tailrace.simulation.tables import simulate_plant
from tailrace.stages.valuation import FLEET_TABLES
from tests.simulation.hours.cases import evening_prices
from tests.simulation.synthetic import NO_ROWS

SETTINGS = Settings()
CURRENT = SETTINGS.scenarios["current"]


def fleet_of(plants, **tables):
    rows = (tables.get(table.name, NO_ROWS) for table in FLEET_TABLES)
    return Fleet(plants, SETTINGS.increments_pct, SETTINGS.dependable, *rows)


def energy_of(fleet):
    [energy] = fleet.energies(CURRENT)
    return energy


def fitted_parameters(case):
    return frames(calibrate_plant(*case, CalibrationSettings()))["calibration_parameters"]


def simulated_fleet(plant, flows, parameters=NO_ROWS, *, hourly=False):
    """Simulate one plant in `current`; if `hourly`, at prices that peak in the evening."""
    hydrologies, sizes_pct = [CURRENT.hydrology], SETTINGS.increments_pct
    peak = SETTINGS.dependable.months_at(plant), SETTINGS.dependable.hours_at(plant)
    tables = simulate_plant(plant, flows, NO_ROWS, parameters, hydrologies, sizes_pct)
    tables |= dependable_tables(plant, flows, parameters, hydrologies, sizes_pct, *peak)
    if hourly:
        scenarios = [(CURRENT.name, CURRENT.hydrology, _price_hours(plant.price_region))]
        tables |= scheduled_tables(plant, flows, parameters, scenarios, sizes_pct)
    return fleet_of([plant], **frames(tables))


def _price_hours(region):
    prices = evening_prices()
    stamps = prices["timestamp"].dt
    date, hour = stamps.normalize(), stamps.hour
    relative = prices["price"] / prices.groupby(stamps.month)["price"].transform("mean")
    rows = {"date": date, "hour": hour + 1, "clock_hour": hour, "relative_price": relative}
    return PriceHours(pd.DataFrame(rows).assign(price_region=region))
