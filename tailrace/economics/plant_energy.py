"""The mean energy and firm capacity of one plant, and how they change with more units or fewer."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tailrace.plants.plant import Plant
from tailrace.units import DAYS_IN_MONTH, HOURS_PER_DAY, KW_PER_MW, Floats

MONTHS = np.arange(1, 13)
#: Annual energies are spread evenly over the days of the year.
EVEN_MONTHS = DAYS_IN_MONTH / DAYS_IN_MONTH.sum()
#: Points, and the values between which to interpolate.
Curve = tuple[Floats, Floats]


@dataclass(frozen=True)
class Firm:
    """A plant's dependable capacity (USACE EM 1110-2-1701, section 6-7g).

    Attributes
    ----------
    gained_mw
        Sizes of added capacity in percent, from 0, and the MW that each gains.
    lost_mw
        Percentages of capacity out of service, from 0 to 100, and the MW that each loses.
    peak_months
        Calendar months of the peak season, from 1 to 12.
    stores
        Whether the plant holds water for the peak hours, so that it needs no spill to gain.
    water_limited_mw
        The MW that a better efficiency raises in proportion, where the simulation measured it.
    """

    gained_mw: Curve
    lost_mw: Curve
    peak_months: tuple[int, ...]
    stores: bool
    water_limited_mw: float | None = None


@dataclass(frozen=True)
class PlantEnergy:
    """The energy of one plant and of its increments in a mean year.

    Attributes
    ----------
    plant
        The plant, with the on-peak share of its hourly schedule if it has one.
    energy_basis
        ``simulated`` from flows, ``published`` in Reclamation (2010), or ``recorded`` generation.
    capacity_kw
        The capacity behind these figures.
    monthly_mwh
        Energy of the existing units, with shape (month,).
    increments_pct
        Sizes of added capacity in percent of `capacity_kw`, with shape (increment,).
    incremental_monthly_mwh
        Energy that each gains, with shape (increment, month).
    curve
        Fixed sizes in percent, and their gains in MWh with shape (size, month), between which
        `resized` interpolates. None where nothing is known of the water.
    efficiency_mwh
        Yearly gain from replacing every runner.
    outage_mwh
        Energy lost with the last logical unit out for a year.
    unit_monthly_mwh
        Energy lost with each logical unit once those after it are out, with shape (unit, month).
        It adds up to `monthly_mwh`. None unless the plant is simulated.
    firm
        Dependable capacity. None where nameplate is credited.
    shifted_mwh
        Takes sizes in percent, and gives what they gain by moving water to dearer hours, in MWh at
        the month's all-hours price, with shape (size, month). None without an hourly schedule.
    simulated_below_limit_mwh
        `below_limit_mwh` as the simulation measured it. None unless the plant is simulated.
    lost_shift
        Percentages of capacity out of service, and `lost_shift_mwh` at each, with shape
        (percentage, month). None unless the plant's hourly schedule moves water.
    """

    plant: Plant
    energy_basis: str
    capacity_kw: float
    monthly_mwh: Floats
    increments_pct: Floats
    incremental_monthly_mwh: Floats
    curve: Curve | None
    efficiency_mwh: float
    outage_mwh: float
    unit_monthly_mwh: Floats | None = None
    firm: Firm | None = None
    shifted_mwh: Callable[[Floats], Floats] | None = None
    simulated_below_limit_mwh: Floats | None = None
    lost_shift: Curve | None = None

    @classmethod
    def without_water(cls, plant: Plant, energy_basis: str, monthly_mwh: Floats) -> "PlantEnergy":
        """Return a plant of which it is not known what water goes by, so it has no increments."""
        none = np.zeros(0), np.zeros((0, 12))
        return cls(plant, energy_basis, plant.capacity_kw, monthly_mwh, *none, None, 0.0, 0.0)

    @property
    def added_mw(self) -> Floats:
        """The nameplate that each increment adds, with shape (increment,)."""
        return self.capacity_kw * self.increments_pct / 100 / KW_PER_MW

    @property
    def firm_mw(self) -> Floats:
        """The part of `added_mw` that can earn the value of capacity, with shape (increment,)."""
        if self.firm is None:
            return self.added_mw
        return np.asarray(np.interp(self.increments_pct, *self.firm.gained_mw))

    @property
    def below_limit_mwh(self) -> Floats:
        """The energy that a better efficiency raises in proportion, with shape (month,).

        That is all but the energy made with the generators at their limit, where a better runner
        only spills more. A turbine at full gate under a low head is below that limit, and gains.
        Efficiency makes more of the same water and added capacity takes other water, so the two
        gains add.

        Without a simulation it is estimated. Published energy that grows in step with the smallest
        addition is taken to be at the limit, and no recorded energy is.
        """
        if self.simulated_below_limit_mwh is not None:
            return self.simulated_below_limit_mwh
        if self.curve is None:
            return self.monthly_mwh
        sizes_pct, gained_mwh = self.curve
        return np.asarray(np.maximum(self.monthly_mwh - gained_mwh[0] * 100 / sizes_pct[0], 0))

    @property
    def water_limited_mw(self) -> float:
        """The dependable capacity that a better efficiency raises in proportion.

        Without a simulation it is estimated, as the whole less the part that grows with size.
        """
        if self.firm is None:
            return 0.0
        if self.firm.water_limited_mw is not None:
            return self.firm.water_limited_mw
        sizes_pct, gained_mw = self.firm.gained_mw
        return float(max(self.firm.lost_mw[1][-1] - gained_mw[1] * 100 / sizes_pct[1], 0))

    def resized(self, increments_pct: Floats) -> "PlantEnergy":
        """Return the same plant with other increments.

        Their energy is read off a monotone cubic through `curve` (Fritsch and Butland 1984).

        Parameters
        ----------
        increments_pct
            Sizes in percent of `capacity_kw`, with shape (increment,). A size past the largest of
            `curve` gains what that one does.
        """
        monthly_mwh = np.zeros((len(increments_pct), 12))
        if self.curve is not None:
            # SciPy is slow to import, and most stages that use this class never resize.
            from scipy.interpolate import PchipInterpolator

            known_pct, known_mwh = self.curve
            cubic = PchipInterpolator(np.append(0, known_pct), np.vstack([np.zeros(12), known_mwh]))
            monthly_mwh = np.maximum(cubic(np.minimum(increments_pct, known_pct[-1])), 0)
        return replace(self, increments_pct=increments_pct, incremental_monthly_mwh=monthly_mwh)

    def lost_mwh(self, out_kw: ArrayLike) -> Floats:
        """Return the energy lost while some capacity is out of service.

        The units that remain take the water first (Reclamation 2010, chapter 3). A simulated plant
        loses what they must spill, and what their heavier load costs in efficiency. A published
        plant's loss is interpolated between the study's for one unit and the whole plant's energy.
        A recorded plant's is estimated by `lost_of_recorded_mwh`.

        Parameters
        ----------
        out_kw
            Nameplate out of service, of any shape.

        Returns
        -------
        numpy.ndarray
            MWh with shape (..., month), between zero and `monthly_mwh`.
        """
        plant, out_kw = self.plant, np.asarray(out_kw)[..., None]
        if self.unit_monthly_mwh is not None:
            unit_kw = np.array([u.capacity_kw for u in plant.units for _ in range(u.count)])
            above_kw = unit_kw[::-1].cumsum()[::-1] - unit_kw
            return np.asarray(np.clip((out_kw - above_kw) / unit_kw, 0, 1) @ self.unit_monthly_mwh)
        share = np.minimum(out_kw / plant.capacity_kw, 1)
        if self.energy_basis == "recorded":
            return lost_of_recorded_mwh(self.monthly_mwh, self.capacity_kw, share)
        one = plant.units[-1].capacity_kw / plant.capacity_kw
        known = (0, one, 1), (0, self.outage_mwh, self.monthly_mwh.sum())
        return np.asarray(np.interp(share, *known) * EVEN_MONTHS)

    def lost_shift_mwh(self, out_kw: ArrayLike) -> Floats:
        """Return the value lost because fewer units can put less water in the dearest hours.

        This is money, not energy: the fall in what the plant's hourly schedule earns over a flat
        release. Where there is such a schedule (`shifted_mwh` is not None), an outage costs
        ``(lost_mwh + lost_shift_mwh) x all-hours price``. Pricing `lost_mwh` at the plant's on-peak
        share as well would count the dear hours twice.

        Parameters
        ----------
        out_kw
            Nameplate out of service, of any shape.

        Returns
        -------
        numpy.ndarray
            MWh at the month's all-hours price, with shape (..., month); zeros without a schedule.
        """
        out_pct = 100 * np.asarray(out_kw) / self.plant.capacity_kw
        if self.lost_shift is None:
            return np.zeros((*out_pct.shape, 12))
        known_pct, known_mwh = self.lost_shift
        return np.stack([np.interp(out_pct, known_pct, month) for month in known_mwh.T], axis=-1)

    def lost_firm_mw(self, out_kw: float) -> float:
        """Return the dependable capacity lost with `out_kw` out through the whole peak season.

        It is zero where nameplate is credited, and where the rest can run the season's water.
        """
        out_pct = 100 * out_kw / self.plant.capacity_kw
        return float(np.interp(out_pct, *self.firm.lost_mw)) if self.firm else 0.0


def lost_of_recorded_mwh(monthly_mwh: Floats, capacity_kw: float, share_out: Floats) -> Floats:
    """Estimate the energy lost to an outage from a plant's monthly totals alone.

    Parameters
    ----------
    monthly_mwh
        Energy of the whole plant, with shape (month,).
    capacity_kw
        Its nameplate.
    share_out
        The share of that which is out, from 0 to 1, with shape (..., 1).

    Returns
    -------
    numpy.ndarray
        MWh with shape (..., month).

    Notes
    -----
    Output is taken to exceed a share ``x`` of capacity for ``(1 - x) ** (1 / cf - 1)`` of the time,
    which is the simplest duration curve that has the month's capacity factor ``cf``. The area above
    ``1 - share_out`` is ``monthly_mwh * share_out ** (1 / cf)``.
    """
    full_mwh = capacity_kw / KW_PER_MW * DAYS_IN_MONTH * HOURS_PER_DAY
    return np.asarray(monthly_mwh * share_out ** (1 / np.clip(monthly_mwh / full_mwh, 1e-3, 1)))
