"""Dependable capacity of the fleet's plants and their increments."""

from tailrace.tables.columns import HYDROLOGY, INCREASE_PCT, PLANT_ID
from tailrace.tables.declare import Table, number

DEPENDABLE_INCREMENTS = Table(
    "dependable_increments",
    "Capacity that each simulated plant can hold through the peak season, by the average "
    "availability method, as it is (increase_pct 0) and with each increment.",
    key=(HYDROLOGY, PLANT_ID, INCREASE_PCT),
    values=(
        number("dependable_mw", "Of the whole plant.", "MW", ge=0),
        number("added_dependable_mw", "Its rise over the existing plant's.", "MW", ge=0),
        number(
            "water_limited_mw",
            "The part of the existing plant's that a better efficiency raises, since water or head "
            "limits it. Null for an increment.",
            "MW",
            ge=0,
            nullable=True,
        ),
    ),
)

DEPENDABLE_OUTAGES = Table(
    "dependable_outages",
    "Dependable capacity that each simulated plant loses with part of it out of service.",
    key=(HYDROLOGY, PLANT_ID, number("out_pct", "Share of its capacity that is out.", "%", ge=0)),
    values=(number("lost_mw", "Dependable capacity lost.", "MW", ge=0),),
    published=False,
)
