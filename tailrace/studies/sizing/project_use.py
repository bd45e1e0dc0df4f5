"""The power that the water project itself needs (chapter 5)."""

from typing import Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from tailrace.config import Model, NonNegative, Positive
from tailrace.plants.waterway import MonthlyFlows
from tailrace.studies.fields import Name, PositiveFraction, refuse_repeats
from tailrace.units import DAYS_IN_MONTH, HOURS_PER_DAY, KW_PER_CFS_FT, KW_PER_HP, KW_PER_MW


class Load(Model):
    """A need that has been worked out elsewhere."""

    name: Name
    capacity_kw: NonNegative
    mwh: NonNegative


class Pump(Model):
    name: Name
    flow_cfs: MonthlyFlows
    #: Total dynamic head: the lift and the losses.
    head_ft: Positive
    pump_efficiency: PositiveFraction
    motor_efficiency: PositiveFraction


class ProjectUse(Model):
    energy_usd_per_mwh: NonNegative
    loads: tuple[Load, ...] = ()
    pumps: tuple[Pump, ...] = ()

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        names = [load.name for load in self.loads] + [pump.name for pump in self.pumps]
        refuse_repeats(names, "loads and pumps: name")
        return self


def project_use_tables(use: ProjectUse) -> dict[str, pd.DataFrame]:
    """Return each pump's months, and each load's year."""
    pumping = [_pumping(pump, use.energy_usd_per_mwh) for pump in use.pumps]
    rows = [(load.name, load.capacity_kw, load.mwh) for load in use.loads] + [
        (pump.name, months["power_kw"].max(), months["mwh"].sum())
        for pump, months in zip(use.pumps, pumping, strict=True)
    ]
    loads = pd.DataFrame(rows, columns=["load", "capacity_kw", "mwh"])
    return {
        "sizing_project_use": loads.assign(cost_usd=loads["mwh"] * use.energy_usd_per_mwh),
        "sizing_pumping": pd.concat(pumping) if pumping else pd.DataFrame(),
    }


def _pumping(pump: Pump, energy_usd_per_mwh: float) -> pd.DataFrame:
    brake_kw = np.array(pump.flow_cfs) * pump.head_ft * KW_PER_CFS_FT / pump.pump_efficiency
    power_kw = brake_kw / pump.motor_efficiency
    mwh = power_kw * DAYS_IN_MONTH * HOURS_PER_DAY / KW_PER_MW
    return pd.DataFrame(
        {
            "load": pump.name,
            "month": np.arange(1, 13),
            "flow_cfs": pump.flow_cfs,
            "brake_hp": brake_kw / KW_PER_HP,
            "motor_hp": power_kw / KW_PER_HP,
            "power_kw": power_kw,
            "mwh": mwh,
            "cost_usd": mwh * energy_usd_per_mwh,
        }
    )
