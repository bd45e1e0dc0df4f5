"""What a plant's records say, beside what any version of the plant would have done."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.simulation.calibration.parameters import AVAILABILITY, prior_of
from tailrace.simulation.calibration.recorded import Calendar, recorded_on
from tailrace.simulation.calibration.typical import BANDS, Sample, typical_days
from tailrace.simulation.energy import MWH_PER_KW_DAY
from tailrace.simulation.past_plant import generator_share, runner_share
from tailrace.units import KW_PER_MW, Floats

Years = NDArray[np.bool_]
Positions = NDArray[np.intp]

#: A year counts half as much as one this many years later: plants and their operation change.
HALF_LIFE_YEARS = 2.5
#: Arrays up to this long stay in the processor's cache, and so run about twice as fast.
_CACHED_DAYS = 16_000
#: A year with under this share of the catalog plant's energy is an outage, however many there are.
_STOPPED = 0.1
#: The months of greatest output that are kept as floors.
_FLOORS = 12


class Kind(IntEnum):
    """What an observation is of. From `BEST_MONTH` on, it only sets a floor."""

    YEAR = 0
    MONTH = 1
    TURBINE_FLOW = 2
    #: A month's output, which the units in service must have been able to give.
    BEST_MONTH = 3
    #: The greatest output, and the greatest turbine flow, which all the units must be able to.
    PEAK_OUTPUT = 4
    PEAK_FLOW = 5


@dataclass(frozen=True)
class Observations:
    """Recorded figures, each with its `kind`, the row of its year and the size it is judged by.

    Attributes
    ----------
    at
        For each kind, which of the years, months or typical days are observed.
    months
        For each figure, 1 in the calendar month that it depends on; all 0 for a year.
    """

    recorded: Floats
    size: Floats
    kind: Positions
    year: Positions
    months: Floats
    recency: Floats
    at: dict[Kind, Positions]


class Problem:
    """A plant, its days and its records. Years are masks over `calendar.years`.

    Attributes
    ----------
    comparable
        The years that have both flows and a recorded total.
    usable
        Those of them in which the plant ran.
    gauged
        The years with a record of turbine flow beside the whole release.
    catalog_mwh
        Energy by year and month of the plant as catalogued.
    """

    def __init__(
        self, plant: Plant, house: Powerhouse, days: Days, generation: pd.DataFrame
    ) -> None:
        self.calendar = calendar = Calendar.of(days)
        self.recorded = recorded = recorded_on(calendar.years, generation)
        self.prior = prior_of(plant, house, days)
        to_mwh = calendar.to_whole_months * MWH_PER_KW_DAY
        self._to_mwh = to_mwh
        self._daily = Sample(
            plant,
            house,
            days,
            generator_share(plant, days.year) * days.can_run,
            runner_share(plant, days.year),
        )
        self._typical, counts = typical_days(self._daily, calendar)
        self._mwh_per_kw = counts * np.nan_to_num(to_mwh).reshape(-1, 1)

        self.comparable: Years = ~np.isnan(to_mwh.sum(axis=1) + recorded.year_mwh)
        self.catalog_mwh = self.monthly_mwh(self.prior.catalog, worn=plant.past_runner_wear)
        stopped_mwh = _STOPPED * self.catalog_mwh.sum(axis=1)
        self.usable: Years = self.comparable & (recorded.year_mwh > stopped_mwh)
        self.gauged: Years = np.isin(calendar.years, days.year[days.turbine_cfs > 0])

    def monthly_mwh(self, values: Floats, *, worn: bool = True) -> Floats:
        """Simulate every day; return energy by year and month, NaN where flows are too few."""
        sample = self._daily if worn else replace(self._daily, runner_share=1.0)
        return self.calendar.totals(sample.run(values[None]).power_kw[0]) * self._to_mwh

    def typical_mwh(self, values: Floats) -> Floats:
        """Return energy by row of `values`, year and month, from the typical days."""
        power_kw = self._typical.run(values).power_kw
        return self._by_month(power_kw).reshape(len(values), -1, 12)

    def observe(self, years: Years) -> Observations:
        """Gather what was recorded in `years`."""
        recorded, days = self.recorded, self._typical.days
        mwh_per_kw = np.maximum(self._mwh_per_kw.sum(axis=1), 1e-9)
        counted = years & self.usable
        reported = (recorded.reported & counted[:, None]).ravel()
        month_mwh = np.where(reported, recorded.month_mwh.ravel(), np.nan)
        year_mwh = np.where(counted, recorded.year_mwh, np.nan)
        turbine_cfs = days.turbine_cfs.reshape(len(mwh_per_kw), -1).copy()
        turbine_cfs[~np.repeat(years, 12)] = np.nan
        peak_kw = np.fmax(month_mwh / mwh_per_kw, recorded.peak_mw.ravel() * KW_PER_MW)
        peak_kw[~reported] = np.nan

        mean_mwh = year_mwh[counted].mean() if counted.any() else 1.0
        usual_cfs = max(min(days.release_cfs.mean(), self._daily.house.rated_flow_cfs), 1e-9)
        flow_cfs = turbine_cfs[:, :BANDS].ravel()
        # Errors grow with the figure, but more slowly.
        figures = {
            Kind.YEAR: (year_mwh, _between(year_mwh, mean_mwh)),
            Kind.MONTH: (month_mwh, _between(month_mwh, mean_mwh / 12)),
            Kind.TURBINE_FLOW: (flow_cfs, _between(flow_cfs, usual_cfs)),
            Kind.BEST_MONTH: (_greatest(month_mwh / mwh_per_kw) * mwh_per_kw, month_mwh),
            Kind.PEAK_OUTPUT: (_greatest(peak_kw), peak_kw),
            Kind.PEAK_FLOW: (_greatest(turbine_cfs[:, -1]), turbine_cfs[:, -1]),
        }
        at = {kind: np.flatnonzero(~np.isnan(seen)) for kind, (seen, _) in figures.items()}
        cells = at | {
            Kind.YEAR: 12 * at[Kind.YEAR],
            Kind.TURBINE_FLOW: at[Kind.TURBINE_FLOW] // BANDS,
        }
        year, month = np.divmod(np.concatenate(list(cells.values())), 12)
        kind = np.repeat(list(at), [len(chosen) for chosen in at.values()])
        # What all the units have once done, they can do again.
        weights = np.ones(len(kind))
        for kinds in ((Kind.YEAR, Kind.MONTH, Kind.BEST_MONTH), (Kind.TURBINE_FLOW,)):
            if (these := np.isin(kind, kinds)).any():
                weights[these] = recency(year[these])
        return Observations(
            recorded=np.concatenate([seen[at[one]] for one, (seen, _) in figures.items()]),
            size=np.concatenate([size[at[one]] for one, (_, size) in figures.items()]),
            kind=kind,
            year=year,
            months=np.eye(12)[month] * (kind != Kind.YEAR)[:, None],
            recency=weights,
            at=at,
        )

    def predict(self, values: Floats, seen: Observations) -> tuple[Floats, Floats]:
        """Return each row of `values`' figures for `seen`, and the months of its observed years."""
        batches = -(-len(values) * len(self._typical.days) // _CACHED_DAYS)
        parts = [self._predict(rows, seen) for rows in np.array_split(values, batches) if len(rows)]
        figures, in_years = zip(*parts, strict=True)
        return np.concatenate(figures), np.concatenate(in_years)

    def _predict(self, values: Floats, seen: Observations) -> tuple[Floats, Floats]:
        done, at, count = self._typical.run(values), seen.at, len(values)
        availability = values[:, AVAILABILITY, None]
        month_mwh = self._by_month(done.power_kw)
        in_years = month_mwh.reshape(count, -1, 12)[:, at[Kind.YEAR]]
        shape = (count, *self._mwh_per_kw.shape)
        capability_kw = done.capability_kw.reshape(shape)
        best = at[Kind.BEST_MONTH]
        figures = [
            in_years.sum(axis=2),
            month_mwh[:, at[Kind.MONTH]],
            np.zeros((count, 0)),
            (capability_kw[:, best] * self._mwh_per_kw[best]).sum(axis=2),
            capability_kw[:, at[Kind.PEAK_OUTPUT]].max(axis=2) / availability,
            done.hydraulic_capacity_cfs.reshape(shape)[:, at[Kind.PEAK_FLOW], -1] / availability,
        ]
        if len(at[Kind.TURBINE_FLOW]):
            cell, band = np.divmod(at[Kind.TURBINE_FLOW], BANDS)
            figures[Kind.TURBINE_FLOW] = done.turbine_flow_cfs.reshape(shape)[:, cell, band]
        return np.concatenate(figures, axis=1), in_years

    def _by_month(self, power_kw: Floats) -> Floats:
        by_band = power_kw.reshape(len(power_kw), *self._mwh_per_kw.shape)
        return np.asarray(np.einsum("vmb,mb->vm", by_band, self._mwh_per_kw))


def recency(years: NDArray[np.int64]) -> Floats:
    """Return each year's weight, such that the distinct years average 1.

    Parameters
    ----------
    years
        Calendar years, which may repeat.

    Returns
    -------
    numpy.ndarray
        Weights shaped as `years`, which halve for every `HALF_LIFE_YEARS` before the latest.
    """
    weights, distinct = (
        0.5 ** ((years.max() - y) / HALF_LIFE_YEARS) for y in (years, np.unique(years))
    )
    return np.asarray(weights / distinct.mean())


def _between(figures: Floats, mean: float) -> Floats:
    return np.sqrt(mean * (mean + np.maximum(figures, 0.0)) / 2)


def _greatest(figures: Floats) -> Floats:
    """Blank all but the greatest few positive figures."""
    kept = np.argsort(-np.nan_to_num(figures), kind="stable")[:_FLOORS]
    greatest = np.full(len(figures), np.nan)
    greatest[kept] = figures[kept]
    return np.where(greatest > 0, greatest, np.nan)
