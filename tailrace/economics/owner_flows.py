"""What an investment pays its owner, after contract, tax, credits and debt.

Amounts are nominal, as options by calendar years. Tax losses and credits are taken in the year that
they arise, against the owner's other income. Carbon is worth nothing in cash.
"""

from dataclasses import dataclass

import numpy as np

from tailrace.economics.owner_terms import OwnerTerms
from tailrace.finance import credits
from tailrace.finance.debt import level_loan
from tailrace.finance.revenue_requirements import BASIS_LOST_PER_CREDIT, PRODUCTION_CREDIT_YEARS
from tailrace.finance.time_value import growth_factor, mid_year_discount_factor
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats


@dataclass(frozen=True)
class Investments:
    """The economic cash flows of some options at one plant."""

    years: Floats
    #: These five are columns, with a row for each option.
    start_year: Floats
    online_year: Floats
    end_year: Floats
    #: Capacity that is new to the plant, and whether adding it is the purpose of all the capital.
    new_mw: Floats
    is_addition: Floats
    capital_usd: Floats
    om_usd: Floats
    #: Energy, capacity and flexibility at the scenario's prices.
    market_usd: Floats
    #: Capital that the owner would otherwise spend, and what is left at the end.
    avoided_usd: Floats
    residual_usd: Floats
    gained_mwh: Floats
    #: The part of the gain that new capacity makes.
    added_mwh: Floats

    @property
    def finish_year(self) -> Floats:
        """The year by which the work is in service and paid for. Units may be done in turn."""
        paid = np.max(self.years * (self.capital_usd > 0), axis=1, keepdims=True)
        return np.asarray(np.maximum(paid, self.online_year))

    def last_year(self, terms: OwnerTerms) -> Floats:
        return np.minimum(self.end_year, terms.licence_end_year or np.inf)


@dataclass(frozen=True)
class CreditRates:
    """The credit that each option takes, as columns. At most one is above zero."""

    #: In dollars of `credits.PRODUCTION_CREDIT_DOLLAR_YEAR`.
    production_usd_per_mwh: Floats
    investment_fraction: Floats


@dataclass(frozen=True)
class OwnerFlows:
    """The fields are the columns of the table ``owner_cash_flows``."""

    revenue_usd: Floats
    operating_cash_usd: Floats
    depreciation_share: Floats
    later_depreciation_usd: Floats
    depreciation_usd: Floats
    tax_usd: Floats
    credit_usd: Floats
    after_tax_usd: Floats
    debt_drawn_usd: Floats
    interest_usd: Floats
    debt_payment_usd: Floats
    equity_usd: Floats


def owner_flows(
    work: Investments, terms: OwnerTerms, rates: CreditRates, inflation_rate: float
) -> OwnerFlows:
    years, last_year = work.years, work.last_year(terms)
    owned, age = years <= last_year, years - work.online_year
    revenue_usd = owned * _revenue_usd(work, terms)
    operating_usd = revenue_usd - owned * work.om_usd
    built_usd = work.capital_usd * (age <= 0)
    first_cost_usd = built_usd.sum(axis=1, keepdims=True)

    indexed = growth_factor(inflation_rate, years - credits.PRODUCTION_CREDIT_DOLLAR_YEAR)
    earning = owned & (age >= 0) & (age < PRODUCTION_CREDIT_YEARS)
    production_usd = earning * work.added_mwh * rates.production_usd_per_mwh * indexed
    investment_usd = (age == 0) * first_cost_usd * rates.investment_fraction

    share = _written_off(1.0 * (owned & (age == 0)), terms, years, last_year)
    basis_usd = first_cost_usd * (1 - BASIS_LOST_PER_CREDIT * rates.investment_fraction)
    # A replacement that is avoided would have been depreciated too.
    later_cost_usd = owned * (work.capital_usd - built_usd - work.avoided_usd)
    later_usd = _written_off(later_cost_usd, terms, years, last_year)
    depreciation_usd = share * basis_usd + later_usd
    residual_usd = owned * work.residual_usd
    tax_usd = terms.tax_rate * (operating_usd + residual_usd - depreciation_usd)
    credit_usd = production_usd + investment_usd
    invested_usd = owned * (work.capital_usd - work.avoided_usd)
    after_tax_usd = operating_usd + residual_usd - invested_usd - tax_usd + credit_usd

    loan_age = years - work.finish_year
    repaying = owned & (loan_age > 0) & (loan_age <= terms.debt_years)
    drawn_usd = terms.debt_fraction * work.capital_usd * repaying.any(axis=1, keepdims=True)
    loan = level_loan(drawn_usd, repaying.astype(float), terms.debt_rate)
    to_lenders_usd = loan.payment_usd - loan.drawn_usd - terms.tax_rate * loan.interest_usd
    return OwnerFlows(
        revenue_usd=revenue_usd,
        operating_cash_usd=operating_usd,
        depreciation_share=share,
        later_depreciation_usd=later_usd,
        depreciation_usd=depreciation_usd,
        tax_usd=tax_usd,
        credit_usd=credit_usd,
        after_tax_usd=after_tax_usd,
        debt_drawn_usd=loan.drawn_usd,
        interest_usd=loan.interest_usd,
        debt_payment_usd=loan.payment_usd,
        equity_usd=after_tax_usd - to_lenders_usd,
    )


def credit_rates(work: Investments, terms: OwnerTerms, scenario: Scenario) -> CreditRates:
    """Return the credit asked for, or the one worth more, on the work that qualifies for it."""
    share = (work.new_mw > 0) * credits.credit_share(
        work.start_year,
        work.online_year,
        work.new_mw,
        labor_rules_met=terms.labor_rules_met,
        tax_exempt_fraction=terms.debt_fraction * terms.tax_exempt_debt,
    )
    none = np.zeros_like(share)
    production = CreditRates(share * credits.PRODUCTION_CREDIT_USD_PER_MWH, none)
    investment = CreditRates(none, share * work.is_addition * credits.INVESTMENT_CREDIT_FRACTION)
    if terms.credit != "best":
        return {"45Y": production, "48E": investment}.get(terms.credit, CreditRates(none, none))
    factors = owner_discount_factors(work, terms, scenario)
    by_production, by_investment = (
        owner_flows(work, terms, rates, scenario.inflation_rate).after_tax_usd @ factors[:, None]
        for rates in (production, investment)
    )
    produces = by_production > by_investment
    return CreditRates(
        produces * production.production_usd_per_mwh, ~produces * investment.investment_fraction
    )


def owner_discount_factors(work: Investments, terms: OwnerTerms, scenario: Scenario) -> Floats:
    return mid_year_discount_factor(terms.owner_discount_rate, work.years, scenario.base_year)


def _revenue_usd(work: Investments, terms: OwnerTerms) -> Floats:
    if terms.contract_usd_per_mwh is None:
        return work.market_usd
    age = work.years - terms.contract_first_year
    price = terms.contract_usd_per_mwh * growth_factor(terms.contract_escalation_rate, age)
    running = (age >= 0) & (work.years <= (terms.contract_last_year or np.inf))
    return np.where(running, price * work.gained_mwh, work.market_usd)


def _written_off(cost: Floats, terms: OwnerTerms, years: Floats, last_year: Floats) -> Floats:
    """Write each year's cost off by the schedule, and whatever is left in the last year."""
    age = (years - years[:, None]).astype(int)
    by_age = np.where(age >= 0, terms.depreciation_shares(len(years))[age], 0.0)
    scheduled = (years < last_year) * (cost @ by_age)
    left = (cost - scheduled).sum(axis=1, keepdims=True)
    return np.asarray(scheduled + (years == last_year) * left)
