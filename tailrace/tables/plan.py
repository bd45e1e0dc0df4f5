"""The plan: the jobs that each fleet should do and when, and what they add up to."""

from tailrace.tables.columns import DOLLAR_YEAR, PLANT_ID, SCENARIO, YEAR
from tailrace.tables.decision import (
    ACTION,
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
_GAP = number("optimality_gap", "What a better choice could add to the aim; 0 if none can.", ge=0)
_TOTALS = (
    integer("options", "How many jobs it holds: those to fund, and those to develop.", ge=0),
    CAPITAL_USD,
    NPV_USD,
    NPV_MEAN_USD,
    ADDED_MW,
    GAINED_MWH,
    TONNES,
    *SPREAD,
    _GAP,
)
_AT_STAKE_USD = number(
    "at_stake_usd",
    "Mean NPV of studying, and then building whatever proves to pay; before the studies' cost, and "
    "without the failures avoided of parts that have no condition score.",
    NPV_USD.unit,
    ge=0,
)


def _share(name: str, description: str) -> Column:
    return number(name, f"{description}; null if the plan is empty.", "fraction", nullable=True)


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
    "The jobs in each portfolio, with their years and NPVs.",
    key=(*_FLEET_KEY, *_AIM, PLANT_ID, OPTION),
    values=(START_YEAR, ONLINE_YEAR, NPV_USD, NPV_MEAN_USD),
)

PLAN_SEARCHES = Table(
    "plan_searches",
    "How near to the best each fleet's programme is known to be.",
    key=_FLEET_KEY,
    values=(_GAP,),
    published=False,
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
        integer("options_to_study", "Its jobs to develop: the rows of study_first.", ge=0),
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
        integer("options_funded", "Its jobs that are required or ready to go: funding_plan.", ge=0),
        integer("options_quoted", "Its jobs that have a quote.", ge=0),
        number("funded_capital_usd", "The capital of funding_plan.", CAPITAL_USD.unit, ge=0),
        number(
            "largest_plant_npv_usd",
            "The mean NPV at largest_plant_id.",
            NPV_USD.unit,
            nullable=True,
        ),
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
        integer("options_paying", "Its jobs whose mean NPV is above zero.", ge=0),
    ),
)

PLAN_YEARS = Table(
    "plan_years",
    "What the plan spends and takes out of service in each year.",
    key=(*_FLEET_KEY, YEAR),
    values=(
        number("spending_usd", "Capital paid, with expected overruns.", "nominal $", ge=0),
        integer("units_out", "Units that have a planned outage.", ge=0),
        number("yearly_budget_usd", "The year's limit, if any.", "nominal $", nullable=True),
        number(
            "required_usd", "The part of the spending that is required work.", "nominal $", ge=0
        ),
        number("shortfall_usd", "What required work needs beyond the limit.", "nominal $", ge=0),
    ),
)

CAPITAL_PLAN = Table(
    "capital_plan",
    "What each job of the plan spends in each year. The years add up to plan_years.",
    key=(*_FLEET_KEY, PLANT_ID, OPTION, YEAR),
    values=(
        ACTION,
        number("spend_usd", "Capital paid, with the expected overrun.", "nominal $", ge=0),
    ),
)

FLEET_RISK = Table(
    "fleet_risk",
    "Each year's spending and failures, under the plan and if every part is run until it fails. "
    "Both count every component on record and do the required work.",
    key=(
        *_FLEET_KEY,
        text("strategy", "What the owner does.", values=("plan", "run_to_failure")),
        YEAR,
    ),
    values=(
        number("expected_failures", "Parts that reach the end of their lives.", ge=0),
        number(
            "expected_cost_usd",
            "Replacing them after they fail, and the output lost meanwhile.",
            "nominal $",
            ge=0,
        ),
        number(
            "planned_usd",
            "Planned spending, less that on parts that fail first.",
            "nominal $",
            ge=0,
        ),
    ),
)

PLANT_RISK = Table(
    "plant_risk",
    "Each plant's part of fleet_risk.",
    key=(SCENARIO, PLANT_ID, *FLEET_RISK.key[2:]),
    values=FLEET_RISK.values,
    published=False,
)

PLAN_STUDIES = Table(
    "plan_studies",
    "The plan's jobs to develop. See study_first.",
    key=(*_FLEET_KEY, PLANT_ID, OPTION),
    values=(
        integer("study_rank", "Rank by what is at stake.", ge=1),
        INFORMATION_USD,
        _AT_STAKE_USD,
    ),
)

FUNDING_PLAN = View(
    "funding_plan",
    "The jobs of the plan that are required or ready to go, with their years and how sure each is.",
    """
    SELECT scenario, fleet, plant_id, name, option, kind, energy_basis, rating, added_mw,
           gained_mwh, tonnes_co2e, capital_usd, npv_usd, bcr, npv_p10_usd, npv_p50_usd,
           npv_p90_usd, chance_bcr_above_1, main_driver, hydrology_varied, dollar_year,
           npv_mean_usd, start_year, online_year, verdict, unit_names, cost_basis, is_project,
           capacity_share, gained_p10_mwh, gained_p90_mwh, owner_npv_usd, lasting_npv_mean_usd
    FROM valued_jobs LEFT JOIN (SELECT plant_id, rating FROM data_quality) AS rated USING (plant_id)
    WHERE in_programme AND verdict = 'fund'
    ORDER BY scenario, fleet, npv_mean_usd DESC
    """,
)

STUDY_FIRST = View(
    "study_first",
    "The jobs of the plan that are still to develop, in order of the NPV that waits on each.",
    """
    SELECT scenario, fleet, study_rank, plant_id, name, option, kind, unit_names, "unknown",
           measurement, listed.information_usd, reason, energy_basis, added_mw, gained_mwh,
           capital_usd, break_even_capital_usd, npv_usd, npv_mean_usd, npv_p10_usd, npv_p90_usd,
           chance_bcr_above_1, capacity_share, online_year, is_project, dollar_year, at_stake_usd,
           failure_stake_usd, lasting_npv_mean_usd, lasting_npv_p10_usd, lasting_npv_p90_usd
    FROM plan_studies AS listed JOIN valued_jobs USING (scenario, fleet, plant_id, option)
    ORDER BY scenario, fleet, study_rank
    """,
)
