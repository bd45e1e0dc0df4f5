"""The jobs at each plant: what each costs and earns in its year, and what to do about it."""

from tailrace.decision.actions import VERDICTS
from tailrace.economics.components import KINDS
from tailrace.streams import BENEFITS, DOLLAR_COLUMNS, INPUTS, MWH, STREAMS, Stream
from tailrace.tables.columns import (
    DOLLAR_YEAR,
    ENERGY_BASIS,
    INCREASE_PCT,
    PLANT_ID,
    SCENARIO,
    YEAR,
)
from tailrace.tables.declare import Column, Table, View, flag, integer, number, text
from tailrace.tables.economics import (
    BCR,
    CAPITAL_USD,
    DISCOUNT_FACTOR,
    IRR,
    NET_USD,
    NPV_USD,
    PRESENT_USD,
    yearly_usd,
)

OPTION = text(
    "option",
    "The job: uprate_<percent> (a new unit), runner, rewind, runner_rewind, runner_rewind_uprate, "
    "new_transformer and the like, or a project's id. Work on a plant's lesser groups of units "
    "ends in the number of the first, as in runner_4.",
)
KIND = text("kind", "The sort of work.", values=KINDS)
ACTION = text("action", "What to do about it.", values=tuple(VERDICTS))
_OPTION_KEY = (SCENARIO, PLANT_ID, OPTION)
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
NPV_MEAN_USD = number("npv_mean_usd", "Mean NPV. It equals npv_usd.", PRESENT_USD)
START_YEAR = integer("start_year", "The first year of spending.")
ONLINE_YEAR = integer("online_year", "The year in which its first unit is in service.")
BEST_YEAR = integer(
    "best_year",
    "The online year of highest NPV, within 25; null if it pays in none, or is a project with a "
    "year of its own.",
    nullable=True,
)
MAIN_DRIVER = text("main_driver", "The input that moves NPV most.", values=INPUTS, nullable=True)
INFORMATION_USD = number(
    "information_usd", "What it is worth to learn the unknown before deciding.", PRESENT_USD, ge=0
)
_CLAIMS = text("claims", "The water and the parts that no other job can have too; one to a line.")
_IS_POSSIBLE = flag("is_possible", "False where its plant or one of its units is out of service.")
_QUOTE_USD = "$ of quote_dollar_year"


def _if_assessed(*columns: Column) -> tuple[Column, ...]:
    """Allow figures to be null, as they are for a job that is not assessed."""
    return tuple(column.optional() for column in columns)


def _present_value(column: str, streams: list[Stream]) -> Column:
    labels = " and ".join(dict.fromkeys(stream.label.lower() for stream in streams))
    return number(column, f"Present value of {labels}, whatever the reason for it.", PRESENT_USD)


_BY_STREAM = [
    _present_value(column, [stream for stream in STREAMS if stream.present_column == column])
    for column in dict.fromkeys(stream.present_column for stream in STREAMS)
    if column
]
_BY_BENEFIT = [
    number(each.column, f"The part of pv_benefit_usd that is {each.description}.", PRESENT_USD)
    for each in BENEFITS
]

INVESTMENT_OPTIONS = Table(
    "investment_options",
    "Every job in its year, against doing nothing until something fails. The figures are those of "
    "its mean cash flows, and are null where it is not assessed. See valued_jobs.",
    key=_OPTION_KEY,
    values=(
        KIND,
        text("exclusion_group", "At most one option of a group can be built."),
        ENERGY_BASIS,
        INCREASE_PCT,
        ADDED_MW,
        *_if_assessed(
            GAINED_MWH,
            number(
                "levelized_mwh", "The level gain that is worth as much at real prices.", "MWh/yr"
            ),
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
            ),
            number(
                "break_even_usd_per_mwh",
                "Levelized energy price at which NPV is zero; below zero if the rest pays.",
                "nominal $/MWh",
            ),
            number(
                "break_even_capital_usd",
                "break_even_quote_usd in the dollars of capital_usd.",
                CAPITAL_USD.unit,
            ),
        ),
        DOLLAR_YEAR,
        text("unit_names", "The existing units that are worked on.", nullable=True),
        flag("is_project", "Whether it is one of the owner's projects."),
        text("cost_basis", "Where its cost comes from.", values=("estimate", "quote")),
        *_if_assessed(
            number("interest_usd", "Interest during construction.", CAPITAL_USD.unit),
            START_YEAR,
            ONLINE_YEAR,
            BEST_YEAR,
            number("credited_mw", "Added capacity that earns value.", "MW", ge=0),
            *_BY_STREAM,
            number("capacity_share", "Capacity's share of the benefits, if any.", "fraction"),
            *_BY_BENEFIT,
            number("quoted_usd", "The owner's quote, as it was given.", _QUOTE_USD, ge=0),
        ),
        integer("quote_dollar_year", "The year in whose dollars a quote is, or would be."),
        integer("capital_dollar_year", "The year in whose dollars capital_usd is."),
        text("job_name", "What the report calls it: a project's name, or the work and its units."),
        integer("required_by", "The year by which the owner must finish it.", nullable=True),
        number(
            "outage_share",
            "The share of its own outage's loss that it bears. A longer job on the same unit in "
            "the same year bears the rest.",
            "fraction",
            ge=0,
            le=1,
        ),
    ),
    omits_nulls=True,
)

OPTION_UNCERTAINTY = Table(
    "option_uncertainty",
    "What to do about each job, the range of its NPV, and what it breaks even at. The figures are "
    "null where it is not assessed. See valued_jobs.",
    key=_OPTION_KEY,
    values=(
        *_if_assessed(
            *SPREAD,
            MAIN_DRIVER,
            flag(
                "hydrology_varied", "False for published energy, or under five whole water years."
            ),
            number("model_error_pct", "Standard error given to the plant's energy.", "%", ge=0),
            NPV_MEAN_USD,
            number("gained_p10_mwh", "Mean gain that one draw in ten falls below.", "MWh/yr"),
            number("gained_p90_mwh", "Mean gain that one draw in ten exceeds.", "MWh/yr"),
        ),
        text(
            "verdict",
            "The action in short: fund for required and go, study for develop, and else no.",
            values=("fund", "study", "no"),
        ),
        text("reason", "Why it has its action."),
        *_if_assessed(
            text("unknown", "What a job to develop most needs to find out.", values=INPUTS),
            text("measurement", "How."),
            INFORMATION_USD,
            number(
                "failure_stake_usd",
                "What the failures of parts with no condition score would add to at_stake_usd.",
                PRESENT_USD,
                ge=0,
            ),
            number(
                "lasting_npv_mean_usd",
                "Mean NPV if old parts with no condition score never fail. Null unless the job is "
                "to fund or study, and that is less than npv_mean_usd.",
                PRESENT_USD,
            ),
            number("lasting_npv_p10_usd", "The P10 of that NPV.", PRESENT_USD),
            number("lasting_npv_p90_usd", "The P90 of that NPV.", PRESENT_USD),
        ),
        ACTION,
        text("next_step", "The next thing to do, in plain words."),
        flag("in_programme", "Whether its fleet's plan holds it."),
        *_if_assessed(
            integer(
                "action_year",
                "Its year of entering service: in the plan, else its best, else the first. Its NPV "
                "and cash flows are for that year.",
            ),
            number(
                "break_even_quote_usd",
                "The quote at which its mean NPV in that year is zero. It may be negative.",
                _QUOTE_USD,
            ),
            number(
                "break_even_usd_per_kw",
                "The most that each added kW may cost; with new parts, on top of their price.",
                f"{_QUOTE_USD} per kW",
            ),
            number("capital_p10_usd", "Cost that one draw in ten falls below.", CAPITAL_USD.unit),
            number("capital_p90_usd", "Cost that one draw in ten exceeds.", CAPITAL_USD.unit),
            number(
                "ten_year_failure_chance",
                "Estimated chance that a unit has one of the job's old parts fail within ten years "
                "of the base year.",
                "fraction",
                ge=0,
                le=1,
            ),
            number(
                "break_even_failure_chance",
                "The least such chance at which it pays; null where reliability does not decide.",
                "fraction",
                ge=0,
                le=1,
            ),
        ),
    ),
    omits_nulls=True,
)

VALUED_JOBS = View(
    "valued_jobs",
    "Each job's one row: its action, year, cost, NPV and all that they rest on. The terminal, the "
    "report and the workbook show this.",
    """
    SELECT fleet, name, * EXCLUDE (fleet, name)
    FROM investment_options
    JOIN option_uncertainty USING (scenario, plant_id, option)
    JOIN (SELECT plant_id, name, fleet FROM plants) AS named USING (plant_id)
    LEFT JOIN (
        SELECT scenario, plant_id, option, owner_npv_usd, owner_irr, owner_note FROM owner_returns
    ) AS owned USING (scenario, plant_id, option)
    ORDER BY scenario, fleet, npv_mean_usd DESC, plant_id, option
    """,
)

OPTION_CASH_FLOWS = Table(
    "option_cash_flows",
    "Each job's mean costs and benefits, year by year. They discount to its NPV.",
    key=(*_OPTION_KEY, YEAR),
    values=(
        *map(yearly_usd, DOLLAR_COLUMNS),
        NET_USD,
        number(MWH.column, MWH.description, "MWh"),
        number("added_mwh", "The part of it that added capacity makes.", "MWh", ge=0),
        DISCOUNT_FACTOR,
    ),
)

OPTION_TIMING = Table(
    "option_timing",
    "Each job's NPV for each year in which it could enter service, in an outage of its own.",
    key=(*_OPTION_KEY, ONLINE_YEAR),
    values=(NPV_USD, NPV_MEAN_USD),
)

OPTION_DATES = Table(
    "option_dates",
    "What the plan chooses among. Arrays are packed, with a row for each year of the programme.",
    key=_OPTION_KEY,
    values=(
        _CLAIMS,
        _IS_POSSIBLE,
        integer("first_year", "The first year in which it could be in service."),
        BEST_YEAR,
        CAPITAL_USD,
        TONNES,
        text("dated_npv", "Its NPV."),
        text("spending", "Capital paid in each year from the base year."),
        text("outages", "A row for each date, unit and year: those three, and the value lost."),
        number("season_share", "The share of a year's outage season that each unit takes.", ge=0),
        flag("is_required", "Whether the plan must hold it."),
        flag("seeks_shared_outage", "False where the combined job is on offer as well."),
    ),
    published=False,
)

OPTION_YEARS = Table(
    "option_years",
    "The year in which each job is valued: that of the plan, else its best, else the first.",
    key=_OPTION_KEY,
    values=(
        YEAR,
        BEST_YEAR,
        flag("is_chosen", "Whether the plan holds it."),
        number("outage_share", "The share of its own outage's loss that it bears.", ge=0, le=1),
    ),
    published=False,
)

OPTION_ARRAYS = Table(
    "option_arrays",
    "What adding up a portfolio needs of each job. Arrays are packed.",
    key=_OPTION_KEY,
    values=(
        _CLAIMS,
        _IS_POSSIBLE,
        text("npv_draws", "Its NPV in each draw."),
        text("npv_at_rates", "Its NPV at each rate at which the plan is shown."),
    ),
    published=False,
)

REFURBISHMENT_JOBS = Table(
    "refurbishment_jobs",
    "The old parts behind each job that renews any, where their figures come from, and its outage.",
    key=_OPTION_KEY,
    values=(
        integer("units", "Units worked on, one at a time.", ge=1),
        number(
            "age_years",
            "Mean age of the parts in the base year; of the runners, if it renews windings too.",
            "years",
            ge=0,
        ),
        number("first_year_gain_mwh", "Gain before the new parts wear.", "MWh/yr"),
        number(
            "failure_chance", "Estimated chance that a unit fails in the job's year.", "fraction"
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
        number(
            "lost_usd", "Its value, with that of the dearest hours lost.", "$ of the job's year"
        ),
        text(
            "age_basis",
            "Whether the parts' years are on record, or spread as in a fleet that renews.",
            values=("record", "estimate"),
        ),
        text(
            "gain_basis",
            "Where the gain in efficiency comes from.",
            values=("owner", "test", "estimate"),
        ),
        flag("is_scored", "Whether every one of the parts has a condition score."),
        number(
            "failure_cost_usd",
            "What the same parts would cost after failing: their planned price and a premium.",
            CAPITAL_USD.unit,
            ge=0,
        ),
        number("forced_outage_months", "How long a failure would keep a unit out.", "months", ge=0),
    ),
)

OPTION_SENSITIVITY = Table(
    "option_sensitivity",
    "Each job's mean NPV as one input at a time swings: the bars of a tornado chart.",
    key=(*_OPTION_KEY, text("input", "The input that is varied.", values=INPUTS)),
    values=(
        number("npv_at_p10_usd", "NPV with the input at its 10th percentile.", PRESENT_USD),
        number("npv_at_p90_usd", "NPV with the input at its 90th percentile.", PRESENT_USD),
        INFORMATION_USD,
        number("flip_chance", "Chance that knowing it would change the answer.", "fraction", ge=0),
    ),
)

SIZE_ECONOMICS = Table(
    "size_economics",
    "NPV and BCR of a new unit in the scenario's online year, over a fine range of sizes.",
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
