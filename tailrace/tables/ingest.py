"""Which files of flows were read, and how."""

from tailrace.tables.columns import PLANT_ID, SOURCE_FILE
from tailrace.tables.declare import Table, date, integer, text

FLOW_FILES = Table(
    "flow_files",
    "The files behind each plant's flow record, and how each was read.",
    key=(PLANT_ID, SOURCE_FILE),
    values=(
        text("layout", "The kind of file, as recognised from its content."),
        date("first_date", "The first day or month that has a value."),
        date("last_date", "The last day or month that has a value."),
        integer("rows_read", "Days or months that have a value.", ge=1),
        text("notes", "Which columns were taken, in what units, and what was passed over."),
        text("remarks", "Those of the notes that doubt the file, one to a line.", nullable=True),
    ),
)

UNMATCHED_FLOWS = Table(
    "unmatched_flows",
    "Flow files that are named for an EIA code that no plant has. They are not read.",
    key=(SOURCE_FILE,),
    values=(integer("eia_code", "The code that the file, or its folder, is named for.", ge=0),),
)
