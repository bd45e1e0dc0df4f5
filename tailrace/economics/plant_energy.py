"""The mean energy and firm capacity of one plant, and how they change with more units or fewer."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tailrace.economics.interpolation import monotone_cubic
from tailrace.plants.plant import Plant
from tailrace.units import DAYS_IN_MONTH, HOURS_PER_DAY, KW_PER_MW, Floats

MONTHS = np.arange(1, 13)
#: Annual energies are spread evenly over the days of the year.
EVEN_MONTHS = DAYS_IN_MONTH / DAYS_IN_MONTH.sum()
#: Points, and the values between which to interpolate.
Curve = tuple[Floats, Floats]


@dataclass(frozen=True)
class Firm:
    """Dependable capacity in MW: gained by sizes in percent, and lost by the percent out."""

    gained_mw: Curve
    lost_mw: Curve
    peak_months: tuple[int, ...]
    #: Whether the plant holds water for the peak hours, so that it needs no spill to gain.
    stores: bool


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
    #: None where nothing is known of the water.
    curve: Curve | None
    efficiency_mwh: float
    outage_mwh: float
    #: Existing logical units by months, where the plant is simulated.
    unit_monthly_mwh: Floats | None = None
    #: None where nameplate is credited.
    firm: Firm | None = None
    #: Gives what sizes in percent gain each month by moving water, in MWh at the month's all-hours
    #: price. None without hourly prices.
    shifted_mwh: Callable[[Floats], Floats] | None = None

    @classmethod
    def without_water(cls, plant: Plant, energy_basis: str, monthly_mwh: Floats) -> "PlantEnergy":
        """Return a plant of which it is not known what water goes by, so it has no increments."""
        none = np.zeros(0), np.zeros((0, 12))
        return cls(plant, energy_basis, plant.capacity_kw, monthly_mwh, *none, None, 0.0, 0.0)

    @property
    def added_mw(self) -> Floats:
        return self.capacity_kw * self.increments_pct / 100 / KW_PER_MW

    @property
    def firm_mw(self) -> Floats:
        """The part of each increment that can earn the value of capacity."""
        if self.firm is None:
            return self.added_mw
        return np.asarray(np.interp(self.increments_pct, *self.firm.gained_mw))

    @property
    def below_limit_mwh(self) -> Floats:
        """The monthly energy made below full output, where a better efficiency can add to it.

        At full output it only spills more. Energy made there grows in step with capacity, so the
        smallest addition measures it; and since that water is the uprate's, none is counted twice.
        """
        if self.curve is None:
            return self.monthly_mwh
        sizes_pct, gained_mwh = self.curve
        return np.asarray(np.maximum(self.monthly_mwh - gained_mwh[0] * 100 / sizes_pct[0], 0))

    @property
    def water_limited_mw(self) -> float:
        """The dependable capacity that grows with efficiency, since water and not size limits it.

        More of both would scale it all, so this is the whole less what grows with size.
        """
        if self.firm is None:
            return 0.0
        sizes_pct, gained_mw = self.firm.gained_mw
        return float(max(self.firm.lost_mw[1][-1] - gained_mw[1] * 100 / sizes_pct[1], 0))

    def resized(self, increments_pct: Floats) -> "PlantEnergy":
        """Return the energy of other sizes, read off a monotone line through `curve`.

        A size past the largest is given the energy of the largest.
        """
        monthly_mwh = np.zeros((len(increments_pct), 12))
        if self.curve is not None:
            known_pct, known_mwh = self.curve
            points = np.append(0, known_pct), np.vstack([np.zeros(12), known_mwh])
            within_pct = np.minimum(increments_pct, known_pct[-1])
            monthly_mwh = np.maximum(monotone_cubic(within_pct, *points), 0)
        return replace(self, increments_pct=increments_pct, incremental_monthly_mwh=monthly_mwh)

    def lost_mwh(self, out_kw: ArrayLike) -> Floats:
        """Return the monthly energy lost with so much out. The rest takes the water first."""
        plant, out_kw = self.plant, np.asarray(out_kw)[..., None]
        if self.unit_monthly_mwh is not None:
            unit_kw = np.array([u.capacity_kw for u in plant.units for _ in range(u.count)])
            above_kw = unit_kw[::-1].cumsum()[::-1] - unit_kw
            return np.asarray(np.clip((out_kw - above_kw) / unit_kw, 0, 1) @ self.unit_monthly_mwh)
        share = np.minimum(out_kw / plant.capacity_kw, 1)
        if self.energy_basis == "recorded":
            return lost_of_recorded_mwh(self.monthly_mwh, self.capacity_kw, share)
        # The study gives the loss of one unit, and that of them all is the whole.
        one = plant.units[-1].capacity_kw / plant.capacity_kw
        known = (0, one, 1), np.minimum((0, self.outage_mwh, np.inf), self.monthly_mwh.sum())
        return np.asarray(np.interp(share, *known) * EVEN_MONTHS)

    def lost_firm_mw(self, out_kw: float) -> float:
        """Return the dependable capacity lost with so much out; none on the nameplate basis."""
        out_pct = 100 * out_kw / self.plant.capacity_kw
        return float(np.interp(out_pct, *self.firm.lost_mw)) if self.firm else 0.0


def lost_of_recorded_mwh(monthly_mwh: Floats, capacity_kw: float, share_out: Floats) -> Floats:
    """Estimate what the top `share_out` of a plant makes, from its monthly totals alone.

    Output is taken to exceed a share ``x`` of capacity for ``(1 - x) ** (1 / cf - 1)`` of the time,
    which is the simplest duration curve that has the month's capacity factor ``cf``.
    """
    full_mwh = capacity_kw / KW_PER_MW * DAYS_IN_MONTH * HOURS_PER_DAY
    return np.asarray(monthly_mwh * share_out ** (1 / np.clip(monthly_mwh / full_mwh, 1e-3, 1)))
