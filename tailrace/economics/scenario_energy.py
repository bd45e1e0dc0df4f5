"""Each plant's energy under a scenario: simulated if its record allows, else as published."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tailrace.frames import expand
from tailrace.hydraulics.runners import replacement_gain
from tailrace.plants.plant import Plant, Study2010
from tailrace.plants.units import Unit
from tailrace.settings.dependable import DependableSettings
from tailrace.settings.scenario import Scenario
from tailrace.simulation.dependable_capacity import supportable_capacity_mw
from tailrace.units import DAYS_IN_MONTH, DAYS_PER_WEEK, HOURS_PER_YEAR, KW_PER_MW, Floats

MONTHS = np.arange(1, 13)
#: Published energies are annual, so they are spread evenly over the days of the year.
EVEN_MONTHS = DAYS_IN_MONTH / DAYS_IN_MONTH.sum()
_PUBLISHED_INCREMENTS_PCT = (10, 20, 30, 40, 50)
_STUDY_YEAR = 2010


@dataclass(frozen=True)
class PlantEnergy:
    """Mean energy of one plant and its increments. Monthly arrays end in an axis of 12."""

    plant: Plant
    energy_basis: str
    capacity_kw: float
    monthly_mwh: Floats
    increments_pct: Floats
    incremental_monthly_mwh: Floats
    #: Sizes in percent that no setting changes, and their gains; `resized` reads between them.
    curve: tuple[Floats, Floats]
    efficiency_mwh: float
    outage_mwh: float
    #: Existing logical units by months; None where the energy is published.
    unit_monthly_mwh: Floats | None = None
    #: Sizes in percent and the dependable MW that they add; None where nameplate is credited.
    dependable_mw: tuple[Floats, Floats] | None = None

    @property
    def added_mw(self) -> Floats:
        return self.capacity_kw * self.increments_pct / 100 / KW_PER_MW

    @property
    def credited_mw(self) -> Floats:
        """The part of each increment that earns the value of capacity."""
        if self.dependable_mw is None:
            return self.added_mw
        return np.asarray(np.interp(self.increments_pct, *self.dependable_mw))

    def resized(self, increments_pct: Floats) -> "PlantEnergy":
        """Return the energy of other sizes, read off a monotone line through `curve`.

        A size past the largest is given the energy of the largest.
        """
        from scipy.interpolate import PchipInterpolator

        known_pct, known_mwh = self.curve
        line = PchipInterpolator(np.append(0, known_pct), np.vstack([np.zeros(12), known_mwh]))
        monthly_mwh = np.maximum(line(np.minimum(increments_pct, known_pct[-1])), 0)
        return replace(self, increments_pct=increments_pct, incremental_monthly_mwh=monthly_mwh)


def runner_year(unit: Unit, scenario: Scenario) -> int:
    """Return the year of the runner that a scenario finds in place; its base year if unknown."""
    replaced = unit.runner_replaced_year if scenario.basis == "current" else None
    return min(replaced or unit.runner_year or scenario.base_year, scenario.base_year)


def runner_gain(plant: Plant, scenario: Scenario) -> float:
    """Return the share of energy gained by replacing every runner.

    Physical units share the work about equally, so each counts by its capacity.
    """
    gains = replacement_gain([runner_year(u, scenario) for u in plant.units], scenario.base_year)
    return float(np.average(gains, weights=[u.capacity_kw * u.count for u in plant.units]))


@dataclass(frozen=True)
class Fleet:
    """Plants with their rows of the simulation tables."""

    plants: Sequence[Plant]
    increments_pct: Sequence[float]
    dependable: DependableSettings
    simulated_unit_months: pd.DataFrame
    simulated_steps: pd.DataFrame
    dependable_increments: pd.DataFrame

    def energies(self, scenario: Scenario) -> Iterator[PlantEnergy]:
        """Yield the energy of every plant that has a simulation or published figures."""
        for plant in self.plants:
            case = scenario.hydrology.name, plant.id
            if case in self._unit_months:
                energy = _simulated(scenario, plant, self._unit_months[case], self._steps[case])
            elif plant.study_2010:
                energy = _published(scenario, plant, plant.study_2010, self.increments_pct)
            else:
                continue
            if scenario.capacity_basis == "dependable":
                found = self._dependable.get(case) or self._dependable_in_mean_year(energy)
                energy = replace(energy, dependable_mw=found)
            yield energy

    def _dependable_in_mean_year(self, energy: PlantEnergy) -> tuple[Floats, Floats]:
        """Without a daily record, take the peak season of the mean year, at full capability."""
        season = np.isin(MONTHS, self.dependable.peak_months)
        sizes_pct = np.append(0, energy.curve[0])
        monthly_mwh = energy.monthly_mwh + np.vstack([np.zeros(12), energy.curve[1]])
        weekly_mwh = DAYS_PER_WEEK * (monthly_mwh @ season) / (DAYS_IN_MONTH @ season)
        capacity_mw = energy.capacity_kw / KW_PER_MW * (1 + sizes_pct / 100)
        firm_mw = supportable_capacity_mw(weekly_mwh, capacity_mw, self.dependable.weekly_hours)
        return sizes_pct, firm_mw - firm_mw[0]

    @cached_property
    def _steps(self) -> dict[tuple[str, str], tuple[Floats, Floats]]:
        return months_by_case(self.simulated_steps)

    @cached_property
    def _unit_months(self) -> dict[tuple[str, str], tuple[Floats, Floats]]:
        return months_by_case(self.simulated_unit_months)

    @cached_property
    def _dependable(self) -> dict[tuple[str, str], tuple[Floats, Floats]]:
        return _by_case(self.dependable_increments, "added_dependable_mw")


def months_by_case(rows: pd.DataFrame) -> dict[tuple[str, str], tuple[Floats, Floats]]:
    """Split a table of mean months into sizes and their monthly energy, by hydrology and plant."""
    cases = _by_case(rows, "energy_mwh").items()
    return {case: (pct[::12], mwh.reshape(-1, 12)) for case, (pct, mwh) in cases}


def _by_case(rows: pd.DataFrame, column: str) -> dict[tuple[str, str], tuple[Floats, Floats]]:
    """Split a simulation table into increase_pct and `column` by hydrology and plant."""
    if not len(rows):
        return {}
    increase_pct, values = rows["increase_pct"].to_numpy(), rows[column].to_numpy()
    positions = rows.groupby(["hydrology", "plant_id"], sort=False).indices
    return {case: (increase_pct[at], values[at]) for case, at in positions.items()}


def _simulated(
    scenario: Scenario, plant: Plant, units: tuple[Floats, Floats], curve: tuple[Floats, Floats]
) -> PlantEnergy:
    increase_pct, unit_mwh = units
    added = increase_pct > 0
    existing_mwh = unit_mwh[~added]
    return PlantEnergy(
        plant,
        "simulated",
        plant.capacity_kw,
        monthly_mwh=existing_mwh.sum(axis=0),
        increments_pct=increase_pct[added],
        incremental_monthly_mwh=unit_mwh[added].cumsum(axis=0),
        curve=curve,
        efficiency_mwh=existing_mwh.sum() * runner_gain(plant, scenario),
        outage_mwh=existing_mwh[-1].sum(),
        unit_monthly_mwh=existing_mwh,
    )


def _published(
    scenario: Scenario, plant: Plant, study: Study2010, increments_pct: Sequence[float]
) -> PlantEnergy:
    """Interpolate between the published sizes. Nothing is known of larger ones."""
    sizes_pct = np.array([pct for pct in increments_pct if pct <= _PUBLISHED_INCREMENTS_PCT[-1]])
    incremental_mwh = np.interp(
        sizes_pct, (0, *_PUBLISHED_INCREMENTS_PCT), (0, *study.incremental_mwh)
    )
    as_studied = scenario.basis == "study_2010" and scenario.base_year == _STUDY_YEAR
    return PlantEnergy(
        plant,
        "published",
        study.capacity_kw,
        monthly_mwh=study.existing_mwh * EVEN_MONTHS,
        increments_pct=sizes_pct,
        incremental_monthly_mwh=np.outer(incremental_mwh, EVEN_MONTHS),
        curve=(
            np.array(_PUBLISHED_INCREMENTS_PCT, float),
            np.outer(study.incremental_mwh, EVEN_MONTHS),
        ),
        efficiency_mwh=(
            study.efficiency_mwh
            if as_studied
            else study.existing_mwh * runner_gain(plant, scenario)
        ),
        outage_mwh=study.outage_mwh,
    )


def uprate_keys(scenario: Scenario, energies: Sequence[PlantEnergy]) -> pd.DataFrame:
    """Return a row for each plant and increment, in the order of their stacked arrays."""
    sizes = [len(energy.increments_pct) for energy in energies]
    return pd.DataFrame(
        {
            "scenario": scenario.name,
            "plant_id": np.repeat([energy.plant.id for energy in energies], sizes),
            "increase_pct": np.concatenate([energy.increments_pct for energy in energies]),
        }
    )


def energy_tables(scenario: Scenario, fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Tabulate the energy of the existing plants and of their increments."""
    energies = list(fleet.energies(scenario))
    if not energies:
        return {}
    keys = pd.DataFrame({"scenario": scenario.name, "plant_id": [e.plant.id for e in energies]})
    monthly_mwh = np.array([energy.monthly_mwh for energy in energies])
    existing_mwh = monthly_mwh.sum(axis=1)
    on_peak_share = np.array([energy.plant.on_peak_share for energy in energies])
    capacity_kw = np.array([energy.capacity_kw for energy in energies])
    incremental_mwh = np.concatenate([energy.incremental_monthly_mwh for energy in energies])
    return {
        "plant_energy": keys.assign(
            energy_basis=[energy.energy_basis for energy in energies],
            existing_mwh=existing_mwh,
            on_peak_mwh=existing_mwh * on_peak_share,
            off_peak_mwh=existing_mwh * (1 - on_peak_share),
            modelled_kw=capacity_kw,
            capacity_factor=existing_mwh * KW_PER_MW / (capacity_kw * HOURS_PER_YEAR),
            efficiency_mwh=[energy.efficiency_mwh for energy in energies],
            outage_mwh=[energy.outage_mwh for energy in energies],
        ),
        "plant_monthly_energy": expand(keys, {"month": MONTHS}, {"energy_mwh": monthly_mwh}),
        "uprate_monthly_energy": expand(
            uprate_keys(scenario, energies), {"month": MONTHS}, {"energy_mwh": incremental_mwh}
        ),
    }
