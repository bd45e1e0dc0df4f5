"""Each plant's energy under a scenario: simulated if it can be, else published or recorded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from tailrace.economics import logged_outages as logged
from tailrace.economics.flexibility import Flexibility
from tailrace.economics.methods import method_of
from tailrace.economics.parts import runner_gain
from tailrace.economics.plant_energy import EVEN_MONTHS, MONTHS, Curve, Firm, PlantEnergy
from tailrace.frames import columns_by, expand
from tailrace.plants.outage_log import OutageLog
from tailrace.plants.plant import Plant, Study2010
from tailrace.settings.dependable import DependableSettings
from tailrace.settings.scenario import Scenario
from tailrace.simulation.dependable_capacity import OUT_PCT, supportable_capacity_mw
from tailrace.units import (
    DAYS_IN_MONTH,
    DAYS_PER_WEEK,
    HOURS_PER_DAY,
    HOURS_PER_YEAR,
    KW_PER_MW,
    Floats,
)

_PUBLISHED_INCREMENTS_PCT = (10, 20, 30, 40, 50)
_CASE = ("hydrology", "plant_id")
_Cases = dict[tuple[str, str], Curve]


@dataclass(frozen=True)
class Fleet:
    """Plants with their rows of the simulation tables.

    Attributes
    ----------
    plants
        The plants to value.
    increments_pct
        Sizes of added capacity, in percent of the existing.
    dependable
        What the load asks of capacity.

    The other attributes are the plants' rows of the tables of those names, in order of their keys.
    """

    plants: Sequence[Plant]
    increments_pct: Sequence[float]
    dependable: DependableSettings
    simulated_unit_months: pd.DataFrame
    simulated_steps: pd.DataFrame
    dependable_increments: pd.DataFrame
    dependable_outages: pd.DataFrame
    recorded_generation: pd.DataFrame
    scheduled_months: pd.DataFrame
    scheduled_outages: pd.DataFrame

    def energies(self, scenario: Scenario) -> Iterator[PlantEnergy]:
        """Yield each plant's energy: simulated, else published, else recorded.

        A plant that has none of these is left out.
        """
        for plant in self.plants:
            case = scenario.hydrology.name, plant.id
            if case in self._unit_months:
                energy = _simulated(scenario, plant, self._unit_months[case], self._steps[case])
            elif plant.study_2010:
                energy = _published(scenario, plant, plant.study_2010, self.increments_pct)
            elif (monthly_mwh := self._recorded_months(scenario, plant)) is not None:
                energy = _recorded(scenario, plant, monthly_mwh)
            else:
                continue
            if plant.outage_log and scenario.basis == "current":
                fitted = scenario.hydrology.calibrated and (plant.id,) in self._recorded
                energy = _with_trips(energy, plant.outage_log, fitted=fitted)
            if scenario.capacity_basis == "dependable":
                energy = replace(energy, firm=self._firm(case, energy))
            if self._flexibility.is_valued(scenario.name, plant.id):
                share = self._flexibility.on_peak_share(scenario.name, plant)
                energy = replace(
                    energy,
                    plant=plant.model_copy(update={"on_peak_share": share}),
                    shifted_mwh=partial(self._flexibility.shifted_mwh, scenario.name, plant.id),
                    lost_shift=self._lost_shift.get((scenario.name, plant.id)),
                )
            yield energy

    def _firm(self, case: tuple[str, str], energy: PlantEnergy) -> Firm:
        """Without a daily record, take the peak season of the mean year, at full capability."""
        months, hours = (
            self.dependable.months_at(energy.plant),
            self.dependable.hours_at(energy.plant),
        )
        stores = hours < DAYS_PER_WEEK * HOURS_PER_DAY
        if case in self._dependable:
            sizes_pct, gained_mw, water_limited_mw = self._dependable[case]
            gained = sizes_pct, gained_mw
            return Firm(gained, self._lost_mw[case], months, stores, float(water_limited_mw[0]))
        season = np.bincount(np.array(months) - 1, minlength=12) > 0

        def change_mw(size_pct: Floats, change_mwh: Floats) -> Floats:
            monthly_mwh = energy.monthly_mwh + change_mwh
            weekly_mwh = DAYS_PER_WEEK * (monthly_mwh @ season) / (DAYS_IN_MONTH @ season)
            capacity_mw = energy.capacity_kw / KW_PER_MW * (1 + size_pct / 100)
            firm_mw = supportable_capacity_mw(weekly_mwh, capacity_mw, hours)
            return np.asarray(np.abs(firm_mw - firm_mw[0]))

        known_pct, gained_mwh = energy.curve or (np.array([50.0, 100]), np.zeros((2, 12)))
        sizes_pct = np.append(0, known_pct)
        gained_mw = change_mw(sizes_pct, np.vstack([np.zeros(12), gained_mwh]))
        lost_mw = change_mw(-OUT_PCT, -energy.lost_mwh(OUT_PCT / 100 * energy.plant.capacity_kw))
        return Firm((sizes_pct, gained_mw), (OUT_PCT, lost_mw), months, stores)

    def _recorded_months(self, scenario: Scenario, plant: Plant) -> Floats | None:
        if (plant.id,) not in self._recorded or plant.pumping:
            return None
        year, month, mwh = self._recorded[plant.id,]
        return mean_recorded_mwh(year, month, mwh, scenario.hydrology.latest_years)

    @cached_property
    def _flexibility(self) -> Flexibility:
        return Flexibility(self.scheduled_months)

    @cached_property
    def _recorded(self) -> dict[tuple[str, ...], Floats]:
        return columns_by(self.recorded_generation, ["plant_id"], "year", "month", "recorded_mwh")

    @cached_property
    def _steps(self) -> _Cases:
        return months_by_case(self.simulated_steps)

    @cached_property
    def _unit_months(self) -> dict[tuple[str, ...], Floats]:
        columns = "increase_pct", "energy_mwh", "outage_mwh", "below_limit_mwh"
        return columns_by(self.simulated_unit_months, _CASE, *columns)

    @cached_property
    def _lost_shift(self) -> dict[tuple[str, ...], Curve]:
        keys = ["scenario", "plant_id"]
        found = columns_by(self.scheduled_outages, keys, "out_pct", "lost_shift_mwh")
        return {key: (pct[::12], mwh.reshape(-1, 12)) for key, (pct, mwh) in found.items()}

    @cached_property
    def _dependable(self) -> dict[tuple[str, ...], Floats]:
        columns = "increase_pct", "added_dependable_mw", "water_limited_mw"
        return columns_by(self.dependable_increments, _CASE, *columns)

    @cached_property
    def _lost_mw(self) -> _Cases:
        return _by_case(self.dependable_outages, "out_pct", "lost_mw")


def _with_trips(energy: PlantEnergy, log: OutageLog, *, fitted: bool) -> PlantEnergy:
    """Move a plant's energy to the short trips that its log leads one to expect.

    Energy that is recorded, or `fitted` to the record, already has the trips that were logged. Any
    other is taken to have the fleet's usual ones. Units trip one at a time.
    """
    unit_kw = [unit.capacity_kw for unit in energy.plant.logical_units]
    expected = sum(logged.expected_trip_share(log, len(unit_kw), c) for c in logged.CAUSES)
    included = logged.USUAL_TRIP_SHARE
    if fitted or energy.energy_basis == "recorded":
        included = logged.logged_trip_share(log, len(unit_kw))
    lost_mwh = (expected - included) * energy.lost_mwh(unit_kw).sum(axis=0)
    kept = np.maximum(1 - lost_mwh / np.maximum(energy.monthly_mwh, 1e-9), 0)
    monthly = ("monthly_mwh", "unit_monthly_mwh", "simulated_below_limit_mwh")
    known = {name: getattr(energy, name) for name in monthly}
    return replace(energy, **{name: kept * mwh for name, mwh in known.items() if mwh is not None})


def mean_recorded_mwh(year: Floats, month: Floats, mwh: Floats, latest_years: int) -> Floats | None:
    """Return the mean months of the latest whole years in which the plant ran; None if none.

    Parameters
    ----------
    year, month, mwh
        Rows of ``recorded_generation``. `month` is NaN for a year's total, which is spread as the
        years with months are.
    latest_years
        How many years to look back from the last in which the plant ran.

    Returns
    -------
    numpy.ndarray or None
        MWh with shape (month,).
    """
    years, row = np.unique(year, return_inverse=True)
    monthly = ~np.isnan(month)
    by_month = np.full((len(years), 12), np.nan)
    by_month[row[monthly], month[monthly].astype(int) - 1] = mwh[monthly]
    totals = by_month.sum(axis=1)
    has_months = totals > 0
    totals[row[~monthly]] = mwh[~monthly]
    if not (ran := totals > 0).any():
        return None
    used = ran & (years > years[ran][-1] - latest_years)
    shape = np.maximum(by_month[used & has_months], 0).sum(axis=0)
    return np.asarray(totals[used].mean() * (shape / shape.sum() if shape.any() else EVEN_MONTHS))


def months_by_case(rows: pd.DataFrame) -> _Cases:
    """Split rows of ``simulated_sizes`` or ``simulated_steps`` by hydrology and plant.

    Returns
    -------
    dict
        For each, the sizes in percent, and their gains in MWh with shape (size, month).
    """
    cases = _by_case(rows, "increase_pct", "energy_mwh").items()
    return {case: (pct[::12], mwh.reshape(-1, 12)) for case, (pct, mwh) in cases}


def _by_case(rows: pd.DataFrame, first: str, second: str) -> _Cases:
    """Split two columns of a simulation table by hydrology and plant."""
    cases = columns_by(rows, _CASE, first, second).items()
    return {(hydrology, id_): (points, values) for (hydrology, id_), (points, values) in cases}


def _simulated(scenario: Scenario, plant: Plant, units: Floats, curve: Curve) -> PlantEnergy:
    """Build a plant's energy from its columns of ``simulated_unit_months``, as (column, row)."""
    pct, unit_mwh, outage_mwh, below_limit_mwh = units.reshape(len(units), -1, 12)
    increase_pct = pct[:, 0]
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
        outage_mwh=outage_mwh[~added][-1].sum(),
        unit_monthly_mwh=outage_mwh[~added],
        simulated_below_limit_mwh=below_limit_mwh[~added].sum(axis=0),
    )


def _published(
    scenario: Scenario, plant: Plant, study: Study2010, increments_pct: Sequence[float]
) -> PlantEnergy:
    """Interpolate between the published sizes. Nothing is known of larger ones."""
    sizes_pct = np.array([pct for pct in increments_pct if pct <= _PUBLISHED_INCREMENTS_PCT[-1]])
    incremental_mwh = np.interp(
        sizes_pct, (0, *_PUBLISHED_INCREMENTS_PCT), (0, *study.incremental_mwh)
    )
    as_studied = scenario.base_year == method_of(scenario).printed_year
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
        # For ten plants of one unit, the study prints a loss 1.7% above the plant's energy.
        outage_mwh=min(study.outage_mwh, study.existing_mwh),
    )


def _recorded(scenario: Scenario, plant: Plant, monthly_mwh: Floats) -> PlantEnergy:
    energy = PlantEnergy.without_water(plant, "recorded", monthly_mwh)
    return replace(
        energy,
        efficiency_mwh=monthly_mwh.sum() * runner_gain(plant, scenario),
        outage_mwh=energy.lost_mwh(plant.units[-1].capacity_kw).sum(),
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
    """Return the rows of ``plant_energy``, ``plant_monthly_energy``, ``uprate_monthly_energy``."""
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
