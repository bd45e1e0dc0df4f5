"""Each plant as a whole: what its outage log says, and whether to keep it."""

from tailrace.economics.logged_outages import CAUSES
from tailrace.tables.columns import PLANT_ID, SCENARIO
from tailrace.tables.declare import Column, Table, integer, number, text
from tailrace.tables.economics import PRESENT_USD


def _of_keeping(name: str, what: str) -> Column:
    return number(name, f"Of keeping it: {what}.", PRESENT_USD, nullable=True)


PLANT_FUTURES = Table(
    "plant_futures",
    "What each plant is worth if it is kept, or retired or sold in the base year. A plant whose "
    "energy is unknown or blocked, or that pumps, has no rows.",
    key=(SCENARIO, PLANT_ID, text("future", "The choice.", values=("keep", "retire", "sell"))),
    values=(
        number(
            "npv_mean_usd",
            "Mean NPV. Where an amount is missing, that of keeping is before it, and the others "
            "are null.",
            PRESENT_USD,
            nullable=True,
        ),
        text("missing", "The amount that the plant's file does not give.", nullable=True),
        number(
            "break_even_usd",
            "The cost of removal, or the price, at which this is as good as keeping the plant; or "
            "the missing cost of relicensing at which keeping it is worth nothing.",
            "$ of the plant's dollar_year",
            nullable=True,
        ),
        _of_keeping("pv_revenue_usd", "the value of its energy, capacity and flexibility"),
        _of_keeping("pv_om_usd", "operation and maintenance"),
        _of_keeping("pv_work_usd", "its parts' failures, less the NPV of the plan's jobs"),
        _of_keeping("pv_relicensing_usd", "relicensing, in the year that its licence ends"),
        text(
            "om_basis",
            "Whether O&M is the owner's, or estimated from FERC Form 1.",
            values=("owner", "estimate"),
            nullable=True,
        ),
    ),
    omits_nulls=True,
)

OUTAGE_RATES = Table(
    "outage_rates",
    "How a plant's outage log moves each component's rates from the fleet's.",
    key=(SCENARIO, PLANT_ID, text("component", "What failed.", values=CAUSES)),
    values=(
        integer("logged_outages", "Forced outages in the log.", ge=0),
        integer("logged_failures", "Those of 60 days or more, which count as ends of life.", ge=0),
        number("prior_failures", "What the fleet's curve expects in those years.", nullable=True),
        number("hazard_factor", "The factor that is put on that curve.", ge=0, nullable=True),
        number("trip_share", "Expected time that shorter trips keep a unit out.", "fraction", ge=0),
    ),
    omits_nulls=True,
)
