"""The plan: what to fund and when, what to study first, and what it rests on."""

from tailrace.tables.columns import DOLLAR_YEAR, PLANT_ID, SCENARIO, YEAR
from tailrace.tables.decision import (
    ADDED_MW,
    GAINED_MWH,
    INFORMATION_USD,
    MAIN_DRIVER,
    NPV_MEAN_USD,
    ONLINE_YEAR,
    OPTION,
    SPREAD,
    START_YEAR,
    TONNES,
)
from tailrace.tables.declare import Column, Table, View, flag, integer, number, text
from tailrace.tables.economics import CAPITAL_USD, NPV_USD
from tailrace.tables.scenarios import DISCOUNT_RATE, REAL_DISCOUNT_RATE

_FLEET_KEY = (SCENARIO, text("fleet", "The group of plants that shares the budget."))
_AIM = (
    text("objective", "What is maximized: mean NPV, or emissions avoided.", values=("npv", "co2e")),
    number("budget_usd", "Capital available; null for no limit.", CAPITAL_USD.unit, nullable=True),
)
_TOTALS = (
    integer("options", "How many options are funded.", ge=0),
    CAPITAL_USD,
    NPV_USD,
    NPV_MEAN_USD,
    ADDED_MW,
    GAINED_MWH,
    TONNES,
    *SPREAD,
    number("optimality_gap", "What a better choice could add to the aim; 0 if none can.", ge=0),
)
_AT_STAKE_USD = number(
    "at_stake_usd",
    "Mean NPV of studying, and then building whatever proves to pay; before the studies' cost, and "
    "without the failures avoided of parts that have no condition score or curve of your own.",
    NPV_USD.unit,
    ge=0,
)


def _share(name: str, description: str) -> Column:
    return number(name, f"{description}; null if nothing is funded.", "fraction", nullable=True)


PORTFOLIO_FRONTIER = Table(
    "portfolio_frontier",
    "The best portfolio for each aim and budget. Yearly limits apply to the plan's row alone.",
    key=(*_FLEET_KEY, *_AIM),
    values=(
        flag("is_plan", "Whether this is the aim and budget set under [portfolio]."),
        *_TOTALS,
    ),
)

PORTFOLIO_CHOICES = Table(
    "portfolio_choices",
    "The options in each portfolio, with their dates in it and their NPVs at those dates.",
    key=(*_FLEET_KEY, *_AIM, PLANT_ID, OPTION),
    values=(START_YEAR, ONLINE_YEAR, NPV_USD, NPV_MEAN_USD),
)

PLAN_SUMMARY = Table(
    "plan_summary",
    "The headline of each fleet's plan, and what it rests on.",
    key=_FLEET_KEY,
    values=(
        *_AIM,
        *_TOTALS,
        integer("first_start_year", "The first year of spending.", nullable=True),
        integer("options_considered", "All the fleet's options.", ge=0),
        integer("options_to_study", "Its rows of study_first.", ge=0),
        INFORMATION_USD,
        _AT_STAKE_USD,
        integer("plants_barred", "Plants that are out of service or failed a check.", ge=0),
        _share("capacity_share", "Capacity's share of the benefits"),
        _share("avoided_share", "The share of the benefits that is replacements avoided"),
        _share("quoted_share", "The share of the capital that is quoted, not estimated"),
        _share("simulated_share", "The share of the capital at plants that have a flow record"),
        text("largest_plant_id", "The plant with most of the mean NPV.", nullable=True),
        _share("largest_plant_share", "That plant's share of it"),
        MAIN_DRIVER,
        DOLLAR_YEAR,
    ),
)

PLAN_RATES = Table(
    "plan_rates",
    "The same plan at the scenario's discount rate and at its comparison rates, each held fixed.",
    key=(*_FLEET_KEY, DISCOUNT_RATE),
    values=(
        REAL_DISCOUNT_RATE,
        flag("is_own", "Whether it is the scenario's own rate."),
        NPV_USD,
        NPV_MEAN_USD,
        integer("options_paying", "Funded options whose mean NPV is above zero.", ge=0),
    ),
)

PLAN_YEARS = Table(
    "plan_years",
    "What the plan spends and takes out of service in each year.",
    key=(*_FLEET_KEY, YEAR),
    values=(
        number("spending_usd", "Capital paid.", "nominal $", ge=0),
        integer("units_out", "Units that have a planned outage.", ge=0),
        number("yearly_budget_usd", "The year's limit, if any.", "nominal $", nullable=True),
    ),
)

PLAN_STUDIES = Table(
    "plan_studies",
    "The options to study, one for each set that exclude each other. See study_first.",
    key=(*_FLEET_KEY, PLANT_ID, OPTION),
    values=(
        integer("study_rank", "Rank by what is at stake.", ge=1),
        INFORMATION_USD,
        _AT_STAKE_USD,
    ),
)

FUNDING_PLAN = View(
    "funding_plan",
    "What to fund under the aim and limits set under [portfolio], when, and how sure each item is. "
    "Where a limit moves an item, its NPVs move with it; its other figures are of its own year.",
    """
    SELECT scenario, choice.fleet, plant_id, name, option, kind, energy_basis, rating,
           item.added_mw, item.gained_mwh, item.tonnes_co2e, item.capital_usd, choice.npv_usd, bcr,
           spread.npv_p10_usd + choice.npv_mean_usd - spread.npv_mean_usd AS npv_p10_usd,
           spread.npv_p50_usd + choice.npv_mean_usd - spread.npv_mean_usd AS npv_p50_usd,
           spread.npv_p90_usd + choice.npv_mean_usd - spread.npv_mean_usd AS npv_p90_usd,
           spread.chance_bcr_above_1, spread.main_driver, hydrology_varied, item.dollar_year,
           choice.npv_mean_usd, choice.start_year, choice.online_year, verdict, unit_names,
           cost_basis, is_project, item.capacity_share, gained_p10_mwh, gained_p90_mwh,
           owner_npv_usd,
           lasting_npv_mean_usd + choice.npv_mean_usd - spread.npv_mean_usd AS lasting_npv_mean_usd
    FROM portfolio_choices AS choice
    JOIN plan_summary AS plan USING (scenario, fleet, objective)
    JOIN investment_options AS item USING (scenario, plant_id, option)
    JOIN option_uncertainty AS spread USING (scenario, plant_id, option)
    JOIN plants USING (plant_id)
    LEFT JOIN owner_returns USING (scenario, plant_id, option)
    LEFT JOIN data_quality USING (plant_id)
    WHERE plan.budget_usd IS NOT DISTINCT FROM choice.budget_usd
    ORDER BY scenario, choice.fleet, choice.npv_mean_usd DESC
    """,
)

STUDY_FIRST = View(
    "study_first",
    "What to find out before deciding, in order of the NPV that waits on it.",
    """
    SELECT scenario, listed.fleet, study_rank, plant_id, name, option, kind, unit_names, "unknown",
           measurement, listed.information_usd, reason, energy_basis, added_mw, gained_mwh,
           capital_usd, break_even_capital_usd, npv_usd, npv_mean_usd, npv_p10_usd, npv_p90_usd,
           chance_bcr_above_1, capacity_share, online_year, is_project, dollar_year, at_stake_usd,
           failure_stake_usd, lasting_npv_mean_usd, lasting_npv_p10_usd, lasting_npv_p90_usd
    FROM plan_studies AS listed
    JOIN investment_options USING (scenario, plant_id, option)
    JOIN option_uncertainty USING (scenario, plant_id, option)
    JOIN plants USING (plant_id)
    ORDER BY scenario, listed.fleet, study_rank
    """,
)
