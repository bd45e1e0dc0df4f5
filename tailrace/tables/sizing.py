"""Sizing a new plant: its designs, their energy and costs, and the one chosen."""

from dataclasses import replace

from tailrace.tables.columns import DOLLAR_YEAR, MONTH, PLANT_ID, STUDY, YEAR
from tailrace.tables.declare import Column, Table, flag, integer, number, text

SITE = replace(PLANT_ID, description="The site's id in the study file.")
_TURBINE_TYPE = text(
    "turbine_type", "Type of every unit.", values=("francis", "kaplan", "propeller", "pelton")
)
_UNITS = integer("units", "Number of equal units.", ge=1)
_RATED_FLOW = number("rated_flow_cfs", "Flow through all units at full load.", "cfs", ge=0)


def _energy(name: str, description: str) -> Column:
    return number(name, description, "MWh/yr")


def _cost(name: str, description: str, unit: str = "$") -> Column:
    return number(name, description, unit, ge=0)


_DESIGN = (
    number("capacity_kw", "Output at rated flow, after the transformer.", "kW", ge=0),
    _energy("net_mwh", "Mean energy at the meter: gross_mwh less the three lines that follow it."),
    number("npv_usd", "pv_revenue_usd less pv_cost_usd.", "$"),
    number("bcr", "pv_revenue_usd over pv_cost_usd."),
    flag("within_cap", "Whether capacity_kw is within the site's max_capacity_kw."),
    number("rated_head_ft", "Net head at rated flow.", "ft", ge=0),
    number("speed_rpm", "Speed at which the units are priced: given, or estimated.", "rpm", ge=0),
    _energy("available_mwh", "All unreserved water, falling through the gross head without loss."),
    _energy("below_minimum_mwh", "Lost with flows too small for a unit to run on."),
    _energy("above_capacity_mwh", "Lost with flows beyond what the units can take."),
    _energy("friction_loss_mwh", "Lost to friction in the conduit."),
    _energy("form_loss_mwh", "Lost at the conduit's racks, bends and transitions."),
    _energy("turbine_loss_mwh", "Lost in the turbines."),
    _energy("generator_loss_mwh", "Lost in the generators."),
    _energy("transformer_loss_mwh", "Lost in the transformer."),
    _energy("gross_mwh", "After the transformer: available_mwh less the seven lines after it."),
    _energy("parasitic_mwh", "Used by the station, running or idle."),
    _energy("outage_mwh", "Lost to maintenance and trips."),
    _energy("line_loss_mwh", "Lost in the line to the meter."),
    number(
        "tonnes_co2e_per_year",
        "Emissions that net_mwh displaces; null without an emission rate.",
        "t CO2e/yr",
        nullable=True,
    ),
    _cost("civil_usd", "Civil works, with contingency."),
    _cost("equipment_usd", "Electrical and mechanical equipment, with contingency."),
    _cost("transmission_usd", "Line and interconnection, with contingency."),
    _cost("construction_usd", "Civil works, equipment and transmission."),
    _cost("owners_usd", "Owner's engineering, administration, insurance and fees."),
    _cost("capital_usd", "Overnight cost: construction_usd and owners_usd, without interest."),
    _cost("idc_usd", "Interest during construction."),
    _cost("total_cost_usd", "capital_usd and idc_usd: what is financed."),
    _cost("debt_service_usd_per_year", "Level payment on the debt.", "$/yr"),
    _cost("om_usd_per_year", "Operation, maintenance and replacement in the first year.", "$/yr"),
    number("energy_usd_per_mwh", "Price of energy in the first year.", "$/MWh"),
    number("revenue_usd_per_year", "Sales in the first year.", "$/yr"),
    _cost("pv_cost_usd", "Present value of equity, debt service and O&M as construction starts."),
    number("pv_revenue_usd", "Present value of sales as construction starts.", "$"),
    _cost("cost_usd_per_kw", "total_cost_usd over capacity.", "$/kW"),
    _cost(
        "cost_usd_per_annual_kwh",
        "total_cost_usd over one year's net energy; null if there is none.",
        "$/(kWh/yr)",
    ).optional(),
    _cost(
        "levelized_usd_per_mwh", "Level price at which NPV is zero; null without energy.", "$/MWh"
    ).optional(),
    DOLLAR_YEAR,
)

SIZING_ALTERNATIVES = Table(
    "sizing_alternatives",
    "The sizes that each sizing study lists for its sites.",
    key=(STUDY, SITE, _RATED_FLOW),
    values=(*_DESIGN, _TURBINE_TYPE, _UNITS),
)

SIZING_SWEEP = Table(
    "sizing_sweep",
    "Every swept combination of turbine type, unit count and rated flow.",
    key=(STUDY, SITE, _TURBINE_TYPE, _UNITS, _RATED_FLOW),
    values=_DESIGN,
)

SIZING_OPTIMA = Table(
    "sizing_optima",
    "The rated flow with the highest NPV within the cap, for each turbine type and unit count.",
    key=(STUDY, SITE, _TURBINE_TYPE, _UNITS),
    values=(
        _RATED_FLOW,
        text(
            "limited_by",
            "What sets the size. At sweep_range, a wider sweep may find a better one.",
            values=("economics", "capacity_cap", "sweep_range"),
        ),
        *_DESIGN,
    ),
)

SIZING_CHOICES = Table(
    "sizing_choices",
    "Each site's eligible design with the highest NPV within its cap, even if that is negative.",
    key=(STUDY, SITE),
    values=(
        text("chosen_from", "A listed size, or an optimum.", values=("listed", "optimum")),
        _TURBINE_TYPE,
        _UNITS,
        _RATED_FLOW,
        *_DESIGN,
    ),
)

SIZING_HEAD_LOSSES = Table(
    "sizing_head_losses",
    "Head lost in each site's conduit.",
    key=(STUDY, SITE, number("flow_cfs", "Flow in the conduit.", "cfs", ge=0)),
    values=(
        number("friction_loss_ft", "Darcy-Weisbach loss over all segments.", "ft", ge=0),
        number("form_loss_ft", "Loss at racks, bends and transitions.", "ft", ge=0),
        number("net_head_ft", "The site's gross head less both losses.", "ft"),
    ),
)

SIZING_MONTHLY_ENERGY = Table(
    "sizing_monthly_energy",
    "What each chosen design would have made in each month of the record.",
    key=(STUDY, SITE, YEAR, MONTH),
    values=(
        integer("days", "Days of the month that have a flow.", ge=1, le=31),
        number("net_mwh", "Energy at the meter on those days; negative when idle.", "MWh"),
    ),
)

SIZING_CASH_FLOWS = Table(
    "sizing_cash_flows",
    "Each chosen design's years, from the first of construction.",
    key=(STUDY, SITE, YEAR),
    values=(
        number("discount_factor", "Takes the year's amounts to the start of construction.", ge=0),
        _cost("equity_usd", "The owner's own money spent on construction."),
        _cost("debt_service_usd", "Interest and principal."),
        _cost("om_usd", "Operation, maintenance and replacement."),
        number("revenue_usd", "Sales of net energy.", "$"),
    ),
)

SIZING_ESTIMATES = Table(
    "sizing_estimates",
    "A contractor's estimate for a site, from direct costs to the project cost.",
    key=(STUDY, SITE, integer("line", "Position in the estimate.", ge=1)),
    values=(
        text("item", "What the line is for."),
        text("kind", "A total sums every cost above it.", values=("cost", "total")),
        _cost("cost_usd", "The amount, in the study's dollars."),
    ),
)

SIZING_TABLES = (
    SIZING_ALTERNATIVES,
    SIZING_SWEEP,
    SIZING_OPTIMA,
    SIZING_CHOICES,
    SIZING_HEAD_LOSSES,
    SIZING_MONTHLY_ENERGY,
    SIZING_CASH_FLOWS,
    SIZING_ESTIMATES,
)
