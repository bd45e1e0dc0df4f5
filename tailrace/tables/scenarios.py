"""The scenarios and settings in force."""

from tailrace.tables.columns import HYDROLOGY, SCENARIO
from tailrace.tables.declare import Table, integer, number, text

DISCOUNT_RATE = number("discount_rate", "Nominal discount rate.", "fraction", ge=0)
REAL_DISCOUNT_RATE = number("real_discount_rate", "The same rate, less inflation.", "fraction")
COST_MODEL = text(
    "cost_model", "The cost equations.", values=("ineel_2003", "ornl_2015", "real_projects")
)

SCENARIOS = Table(
    "scenarios",
    "The built-in scenarios and the user's, with their main assumptions.",
    key=(SCENARIO,),
    values=(
        text("description", "What the scenario stands for."),
        text(
            "basis",
            "Whose prices, emission rates and runner ages apply.",
            values=("study_2010", "current"),
        ),
        HYDROLOGY,
        integer("base_year", "Present values are at the start of this year, in its dollars."),
        integer("online_year", "The first year in which new work can be in service."),
        integer("life_years", "Period of analysis.", "years", ge=1),
        DISCOUNT_RATE,
        REAL_DISCOUNT_RATE,
        number("inflation_rate", "General inflation.", "fraction"),
        COST_MODEL,
        text(
            "capacity_basis",
            "Which capacity earns the capacity value.",
            values=("nameplate", "dependable"),
        ),
        number(
            "capacity_usd_per_kw_year",
            "Value of credited capacity; null where a curve or a reference plant gives it.",
            "$/kW-yr of base_year",
            nullable=True,
        ),
        number(
            "capacity_limit_mw",
            "The most that an addition is paid for, if any.",
            "MW",
            nullable=True,
        ),
        text("gwp", "The IPCC report whose global warming potentials apply."),
        number("carbon_price_usd_per_tonne", "In dollars of base_year.", "$/t CO2e", ge=0),
    ),
)

SETTINGS = Table(
    "settings",
    "Every setting that decides a result, defaults included.",
    key=(text("setting", "Its dotted name in tailrace.toml."),),
    values=(text("value", "Its value, as JSON."),),
)
