"""Pumped storage: a reservoir that a pump can fill, with or without inflow."""

from dataclasses import dataclass

import numpy as np

from tailrace.plants.flexibility import Pumping
from tailrace.simulation.hours.reservoir import best_draws
from tailrace.simulation.hours.timeline import Hours
from tailrace.units import KW_PER_MW, Floats

#: Yesterday's weight in the forecast; the days before share the rest, each less than the next.
#: A judgement: no hourly record of pumped storage was at hand to fit it to.
_LATEST_WEIGHT = 0.3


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
    """
    pump_mw, lift_mw = pumping.capacity_kw / KW_PER_MW, _lift_mw(pumping)
    drawn_mw, spill_mw = _plan(pumping, 0.0, price, turbine_mw, inflow_mw)
    cycle = _one_way(pumping, drawn_mw, spill_mw, inflow_mw)
    generating = (drawn_mw + lift_mw) / (turbine_mw + lift_mw)
    return Cycle(
        np.where(price < 0, generating * turbine_mw, cycle.generation_mw),
        np.where(price < 0, (1 - generating) * pump_mw, cycle.pump_mw),
        spill_mw,
        cycle.stored_mwh,
    )


def practice_cycle(pumping: Pumping, hours: Hours, turbine_mw: Floats, inflow_mw: Floats) -> Cycle:
    """Plan two days each midnight on a forecast from past prices, and carry out the first.

    On the first day there is no forecast, and the inflow passes straight through.
    """
    days, forecast = hours.days, forecast_prices(hours)
    drawn_mw, spill_mw, stored_mwh = inflow_mw.copy(), np.zeros(len(hours)), 0.0
    for first, length in zip(days.first[1:].tolist(), days.length[1:].tolist(), strict=True):
        today = slice(first, first + length)
        twice = (np.concatenate((x[today], x[today])) for x in (forecast, turbine_mw, inflow_mw))
        drawn, spilled = _plan(pumping, stored_mwh, *twice)
        drawn_mw[today], spill_mw[today] = drawn[:length], spilled[:length]
        stored_mwh += float((inflow_mw[today] - drawn_mw[today] - spill_mw[today]).sum())
    return _one_way(pumping, drawn_mw, spill_mw, inflow_mw)


def forecast_prices(hours: Hours) -> Floats:
    """Forecast each hour as a fading mean of that hour on earlier days; NaN on the first day."""
    days = hours.days
    day = days.spread(np.arange(len(days)))
    seen = np.repeat(days.mean(hours.price)[:, None], 24, axis=1)
    seen[day, hours.clock_hour] = hours.price
    expected = np.full(seen.shape, np.nan)
    expected[1:2] = seen[0]
    for today in range(2, len(days)):
        before = expected[today - 1]
        expected[today] = before + _LATEST_WEIGHT * (seen[today - 1] - before)
    return np.asarray(expected[day, hours.clock_hour])


def _lift_mw(pumping: Pumping) -> float:
    return pumping.round_trip * pumping.capacity_kw / KW_PER_MW


def _plan(
    pumping: Pumping, stored_mwh: float, price: Floats, turbine_mw: Floats, inflow_mw: Floats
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
    rested, generated, *spilled = best_draws(
        stored_mwh, inflow_mw + lift_mw, none, none + pumping.storage_mwh, offers
    )
    return rested + generated - lift_mw, spilled[0] if spilled else none


def _one_way(pumping: Pumping, drawn_mw: Floats, spill_mw: Floats, inflow_mw: Floats) -> Cycle:
    """Make each hour's draw by pumping alone or by generating alone."""
    stored_mwh = np.cumsum(inflow_mw - drawn_mw - spill_mw)
    pump_mw = np.maximum(-drawn_mw, 0.0) / pumping.round_trip
    return Cycle(np.maximum(drawn_mw, 0.0), pump_mw, spill_mw, stored_mwh)
