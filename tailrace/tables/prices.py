"""The prices, cost levels and emission rates that each scenario uses."""

from tailrace.tables.columns import (
    DOLLAR_YEAR,
    EGRID_SUBREGION,
    MONTH,
    PRICE_REGION,
    SCENARIO,
    YEAR,
)
from tailrace.tables.declare import Table, View, flag, integer, number, text
from tailrace.tables.market_inputs import CLOCK_HOUR, LOCAL_HOUR, OFFSETS

ENERGY_PRICES = Table(
    "energy_prices",
    "Value of energy in each region that a plant uses, from the scenario's base year to its last.",
    key=(SCENARIO, PRICE_REGION, YEAR, MONTH),
    values=(
        number("on_peak_usd_per_mwh", "On-peak value.", "nominal $/MWh"),
        number("off_peak_usd_per_mwh", "Off-peak value.", "nominal $/MWh"),
        number("on_peak_real_usd_per_mwh", "On-peak value in dollars of dollar_year.", "$/MWh"),
        number("off_peak_real_usd_per_mwh", "Off-peak value in dollars of dollar_year.", "$/MWh"),
        DOLLAR_YEAR,
    ),
)

SCENARIO_HOURLY_PRICES = Table(
    "scenario_hourly_prices",
    "The whole days of hourly prices that shape each region's months. Cambium's are dated 2023, "
    "which has its weekdays. A region without rows has no value of flexibility.",
    key=(SCENARIO, PRICE_REGION, *LOCAL_HOUR),
    values=(CLOCK_HOUR, number("relative_price", "The hour's price, its month's mean being 1.")),
)

FUTURE_HOURLY_PRICES = View(
    "future_hourly_prices",
    "The days of scenario_hourly_prices at the monthly prices of each year of the scenario.",
    """
    SELECT h.scenario, h.price_region, p.year, h.date, h.hour, h.clock_hour, p.dollar_year,
           h.relative_price * (2 * on_peak_real_usd_per_mwh + off_peak_real_usd_per_mwh) / 3
               AS real_usd_per_mwh
    FROM scenario_hourly_prices h JOIN energy_prices p
      ON p.scenario = h.scenario AND p.price_region = h.price_region AND p.month = month(h.date)
    """,
    {"real_usd_per_mwh": "The hour's price in dollars of dollar_year. [$/MWh]"},
)

COST_LEVELS = Table(
    "cost_levels",
    "Price levels for each year from 2002 to the scenario's last.",
    key=(SCENARIO, YEAR),
    values=(
        number("general_index", "General prices, 2002 being 1.", ge=0),
        number("construction_index", "Powerplant construction costs, 2002 being 1.", ge=0),
    ),
)

EMISSION_RATES = Table(
    "emission_rates",
    "Measured emission rates of each eGRID subregion that a plant uses. See also offset_rates.",
    key=(SCENARIO, EGRID_SUBREGION),
    values=(
        integer("data_year", "The year that eGRID measured."),
        number("total_tonnes_co2e_per_mwh", "Rate of all generation.", "t CO2e/MWh", ge=0),
        number(
            "nonbaseload_tonnes_co2e_per_mwh",
            "Rate of non-baseload generation.",
            "t CO2e/MWh",
            ge=0,
        ),
    ),
)

OFFSET_RATES = Table(
    "offset_rates",
    "The emissions that a MWh displaces, from the scenario's base year to its last.",
    key=(SCENARIO, PRICE_REGION, EGRID_SUBREGION, YEAR),
    values=OFFSETS,
)

SCENARIO_VINTAGES = Table(
    "scenario_vintages",
    "Which prices and emission rates each scenario rests on.",
    key=(SCENARIO,),
    values=(
        text("price_vintage", "The forecast edition and latest observed month behind the prices."),
        text("emission_vintage", "The eGRID year and revision."),
        flag("prices_from_inputs", "False where some region's forecast is a bundled one."),
    ),
)

SCENARIO_ASSUMPTIONS = Table(
    "scenario_assumptions",
    "What each scenario took from the inputs, and what it assumed where they were lacking.",
    key=(SCENARIO, text("topic", "What the statement is about.")),
    values=(
        text("statement", "What was used."),
        flag("assumed", "True where an assumption stands in for a missing input."),
    ),
)
