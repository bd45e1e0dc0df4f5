"""The plants, their units, and where each fact about them comes from."""

from typing import get_args

from tailrace.plants.origins import Origin
from tailrace.tables.columns import EGRID_SUBREGION, PLANT_ID, PRICE_REGION, UNIT
from tailrace.tables.declare import Table, flag, integer, number, text
from tailrace.tables.simulation import UNIT_CAPACITY_KW

_TURBINE_TYPES = ("francis", "kaplan", "propeller", "pelton")

PLANTS = Table(
    "plants",
    "The bundled plants and the user's.",
    key=(text("plant_id", "The plant's id: the name of its TOML file and of its flow record."),),
    values=(
        text("name", "The plant's name."),
        text("region", "The owner's region; for Reclamation, as the regions stood in 2010."),
        number("capacity_kw", "Nameplate capacity.", "kW", ge=0),
        number("modelled_kw", "Capacity of the units that are modelled.", "kW", ge=0),
        text("fleet", "The group within which the plant is totalled and ranked."),
        flag("own", "False of a bundled plant that is still in its bundled fleet."),
        text("operator", "Who runs the plant.", nullable=True),
        text("state", "The state that the powerhouse is in.", nullable=True),
        number("latitude", "Latitude.", "degrees north", ge=-90, le=90, nullable=True),
        number("longitude", "Longitude.", "degrees east", ge=-180, le=180, nullable=True),
        text("eia_codes", "EIA plant codes, separated by commas.", nullable=True),
        integer("in_service_year", "The year in which the plant first ran.", nullable=True),
        integer("unit_count", "Number of units that are modelled.", ge=1),
        text("turbine_type", "The type that has most of the capacity.", values=_TURBINE_TYPES),
        number("rated_head_ft", "Net head of the turbines' rating.", "ft", ge=0, nullable=True),
        number(
            "rated_flow_cfs", "Flow of all units at the rated head.", "cfs", ge=0, nullable=True
        ),
        number("on_peak_share", "Fraction of energy generated in on-peak hours.", ge=0, le=1),
        PRICE_REGION,
        EGRID_SUBREGION,
        flag("pump_generating", "Whether the plant also pumps, so its generation is net of that."),
        flag("peaking", "Whether the units are taken to run for part of a day when flow is low."),
    ),
)

PLANT_UNITS = Table(
    "plant_units",
    "Each plant's units, in logical order.",
    key=(PLANT_ID, UNIT),
    values=(
        text("unit_name", "The owner's name for the unit, by which a plant file overrides it."),
        UNIT_CAPACITY_KW,
        text("turbine_type", "The kind of turbine.", values=_TURBINE_TYPES),
        integer("runner_year", "Year of the runner that was in place in 2010.", nullable=True),
        integer("runner_replaced_year", "Year of a runner replacement since.", nullable=True),
    ),
)

PLANT_FACTS = Table(
    "plant_facts",
    "Every value in the catalog, with its source.",
    key=(PLANT_ID, text("field", "The value's name in the plant file.")),
    values=(
        text("value", "The value; lists are written as JSON."),
        text(
            "source", "The document, database or plant file that gives it, or how it was reached."
        ),
        flag("estimated", "True where the value is estimated or inferred, not published."),
        text(
            "origin",
            "Whether the user gave the value and named no document, its source names a document or "
            "database, it is an estimate, or it was left out.",
            values=get_args(Origin),
        ),
    ),
)
