"""What observed prices say about the hours of the day and the months of the year."""

import numpy as np

from tailrace.markets.energy_value import ON_PEAK_TIME_SHARE
from tailrace.units import DAYS_IN_MONTH, Floats


def peak_ratios(on_peak: float, off_peak: float) -> tuple[float, float] | None:
    """Return mean on- and off-peak prices over the 24-hour mean; None unless that is positive.

    Take ratios of long-run means, not means of daily ratios: a day that averages about zero has
    ratios of any size.
    """
    all_hours = ON_PEAK_TIME_SHARE * on_peak + (1 - ON_PEAK_TIME_SHARE) * off_peak
    return (on_peak / all_hours, off_peak / all_hours) if all_hours > 0 else None


def monthly_shape(monthly_prices: Floats, years: int) -> Floats:
    """Return twelve factors that spread a yearly price over the months and keep its mean.

    Each is the median of that month's price over its year's mean, so that one crisis is not taken
    for a season. It is then drawn toward 1, as if one more year had been flat.

    Parameters
    ----------
    monthly_prices
        One row a year of one series, January first, NaN for a gap. Each row's mean is positive.
    years
        How many different years the rows cover.
    """
    relative = monthly_prices / np.nanmean(monthly_prices, axis=1, keepdims=True)
    typical = np.nanmedian(np.where(np.isnan(relative).all(axis=0), 1, relative), axis=0)
    factors = (years * typical + 1) / (years + 1)
    return np.asarray(factors / np.average(factors, weights=DAYS_IN_MONTH))
