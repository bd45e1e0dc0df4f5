"""The value of energy, from fuel costs and marginal prices (Reclamation 2010, chapter 5)."""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.finance.time_value import growth_factor
from tailrace.units import HOURS_PER_DAY, ON_PEAK_HOURS, Floats

ON_PEAK_TIME_SHARE = ON_PEAK_HOURS / HOURS_PER_DAY
#: Fuel, plus variable operating costs at 20% of fuel.
RUNNING_COST_PER_FUEL_COST = 1.2
#: A shorter forecast says too little about a trend to have it carried on for decades.
_FEWEST_TREND_YEARS = 5


def running_cost_usd_per_mwh(
    fuel_usd_per_mmbtu: ArrayLike, heat_rate_mmbtu_per_mwh: ArrayLike
) -> Floats:
    """Return ``fuel price * fuel use * 1.2 / generation``, the report's energy value."""
    fuel_usd_per_mwh = np.asarray(fuel_usd_per_mmbtu) * np.asarray(heat_rate_mmbtu_per_mwh)
    return np.asarray(fuel_usd_per_mwh * RUNNING_COST_PER_FUEL_COST)


def fuel_cost_values(
    gas_usd_per_mwh: Floats, coal_usd_per_mwh: Floats, coal_share: Floats, full_coal_share: float
) -> tuple[Floats, Floats]:
    """Return on- and off-peak values by the first method: gas on peak, coal off peak.

    The report's regions all burned coal, and it was cheaper than gas. Here gas takes over the
    off-peak hours where that no longer holds.

    Parameters
    ----------
    gas_usd_per_mwh, coal_usd_per_mwh
        Running costs. That of coal may be NaN where `coal_share` is 0.
    coal_share
        Coal's share of the generation from coal and gas.
    full_coal_share
        At or above this share coal sets every off-peak hour; below it, proportionally fewer, so
        that values do not jump in the year when the last coal unit retires.
    """
    coal_hours = coal_hours_share(coal_share, full_coal_share)
    saving = gas_usd_per_mwh - np.fmin(coal_usd_per_mwh, gas_usd_per_mwh)
    return gas_usd_per_mwh, gas_usd_per_mwh - coal_hours * saving


def coal_hours_share(coal_share: Floats, full_coal_share: float) -> Floats:
    """Return the share of off-peak hours in which coal is at the margin, if it is the cheaper."""
    if not full_coal_share:
        return (coal_share > 0).astype(float)
    return np.minimum(coal_share / full_coal_share, 1)


def lambda_ratio_values(
    gas_usd_per_mwh: Floats,
    coal_usd_per_mwh: Floats,
    coal_share: Floats,
    ratios: tuple[float, float],
) -> tuple[Floats, Floats]:
    """Return on- and off-peak values by the second method: mean thermal cost times `ratios`."""
    thermal = (1 - coal_share) * gas_usd_per_mwh + coal_share * np.nan_to_num(coal_usd_per_mwh)
    return thermal * ratios[0], thermal * ratios[1]


def extrapolate(
    values: ArrayLike,
    years_ahead: int,
    *,
    limit_rate: float = 0.005,
    taper_years: int = 10,
    trend_years: int = 10,
) -> Floats:
    """Extend yearly real values past the end of a forecast, as chapter 5 does.

    The compound growth of the last `trend_years` carries on. If it is above `limit_rate`, it falls
    in equal steps, to reach that rate in year `taper_years`. Values are held level where there is
    no trend to measure: under five years of it, or an end that is not positive.

    Returns
    -------
    `values`, followed by `years_ahead` more.
    """
    known = np.asarray(values, dtype=float)
    span = min(trend_years, len(known) - 1)
    first, last = known[-1 - span], known[-1]
    measurable = span >= min(_FEWEST_TREND_YEARS, trend_years) and first > 0 and last > 0
    trend = (last / first) ** (1 / span) - 1 if measurable else 0.0
    tapered = np.minimum(np.arange(1, years_ahead + 1) / taper_years, 1)
    rates = trend - max(trend - limit_rate, 0) * tapered
    return np.concatenate([known, last * np.cumprod(1 + rates)])


def faded_gap(
    gaps: ArrayLike, weights: ArrayLike, observed_at: ArrayLike, at: ArrayLike, half_life: float
) -> Floats:
    """Return what is left, at each time in `at`, of the gaps between observations and a forecast.

    Each gap halves in every `half_life` of distance from its own time. Times are in years. Weights
    that sum to under 1 leave the rest of the say to the forecast.
    """
    age = np.abs(np.subtract.outer(np.asarray(at), np.asarray(observed_at)))
    return np.asarray(growth_factor(-0.5, age / half_life) @ np.multiply(gaps, weights))
