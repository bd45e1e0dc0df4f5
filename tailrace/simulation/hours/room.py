"""The room that a plant's limits leave for its turbine flow in each hour."""

from dataclasses import dataclass, replace

import numpy as np

from tailrace.plants.flexibility import Limits
from tailrace.simulation.hours.timeline import Flags, Hours, Spans
from tailrace.simulation.hours.water import Water, ratio
from tailrace.units import AF_PER_CFS_DAY, HOURS_PER_DAY, Floats

#: Flows that differ by less than this are the same, to the solver and to any gauge.
TOLERANCE_CFS = 1e-4


@dataclass(frozen=True)
class Room:
    """Bounds on turbine flow. Arrays are by hour, and None is no limit.

    Attributes
    ----------
    periods
        The days or weeks whose volume is kept.
    recorded_cfs
        The mean of the hour's day.
    step_cfs
        The least and the most change from the hour before, for each of `hours.steps`.
    range_cfs
        By day.
    pond_cfs_hours
        How far the volume released so far may be ahead of the record's, or behind it.
    """

    hours: Hours
    periods: Spans
    recorded_cfs: Floats
    low_cfs: Floats
    high_cfs: Floats
    step_cfs: tuple[Floats, Floats] | None = None
    range_cfs: Floats | None = None
    pond_cfs_hours: Floats | None = None

    def changes(self, flow_cfs: Floats) -> Floats:
        steps = self.hours.steps
        return flow_cfs[steps] - flow_cfs[steps - 1]

    def daily_range(self, flow_cfs: Floats) -> Floats:
        return self.hours.days.most(flow_cfs) - self.hours.days.least(flow_cfs)

    def drawn(self, flow_cfs: Floats) -> Floats:
        """Return what has been drawn from the pond by the end of each hour, in cfs-hours."""
        return self.periods.running_total(flow_cfs - self.recorded_cfs)

    def too_steep(self, flow_cfs: Floats) -> Flags:
        """Say which of `hours.steps` break a ramp limit."""
        if self.step_cfs is None:
            return np.zeros(len(self.hours.steps), dtype=bool)
        change = self.changes(flow_cfs)
        least, most = self.step_cfs
        return (change < least - TOLERANCE_CFS) | (change > most + TOLERANCE_CFS)

    def on_days(self, chosen: Flags) -> "Room":
        """Return the room of some days, each of which is to keep its own volume."""
        kept, steps = self.hours.days.spread(chosen), self.hours.steps
        hours, tied = self.hours[kept], kept[steps] & kept[steps - 1]
        return Room(
            hours,
            hours.days,
            self.recorded_cfs[kept],
            self.low_cfs[kept],
            self.high_cfs[kept],
            None if self.step_cfs is None else (self.step_cfs[0][tied], self.step_cfs[1][tied]),
            None if self.range_cfs is None else self.range_cfs[chosen],
            None if self.pond_cfs_hours is None else self.pond_cfs_hours[kept],
        )

    def with_ramps_for(self, flow_cfs: Floats) -> "Room":
        """Ease the ramp limits just where `flow_cfs` breaks them."""
        if self.step_cfs is None:
            return self
        change, (least, most) = self.changes(flow_cfs), self.step_cfs
        return replace(self, step_cfs=(np.minimum(least, change), np.maximum(most, change)))


def room_of(limits: Limits, hours: Hours, water: Water) -> tuple[Room, Floats, Flags]:
    """Turn limits on the whole release into bounds on turbine flow.

    The record wins over a limit: one that a day's volume cannot keep gives way as far as it must.

    Returns
    -------
    room
    level_cfs
        Each day's flow, as even as its minimum flows allow. It may still break a ramp limit.
    eased
        The days on which a limit gave way.
    """
    days = hours.days
    mean_cfs, other_cfs = water.turbine_cfs, days.spread(water.other_cfs)
    allowed_cfs = (limits.maximum_cfs or np.inf) - water.other_cfs
    high_cfs = days.spread(np.maximum(np.minimum(water.capacity_cfs, allowed_cfs), mean_cfs))
    eased = mean_cfs > allowed_cfs + TOLERANCE_CFS
    level_cfs = recorded_cfs = days.spread(mean_cfs)
    low_cfs = np.zeros(len(hours))
    if any(limits.minimum_cfs):
        required_cfs = np.array(limits.minimum_cfs)[hours.clock_hour] - other_cfs
        low_cfs = np.clip(required_cfs, 0.0, high_cfs)
        low_cfs *= days.spread(np.minimum(ratio(mean_cfs, days.mean(low_cfs)), 1.0))
        eased |= days.most(required_cfs - low_cfs) > TOLERANCE_CFS
        # What the minimums leave over goes to the hours that have least.
        short_cfs = days.spread(np.maximum(days.most(low_cfs), mean_cfs)) - low_cfs
        filled = ratio(mean_cfs - days.mean(low_cfs), days.mean(short_cfs))
        level_cfs = low_cfs + short_cfs * days.spread(np.clip(filled, 0.0, 1.0))

    periods = hours.weeks if limits.volume_kept == "week" else days
    room = Room(hours, periods, recorded_cfs, low_cfs, high_cfs)
    if (limits.ramp_down_cfs_per_hour, limits.ramp_up_cfs_per_hour) != (None, None):
        down, up = (
            _or_no_limit(limits.ramp_down_cfs_per_hour),
            _or_no_limit(limits.ramp_up_cfs_per_hour),
        )
        taken_cfs = room.changes(other_cfs)
        room = replace(room, step_cfs=(-down - taken_cfs, up - taken_cfs))
    if (range_cfs := _daily_range_cfs(limits, hours, water)) is not None:
        needed_cfs = room.daily_range(level_cfs)
        eased |= needed_cfs > range_cfs + TOLERANCE_CFS
        room = replace(room, range_cfs=np.maximum(range_cfs, needed_cfs))
    if limits.pondage_af is not None:
        # The pond is half full when each period starts and ends.
        half = limits.pondage_af / 2 / AF_PER_CFS_DAY * HOURS_PER_DAY
        needed = np.abs(room.drawn(level_cfs))
        eased |= days.most(needed) > half + TOLERANCE_CFS
        pond = np.maximum(half, needed)
        pond[periods.last] = 0.0
        room = replace(room, pond_cfs_hours=pond)
    return room, level_cfs, eased


def _or_no_limit(limit: float | None) -> float:
    return np.inf if limit is None else limit


def _daily_range_cfs(limits: Limits, hours: Hours, water: Water) -> Floats | None:
    if limits.daily_range_cfs_per_kaf is None:
        fixed = limits.daily_range_cfs
        return None if fixed is None else np.full(len(hours.days), fixed)
    per_kaf = np.array(limits.daily_range_cfs_per_kaf)[hours.day_months]
    return np.asarray(np.minimum(per_kaf * water.month_kaf, _or_no_limit(limits.daily_range_cfs)))
