"""What moving water between hours is worth."""

from tailrace.tables.columns import DOLLAR_YEAR, INCREASE_PCT, MONTH, PLANT_ID, SCENARIO
from tailrace.tables.declare import Table, flag, integer, number, text

_WORTH = "MWh at the month's mean price"
_YEARLY = "$ a year"

SCHEDULED_MONTHS = Table(
    "scheduled_months",
    "Each plant's hourly schedules over a sample of its weeks, as it is (increase_pct 0) and with "
    "each increment. Gains are money, stated so that they hold at any level of prices.",
    key=(SCENARIO, PLANT_ID, INCREASE_PCT, MONTH),
    values=(
        number("generation_mwh", "Generation in practice, before any pumping.", "MWh", ge=0),
        number("on_peak_mwh", "The part of it in each day's 16 dearest hours.", "MWh", ge=0),
        number("practice_gain_mwh", "What practice earns over a flat release.", _WORTH),
        number("optimum_gain_mwh", "What perfect foresight earns over it.", _WORTH),
        number("practice_foregone_mwh", "What practice loses to the plant's limits.", _WORTH),
        number("optimum_foregone_mwh", "What perfect foresight loses to them.", _WORTH),
        number("eased_days", "Days whose recorded volume cannot keep every limit.", "days", ge=0),
    ),
    published=False,
)

TYPICAL_WEEKS = Table(
    "typical_weeks",
    "One week of each existing plant's schedules: that whose output, and whose gain from "
    "foresight, are nearest the median. Output is net of pumping.",
    key=(SCENARIO, PLANT_ID, integer("hour_of_week", "From 0:00 on Monday.", ge=0, le=167)),
    values=(
        MONTH,
        number("relative_price", "The hour's price over its month's mean."),
        number("flat_mw", "With each day's water released evenly.", "MW"),
        number("practice_mw", "As such plants are really run.", "MW"),
        number("optimum_mw", "With every price known beforehand.", "MW"),
    ),
)

FLEXIBILITY_VALUE = Table(
    "flexibility_value",
    "What each plant's energy earns in a mean year at hourly prices, as it is (increase_pct 0) and "
    "with each increment, net of pumping. Reserves are not valued. A plant has no rows where its "
    "region has no hourly prices, or where it has neither a daily record nor [pumping].",
    key=(SCENARIO, PLANT_ID, INCREASE_PCT),
    values=(
        text(
            "operation",
            "How the plant is scheduled.",
            values=("run_of_river", "peaking", "pumped_storage"),
        ),
        number("flat_usd", "With each day's water released evenly.", _YEARLY),
        number(
            "practice_usd",
            "As such plants are really run: fitted to hourly records, or for pumped storage "
            "planned on past prices, which no real record backs.",
            _YEARLY,
        ),
        number("optimum_usd", "With every price known beforehand: a ceiling.", _YEARLY),
        number("shifted_usd", "What the increment adds to practice by moving water.", _YEARLY),
        number("foregone_usd", "What the limits on flows and ramps cost in practice.", _YEARLY),
        number("optimum_foregone_usd", "What they take from the ceiling.", _YEARLY),
        number(
            "on_peak_share",
            "Share of generation in each day's 16 dearest hours, in practice.",
            ge=0,
            le=1,
            nullable=True,
        ),
        number("eased_days", "Days a year whose volume cannot keep every limit.", "days", ge=0),
        flag("storage_estimated", "Whether it rests on an estimate of a pumped plant's storage."),
        DOLLAR_YEAR,
    ),
)
