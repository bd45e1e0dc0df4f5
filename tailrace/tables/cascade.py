"""River cascades: their water, output, benefits and costs."""

from tailrace.tables.columns import DOLLAR_YEAR, STUDY
from tailrace.tables.declare import Column, Table, flag, integer, number, text

_PROJECT = text("project", "The project's id in the study file.")
_OPERATION = text(
    "operation",
    "How storage is operated: by the given schedule, upstream first, or for the highest value.",
    values=("schedule", "rule", "optimized"),
)
_STAGE = integer("stage", "Stage of development, from 1.", ge=1)
_FINANCING = text("financing", "The kind of financing, as named in the study file.")
_LEFT_OUT = text("left_out", "The project, or the group of projects, whose addition is measured.")
_YEARS = integer("years", "Length of the stage.", "years", ge=1)
_AVERAGE_KW = number(
    "average_kw", "Mean output, by the study's average_weights if any.", "kW", ge=0
)
_ANNUAL_MWH = number("annual_mwh", "Energy in a year, each period by its length.", "MWh/yr", ge=0)
_INSTALLED_KW = number("installed_kw", "Installed capacity.", "kW", ge=0)
_NATURAL_FLOW = number("natural_flow_cfs", "Mean flow at the site without storage.", "cfs", ge=0)
_AVOIDED = (
    number("fuel_mmbtu", "Fuel that the thermal plant would use.", "MMBtu/yr", ge=0, nullable=True),
    number("tonnes_co2e", "What burning that fuel would release.", "t/yr", ge=0, nullable=True),
)


def _yearly(name: str, description: str) -> Column:
    return number(f"{name}_usd", description, "$/yr")


_BENEFITS = (
    _INSTALLED_KW,
    _AVERAGE_KW,
    number("capacity_factor", "Mean output over installed capacity.", ge=0, nullable=True),
    _yearly("energy_benefit", "Energy at the energy cost of the thermal alternative."),
    _yearly("capacity_benefit", "Installed capacity at the fixed cost of the thermal alternative."),
    _yearly("benefit", "Energy and capacity benefits."),
    _yearly("cost", "Fixed charges, operation and maintenance."),
    _yearly("net_benefit", "Benefit less cost."),
    number("bcr", "Benefit over cost.", ge=0, nullable=True),
    _yearly("timing", "Energy at its seasonal value, less the energy benefit."),
    _yearly("worth", "Net benefit plus timing: what the optimized schedule maximizes."),
)

CASCADE_ENERGY = Table(
    "cascade_energy",
    "Each project's output in the last stage, operated as the study file says.",
    key=(STUDY, _PROJECT),
    values=(
        _AVERAGE_KW,
        _ANNUAL_MWH,
        _INSTALLED_KW.optional(),
        _OPERATION,
    ),
)

CASCADE_PROJECTS = Table(
    "cascade_projects",
    "Each project's place in the cascade, and its storage as water and as energy.",
    key=(STUDY, _PROJECT),
    values=(
        text("name", "What the project is called."),
        text("downstream", "The project that it releases into.", nullable=True),
        _NATURAL_FLOW,
        number("kw_per_cfs", "Output of one cfs at full pool.", "kW/cfs", ge=0),
        number("system_kw_per_cfs", "The same, with every project below.", "kW/cfs", ge=0),
        number("usable_storage_af", "Storage between empty and full, with pondage.", "af", ge=0),
        number("cumulative_storage_af", "Usable storage here and above.", "af", ge=0),
        number(
            "refill_capability_af",
            "Natural flow above the minimum release in an average refill season.",
            "af",
            ge=0,
        ),
        number("refillable_storage_af", "Storage that an average year refills.", "af", ge=0),
        number("cumulative_refillable_af", "Refillable storage here and above.", "af", ge=0),
        number("usable_cfs_days", "Usable storage as flow.", "cfs-days", ge=0),
        number("usable_mw_days", "Energy of the usable storage, here and below.", "MW-days", ge=0),
        number("refillable_mw_days", "Energy of the refillable storage.", "MW-days", ge=0),
    ),
)

CASCADE_PERIODS = Table(
    "cascade_periods",
    "Water and output at each project in each time step, by way of operating and stage.",
    key=(STUDY, _OPERATION, _STAGE, _PROJECT, integer("step", "Time step, from 1.", ge=1)),
    values=(
        integer(
            "year",
            "Year of the record, named for the calendar year in which it ends; null if average.",
            nullable=True,
        ),
        text("period", "The period's name in the study file."),
        number("days", "Length of the step.", "days", ge=0),
        _NATURAL_FLOW,
        number("upstream_draft_cfs", "Draft of all the projects above; refill is negative.", "cfs"),
        number("draft_cfs", "Draft of this project; refill is negative.", "cfs"),
        number("release_cfs", "Natural flow plus both drafts.", "cfs", ge=0),
        number("turbine_cfs", "The part of the release that the plant can take.", "cfs", ge=0),
        number("spill_cfs", "The rest of the release.", "cfs", ge=0),
        number("shortfall_cfs", "What the release lacks of its minimum.", "cfs", ge=0),
        number("start_storage_af", "Storage that can be drafted, as the step starts.", "af"),
        number("end_storage_af", "Storage that can be drafted, as the step ends.", "af"),
        number("head_ratio", "Head at the step's mean storage over head at full pool.", ge=0),
        number("average_kw", "Mean output in the step.", "kW", ge=0),
    ),
)

CASCADE_OPERATIONS = Table(
    "cascade_operations",
    "The whole system under each way of operating, side by side.",
    key=(STUDY, _OPERATION, _STAGE),
    values=(
        flag("is_selected", "Whether the study file says to operate this way."),
        _AVERAGE_KW,
        _ANNUAL_MWH,
        number("valued_kw", "Mean output, each period by its length and its value.", "kW", ge=0),
        number("lowest_kw", "Output in the lowest step.", "kW", ge=0),
        number("highest_kw", "Output in the highest step.", "kW", ge=0),
        number("spill_af", "Spill, summed over the projects.", "af/yr", ge=0),
        number("shortfall_af", "Minimum releases not met, summed likewise.", "af/yr", ge=0),
        number("storage_change_af", "Storage after the last step less that at the start.", "af"),
    ),
)

CASCADE_UNIT_COSTS = Table(
    "cascade_unit_costs",
    "Fixed charge rates and the yearly cost of a kilowatt, under each kind of financing.",
    key=(STUDY, _FINANCING, _PROJECT),
    values=(
        number("power_plant_charge_rate", "Fixed charges on the power plant.", "1/yr", ge=0),
        number("other_charge_rate", "Fixed charges on the dam and all else.", "1/yr", ge=0),
        number("base_usd_per_kw_yr", "Cost of the capacity first built.", "$/kW-yr", ge=0),
        number("added_usd_per_kw_yr", "Cost of capacity added later.", "$/kW-yr", ge=0),
        number("other_usd_per_yr", "Fixed charges on costs given as a lump sum.", "$/yr", ge=0),
    ),
)

CASCADE_BENEFITS = Table(
    "cascade_benefits",
    "Each project's yearly benefits at its own site, and its costs, by stage and financing.",
    key=(STUDY, _OPERATION, _FINANCING, _STAGE, _PROJECT),
    values=_BENEFITS,
)

CASCADE_STAGES = Table(
    "cascade_stages",
    "The whole system's yearly benefits and costs, and its cheapest thermal alternative.",
    key=(STUDY, _OPERATION, _FINANCING, _STAGE),
    values=(
        integer("first_year", "The stage's first year of operation, from 1.", ge=1),
        _YEARS,
        DOLLAR_YEAR.optional(),
        text("alternative", "The thermal plant that is cheapest at the system's capacity factor."),
        number("energy_usd_per_mwh", "The alternative's energy cost.", "$/MWh", ge=0),
        number("capacity_usd_per_kw_yr", "The alternative's fixed cost.", "$/kW-yr", ge=0),
        *_BENEFITS,
        number("stage_net_benefit_usd", "Net benefit over the stage, undiscounted.", "$"),
        *_AVOIDED,
    ),
)

CASCADE_PRESENT_WORTH = Table(
    "cascade_present_worth",
    "Each stage's year-end amounts, discounted to the start of the first stage.",
    key=(
        STUDY,
        _OPERATION,
        _FINANCING,
        _STAGE,
        number("discount_rate", "The financing's own rate, or one listed.", "1/yr", ge=0),
    ),
    values=(
        number("pv_benefit_usd", "Present worth of energy and capacity benefits.", "$"),
        number("pv_cost_usd", "Present worth of costs.", "$"),
        number("pv_net_benefit_usd", "Present worth of benefits less costs.", "$"),
        number("pv_worth_usd", "The same, with the seasonal value of energy.", "$"),
    ),
)

CASCADE_FUEL = Table(
    "cascade_fuel",
    "Fuel and CO2e avoided, if each of the study's thermal plants were to make the same energy.",
    key=(STUDY, _OPERATION, _STAGE, text("thermal", "The thermal plant's id in the study file.")),
    values=(
        _YEARS,
        *_AVOIDED,
        number("fuel_tons", "The fuel by weight.", "short tons/yr", ge=0, nullable=True),
    ),
)

CASCADE_MARGINAL_ENERGY = Table(
    "cascade_marginal_energy",
    "The output that each project or group adds: the system with it less the system without it.",
    key=(STUDY, _OPERATION, _STAGE, _LEFT_OUT),
    values=(
        text("projects", "The projects left out."),
        number("remaining_kw", "Mean output of the system without them.", "kW", ge=0),
        number("marginal_kw", "Mean output added, at their sites and elsewhere.", "kW"),
        number("elsewhere_mwh", "Energy added at other projects, by spill or head.", "MWh/yr"),
        number("marginal_mwh", "Energy added, at their sites and elsewhere.", "MWh/yr"),
        number("elsewhere_valued_kw", "What they add elsewhere, weighted by seasonal value.", "kW"),
        number("marginal_valued_kw", "All that they add, weighted by seasonal value.", "kW"),
    ),
)

CASCADE_MARGINAL_WORTH = Table(
    "cascade_marginal_worth",
    "The yearly worth that each project or group adds, with the downstream benefit of its storage.",
    key=(STUDY, _OPERATION, _FINANCING, _STAGE, _LEFT_OUT),
    values=(
        _yearly("remaining_net_benefit", "Net benefit of the system without it."),
        _yearly("marginal_net_benefit", "Net benefit added, with energy at one price all year."),
        _yearly("at_site_worth", "Its own net benefit and timing."),
        _yearly("elsewhere_worth", "What it adds at other projects, in energy and in timing."),
        _yearly("marginal_worth", "At site plus elsewhere."),
        number("marginal_bcr", "All the benefit that it adds over its cost.", nullable=True),
    ),
)
