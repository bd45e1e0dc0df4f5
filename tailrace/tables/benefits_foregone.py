"""What a change of operations costs in hydropower."""

from tailrace.tables.columns import DOLLAR_YEAR, MONTH, STUDY
from tailrace.tables.declare import Column, Table, flag, integer, number, text

ALTERNATIVE = text("alternative", "The way of operating, as the study file names it.")
BLOCK = text(
    "block",
    "Hours of like value: three kinds on weekdays, and whole weekend days.",
    values=("contract", "peak", "off_peak", "weekend"),
)
DEPENDABLE_MW = number("dependable_mw", "Mean supportable capacity over the seasons.", "MW", ge=0)
ENERGY_MWH = number("energy_mwh", "Mean generation.", "MWh/yr", ge=0)


def _yearly(name: str, description: str) -> Column:
    return number(name, description, "$/yr")


def _per_kw(name: str, description: str) -> Column:
    return number(name, description, "$/kW-yr")


ENERGY_VALUE = _yearly("energy_value_usd", "Energy at the annualized prices of its blocks.")
ENERGY_FOREGONE = _yearly("energy_foregone_usd", "The baseline's energy value less this one's.")
BENEFITS_FOREGONE = _yearly(
    "benefits_foregone_usd", "The baseline's total value less this one's. A gain is negative."
)

DEPENDABLE_CAPACITY = Table(
    "dependable_capacity",
    "Dependable capacity of each alternative, by the average availability method.",
    key=(STUDY, ALTERNATIVE),
    values=(
        DEPENDABLE_MW,
        integer("seasons", "Number of peak seasons averaged.", ge=1),
        integer("critical_year", "The season whose baseline energy sets the required hours."),
        number("marketable_mw", "Capacity that the critical year must support.", "MW", ge=0),
        number("required_weekly_hours", "Hours that capacity must run to count.", "h/week", ge=0),
    ),
)

FOREGONE_SEASONS = Table(
    "foregone_seasons",
    "The capacity that each year's peak season supports.",
    key=(STUDY, ALTERNATIVE, integer("year", "The year in which the season ends.")),
    values=(
        number("weekly_mwh", "Mean generation in the season.", "MWh/week", ge=0),
        number("potential_mw", "Weekly energy over the required hours.", "MW", ge=0),
        number("capability_mw", "Mean of the most that the machines can give.", "MW", ge=0),
        number("supportable_mw", "The lesser of potential and capability.", "MW", ge=0),
    ),
)

FOREGONE_BLOCKS = Table(
    "foregone_blocks",
    "Energy and its value by month and block, in the reference price case.",
    key=(STUDY, ALTERNATIVE, MONTH, BLOCK),
    values=(
        ENERGY_MWH,
        number(
            "price_ratio",
            "The block's price over the annual price. Null for a block without hours or a ratio.",
            nullable=True,
        ),
        number("price_usd_per_mwh", "The block's annualized price.", "$/MWh", nullable=True),
        ENERGY_VALUE,
    ),
)

FOREGONE_BENEFITS = Table(
    "foregone_benefits",
    "What each alternative's power is worth, and how much less that is than the baseline's.",
    key=(STUDY, ALTERNATIVE),
    values=(
        text("description", "What the alternative is."),
        flag("is_baseline", "Whether the others are measured against this one."),
        text("form", "How the alternative was given.", values=("daily", "summary", "rule")),
        ENERGY_MWH,
        DEPENDABLE_MW,
        ENERGY_VALUE,
        _yearly("capacity_value_usd", "Dependable capacity at its replacement cost."),
        _yearly("total_value_usd", "Energy value plus capacity value."),
        number("energy_foregone_mwh", "The baseline's energy less this one's.", "MWh/yr"),
        number("capacity_foregone_mw", "The baseline's dependable capacity less this one's.", "MW"),
        ENERGY_FOREGONE,
        _yearly("capacity_foregone_usd", "The baseline's capacity value less this one's."),
        BENEFITS_FOREGONE,
        number("pv_benefits_foregone_usd", "Present value at the start of the period.", "$"),
        number(
            "added_tonnes_co2e",
            "Emissions of the replacement energy. Null if the study gives no rate.",
            "t CO2e/yr",
            nullable=True,
        ),
        DOLLAR_YEAR,
    ),
)

FOREGONE_PRICE_CASES = Table(
    "foregone_price_cases",
    "Benefits foregone under each case of the price forecast.",
    key=(STUDY, text("price_case", "The forecast case."), ALTERNATIVE),
    values=(
        flag("is_reference", "Whether this is the case that the other tables use."),
        number("annualized_usd_per_mwh", "Level price of the same present value.", "$/MWh"),
        number("price_scale", "The study file's factor on the forecast, included here.", ge=0),
        ENERGY_VALUE,
        ENERGY_FOREGONE,
        BENEFITS_FOREGONE,
    ),
)

FOREGONE_REPLACEMENT = Table(
    "foregone_replacement",
    "Costs of the thermal plants that could replace lost capacity, and their screening curve.",
    key=(STUDY, text("resource", "The kind of plant, as the study file names it.")),
    values=(
        _per_kw("payment_usd_per_kw_yr", "Capital charges and fixed O&M, before indexing."),
        _per_kw("flexibility_usd_per_kw_yr", "Credit for hydropower's flexibility, likewise."),
        _per_kw("availability_usd_per_kw_yr", "Credit for hydropower's availability, likewise."),
        _per_kw("unindexed_usd_per_kw_yr", "The payment plus both credits."),
        _per_kw("capacity_usd_per_kw_yr", "Value of capacity, in the study's dollars."),
        number("energy_usd_per_mwh", "Fuel and variable O&M, in the study's dollars.", "$/MWh"),
        *(
            number(
                f"cheapest_{end}_capacity_factor",
                f"The {which} capacity factor at which it is the cheapest. Null if it never is.",
                ge=0,
                le=1,
                nullable=True,
            )
            for end, which in (("from", "lowest"), ("to", "highest"))
        ),
        flag("is_replacement", "Whether its cost values the study's capacity."),
    ),
)

FOREGONE_REVENUE = Table(
    "foregone_revenue",
    "Revenue at the marketing agency's rates, and the credit due to it.",
    key=(STUDY, ALTERNATIVE),
    values=(
        number("sold_mwh", "Energy to which the rate applies.", "MWh/yr", ge=0),
        _yearly("energy_revenue_usd", "Energy sold, at the energy rate."),
        _yearly("capacity_revenue_usd", "Dependable capacity at the capacity charge."),
        _yearly("total_revenue_usd", "Energy revenue plus capacity revenue."),
        _yearly("revenue_foregone_usd", "The baseline's revenue less this one's."),
        _yearly(
            "purchase_credit_usd",
            "Cost of replacement power above the lost revenue while contracts run, annualized.",
        ),
        _yearly("agency_credit_usd", "Revenue foregone, if any, plus the purchase credit."),
    ),
)

FOREGONE_WARNINGS = Table(
    "foregone_warnings",
    "Reasons to doubt an alternative's results.",
    key=(
        STUDY,
        ALTERNATIVE,
        text(
            "topic",
            "The check that raised it.",
            values=(
                "capacity_and_energy",
                "no_effect",
                "mixed_forms",
                "days_left_out",
                "energy_above_capability",
            ),
        ),
    ),
    values=(text("message", "What was found, and what to look at."),),
)
