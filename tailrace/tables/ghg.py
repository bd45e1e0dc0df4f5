"""Greenhouse-gas offsets."""

from tailrace.tables.columns import ENERGY_BASIS, PLANT_ID, SCENARIO
from tailrace.tables.declare import Table, View, number, text

GHG_OFFSETS = Table(
    "ghg_offsets",
    "Emissions avoided each year by each plant, with everyday equivalents at EPA's 2009 factors.",
    key=(
        SCENARIO,
        PLANT_ID,
        text(
            "source",
            "New runners, the increment of highest BCR whether or not it pays, or one unit's "
            "year-long outage avoided.",
            values=("efficiency", "capacity", "outage"),
        ),
    ),
    values=(
        ENERGY_BASIS,
        number("mwh", "Energy gained or kept.", "MWh/yr", ge=0),
        number("tonnes_co2e", "Emissions avoided.", "t CO2e/yr", ge=0),
        number("vehicle_years", "As passenger vehicles driven for a year.", ge=0),
        number("gasoline_gallons", "As gasoline burned.", "gal", ge=0),
        number("oil_barrels", "As oil burned.", "bbl", ge=0),
        number("home_electricity_years", "As homes' electricity for a year.", ge=0),
        number("home_energy_years", "As homes' whole energy use for a year.", ge=0),
        number("coal_plant_years", "As coal plants run for a year.", ge=0),
    ),
)

GHG_BY_REGION = View(
    "ghg_by_region",
    "Offsets summed by region (the study's Tables ES-4 and 9-19).",
    """
    SELECT scenario, fleet, region, source, sum(mwh) AS mwh, sum(tonnes_co2e) AS tonnes_co2e,
           sum(vehicle_years) AS vehicle_years,
           sum(home_electricity_years) AS home_electricity_years
    FROM ghg_offsets JOIN plants USING (plant_id)
    GROUP BY ALL ORDER BY ALL
    """,
)
