"""The options at each plant, when each is best done, and how sure each is."""

from tailrace.tables.columns import (
    DOLLAR_YEAR,
    ENERGY_BASIS,
    INCREASE_PCT,
    PLANT_ID,
    SCENARIO,
    YEAR,
)
from tailrace.tables.declare import Table, View, flag, integer, number, text
from tailrace.tables.economics import BCR, CAPITAL_USD, IRR, NPV_USD, PRESENT_USD

OPTION = text(
    "option",
    "The investment: uprate_<percent>, runner, rewind, runner_rewind, repair, or a project's id. "
    "Work on a plant's lesser groups of units ends in the number of the first, as in runner_4.",
)
KINDS = ("uprate", "new_unit", "runner", "rewind", "runner_rewind", "repair")
_OPTION_KEY = (SCENARIO, PLANT_ID, OPTION)
_INPUTS = (
    *("hydrology", "model_error", "price", "capacity_value", "capital", "discount_rate"),
    *("spill", "runner_gain", "failure", "flexibility"),
)
ADDED_MW = number("added_mw", "Capacity added.", "MW", ge=0)
GAINED_MWH = number("gained_mwh", "Mean energy gained, less any lost to the work.", "MWh/yr")
TONNES = number("tonnes_co2e", "Mean emissions avoided.", "t CO2e/yr")
_INCREMENTAL_MWH = number("incremental_mwh", "Mean energy gained.", "MWh/yr", ge=0)
SPREAD = (
    number("npv_p10_usd", "NPV that one draw in ten falls below.", PRESENT_USD),
    number("npv_p50_usd", "Median NPV of the draws.", PRESENT_USD),
    number("npv_p90_usd", "NPV that one draw in ten exceeds.", PRESENT_USD),
    number("chance_bcr_above_1", "Share of draws in which it pays.", "fraction", ge=0, le=1),
)
NPV_MEAN_USD = number("npv_mean_usd", "Mean NPV of the draws.", PRESENT_USD)
START_YEAR = integer("start_year", "The first year of spending.")
ONLINE_YEAR = integer("online_year", "The year in which its first unit is in service.")
MAIN_DRIVER = text("main_driver", "The input that moves NPV most.", values=_INPUTS, nullable=True)
INFORMATION_USD = number(
    "information_usd", "What it is worth to learn the unknown before deciding.", PRESENT_USD, ge=0
)

INVESTMENT_OPTIONS = Table(
    "investment_options",
    "Every option at its central inputs, against doing nothing until something fails, with the "
    "values at which it breaks even. A runner or rewind is at its best year in the programme.",
    key=_OPTION_KEY,
    values=(
        text("kind", "The sort of work.", values=KINDS),
        text("exclusion_group", "At most one option of a group can be built."),
        ENERGY_BASIS,
        INCREASE_PCT,
        ADDED_MW,
        GAINED_MWH,
        number("levelized_mwh", "The level gain that is worth as much at real prices.", "MWh/yr"),
        TONNES,
        CAPITAL_USD,
        number("real_capital_usd", "The same capital, less inflation.", PRESENT_USD, ge=0),
        number("real_om_usd_per_year", "Levelized O&M added.", f"{PRESENT_USD}/yr", ge=0),
        number("pv_cost_usd", "Present value of capital and O&M.", PRESENT_USD, ge=0),
        number("pv_benefit_usd", "Present value of all gains, less lost energy.", PRESENT_USD),
        NPV_USD,
        BCR,
        IRR,
        number(
            "energy_usd_per_mwh",
            "Levelized value of its energy; null if it gains none.",
            "nominal $/MWh",
            nullable=True,
        ),
        number(
            "break_even_usd_per_mwh",
            "Levelized energy price at which NPV is zero; below zero if capacity alone pays.",
            "nominal $/MWh",
            nullable=True,
        ),
        number(
            "break_even_capital_usd",
            "Capital at which NPV is zero; below zero if it does not cover its O&M.",
            CAPITAL_USD.unit,
        ),
        DOLLAR_YEAR,
        text("unit_names", "The existing units that are worked on.", nullable=True),
        flag("is_project", "Whether it is one of the owner's projects."),
        text("cost_basis", "Where its cost comes from.", values=("estimate", "quote")),
        number("interest_usd", "Interest during construction, and escalation.", CAPITAL_USD.unit),
        START_YEAR,
        ONLINE_YEAR,
        integer(
            "best_year",
            "The online year of highest mean NPV for a runner or rewind, within 25; null if it is "
            "best left until it fails, or is a project with a year of its own.",
            nullable=True,
        ),
        number("credited_mw", "Added capacity that earns value.", "MW", ge=0),
        number("pv_energy_usd", "Present value of energy gained or kept.", PRESENT_USD),
        number("pv_capacity_usd", "Present value of capacity gained or kept.", PRESENT_USD),
        number("pv_flexibility_usd", "Present value of water moved to dearer hours.", PRESENT_USD),
        number(
            "pv_avoided_usd",
            "Present value of replacements avoided, and of what is left.",
            PRESENT_USD,
        ),
        number(
            "capacity_share", "Capacity's share of the benefits, if any.", "fraction", nullable=True
        ),
    ),
)

OPTION_CASH_FLOWS = Table(
    "option_cash_flows",
    "Each option's expected costs and benefits, year by year. They discount to its npv_usd.",
    key=(*_OPTION_KEY, YEAR),
    values=(
        number("capital_usd", "Capital paid.", "nominal $", ge=0),
        number("om_usd", "Operation and maintenance added.", "nominal $", ge=0),
        number("energy_usd", "Value of energy gained or kept, less that lost.", "nominal $"),
        number("capacity_usd", "Value of capacity gained or kept, less that lost.", "nominal $"),
        number("flexibility_usd", "Value of water moved to dearer hours.", "nominal $"),
        number("carbon_usd", "Value of the emissions avoided.", "nominal $"),
        number(
            "avoided_usd",
            "Replacements after failures that it avoids; and its own cost, by the chance that a "
            "failure has forced the work before its year.",
            "nominal $",
        ),
        number("residual_usd", "Life left at the end, less what would have been.", "nominal $"),
        number("net_usd", "Benefits less costs.", "nominal $"),
        number("gained_mwh", "Energy gained or kept, less that lost.", "MWh"),
        number("added_mwh", "The part of it that added capacity makes.", "MWh", ge=0),
        number("discount_factor", "From the middle of the year to the base year.", ge=0),
    ),
)

OPTION_TIMING = Table(
    "option_timing",
    "Each option's NPV for each year in which it could enter service.",
    key=(*_OPTION_KEY, ONLINE_YEAR),
    values=(NPV_USD, NPV_MEAN_USD),
)

OPTION_ARRAYS = Table(
    "option_arrays",
    "What the optimiser needs of each option. Arrays are packed, and have a row for each date.",
    key=_OPTION_KEY,
    values=(
        flag("barred", "Whether it is kept out of every portfolio."),
        text("claims", "The parts that it renews, which no other option can as well."),
        integer("first_year", "The online year of its first date."),
        text("npv_draws", "Its NPV in each draw, at its own date."),
        text("dated_npv", "Its central and mean NPV."),
        text("central_at_rates", "Its central NPV at each compared rate."),
        text("mean_at_rates", "Its mean NPV at each compared rate."),
        text("spending", "Capital paid in each year from the base year."),
        text("units_out", "Units out in each of those years."),
    ),
    published=False,
)

REFURBISHMENT_JOBS = Table(
    "refurbishment_jobs",
    "The work behind each runner replacement and rewind, and the outage it needs.",
    key=_OPTION_KEY,
    values=(
        integer("units", "Units worked on, one at a time.", ge=1),
        number(
            "age_years",
            "Age of the runners, or else the windings, in the base year.",
            "years",
            ge=0,
        ),
        number("first_year_gain_mwh", "Gain before the new parts wear.", "MWh/yr"),
        number(
            "failure_chance", "Estimated chance that a unit fails in its first year.", "fraction"
        ),
        integer("outage_months", "How long each unit is out.", "months", ge=0),
        integer(
            "start_month",
            "Cheapest calendar month to start; null where energy is published.",
            ge=1,
            le=12,
            nullable=True,
        ),
        number("lost_mwh", "Energy lost to the whole job.", "MWh", ge=0),
        number("lost_usd", "Its value.", CAPITAL_USD.unit),
    ),
)

OPTION_UNCERTAINTY = Table(
    "option_uncertainty",
    "The spread of each option's NPV over the Monte Carlo draws, and the verdict on it.",
    key=_OPTION_KEY,
    values=(
        *SPREAD,
        MAIN_DRIVER,
        flag("hydrology_varied", "False for published energy, or under five whole water years."),
        number("model_error_pct", "Standard error given to the plant's energy.", "%", ge=0),
        NPV_MEAN_USD,
        number("gained_p10_mwh", "Mean gain that one draw in ten falls below.", "MWh/yr"),
        number("gained_p90_mwh", "Mean gain that one draw in ten exceeds.", "MWh/yr"),
        text("verdict", "What to do about it.", values=("fund", "study", "no")),
        text("reason", "Why."),
        text("unknown", "What a study should find out.", values=_INPUTS, nullable=True),
        text("measurement", "How.", nullable=True),
        INFORMATION_USD.optional(),
        number(
            "failure_stake_usd",
            "What Tailrace's failure curves, which no data support, would add to at_stake_usd.",
            PRESENT_USD,
            ge=0,
            nullable=True,
        ),
        number(
            "lasting_npv_mean_usd",
            "Mean NPV if parts with no condition score never fail. Null unless it is to fund or "
            "study, and that is less than npv_mean_usd.",
            PRESENT_USD,
            nullable=True,
        ),
        number("lasting_npv_p10_usd", "The P10 of that NPV.", PRESENT_USD, nullable=True),
        number("lasting_npv_p90_usd", "The P90 of that NPV.", PRESENT_USD, nullable=True),
    ),
)

OPTION_SENSITIVITY = Table(
    "option_sensitivity",
    "Each option's NPV as one input at a time swings: the bars of a tornado chart.",
    key=(*_OPTION_KEY, text("input", "The input that is varied.", values=_INPUTS)),
    values=(
        number("npv_at_p10_usd", "NPV with the input at its 10th percentile.", PRESENT_USD),
        number("npv_at_p90_usd", "NPV with the input at its 90th percentile.", PRESENT_USD),
        INFORMATION_USD,
        number("flip_chance", "Chance that knowing it would change the answer.", "fraction", ge=0),
    ),
)

SIZE_ECONOMICS = Table(
    "size_economics",
    "NPV and BCR of each simulated plant over a fine range of capacity additions.",
    key=(SCENARIO, PLANT_ID, INCREASE_PCT),
    values=(_INCREMENTAL_MWH, NPV_USD, BCR),
)

BEST_SIZES = Table(
    "best_sizes",
    "The addition of highest NPV at each simulated plant, to 0.05%; none if no size pays.",
    key=(SCENARIO, PLANT_ID),
    values=(
        INCREASE_PCT,
        ADDED_MW,
        _INCREMENTAL_MWH,
        CAPITAL_USD,
        NPV_USD,
        BCR.optional(),
        flag("at_largest_size", "Whether NPV still rises at 200%, the largest size tried."),
    ),
)

REFURBISHMENT_ECONOMICS = View(
    "refurbishment_economics",
    "Cost, benefit and outage of each runner replacement and rewind.",
    """
    SELECT * FROM investment_options JOIN refurbishment_jobs USING (scenario, plant_id, option)
    ORDER BY scenario, bcr DESC
    """,
)
