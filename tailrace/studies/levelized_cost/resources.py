"""Costing one kW of a study's resource."""

import math
from dataclasses import dataclass

import numpy as np

from tailrace.finance.construction import ConstructionFlow
from tailrace.finance.time_value import growth_factor
from tailrace.markets.fuel import fuel_mmbtu_per_mwh, stack_tonnes_co2e_per_mwh
from tailrace.studies.levelized_cost.case import Case, value_in
from tailrace.studies.levelized_cost.requirements import Costs, charge, delivered, ownership_costs
from tailrace.studies.levelized_cost.spec import ONE, LevelizedStudy, Resource, TaxClass
from tailrace.units import KW_PER_MW, LB_PER_SHORT_TON, MONTHS_PER_YEAR, MWH_PER_KW_YEAR, Floats


@dataclass(frozen=True)
class CostedResource:
    """One kW of a resource in one case."""

    case: Case
    #: Real, after the cost trend.
    overnight_usd: float
    construction: ConstructionFlow
    #: Nominal, on the in-service date. A new line is not part of it.
    investment_usd: float
    energy_mwh: Floats
    costs: Costs


def cost_resource(
    study: LevelizedStudy, resource: Resource, financing: str, service_year: int
) -> CostedResource:
    """Work out the yearly revenue requirement of one kW."""
    case = Case(study, study.financing[financing], service_year, resource.life_years)
    to_real, trend = case.real_per_dollar_of(resource.dollar_year), _trend(case, resource)
    overnight_usd = resource.overnight_usd_per_kw * to_real * trend
    construction = case.construction(resource.schedule)
    investment_factor = case.investment_factor(construction)
    investment_usd = overnight_usd * investment_factor

    first_year_mwh = (resource.capacity_factor or math.nan) * MWH_PER_KW_YEAR
    energy_mwh = first_year_mwh * growth_factor(-resource.degradation, np.arange(case.life_years))

    tax_class = study.tax_classes[resource.tax_class] if resource.tax_class else TaxClass()
    costs = ownership_costs(case, tax_class, investment_usd, energy_mwh)
    om_trend = trend if resource.fixed_om_follows_trend else 1.0
    costs["fixed_om"] = case.nominal(resource.fixed_om_usd_per_kw_year) * to_real * om_trend
    variable_om = case.nominal(resource.variable_om_usd_per_mwh) * to_real
    costs["variable_om"] = charge(variable_om, energy_mwh)
    costs |= _fuel_costs(case, resource, energy_mwh)
    if resource.needs_integration:
        costs["integration"] = charge(case.nominal(study.integration_usd_per_mwh), energy_mwh)

    line_loss_fraction = 0.0
    if resource.line:
        line = study.lines[resource.line]
        line_usd = line.capital_usd / (line.capacity_mw * KW_PER_MW) * investment_factor
        line_costs = ownership_costs(case, TaxClass(), line_usd, 0.0)
        costs["fixed_transmission"] = np.sum(list(line_costs.values()), axis=0)
        line_loss_fraction = line.loss_fraction
    costs = delivered(case, costs, 1.0, energy_mwh, line_loss_fraction)
    return CostedResource(case, overnight_usd, construction, investment_usd, energy_mwh, costs)


def released_tonnes_co2e_per_mwh(study: LevelizedStudy, resource: Resource) -> float:
    """Return what leaves the stack, net of capture."""
    if resource.fuel is None:
        return 0.0
    fuel = study.fuels[resource.fuel]
    co2 = fuel.co2_lb_per_mmbtu * (1 - resource.co2_captured_fraction)
    gases = co2, fuel.ch4_lb_per_mmbtu, fuel.n2o_lb_per_mmbtu
    return stack_tonnes_co2e_per_mwh(resource.heat_rate_btu_per_kwh or 0.0, gases, study.gwp)


def _trend(case: Case, resource: Resource) -> float:
    """Costs are fixed, in real terms, in the calendar year in which construction starts."""
    points = case.study.cost_trends[resource.cost_trend] if resource.cost_trend else ONE
    months = sum(phase.months for phase in resource.schedule if not phase.development)
    start_year = case.service_year - math.ceil(months / MONTHS_PER_YEAR)
    estimate_year = resource.dollar_year or points[0][0]
    return float(value_in(points, start_year) / value_in(points, estimate_year))


def _fuel_costs(case: Case, resource: Resource, energy_mwh: Floats) -> Costs:
    if resource.fuel is None:
        return {}
    fuel, carbon = case.study.fuels[resource.fuel], case.study.carbon
    to_real = case.real_per_dollar_of(fuel.dollar_year)
    mmbtu = energy_mwh * fuel_mmbtu_per_mwh(resource.heat_rate_btu_per_kwh or 0.0)
    tons = charge(fuel.co2_lb_per_mmbtu / LB_PER_SHORT_TON, mmbtu)
    captured = resource.co2_captured_fraction
    disposal = case.nominal(carbon.transport_usd_per_ton) + case.nominal(carbon.storage_usd_per_ton)
    return {
        "fixed_fuel": case.nominal(fuel.fixed_usd_per_kw_year) * to_real,
        "variable_fuel": charge(case.nominal(fuel.usd_per_mmbtu) * to_real, mmbtu),
        "co2_allowances": charge(case.nominal(carbon.allowance_usd_per_ton) * (1 - captured), tons),
        "co2_storage": charge(disposal * captured, tons),
    }
