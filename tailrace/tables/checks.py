"""What is wrong, or looks wrong, with each plant's inputs and its fit."""

from tailrace.tables.columns import PLANT_ID
from tailrace.tables.declare import Table, text

PLANT_CHECKS = Table(
    "plant_checks",
    "Each check that a plant fails. A plant that passes them all has no rows.",
    key=(PLANT_ID, text("check_name", "The check.")),
    values=(
        text(
            "severity",
            "A blocking check keeps the plant out of the funding plan.",
            values=("warning", "blocking"),
        ),
        text("message", "What was found, the likely slip, and what to do."),
    ),
)
