"""From the water at a site to the energy at its meter, each loss on its own line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tailrace.config import Fraction, Model
from tailrace.hydraulics.turbines import TurbineType, minimum_load, power_kw, turbine_efficiency
from tailrace.studies.sizing.curves import Curve, along
from tailrace.studies.sizing.site import Site
from tailrace.studies.sizing.station import line_loss_kw, outage_days_per_year, parasitic_load_kw
from tailrace.studies.sizing.water import Water
from tailrace.units import DAYS_PER_YEAR, HOURS_PER_DAY, KW_PER_MW, Floats

#: Keeps a flow of exactly the minimum, or of a whole number of units, on the intended side.
_ROUNDING = 1e-9


class Turbine(Model):
    """What a study assumes of one type of turbine, at every site and size."""

    #: Against flow over rated flow. By default, the fleet's curve for the type.
    efficiency: Curve | None = None
    #: The least share of its rated flow at which a unit runs. By default, where the curve starts.
    min_flow_share: Fraction | None = None

    def curve_start(self, kind: TurbineType) -> float:
        return self.efficiency[0][0] if self.efficiency else minimum_load(kind)

    def least_load(self, kind: TurbineType) -> float:
        return self.curve_start(kind) if self.min_flow_share is None else self.min_flow_share

    def efficiency_at(self, kind: TurbineType, load: Floats | float) -> Floats:
        if self.efficiency:
            return along(self.efficiency, load)
        return turbine_efficiency(kind, np.maximum(load, minimum_load(kind)))


@dataclass(frozen=True)
class Powerhouse:
    """Designs that differ only in rated flow. Every array has a first axis of designs."""

    site: Site
    turbine_type: TurbineType
    turbine: Turbine
    units: int
    rated_flow_cfs: Floats

    @cached_property
    def rated_head_ft(self) -> Floats:
        return self.site.gross_head_ft - self.site.conduit.loss_ft(self.rated_flow_cfs)

    @cached_property
    def unit_shaft_kw(self) -> Floats:
        efficiency = self.turbine.efficiency_at(self.turbine_type, 1.0)
        return power_kw(self.rated_flow_cfs / self.units, self.rated_head_ft, efficiency)

    @cached_property
    def capacity_kw(self) -> Floats:
        efficiency = along(self.site.generator_efficiency, 1.0) * self.site.transformer_efficiency
        return self.units * self.unit_shaft_kw * efficiency

    def annual_mwh(self, water: Water) -> dict[str, Floats]:
        """Return the mean year's energy, from what the water holds to what is sold."""
        return {
            f"{line}_mwh": kw @ water.hours_per_year / KW_PER_MW
            for line, kw in self._lines_kw(water).items()
        }

    def monthly_mwh(self, water: Water) -> pd.DataFrame:
        """Return the first design's net energy in each month of the record."""
        mwh = self._lines_kw(water)["net"][0, water.state_of_day] * HOURS_PER_DAY / KW_PER_MW
        days = pd.DataFrame({"year": water.dates.year, "month": water.dates.month, "mwh": mwh})
        return days.groupby(["year", "month"])["mwh"].agg(days="size", net_mwh="sum").reset_index()

    def _lines_kw(self, water: Water) -> dict[str, Floats]:
        """Return each line's power, as designs by states."""
        site, gross_head_ft = self.site, water.gross_head_ft
        unit_cfs = self.rated_flow_cfs[:, None] / self.units
        running, load = self._loading(water.flow_cfs / unit_cfs)
        friction_ft, form_ft = self._losses_ft(water, running, unit_cfs)
        net_head_ft = np.maximum(gross_head_ft - friction_ft - form_ft, 0)
        efficiency = self.turbine.efficiency_at(self.turbine_type, load)

        # Above their rated head the units are throttled to their rated output.
        output = power_kw(load * unit_cfs, net_head_ft, efficiency) / self.unit_shaft_kw[:, None]
        turbine_cfs = running * load * unit_cfs / np.maximum(output, 1) * (net_head_ft > 0)
        spare_kw = power_kw(water.flow_cfs - turbine_cfs, gross_head_ft, 1)
        hydraulic_kw = power_kw(turbine_cfs, net_head_ft, 1)
        shaft_kw = hydraulic_kw * efficiency
        generator_kw = shaft_kw * along(site.generator_efficiency, output)
        gross_kw = generator_kw * site.transformer_efficiency

        parasitic_kw = self._parasitic_kw(gross_kw)
        sent_kw = np.maximum(gross_kw - parasitic_kw, 0)
        if (outage_days := site.outage_days_per_year) is None:
            outage_days = outage_days_per_year(self.units)
        outage_share = outage_days / DAYS_PER_YEAR
        outage_kw = sent_kw * outage_share
        line_kw = self._line_loss_kw(sent_kw) * (1 - outage_share)
        return {
            "available": spare_kw + power_kw(turbine_cfs, gross_head_ft, 1),
            "below_minimum": np.where(running == 0, spare_kw, 0),
            "above_capacity": np.where(running > 0, spare_kw, 0),
            "friction_loss": power_kw(turbine_cfs, friction_ft, 1),
            "form_loss": power_kw(turbine_cfs, form_ft, 1),
            "turbine_loss": hydraulic_kw - shaft_kw,
            "generator_loss": shaft_kw - generator_kw,
            "transformer_loss": generator_kw - gross_kw,
            "gross": gross_kw,
            "parasitic": parasitic_kw,
            "outage": outage_kw,
            "line_loss": line_kw,
            "net": gross_kw - parasitic_kw - outage_kw - line_kw,
        }

    def _loading(self, flow_in_units: Floats) -> tuple[Floats, Floats]:
        """Share the flow equally among the fewest units that can take it.

        Where that would leave them below their minimum, one fewer run, at full load.
        """
        running = np.clip(np.ceil(flow_in_units - _ROUNDING), 1, self.units)
        least = self.turbine.least_load(self.turbine_type) - _ROUNDING
        running -= flow_in_units / running < least
        return running, np.minimum(flow_in_units / np.maximum(running, 1), 1)

    def _losses_ft(self, water: Water, running: Floats, unit_cfs: Floats) -> tuple[Floats, Floats]:
        if self.site.conduit.shared:
            return water.friction_ft, water.form_ft
        # Losses rise with flow, so the lesser of two flows has the lesser of their losses.
        at_full_load = self.site.conduit.losses_ft(unit_cfs * np.arange(self.units + 1))
        friction_ft, form_ft = (
            np.take_along_axis(loss_ft, running.astype(int), axis=1) for loss_ft in at_full_load
        )
        return np.minimum(water.friction_ft, friction_ft), np.minimum(water.form_ft, form_ft)

    def _parasitic_kw(self, gross_kw: Floats) -> Floats:
        capacity_kw, share = self.capacity_kw[:, None], self.site.parasitic_share
        if share is None:
            return parasitic_load_kw(capacity_kw, gross_kw > 0)
        return np.where(gross_kw > 0, share * capacity_kw, 0.0)

    def _line_loss_kw(self, sent_kw: Floats) -> Floats:
        if (line := self.site.line) is None:
            return np.zeros_like(sent_kw)
        ohms = line.length_miles * line.ohms_per_mile
        loss_kw = line_loss_kw(sent_kw, line.voltage_kv, ohms, self.site.power_factor)
        return np.minimum(loss_kw, sent_kw)
