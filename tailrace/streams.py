"""The kinds of amount in a job's cash flows, and the reasons for which a job earns them.

A *stream* is what is paid or earned: energy, capacity, capital. A *benefit* is why: a better
efficiency, a failure avoided. Every amount has one of each. The tables' columns, the Monte Carlo
draws, the owner's books, the pages and the workbook's rows are all derived from these two lists.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

#: The inputs that are uncertain, as ``option_sensitivity`` names them.
Input = Literal[
    "hydrology",
    "model_error",
    "price",
    "capacity_value",
    "capital",
    "discount_rate",
    "spill",
    "runner_gain",
    "failure",
    "flexibility",
]
INPUTS: tuple[Input, ...] = get_args(Input)


@dataclass(frozen=True, eq=False)
class Stream:
    """One kind of yearly amount, in nominal dollars unless it is `MWH`.

    Attributes
    ----------
    column
        Its column in ``option_cash_flows``. Two streams may share one.
    label, description
        For a row of the workbook, and for the data dictionary.
    sign
        1 for a benefit, -1 for a cost, and 0 for a quantity that is not money.
    inputs
        The uncertain inputs that it is proportional to.
    follows_energy
        Whether it is proportional to the energy made, and so shares that energy's doubts.
    is_revenue
        Whether the owner is paid it in cash.
    present_column
        The column of ``investment_options`` that its present value is added to, if any.
    """

    column: str
    label: str
    description: str
    sign: int = 1
    inputs: tuple[Input, ...] = ()
    follows_energy: bool = False
    is_revenue: bool = False
    present_column: str | None = None


MWH = Stream(
    "gained_mwh",
    "Energy gained, less outages (MWh)",
    "Energy gained or kept, less that lost.",
    sign=0,
    follows_energy=True,
)
CAPITAL = Stream(
    "capital_usd",
    "Capital",
    "Capital paid, with the overrun that is expected on a quote or an estimate.",
    sign=-1,
    inputs=("capital",),
)
OM = Stream("om_usd", "O&M", "Operation and maintenance added.", sign=-1)
ENERGY = Stream(
    "energy_usd",
    "Energy",
    "Value of energy gained or kept, less that lost.",
    inputs=("price",),
    follows_energy=True,
    is_revenue=True,
    present_column="pv_energy_usd",
)
CAPACITY = Stream(
    "capacity_usd",
    "Capacity",
    "Value of capacity gained or kept, less that lost.",
    inputs=("capacity_value",),
    is_revenue=True,
    present_column="pv_capacity_usd",
)
FLEXIBILITY = Stream(
    "flexibility_usd",
    "Flexibility",
    "Value of water moved to dearer hours.",
    inputs=("price", "flexibility"),
    is_revenue=True,
    present_column="pv_flexibility_usd",
)
CARBON = Stream("carbon_usd", "Carbon", "Value of the emissions avoided.", follows_energy=True)
#: The planned price of each replacement that is no longer needed.
AVOIDED = Stream(
    "avoided_usd",
    "Replacements avoided",
    "Replacements after failures that it avoids; and its own cost, by the chance that a failure "
    "has forced the work before its year.",
    inputs=("capital",),
    present_column="pv_avoided_usd",
)
#: What those replacements would have cost above the planned price. No quote moves it.
PREMIUM = Stream(
    AVOIDED.column, AVOIDED.label, AVOIDED.description, present_column=AVOIDED.present_column
)
RESIDUAL = Stream(
    "residual_usd",
    "Residual value",
    "Life left at the end, less what would have been left without the job.",
    inputs=("capital",),
    present_column="pv_avoided_usd",
)
STATED = Stream(
    "other_usd", "Other benefits", "What the owner says that it earns or saves besides."
)

STREAMS = (
    *(CAPITAL, OM, ENERGY, CAPACITY, FLEXIBILITY, CARBON),
    *(AVOIDED, PREMIUM, RESIDUAL, STATED, MWH),
)
#: One stream for each column of dollars.
DOLLAR_COLUMNS = tuple({stream.column: stream for stream in STREAMS if stream.sign}.values())


@dataclass(frozen=True, eq=False)
class Benefit:
    """A reason for which a job earns, or loses, some of its streams.

    Attributes
    ----------
    column
        The column of ``investment_options`` that holds its present value.
    label, description
        For a page, and for the data dictionary.
    inputs
        The uncertain inputs that all its streams are proportional to.
    energy_inputs
        More of them, for the streams that follow its energy.
    """

    column: str
    label: str
    description: str
    inputs: tuple[Input, ...] = ()
    energy_inputs: tuple[Input, ...] = ()


EFFICIENCY = Benefit(
    "pv_efficiency_usd",
    "Efficiency",
    "more energy and firm capacity from the same water",
    inputs=("runner_gain",),
)
ADDED_CAPACITY = Benefit(
    "pv_added_capacity_usd",
    "Added capacity",
    "what the added capacity earns, and its life left at the end",
    energy_inputs=("spill",),
)
RELIABILITY = Benefit(
    "pv_reliability_usd",
    "Reliability",
    "forced outages avoided or ended, and the premium on work after a failure",
)
REPLACEMENT = Benefit(
    "pv_replacement_usd",
    "Later replacement avoided",
    "not having to buy the same parts later, and their life left at the end",
)
PLANNED_OUTAGE = Benefit(
    "pv_planned_outage_usd", "Outage for the work", "what the work's own outage loses; below zero"
)
OTHER = Benefit("pv_other_usd", "Other benefits", "what the owner says that it earns or saves")
BENEFITS = (EFFICIENCY, ADDED_CAPACITY, RELIABILITY, REPLACEMENT, PLANNED_OUTAGE, OTHER)


@cache
def inputs_of(benefit: Benefit, stream: Stream) -> tuple[Input, ...]:
    """Return the uncertain inputs that an amount is proportional to."""
    of_energy: tuple[Input, ...] = ("hydrology", "model_error", *benefit.energy_inputs)
    return (*stream.inputs, *benefit.inputs, *(of_energy if stream.follows_energy else ()))
