"""Levelized costs of the plants that a utility could build."""

from tailrace.studies.levelized_cost.components import COMPONENTS, GROUPS
from tailrace.tables.columns import DOLLAR_YEAR, STUDY, YEAR
from tailrace.tables.declare import Column, Table, flag, integer, number, text

RESOURCE = text("resource", "The plant's id in the study file.")
_CASE = (
    STUDY,
    RESOURCE,
    text("financing", "The kind of owner, as named in the study file."),
    integer("service_year", "The year on whose first day the plant enters service."),
)
_FIXED_COST = number(
    "fixed_usd_per_kw_year",
    "Real levelized cost that is owed however little the plant runs: capital, taxes, insurance, "
    "fixed O&M, and any firm fuel and transmission charges.",
    "$/kW-yr",
)


def _per_mwh(name: str, description: str) -> Column:
    return number(f"{name}_usd_per_mwh", description, "$/MWh", nullable=True)


def _nominal(name: str, description: str, *, nullable: bool = False) -> Column:
    return number(f"{name}_usd_per_kw", description, "nominal $/kW", nullable=nullable)


LEVELIZED_COSTS = Table(
    "levelized_costs",
    "Real levelized cost of each plant, by owner and service year. A cost is null if it needs an "
    "input that is unknown.",
    key=_CASE,
    values=(
        flag("is_base_case", "Whether this is the study's base financing and first service year."),
        text("name", "What the plant is called."),
        DOLLAR_YEAR,
        integer("life_years", "Economic life.", "years", ge=1),
        number("capacity_factor", "First-year output over full output.", ge=0, le=1, nullable=True),
        number("discount_rate", "Nominal rate at which costs are levelized.", "1/yr", ge=0),
        number("overnight_usd_per_kw", "Real overnight cost, after the cost trend.", "$/kW", ge=0),
        number(
            "investment_usd_per_kw",
            "Real cost on the in-service date, with interest during construction and fees.",
            "$/kW",
            ge=0,
        ),
        _per_mwh("busbar", "Capital, taxes, insurance, O&M and fuel."),
        _per_mwh("integration", "Balancing of variable output."),
        _per_mwh("transmission", "Transmission charges, any new line, and losses."),
        _per_mwh("emissions", "CO2 allowances, transport and storage."),
        _per_mwh("total", "The constant real price of delivered energy that meets every cost."),
        _FIXED_COST.optional(),
        number("total_usd_per_kw_year", "Every cost, per kW installed.", "$/kW-yr", nullable=True),
        number("tonnes_co2e_per_mwh", "Released by burning fuel, net of capture.", "t/MWh", ge=0),
        text("unknown_inputs", "The inputs that the study file marks unknown.", nullable=True),
        text("note", "What the study file says of this plant's inputs.", nullable=True),
    ),
)

LEVELIZED_COMPONENTS = Table(
    "levelized_components",
    "The parts of each real levelized cost. Credits are negative.",
    key=(*_CASE, text("component", "The kind of cost.", values=tuple(COMPONENTS))),
    values=(
        text("cost_group", "The subtotal of levelized_costs that it is part of.", values=GROUPS),
        flag("is_fixed", "Whether it is owed however little the plant runs."),
        DOLLAR_YEAR,
        number("usd_per_mwh", "Real levelized cost per unit of energy.", "$/MWh", nullable=True),
        number(
            "usd_per_kw_year", "Real levelized cost per kW installed.", "$/kW-yr", nullable=True
        ),
    ),
)

LEVELIZED_CASH_FLOWS = Table(
    "levelized_cash_flows",
    "The revenue that one kW of each plant requires in each year of service, by component.",
    key=(*_CASE, YEAR),
    values=(
        number("price_index", "Nominal dollars of this year per real dollar.", ge=0),
        number("discount_factor", "Value on the in-service date of a dollar of this year.", ge=0),
        number("mwh_per_kw", "Energy generated.", "MWh/kW", ge=0, nullable=True),
        *(_nominal(name, part.description, nullable=True) for name, part in COMPONENTS.items()),
        _nominal("revenue_requirement", "The sum of the components.", nullable=True),
    ),
)

LEVELIZED_CONSTRUCTION = Table(
    "levelized_construction",
    "What one kW of each plant costs in each year before service. The sum is the investment.",
    key=(*_CASE, YEAR),
    values=(
        _nominal("spending", "Development and construction, with escalation."),
        _nominal("carrying_cost", "Interest and equity return on this spending until service."),
        _nominal("debt_fee", "The lenders' fee on this spending and its carrying cost."),
    ),
)

REFERENCE_CAPACITY_VALUES = Table(
    "reference_capacity_values",
    "The fixed cost of each plant in its study's base case, which a scenario can take as the value "
    "of capacity. It needs no fuel price.",
    key=(STUDY, RESOURCE),
    values=(DOLLAR_YEAR, _FIXED_COST),
)
