"""What calibration fits, and what is believed of each parameter before the records are seen.

A plant is a vector of standard normal *scores*. A logistic curve turns each into a value between
its physical bounds, so a parameter expected near one bound has a long tail toward the other: most
plants have next to no required spill and all their units in service, and a few are far from it.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tailrace.hydraulics.powerhouse import MOST_OVERLOAD, Powerhouse
from tailrace.hydraulics.turbines import MOST_OFF_HEAD_LOSS, USUAL_OFF_HEAD_LOSS
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.units import Floats

#: Fields of `Powerhouse`, and of the plant.
MACHINE = (
    "head_offset_ft",
    "efficiency_scale",
    "rated_flow_cfs",
    "availability",
    "off_head_loss",
    "tailwater_rise_ft",
    "overload",
)
_MONTHS = [
    name.lower()
    for name in ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
]
PARAMETERS = (
    *MACHINE,
    "reservoir_head_share",
    "bypass_share_limit_cfs",
    "extra_bypass_cfs",
    *(f"bypass_cfs_{month}" for month in _MONTHS),
    *(f"bypass_share_{month}" for month in _MONTHS),
)
#: Positions in `PARAMETERS`. Those up to `EXTRA` hold all year.
RATED_FLOW, AVAILABILITY = PARAMETERS.index("rated_flow_cfs"), PARAMETERS.index("availability")
_TRADED = slice(RATED_FLOW, AVAILABILITY + 1)
DRAWDOWN, SHARE_LIMIT, EXTRA = range(len(MACHINE), len(MACHINE) + 3)
BYPASS_CFS, BYPASS_SHARE = slice(EXTRA + 1, EXTRA + 13), slice(EXTRA + 13, None)

#: The catalog describes a new plant that is never out. One in service is expected to differ by
#: these, the same for every plant. Flows are shares of the usual flow.
USUAL_EFFICIENCY = 0.98
USUAL_AVAILABILITY = 0.93
USUAL_OVERLOAD = 1.04
USUAL_LEAKAGE = 0.015
USUAL_SEASONAL_BYPASS = 0.005
USUAL_RESERVOIR_HEAD = 0.6
#: A required spill grows with the river up to about this share of the flow that fills the units.
USUAL_SHARE_LIMIT = 0.7
#: Rivers' depths go with about the 0.3 power of their flow: this makes the rise 2.4 ft at 1,000 cfs
#: and 9.5 ft at 100,000. A tenth of it is expected where the record or a curve already has it.
USUAL_RISE_FT = 0.3
#: Spreads of the seasonal bypass's log-odds: a month alone, with its neighbours, and from April to
#: September together, when most releases for fish and irrigation fall.
_BYPASS_SPREADS = (0.6, 0.9, 1.9)
_NEIGHBOUR_MONTHS = 1.5
_NEARLY = 0.1
#: A change of score too small for the curves to bend in.
_HAIR = 1e-4
#: The equally likely versions that stand for what is not known of a plant.
DRAWS = 32
_RATINGS = np.isin(PARAMETERS, ("head_offset_ft", "rated_flow_cfs"))
#: A rating is usually close and now and then far out, so it has longer tails than a normal.
_TAILS = 0.06 * _RATINGS


@dataclass(frozen=True)
class Prior:
    """The catalog's value of each of `PARAMETERS`, that expected, its spread and its bounds.

    Attributes
    ----------
    spread
        The change in a value for a unit of its score, about the expected one.
    correlation
        Between the scores.
    """

    catalog: Floats
    expected: Floats
    spread: Floats
    lower: Floats
    upper: Floats
    correlation: Floats

    @cached_property
    def precision(self) -> Floats:
        return np.asarray(np.linalg.inv(self.correlation), float)

    @cached_property
    def _curves(self) -> Floats:
        span = self.upper - self.lower
        share = (self.expected - self.lower) / span
        slope = self.spread / (span * share * (1 - share))
        return np.array([self.lower, span, np.log(share / (1 - share)), slope, _TAILS])

    def values(self, scores: Floats, of: slice = slice(None)) -> Floats:
        """Turn scores into values: those of all `PARAMETERS`, or `of` some."""
        lower, span, centre, slope, tails = self._curves[:, of]
        log_odds = centre + slope * scores * (1 + tails * scores * scores)
        return np.asarray(lower + span * (1 + np.tanh(log_odds / 2)) / 2)

    def leverage(self, scores: Floats, nudge: float) -> Floats:
        """Return how far a `nudge` of each score moves its value: the two that trade, as shares."""
        values = self.values(scores)
        change = self.values(scores + nudge) - values
        change[..., _TRADED] /= values[..., _TRADED]
        return np.maximum(change, 1e-30)

    def bent(self, scores: Floats, step: Floats) -> Floats:
        """Take `step` along the curve on which rated flow trades against availability.

        Generation fixes their product, so a straight step of any length soon leaves the plants that
        fit. The rated flow is moved until the product has changed as the start of the step implies.
        """

        def product(pair: Floats) -> Floats:
            return np.asarray(np.log(self.values(pair, _TRADED)).sum(axis=-1))

        moved, first = scores + step, product(scores[..., _TRADED])
        wanted = first + (product((scores + _HAIR * step)[..., _TRADED]) - first) / _HAIR
        for _ in range(2):
            now = product(moved[..., _TRADED])
            slope = np.maximum(product(moved[..., _TRADED] + [_HAIR, 0.0]) - now, 1e-12) / _HAIR
            moved[..., RATED_FLOW] += np.clip((wanted - now) / slope, -1.0, 1.0)
        return moved

    @property
    def start(self) -> Floats:
        """Scores with a marked summer bypass. A search from none would hardly feel its effect."""
        return np.asarray(1.5 * self.correlation[PARAMETERS.index("bypass_cfs_jul")])

    def at_bound(self, values: Floats) -> NDArray[np.bool_]:
        """Mark the values that have gone nearly all the way from the expected one to a bound."""
        bound = np.where(values > self.expected, self.upper, self.lower)
        return np.asarray(np.abs(bound - values) <= _NEARLY * np.abs(bound - self.expected))

    def unfitted_draws(self, rng: np.random.Generator) -> Floats:
        """Return versions of a plant that has nothing to fit, and so is modelled as catalogued.

        Half have the usual losses. Half have only those of its file, and doubt just its ratings.
        """
        values = self.values(self.random_scores(rng))
        as_filed = (np.arange(DRAWS) % 4 < 2)[:, None] & ~_RATINGS
        return np.where(as_filed, self.catalog, values)

    def random_scores(self, rng: np.random.Generator) -> Floats:
        return balanced(rng, len(PARAMETERS)) @ np.linalg.cholesky(self.correlation).T


def balanced(rng: np.random.Generator, size: int) -> Floats:
    """Return `DRAWS` standard normal rows, in opposite pairs so that they are centred exactly."""
    half = rng.standard_normal((DRAWS // 2, size))
    half /= np.sqrt(np.mean(half * half, axis=0))
    return np.concatenate((half, -half))


def prior_of(plant: Plant, house: Powerhouse, days: Days) -> Prior:
    """Return the estimated mean, spread and bounds of each of `PARAMETERS`, before any fit.

    Parameters
    ----------
    plant, house, days
        The plant, its powerhouse and its record, all as catalogued.
    """
    head_ft, flow_cfs, offset_ft = house.rated_head_ft, house.rated_flow_cfs, house.head_offset_ft
    usual_cfs = max(min(float(days.available_cfs.mean()), flow_cfs), 1e-3 * flow_cfs)
    # A plant whose file states its own losses is taken at its word.
    efficiency = USUAL_EFFICIENCY if house.efficiency_scale == 1 else house.efficiency_scale
    availability = USUAL_AVAILABILITY if house.availability == 1 else house.availability
    overload = USUAL_OVERLOAD if house.overload == 1 else house.overload
    loss = house.off_head_loss or USUAL_OFF_HEAD_LOSS[house.turbine_type]
    usual_rise_ft = USUAL_RISE_FT * house.nameplate_cfs**0.3 * (0.1 if days.has_tailwater else 1)
    rise_ft = house.tailwater_rise_ft or min(usual_rise_ft, 0.2 * head_ft)
    limit_cfs, limit_spread = USUAL_SHARE_LIMIT * house.nameplate_cfs, 0.1
    if any(plant.bypass_share):
        limit_cfs, limit_spread = plant.bypass_share_limit_cfs or 100 * flow_cfs, 1e-6
    leakage_cfs, seasonal = USUAL_LEAKAGE * usual_cfs, USUAL_SEASONAL_BYPASS
    covariance = _seasonal_covariance()
    odds = np.sqrt(np.diag(covariance))
    rows = [
        (offset_ft, 0.08 * head_ft, offset_ft - 0.4 * head_ft, offset_ft + 0.4 * head_ft),
        (efficiency, 0.05, min(0.6, 0.9 * efficiency), max(1.08, efficiency + 0.01)),
        (flow_cfs, 0.11 * flow_cfs, 0.4 * flow_cfs, 1.8 * flow_cfs),
        (availability, 0.07, min(0.4, availability / 2), 1.0),
        (loss, 0.2, 0.0, MOST_OFF_HEAD_LOSS),
        (rise_ft, 0.8 * rise_ft, 0.0, max(min(head_ft, 60.0), 2 * rise_ft)),
        (overload, 0.04, 1.0, MOST_OVERLOAD),
        (plant.reservoir_head_share or USUAL_RESERVOIR_HEAD, 0.3, 0.0, 1.0),
        (limit_cfs, limit_spread * limit_cfs, 0.0, 3 * limit_cfs),
        (leakage_cfs, 1.0 * leakage_cfs, 0.0, 0.5 * usual_cfs),
        *((seasonal * usual_cfs, one * seasonal * usual_cfs, 0.0, 1.5 * usual_cfs) for one in odds),
        *((seasonal, one * seasonal, 0.0, 1.0) for one in odds),
    ]
    expected, spread, lower, upper = np.array(rows).T
    # The logistic curve needs room on both sides of the expected value.
    room = 1e-3 * (upper - lower)
    expected = np.clip(expected, lower + room, upper - room)
    spread = np.minimum(spread, 2.5 * np.minimum(expected - lower, upper - expected))
    catalog, correlation = np.zeros(len(PARAMETERS)), np.eye(len(PARAMETERS))
    catalog[:DRAWDOWN] = [getattr(house, name) for name in MACHINE]
    catalog[[DRAWDOWN, SHARE_LIMIT]] = plant.reservoir_head_share, limit_cfs
    for months in (BYPASS_CFS, BYPASS_SHARE):
        correlation[months, months] = covariance / np.outer(odds, odds)
    return Prior(catalog, expected, spread, lower, upper, correlation)


@cache
def _seasonal_covariance() -> Floats:
    month = np.arange(12)
    apart = np.abs((month[:, None] - month + 6) % 12 - 6)
    warm = (month >= 3) & (month <= 8)
    alone, near, season = np.square(_BYPASS_SPREADS)
    neighbours = np.exp(-0.5 * (apart / _NEIGHBOUR_MONTHS) ** 2)
    return np.asarray(alone * np.eye(12) + near * neighbours + season * np.outer(warm, warm))


def versions(
    plant: Plant, house: Powerhouse, days: Days, values: Floats
) -> tuple[Powerhouse, Floats, Floats]:
    """Describe many versions of a plant, for `operate` to run at once.

    Parameters
    ----------
    plant, house, days
        The plant, its powerhouse and its record, all as catalogued.
    values
        Values of `PARAMETERS`, with shape (version, parameter).

    Returns
    -------
    house
        The powerhouse, whose fitted attributes have shape (version, 1).
    open_cfs, gross_ft
        The water open to it and its gross head, which broadcast to (version, day).
    """
    columns: dict[str, Any] = {name: values[:, at, None] for at, name in enumerate(MACHINE)}
    bypass_cfs = np.minimum(days.release_cfs, values[:, SHARE_LIMIT, None])
    bypass_cfs *= values[:, BYPASS_SHARE].take(days.month, axis=1, mode="clip")
    bypass_cfs += (values[:, BYPASS_CFS] + values[:, EXTRA, None]).take(
        days.month, axis=1, mode="clip"
    )
    if not days.from_total.all():
        bypass_cfs *= days.from_total
    open_cfs = np.subtract(days.available_cfs, bypass_cfs, out=bypass_cfs)
    np.maximum(open_cfs, 0.0, out=open_cfs)
    gross_ft = days.gross_head_ft
    if days.swing_ft.any():
        gross_ft = (
            gross_ft + (values[:, DRAWDOWN, None] - plant.reservoir_head_share) * days.swing_ft
        )
    return replace(house, **columns), open_cfs, gross_ft
