"""How real plants shape a day's water: mostly to the load, partly to the price, and never fully.

    flow = the day's mean + effort x leeway x (load + price_weight x price)

``python -m benchmarks.schedule_practice`` fits the coefficients, and tests them on plants left out.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tailrace.plants.flexibility import Limits
from tailrace.simulation.hours.room import Room
from tailrace.simulation.hours.timeline import Dates, Hours, day_of_year, week_and_weekday
from tailrace.simulation.hours.water import Water, ratio
from tailrace.units import Floats

_HARMONICS = 3
_MIDWINTER_DAY = 15
#: A record of this many weeks says as much about its plant as the fitted plants do.
_WEEKS_OF_PRIOR = 4
_MOST_EASINGS = 20


@dataclass(frozen=True)
class Practice:
    """The coefficients of practice.

    Attributes
    ----------
    load
        Weights of `load_terms`, which give a shape with a standard deviation of 1.
    price_weight
        The weight of `price_shape` beside it.
    base_effort, effort_per_dip
        Effort is a line in the plant's `sunday_dip`.
    usual_dip, most_dip
        The mean and the largest dip among the fitted plants. The line is not extended past them.
    """

    load: tuple[float, ...]
    price_weight: float
    base_effort: float
    effort_per_dip: float
    usual_dip: float
    most_dip: float

    def effort(self, date: Dates, water: Water) -> float:
        """Return how hard a plant follows the shape, as its daily record shows."""
        dip, weeks = sunday_dip(date, water)
        dip = (weeks * dip + _WEEKS_OF_PRIOR * self.usual_dip) / (weeks + _WEEKS_OF_PRIOR)
        return self.base_effort + self.effort_per_dip * min(max(dip, 0.0), self.most_dip)

    def shape(self, hours: Hours) -> Floats:
        return np.asarray(load_terms(hours) @ self.load + self.price_weight * price_shape(hours))


#: Fitted: the load to nine Columbia and Snake plants in 2007-2016; the price's weight to The
#: Dalles, Wells and Glen Canyon against CAISO's prices of 2020-2025; and effort to all twelve.
FITTED = Practice(
    load=(
        *(-0.957, -0.457, -0.004, -0.656, -0.554, -0.016),
        *(0.048, -0.415, 0.029, 0.131, -0.269, 0.108),
    ),
    price_weight=1.823,
    base_effort=0.05,
    effort_per_dip=1.244,
    usual_dip=0.174,
    most_dip=0.418,
)


@lru_cache(maxsize=8)
def fitted_shape(hours: Hours) -> Floats:
    """Return the shape of practice, which all the plants of a region share."""
    return FITTED.shape(hours)


def effort_of(limits: Limits, date: Dates, water: Water) -> float:
    """Return the effort that the owner gave, or else that which the record shows."""
    return FITTED.effort(date, water) if limits.effort is None else limits.effort


def load_terms(hours: Hours) -> Floats:
    """Return waves of one, two and three cycles a day, and the same again scaled by the season."""
    angle = 2 * np.pi * np.outer(np.arange(24) / 24, np.arange(1, _HARMONICS + 1))
    waves = np.hstack([np.cos(angle), np.sin(angle)])[hours.clock_hour]
    winter = np.cos(2 * np.pi * (day_of_year(hours.day_dates) - _MIDWINTER_DAY) / 365)
    return np.hstack([waves, waves * hours.days.spread(winter)[:, None]])


def price_shape(hours: Hours) -> Floats:
    """Return each price's departure from its day's mean, as a share of that mean plus their spread.

    The spread keeps the share bounded on a day that averages nothing.
    """
    days = hours.days
    mean = days.mean(hours.price)
    above = hours.price - days.spread(mean)
    return ratio(above, days.spread(np.abs(mean) + np.sqrt(days.mean(above**2))))


def leeway_cfs(flow_cfs: Floats, capacity_cfs: Floats) -> Floats:
    """Return a day's room to move: none with no water or at full load, and most at half load.

    Parameters
    ----------
    flow_cfs, capacity_cfs
        The day's mean turbine flow ``q``, and the most that the units take; shape (day,).

    Returns
    -------
    numpy.ndarray
        ``q (1 - q / capacity)`` in cfs, with shape (day,).
    """
    return flow_cfs * (1 - ratio(flow_cfs, capacity_cfs))


def sunday_dip(date: Dates, water: Water) -> tuple[float, int]:
    """Return how far Sundays fall below Fridays and Mondays, in leeways, and how many show it.

    A plant that eases off for Sunday's low demand does so for the night's too.
    """
    sunday = np.flatnonzero(week_and_weekday(date[2:-1])[1] == 6) + 2
    sunday = sunday[date[sunday + 1] - date[sunday - 2] == np.timedelta64(3, "D")]
    flow_cfs = water.turbine_cfs
    leeway = leeway_cfs(flow_cfs[sunday], water.capacity_cfs[sunday]).sum()
    # Weighted so that a steady rise or fall of the river is no dip.
    dip_cfs = (flow_cfs[sunday - 2] + 2 * flow_cfs[sunday + 1]) / 3 - flow_cfs[sunday]
    return (float(dip_cfs.sum() / leeway), len(sunday)) if leeway > 0 else (0.0, 0)


def practice_flow_cfs(room: Room, flat_cfs: Floats, wanted_cfs: Floats) -> Floats:
    """Go from flat toward `wanted_cfs` as far as the limits allow, keeping each day's water.

    Parameters
    ----------
    room
        The bounds on turbine flow.
    flat_cfs, wanted_cfs
        The flat schedule, and that which practice would run without limits; shape (hour,).

    Returns
    -------
    numpy.ndarray
        Turbine flow in cfs, with shape (hour,).
    """
    days = room.hours.days
    move_cfs = np.clip(wanted_cfs, room.low_cfs, room.high_cfs) - flat_cfs
    up_cfs, down_cfs = np.maximum(move_cfs, 0.0), np.maximum(-move_cfs, 0.0)
    ups, downs = days.total(up_cfs), days.total(down_cfs)
    moved = np.minimum(ups, downs)
    move_cfs = up_cfs * days.spread(ratio(moved, ups)) - down_cfs * days.spread(ratio(moved, downs))

    share = np.ones(len(days))
    if room.range_cfs is not None:
        flat_range_cfs = room.daily_range(flat_cfs)
        added_cfs = room.daily_range(flat_cfs + move_cfs) - flat_range_cfs
        share = np.minimum(share, ratio(room.range_cfs - flat_range_cfs, added_cfs, 1.0))
    if room.pond_cfs_hours is not None:
        drawn = days.running_total(move_cfs)
        drawn[days.last] = 0.0
        left = room.pond_cfs_hours - np.sign(drawn) * room.drawn(flat_cfs)
        share = np.minimum(share, days.least(ratio(left, np.abs(drawn), 1.0)))
    move_cfs *= days.spread(np.maximum(share, 0.0))
    return flat_cfs + (move_cfs if room.step_cfs is None else _eased(room, flat_cfs, move_cfs))


def _eased(room: Room, flat_cfs: Floats, move_cfs: Floats) -> Floats:
    """Shrink the move of each day that breaks a ramp limit, and in the end give it up."""
    days, steps = room.hours.days, room.hours.steps
    day, share, easings = days.spread(np.arange(len(days))), np.ones(len(days)), 0
    while len(steep := steps[room.too_steep(flat_cfs + move_cfs * share[day])]):
        easings += 1
        share[day[np.concatenate([steep - 1, steep])]] *= 0.85 if easings < _MOST_EASINGS else 0.0
    return np.asarray(move_cfs * share[day])
