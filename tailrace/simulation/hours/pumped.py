"""Pumped storage: a reservoir that a pump can fill, with or without inflow."""

from dataclasses import dataclass

import numpy as np

from tailrace.plants.flexibility import Pumping
from tailrace.simulation.hours.reservoir import best_draws
from tailrace.simulation.hours.timeline import Hours, Indices, Spans, week_and_weekday
from tailrace.units import DAYS_PER_WEEK, KW_PER_MW, Floats

#: In the forecast, the weight of the latest day's hours, and of the latest week's weekdays. Both
#: are judgements: no hourly record of pumped storage was at hand to fit them to.
_LATEST_DAY, _LATEST_WEEK = 0.2, 0.1
#: A weekly cycle fills the reservoir over the weekend, and has drawn it down by Friday night.
_SATURDAY_TO_MONDAY = np.timedelta64(2, "D")


@dataclass(frozen=True)
class Cycle:
    """A pumped-storage plant's hours. Water counts as the energy that it would generate."""

    generation_mw: Floats
    pump_mw: Floats
    spill_mw: Floats
    #: At the end of the hour. The reservoir starts empty.
    stored_mwh: Floats

    @property
    def net_mw(self) -> Floats:
        return self.generation_mw - self.pump_mw


def optimum_cycle(pumping: Pumping, price: Floats, turbine_mw: Floats, inflow_mw: Floats) -> Cycle:
    """Run the plant with every price known.

    At a negative price it pays to waste energy, so the units may pump for part of the hour and
    generate for the rest.

    Parameters
    ----------
    pumping
        The pumps and the upper reservoir.
    price
        Prices on any scale, with shape (hour,).
    turbine_mw, inflow_mw
        The turbines' capability, and the inflow as the power it would yield; shape (hour,).

    Returns
    -------
    Cycle
        Generation, pumping and spill in MW and storage in MWh, with shape (hour,).
    """
    pump_mw, lift_mw = pumping.capacity_kw / KW_PER_MW, _lift_mw(pumping)
    drawn_mw, spill_mw = _plan(pumping, price, turbine_mw, inflow_mw)
    cycle = _one_way(pumping, drawn_mw, spill_mw, inflow_mw)
    generating = (drawn_mw + lift_mw) / (turbine_mw + lift_mw)
    return Cycle(
        np.where(price < 0, generating * turbine_mw, cycle.generation_mw),
        np.where(price < 0, (1 - generating) * pump_mw, cycle.pump_mw),
        spill_mw,
        cycle.stored_mwh,
    )


def practice_cycle(pumping: Pumping, hours: Hours, turbine_mw: Floats, inflow_mw: Floats) -> Cycle:
    """Plan each week on a forecast from the prices before it, and keep to the plan.

    The first seven days are planned one by one. The very first has no forecast, and its inflow
    passes straight through.

    Parameters
    ----------
    pumping
        The pumps and the upper reservoir.
    hours
        The hours and their prices.
    turbine_mw, inflow_mw
        The turbines' capability, and the inflow as the power it would yield; shape (hour,).

    Returns
    -------
    Cycle
        Generation, pumping and spill in MW and storage in MWh, with shape (hour,).
    """
    days = hours.days
    week = week_and_weekday(hours.day_dates + _SATURDAY_TO_MONDAY)[0]
    day = np.arange(len(days))
    plans = Spans.of(np.where(day < DAYS_PER_WEEK, week[0] - 1 - day, week))
    forecast = _forecast(hours, plans.spread(plans.first))
    drawn_mw, spill_mw = _plan(pumping, forecast, turbine_mw, inflow_mw, days.last[plans.last])
    drawn_mw[: days.length[0]], spill_mw[: days.length[0]] = inflow_mw[: days.length[0]], 0.0
    return _one_way(pumping, drawn_mw, spill_mw, inflow_mw)


def _forecast(hours: Hours, planned_on: Indices) -> Floats:
    """Forecast each day from the days before `planned_on`, as fading means by hour and weekday."""
    days = hours.days
    day, weekday = days.spread(np.arange(len(days))), week_and_weekday(hours.day_dates)[1]
    mean = days.mean(hours.price)
    seen = np.repeat(mean[:, None], 24, axis=1)
    seen[day, hours.clock_hour] = hours.price
    # Row d holds what is known at the start of day d.
    by_hour, by_weekday = np.zeros((len(days), 24)), np.zeros((len(days), DAYS_PER_WEEK))
    by_hour[1:2], level = seen[0], mean[0]
    for past in range(1, len(days) - 1):
        usual = by_weekday[past, weekday[past]]
        by_hour[past + 1] = (1 - _LATEST_DAY) * by_hour[past] + _LATEST_DAY * (seen[past] - usual)
        by_weekday[past + 1] = by_weekday[past]
        surprise = mean[past] - usual - level
        by_weekday[past + 1, weekday[past]] += _LATEST_WEEK * surprise
        level += _LATEST_DAY * surprise
    known = planned_on[day]
    return np.asarray(by_hour[known, hours.clock_hour] + by_weekday[known, weekday[day]])


def _lift_mw(pumping: Pumping) -> float:
    return pumping.round_trip * pumping.capacity_kw / KW_PER_MW


def _plan(
    pumping: Pumping,
    price: Floats,
    turbine_mw: Floats,
    inflow_mw: Floats,
    empty_at: Indices | None = None,
) -> tuple[Floats, Floats]:
    """Return the best draw through the units, which is negative in pumping, and the spill.

    Each hour is taken to pump in full, so that resting the pump is one more way to draw water.
    """
    lift_mw, none = np.full(len(price), _lift_mw(pumping)), np.zeros(len(price))
    shared = price * (turbine_mw + lift_mw / pumping.round_trip) / (turbine_mw + lift_mw)
    offers = [
        (np.where(price < 0, shared, price / pumping.round_trip), lift_mw),
        (np.where(price < 0, shared, price), turbine_mw),
    ]
    if inflow_mw.any():
        offers.append((none, inflow_mw))
    most_mwh = none + pumping.storage_mwh
    if empty_at is not None:
        most_mwh[empty_at] = 0.0
    rested, generated, *spilled = best_draws(inflow_mw + lift_mw, none, most_mwh, offers)
    return rested + generated - lift_mw, spilled[0] if spilled else none


def _one_way(pumping: Pumping, drawn_mw: Floats, spill_mw: Floats, inflow_mw: Floats) -> Cycle:
    """Make each hour's draw by pumping alone or by generating alone."""
    stored_mwh = np.cumsum(inflow_mw - drawn_mw - spill_mw)
    pump_mw = np.maximum(-drawn_mw, 0.0) / pumping.round_trip
    return Cycle(np.maximum(drawn_mw, 0.0), pump_mw, spill_mw, stored_mwh)
