"""What the hourly schedules mean for an investment: water moved to dearer hours."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailrace.frames import positions
from tailrace.plants.flexibility import Pumping
from tailrace.plants.plant import Plant
from tailrace.simulation.hours.pumped import practice_cycle
from tailrace.simulation.hours.tables import PriceHours, monthly
from tailrace.simulation.hours.timeline import Indices
from tailrace.units import KW_PER_MW, Floats


@dataclass(frozen=True)
class Flexibility:
    """Rows of ``scheduled_months``. A plant that has none gains nothing and keeps its own share."""

    scheduled_months: pd.DataFrame
    _columns: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)

    def is_valued(self, scenario: str, plant_id: str) -> bool:
        return (scenario, plant_id) in self._rows

    def months(self, scenario: str, plant_id: str, column: str) -> Floats:
        """Return a column of a plant that is valued, as sizes by months."""
        if column not in self._columns:
            self._columns[column] = self.scheduled_months[column].to_numpy()
        return np.asarray(self._columns[column][self._rows[scenario, plant_id]].reshape(-1, 12))

    def shifted_mwh(self, scenario: str, plant_id: str, increments_pct: ArrayLike) -> Floats:
        """Return what each increment adds to practice by moving water, as sizes by months.

        It is money, in MWh at the month's all-hours price, and is apart from any energy that the
        increment makes of spill. A size past the largest scheduled gains what that one does.
        """
        increments_pct = np.asarray(increments_pct, dtype=float)
        if not self.is_valued(scenario, plant_id):
            return np.zeros((*increments_pct.shape, 12))
        sizes_pct = self.months(scenario, plant_id, "increase_pct")[:, 0]
        gain_mwh = self.months(scenario, plant_id, "practice_gain_mwh")
        added_mwh = (gain_mwh - gain_mwh[0]).T
        return np.stack([np.interp(increments_pct, sizes_pct, each) for each in added_mwh], axis=-1)

    def on_peak_share(self, scenario: str, plant: Plant) -> float:
        """Return the share that the owner gave, else the schedule's, else the plant's estimate."""
        if plant.has_own_on_peak_share or not self.is_valued(scenario, plant.id):
            return plant.on_peak_share
        on_peak_mwh, generation_mwh = (
            self.months(scenario, plant.id, column)[0].sum()
            for column in ("on_peak_mwh", "generation_mwh")
        )
        return (
            min(float(on_peak_mwh / generation_mwh), 1.0) if generation_mwh else plant.on_peak_share
        )

    @cached_property
    def _rows(self) -> dict[tuple[str, ...], Indices]:
        return positions(self.scheduled_months, "scenario", "plant_id")


def storage_gain_mwh(
    plant: Plant,
    hourly_prices: pd.DataFrame,
    *,
    added_kw: float = 0.0,
    added_pump_kw: float = 0.0,
    added_storage_mwh: float = 0.0,
) -> Floats | None:
    """Return what more turbine, pump or storage adds to practice, in the unit of `shifted_mwh`.

    Any inflow is left out. None if the plant does not pump, or its region has no hourly prices.
    """
    year = PriceHours(hourly_prices).by_region.get(plant.price_region)
    if year is None or plant.pumping is None:
        return None

    def earned_mwh(pumping: Pumping, turbine_kw: float) -> Floats:
        none = np.zeros(len(year))
        cycle = practice_cycle(pumping, year, none + turbine_kw / KW_PER_MW, none)
        return monthly(year, cycle.net_mw * year.price)

    enlarged = Pumping(
        capacity_kw=plant.pumping.capacity_kw + added_pump_kw,
        storage_mwh=plant.pumping.storage_mwh + added_storage_mwh,
        round_trip=plant.pumping.round_trip,
    )
    return earned_mwh(enlarged, plant.capacity_kw + added_kw) - earned_mwh(
        plant.pumping, plant.capacity_kw
    )
