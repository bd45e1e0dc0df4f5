"""A plant's energy in one hydrology: by unit, size, month and year."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tailrace.hydraulics.powerhouse import (
    Operation,
    Powerhouse,
    is_below_limit,
    leave_spare,
    part_load_loss_kw,
    sum_by_step,
)
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.records.head import HEAD_SOURCES
from tailrace.simulation.cases import mean_months, monthly
from tailrace.simulation.columns import Columns, crossed
from tailrace.simulation.energy import MWH_PER_KW_DAY, run_days
from tailrace.simulation.increments import Spare, added_scale
from tailrace.units import AF_PER_CFS_DAY, DAYS_IN_MONTH, Floats

SIZES_PCT = np.concatenate((np.arange(2.0, 50, 2), np.arange(50.0, 201, 5)))
STEPS_PCT = (2.0, 10.0, 20.0, 30.0, 50.0, 100.0)
EXCEEDANCES_PCT = np.arange(0.0, 101, 5)
_OCTOBER = 9


@dataclass(frozen=True)
class Case:
    """One plant simulated in one hydrology. Each public method returns the columns of a table.

    Attributes
    ----------
    plant, house
        The plant as the hydrology models it, and its powerhouse.
    days
        The hydrology's water and head.
    increments_pct
        Sizes of added capacity in percent of the existing, rising, with shape (increment,).
    """

    plant: Plant
    house: Powerhouse
    days: Days
    increments_pct: Floats

    @cached_property
    def done(self) -> Operation:
        """The plant on its days, with all of its spill in reach."""
        return run_days(replace(self.house, by_cause=False), self.days)

    def summary(self) -> Columns:
        """Return the row of ``simulated_plants``."""
        days, done = self.days, self.done
        spill_cfs = np.maximum(days.available_cfs - done.turbine_flow_cfs, 0.0)
        sources = np.bincount(days.head_source)

        def yearly(daily: Floats) -> float:
            return float(monthly(daily, days).sum())

        values = {
            "first_year": days.year[0],
            "last_year": days.year[-1],
            "years": len(days) / DAYS_IN_MONTH.sum(),
            "head_source": HEAD_SOURCES[sources.argmax()],
            "head_source_pct": 100 * sources.max() / len(days),
            "tailwater_source": days.tailwater_source,
            "mean_net_head_ft": done.net_head_ft.mean(),
            "mean_hydraulic_capacity_cfs": done.hydraulic_capacity_cfs.mean(),
            "mean_release_cfs": yearly(days.release_cfs) / DAYS_IN_MONTH.sum(),
            "mean_annual_mwh": yearly(done.power_kw) * MWH_PER_KW_DAY,
            "mean_annual_spill_af": yearly(spill_cfs) * AF_PER_CFS_DAY,
        }
        return {name: [value] for name, value in values.items()}

    @cached_property
    def unit_month_mwh(self) -> Floats:
        """Energy in a mean year, by unit (the existing ones, then the added) and month."""
        return mean_months(self._energy_mwh(self.days.month, 12), self.days).T

    def unit_months(self) -> Columns:
        """Return the rows of ``simulated_unit_months``."""
        existing_kw = [unit.capacity_kw for unit in self.plant.logical_units]
        added_kw = np.diff(self.increments_pct, prepend=0) / 100 * self.plant.capacity_kw
        units = self._units() | {"unit_capacity_kw": np.concatenate((existing_kw, added_kw))}
        of_added = np.full(12 * len(added_kw), np.nan)
        return crossed(units, {"month": np.arange(1, 13)}) | {
            "energy_mwh": self.unit_month_mwh.ravel(),
            "outage_mwh": np.append(self._outage_mwh(), of_added),
            "below_limit_mwh": np.append(self._below_limit_mwh(), of_added),
        }

    def unit_years(self) -> Columns:
        """Return the rows of ``simulated_unit_years``."""
        years, group, days = _grouped(self.days.year)
        energy_mwh = self._energy_mwh(group, len(years)).ravel()
        return crossed({"year": years, "days": days}, self._units()) | {
            "energy_mwh": energy_mwh,
            "on_peak_mwh": energy_mwh * self.plant.on_peak_share,
            "off_peak_mwh": energy_mwh * (1 - self.plant.on_peak_share),
        }

    def water_years(self) -> Columns:
        """Return the rows of ``simulated_water_years``."""
        years, group, days = _grouped(self.days.year + (self.days.month >= _OCTOBER))
        leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
        complete = days == 365 + leap
        existing_mwh = np.bincount(group, self.done.power_kw) * MWH_PER_KW_DAY
        gained_mwh = self._gained_mwh(self.increments_pct, group, len(years)).cumsum(axis=1)
        energy_mwh = np.column_stack((existing_mwh, gained_mwh))[complete]
        sizes = {"increase_pct": np.concatenate(([0.0], self.increments_pct))}
        return crossed({"water_year": years[complete]}, sizes) | {"energy_mwh": energy_mwh.ravel()}

    def sizes(self) -> Columns:
        """Return the rows of ``simulated_sizes``."""
        sizes_pct = np.union1d(SIZES_PCT, self.increments_pct[self.increments_pct <= SIZES_PCT[-1]])
        steps_mwh = mean_months(self._gained_mwh(sizes_pct, self.days.month, 12), self.days)
        energy_mwh = steps_mwh.cumsum(axis=1)
        return crossed({"increase_pct": sizes_pct}, {"month": np.arange(1, 13)}) | {
            "energy_mwh": energy_mwh.T.ravel()
        }

    def flow_duration(self) -> Columns:
        """Return the rows of ``flow_duration``.

        Each point averages the days nearest its exceedance, so that the head of no one day shows.
        """
        points, release_cfs = len(EXCEEDANCES_PCT), self.days.release_cfs
        band = np.empty(len(release_cfs), dtype=np.int64)
        band[np.argsort(-release_cfs, kind="stable")] = np.rint(
            np.linspace(0, points - 1, len(band))
        )
        days = np.bincount(band)
        house, done = self.house, self.done
        if house.by_cause:
            done = leave_spare(done, house.availability, self.days.later_cfs)
        edges = np.concatenate((house.edges, 1 + self.increments_pct / 100 * added_scale(house)))
        flow_cfs = sum_by_step(done.hydraulic_capacity_cfs, done.flow_reach, edges, band, points)
        flow_cfs /= days[:, None]
        bands = {
            "exceedance_pct": EXCEEDANCES_PCT,
            "release_cfs": np.bincount(band, release_cfs) / days,
        }
        return crossed(bands, self._units()) | {"unit_flow_cfs": flow_cfs.ravel()}

    def _units(self) -> Columns:
        existing = len(self.house.unit_kw)
        increase_pct = np.concatenate((np.zeros(existing), self.increments_pct))
        return {
            "unit": np.arange(1, len(increase_pct) + 1),
            "unit_kind": np.where(increase_pct > 0, "added", "existing").astype(object),
            "increase_pct": increase_pct,
        }

    def _outage_mwh(self) -> Floats:
        """Return what is lost with each unit, once those after it are out; shape (unit, month).

        The 2010 study counts the unit's own energy. A calibrated hydrology also counts the change
        in the others' efficiency. Either way, the units' losses add up to the plant's energy.
        """
        house, units = self.house, len(self.house.unit_kw)
        own_mwh = self.unit_month_mwh[:units]
        if not house.by_cause:
            return own_mwh
        # By the number of units that remain: with none, or all, efficiency loses nothing.
        loss_mwh = np.zeros((units + 1, 12))
        for running in range(1, units):
            loss_kw = part_load_loss_kw(house, self.done, running)
            loss_mwh[running] = monthly(loss_kw, self.days) * MWH_PER_KW_DAY
        return np.asarray(np.maximum(own_mwh - np.diff(loss_mwh, axis=0), 0.0))

    def _below_limit_mwh(self) -> Floats:
        """Return the energy that a better efficiency raises; shape (unit, month)."""
        done, days = self.done, self.days
        full_kw = done.capability_kw * is_below_limit(self.house, done)
        kw_days = sum_by_step(full_kw, done.power_reach, self.house.edges, days.month, 12)
        return mean_months(kw_days * MWH_PER_KW_DAY, days).T

    def _energy_mwh(self, group: NDArray[np.int64], groups: int) -> Floats:
        """Return the energy of the existing units and then of the added ones, by group."""
        done, edges = self.done, self.house.edges
        kw_days = sum_by_step(done.capability_kw, done.power_reach, edges, group, groups)
        gained_mwh = self._gained_mwh(self.increments_pct, group, groups)
        return np.hstack((kw_days * MWH_PER_KW_DAY, gained_mwh))

    def _gained_mwh(self, sizes_pct: Floats, group: NDArray[np.int64], groups: int) -> Floats:
        return self._spare.gained_kw(sizes_pct, group, groups) * MWH_PER_KW_DAY

    @cached_property
    def _spare(self) -> Spare:
        return Spare(self.house, self.done, self.days.later_cfs)


def _grouped(year: NDArray[np.int64]) -> tuple[NDArray[np.int64], ...]:
    """Return the distinct years, each day's place among them, and their days, without a sort."""
    since = year - year.min()
    days = np.bincount(since)
    seen = np.flatnonzero(days)
    return seen + year.min(), (np.cumsum(days > 0) - 1).take(since), days[seen]
