"""Flow and generation records, as read and as screened."""

from tailrace.tables.columns import MONTH, PLANT_ID, YEAR
from tailrace.tables.declare import Table, date, flag, number, text

DATE = date("date", "The day.")
TIME_STEP = text(
    "time_step", "Whether the row came from a daily or a monthly record.", values=("day", "month")
)
FLOW_VARIABLES = (
    number("total_outflow_cfs", "Mean release by every path.", "cfs", nullable=True),
    number("turbine_flow_cfs", "Mean release through the turbines.", "cfs", nullable=True),
    number("inflow_cfs", "Mean inflow to the reservoir.", "cfs", nullable=True),
    number("pool_elevation_ft", "Water level above the dam.", "ft", nullable=True),
    number("tailwater_ft", "Water level below the powerhouse.", "ft", nullable=True),
    number("gross_head_ft", "Gross head, where the record gives it directly.", "ft", nullable=True),
    number("storage_af", "Reservoir content.", "acre-ft", nullable=True),
    number(
        "spill_cfs", "Mean release over the spillway and through bypasses.", "cfs", nullable=True
    ),
)

RAW_FLOWS = Table(
    "raw_flows",
    "Each plant's record as read, in US units. A month's mean is dated its first day.",
    key=(PLANT_ID, DATE, TIME_STEP),
    values=FLOW_VARIABLES,
    published=False,
)

DAILY_FLOWS = Table(
    "daily_flows",
    "Each plant's screened record, a row for every day from its first to its last. Short gaps are "
    "filled and long ones are null. A monthly mean stands on every day of its month.",
    key=(PLANT_ID, DATE),
    values=(
        TIME_STEP,
        *FLOW_VARIABLES,
        flag("outflow_filled", "Whether the outflow was estimated to fill a gap."),
    ),
)

RECORDED_GENERATION = Table(
    "recorded_generation",
    "Net generation as recorded, summed over each plant's EIA codes.",
    key=(PLANT_ID, YEAR, MONTH.optional()),
    values=(
        number("recorded_mwh", "Net generation of the month, or the year if month is null.", "MWh"),
        text(
            "monthly_split",
            "Whether the month was reported, is a share of an annual total (imputed) or may be one "
            "(unproven), or the row is a year.",
            values=("reported", "imputed", "unproven", "annual"),
        ),
        number(
            "peak_mw",
            "Highest mean output of an hour or day, in a record of those.",
            "MW",
            nullable=True,
        ),
    ),
)
