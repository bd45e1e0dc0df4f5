"""A piece of work at a plant: what every option is valued from, the owner's own or not."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tailrace.plants.units import Renewal

Kind = Literal["uprate", "new_unit", "runner", "rewind", "runner_rewind", "repair"]
_RENEWALS: dict[Kind, tuple[Renewal, ...]] = {
    "runner": ("runner",),
    "rewind": ("rewind",),
    "runner_rewind": ("runner", "rewind"),
}


class Quote(NamedTuple):
    """An amount that the owner gives."""

    usd: float
    #: None for the scenario's base year.
    dollar_year: int | None


@dataclass(frozen=True)
class Work:
    """What is done, and whatever the owner knows of it. What is None is estimated."""

    #: Its `option` in the tables.
    id: str
    kind: Kind
    #: Places in `Plant.logical_units`. A repair brings these back into service; with none, it
    #: recovers the energy that the plant's record shows to be lost to outages.
    units: tuple[int, ...] = ()
    added_kw: float = 0.0
    #: The rise in those units' efficiency.
    gain_pct: float | None = None
    #: For the whole job.
    quote: Quote | None = None
    #: Shares of the capital by calendar year.
    spending: Mapping[int, float] | None = None
    online_year: int | None = None
    #: How long each unit is out.
    outage_months: float | None = None
    yearly_om: Quote | None = None
    #: Pumps and upper reservoir added to a pumped-storage plant.
    added_pump_kw: float = 0.0
    added_storage_mwh: float = 0.0
    is_project: bool = False

    @property
    def renewals(self) -> tuple[Renewal, ...]:
        return _RENEWALS.get(self.kind, ())

    @property
    def claims(self) -> list[str]:
        """What it does that no other work at the plant can do as well."""
        parts: tuple[str, ...] = self.renewals
        if self.kind == "repair":
            parts = ("repair",)
        elif self.kind == "uprate" and self.gain_pct:
            # Its gain in efficiency is that of new runners.
            parts = ("runner",)
        return [f"{part}:{at}" for part in parts for at in self.units or [""]]
