"""Each option as its owner's books would show it."""

from tailrace.tables.columns import PLANT_ID, SCENARIO, YEAR
from tailrace.tables.decision import OPTION
from tailrace.tables.declare import Column, Table, flag, integer, number, text
from tailrace.tables.economics import PRESENT_USD


def _fraction(name: str, description: str, *, nullable: bool = False) -> Column:
    return number(name, description, "fraction", nullable=nullable)


def _nominal(name: str, description: str) -> Column:
    return number(name, description, "nominal $")


OWNER_TERMS = Table(
    "owner_terms",
    "The finances that apply at each plant for which any are given, defaults included.",
    key=(SCENARIO, PLANT_ID),
    values=(
        text(
            "owner_type",
            "Null if it is not given; no tax or credit is then counted.",
            values=("federal", "public", "cooperative", "private"),
            nullable=True,
        ),
        _fraction(
            "owner_discount_rate",
            "The after-tax cost of capital, where that is given; else the scenario's rate.",
        ),
        _fraction("tax_rate", "Federal and state income tax together."),
        text("depreciation", "The schedule for tax.", values=("macrs", "straight_line")),
        integer("depreciation_years", "Its period.", "years", ge=1),
        text("credit", "The credit that may be taken.", values=("none", "45Y", "48E", "best")),
        text("credit_note", "Why a credit that was asked for is withheld.", nullable=True),
        flag("labor_rules_met", "Whether the wage and apprenticeship rules are met."),
        _fraction("debt_fraction", "Share of the capital that is borrowed."),
        _fraction("debt_rate", "Nominal interest."),
        integer("debt_years", "Term of the loan, unless the licence ends first.", "years", ge=1),
        flag("tax_exempt_debt", "Whether it is tax-exempt, which lowers a credit."),
        _fraction("equity_return", "Nominal return that the owner needs.", nullable=True),
        number(
            "contract_usd_per_mwh",
            "Price of energy and capacity together in the contract's first year.",
            "nominal $/MWh",
            nullable=True,
        ),
        _fraction("contract_escalation_rate", "Its yearly rise."),
        integer("contract_first_year", "The contract's first year."),
        integer("contract_last_year", "Its last; null with no contract.", nullable=True),
        integer("licence_end_year", "Null if unknown or taken to be renewed.", nullable=True),
    ),
)

OWNER_RETURNS = Table(
    "owner_returns",
    "What each option pays its owner after tax. Null where the licence ends before it is built.",
    key=(SCENARIO, PLANT_ID, OPTION),
    values=(
        number(
            "owner_npv_usd",
            "Present value of the owner's cash after tax and credits, at the owner's rate.",
            PRESENT_USD,
            nullable=True,
        ),
        _fraction("owner_irr", "Nominal return after tax, before debt.", nullable=True),
        number("pv_tax_usd", "Present value of income tax.", PRESENT_USD, nullable=True),
        text("credit_taken", "The credit counted.", values=("none", "45Y", "48E")),
        number("pv_credit_usd", "Its present value.", PRESENT_USD, nullable=True),
        number("production_credit_usd_per_mwh", "The rate of 45Y, in 2025 dollars.", "$/MWh", ge=0),
        _fraction("investment_credit_fraction", "The rate of 48E."),
        number("debt_usd", "Amount borrowed.", "nominal $", nullable=True),
        number(
            "least_debt_cover",
            "Lowest ratio of a year's operating cash to its debt payment; null with no debt.",
            nullable=True,
        ),
        _fraction("equity_irr", "Nominal return after tax and debt.", nullable=True),
        integer("last_year", "The last year counted: the licence's, or the work's."),
        text("owner_note", "What limits these figures.", nullable=True),
    ),
)

OWNER_CASH_FLOWS = Table(
    "owner_cash_flows",
    "The owner's yearly cash, for each project and each option whose verdict is not no.",
    key=(SCENARIO, PLANT_ID, OPTION, YEAR),
    values=(
        _nominal("revenue_usd", "At the contract's price while it runs, and else the market's."),
        _nominal("operating_cash_usd", "Revenue less O&M."),
        _fraction("depreciation_share", "Share of the first cost that is written off."),
        _nominal(
            "later_depreciation_usd",
            "Depreciation of later capital, less that of the replacements which are avoided.",
        ),
        _nominal("depreciation_usd", "All depreciation for tax."),
        _nominal("tax_usd", "Income tax before interest; below zero if it shelters other income."),
        _nominal("credit_usd", "45Y or 48E."),
        _nominal("after_tax_usd", "Cash after capital, tax and credits, and before debt."),
        _nominal("debt_drawn_usd", "Amount borrowed."),
        _nominal("interest_usd", "Interest on the last year's balance."),
        _nominal("debt_payment_usd", "Interest and principal paid."),
        _nominal("equity_usd", "Cash after debt, and the tax that its interest saves."),
    ),
)
