"""The gains of equally likely versions of a plant, and what their range owes most to."""

from dataclasses import dataclass, replace

import numpy as np

from tailrace.hydraulics.powerhouse import Operation, Powerhouse, operate
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.simulation.calibration.parameters import balanced, versions
from tailrace.simulation.energy import MWH_PER_KW_DAY
from tailrace.simulation.increments import Spare, repaired_kw
from tailrace.units import DAYS_IN_MONTH, Floats

#: What would settle each unknown.
MEASUREMENTS = {
    "hydraulic_capacity": "a test of the flow and output of all the units at full gate",
    "bypass": "the schedule of required releases, or a daily record of turbine flow or spill",
    "availability": "the units' outage logs for the months of high water",
    "head": "daily pool and tailwater levels, floods included",
}
#: The versions are run on about this many days, evenly spaced in order of their water.
_DAYS = 1000
#: Estimated: daily means fix the flow at which spill starts no better than this, since releases
#: swing within the day, and units go out and come back.
_UNSEEN = 0.07


@dataclass(frozen=True)
class Draws:
    """Energy in a mean year, by version: as it stands, gained by each size, and by a repair.

    Attributes
    ----------
    unknowns
        A measure of each of `MEASUREMENTS`, by version, on the days of high water.
    """

    existing_mwh: Floats
    gained_mwh: Floats
    repaired_mwh: Floats
    unknowns: Floats

    def main_unknown(self, size: int) -> str:
        """Name the unknown that goes most closely with the gain of one size."""
        gains = self.gained_mwh[:, size] - self.gained_mwh[:, size].mean()
        apart = self.unknowns - self.unknowns.mean(axis=1, keepdims=True)
        closeness = np.abs(apart @ gains) / np.maximum(np.linalg.norm(apart, axis=1), 1e-9)
        return list(MEASUREMENTS)[int(closeness.argmax())]


def run_draws(
    plant: Plant,
    house: Powerhouse,
    days: Days,
    central: Operation,
    values: Floats,
    sizes_pct: Floats,
) -> Draws:
    """Run each row of `values` on the catalog's `plant`, `house` and `days`.

    Parameters
    ----------
    central
        The most probable plant on those days, which puts them in order.
    """
    every = max(len(days) // _DAYS, 1)
    chosen = np.argsort(-central.flow_reach, kind="stable")[every // 2 :: every]
    # A day stands for more of the year in a month that has gaps.
    weights = (DAYS_IN_MONTH / np.maximum(days.per_month, 1))[days.month]
    days, weights = days[chosen], weights[chosen]
    to_mwh = weights / weights.sum() * DAYS_IN_MONTH.sum() * MWH_PER_KW_DAY

    houses, open_cfs, gross_ft = versions(plant, house, days, values)
    done = operate(
        houses,
        open_cfs,
        gross_ft,
        release_cfs=days.release_cfs,
        generator_share=days.can_run.astype(float),
    )
    yearly = replace(done, capability_kw=done.capability_kw * to_mwh)
    version = np.repeat(np.arange(len(values)), len(days))
    unseen = np.exp(_UNSEEN * balanced(np.random.default_rng(1), 1))
    blurred = replace(yearly, power_reach=done.power_reach * unseen)
    steps_mwh = Spare(houses, blurred, days.later_cfs).gained_kw(sizes_pct, version, len(values))

    high = slice(max(int((central.flow_reach[chosen] > 1).sum()), len(days) // 20, 1))
    unknowns = (
        done.hydraulic_capacity_cfs / houses.availability,
        days.available_cfs - open_cfs,
        np.asarray(houses.availability),
        done.net_head_ft,
    )
    return Draws(
        existing_mwh=yearly.power_kw.sum(axis=1),
        gained_mwh=np.maximum(steps_mwh, 0.0).cumsum(axis=1),
        repaired_mwh=repaired_kw(houses, yearly).sum(axis=1),
        unknowns=np.array([one[:, high].mean(axis=1) for one in unknowns]),
    )
