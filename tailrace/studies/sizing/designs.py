"""Assessing a site's designs: the listed sizes, the sweep, and the optimum between its steps."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from tailrace.hydraulics.turbines import TurbineType
from tailrace.studies.fields import FieldError
from tailrace.studies.sizing.costs import Columns
from tailrace.studies.sizing.energy import Powerhouse, Turbine
from tailrace.studies.sizing.market import Rates
from tailrace.studies.sizing.site import Site
from tailrace.studies.sizing.spec import SizingStudy
from tailrace.studies.sizing.turbine_selection import speed_rpm, typical_specific_speed
from tailrace.studies.sizing.water import Water
from tailrace.units import Floats

# NPV jumps wherever a recorded flow crosses the minimum, so the search narrows a grid and does not
# follow a slope. Each round narrows it fivefold.
_POINTS, _ROUNDS = 11, 6
_SAME_USD = 1e-3


@dataclass(frozen=True)
class Designer:
    """One site of a study, with its water."""

    study: SizingStudy
    rates: Rates
    site_id: str
    water: Water

    @property
    def site(self) -> Site:
        return self.study.sites[self.site_id]

    def powerhouse(self, turbine_type: TurbineType, units: int, rated_cfs: Floats) -> Powerhouse:
        turbine = self.study.turbines.get(turbine_type) or Turbine()
        return Powerhouse(self.site, turbine_type, turbine, units, rated_cfs)

    def listed(self) -> pd.DataFrame:
        """Assess the sizes that the study lists."""
        site = self.site
        rated_cfs = np.array([size.rated_flow_cfs for size in site.sizes])
        given_rpm = np.array([size.speed_rpm for size in site.sizes], dtype=float)
        return self._table(self.powerhouse(site.turbine_type, site.units, rated_cfs), given_rpm)

    def sweep(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Assess every swept design, and find the best flow for each type and count of units."""
        site, swept, optima = self.site, [], []
        for kind, units in product(
            site.sweep.turbine_types or [site.turbine_type], site.sweep.units or [site.units]
        ):
            swept.append(self._table(self.powerhouse(kind, units, site.swept_cfs)))
            if swept[-1]["within_cap"].any():
                optima.append(self._optimum(kind, units))
        return pd.concat(swept), pd.concat(optima) if optima else pd.DataFrame()

    def choose(self, listed: pd.DataFrame, optima: pd.DataFrame) -> pd.DataFrame:
        """Return the one row with the highest NPV among the eligible designs within the cap."""
        candidates = listed.assign(chosen_from="listed")
        if self.study.choose_from == "all" and len(optima):
            best = optima.drop(columns="limited_by").assign(chosen_from="optimum")
            candidates = pd.concat([candidates, best])
        if not candidates["gross_mwh"].any():
            raise FieldError(
                f"sites.{self.site_id}.sizes: none ever runs; after flows.reserved_cfs the record "
                f"reaches {self.water.flow_cfs.max():,.4g} cfs and "
                f"{self.water.gross_head_ft.max():,.4g} ft of head"
            )
        allowed = candidates[candidates["within_cap"]]
        if allowed.empty:
            raise FieldError(
                f"sites.{self.site_id}.max_capacity_kw: every design is larger; the smallest has "
                f"{candidates['capacity_kw'].min():,.0f} kW"
            )
        return allowed.iloc[[allowed["npv_usd"].argmax()]]

    def _optimum(self, kind: TurbineType, units: int) -> pd.DataFrame:
        grid_cfs = swept_cfs = self.site.swept_cfs
        unconstrained_usd = -np.inf
        for _ in range(_ROUNDS + 1):
            designs = self._assess(self.powerhouse(kind, units, grid_cfs))
            allowed = self._within_cap(designs["capacity_kw"])
            at = int(np.where(allowed, designs["npv_usd"], -np.inf).argmax())
            below, above = max(at - 1, 0), min(at + 1, len(grid_cfs) - 1)
            best_cfs, best_usd = grid_cfs[at], designs["npv_usd"][at]
            unconstrained_usd = max(unconstrained_usd, designs["npv_usd"].max())
            # The best so far stays in the grid, so that no round does worse than the last.
            sides = np.linspace([grid_cfs[below], grid_cfs[above]], best_cfs, _POINTS // 2 + 1)
            grid_cfs = np.unique(sides)
        capped = unconstrained_usd - best_usd > _SAME_USD
        at_end = best_cfs in (swept_cfs[0], swept_cfs[-1])
        limit = "capacity_cap" if capped else "sweep_range" if at_end else "economics"
        best = self._table(self.powerhouse(kind, units, np.array([best_cfs])))
        return best.assign(limited_by=limit)

    def _within_cap(self, capacity_kw: Floats) -> Floats:
        return np.asarray(capacity_kw <= (self.site.max_capacity_kw or np.inf))

    def _table(self, plant: Powerhouse, given_rpm: Floats | None = None) -> pd.DataFrame:
        designs = self._assess(plant, given_rpm)
        tonnes_per_mwh = self.rates.tonnes_co2e_per_mwh
        return pd.DataFrame(
            {
                "turbine_type": plant.turbine_type,
                "units": plant.units,
                **designs,
                "within_cap": self._within_cap(designs["capacity_kw"]),
                "tonnes_co2e_per_year": designs["net_mwh"]
                * (np.nan if tonnes_per_mwh is None else tonnes_per_mwh),
                "energy_usd_per_mwh": self.rates.energy_usd_per_mwh,
                "dollar_year": self.study.dollar_year,
            }
        )

    def _assess(self, plant: Powerhouse, given_rpm: Floats | None = None) -> Columns:
        site, economics = self.site, self.study.economics
        rpm = self._usual_rpm(plant)
        if given_rpm is not None:
            rpm = np.where(np.isnan(given_rpm), rpm, given_rpm)
        costs = site.costs.construction(
            plant.capacity_kw, plant.units, rpm, site.power_factor, self.rates.water_to_wire_usd
        )
        if (negative := costs["equipment_usd"] < 0).any():
            raise FieldError(
                f"sites.{self.site_id}.costs.equipment.usd_per_kw: the credit is more than the "
                f"cost of a plant of {plant.capacity_kw[negative][0]:,.0f} kW"
            )
        capital = economics.capital(np.sum(list(costs.values()), axis=0))
        energy = plant.annual_mwh(self.water)
        price = self.rates.energy_usd_per_mwh
        return {
            "rated_flow_cfs": plant.rated_flow_cfs,
            "rated_head_ft": plant.rated_head_ft,
            "speed_rpm": rpm,
            "capacity_kw": plant.capacity_kw,
            **energy,
            **costs,
            **capital,
            **economics.appraise(capital, plant.capacity_kw, energy["net_mwh"], price),
        }

    def _usual_rpm(self, plant: Powerhouse) -> Floats:
        site, head_ft = self.site, plant.rated_head_ft
        own = site.specific_speed if plant.turbine_type == site.turbine_type else None
        specific_speed = own or typical_specific_speed(plant.turbine_type, head_ft, site.jets)
        return speed_rpm(specific_speed, head_ft, plant.unit_shaft_kw)
