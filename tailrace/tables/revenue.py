"""What the capital plan asks of the owner's rates."""

from tailrace.tables.columns import PLANT_ID, SCENARIO, YEAR
from tailrace.tables.declare import Table, number, text

REVENUE_REQUIREMENTS = Table(
    "revenue_requirements",
    "The yearly revenue that pays for each plant's spending in capital_plan, before any O&M, "
    "benefit or tax credit.",
    key=(SCENARIO, text("fleet", "The group of plants that shares the budget."), PLANT_ID, YEAR),
    values=(
        number("return_on_usd", "Interest and return on what is not yet repaid.", "nominal $"),
        number("return_of_usd", "Capital repaid, in equal parts over its life.", "nominal $", ge=0),
        number("income_tax_usd", "Tax; below zero if depreciation shelters income.", "nominal $"),
        number("revenue_requirement_usd", "The three together.", "nominal $"),
        text("basis", "The cost of capital, tax and life that apply."),
    ),
)
