"""Hydropower beside everything else that a utility could build."""

from tailrace.economics.components import KINDS
from tailrace.tables.columns import DOLLAR_YEAR, ENERGY_BASIS, SCENARIO
from tailrace.tables.declare import Table, number, text

SUPPLY_CURVE = Table(
    "supply_curve",
    "Real levelized busbar cost of every option, new plant and "
    "reference plant, all under one study's base financing and taxes.",
    key=(
        SCENARIO,
        text("study", "The levelized-cost study whose terms and reference plants apply."),
        text(
            "kind",
            "The sort of investment.",
            values=(*KINDS, "new_plant", "reference_plant"),
        ),
        text("plant_id", "The plant or site; null for a reference plant.", nullable=True),
        text("option", "The fleet's option, a new plant's sizing study, or the reference plant."),
    ),
    values=(
        ENERGY_BASIS.optional(),
        number("added_mw", "Capacity added.", "MW", ge=0, nullable=True),
        number("gained_mwh", "Mean energy gained.", "MWh/yr", nullable=True),
        number(
            "busbar_usd_per_mwh",
            "Cost of its energy, with no credit for capacity; null without energy or inputs.",
            "$/MWh",
            nullable=True,
        ),
        number("busbar_usd_per_kw_year", "The same cost for each kW.", "$/kW-yr", nullable=True),
        number(
            "cumulative_mwh",
            "Energy of this and all cheaper hydropower, taking the cheapest of the options that "
            "exclude each other; null for the others and for reference plants.",
            "MWh/yr",
            ge=0,
            nullable=True,
        ),
        DOLLAR_YEAR,
    ),
)
