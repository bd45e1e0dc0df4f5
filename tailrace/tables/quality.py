"""What screening removed and filled, and how good each plant's record is."""

from tailrace.tables.columns import PLANT_ID
from tailrace.tables.declare import Table, View, date, integer, number, text
from tailrace.tables.flows import DATE, FLOW_VARIABLES, TIME_STEP

VARIABLE = text(
    "variable", "The column of daily_flows.", values=tuple(c.name for c in FLOW_VARIABLES)
)

QUARANTINE = Table(
    "quarantine",
    "Every value that screening took out of a record. A month's mean is dated its first day.",
    key=(PLANT_ID, DATE, TIME_STEP, VARIABLE),
    values=(
        number("value", "The value as read, in the unit that the variable's name gives."),
        text(
            "reason",
            "The test that it failed.",
            values=("negative", "impossible", "out of range", "spike", "above the pool"),
        ),
    ),
)

GAP_COUNTS = Table(
    "gap_counts",
    "The gaps in each series, quarantined days included, by what was done about them.",
    key=(
        PLANT_ID,
        VARIABLE,
        text(
            "treatment",
            "Recovered from inflow and storage, bridged by a straight line, or left null.",
            values=("mass_balance", "interpolated", "left_empty"),
        ),
    ),
    values=(
        integer("gaps", "Runs of successive days.", ge=1),
        integer("days", "Days in those gaps.", "days", ge=1),
    ),
)

DATA_QUALITY = Table(
    "data_quality",
    "How complete each plant's data are, on the scale of the 2010 study's chapter 8. It says "
    "nothing of the plant's condition.",
    key=(PLANT_ID,),
    values=(
        integer(
            "rating",
            "1 is essentially complete, 2 has significant omissions, 3 has major shortcomings and "
            "4 cannot be simulated.",
            ge=1,
            le=4,
        ),
        text("reasons", "What decides the rating, the gravest first."),
        date("first_date", "The first day with a flow.", nullable=True),
        date("last_date", "The last day with a flow.", nullable=True),
        number("flow_years", "Days with any flow, recorded or filled.", "years", ge=0),
        number("daily_outflow_years", "Days with their own recorded outflow.", "years", ge=0),
        number("daily_head_years", "Those of them whose head the record gives.", "years", ge=0),
        integer("filled_days", "Days whose outflow was estimated to fill a gap.", "days", ge=0),
        integer("missing_days", "Days between the first and last with no flow.", "days", ge=0),
        integer("quarantined_values", "The plant's rows in the table quarantine.", ge=0),
        integer("generation_years", "Calendar years with both flow and generation.", ge=0),
        integer("reported_generation_months", "Months with flow and reported generation.", ge=0),
    ),
)

DATA_QUALITY_BY_REGION = View(
    "data_quality_by_region",
    "The number of plants with each rating (the study's Table 8-1).",
    """
    SELECT fleet, region,
        count(*) FILTER (rating = 1) AS rated_1, count(*) FILTER (rating = 2) AS rated_2,
        count(*) FILTER (rating = 3) AS rated_3, count(*) FILTER (rating = 4) AS rated_4
    FROM data_quality JOIN plants USING (plant_id) GROUP BY ALL ORDER BY ALL
    """,
    {f"rated_{rating}": f"Number of plants rated {rating}." for rating in range(1, 5)},
)
