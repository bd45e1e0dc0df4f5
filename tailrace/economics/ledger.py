"""What an investment changes year by year, kept apart by what each amount is uncertain with.

A ledger is an array whose last two axes are `Line` and the years of `Market.calendar`.
"""

from enum import IntEnum

import numpy as np

from tailrace.finance.cash_flows import CashFlows
from tailrace.units import Floats


class Line(IntEnum):
    """Energy, and then nominal dollars.

    `ADDED` is from water that is now spilled, `GAIN` from a better efficiency, and `KEPT` from
    outages avoided, less those that the work itself needs.
    """

    ADDED_MWH = 0
    GAIN_MWH = 1
    KEPT_MWH = 2
    ADDED_ENERGY = 3
    GAIN_ENERGY = 4
    KEPT_ENERGY = 5
    ADDED_CAPACITY = 6
    GAIN_CAPACITY = 7
    KEPT_CAPACITY = 8
    FLEXIBILITY = 9
    AVOIDED = 10
    RESIDUAL = 11
    CAPITAL = 12
    OM = 13


MWH = slice(Line.ADDED_MWH, Line.KEPT_MWH + 1)
ENERGY = slice(Line.ADDED_ENERGY, Line.KEPT_ENERGY + 1)
CAPACITY = slice(Line.ADDED_CAPACITY, Line.KEPT_CAPACITY + 1)
COSTS = slice(Line.CAPITAL, Line.OM + 1)


def ledger_of(lines: dict[Line, Floats]) -> Floats:
    """Gather lines, which broadcast against each other, into a ledger. The others are zero."""
    *cases, years = np.broadcast(*lines.values()).shape
    ledger = np.zeros((*cases, len(Line), years))
    for line, amounts in lines.items():
        ledger[..., line, :] = amounts
    return ledger


def worth(carbon_usd_per_mwh: Floats) -> Floats:
    """Return what one unit of each line adds to a year's net benefit; energy adds its carbon."""
    usd = np.ones((len(Line), len(carbon_usd_per_mwh)))
    usd[MWH] = carbon_usd_per_mwh
    usd[COSTS] = -1
    return usd


def cash_flows(ledger: Floats, carbon_usd_per_mwh: Floats) -> CashFlows:
    return CashFlows(
        capital_usd=ledger[..., Line.CAPITAL, :],
        om_usd=ledger[..., Line.OM, :],
        energy_usd=ledger[..., ENERGY, :].sum(axis=-2),
        capacity_usd=ledger[..., CAPACITY, :].sum(axis=-2),
        flexibility_usd=ledger[..., Line.FLEXIBILITY, :],
        carbon_usd=ledger[..., MWH, :].sum(axis=-2) * carbon_usd_per_mwh,
        avoided_usd=ledger[..., Line.AVOIDED, :],
        residual_usd=ledger[..., Line.RESIDUAL, :],
    )
