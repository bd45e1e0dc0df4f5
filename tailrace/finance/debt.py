"""A loan that is drawn as the work is paid for, and repaid in level yearly payments."""

from typing import NamedTuple

import numpy as np

from tailrace.finance.time_value import discount_factor
from tailrace.units import Floats


class Loan(NamedTuple):
    """Amounts in dollars. The last axis is the year."""

    drawn_usd: Floats
    interest_usd: Floats
    payment_usd: Floats


def level_loan(drawn_usd: Floats, repaying: Floats, rate: float) -> Loan:
    """Return the loan whose equal payments, in the years marked `repaying`, clear what is drawn.

    Interest runs on the last year's balance, and is added to it until the payments start.
    """
    factors = discount_factor(rate, np.arange(drawn_usd.shape[-1]))
    annuity = np.maximum(repaying @ factors, np.finfo(float).tiny)
    payment_usd = repaying / annuity[..., None] * (drawn_usd @ factors)[..., None]
    balance_usd = np.cumsum((drawn_usd - payment_usd) * factors, axis=-1) / factors
    interest_usd = np.zeros_like(balance_usd)
    interest_usd[..., 1:] = rate * balance_usd[..., :-1]
    return Loan(drawn_usd, interest_usd, payment_usd)


def least_cover(cash_usd: Floats, payment_usd: Floats) -> Floats:
    """Return the lowest ratio of a year's cash to its debt payment; NaN where there is none."""
    cover = np.divide(
        cash_usd, payment_usd, out=np.full_like(cash_usd, np.nan), where=payment_usd > 0
    )
    return np.asarray(np.fmin.reduce(cover, axis=-1))
