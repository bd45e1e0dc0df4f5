"""The options at each plant, how sure each is, and which to fund."""

from tailrace.tables.columns import DOLLAR_YEAR, ENERGY_BASIS, INCREASE_PCT, PLANT_ID, SCENARIO
from tailrace.tables.declare import Table, View, flag, integer, number, text
from tailrace.tables.economics import BCR, CAPITAL_USD, IRR, NPV_USD, PRESENT_USD

OPTION = text("option", "The investment: uprate_<percent>, runner or rewind.")
_OPTION_KEY = (SCENARIO, PLANT_ID, OPTION)
_INPUTS = ("hydrology", "model_error", "price", "capacity_value", "capital", "discount_rate")
_ADDED_MW = number("added_mw", "Capacity added.", "MW", ge=0)
_GAINED_MWH = number("gained_mwh", "Mean energy gained, less any lost to the work.", "MWh/yr")
_TONNES = number("tonnes_co2e", "Mean emissions avoided.", "t CO2e/yr")
_INCREMENTAL_MWH = number("incremental_mwh", "Mean energy gained.", "MWh/yr", ge=0)
_SPREAD = (
    number("npv_p10_usd", "NPV that one draw in ten falls below.", PRESENT_USD),
    number("npv_p50_usd", "Median NPV of the draws.", PRESENT_USD),
    number("npv_p90_usd", "NPV that one draw in ten exceeds.", PRESENT_USD),
    number("chance_bcr_above_1", "Share of draws in which it pays.", "fraction", ge=0, le=1),
)
_PORTFOLIO_KEY = (
    SCENARIO,
    text("fleet", "The group of plants that shares the budget."),
    text("objective", "What is maximized.", values=("npv", "co2e")),
    number("budget_usd", "Capital available; null for no limit.", CAPITAL_USD.unit, nullable=True),
)

INVESTMENT_OPTIONS = Table(
    "investment_options",
    "Every uprate, runner replacement and rewind, with the values at which it breaks even.",
    key=_OPTION_KEY,
    values=(
        text("kind", "The sort of work.", values=("uprate", "runner", "rewind")),
        text("exclusion_group", "At most one option of a group can be built."),
        ENERGY_BASIS,
        INCREASE_PCT,
        _ADDED_MW,
        _GAINED_MWH,
        number("levelized_mwh", "The level gain that is worth as much at real prices.", "MWh/yr"),
        _TONNES,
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
    ),
)

REFURBISHMENT_JOBS = Table(
    "refurbishment_jobs",
    "The work behind each runner replacement and rewind, and the outage it needs.",
    key=_OPTION_KEY,
    values=(
        integer("units", "Units worked on, one at a time.", ge=1),
        number("age_years", "Age of the runners or windings in the base year.", "years", ge=0),
        number("first_year_gain_mwh", "Gain before the new parts wear.", "MWh/yr"),
        integer("outage_months", "How long each unit is out.", "months", ge=1, le=12),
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
    "The spread of each option's NPV over the Monte Carlo draws.",
    key=_OPTION_KEY,
    values=(
        *_SPREAD,
        text("main_driver", "The input that moves NPV most.", values=_INPUTS, nullable=True),
        flag("hydrology_varied", "False for published energy, or under five whole water years."),
        number("model_error_pct", "Standard error given to the plant's energy.", "%", ge=0),
    ),
)

OPTION_SENSITIVITY = Table(
    "option_sensitivity",
    "Each option's NPV as one input at a time swings: the bars of a tornado chart.",
    key=(*_OPTION_KEY, text("input", "The input that is varied.", values=_INPUTS)),
    values=(
        number("npv_at_p10_usd", "NPV with the input at its 10th percentile.", PRESENT_USD),
        number("npv_at_p90_usd", "NPV with the input at its 90th percentile.", PRESENT_USD),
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
        _ADDED_MW,
        _INCREMENTAL_MWH,
        CAPITAL_USD,
        NPV_USD,
        BCR.optional(),
        flag("at_largest_size", "Whether NPV still rises at 200%, the largest size tried."),
    ),
)

PORTFOLIO_FRONTIER = Table(
    "portfolio_frontier",
    "The best portfolio for each aim and budget.",
    key=_PORTFOLIO_KEY,
    values=(
        flag("is_plan", "Whether this is the aim and budget set under [portfolio]."),
        integer("options", "How many options are funded.", ge=0),
        CAPITAL_USD,
        NPV_USD,
        _ADDED_MW,
        _GAINED_MWH,
        _TONNES,
        *_SPREAD,
    ),
)

PORTFOLIO_CHOICES = Table(
    "portfolio_choices",
    "The options in each portfolio.",
    key=(*_PORTFOLIO_KEY, PLANT_ID, OPTION),
    values=(),
)

FUNDING_PLAN = View(
    "funding_plan",
    "What to fund under the aim and budget set under [portfolio], and how sure each item is.",
    """
    SELECT scenario, choice.fleet, plant_id, name, option, kind, energy_basis, rating,
           item.added_mw, item.gained_mwh, item.tonnes_co2e, item.capital_usd, item.npv_usd, bcr,
           spread.npv_p10_usd, spread.npv_p50_usd, spread.npv_p90_usd, spread.chance_bcr_above_1,
           main_driver, hydrology_varied, dollar_year
    FROM portfolio_choices AS choice
    JOIN investment_options AS item USING (scenario, plant_id, option)
    LEFT JOIN option_uncertainty AS spread USING (scenario, plant_id, option)
    JOIN plants USING (plant_id)
    LEFT JOIN data_quality USING (plant_id)
    WHERE EXISTS (
        FROM portfolio_frontier AS plan
        WHERE is_plan AND (plan.scenario, plan.fleet, plan.objective)
                        = (choice.scenario, choice.fleet, choice.objective)
          AND plan.budget_usd IS NOT DISTINCT FROM choice.budget_usd
    )
    ORDER BY scenario, choice.fleet, item.npv_usd DESC
    """,
)

REFURBISHMENT_ECONOMICS = View(
    "refurbishment_economics",
    "Cost, benefit and outage of each runner replacement and rewind.",
    """
    SELECT * FROM investment_options JOIN refurbishment_jobs USING (scenario, plant_id, option)
    ORDER BY scenario, bcr DESC
    """,
)
