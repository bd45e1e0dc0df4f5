"""Columns that several subjects share."""

from tailrace.tables.declare import integer, number, text

PLANT_ID = text("plant_id", "The plant's id, as in the table plants.")
SCENARIO = text("scenario", "The scenario's name, as in the table scenarios.")
HYDROLOGY = text(
    "hydrology", "The simulated case: plant model, years and flow change. See the table scenarios."
)
STUDY = text("study", "The study's id: the name of its TOML file.")
YEAR = integer("year", "Calendar year.", ge=1800, le=2300)
MONTH = integer("month", "Calendar month.", ge=1, le=12)
UNIT = integer(
    "unit", "Logical unit. Each takes all the flow it can before the next takes any.", ge=1
)
INCREASE_PCT = number("increase_pct", "Capacity added, as a share of the existing.", "%", ge=0)
ENERGY_BASIS = text(
    "energy_basis",
    "Whether energy is simulated from the plant's flows, is the 2010 study's published figure, or "
    "is the mean of its recorded generation. Required and other work may be valued on none.",
    values=("simulated", "published", "recorded", "none"),
)
PRICE_REGION = text("price_region", "The electricity market region whose prices apply.")
EGRID_SUBREGION = text("egrid_subregion", "The eGRID subregion whose emission rates apply.")
DOLLAR_YEAR = integer("dollar_year", "The year in whose dollars real amounts are stated.", ge=1900)
SOURCE_FILE = text("source_file", "The file that the row was read from.")
