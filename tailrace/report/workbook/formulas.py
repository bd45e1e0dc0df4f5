"""What the sheet of one job holds: its inputs, its yearly lines and its results.

In a formula, ``{name}`` is an input or a line's cell of the same year, ``{name_all}`` is the whole
line, ``{name_before}`` its cell of the year before, and ``{name_pv}`` its present value. A name is
also the column of the warehouse's rows that gives the value to show until the sheet is calculated.
"""

from collections.abc import Iterable
from typing import NamedTuple

from tailrace.report.workbook.cells import DOLLARS
from tailrace.streams import DOLLAR_COLUMNS, ENERGY, MWH, Stream

RATE, RATIO, YEAR, PRICE = "0.000%", "0.00", "0", "#,##0.00"
_FACTOR = "0.0000"


class Item(NamedTuple):
    """An input, a line or a result. With no formula it is a value that may be typed over."""

    name: str
    label: str
    formula: str | None = None
    number_format: str = DOLLARS
    total: bool = False
    #: A value that the yearly inputs rest on, and so is not to be typed over.
    fixed: bool = False


class Section(NamedTuple):
    """Yearly lines. Those in dollars have a present value, by the line called `discounted_by`."""

    title: str
    discounted_by: str
    lines: tuple[Item, ...]


class Part(NamedTuple):
    """A view of a job, which may build on the parts before it."""

    results: tuple[Item, ...]
    inputs: tuple[Item, ...]
    sections: tuple[Section, ...]


#: Set once for every job, in cells that have these names.
SHARED_INPUTS = (
    Item("discount_rate", "Discount rate (nominal)", None, RATE),
    Item("base_year", "Base year", None, YEAR),
    Item("capital_scale", "Capital paid, times", None, RATIO),
    Item("price_scale", "Market price of energy, times", None, RATIO),
    Item("capacity_scale", "Value of capacity, times", None, RATIO),
)

#: The shared input that scales the streams that are proportional to an uncertain input.
_SCALES = {"price": "price_scale", "capacity_value": "capacity_scale"}
_COST_SCALES = {"capital": "capital_scale"}


def _sum_of(streams: Iterable[Stream]) -> str:
    """Add up the streams' lines, each times its scales. Energy's own line is already scaled."""
    terms = []
    for stream in streams:
        scales = {} if stream is ENERGY else _SCALES if stream.sign > 0 else _COST_SCALES
        factors = [stream.column, *(scales[name] for name in stream.inputs if name in scales)]
        terms.append("*".join(f"{{{factor}}}" for factor in factors))
    return "+".join(terms)


_MARKET = _sum_of(stream for stream in DOLLAR_COLUMNS if stream.is_revenue)


def _irr(line: str, guess: str) -> str:
    """Start from Tailrace's rate, since flows that change sign twice have two."""
    return f'IFERROR(IRR({{{line}_all}},{{{guess}_guess}}),"none")'


ECONOMIC = Part(
    results=(
        Item("npv_usd", "NPV ($)", "{benefit_usd_pv}-{cost_usd_pv}"),
        Item("bcr", "BCR", "{benefit_usd_pv}/{cost_usd_pv}", RATIO),
        Item("irr", "IRR", _irr("net_usd", "irr"), "0.00%"),
    ),
    inputs=tuple(item._replace(formula=item.name) for item in SHARED_INPUTS),
    sections=(
        Section(
            "Yearly inputs (nominal $)",
            "discount_factor",
            (
                Item(MWH.column, MWH.label, None, "#,##0.0;(#,##0.0);-"),
                Item("usd_per_mwh", "Its market price ($/MWh)", None, PRICE),
                *(Item(each.column, each.label) for each in DOLLAR_COLUMNS if each is not ENERGY),
            ),
        ),
        Section(
            "Economic cash flows",
            "discount_factor",
            (
                Item(ENERGY.column, ENERGY.label, "{gained_mwh}*{usd_per_mwh}*{price_scale}"),
                Item("benefit_usd", "Benefits", _sum_of(s for s in DOLLAR_COLUMNS if s.sign > 0)),
                Item("cost_usd", "Costs", _sum_of(s for s in DOLLAR_COLUMNS if s.sign < 0)),
                Item("net_usd", "Net", "{benefit_usd}-{cost_usd}", total=True),
                Item(
                    "discount_factor",
                    "Discount factor (mid-year)",
                    "1/(1+{discount_rate})^({year}-{base_year}+0.5)",
                    _FACTOR,
                ),
            ),
        ),
    ),
)

AFTER_TAX = Part(
    results=(
        Item("owner_npv_usd", "Owner's after-tax NPV ($)", "{after_tax_usd_pv}"),
        Item("owner_irr", "Owner's after-tax IRR", _irr("after_tax_usd", "owner_irr"), "0.00%"),
    ),
    inputs=(
        Item("online_year", "First year of service", None, YEAR, fixed=True),
        Item(
            "first_cost_usd",
            "First cost ($)",
            'SUMIF({year_all},"<="&{online_year},{capital_usd_all})*{capital_scale}',
        ),
        Item("tax_rate", "Tax rate", None, RATE),
        Item("debt_fraction", "Share borrowed", None, RATE),
        Item("debt_rate", "Interest rate", None, RATE),
        Item("equity_return", "Return on equity", None, RATE),
        Item(
            "owner_discount_rate",
            "Owner's cost of capital",
            "IF(OR(ISNUMBER({equity_return}),{debt_fraction}=1),"
            "{debt_fraction}*{debt_rate}*(1-{tax_rate})+(1-{debt_fraction})*{equity_return},"
            "{discount_rate})",
            RATE,
        ),
        Item("contract_usd_per_mwh", "Contract price ($/MWh)", None, PRICE),
        Item("contract_escalation_rate", "Its yearly rise", None, RATE),
        Item("contract_first_year", "Its first year", None, YEAR),
        Item("contract_last_year", "Its last year", None, YEAR),
        Item("investment_credit_fraction", "48E credit", None, RATE),
        Item("production_credit_usd_per_mwh", "45Y credit (2025 $/MWh)", None, PRICE),
        Item("inflation_rate", "Its yearly rise with inflation", None, RATE),
    ),
    sections=(
        Section(
            "The owner's cash flows",
            "owner_factor",
            (
                Item("added_mwh", "Energy from new capacity (MWh)", None, "#,##0.0;(#,##0.0);-"),
                Item("depreciation_share", "Share of first cost written off", None, RATE),
                Item("later_depreciation_usd", "Depreciation of later or avoided capital"),
                Item(
                    "revenue_usd",
                    "Revenue",
                    "IF(AND(ISNUMBER({contract_usd_per_mwh}),{year}>={contract_first_year},"
                    "{year}<={contract_last_year}),{gained_mwh}*{contract_usd_per_mwh}"
                    f"*(1+{{contract_escalation_rate}})^({{year}}-{{contract_first_year}}),{_MARKET})",
                ),
                Item("operating_cash_usd", "Operating cash", "{revenue_usd}-{om_usd}+{other_usd}"),
                Item(
                    "depreciation_usd",
                    "Depreciation",
                    "{first_cost_usd}*(1-{investment_credit_fraction}/2)*{depreciation_share}"
                    "+{later_depreciation_usd}",
                ),
                Item(
                    "tax_usd",
                    "Income tax",
                    "{tax_rate}*({operating_cash_usd}+{residual_usd}-{depreciation_usd})",
                ),
                Item(
                    "credit_usd",
                    "Credit",
                    "({year}={online_year})*{first_cost_usd}*{investment_credit_fraction}"
                    "+({year}>={online_year})*({year}<{online_year}+10)*{added_mwh}"
                    "*{production_credit_usd_per_mwh}*(1+{inflation_rate})^({year}-2025)",
                ),
                Item(
                    "after_tax_usd",
                    "Cash after tax",
                    "{operating_cash_usd}+{avoided_usd}+{residual_usd}"
                    "-{capital_usd}*{capital_scale}-{tax_usd}+{credit_usd}",
                    total=True,
                ),
                Item(
                    "owner_factor",
                    "Owner's discount factor",
                    "1/(1+{owner_discount_rate})^({year}-{base_year}+0.5)",
                    _FACTOR,
                ),
            ),
        ),
    ),
)

DEBT = Part(
    results=(
        Item("least_debt_cover", "Least debt cover", "MIN({cover_all})", RATIO),
        Item("equity_irr", "Return to equity", _irr("equity_usd", "equity_irr"), "0.00%"),
    ),
    inputs=(
        Item("finish_year", "Payments start after", None, YEAR),
        Item("debt_years", "Term of the loan (years)", None, YEAR),
        Item(
            "level_payment_usd",
            "Its yearly payment ($)",
            "SUMPRODUCT({debt_drawn_usd_all},{loan_factor_all})"
            "/SUMPRODUCT({repaying_all},{loan_factor_all})",
        ),
    ),
    sections=(
        Section(
            "Debt",
            "",
            (
                Item(
                    "debt_drawn_usd",
                    "Borrowed",
                    "{capital_usd}*{capital_scale}*{debt_fraction}",
                ),
                Item(
                    "repaying",
                    "Repaying (1 or 0)",
                    "({year}>{finish_year})*({year}<={finish_year}+{debt_years})",
                    YEAR,
                ),
                Item(
                    "loan_factor",
                    "Factor at the loan's rate",
                    "1/(1+{debt_rate})^({year}-{base_year})",
                    _FACTOR,
                ),
                Item("interest_usd", "Interest", "{balance_usd_before}*{debt_rate}"),
                Item("debt_payment_usd", "Payment", "{repaying}*{level_payment_usd}"),
                Item(
                    "balance_usd",
                    "Balance",
                    "{balance_usd_before}+{interest_usd}+{debt_drawn_usd}-{debt_payment_usd}",
                    "[>=0.5]#,##0;[<=-0.5](#,##0);-",
                ),
                Item(
                    "cover",
                    "Cover",
                    'IF({debt_payment_usd}>0,{operating_cash_usd}/{debt_payment_usd},"")',
                    RATIO,
                ),
                Item(
                    "equity_usd",
                    "Cash to equity",
                    "{after_tax_usd}+{debt_drawn_usd}-{debt_payment_usd}+{tax_rate}*{interest_usd}",
                    total=True,
                ),
            ),
        ),
    ),
)
