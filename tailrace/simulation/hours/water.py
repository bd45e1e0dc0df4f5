"""Each day's water, as the daily simulation leaves it to be placed in the hours."""

from dataclasses import dataclass, fields

import numpy as np

from tailrace.hydraulics.powerhouse import Operation, Powerhouse
from tailrace.records.days import Days, month_number
from tailrace.simulation.energy import run_days
from tailrace.simulation.hours.timeline import Dates, Flags, Indices, Spans
from tailrace.units import AF_PER_CFS_DAY, KW_PER_MW, Floats


@dataclass(frozen=True)
class Water:
    """Days of a record. Flows are the day's means.

    Attributes
    ----------
    other_cfs
        The rest of the release, which passes the units by at a steady rate.
    capacity_cfs, mw_per_cfs
        The most that the turbines take at the day's head, and what they make of it.
    month_kaf
        The release of the day's calendar month, in thousands of acre-feet.
    """

    turbine_cfs: Floats
    other_cfs: Floats
    capacity_cfs: Floats
    mw_per_cfs: Floats
    month_kaf: Floats


@dataclass(frozen=True)
class Record:
    """A plant's days, from which the water of any size of powerhouse follows."""

    date: Dates
    release_cfs: Floats
    month_kaf: Floats
    done: Operation

    @classmethod
    def of(cls, house: Powerhouse, days: Days) -> "Record":
        month_kaf = _monthly_volume_kaf(days.date, days.release_cfs)
        return cls(days.date, days.release_cfs, month_kaf, run_days(house, days))

    def __getitem__(self, chosen: Indices | Flags) -> "Record":
        done = Operation(*(getattr(self.done, field.name)[chosen] for field in fields(self.done)))
        return Record(self.date[chosen], self.release_cfs[chosen], self.month_kaf[chosen], done)

    def water(self, size: float = 1.0) -> Water:
        """Return the water of a powerhouse that is enlarged to `size` times its capacity.

        Every hour has the day's mean efficiency, so moving water neither makes nor loses energy.
        """
        done = self.done
        turbine_cfs = done.hydraulic_capacity_cfs * np.minimum(done.flow_reach, size)
        power_mw = done.capability_kw * np.minimum(done.power_reach, size) / KW_PER_MW
        full_mw, full_cfs = (
            size * done.capability_kw / KW_PER_MW,
            size * done.hydraulic_capacity_cfs,
        )
        mw_per_cfs = np.where(power_mw > 0, ratio(power_mw, turbine_cfs), ratio(full_mw, full_cfs))
        capacity_cfs = np.minimum(full_cfs, ratio(full_mw, mw_per_cfs))
        return Water(
            turbine_cfs,
            other_cfs=np.maximum(self.release_cfs - turbine_cfs, 0.0),
            capacity_cfs=np.maximum(capacity_cfs, turbine_cfs),
            mw_per_cfs=mw_per_cfs,
            month_kaf=self.month_kaf,
        )


def no_inflow(capacity_kw: float, days: int) -> Water:
    """Return the days of a closed pumped-storage plant, whose water is counted as its power."""
    none = np.zeros(days)
    return Water(none, none, none + capacity_kw / KW_PER_MW, none + 1.0, none)


def _monthly_volume_kaf(date: Dates, release_cfs: Floats) -> Floats:
    """Give each day its month's release. Days that are missing count at the mean of the rest."""
    month = month_number(date)
    months = Spans.of(month)
    starts = month[months.first].astype("datetime64[M]")
    days = ((starts + 1).astype("datetime64[D]") - starts.astype("datetime64[D]")).astype(float)
    return months.spread(months.mean(release_cfs) * days * AF_PER_CFS_DAY / 1000)


def ratio(above: Floats, below: Floats, otherwise: float = 0.0) -> Floats:
    """Divide where `below` is positive."""
    quotient = np.full(np.shape(below), otherwise)
    np.divide(above, below, out=quotient, where=below > 0)
    return quotient
