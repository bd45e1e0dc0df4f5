"""The owner's own projects."""

from tailrace.tables.columns import PLANT_ID, SCENARIO
from tailrace.tables.decision import KIND, OPTION
from tailrace.tables.declare import Table, integer, number, text

PROJECTS = Table(
    "projects",
    "Each project in inputs/projects or inputs/register. Its results are in investment_options, "
    "under its id.",
    key=(SCENARIO, PLANT_ID, OPTION),
    values=(
        text("project_name", "The name in its file, or else its id."),
        KIND,
        number("added_mw", "Capacity added.", "MW", ge=0),
        number("efficiency_gain_pct", "As given; null if it is estimated.", "%", nullable=True),
        number("quote_usd", "As given; null if it is estimated.", "$ of quote_year", nullable=True),
        integer("quote_year", "The year in whose dollars the quote is.", nullable=True),
        text("why_not_valued", "Null where the scenario values it.", nullable=True),
    ),
)
