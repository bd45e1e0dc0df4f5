"""Generation files as read, and what of them could not be used."""

from tailrace.tables.columns import MONTH, PLANT_ID, SOURCE_FILE, YEAR
from tailrace.tables.declare import Table, integer, number, text
from tailrace.tables.flows import RECORDED_GENERATION

RAW_GENERATION = Table(
    "raw_generation",
    "Net generation as each file gives it, for the plants of the catalog.",
    key=(
        SOURCE_FILE,
        *RECORDED_GENERATION.key,
        integer(
            "eia_code", "EIA code of one part of a plant; null for the whole plant.", nullable=True
        ),
    ),
    values=RECORDED_GENERATION.values,
    published=False,
)

UNMATCHED_GENERATION = Table(
    "unmatched_generation",
    "Plants in generation files that the catalog does not know. Their rows are not used.",
    key=(SOURCE_FILE, text("plant", "The plant's name and EIA code, as the file gives them.")),
    values=(integer("periods", "Months and years that the file gives for it.", ge=1),),
)

INCOMPLETE_GENERATION = Table(
    "incomplete_generation",
    "Periods left out of recorded_generation because only some of the plant's EIA codes report.",
    key=(PLANT_ID, YEAR, MONTH.optional()),
    values=(
        number("recorded_mwh", "Net generation of the codes that report.", "MWh"),
        SOURCE_FILE,
    ),
)
