"""A plant's revenue requirement by component, in nominal dollars of each year of service.

Arrays have the years on their last axis, so one call can cost many plants.
"""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.depreciation import macrs, opening_balance, straight_line
from tailrace.finance.revenue_requirements import (
    BASIS_LOST_PER_CREDIT,
    PRODUCTION_CREDIT_YEARS,
    capital_charges,
    credits_usable,
    revenue_relief,
)
from tailrace.studies.levelized_cost.case import Case, value_in
from tailrace.studies.levelized_cost.components import COMPONENTS
from tailrace.studies.levelized_cost.spec import TaxClass
from tailrace.units import Floats

Costs = dict[str, Floats]


def charge(price: ArrayLike, quantity: ArrayLike) -> Floats:
    """Multiply, taking nothing times an unknown to be nothing."""
    price, quantity = np.asarray(price), np.asarray(quantity)
    return np.where((price == 0) | (quantity == 0), 0.0, price * quantity)


def ownership_costs(
    case: Case, tax_class: TaxClass, investment_usd: ArrayLike, energy_mwh: ArrayLike
) -> Costs:
    """Return the costs that follow from the investment, under the better of the two tax credits."""
    invested = np.asarray(investment_usd, dtype=float)
    if case.study.tax_credits == "none" or not case.terms.federal_tax_rate:
        return _capital_costs(case, tax_class, invested)

    age = np.arange(case.life_years)
    share = float(value_in(tax_class.investment_credit, case.service_year))
    on_investment = _capital_costs(case, tax_class, invested, 1 - BASIS_LOST_PER_CREDIT * share)
    earned = invested * share * (age == 0)
    on_investment["investment_credit"] = _relief(case, earned, on_investment["income_tax"])

    usd_per_mwh = value_in(tax_class.production_credit_usd_per_mwh, case.service_year)
    on_output = _capital_costs(case, tax_class, invested)
    earned = charge(usd_per_mwh * case.price_index * (age < PRODUCTION_CREDIT_YEARS), energy_mwh)
    on_output["production_credit"] = _relief(case, earned, on_output["income_tax"])

    saving = case.present_value(sum(on_investment.values()) - sum(on_output.values()))
    return {
        name: np.where(saving[..., None] > 0, on_output.get(name, 0), on_investment.get(name, 0))
        for name in on_investment | on_output
    }


def _capital_costs(
    case: Case, tax_class: TaxClass, investment_usd: Floats, tax_basis: float = 1.0
) -> Costs:
    owner, life = case.financing, case.life_years
    per_dollar = capital_charges(
        case.terms,
        straight_line(owner.max_term_years, life),
        macrs(tax_class.depreciation_years, life),
        tax_basis,
    )
    plant_value = opening_balance(straight_line(life, life))
    per_dollar["property_tax"] = owner.property_tax_rate * plant_value
    per_dollar["insurance"] = owner.insurance_rate * plant_value
    return {name: investment_usd * amount for name, amount in per_dollar.items()}


def _relief(case: Case, earned: Floats, income_tax: Floats) -> Floats:
    if case.study.tax_credits == "project":
        earned = credits_usable(case.terms, earned, income_tax)
    return 0.0 - revenue_relief(case.terms, earned)


def delivered(
    case: Case,
    costs: Costs,
    capacity_kw: ArrayLike,
    energy_mwh: ArrayLike,
    line_loss_fraction: float = 0.0,
) -> Costs:
    """Add the study's transmission charges and the losses, and return every component in order.

    Losses raise all other costs by ``loss / (1 - loss)``, so that the total per MWh generated is
    the price that the MWh which arrive must fetch.
    """
    tariff = case.study.transmission
    added = {
        "fixed_transmission": charge(case.nominal(tariff.usd_per_kw_year), capacity_kw),
        "variable_transmission": charge(case.nominal(tariff.usd_per_mwh), energy_mwh),
    }
    nothing = np.zeros(np.broadcast_shapes(*(cost.shape for cost in (costs | added).values())))
    every = {name: nothing + costs.get(name, 0) + added.get(name, 0) for name in COMPONENTS}
    arriving = (1 - tariff.loss_fraction) * (1 - line_loss_fraction)
    every["losses"] = charge(1 / arriving - 1, sum(every.values()))
    return every
