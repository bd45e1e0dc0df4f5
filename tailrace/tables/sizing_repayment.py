"""A sizing study's place in a multipurpose project: benefits, repayment and the project's use."""

from dataclasses import replace

from tailrace.tables.columns import ENERGY_BASIS, MONTH, STUDY, YEAR
from tailrace.tables.declare import Table, number, text
from tailrace.tables.sizing import SITE

_BASIS = replace(
    ENERGY_BASIS,
    description="simulated: the chosen design's energy. published: the study file's published_mwh, "
    "a report's figure that Tailrace did not compute.",
)
_STUDY_BASIS = replace(
    ENERGY_BASIS,
    description="published if any plant's energy is the study file's published_mwh, a report's "
    "figure that Tailrace did not compute; otherwise simulated.",
)
_MARKETED = number("marketed_mwh", "Energy sold.", "MWh/yr")
_LOAD = text("load", "The load's name in the study file.")
_ALLOCATED = (
    number("construction_usd", "Construction allocated to power, within the cap.", "$", ge=0),
    number("idc_usd", "Interest during construction allocated, within the cap.", "$", ge=0),
    number("local_usd", "The part of both that local sponsors pay.", "$", ge=0),
    number("nonreimbursable_usd", "The part that nobody repays.", "$", ge=0),
    number("repayable_usd", "The rest, which power revenues repay.", "$", ge=0),
)

SIZING_BENEFITS = Table(
    "sizing_benefits",
    "Each new plant's energy, valued at the cost of the plant that it avoids.",
    key=(STUDY, SITE),
    values=(
        _BASIS,
        _MARKETED,
        number("avoided_usd_per_mwh", "The alternative's capacity and energy cost.", "$/MWh", ge=0),
        number("benefit_usd_per_year", "marketed_mwh at that cost.", "$/yr"),
    ),
)

SIZING_REVENUES = Table(
    "sizing_revenues",
    "The revenues that are left to repay power's allocation.",
    key=(STUDY, text("revenue_source", "A site's id, or the name of another revenue.")),
    values=(
        _BASIS.optional(),
        _MARKETED.optional(),
        number("revenue_usd_per_year", "Revenue; for a plant, net of pooled O&M.", "$/yr"),
        number("capitalized_usd", "Its present value over the repayment period.", "$"),
    ),
)

SIZING_ALLOCATION = Table(
    "sizing_allocation",
    "Each feature's cost allocated to power: by use of facilities, then capped by marketability.",
    key=(STUDY, text("feature", "A site's id, or the name of another part of the project.")),
    values=(
        _STUDY_BASIS,
        text("cost_kind", "Whether it serves power alone.", values=("specific", "joint")),
        number("power_share", "Power's share by use of facilities.", ge=0, le=1),
        number("full_construction_usd", "That share of its construction.", "$", ge=0),
        number("full_idc_usd", "That share of its interest during construction.", "$", ge=0),
        *_ALLOCATED,
    ),
)

SIZING_REPAYMENT = Table(
    "sizing_repayment",
    "Power's investment in each study's project, and the yearly payment that repays it.",
    key=(STUDY,),
    values=(
        _STUDY_BASIS,
        number("full_allocation_usd", "Allocation by use of facilities, uncapped.", "$", ge=0),
        number("marketable_usd", "The cap: revenues, local and nonreimbursable costs.", "$"),
        *_ALLOCATED,
        number("shortfall_usd", "Specific costs that revenues cannot repay.", "$", ge=0),
        number("payment_usd_per_year", "Level payment on repayable_usd.", "$/yr", ge=0),
        number("other_revenue_usd_per_year", "Revenues other than sales.", "$/yr", ge=0),
        number("from_sales_usd_per_year", "What sales must add to meet the payment.", "$/yr", ge=0),
        number("om_usd_per_year", "The plants' O&M, which sales also pay.", "$/yr", ge=0),
        number("om_usd_per_mwh", "That O&M over the energy sold.", "$/MWh", ge=0),
        number("required_usd_per_mwh", "Price at which sales meet both.", "$/MWh", ge=0),
    ),
)

SIZING_REPAYMENT_SCHEDULE = Table(
    "sizing_repayment_schedule",
    "The repayment of power's investment, from the plants' first year.",
    key=(STUDY, YEAR),
    values=(
        _STUDY_BASIS,
        number("payment_usd", "Paid at the end of the year.", "$", ge=0),
        number("interest_usd", "The part that is interest.", "$", ge=0),
        number("principal_usd", "The part that repays the investment.", "$", ge=0),
        number("balance_usd", "Owed after the payment.", "$", ge=0),
    ),
)

SIZING_PROJECT_USE = Table(
    "sizing_project_use",
    "The power that each study's water project itself needs.",
    key=(STUDY, _LOAD),
    values=(
        number("capacity_kw", "Peak demand: as stated, or a pump's highest month.", "kW", ge=0),
        number("mwh", "Energy used.", "MWh/yr", ge=0),
        number("cost_usd", "Its cost at the project rate.", "$/yr", ge=0),
    ),
)

SIZING_PUMPING = Table(
    "sizing_pumping",
    "Each project pump, month by month.",
    key=(STUDY, _LOAD, MONTH),
    values=(
        number("flow_cfs", "Flow pumped.", "cfs", ge=0),
        number("brake_hp", "Power at the pump's shaft.", "hp", ge=0),
        number("motor_hp", "Power drawn by the motor.", "hp", ge=0),
        number("power_kw", "Power drawn by the motor.", "kW", ge=0),
        number("mwh", "Energy used in the month.", "MWh", ge=0),
        number("cost_usd", "Its cost at the project rate.", "$", ge=0),
    ),
)

REPAYMENT_TABLES = (
    SIZING_BENEFITS,
    SIZING_REVENUES,
    SIZING_ALLOCATION,
    SIZING_REPAYMENT,
    SIZING_REPAYMENT_SCHEDULE,
    SIZING_PROJECT_USE,
    SIZING_PUMPING,
)
