"""One plant simulated in every hydrology, with its increments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.hydraulics.powerhouse import Operation, Powerhouse, sum_by_step
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.records.head import HEAD_SOURCES
from tailrace.records.usability import is_usable
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.cases import hydrology_cases
from tailrace.simulation.energy import MWH_PER_KW_DAY, run_days
from tailrace.simulation.history import history_tables
from tailrace.simulation.increments import WELL_KEPT, repaired_kw
from tailrace.units import AF_PER_CFS_DAY, DAYS_IN_MONTH, Floats

SIZES_PCT = np.concatenate((np.arange(2.0, 50, 2), np.arange(50.0, 201, 5)))
STEPS_PCT = (2.0, 10.0, 20.0, 30.0, 50.0, 100.0)
EXCEEDANCES_PCT = np.arange(0.0, 101, 5)
_OCTOBER = 9

_Columns = dict[str, Any]


def simulate_plant(
    plant: Plant,
    flows: pd.DataFrame,
    generation: pd.DataFrame,
    parameters: pd.DataFrame,
    hydrologies: Sequence[Hydrology],
    increments_pct: Sequence[float],
) -> dict[str, pd.DataFrame]:
    """Return the plant's rows of every simulation table, or none if its record is not usable.

    Parameters
    ----------
    flows, generation, parameters
        Its rows of ``daily_flows``, ``recorded_generation`` and ``calibration_parameters``.
    """
    if not is_usable(plant, flows):
        return {}
    fitted = calibrated_plant(plant, parameters)
    pieces: dict[str, list[_Columns]] = {}
    added_pct = np.asarray(increments_pct, dtype=float)
    for hydrology, modelled, house, days in hydrology_cases(plant, fitted, flows, hydrologies):
        edges = np.concatenate((house.edges, 1 + added_pct / 100))
        case = _Case(modelled, days, run_days(house, days), edges, added_pct)
        tables = {
            "simulated_plants": case.summary() | {"calibrated": [modelled is not plant]},
            "simulated_unit_months": case.unit_months(),
            "simulated_unit_years": case.unit_years(),
            "simulated_water_years": case.water_years(),
            "simulated_sizes": case.sizes(),
            "flow_duration": case.flow_duration(),
        }
        if hydrology.calibrated:
            tables |= _first_draws(case, house)
        for name, columns in tables.items():
            rows = len(next(iter(columns.values())))
            pieces.setdefault(name, []).append({"hydrology": [hydrology.name] * rows} | columns)
    frames = {
        name: pd.DataFrame(
            {"plant_id": plant.id}
            | {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        )
        for name, parts in pieces.items()
    }
    sizes = frames["simulated_sizes"]
    frames["simulated_steps"] = sizes[sizes["increase_pct"].isin(STEPS_PCT)]
    return frames | history_tables(plant, fitted, flows, generation)


def _first_draws(case: "_Case", house: Powerhouse) -> dict[str, _Columns]:
    """Draw the rated flow and availability about their values, each alone."""
    days, rng = case.days, np.random.default_rng(0)
    sizes = np.union1d(STEPS_PCT, case.increments_pct)
    edges = 1 + np.append(0, sizes) / 100
    gains = []

    def repair(one: Powerhouse) -> Floats:
        kw = repaired_kw(one, run_days(replace(one, by_cause=False), days))
        return case._mean_months(np.bincount(days.month, kw, 12)[:, None])[:, 0] * MWH_PER_KW_DAY

    for flow, out in rng.normal(0, (0.1, 0.05), (32, 2)):
        one = replace(
            house,
            rated_flow_cfs=house.rated_flow_cfs * (1 + flow),
            availability=float(np.clip(house.availability + out, 0.1, 1)),
        )
        mwh = replace(case, done=run_days(one, days))._energy_mwh(edges, days.month, 12)
        gains.append([repair(one).sum(), *case._mean_months(mwh).sum(axis=0).cumsum()])
    works = {"kind": ["repair"] + ["uprate"] * len(sizes), "increase_pct": np.append(0, sizes)}
    first = np.array(gains)[:, 1 + np.searchsorted(sizes, case.increments_pct[0])]
    tables = {
        "simulated_draws": _crossed({"draw": np.arange(32)}, works)
        | {"energy_mwh": np.maximum(np.ravel(gains), 0)},
        "increment_ranges": {
            "increase_pct": case.increments_pct[:1],
            "gained_p10_mwh": [np.percentile(first, 10)],
            "gained_p90_mwh": [np.percentile(first, 90)],
            "main_unknown": ["hydraulic_capacity"],
            "measurement": ["the turbines' flow at full gate"],
        },
    }
    if house.availability < WELL_KEPT:
        tables["simulated_repairs"] = {
            "month": np.arange(1, 13),
            "energy_mwh": repair(house),
            "restored_kw": [(WELL_KEPT - house.availability) * house.unit_kw.sum()] * 12,
        }
    return tables


@dataclass(frozen=True)
class _Case:
    """A simulated hydrology. `edges` bound the existing units and then the added ones."""

    plant: Plant
    days: Days
    done: Operation
    edges: Floats
    increments_pct: Floats

    def summary(self) -> _Columns:
        days, done = self.days, self.done
        spill_cfs = np.maximum(days.available_cfs - done.turbine_flow_cfs, 0.0)
        sources = np.bincount(days.head_source)

        def yearly(daily: Floats) -> float:
            totals = np.bincount(days.month, daily, 12).astype(float)
            return float(self._mean_months(totals[:, None]).sum())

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

    def unit_months(self) -> _Columns:
        energy_mwh = self._mean_months(self._energy_mwh(self.edges, self.days.month, 12)).T
        existing_kw = [unit.capacity_kw for unit in self.plant.logical_units]
        added_kw = np.diff(self.increments_pct, prepend=0) / 100 * self.plant.capacity_kw
        units = self._units() | {"unit_capacity_kw": np.concatenate((existing_kw, added_kw))}
        return _crossed(units, {"month": np.arange(1, 13)}) | {"energy_mwh": energy_mwh.ravel()}

    def unit_years(self) -> _Columns:
        years, group, days = np.unique(self.days.year, return_inverse=True, return_counts=True)
        energy_mwh = self._energy_mwh(self.edges, group, len(years)).ravel()
        return _crossed({"year": years, "days": days}, self._units()) | {
            "energy_mwh": energy_mwh,
            "on_peak_mwh": energy_mwh * self.plant.on_peak_share,
            "off_peak_mwh": energy_mwh * (1 - self.plant.on_peak_share),
        }

    def water_years(self) -> _Columns:
        years, group, days = np.unique(
            self.days.year + (self.days.month >= _OCTOBER), return_inverse=True, return_counts=True
        )
        leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
        complete = days == 365 + leap
        edges = np.concatenate(([0.0, 1.0], 1 + self.increments_pct / 100))
        energy_mwh = self._energy_mwh(edges, group, len(years))[complete]
        energy_mwh[:, 1:] = energy_mwh[:, 1:].cumsum(axis=1)
        sizes = {"increase_pct": np.concatenate(([0.0], self.increments_pct))}
        return _crossed({"water_year": years[complete]}, sizes) | {"energy_mwh": energy_mwh.ravel()}

    def sizes(self) -> _Columns:
        sizes_pct = np.union1d(SIZES_PCT, self.increments_pct[self.increments_pct <= SIZES_PCT[-1]])
        edges = 1 + np.concatenate(([0.0], sizes_pct)) / 100
        energy_mwh = self._mean_months(self._energy_mwh(edges, self.days.month, 12)).cumsum(axis=1)
        return _crossed({"increase_pct": sizes_pct}, {"month": np.arange(1, 13)}) | {
            "energy_mwh": energy_mwh.T.ravel()
        }

    def flow_duration(self) -> _Columns:
        """Average the days nearest each exceedance, so that the head of no one day shows."""
        points, release_cfs = len(EXCEEDANCES_PCT), self.days.release_cfs
        band = np.empty(len(release_cfs), dtype=np.int64)
        band[np.argsort(-release_cfs, kind="stable")] = np.rint(
            np.linspace(0, points - 1, len(band))
        )
        days = np.bincount(band)
        capacity_cfs, reach = self.done.hydraulic_capacity_cfs, self.done.flow_reach
        flow_cfs = sum_by_step(capacity_cfs, reach, self.edges, band, points) / days[:, None]
        bands = {
            "exceedance_pct": EXCEEDANCES_PCT,
            "release_cfs": np.bincount(band, release_cfs) / days,
        }
        return _crossed(bands, self._units()) | {"unit_flow_cfs": flow_cfs.ravel()}

    def _units(self) -> _Columns:
        existing = len(self.edges) - 1 - len(self.increments_pct)
        increase_pct = np.concatenate((np.zeros(existing), self.increments_pct))
        return {
            "unit": np.arange(1, len(self.edges)),
            "unit_kind": np.where(increase_pct > 0, "added", "existing").astype(object),
            "increase_pct": increase_pct,
        }

    def _energy_mwh(self, edges: Floats, group: NDArray[np.int64], groups: int) -> Floats:
        kw_days = sum_by_step(self.done.capability_kw, self.done.power_reach, edges, group, groups)
        return kw_days * MWH_PER_KW_DAY

    def _mean_months(self, totals: Floats) -> Floats:
        """Turn totals by calendar month into those of a mean year, so that gaps bias no month."""
        days = np.bincount(self.days.month, minlength=12)
        seen = np.flatnonzero(days)
        daily = totals[seen] / days[seen, None]
        if len(seen) < 12:
            # Shifting a short, broken record can empty a month. Its neighbours then stand in.
            daily = np.transpose([np.interp(range(12), seen, one, period=12) for one in daily.T])
        return np.asarray(daily * DAYS_IN_MONTH[:, None])


def _crossed(outer: _Columns, inner: _Columns) -> _Columns:
    """Pair every row of `outer` with every row of `inner`."""
    outer_rows, inner_rows = (len(next(iter(columns.values()))) for columns in (outer, inner))
    return {name: np.repeat(values, inner_rows) for name, values in outer.items()} | {
        name: np.tile(values, outer_rows) for name, values in inner.items()
    }
